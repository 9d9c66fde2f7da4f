project('strata', 'cpp',
  version: '3.0.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0.0',
  # Most of a build's time goes into headers, so it is a unity build.
  default_options: ['cpp_std=c++20', 'buildtype=release', 'warning_level=2', 'unity=on',
                    'unity_size=20', 'b_pch=false'],
)

# In menu order. Each has common/filters/NAME.cpp and a folder plugins/NAME.
filters = [
  'split',
  'adjust',
  'pattern',
  'skin',
  'repair',
  'select',
  'bands',
  'stratum',
  'donate',
  'orientation',
  'patch-shift',
  'line-shift',
  'adaptive-bilateral',
  'phase-wls',
]

cpp = meson.get_compiler('cpp')
# The two math flags change no result. They let the compiler vectorise plain loops.
add_project_arguments(
  cpp.get_supported_arguments('-Wshadow', '-Wno-missing-field-initializers', '-fno-math-errno',
                              '-fno-trapping-math',
                              '-ffunction-sections', '-fdata-sections'),
  language: 'cpp')
add_project_link_arguments(cpp.get_supported_link_arguments('-Wl,--gc-sections'), language: 'cpp')
on_windows = host_machine.system() == 'windows'
if on_windows
  # GCC does not align the stack there for vectors of more than 16 bytes, yet assumes that it is.
  add_project_arguments(cpp.get_supported_arguments('-Wa,-muse-unaligned-vector-move'),
                        '-DNOMINMAX', language: 'cpp')
  add_project_link_arguments('-static', language: 'cpp')
endif
# Highway's other targets would add to the build time and run the same float instructions. Or their
# vectors have no fixed size, and the kernels keep vectors in arrays.
targets = 'HWY_AVX3|HWY_AVX2|HWY_SSE4|HWY_EMU128|HWY_SCALAR'
if host_machine.cpu_family() == 'aarch64' and dependency('libhwy').version().version_compare('>= 1.0.5')
  targets += '|HWY_NEON_WITHOUT_AES'
endif
add_project_arguments('-DHWY_DISABLED_TARGETS=(~(@0@))'.format(targets), language: 'cpp')

# For the targets that spend their time waiting for GIMP, the user or the methods.
glue_options = get_option('quick') ? ['optimization=g'] : []

gimp_api = ''
foreach candidate : [['3', 'gimpui-3.0', '>= 3.0'], ['2.10', 'gimpui-2.0', '>= 2.10.22']]
  if gimp_api == '' and get_option('gimp') in ['auto', candidate[0]]
    gimp_dep = dependency(candidate[1], version: candidate[2], include_type: 'system',
                          required: get_option('gimp') != 'auto')
    gimp_api = gimp_dep.found() ? candidate[0] : ''
  endif
endforeach
if gimp_api == '' and get_option('gimp') == 'auto'
  error('GIMP\'s headers were not found. Install libgimp-3.0-dev or libgimp2.0-dev.')
endif

plugin_dir = get_option('plugin_dir')
if plugin_dir == '' and gimp_api != ''
  # GIMP's own library folder need not be the system's usual one.
  base = dependency(gimp_api == '3' ? 'gimp-3.0' : 'gimp-2.0')
  plugin_dir = base.get_variable('gimplibdir').replace(base.get_variable('prefix') + '/', '')
  plugin_dir = plugin_dir / 'plug-ins'
endif
plugin_dir = get_option('prefix') / plugin_dir
# Beside the plug-ins' folders, so that they find it wherever they are moved together.
data_dir = plugin_dir / 'strata-data'

# All that is installed, which the tests need built.
products = []

# The one that has the distribution's packages.
system_python = import('fs').exists('/usr/bin/python3') ? '/usr/bin/python3' : 'python3'

root_include = include_directories('.')
subdir('common')
subdir('tools/pretrained')
subdir('models')
if gimp_api != ''
  subdir('plugins')
  subdir('po')
  subdir('docs')
endif
subdir('tools/lab')
subdir('tools/train')
subdir('tests')

summary('GIMP', gimp_api == '' ? 'none' : gimp_dep.version())
summary('Pretrained networks', published != [], bool_yn: true)
