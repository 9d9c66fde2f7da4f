gtest_dep = dependency('gtest_main', include_type: 'system', required: get_option('tests'),
                       disabler: true)

twins_dep = declare_dependency(
  link_with: static_library('strata-twins', 'twins/kernels.cpp', 'twins/patch_shift.cpp',
                            dependencies: [common_dep, gtest_dep]),
)

unit_sources = files(
  'unit/context_test.cpp',
  'unit/filters_test.cpp',
  'unit/kernels_test.cpp',
  'unit/patch_shift_test.cpp',
  'unit/settings_test.cpp',
)
unit_deps = [lab_dep, twins_dep, gtest_dep]
if gimp_api != ''
  unit_sources += files('unit/render_test.cpp')
  unit_deps += pixels_dep
endif
test('unit', executable('unit', unit_sources, dependencies: unit_deps),
     env: {'STRATA_SOURCE': meson.project_source_root()}, suite: 'unit', timeout: 900)

if gimp_api != '' and gtest_dep.found()
  subdir('gimp')
endif
if get_option('benchmarks').allowed()
  subdir('bench')
endif
