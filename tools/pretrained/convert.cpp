// Converts a published network for the engine in common/network.
//   convert-network SAFETENSORS OUTPUT
#include <iostream>

#include "common/base/error.h"
#include "common/network/pretrained/dinov2.h"
#include "common/network/pretrained/sam_decoder.h"
#include "tools/pretrained/safetensors.h"

namespace strata {
namespace {

using std::string;

template <class Value>
Plane table_of(int width, int height, Value value_at) {
  Plane table(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) table.at(x, y) = value_at(x, y);
  }
  return table;
}

Plane transposed(const Plane& table) {
  return table_of(table.height(), table.width(), [&](int x, int y) { return table.at(y, x); });
}

Plane stacked(const Plane& upper, const Plane& lower) {
  return table_of(upper.width(), upper.height() + lower.height(), [&](int x, int y) {
    return y < upper.height() ? upper.at(x, y) : lower.at(x, y - upper.height());
  });
}

Plane rows_from(const Plane& table, int first, int count) {
  return table_of(table.width(), count, [&](int x, int y) { return table.at(x, first + y); });
}

// PyTorch has a channel's 2×2 places side by side, and the engine a place's channels.
int by_channel(int index, int count) { return index % (count / 4) * 4 + index / (count / 4); }

// A row for each output, with the bias last.
using Affine = Plane;

// The first after the second.
Affine joined(const Affine& outer, const Affine& inner) {
  return table_of(inner.width(), outer.height(), [&](int x, int y) {
    double sum = x + 1 == inner.width() ? outer.at(inner.height(), y) : 0;
    for (int k = 0; k < inner.height(); ++k) sum += double{outer.at(k, y)} * inner.at(x, k);
    return static_cast<float>(sum);
  });
}

class Converter {
 public:
  explicit Converter(const std::filesystem::path& path) : in_(path) {}

  string file() {
    const bool is_sam = in_.has("no_memory_embedding");
    if (is_sam) {
      sam_encoder();
      sam_prompts();
      sam_decoder();
    } else {
      dino();
    }
    return out_.file(is_sam ? kSam : kDinov2);
  }

 private:
  Affine affine(const string& name) {
    const Plane weights = in_.rows(name + ".weight"), bias = in_.rows(name + ".bias");
    return table_of(weights.width() + 1, weights.height(), [&](int x, int y) {
      return x < weights.width() ? weights.at(x, y) : bias.at(y, 0);
    });
  }
  // With the factor that follows each output.
  Affine scaled(const string& name, const string& factors) {
    const Plane map = affine(name), scales = in_.rows(factors);
    return table_of(map.width(), map.height(),
                    [&](int x, int y) { return scales.at(y, 0) * map.at(x, y); });
  }
  // A transposed 2×2 convolution.
  Affine doubling(const string& name) {
    const Plane weights = in_.rows(name + ".weight"), bias = in_.rows(name + ".bias");
    return table_of(weights.height() + 1, weights.width(), [&](int x, int y) {
      return x < weights.height() ? weights.at(by_channel(y, weights.width()), x)
                                  : bias.at(y % bias.width(), 0);
    });
  }

  void add_matrix(const string& name, const Affine& map) {
    std::vector<float> bias(map.height());
    for (int y = 0; y < map.height(); ++y) bias[y] = map.at(map.width() - 1, y);
    out_.add(name, Matrix::of_rows(columns_of(map.view(), 0, map.width() - 1), bias));
  }
  void add_matrix(const string& name, const string& source) { add_matrix(name, affine(source)); }
  void add_norm(const string& name, const string& source) {
    out_.add(name, stacked(in_.rows(source + ".weight"), in_.rows(source + ".bias")));
  }
  void add_perceptron(const string& name, const string& source) {
    const bool deep = in_.has(source + ".layers.0.weight");
    add_matrix(name + ".0", source + ".proj_in");
    if (deep) add_matrix(name + ".1", source + ".layers.0");
    add_matrix(name + (deep ? ".2" : ".1"), source + ".proj_out");
  }
  void add_step(const string& name, const string& source, const string& norm) {
    for (const char* part : {".q", ".k", ".v", ".o"})
      add_matrix(name + part, source + part + "_proj");
    add_norm(name + ".norm", norm);
  }

  void dino() {
    add_matrix("patches", "embeddings.patch_embeddings.projection");
    const Plane places = in_.rows("embeddings.position_embeddings"),
                token = in_.rows("embeddings.cls_token");
    out_.add("places", rows_from(places, 1, places.height() - 1));
    out_.add("class", table_of(token.width(), 1,
                               [&](int x, int) { return token.at(x, 0) + places.at(x, 0); }));
    for (int block = 0; block < kDinoBlocks; ++block) {
      const string name = std::to_string(block), source = "encoder.layer." + name,
                   attention = source + ".attention.attention";
      add_norm(name + ".norm1", source + ".norm1");
      add_norm(name + ".norm2", source + ".norm2");
      add_matrix(name + ".qkv",
                 stacked(stacked(affine(attention + ".query"), affine(attention + ".key")),
                         affine(attention + ".value")));
      add_matrix(name + ".projection",
                 scaled(source + ".attention.output.dense", source + ".layer_scale1.lambda1"));
      add_matrix(name + ".up", source + ".mlp.fc1");
      add_matrix(name + ".down", scaled(source + ".mlp.fc2", source + ".layer_scale2.lambda1"));
    }
    add_norm("norm", "layernorm");
  }

