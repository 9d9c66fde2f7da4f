// The part of the `strata` command that runs inside GIMP: load, filter, export.
#include <algorithm>
#include <array>
#include <chrono>
#include <optional>
#include <set>
#include <thread>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/order.h"
#include "plugins/batch/service/exporting.h"
#include "plugins/batch/service/files.h"
#include "plugins/batch/service/loading.h"
#include "plugins/batch/service/mask_files.h"
#include "plugins/host/job.h"
#include "plugins/host/plug_in.h"
#include "plugins/host/support.h"
#include "plugins/pixels/masking.h"

namespace strata::batch {
namespace {

using namespace host;
using namespace std::chrono_literals;

bool has_alpha(LayerRef layer) { return gimp_drawable_has_alpha(as_drawable(layer)); }

// Whether the image that has only this layer shows no transparency.
bool covers_image(ImageRef image, LayerRef layer) {
  return !has_alpha(layer) && gimp_layer_get_mask(layer) == kNone &&
         gimp_layer_get_opacity(layer) == 100 &&
         extent_of(as_drawable(layer)).contains(canvas_of(image));
}

// A layer's file has no mask, so one that the filter gave the layer or its group is baked in.
Amend baking_of(const Part& part, LayerRef layer, LayerRef masked, LayerRef source) {
  if (part.use == Part::Use::kOverlay && gimp_layer_get_mask(layer) != kNone)
    return [layer](Pixels& pixels) { multiply_alpha(read_layer_mask(layer), pixels); };
  if (masked == kNone || part.use == Part::Use::kMap) return {};
  return [=, stands_in = part.use == Part::Use::kPicture](Pixels& pixels) {
    Pixels outside;
    if (stands_in) outside = with_alpha(read_pixels(as_drawable(source)), has_alpha(source));
    bake_mask(read_layer_mask(masked), stands_in ? &outside : nullptr, pixels);
  };
}

class Worker {
 public:
  explicit Worker(std::filesystem::path folder)
      : folder_(std::move(folder)), order_(Order::read(folder_)) {
    g_setenv("LANGUAGE", order_.language.c_str(), TRUE);
  }

  void run() {
    report(Report::Kind::kStarted);
    for (Job job = next_job(); !job.outputs.empty(); job = next_job()) {
      const Outcome outcome = attempt([&] { process(job); });
      if (is_worn()) report(Report::Kind::kWorn);
      report(outcome.status == GIMP_PDB_SUCCESS ? Report::Kind::kDone : Report::Kind::kFailed,
             outcome.message);
    }
  }

 private:
  void report(Report::Kind kind, const std::string& text = "") {
    Report{kind, text}.send(folder_);
    last_report_ = std::chrono::steady_clock::now();
  }

  Job next_job() const {
    for (int round = 1;; ++round) {
      if (std::optional<Job> job = Job::collect(folder_)) return *job;
      std::this_thread::sleep_for(2ms);
      // If GIMP has been killed, this call ends the plug-in.
      if (round % 100 == 0) take(gimp_version());
    }
  }

  // GIMP keeps a little of each file. babl has room for few colour spaces, and crashes past them.
  bool is_worn() const {
    constexpr int kMostJobs = 200;
    constexpr size_t kMostProfiles = 4;
    return jobs_ >= kMostJobs || profiles_.size() >= kMostProfiles;
  }

  void count_profile(ImageRef image) {
    const Ref<GimpColorProfile> profile(gimp_image_get_color_profile(image));
    if (!profile) return;
    gsize size = 0;
    const guint8* bytes = gimp_color_profile_get_icc_profile(profile.get(), &size);
    profiles_.insert(take(g_compute_checksum_for_data(G_CHECKSUM_MD5, bytes, size)));
  }

  Outcome filter(ImageRef image, LayerRef source) {
    if (!order_.selections.empty()) {
      if (selection_.empty()) selection_ = load_masks(order_.selections);
      select_mask(image, selection_);
    }
    if (!order_.donors.empty()) {
      order_.settings.set(layer_parameter(order_.settings.filter())->name,
                          id_of(load_donors(order_.donors)));
      order_.donors.clear();
    }
    const std::array drawables{as_drawable(source)};
    Outcome outcome = run_job(
        order_.settings.filter(), GIMP_RUN_NONINTERACTIVE, image, drawables,
        [this](const ReadTarget&) { return order_.settings; },
        [this] {
          if (std::chrono::steady_clock::now() - last_report_ > 250ms) report(Report::Kind::kAlive);
        });
    if (outcome.status != GIMP_PDB_SUCCESS) throw Error(outcome.message);
    if (!outcome.finding.empty()) report(Report::Kind::kNote, outcome.finding);
    if (outcome.found_nothing) report(Report::Kind::kFoundNothing);
    return outcome;
  }

  void process(const Job& job) {
    ++jobs_;
    const Notify notify = [this](const std::string& text) { report(Report::Kind::kNote, text); };
    const ScratchImage loaded(load_picture(job.input));
    report(Report::Kind::kLoaded, std::to_string(canvas_of(loaded.get()).area() / 1'000'000));
    count_profile(loaded.get());
    const LayerRef source = layer_to_filter(loaded.get(), job.input, notify);
    const Outcome outcome = filter(loaded.get(), source);
    const std::vector<Written::Layer>& layers = outcome.written.layers;
    // The maps of a grey image are in a new one.
    const ImageRef image =
        layers.empty() ? loaded.get() : gimp_item_get_image(as_item(layers[0].layer));
    std::optional<ScratchImage> made;
    if (image != loaded.get()) made.emplace(image);

    const Parts parts = written_layers(order_.settings);
    const auto write = [&](const Output& output) {
      if (output.part == kXcfPart) return save_xcf(image, output.path);
      if (output.part == kMaskId) {
        const Rect canvas = canvas_of(image);
        return export_mask(image,
                           layers.empty() ? read_selection(image, canvas) : outcome.mask.in(canvas),
                           order_.quality, output.path);
      }
      if (output.part == kResultPart)
        return export_alone(image, kNone, !made && !covers_image(image, source), order_.quality,
                            output.path, notify);
      const Part& part = *std::ranges::find(parts, output.part, &Part::id);
      const LayerRef layer = std::ranges::find(layers, output.part, &Written::Layer::id)->layer;
      const bool alpha =
          part.use == Part::Use::kOverlay || (part.use == Part::Use::kPicture && has_alpha(source));
      export_alone(image, layer, alpha, order_.quality, output.path, notify,
                   baking_of(part, layer, outcome.written.masked, source));
    };
    for (const Output& output : job.outputs) {
      report(Report::Kind::kAlive);
      try {
        write(output);
      } catch (const Error& error) {
        throw Error(format(tr("The %s file could not be written: %s"),
                           extension_of(output.path).c_str(), error.what()));
      }
    }
  }

  std::filesystem::path folder_;
  Order order_;
  Plane selection_;
  std::chrono::steady_clock::time_point last_report_;
  int jobs_ = 0;
  std::set<std::string> profiles_;
};

void serve_order(const std::string& variable) {
  const char* folder = g_getenv(variable.c_str());
  Worker(path_from_glib(folder == nullptr ? "" : folder)).run();
}

}  // namespace
}  // namespace strata::batch

int main(int argc, char** argv) {
  const strata::host::Service service{strata::batch::kProcedure,
                                      "Internal: does the work of the strata command",
                                      strata::batch::serve_order};
  return strata::host::serve(service, argc, argv);
}
