#include "tools/train/convolution.h"

#include <omp.h>

#include <array>
#include <dnnl.hpp>
#include <map>

namespace strata::train {
namespace {

using dnnl::memory;
using Type = memory::data_type;
using Order = memory::format_tag;

const dnnl::engine& engine() {
  static const dnnl::engine cpu(dnnl::engine::kind::cpu, 0);
  return cpu;
}

Type operand_type() {
  const dnnl::cpu_isa isa = dnnl::get_effective_cpu_isa();
  const bool quick =
      isa == dnnl::cpu_isa::avx512_core_bf16 || isa == dnnl::cpu_isa::avx512_core_amx;
  return quick ? Type::bf16 : Type::f32;
}

// Floats of ours, and their copy in the type and order that a primitive wants.
class Operand {
 public:
  Operand() = default;
  Operand(const memory::desc& ours, const memory::desc& theirs, bool is_result = false)
      : ours_(ours, engine(), nullptr),
        theirs_(theirs, engine()),
        is_result_(is_result),
        reorder_(is_result ? theirs_ : ours_, is_result ? ours_ : theirs_) {}

  const memory& theirs() const { return theirs_; }
  const memory& exchange(const float* values, const dnnl::stream& stream) {
    ours_.set_data_handle(const_cast<float*>(values));
    reorder_.execute(stream, is_result_ ? theirs_ : ours_, is_result_ ? ours_ : theirs_);
    return theirs_;
  }

 private:
  memory ours_, theirs_;
  bool is_result_ = false;
  dnnl::reorder reorder_;
};

memory::desc dense(const Tensor& in, int channels, Type type) {
  return {{1, channels, in.height(), in.width()}, type, Order::nhwc};
}

Operand operand_for(const Tensor& tensor) {
  const memory::dims strides{tensor.stride() * tensor.height(), 1, tensor.stride(),
                             tensor.channels()};
  return {{{1, tensor.channels(), tensor.height(), tensor.width()}, Type::f32, strides},
          dense(tensor, tensor.channels(), operand_type())};
}

memory::desc kernel(const Layer& layer, Type type, Order order) {
  return {{layer.outputs, layer.inputs, 3, 3}, type, order};
}

dnnl::convolution_forward::primitive_desc forward_plan(const Layer& layer, const Tensor& in) {
  return {{dnnl::prop_kind::forward_training,
           dnnl::algorithm::convolution_direct,
           dense(in, layer.inputs, operand_type()),
           kernel(layer, operand_type(), Order::any),
           dense(in, layer.outputs, Type::f32),
           {1, 1},
           {1, 1},
           {1, 1}},
          engine()};
}

struct Forward {
  Forward(const Layer& layer, const Tensor& tensor) : in(operand_for(tensor)) {
    const auto plan = forward_plan(layer, tensor);
    primitive = plan;
    weights = Operand(kernel(layer, Type::f32, Order::hwio), plan.weights_desc());
    out = memory(plan.dst_desc(), engine());
  }
  dnnl::convolution_forward primitive;
  Operand in, weights;
  memory out;
};

struct Backward {
  Backward(const Layer& layer, const Tensor& input, const Tensor& by_sums)
      : in(operand_for(input)), slope(operand_for(by_sums)) {
    const dnnl::convolution_backward_weights::primitive_desc plan(
        {dnnl::algorithm::convolution_direct,
         in.theirs().get_desc(),
         kernel(layer, Type::f32, Order::any),
         slope.theirs().get_desc(),
         {1, 1},
         {1, 1},
         {1, 1}},
        engine(), forward_plan(layer, input));
    primitive = plan;
    weights = Operand(kernel(layer, Type::f32, Order::hwio), plan.diff_weights_desc(), true);
  }
  dnnl::convolution_backward_weights primitive;
  Operand in, slope, weights;
};

std::array<int, 4> key_of(const Layer& layer, const Tensor& in) {
  return {layer.inputs, layer.outputs, in.width(), in.height()};
}

}  // namespace

struct Convolver::State {
  dnnl::stream stream{engine()};
  std::map<std::array<int, 4>, Forward> forward;
  std::map<std::array<int, 4>, Backward> backward;
};

Convolver::Convolver() : state_(std::make_unique<State>()) {}
Convolver::~Convolver() = default;

const float* Convolver::apply(const Layer& layer, const Tensor& in) {
  omp_set_num_threads(1);  // The threads each have an example of their own.
  const dnnl::stream& stream = state_->stream;
  Forward& plan = state_->forward.try_emplace(key_of(layer, in), layer, in).first->second;
  plan.primitive.execute(stream,
                         {{DNNL_ARG_SRC, plan.in.exchange(in.at(0, 0), stream)},
                          {DNNL_ARG_WEIGHTS, plan.weights.exchange(layer.weights.data(), stream)},
                          {DNNL_ARG_DST, plan.out}});
  return static_cast<const float*>(plan.out.get_data_handle());
}

void Convolver::weight_slope(const Tensor& in, const Tensor& slope, Layer& gradient) {
  const dnnl::stream& stream = state_->stream;
  Backward& plan =
      state_->backward.try_emplace(key_of(gradient, in), gradient, in, slope).first->second;
  plan.primitive.execute(stream, {{DNNL_ARG_SRC, plan.in.exchange(in.at(0, 0), stream)},
                                  {DNNL_ARG_DIFF_DST, plan.slope.exchange(slope.at(0, 0), stream)},
                                  {DNNL_ARG_DIFF_WEIGHTS, plan.weights.theirs()}});
  plan.weights.exchange(gradient.weights.data(), stream);
}

}  // namespace strata::train