  void sam_encoder() {
    const string backbone = "vision_encoder.backbone.", neck = "vision_encoder.neck.convs.",
                 blocks = backbone + "blocks.";
    add_matrix("patches", backbone + "patch_embed.projection");
    out_.add("places", transposed(in_.rows(backbone + "pos_embed")));
    out_.add("window", transposed(in_.rows(backbone + "pos_embed_window")));
    for (int block = 0; in_.has(blocks + std::to_string(block) + ".attn.qkv.bias"); ++block) {
      const string name = std::to_string(block), source = blocks + name;
      add_norm(name + ".norm1", source + ".layer_norm1");
      add_norm(name + ".norm2", source + ".layer_norm2");
      add_matrix(name + ".qkv", source + ".attn.qkv");
      add_matrix(name + ".projection", source + ".attn.proj");
      add_matrix(name + ".up", source + ".mlp.proj_in");
      add_matrix(name + ".down", source + ".mlp.proj_out");
      if (in_.has(source + ".proj.bias")) add_matrix(name + ".shortcut", source + ".proj");
    }
    add_matrix("neck0", joined(affine("mask_decoder.conv_s0"), affine(neck + "3")));
    add_matrix("neck1", joined(affine("mask_decoder.conv_s1"), affine(neck + "2")));
    // A still picture has no earlier frames to remember.
    Affine main = affine(neck + "1");
    const Plane no_memory = in_.rows("no_memory_embedding");
    for (int y = 0; y < main.height(); ++y) main.at(main.width() - 1, y) += no_memory.at(y, 0);
    add_matrix("neck2", main);
    add_matrix("neck3", neck + "0");
  }

  void sam_prompts() {
    const string prompts = "prompt_encoder.", prior = prompts + "mask_embed.";
    out_.add("frequencies", in_.rows(prompts + "shared_embedding.positional_embedding"));
    out_.add("point_tokens", stacked(in_.rows(prompts + "point_embed.weight"),
                                     in_.rows(prompts + "not_a_point_embed.weight")));
    out_.add("no_prior", in_.rows(prompts + "no_mask_embed.weight"));
    const Affine second = affine(prior + "conv2");
    const int inputs = second.width() - 1;
    add_matrix("prior0", prior + "conv1");
    add_matrix("prior1", table_of(second.width(), second.height(), [&](int x, int y) {
                 return second.at(x < inputs ? by_channel(x, inputs) : x, y);
               }));
    add_matrix("prior2", prior + "conv3");
    add_norm("prior0.norm", prior + "layer_norm1");
    add_norm("prior1.norm", prior + "layer_norm2");
  }

  void sam_decoder() {
    const string decoder = "mask_decoder.", transformer = decoder + "transformer.";
    out_.add("output_tokens", stacked(stacked(in_.rows(decoder + "obj_score_token.weight"),
                                              in_.rows(decoder + "iou_token.weight")),
                                      in_.rows(decoder + "mask_tokens.weight")));
    for (const char* layer : {"0", "1"}) {
      const string name = string("two_way") + layer, source = transformer + "layers." + layer;
      add_step(name + ".within", source + ".self_attn", source + ".layer_norm1");
      add_step(name + ".to_picture", source + ".cross_attn_token_to_image",
               source + ".layer_norm2");
      add_perceptron(name + ".perceptron", source + ".mlp");
      add_norm(name + ".norm", source + ".layer_norm3");
      add_step(name + ".to_prompt", source + ".cross_attn_image_to_token", source + ".layer_norm4");
    }
    add_step("two_way2", transformer + "final_attn_token_to_image",
             transformer + "layer_norm_final_attn");
    add_matrix("doubling0", doubling(decoder + "upscale_conv1"));
    add_matrix("doubling1", doubling(decoder + "upscale_conv2"));
    add_norm("doubling0.norm", decoder + "upscale_layer_norm");
    for (int mask = 0; mask < SamAnswer::kMasks; ++mask)
      add_perceptron("classifier" + std::to_string(mask),
                     decoder + "output_hypernetworks_mlps." + std::to_string(mask));
    add_perceptron("overlaps", decoder + "iou_prediction_head");
  }

  Safetensors in_;
  WeightWriter out_;
};

}  // namespace
}  // namespace strata

int main(int count, char** words) {
  try {
    if (count != 3) throw strata::Error("give a file of safetensors, and the one to write");
    const std::string bytes = strata::Converter(words[1]).file();
    if (!(std::ofstream(words[2], std::ios::binary) << bytes << std::flush))
      throw strata::Error(std::string(words[2]) + " cannot be written");
  } catch (const std::exception& error) {
    std::cerr << "convert-network: " << error.what() << '\n';
    return 1;
  }
  return 0;
}
