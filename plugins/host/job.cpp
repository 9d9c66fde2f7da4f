#include "plugins/host/job.h"

#include <algorithm>
#include <new>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"
#include "common/description/menus.h"
#include "common/description/pointing.h"
#include "plugins/host/document/donors.h"
#include "plugins/host/document/writers/writers.h"
#include "plugins/host/support.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {
namespace {

Outcome filter_target(const Target& target, const Settings& settings,
                      const std::function<void()>& on_progress) {
  const Filter& filter = settings.filter();
  const Source& source = target.source;
  const Workspace workspace{.donors = DonorReader(target).read(settings)};
  require_memory(memory_for(settings, source, worked_area(source, settings)));

  gimp_progress_init(plain_label(filter.label).c_str());
  const Recycling recycling;
  Monitor monitor([&on_progress](double fraction) {
    const std::lock_guard lock(pipe_mutex());
    gimp_progress_update(fraction);
    if (on_progress) on_progress();
  });
  const Context context(gegl_executor(), &monitor);
  Outcome outcome;
  Result result =
      apply(source, settings, context.part(0, 0.85), workspace, [&](const Survey& survey) {
        outcome.finding = survey.finding;
        outcome.found_nothing = survey.changes_nothing;
      });
  require_present(target);
  outcome.written = std::visit(
      [&](const auto& kind) { return write_result(kind, target, settings, context.part(0.85, 1)); },
      result);
  outcome.mask = take_mask(std::move(result));
  outcome.mask.area = outcome.mask.area.moved(target.extent.x, target.extent.y);
  return outcome;
}

}  // namespace

std::vector<LayerRef> Outcome::layers() const {
  std::vector<LayerRef> all(written.layers.size());
  std::ranges::transform(written.layers, all.begin(), &Written::Layer::layer);
  return all;
}

Outcome attempt(const std::function<void()>& work) {
  try {
    // A call that fails becomes our one message, with none of GIMP's own beside it.
    handle_errors_here();
    start_gegl();
    work();
    return {};
  } catch (const Cancelled&) {
    return {GIMP_PDB_CANCEL};
  } catch (const std::bad_alloc&) {
    return {GIMP_PDB_EXECUTION_ERROR, out_of_memory_message()};
  } catch (const std::exception& error) {
    return {GIMP_PDB_EXECUTION_ERROR, error.what()};
  }
}

Outcome run_job(const Filter& filter, GimpRunMode mode, ImageRef image,
                std::span<const DrawableRef> drawables, const ChooseSettings& choose,
                const std::function<void()>& on_progress) {
  Outcome done;
  Outcome attempted = attempt([&] {
    const LayerRef layer = checked_layer(image, drawables);
    const std::optional<Settings> settings = choose([&](bool merged) {
      require_present(image, layer);
      return std::make_shared<const Target>(
          read_target(image, layer, {filter.selecting, merged, true}));
    });
    if (!settings) throw Cancelled();
    // The user may have painted, selected or resized while a dialog was open.
    require_present(image, layer);
    done = filter_target(
        read_target(image, checked_layer(image, drawables), {filter.selecting, settings->merged()}),
        *settings, on_progress);
    // As with GIMP's own filters, a script flushes when it is done. GIMP would composite at once.
    if (mode == GIMP_RUN_NONINTERACTIVE) return;
    gimp_displays_flush();
    if (done.layers().empty()) return;
    // Maps that could not go into the image are in one of their own.
    const ImageRef made = gimp_item_get_image(as_item(done.layers().front()));
    if (made != image) gimp_display_new(made);
  });
  return attempted.status == GIMP_PDB_SUCCESS ? std::move(done) : std::move(attempted);
}

Outcome run_action(const Action& action, ImageRef image, std::span<const DrawableRef> drawables) {
  std::vector<LayerRef> layers;
  Outcome outcome = attempt([&] { layers = action.run(image, drawables); });
  for (const LayerRef layer : layers) outcome.written.layers.push_back({layer});
  gimp_displays_flush();
  return outcome;
}

std::vector<std::string> make_menus(
    Menu menu, const char* second_menu,
    const std::function<const char*(const char*, const char*)>& add_branch) {
  std::string path = "<Image>/Filters";
  for (const char* label : submenus_of(menu)) {
    const std::string registered = add_branch(path.c_str(), label);
    path += '/' + registered;
  }
  if (second_menu != nullptr) return {path, second_menu};
  return {path};
}

}  // namespace strata::host
