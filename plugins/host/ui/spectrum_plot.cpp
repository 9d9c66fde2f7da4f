#include "plugins/host/ui/spectrum_plot.h"

#include <algorithm>
#include <cmath>

#include "common/base/text.h"
#include "common/image/colour.h"
#include "common/methods/spectral/flow.h"

namespace strata::host {
namespace {

constexpr int kHeight = 130;
constexpr double kAxisHeight = 18;

void put_text(GtkWidget* widget, cairo_t* cairo, const std::string& text, double x, double y,
              double align) {
  PangoLayout* layout = gtk_widget_create_pango_layout(widget, text.c_str());
  int width = 0;
  pango_layout_get_pixel_size(layout, &width, nullptr);
  cairo_move_to(cairo, x - align * width, y);
  pango_cairo_show_layout(cairo, layout);
  g_object_unref(layout);
}

}  // namespace

SpectrumPlot::SpectrumPlot(Form& form)
    : form_(form), area_(canvas(-1, kHeight, [this](cairo_t* cairo) { draw(cairo); })) {
  gtk_widget_set_tooltip_text(
      area_, tr("How much detail the picture has at each scale. Drag a line to move it; "
                "double-click to make all automatic again."));
  gtk_widget_add_events(area_,
                        GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK | GDK_BUTTON1_MOTION_MASK);
  const auto on_event = +[](GtkWidget*, GdkEvent* event, gpointer self) -> gboolean {
    return static_cast<SpectrumPlot*>(self)->handle(*event);
  };
  g_signal_connect(area_, "event", G_CALLBACK(on_event), this);
}

void SpectrumPlot::show(std::shared_ptr<const Survey> survey) {
  survey_ = std::move(survey);
  settings_changed();
}

std::vector<Mark> SpectrumPlot::marks() const {
  const Settings settings = form_.settings();
  return settings.filter().marks(settings, *survey_);
}

double SpectrumPlot::x_of(double time) const {
  return size_of(area_).width * (component_index(time) - 1) / (component_index(kLatestTime) - 1);
}

void SpectrumPlot::draw(cairo_t* cairo) const {
  const double width = size_of(area_).width;
  const double floor = size_of(area_).height - kAxisHeight;
  cairo_set_source_rgb(cairo, 0.13, 0.13, 0.13);
  cairo_paint(cairo);
  cairo_set_source_rgb(cairo, 0.8, 0.8, 0.8);
  put_text(area_, cairo, tr("Fine"), 4, floor, 0);
  put_text(area_, cairo, tr("Coarse"), width - 4, floor, 1);
  if (!survey_) return;
  for (const double time : {0.1, 1.0})
    put_text(area_, cairo, format("%g", time), x_of(time), floor, 0.5);

  const std::vector<double>& spectrum = survey_->spectrum;
  const double highest = std::ranges::max(spectrum) + 1e-9;
  const std::vector<Mark> cuts = marks();
  // Two marks that bound one texture have it between them. Otherwise each ends a band.
  const bool range = !form_.settings().has("bands");
  for (size_t band = 0; band <= cuts.size(); ++band) {
    const double left = band == 0 ? 0 : x_of(cuts[band - 1].time);
    const double right = band == cuts.size() ? width : x_of(cuts[band].time);
    cairo_save(cairo);
    cairo_rectangle(cairo, left, 0, right - left, floor);
    cairo_clip(cairo);
    cairo_move_to(cairo, 0, floor);
    for (size_t i = 1; i < spectrum.size(); ++i) {
      cairo_line_to(cairo, x_of(component_time(static_cast<double>(i))),
                    floor - (floor - 8) * spectrum[i] / highest);
    }
    cairo_line_to(cairo, width, floor);
    const bool structure = band == cuts.size() || (range && band == 0);
    const Colour colour = hue_colour(std::fmod(0.08F + 0.382F * static_cast<float>(band), 1.0F));
    const auto tone = [&](int c) { return structure ? 0.45 : 0.3 + 0.6 * colour[c]; };
    cairo_set_source_rgb(cairo, tone(0), tone(1), tone(2));
    cairo_fill(cairo);
    cairo_set_source_rgb(cairo, 1, 1, 1);
    if (!structure && !range)
      put_text(area_, cairo, std::to_string(band + 1), (left + right) / 2, 2, 0.5);
    cairo_restore(cairo);
  }
  cairo_set_source_rgb(cairo, 1, 1, 1);
  for (const Mark& cut : cuts) {
    cairo_rectangle(cairo, std::round(x_of(cut.time)) - 1, 0, 2, floor);
    cairo_rectangle(cairo, std::round(x_of(cut.time)) - 4, floor / 2 - 8, 8, 16);
    cairo_fill(cairo);
  }
}

void SpectrumPlot::set(const char* name, double time) {
  const auto& parameters = form_.filter().parameters;
  const Parameter& parameter =
      *std::ranges::find(parameters, std::string_view(name), &Parameter::name);
  // To the digits that its field shows, or the field would round it later.
  form_.set(parameter, std::round(time * 1000) / 1000);
}

bool SpectrumPlot::handle(const GdkEvent& event) {
  if (!survey_) return false;
  if (event.type == GDK_BUTTON_RELEASE) dragged_ = -1;
  if (event.type == GDK_2BUTTON_PRESS) {
    dragged_ = -1;
    for (const Mark& mark : marks()) set(mark.parameter, 0);
    return true;
  }
  if (event.type == GDK_BUTTON_PRESS) {
    const std::vector<Mark> cuts = marks();
    const auto distance = [&](const Mark& mark) {
      return std::abs(x_of(mark.time) - event.button.x);
    };
    dragged_ = static_cast<int>(std::ranges::min_element(cuts, {}, distance) - cuts.begin());
    return true;
  }
  if (event.type != GDK_MOTION_NOTIFY || dragged_ < 0) return false;

  std::vector<Mark> cuts = marks();
  if (dragged_ >= std::ssize(cuts)) return false;
  const double earliest = dragged_ == 0 ? kFirstTime : cuts[dragged_ - 1].time * 1.1;
  const double latest =
      dragged_ + 1 == std::ssize(cuts) ? kLatestTime : cuts[dragged_ + 1].time / 1.1;
  const double time = component_time(1 + event.motion.x / size_of(area_).width *
                                             (component_index(kLatestTime) - 1));
  cuts[dragged_].time = std::min(std::max(time, earliest), latest);
  // The others become the user's too, so that they stay where they are.
  for (const Mark& cut : cuts) set(cut.parameter, cut.time);
  return true;
}

}  // namespace strata::host
