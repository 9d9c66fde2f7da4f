#include "plugins/host/form.h"

#include <cmath>

namespace strata::host {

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

double step_of(const Parameter& parameter) {
  return parameter.kind == Kind::kInteger ? 1 : std::min(0.1, std::pow(10, 1 - parameter.digits));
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
