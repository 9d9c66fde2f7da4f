# With these in it, the build folder is a data folder for the tests and the benchmarks.
fs = import('fs')
models = [
  'edge-forest.bin',
  'mask-tracer.bin',
  'pattern-cleaner-2.bin',
  'pattern-cleaner.bin',
  'pattern-judge.bin',
  'pattern-leveller.bin',
  'pattern-spotter.bin',
  'skin-reader.bin',
  'surface-decider.bin',
  'texture-finder-2.bin',
  'texture-finder.bin',
  'texture-matcher.bin',
  'texture-network.bin',
  'texture-refiner-2.bin',
  'texture-refiner.bin',
]
model_files = []
foreach model : models
  model_files += fs.copyfile(model, install: gimp_api != '', install_dir: data_dir / 'models')
endforeach
foreach file : published
  model_files += custom_target(input: file, output: '@BASENAME@.bin',
                               command: [converter, '@INPUT@', '@OUTPUT@'], build_by_default: true,
                               install: gimp_api != '', install_dir: data_dir / 'models')
endforeach
if published != [] and gimp_api != ''
  install_data('pretrained-networks.txt', install_dir: data_dir / 'models')
endif
products += model_files
alias_target('data', model_files)
