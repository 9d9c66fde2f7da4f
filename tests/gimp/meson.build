probe = executable('strata-probe', 'probe.cpp', dependencies: host_dep)

# Debian's NumPy is for the system's Python, which need not be the first on PATH.
python = import('python').find_installation(system_python,
  modules: ['numpy', 'PIL'], required: get_option('tests'), disabler: true)

gimp_env = {
  'STRATA_BUILD': meson.project_build_root(),
  'STRATA_SOURCE': meson.project_source_root(),
  'STRATA_PLUGIN_DIR': plugin_dir,
  'STRATA_GEGL_DIR': gegl_dir,
  'STRATA_BINDIR': get_option('prefix') / get_option('bindir'),
  'STRATA_GIMP_VERSION': gimp_dep.version(),
  'STRATA_FILTERS': ' '.join(filters),
  'STRATA_PRETRAINED': published == [] ? '' : 'yes',
  'PYTHONDONTWRITEBYTECODE': '1',
}
# For tools/benchmark, which runs in `meson devenv`.
meson.add_devenv(gimp_env)
# The suite `api` is for the code that differs between GIMP's versions.
suites = {
  'exact': ['gimp', 'api'],
  'layers': ['gimp', 'api'],
  'pointing': ['gimp', 'api'],
  'retouching': ['gimp', 'api'],
  'documents': ['gimp', 'api'],
  'sequences': ['gimp', 'api'],
  'menu_job': ['gimp', 'api'],
  'search': 'gimp',
  'moving': ['gimp', 'api'],
  'refusals': ['gimp', 'api'],
  'command': 'gimp',
  'batches': ['gimp', 'batches'],
  'keeping': ['gimp', 'batches'],
  'formats': ['gimp', 'api'],
  'live': ['gimp', 'api'],
  'releases': ['gimp', 'api'],
  'installation': ['gimp', 'api'],
  'language': 'gimp',
  'dialog': ['gimp', 'api'],
  'meanwhile': ['gimp', 'api'],
  'judging': 'gimp',
  'pins': ['gimp', 'api'],
  'appearance': 'appearance',
  'scans': 'gimp',
  'archive': 'gimp',
}
foreach name, suite : suites
  test(name, python, args: ['-m', 'unittest', 'test_' + name], env: gimp_env,
       depends: [probe, products], workdir: meson.current_source_dir(), timeout: 1200, suite: suite)
endforeach
alias_target('for-gimp', probe, products)
# That one is slow, and runs only when it is asked for.
add_test_setup('usual', exclude_suites: 'appearance', is_default: true)
