common_sources = files(
  'base/data_folder.cpp',
  'base/latest_only.cpp',
  'base/memory.cpp',
  'base/text.cpp',
  'filter/filter.cpp',
  'filter/parameter.cpp',
  'filter/settings.cpp',
  'image/context.cpp',
  'image/executor.cpp',
  'image/fill.cpp',
  'image/plane.cpp',
  'image/tiling.cpp',
  'kernels/bilateral.cpp',
  'kernels/gaussian.cpp',
  'kernels/window.cpp',
  'smooth/patch_shift.cpp',
)

declarations = []
entries = []
foreach name : filters
  common_sources += files('filters' / name.underscorify() + '.cpp')
  declarations += 'const Filter& @0@();'.format(name.underscorify())
  entries += '&@0@()'.format(name.underscorify())
endforeach
configure_file(
  input: 'filters/catalogue.h.in',
  output: 'catalogue.h',
  configuration: {'DECLARATIONS': '\n'.join(declarations), 'ENTRIES': ', '.join(entries)},
)

common_deps = [
  dependency('libhwy', version: '>= 1.0.3', include_type: 'system'),
  dependency('intl'),
  dependency('threads'),
]
common_dep = declare_dependency(
  link_with: static_library('strata', common_sources, include_directories: root_include,
                            dependencies: common_deps),
  include_directories: root_include,
  dependencies: common_deps,
)
