matio_dep = dependency('matio', include_type: 'system', required: get_option('trainers'),
                       disabler: true)

train_dep = declare_dependency(
  link_with: static_library('strata-train',
    'bsds.cpp',
    'edge_score.cpp',
    'forest_samples.cpp',
    'scenes.cpp',
    'tree_grower.cpp',
    dependencies: [lab_dep, matio_dep, eigen_dep]),
  dependencies: lab_dep,
)
executable('train-forest', 'train_forest.cpp', dependencies: train_dep)
executable('score-forest', 'score_forest.cpp', dependencies: train_dep)

# The networks' examples, which the trainer in strata_train/ loads.
shared_module('strata-feeds',
  'backward/passes.cpp',
  'backward/slopes.cpp',
  'camera.cpp',
  'coverings.cpp',
  'examples.cpp',
  'feed.cpp',
  'handiwork.cpp',
  'kernels.cpp',
  'layouts.cpp',
  'print/artwork.cpp',
  'print/feeds.cpp',
  'print/lattice.cpp',
  'print/pages.cpp',
  'print/press.cpp',
  'print/scanner.cpp',
  'select/collage.cpp',
  'select/feeds.cpp',
  'select/light.cpp',
  'select/materials.cpp',
  'skin/feeds.cpp',
  'skin/marks.cpp',
  'skin/portraits.cpp',
  'split_feeds.cpp',
  'stock.cpp',
  'teacher.cpp',
  'trims.cpp',
  # In a unity build GCC takes each file for a header, where local types would be a mistake.
  cpp_args: [cpp.get_supported_arguments('-Wno-subobject-linkage'),
             '-DSTRATA_SOURCE="@0@"'.format(meson.project_source_root())],
  dependencies: train_dep,
)
