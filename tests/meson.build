gtest_dep = dependency('gtest', include_type: 'system', required: get_option('tests'),
                       disabler: true)

twins_dep = declare_dependency(
  link_with: static_library('strata-twins',
    'twins/adaptive_bilateral.cpp',
    'twins/forest.cpp',
    'twins/kernels.cpp',
    'twins/line_shift.cpp',
    'twins/line_smoothing.cpp',
    'twins/network.cpp',
    'twins/patch_shift.cpp',
    'twins/pattern.cpp',
    'twins/phase_wls.cpp',
    'twins/refinement.cpp',
    'twins/repair.cpp',
    'twins/spectral.cpp',
    'twins/transformer.cpp',
    dependencies: [common_dep, eigen_dep, gtest_dep],
    override_options: ['optimization=1', 'unity=on']),
)

unit_sources = files(
  'unit/adaptive_bilateral_test.cpp',
  'unit/automatic_test.cpp',
  'unit/donation_test.cpp',
  'unit/kernels_test.cpp',
  'unit/line_shift_test.cpp',
  'unit/network_test.cpp',
  'unit/orientation_test.cpp',
  'unit/patch_shift_test.cpp',
  'unit/pattern_parts_test.cpp',
  'unit/pattern_test.cpp',
  'unit/phase_wls_test.cpp',
  'unit/repair_test.cpp',
  'unit/select_test.cpp',
  'unit/settings_test.cpp',
  'unit/skin_test.cpp',
  'unit/spectral_test.cpp',
  'unit/spotted_test.cpp',
  'unit/transformer_test.cpp',
  'unit/varying_test.cpp',
)
unit_deps = [twins_dep]
# These need no twins, and are what tools/sanitize builds.
property_sources = files('unit/context_test.cpp', 'unit/filters_test.cpp', 'unit/models_test.cpp')
property_deps = []
if gimp_api != ''
  gegl_path_arg = '-DSTRATA_GEGL_PATH="@0@@1@@2@"'.format(
    meson.project_build_root() / 'plugins/gegl', on_windows ? ';' : ':',
    dependency('gegl-0.4').get_variable('pluginsdir'))
  unit_sources += files('unit/adjust_test.cpp', 'unit/live_test.cpp', 'unit/wrapping_test.cpp')
  unit_deps += declare_dependency(dependencies: live_dep, compile_args: gegl_path_arg)
  property_sources += files('unit/preview_test.cpp', 'unit/render_test.cpp')
  property_deps += pixels_dep
endif
foreach name, parts : {'unit': [unit_sources, unit_deps], 'properties': [property_sources, property_deps]}
  test(name, executable(name, parts[0], 'unit/main.cpp', dependencies: [lab_dep, gtest_dep, parts[1]],
                        override_options: ['optimization=0', 'unity=on']),
       env: {'STRATA_DATA_DIR': meson.project_build_root()},
       args: [meson.project_build_root(), meson.project_source_root()],
       depends: products, suite: 'unit', timeout: 900)
endforeach

if gimp_api != '' and gtest_dep.found() and not on_windows
  test('presets', executable('presets', 'unit/presets_test.cpp', 'unit/main.cpp',
                             dependencies: [store_dep, glib_dep, gtest_dep],
                             override_options: ['optimization=0', 'unity=on']), suite: 'unit')
  subdir('gimp')
endif
if get_option('benchmarks').allowed()
  subdir('bench')
endif
