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
  'description/writes.cpp',
  'edges/asymmetry.cpp',
  'edges/forest.cpp',
  'filters/pattern_finding.cpp',
  'filters/point_settings.cpp',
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
  'kernels/tones.cpp',
  'legacy/automatic.cpp',
  'legacy/first_stratum.cpp',
  'legacy/first_structure.cpp',
  'legacy/outlines.cpp',
  'legacy/pattern/acceptance.cpp',
  'legacy/pattern/evenness.cpp',
  'legacy/pattern/notch.cpp',
  'legacy/pattern/pattern_map.cpp',
  'legacy/pattern/removal.cpp',
  'legacy/pattern/share_out.cpp',
  'legacy/split/features.cpp',
  'legacy/split/halos.cpp',
  'legacy/split/texture.cpp',
  'legacy/spotted/cleaner_tiles.cpp',
  'legacy/spotted/cleaning.cpp',
  'legacy/spotted/patches.cpp',
  'legacy/spotted/presence.cpp',
  'legacy/spotted/removal.cpp',
  'legacy/spotted/spotting.cpp',
  'legacy/spotted/wave_search.cpp',
  'legacy/surface.cpp',
  'legacy/texture_size.cpp',
  'methods/donation/blur_measure.cpp',
  'methods/donation/donation.cpp',
  'methods/donation/donor_match.cpp',
  'methods/donation/expectation.cpp',
  'methods/donation/flat_paint.cpp',
  'methods/donation/graft.cpp',
  'methods/donation/looks.cpp',
  'methods/donation/patch_descriptor.cpp',
  'methods/donation/piece_judge.cpp',
  'methods/pattern/banding.cpp',
  'methods/pattern/cleaner_tiles.cpp',
  'methods/pattern/cleaning.cpp',
  'methods/pattern/coarse_picture.cpp',
  'methods/pattern/evidence.cpp',
  'methods/pattern/fringes.cpp',
  'methods/pattern/judging.cpp',
  'methods/pattern/levelling.cpp',
  'methods/pattern/limits.cpp',
  'methods/pattern/peaks.cpp',
  'methods/pattern/portrayal.cpp',
  'methods/pattern/prominence.cpp',
  'methods/pattern/removal.cpp',
  'methods/pattern/verdict.cpp',
  'methods/pattern/wave.cpp',
  'methods/pattern/wave_candidates.cpp',
  'methods/pattern/wave_fit.cpp',
  'methods/pattern/wave_ground.cpp',
  'methods/pattern/windows.cpp',
  'methods/repair/canvas.cpp',
  'methods/repair/foreign.cpp',
  'methods/repair/holes.cpp',
  'methods/repair/opacity.cpp',
  'methods/repair/repair.cpp',
  'methods/repair/seams.cpp',
  'methods/repair/search.cpp',
  'methods/select/deciding.cpp',
  'methods/select/element_size.cpp',
  'methods/select/encoding.cpp',
  'methods/select/likeness.cpp',
  'methods/select/matching.cpp',
  'methods/select/moments.cpp',
  'methods/select/prototypes.cpp',
  'methods/select/texture_mask.cpp',
  'methods/select/tracing.cpp',
  'methods/skin/complexion.cpp',
  'methods/skin/evening.cpp',
  'methods/skin/reading.cpp',
  'methods/skin/spots.cpp',
  'methods/smooth/line_shift.cpp',
  'methods/smooth/phase_wls.cpp',
  'methods/spectral/edge_carry.cpp',
  'methods/spectral/low_passes.cpp',
  'methods/spectral/slabs.cpp',
  'methods/spectral/spectrum.cpp',
  'methods/spectral/stratum.cpp',
  'methods/split/bending.cpp',
  'methods/split/carry.cpp',
  'methods/split/finding.cpp',
  'methods/split/noise.cpp',
  'methods/split/scales.cpp',
  'methods/split/texture.cpp',
  'methods/varying/blemishes.cpp',
  'methods/varying/local_spectra.cpp',
  'methods/varying/regression.cpp',
  'methods/varying/scale_drawing.cpp',
  'methods/varying/scale_fit.cpp',
  'methods/varying/sparing.cpp',
  'methods/varying/strangeness.cpp',
  'methods/varying/varying.cpp',
  'network/layer.cpp',
  'network/layer_file.cpp',
  'network/network.cpp',
  'network/stencil.cpp',
  'network/tiles.cpp',
)
# Highway compiles each of these once for each CPU target.
vector_sources = files(
  'edges/channels.cpp',
  'edges/detector.cpp',
  'kernels/bilateral.cpp',
  'kernels/gaussian.cpp',
  'kernels/light.cpp',
  'kernels/logistic.cpp',
  'kernels/luv.cpp',
  'kernels/octave.cpp',
  'kernels/window.cpp',
  'methods/repair/patch_distance.cpp',
  'methods/smooth/adaptive_bilateral.cpp',
  'methods/smooth/line_guide.cpp',
  'methods/smooth/patch_shift.cpp',
  'methods/smooth/wls.cpp',
  'methods/spectral/flow.cpp',
  'methods/spectral/gabor.cpp',
  'methods/split/refinement.cpp',
  'network/product.cpp',
  'network/winograd.cpp',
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
    static_library('strata-faces', 'methods/skin/faces.cpp', 'methods/skin/people.cpp', include_directories: root_include,
                   dependencies: dlib_dep, override_options: ['optimization=2', 'unity=off']),
    static_library('strata', common_sources, include_directories: root_include,
                   dependencies: [common_deps, eigen_dep]),
  ],
  include_directories: root_include,
  dependencies: common_deps,
)
