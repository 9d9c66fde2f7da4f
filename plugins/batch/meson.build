gio_dep = dependency('gio-2.0', include_type: 'system')
order_dep = declare_dependency(
  link_with: static_library('strata-order', 'order.cpp', dependencies: [common_dep, gio_dep]),
  dependencies: [common_dep, gio_dep],
)

products += executable('strata-batch', 'service.cpp', dependencies: [host_dep, order_dep],
                       install: true, install_dir: plugin_dir / 'strata-batch')

products += executable('strata',
  'arguments.cpp', 'help.cpp', 'launch.cpp', 'main.cpp', 'stems.cpp',
  dependencies: [order_dep, store_dep],
  cpp_args: [
    '-DSTRATA_VERSION="@0@"'.format(meson.project_version()),
    '-DSTRATA_GIMP_API=' + gimp_api[0],
    '-DSTRATA_GIMP_VERSION="@0@"'.format(gimp_series),
    '-DSTRATA_BINDIR="@0@"'.format(get_option('prefix') / get_option('bindir')),
    '-DSTRATA_PLUGIN_DIR="@0@"'.format(plugin_dir),
  ],
  install: true,
)
