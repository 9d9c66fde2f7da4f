host_sources = files(
  'document/donors.cpp',
  'document/filling.cpp',
  'document/helpers.cpp',
  'document/insertion.cpp',
  'document/layer_tree.cpp',
  'document/masks.cpp',
  'document/moving.cpp',
  'document/overlaying.cpp',
  'document/pending_layer.cpp',
  'document/reading.cpp',
  'document/rewriting.cpp',
  'document/roles.cpp',
  'document/source_layers.cpp',
  'document/target.cpp',
  'document/writers/addition.cpp',
  'document/writers/maps.cpp',
  'document/writers/mending.cpp',
  'document/writers/retouch.cpp',
  'document/writers/selection.cpp',
  'document/writers/split.cpp',
  'job.cpp',
  'support.cpp',
  'ui/automatic_slider.cpp',
  'ui/colour_wheel.cpp',
  'ui/controls.cpp',
  'ui/dialog.cpp',
  'ui/form.cpp',
  'ui/help.cpp',
  'ui/illustration.cpp',
  'ui/monitor_colours.cpp',
  'ui/picture_view.cpp',
  'ui/pin_board.cpp',
  'ui/preset_bar.cpp',
  'ui/preview_bar.cpp',
  'ui/preview_pane.cpp',
  'ui/selection_outline.cpp',
  'ui/spectrum_plot.cpp',
  'ui/window_size.cpp',
)
if gimp_api == '3'
  host_sources += files('gimp3/ask.cpp', 'gimp3/config.cpp', 'gimp3/gimp.cpp', 'gimp3/plug_in.cpp')
else
  host_sources += files('gimp2/arguments.cpp', 'gimp2/ask.cpp', 'gimp2/gimp.cpp',
                        'gimp2/plug_in.cpp')
endif
host_args = ['-DSTRATA_GIMP_API=' + gimp_api[0]]
host_dep = declare_dependency(
  link_with: static_library('strata-host', host_sources, dependencies: [pixels_dep, store_dep, gimp_dep],
                            cpp_args: host_args, override_options: glue_options),
  dependencies: [pixels_dep, store_dep, gimp_dep],
  compile_args: host_args,
)
