# It runs where the build does, also in a cross build.
add_languages('cpp', native: true)
converter = executable('convert-network', 'convert.cpp', 'safetensors.cpp', converter_sources,
  cpp_args: '-DHWY_COMPILE_ONLY_STATIC',
  dependencies: [dependency('libhwy', include_type: 'system', native: true)
                   .partial_dependency(compile_args: true),
                 dependency('intl', native: true),
                 dependency('zlib', include_type: 'system', native: true)],
  include_directories: root_include, native: true,
  override_options: ['cpp_std=c++20', 'optimization=1', 'unity=on', 'b_sanitize=none'])

fetched = run_command(system_python, files('fetch.py'), get_option('pretrained_dir'), check: false)
published = fetched.stdout().strip().split('\n')
if fetched.returncode() != 0
  if get_option('pretrained_dir') != ''
    error(fetched.stderr().strip())
  endif
  warning(fetched.stderr().strip(), 'Filters will refuse clicks. To have them, set up the build',
          'again with a connection, or with the option pretrained_dir.')
  published = []
endif
