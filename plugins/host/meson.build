# What needs only GEGL and babl.
pixels_deps = [common_dep, dependency('gegl-0.4', include_type: 'system')]
pixels_dep = declare_dependency(
  link_with: static_library('strata-pixels',
    'pixels/encoding.cpp',
    'pixels/gegl_support.cpp',
    'pixels/previewer.cpp',
    'pixels/render.cpp',
    'pixels/source.cpp',
    dependencies: pixels_deps),
  dependencies: pixels_deps,
)

host_sources = files(
  'colour_wheel.cpp',
  'dialog.cpp',
  'donors.cpp',
  'form.cpp',
  'job.cpp',
  'layers.cpp',
  'preview_pane.cpp',
  'spectrum_plot.cpp',
  'support.cpp',
  'target.cpp',
)
if gimp_api == '3'
  host_sources += files('gimp3/ask.cpp', 'gimp3/config.cpp', 'gimp3/gimp.cpp', 'gimp3/plug_in.cpp')
else
  host_sources += files('gimp2/arguments.cpp', 'gimp2/ask.cpp', 'gimp2/gimp.cpp',
                        'gimp2/plug_in.cpp')
endif
host_args = ['-DSTRATA_GIMP_API=' + gimp_api[0]]
host_dep = declare_dependency(
  link_with: static_library('strata-host', host_sources, dependencies: [pixels_dep, gimp_dep],
                            cpp_args: host_args),
  dependencies: [pixels_dep, gimp_dep],
  compile_args: host_args,
)
