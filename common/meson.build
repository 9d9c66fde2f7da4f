common_sources = files(
  'base/data_folder.cpp',
  'base/memory.cpp',
  'base/model_file.cpp',
  'base/text.cpp',
  'description/filter.cpp',
  'description/parameter.cpp',
  'description/result.cpp',
  'description/settings.cpp',
  'description/wrapping.cpp',
  'edges/asymmetry.cpp',
  'edges/channels.cpp',
  'edges/detector.cpp',
  'edges/forest.cpp',
  'filters/automatic_settings.cpp',
  'filters/spectral_settings.cpp',
  'image/context.cpp',
  'image/executor.cpp',
  'image/fill.cpp',
  'image/latest_only.cpp',
  'image/plane.cpp',
  'image/resample.cpp',
  'image/sampling.cpp',
  'image/tiled_picture.cpp',
  'image/tiling.cpp',
  'kernels/bilateral.cpp',
  'kernels/fft.cpp',
  'kernels/gaussian.cpp',
  'kernels/luv.cpp',
  'kernels/octave.cpp',
  'kernels/window.cpp',
  'legacy/automatic.cpp',
  'legacy/outlines.cpp',
  'legacy/texture_size.cpp',
  'network/features.cpp',
  'network/network.cpp',
  'network/product.cpp',
  'network/refinement.cpp',
  'network/winograd.cpp',
  'pattern/acceptance.cpp',
  'pattern/notch.cpp',
  'pattern/pattern_map.cpp',
  'pattern/peaks.cpp',
  'pattern/portrayal.cpp',
  'pattern/prominence.cpp',
  'pattern/removal.cpp',
  'pattern/share_out.cpp',
  'pattern/windows.cpp',
  'smooth/adaptive_bilateral.cpp',
  'smooth/automatic.cpp',
  'smooth/halos.cpp',
  'smooth/line_guide.cpp',
  'smooth/line_shift.cpp',
  'smooth/noise.cpp',
  'smooth/patch_shift.cpp',
  'smooth/phase_wls.cpp',
  'smooth/scales.cpp',
  'smooth/wls.cpp',
  'spectral/donation.cpp',
  'spectral/donor_match.cpp',
  'spectral/flow.cpp',
  'spectral/gabor.cpp',
  'spectral/lost_detail.cpp',
  'spectral/low_passes.cpp',
  'spectral/patch_descriptor.cpp',
  'spectral/spectrum.cpp',
  'spectral/surface.cpp',
)

declarations = []
entries = []
filter_sources = [files('filters/first_adjust.cpp')]
foreach name : filters
  filter_sources += files('filters' / name.underscorify() + '.cpp')
  declarations += 'const Filter& @0@();'.format(name.underscorify())
  entries += '&@0@()'.format(name.underscorify())
endforeach
configure_file(
  input: 'filters/catalogue.h.in',
  output: 'catalogue.h',
  configuration: {'DECLARATIONS': '\n'.join(declarations), 'ENTRIES': ', '.join(entries)},
)

eigen_dep = dependency('eigen3', include_type: 'system')
common_deps = [
  dependency('libhwy', version: '>= 1.0.3', include_type: 'system'),
  dependency('fftw3f', include_type: 'system', static: get_option('static_libraries')),
  dependency('intl'),
  dependency('threads'),
  dependency('zlib', include_type: 'system'),
]
common_dep = declare_dependency(
  link_with: [
    # The descriptions use the same local names, so a unity build must keep them apart.
    static_library('strata-filters', filter_sources, include_directories: root_include,
                   dependencies: common_deps, override_options: ['unity=off']),
    static_library('strata', common_sources, include_directories: root_include,
                   dependencies: [common_deps, eigen_dep]),
  ],
  include_directories: root_include,
  dependencies: common_deps,
)
