common_sources = files(
  'base/data_folder.cpp',
  'base/memory.cpp',
  'base/model_file.cpp',
  'base/recycler.cpp',
  'base/text.cpp',
  'description/filter.cpp',
  'description/mixer.cpp',
  'description/parameter.cpp',
  'description/pointing.cpp',
  'description/result.cpp',
  'description/settings.cpp',
  'description/wrapping.cpp',
  'donation/blur_measure.cpp',
  'donation/donation.cpp',
  'donation/donor_match.cpp',
  'donation/expectation.cpp',
  'donation/flat_paint.cpp',
  'donation/graft.cpp',
  'donation/looks.cpp',
  'donation/patch_descriptor.cpp',
  'donation/piece_judge.cpp',
  'edges/asymmetry.cpp',
  'edges/forest.cpp',
  'filters/pattern_finding.cpp',
  'filters/spectral_settings.cpp',
  'filters/split_settings.cpp',
  'image/coarse_grid.cpp',
  'image/context.cpp',
  'image/executor.cpp',
  'image/fill.cpp',
  'image/frame.cpp',
  'image/latest_only.cpp',
  'image/plane.cpp',
  'image/resample.cpp',
  'image/sampling.cpp',
  'image/tiled_picture.cpp',
  'image/tiling.cpp',
  'kernels/distance.cpp',
  'kernels/fft.cpp',
  'kernels/islands.cpp',
  'kernels/line_smoothing.cpp',
  'kernels/pyramid.cpp',
  'legacy/automatic.cpp',
  'legacy/first_stratum.cpp',
  'legacy/first_structure.cpp',
  'legacy/outlines.cpp',
  'legacy/pattern/acceptance.cpp',
  'legacy/pattern/notch.cpp',
  'legacy/pattern/pattern_map.cpp',
  'legacy/pattern/removal.cpp',
  'legacy/pattern/share_out.cpp',
  'legacy/split/features.cpp',
  'legacy/split/halos.cpp',
  'legacy/split/texture.cpp',
  'legacy/surface.cpp',
  'legacy/texture_size.cpp',
  'network/layer.cpp',
  'network/layer_file.cpp',
  'network/network.cpp',
  'network/stencil.cpp',
  'pattern/cleaner_tiles.cpp',
  'pattern/evidence.cpp',
  'pattern/patches.cpp',
  'pattern/peaks.cpp',
  'pattern/portrayal.cpp',
  'pattern/presence.cpp',
  'pattern/prominence.cpp',
  'pattern/removal.cpp',
  'pattern/spotting.cpp',
  'pattern/wave.cpp',
  'pattern/wave_fit.cpp',
  'pattern/wave_ground.cpp',
  'pattern/wave_search.cpp',
  'pattern/windows.cpp',
  'repair/canvas.cpp',
  'repair/foreign.cpp',
  'repair/holes.cpp',
  'repair/repair.cpp',
  'repair/seams.cpp',
  'repair/search.cpp',
  'select/deciding.cpp',
  'select/element_size.cpp',
  'select/encoding.cpp',
  'select/likeness.cpp',
  'select/matching.cpp',
  'select/moments.cpp',
  'select/prototypes.cpp',
  'select/texture_mask.cpp',
  'select/tracing.cpp',
  'skin/complexion.cpp',
  'skin/evening.cpp',
  'skin/reading.cpp',
  'skin/spots.cpp',
  'smooth/line_shift.cpp',
  'smooth/phase_wls.cpp',
  'spectral/edge_carry.cpp',
  'spectral/low_passes.cpp',
  'spectral/slabs.cpp',
  'spectral/spectrum.cpp',
  'spectral/stratum.cpp',
  'split/bending.cpp',
  'split/carry.cpp',
  'split/finding.cpp',
  'split/noise.cpp',
  'split/scales.cpp',
  'split/texture.cpp',
  'split/tones.cpp',
  'varying/blemishes.cpp',
  'varying/local_spectra.cpp',
  'varying/regression.cpp',
  'varying/scale_drawing.cpp',
  'varying/scale_fit.cpp',
  'varying/sparing.cpp',
  'varying/strangeness.cpp',
  'varying/varying.cpp',
)
# Highway compiles each of these once for each CPU target.
vector_sources = files(
  'edges/channels.cpp',
  'edges/detector.cpp',
  'kernels/bilateral.cpp',
  'kernels/gaussian.cpp',
  'kernels/light.cpp',
  'kernels/luv.cpp',
  'kernels/octave.cpp',
  'kernels/window.cpp',
  'network/product.cpp',
  'network/winograd.cpp',
  'pattern/cleaning.cpp',
  'repair/patch_distance.cpp',
  'smooth/adaptive_bilateral.cpp',
  'smooth/line_guide.cpp',
  'smooth/patch_shift.cpp',
  'smooth/wls.cpp',
  'spectral/flow.cpp',
  'spectral/gabor.cpp',
  'split/refinement.cpp',
)

declarations = []
entries = []
live_entries = []
filter_sources = [files('filters/legacy/adjust.cpp', 'filters/legacy/stratum.cpp')]
foreach name : filters
  filter_sources += files('filters' / name.underscorify() + '.cpp')
  declarations += 'const Filter& @0@();'.format(name.underscorify())
  entries += '&@0@()'.format(name.underscorify())
  # These are no GEGL operations, and Debian's dlib cannot be linked into a module.
  if name not in ['skin', 'repair', 'select']
    live_entries += entries[-1]
  endif
endforeach
foreach header : ['catalogue.h', 'descriptions.h']
  configure_file(
    input: 'filters' / header + '.in',
    output: header,
    configuration: {'DECLARATIONS': '\n'.join(declarations), 'ENTRIES': ', '.join(entries),
                    'LIVE_ENTRIES': ', '.join(live_entries)},
  )
endforeach

eigen_dep = dependency('eigen3', include_type: 'system')
# Only the little that unpacks its face detector is linked in, so the packages need no library for it.
dlib = dependency('dlib-1', include_type: 'system')
dlib_dep = declare_dependency(dependencies: [
  dlib.partial_dependency(compile_args: true),
  cpp.find_library('dlib', static: true, dirs: dlib.get_variable('libdir')),
])
common_deps = [
  dependency('libhwy', version: '>= 1.0.3', include_type: 'system'),
  dependency('fftw3f', include_type: 'system', static: get_option('static_libraries')),
  dependency('intl'),
  dependency('threads'),
  dependency('zlib', include_type: 'system'),
]
# A unity build must keep apart the descriptions, which use the same local names, and the vector code
# unless it is for one target.
lone_sources = filter_sources
if '-DHWY_COMPILE_ONLY_STATIC' in get_option('cpp_args')
  common_sources += vector_sources
else
  lone_sources += vector_sources
endif
common_dep = declare_dependency(
  link_with: [
    static_library('strata-lone', lone_sources, include_directories: root_include,
                   cpp_pch: 'filters/precompiled.h',
                   dependencies: common_deps, override_options: ['unity=off']),
    static_library('strata-faces', 'skin/faces.cpp', 'skin/people.cpp', include_directories: root_include,
                   dependencies: dlib_dep, override_options: ['optimization=2', 'unity=off']),
    static_library('strata', common_sources, include_directories: root_include,
                   dependencies: [common_deps, eigen_dep]),
  ],
  include_directories: root_include,
  dependencies: common_deps,
)
