gegl_dir = get_option('gegl_dir')
if gegl_dir == ''
  base = dependency('gegl-0.4')
  gegl_dir = base.get_variable('pluginsdir').replace(base.get_variable('prefix') + '/', '')
endif
gegl_dir = get_option('prefix') / gegl_dir

xxhash_dep = dependency('libxxhash', include_type: 'system', static: get_option('static_libraries'))
live_dep = declare_dependency(
  link_with: static_library('strata-live', 'buffer_picture.cpp', 'fingerprints.cpp', 'live.cpp',
                            'structure_cache.cpp',
                            dependencies: [pixels_dep, xxhash_dep]),
  dependencies: pixels_dep,
)

products += shared_module('strata', 'module.cpp', 'operation.cpp', 'properties.cpp',
  name_prefix: '',
  override_options: glue_options,
  dependencies: [live_dep, gmodule_dep],
  cpp_args: [
    '-DSTRATA_GEGL_DIR="@0@"'.format(gegl_dir),
    '-DSTRATA_DATA_DIR="@0@"'.format(data_dir),
    '-DSTRATA_MODELS="@0@"'.format('","'.join(models)),
  ],
  # It lives in GIMP's own process, among other people's symbols.
  gnu_symbol_visibility: 'inlineshidden',
  link_args: cpp.get_supported_link_arguments('-Wl,--exclude-libs,ALL', '-Wl,-Bsymbolic'),
  install: true,
  install_dir: gegl_dir,
)
