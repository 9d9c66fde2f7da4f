benchmark_dep = dependency('benchmark', include_type: 'system', required: get_option('benchmarks'),
                           disabler: true)

# Only the modules that are used. Debian has opencv4.pc only with all of OpenCV.
opencv_dep = declare_dependency(
  compile_args: ['-isystem', '/usr/include/opencv4'],
  dependencies: [
    cpp.find_library('opencv_core', required: get_option('benchmarks'), disabler: true),
    cpp.find_library('opencv_imgproc', required: get_option('benchmarks'), disabler: true),
    cpp.find_library('opencv_ximgproc', required: get_option('benchmarks'), disabler: true),
  ],
)
# The models are read from there.
build_arg = '-DSTRATA_BUILD="@0@"'.format(meson.project_build_root())
peers_dep = declare_dependency(
  link_with: static_library('strata-peers', 'peers.cpp', dependencies: [common_dep, opencv_dep]),
  dependencies: opencv_dep,
  compile_args: build_arg,
)

executable('quality', 'quality.cpp', 'contestant.cpp', dependencies: [lab_dep, peers_dep])
foreach name : ['donation', 'repairs', 'retouching', 'selection']
  executable(name, name + '.cpp', dependencies: lab_dep, cpp_args: build_arg)
endforeach
tiff_dep = dependency('libtiff-4', include_type: 'system', required: get_option('benchmarks'),
                      disabler: true)
executable('patterns', 'patterns.cpp', dependencies: [lab_dep, peers_dep, tiff_dep])
executable('splits', 'splits.cpp', dependencies: [lab_dep, peers_dep, tiff_dep])
executable('kernels', 'kernels.cpp', dependencies: [lab_dep, peers_dep])
executable('speed', 'speed.cpp', dependencies: [lab_dep, peers_dep, benchmark_dep])
if gimp_api != ''
  executable('preview', 'preview.cpp', dependencies: [lab_dep, peers_dep, pixels_dep])
  executable('live', 'live.cpp', dependencies: [lab_dep, pixels_dep], cpp_args: gegl_path_arg)
endif
