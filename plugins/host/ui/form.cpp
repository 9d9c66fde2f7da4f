#include "plugins/host/ui/form.h"

#include <new>
#include <utility>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"

namespace strata::host {

Settings Form::settings() const {
  Settings settings = values();
  for (const auto& [parameter, pin] : points_) {
    Pins pins = settings.points(parameter);
    pins.push_back(pin);
    settings.set_points(parameter, std::move(pins));
  }
  return settings;
}

void Form::assign(const Settings& settings) {
  std::function<void()> changed = std::exchange(on_change, [] {});
  for (const Parameter& parameter : settings.filter().parameters) {
    if (!parameter.belongs_to_picture()) set(parameter, settings.real(parameter.name));
  }
  on_change = std::move(changed);
  on_change();
}

void Form::set_points(std::vector<Point> points) {
  points_ = std::move(points);
  on_change();
}

GtkWidget* wrapping_label(const char* text, int width) {
  GtkWidget* label = gtk_label_new(text);
  gtk_label_set_line_wrap(GTK_LABEL(label), TRUE);
#if GTK_MAJOR_VERSION >= 3
  constexpr int kPixelsPerLetter = 9;
  gtk_label_set_max_width_chars(GTK_LABEL(label), width / kPixelsPerLetter);
#else
  // GTK 2 wraps at the width that is asked for, and not at the one that the label gets.
  gtk_widget_set_size_request(label, width, -1);
#endif
  gtk_label_set_xalign(GTK_LABEL(label), 0);
  return label;
}

GtkWidget* labelled(const char* label, GtkWidget* control, GtkSizeGroup* labels) {
  GtkWidget* text = gtk_label_new_with_mnemonic(label);
  gtk_label_set_mnemonic_widget(GTK_LABEL(text), control);
  gtk_label_set_xalign(GTK_LABEL(text), 0);
  if (labels != nullptr) gtk_size_group_add_widget(labels, text);
  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
  gtk_box_pack_start(GTK_BOX(row), text, FALSE, FALSE, 0);
  gtk_box_pack_start(GTK_BOX(row), control, TRUE, TRUE, 0);
  return row;
}

void pack(GtkWidget* box, std::initializer_list<GtkWidget*> children) {
  for (GtkWidget* child : children) gtk_box_pack_start(GTK_BOX(box), child, FALSE, FALSE, 0);
}

GtkWidget* button(const char* label, const char* tooltip, std::function<void()> clicked) {
  GtkWidget* widget = label == nullptr ? gtk_button_new() : gtk_button_new_with_label(label);
  gtk_widget_set_tooltip_text(widget, tooltip);
  connect(widget, "clicked", std::move(clicked));
  return widget;
}

GtkWidget* icon_button(const char* icon, const char* tooltip, std::function<void()> clicked) {
  GtkWidget* widget = button(nullptr, tooltip, std::move(clicked));
  gtk_container_add(GTK_CONTAINER(widget), gtk_image_new_from_icon_name(icon, GTK_ICON_SIZE_MENU));
  atk_object_set_name(gtk_widget_get_accessible(widget), tooltip);
  return widget;
}

std::string failure_of(const std::function<void()>& work) {
  try {
    work();
    return "";
  } catch (const Error& error) {
    return error.what();
  } catch (const std::bad_alloc&) {
    return out_of_memory_message();
  }
}

void tell(const std::string& message) {
  if (!message.empty()) gimp_message(message.c_str());
}

GtkComboBox* choice_combo_box(const Parameter& parameter, std::function<void(double)> chosen) {
  auto* combo = GTK_COMBO_BOX(gtk_combo_box_text_new());
  for (const Choice& choice : parameter.choices)
    gtk_combo_box_text_append_text(GTK_COMBO_BOX_TEXT(combo), tr(choice.label));
  gtk_widget_set_tooltip_text(GTK_WIDGET(combo), tr(parameter.tooltip));
  connect(combo, "changed", [&parameter, combo, chosen = std::move(chosen)] {
    chosen(parameter.parse(parameter.choices[gtk_combo_box_get_active(combo)].name));
  });
  return combo;
}

GtkWidget* layer_combo_box(GtkWidget* combo, const Parameter& parameter) {
  gimp_int_combo_box_prepend(GIMP_INT_COMBO_BOX(combo), GIMP_INT_STORE_VALUE, -1,
                             GIMP_INT_STORE_LABEL, tr("The rest of this layer"), -1);
  gtk_widget_set_tooltip_text(combo, tr(parameter.tooltip));
  return combo;
}

int chosen_in(GtkWidget* layer_combo) {
  int id = -1;
  gimp_int_combo_box_get_active(GIMP_INT_COMBO_BOX(layer_combo), &id);
  return id;
}

GtkWidget* canvas(int width, int height, std::function<void(cairo_t*)> draw) {
  using Draw = std::function<void(cairo_t*)>;
  GtkWidget* area = gtk_drawing_area_new();
  gtk_widget_set_size_request(area, width, height);
#if STRATA_GIMP_API == 3
  const char* signal = "draw";
  const auto paint = +[](GtkWidget*, cairo_t* cairo, gpointer data) -> gboolean {
    (*static_cast<Draw*>(data))(cairo);
    return TRUE;
  };
#else
  const char* signal = "expose-event";
  const auto paint = +[](GtkWidget* widget, GdkEvent*, gpointer data) -> gboolean {
    cairo_t* cairo = gdk_cairo_create(gtk_widget_get_window(widget));
    (*static_cast<Draw*>(data))(cairo);
    cairo_destroy(cairo);
    return TRUE;
  };
#endif
  g_signal_connect_data(
      area, signal, G_CALLBACK(paint), new Draw(std::move(draw)),
      [](gpointer data, GClosure*) { delete static_cast<Draw*>(data); }, GConnectFlags{});
  return area;
}

Rect size_of(GtkWidget* widget) {
  GtkAllocation allocation;
  gtk_widget_get_allocation(widget, &allocation);
  return {0, 0, allocation.width, allocation.height};
}

gulong connect(gpointer instance, const char* signal, std::function<void()> handler) {
  using Handler = std::function<void()>;
  GClosure* closure = g_closure_new_simple(sizeof(GClosure), new Handler(std::move(handler)));
  g_closure_add_finalize_notifier(closure, closure->data, [](gpointer data, GClosure* /*closure*/) {
    delete static_cast<Handler*>(data);
  });
  g_closure_set_marshal(closure, [](GClosure* self, GValue*, guint, const GValue*, gpointer,
                                    gpointer) { (*static_cast<Handler*>(self->data))(); });
  return g_signal_connect_closure(instance, signal, closure, FALSE);
}

}  // namespace strata::host
