# What needs only GEGL and babl.
pixels_deps = [common_dep, dependency('gegl-0.4', include_type: 'system')]
pixels_dep = declare_dependency(
  link_with: static_library('strata-pixels',
    'alpha.cpp',
    'encoding.cpp',
    'gegl_support.cpp',
    'masking.cpp',
    'miniature.cpp',
    'overlays.cpp',
    'painters.cpp',
    'previewer.cpp',
    'render.cpp',
    'source.cpp',
    'transfer.cpp',
    'viewport.cpp',
    dependencies: pixels_deps),
  dependencies: pixels_deps,
)
