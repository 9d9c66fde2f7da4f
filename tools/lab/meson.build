# What the tests, the benchmarks and the trainers share. None of it is installed.
lab_deps = [
  common_dep,
  dependency('libpng', include_type: 'system', required: get_option('tests'), disabler: true),
  dependency('libjpeg', include_type: 'system', required: get_option('tests'), disabler: true),
]
lab_dep = declare_dependency(
  link_with: static_library('strata-lab', 'image_file.cpp', 'metrics.cpp', 'patterns.cpp',
                            'textures.cpp',
                            dependencies: lab_deps),
  dependencies: lab_deps,
)
