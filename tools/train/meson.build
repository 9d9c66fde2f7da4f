matio_dep = dependency('matio', include_type: 'system', required: get_option('trainers'),
                       disabler: true)

dnnl_dep = cpp.find_library('dnnl', has_headers: 'dnnl.hpp', required: get_option('trainers'),
                            disabler: true)
openmp_dep = dependency('openmp', required: get_option('trainers'), disabler: true)

train_dep = declare_dependency(
  link_with: static_library('strata-train',
    'backpropagation.cpp',
    'bsds.cpp',
    'camera.cpp',
    'convolution.cpp',
    'coverings.cpp',
    'edge_score.cpp',
    'examples.cpp',
    'forest_samples.cpp',
    'loss.cpp',
    'optimiser.cpp',
    'pupils.cpp',
    'scenes.cpp',
    'stock.cpp',
    'teacher.cpp',
    'tree_grower.cpp',
    # In a unity build GCC takes each file for a header, where local types would be a mistake.
    cpp_args: cpp.get_supported_arguments('-Wno-subobject-linkage'),
    dependencies: [lab_dep, matio_dep, eigen_dep, dnnl_dep, openmp_dep]),
  dependencies: lab_dep,
)
executable('train-network', 'train_network.cpp', dependencies: train_dep,
           cpp_args: '-DSTRATA_SOURCE="@0@"'.format(meson.project_source_root()))
executable('train-forest', 'train_forest.cpp', dependencies: train_dep)
executable('score-forest', 'score_forest.cpp', dependencies: train_dep)
