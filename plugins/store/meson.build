# What is kept for the user outside GIMP. It needs only GLib, which its users link.
store_deps = [common_dep, glib_dep.partial_dependency(compile_args: true, includes: true)]
store_dep = declare_dependency(
  link_with: static_library('strata-store', 'preset_text.cpp', 'presets.cpp', 'user_file.cpp',
                            dependencies: store_deps, override_options: glue_options),
  dependencies: store_deps,
)
