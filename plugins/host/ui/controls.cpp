#include "plugins/host/ui/controls.h"

#include <algorithm>

#include "common/base/text.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {
namespace {

GtkWidget* column() { return gtk_box_new(GTK_ORIENTATION_VERTICAL, 4); }

GtkWidget* section(const char* title, GtkWidget* content) {
  GtkWidget* frame = gimp_frame_new(title);
  gtk_container_add(GTK_CONTAINER(frame), content);
  return frame;
}

GtkWidget* next_seed_button(Form& form, const Parameter& seed) {
  GtkWidget* again = button(tr("Try a_gain"), tr(seed.tooltip), [&form, &seed] {
    const double now = form.settings().real(seed.name);
    form.set(seed, now < seed.max ? now + 1 : seed.min);
  });
  gtk_button_set_use_underline(GTK_BUTTON(again), TRUE);
  return again;
}

// Reset and the presets change more, or lead back to the default.
bool only_moves_a_gain(const Settings& before, const Settings& after) {
  int gains = 0, others = 0;
  for (const Parameter& parameter : after.filter().parameters) {
    const double value = after.real(parameter.name);
    if (value == before.real(parameter.name)) continue;
    ++(std::string_view(parameter.name).starts_with("gain") && value != parameter.initial ? gains
                                                                                          : others);
  }
  return gains == 1 && others == 0;
}

}  // namespace

Controls::Controls(Form& form)
    : form_(form),
      box_(gtk_box_new(GTK_ORIENTATION_VERTICAL, 10)),
      usual_(column()),
      before_(form.settings()) {
  const Filter& filter = form.filter();
  std::vector<const Parameter*> parameters;
  parameters.reserve(filter.parameters.size());
  for (const Parameter& parameter : filter.parameters) {
    if (parameter.kind != Kind::kPoints) parameters.push_back(&parameter);
  }
  // The amount itself leads, ahead of the choice of layers; and so does what a click means.
  std::stable_partition(parameters.begin(), parameters.end(), [](const Parameter* one) {
    return one->name == std::string_view("gain") || one->name == std::string_view("extent");
  });

  const Ref<GtkSizeGroup> labels(gtk_size_group_new(GTK_SIZE_GROUP_HORIZONTAL));
  GtkWidget* amounts = nullptr;
  for (const Parameter* parameter : parameters) {
    GtkWidget*& place = parameter->advanced ? advanced_ : parameter->sets_amount ? amounts : usual_;
    if (place == nullptr) place = column();
    GtkSizeGroup* group = parameter->advanced ? nullptr : labels.get();
    GtkWidget* control = parameter->zero_is_automatic
                             ? automatic_.emplace_back(form, *parameter, group).widget()
                             : form.control(*parameter, group);
    pack(place, {control});
    controls_.emplace_back(parameter, control);
    if (std::string_view(parameter->name) == "seed")
      pack(place, {next_seed_button(form, *parameter)});
  }
  if (amounts != nullptr) pack(box_, {section(tr("How much texture"), amounts)});
  pack(box_, {section(filter.settings_title == nullptr ? tr("What counts as texture")
                                                       : tr(filter.settings_title),
                      usual_)});
  if (advanced_ == nullptr) return;
  GtkWidget* expander = gtk_expander_new_with_mnemonic(tr("_Advanced"));
  gtk_container_set_border_width(GTK_CONTAINER(advanced_), 4);
  gtk_container_add(GTK_CONTAINER(expander), advanced_);
  pack(box_, {expander});
}

void Controls::add(GtkWidget* widget, bool advanced) {
  pack(advanced && advanced_ != nullptr ? advanced_ : usual_, {widget});
}

void Controls::add_first(GtkWidget* widget) {
  pack(usual_, {widget});
  gtk_box_reorder_child(GTK_BOX(usual_), widget, 0);
}

void Controls::settings_changed() {
  const Settings settings = form_.settings();
  // As in the command: a gain means nothing to a split.
  if (only_moves_a_gain(std::exchange(before_, settings), settings) && !settings.adjusted()) {
    const auto output = std::ranges::find(settings.filter().parameters, std::string_view("output"),
                                          &Parameter::name);
    return form_.set(*output, output->parse("adjusted"));
  }
  for (const auto& [parameter, control] : controls_) {
    gtk_widget_set_visible(control, !parameter->shown || parameter->shown(settings));
    gtk_widget_set_sensitive(control, !parameter->applies || parameter->applies(settings));
  }
  for (AutomaticSlider& slider : automatic_) slider.follow(settings, survey_.get());
}

void Controls::show(std::shared_ptr<const Survey> survey) {
  survey_ = std::move(survey);
  settings_changed();
}

}  // namespace strata::host
