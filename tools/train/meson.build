matio_dep = dependency('matio', include_type: 'system', required: get_option('trainers'),
                       disabler: true)

train_dep = declare_dependency(
  link_with: static_library('strata-train',
    'forest/edge_score.cpp',
    'forest/forest_samples.cpp',
    'forest/tree_grower.cpp',
    'shared/bsds.cpp',
    'shared/scenes.cpp',
    dependencies: [lab_dep, matio_dep, eigen_dep]),
  dependencies: lab_dep,
)
executable('train-forest', 'forest/train_forest.cpp', dependencies: train_dep)
executable('score-forest', 'forest/score_forest.cpp', dependencies: train_dep)

# The networks' examples, which shared/feeds.py loads.
shared_module('strata-feeds',
  'pattern/feeds.cpp',
  'pattern/grids.cpp',
  'pattern/pages.cpp',
  'pattern/press.cpp',
  'pattern/ripples.cpp',
  'pattern/scanner.cpp',
  'select/collage.cpp',
  'select/cutouts.cpp',
  'select/feeds.cpp',
  'select/light.cpp',
  'select/materials.cpp',
  'shared/artwork.cpp',
  'shared/camera.cpp',
  'shared/feed.cpp',
  'shared/lattice.cpp',
  'shared/stock.cpp',
  'shared/weave.cpp',
  'skin/feeds.cpp',
  'skin/marks.cpp',
  'skin/portraits.cpp',
  'split/coverings.cpp',
  'split/examples.cpp',
  'split/feeds.cpp',
  'split/handiwork.cpp',
  'split/kernels.cpp',
  'split/layouts.cpp',
  'split/teacher.cpp',
  'split/trims.cpp',
  # In a unity build GCC takes each file for a header, where local types would be a mistake.
  cpp_args: [cpp.get_supported_arguments('-Wno-subobject-linkage'),
             '-DSTRATA_SOURCE="@0@"'.format(meson.project_source_root())],
  dependencies: train_dep,
)
