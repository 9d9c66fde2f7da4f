# What is kept for the user outside GIMP. It needs only GLib.
store_deps = [common_dep, dependency('glib-2.0', include_type: 'system')]
store_dep = declare_dependency(
  link_with: static_library('strata-store', 'presets.cpp', 'user_file.cpp', dependencies: store_deps),
  dependencies: store_deps,
)
