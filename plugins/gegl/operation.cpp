#include "plugins/gegl/operation.h"

#include <gegl-plugin.h>

#include <algorithm>
#include <mutex>
#include <new>
#include <utility>

#include "common/base/memory.h"
#include "common/base/text.h"
#include "plugins/gegl/live.h"
#include "plugins/gegl/properties.h"

namespace strata::live {
namespace {

struct OperationClass {
  GeglOperationFilterClass parent;
  const Filter* filter;
};

struct Operation {
  GeglOperationFilter parent;
  // Guarded by settings_mutex: GIMP may set a property while another thread renders.
  Settings* settings;
  Session* session;
};

std::mutex settings_mutex;

Settings& settings_in(gpointer object) { return *static_cast<Operation*>(object)->settings; }

Session& session_of(gpointer object) { return *static_cast<Operation*>(object)->session; }

Settings settings_of(GeglOperation* operation) {
  const std::lock_guard lock(settings_mutex);
  return settings_in(operation);
}

// GIMP shows what is logged in GEGL's domain. A picture is rendered in many parts, which all fail
// alike, so a message is not repeated at once.
void warn(const char* message) noexcept {
  constexpr gint64 kQuietMicroseconds = 10 * G_TIME_SPAN_SECOND;
  static std::mutex mutex;
  static guint last_hash = 0;
  static gint64 last_time = 0;
  std::unique_lock lock(mutex);
  const bool repeated = std::exchange(last_hash, g_str_hash(message)) == g_str_hash(message);
  const gint64 now = g_get_monotonic_time();
  if (now - std::exchange(last_time, now) < kQuietMicroseconds && repeated) return;
  lock.unlock();
  g_log("GEGL", G_LOG_LEVEL_WARNING, "Strata: %s", message);
}

// No exception may cross into C. Returns whether `work` succeeded, and says why not.
template <class Work>
bool guarded(const Work& work) noexcept {
  try {
    work();
    return true;
  } catch (const std::bad_alloc&) {
    warn(out_of_memory_message());
  } catch (const std::exception& error) {
    warn(error.what());
  }
  return false;
}

Rect to_rect(const GeglRectangle& rect) { return {rect.x, rect.y, rect.width, rect.height}; }

// Empty for no input, and for an endless one, which passes through.
Rect bounds_of(GeglOperation* operation) {
  const GeglRectangle* bounds = gegl_operation_source_get_bounding_box(operation, "input");
  return bounds == nullptr || gegl_rectangle_is_infinite_plane(bounds) ? Rect{} : to_rect(*bounds);
}

template <Rect (Plan::*kRegion)(const Rect&) const>
GeglRectangle region(GeglOperation* operation, const GeglRectangle* roi) {
  Rect rect = to_rect(*roi);
  const Rect bounds = bounds_of(operation);
  if (!bounds.empty())
    guarded([&] {
      rect = (Plan(settings_of(operation), bounds, session_of(operation)).*kRegion)(rect);
    });
  return {rect.x, rect.y, rect.width, rect.height};
}

template <Rect (Plan::*kRegion)(const Rect&) const>
GeglRectangle pad_region(GeglOperation* operation, const gchar* /*pad*/, const GeglRectangle* roi) {
  return region<kRegion>(operation, roi);
}

void prepare(GeglOperation* operation) {
  const Babl* format = working_format(gegl_operation_get_source_format(operation, "input"));
  gegl_operation_set_format(operation, "input", format);
  gegl_operation_set_format(operation, "output", format);
}

gboolean process(GeglOperation* operation, GeglBuffer* input, GeglBuffer* output,
                 const GeglRectangle* roi, gint /*level*/) {
  const Rect bounds = bounds_of(operation);
  const auto filter = [&] {
    Plan(settings_of(operation), bounds, session_of(operation))
        .render(input, gegl_operation_get_format(operation, "output"), to_rect(*roi), output);
  };
  if (bounds.empty() || !guarded(filter))
    gegl_buffer_copy(input, roi, GEGL_ABYSS_NONE, output, roi);
  return TRUE;
}

// A property's id is its parameter's place in here plus 1. GIMP shows them in that order, so the
// amounts come first.
std::vector<const Parameter*> in_dialog_order(const Filter& filter) {
  std::vector<const Parameter*> parameters;
  parameters.reserve(filter.parameters.size());
  for (const Parameter& parameter : filter.parameters) parameters.push_back(&parameter);
  std::ranges::stable_sort(parameters, {}, [](const Parameter* one) {
    return one->sets_amount ? (one->kind == Kind::kToggle ? 1 : 0) : one->advanced ? 3 : 2;
  });
  return parameters;
}

void set_property(GObject* object, guint id, const GValue* value, GParamSpec* /*spec*/) {
  const std::lock_guard lock(settings_mutex);
  Settings& settings = settings_in(object);
  session_of(object).note_all_stale();
  guarded(
      [&] { settings.set(in_dialog_order(settings.filter())[id - 1]->name, number_from(value)); });
}

void get_property(GObject* object, guint id, GValue* value, GParamSpec* /*spec*/) {
  const std::lock_guard lock(settings_mutex);
  const Settings& settings = settings_in(object);
  set_number(value, settings.real(in_dialog_order(settings.filter())[id - 1]->name));
}

void init_instance(GTypeInstance* instance, gpointer type_class) {
  auto* settings = new Settings(*static_cast<OperationClass*>(type_class)->filter);
  if (settings->has("output")) settings->set("output", "adjusted");
  reinterpret_cast<Operation*>(instance)->settings = settings;
  reinterpret_cast<Operation*>(instance)->session = new Session;
}

void finalize(GObject* object) {
  delete &settings_in(object);
  delete &session_of(object);
  static_cast<GObjectClass*>(g_type_class_peek(GEGL_TYPE_OPERATION_FILTER))->finalize(object);
}

void describe(GeglOperationClass* operation_class, const Filter& filter) {
  const bool in_menu = filter.live.menu_label != nullptr;
  const std::string title = in_menu
                                ? tr(filter.live.menu_label)
                                : format(tr("Live Texture: %s"), plain_label(filter.label).c_str());
  // So that a search for what it does finds its twin, and not both.
  const char* description =
      tr(in_menu ? N_("Previews on the canvas, and in GIMP 3 stays editable") : filter.summary);
  gegl_operation_class_set_keys(operation_class, "name",
                                (std::string("strata:") + filter.name).c_str(), "title",
                                title.c_str(), "categories", "enhance", "license", "GPL3+",
                                "description", description, nullptr);
  if (!in_menu) return;
  gegl_operation_class_set_keys(operation_class, "gimp:menu-path",
                                (std::string("<Image>/Filters/") + tr("Texture")).c_str(),
                                "gimp:menu-label", (title + "...").c_str(), nullptr);
}

void init_class(gpointer type_class, gpointer data) {
  const Filter& filter =
      *(static_cast<OperationClass*>(type_class)->filter = static_cast<const Filter*>(data));
  auto* object_class = static_cast<GObjectClass*>(type_class);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;

  auto* operation_class = static_cast<GeglOperationClass*>(type_class);
  operation_class->prepare = prepare;
  operation_class->get_required_for_output = pad_region<&Plan::required>;
  operation_class->get_invalidated_by_change = pad_region<&Plan::affected>;
  operation_class->get_cached_region = region<&Plan::rendered>;
  operation_class->threaded = FALSE;  // The filters share out their own work.
  operation_class->opencl_support = FALSE;
  static_cast<GeglOperationFilterClass*>(type_class)->process = process;

  guarded([&] {
    const std::vector<const Parameter*> parameters = in_dialog_order(filter);
    for (size_t i = 0; i < parameters.size(); ++i) {
      if (GParamSpec* spec = property_for(filter, *parameters[i]))
        g_object_class_install_property(object_class, i + 1, spec);
    }
    describe(operation_class, filter);
  });
}

}  // namespace

void register_operation(const Filter& filter) {
  const std::string name = std::string("StrataOperation-") + filter.live.name;
  if (g_type_from_name(name.c_str()) != 0) return;
  // The class and its description last as long as the process.
  const GTypeInfo info{.class_size = sizeof(OperationClass),
                       .class_init = init_class,
                       .class_data = new Filter(as_operation(filter)),
                       .instance_size = sizeof(Operation),
                       .instance_init = init_instance};
  g_type_class_ref(
      g_type_register_static(GEGL_TYPE_OPERATION_FILTER, name.c_str(), &info, GTypeFlags{}));
}

}  // namespace strata::live
