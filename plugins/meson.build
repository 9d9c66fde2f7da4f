plugin_dir = get_option('plugin_dir')
if plugin_dir == ''
  plugin_dir = get_option('libdir') / 'gimp' / (gimp_api == '3' ? '3.0' : '2.0') / 'plug-ins'
endif
plugin_dir = get_option('prefix') / plugin_dir
# Beside the plug-ins' folders, so that they find it wherever they are moved together.
data_dir = plugin_dir / 'strata-data'

subdir('host')
subdir('batch')

# GIMP wants each plug-in in a folder of its own name.
foreach name : filters
  executable('strata-' + name, name / 'main.cpp', dependencies: host_dep, win_subsystem: 'windows',
             install: true, install_dir: plugin_dir / 'strata-' + name)
endforeach
