plugin_dir = get_option('plugin_dir')
if plugin_dir == ''
  # GIMP's own library folder need not be the system's usual one.
  base = dependency(gimp_api == '3' ? 'gimp-3.0' : 'gimp-2.0')
  plugin_dir = base.get_variable('gimplibdir').replace(base.get_variable('prefix') + '/', '')
  plugin_dir = plugin_dir / 'plug-ins'
endif
plugin_dir = get_option('prefix') / plugin_dir
# Beside the plug-ins' folders, so that they find it wherever they are moved together.
data_dir = plugin_dir / 'strata-data'

gimp_series = '.'.join(gimp_dep.version().split('.')[0], gimp_dep.version().split('.')[1])

models = [
  'edge-forest.bin',
  'mask-tracer.bin',
  'pattern-cleaner.bin',
  'pattern-spotter.bin',
  'skin-reader.bin',
  'surface-decider.bin',
  'texture-finder-2.bin',
  'texture-finder.bin',
  'texture-matcher.bin',
  'texture-network.bin',
  'texture-refiner-2.bin',
  'texture-refiner.bin',
]
foreach model : models
  install_data(meson.project_source_root() / 'models' / model, install_dir: data_dir / 'models')
endforeach

# On Windows the programs that GIMP starts use its DLLs, which gimp_dep names. The command cannot
# find those, and has a GLib of its own.
glib_dep = dependency('glib-2.0', include_type: 'system', static: on_windows)
gmodule_dep = on_windows ? [] : dependency('gmodule-no-export-2.0', include_type: 'system')
manifest = []
if on_windows
  manifest = import('windows').compile_resources('windows/program.rc',
    depend_files: 'windows/program.manifest', include_directories: 'windows')
endif

subdir('store')
subdir('pixels')
subdir('host')
subdir('batch')
subdir('gegl')

# GIMP wants each plug-in in a folder of its own name.
foreach name : filters + ['move-to-structure', 'move-to-texture']
  products += executable('strata-' + name, name / 'main.cpp', manifest, dependencies: host_dep,
                         win_subsystem: 'windows', install: true,
                         install_dir: plugin_dir / 'strata-' + name,
                         override_options: glue_options)
endforeach
