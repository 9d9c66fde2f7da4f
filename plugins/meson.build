gimp_series = '.'.join(gimp_dep.version().split('.')[0], gimp_dep.version().split('.')[1])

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
