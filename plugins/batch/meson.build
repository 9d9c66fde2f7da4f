order_dep = declare_dependency(
  link_with: static_library('strata-order', 'formats.cpp', 'order.cpp', dependencies: store_dep,
                            override_options: glue_options),
  dependencies: store_dep,
)

products += executable('strata-batch',
  'service/exporting.cpp', 'service/files@0@.cpp'.format(gimp_api[0]), 'service/loading.cpp',
  'service/main.cpp', 'service/mask_files.cpp', 'service/previews.cpp', manifest,
  dependencies: [host_dep, order_dep],
  win_subsystem: 'windows',
  override_options: ['unity=on'] + glue_options,
  install: true,
  install_dir: plugin_dir / 'strata-batch',
)

file_deps = []
foreach name : ['libpng', 'libjpeg', 'libtiff-4', 'lcms2']
  file_deps += dependency(name, include_type: 'system', static: on_windows)
endforeach
strata_command = executable('strata',
  'command/arguments.cpp',
  'command/backups.cpp',
  'command/batch.cpp',
  'command/delivery.cpp',
  'command/drafts.cpp',
  'command/help.cpp',
  'command/identity.cpp',
  'command/inputs.cpp',
  'command/launch.cpp',
  'command/ledger.cpp',
  'command/main.cpp',
  'command/memory_watch.cpp',
  'command/options.cpp',
  'command/pages.cpp',
  'command/plan.cpp',
  'command/progress.cpp',
  'command/session.cpp',
  'command/sessions.cpp',
  'command/signals.cpp',
  'command/sources.cpp',
  'files/check.cpp',
  'files/directories.cpp',
  'files/input.cpp',
  'files/jpeg.cpp',
  'files/jpeg_metadata.cpp',
  'files/length.cpp',
  'files/metadata.cpp',
  'files/plain_tiff.cpp',
  'files/png.cpp',
  'files/png_profile.cpp',
  'files/tiff.cpp',
  'files/tiff_layout.cpp',
  'files/tiff_rewriting.cpp',
  'files/tiff_samples.cpp',
  'files/to_rgb.cpp',
  manifest,
  link_whole: static_library('strata-system', on_windows ? 'command/system_windows.cpp' : 'command/system_unix.cpp',
                             dependencies: store_dep, override_options: glue_options),
  dependencies: [order_dep, glib_dep, file_deps],
  override_options: ['unity=on'] + glue_options,
  cpp_args: [
    '-DSTRATA_VERSION="@0@"'.format(meson.project_version()),
    '-DSTRATA_GIMP_API=' + gimp_api[0],
    '-DSTRATA_GIMP_VERSION="@0@"'.format(gimp_series),
    '-DSTRATA_BINDIR="@0@"'.format(get_option('prefix') / get_option('bindir')),
    '-DSTRATA_PLUGIN_DIR="@0@"'.format(plugin_dir),
  ],
  install: true,
)
products += strata_command

if meson.can_run_host_binaries()
  products += custom_target(output: 'strata.1', command: [strata_command, '--man-page'], capture: true,
                            install: true, install_dir: get_option('mandir') / 'man1')
  # bash-completion also looks for a command's name with this ending.
  products += custom_target(output: 'strata.bash', command: [strata_command, '--completion'],
                            capture: true, install: true,
                            install_dir: get_option('datadir') / 'bash-completion/completions')
endif
