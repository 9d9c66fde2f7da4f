// The choice of a preset, with buttons to save and delete the user's own.
#pragma once

#include "plugins/host/ui/form.h"
#include "plugins/store/presets.h"

namespace strata::host {

class PresetBar {
 public:
  explicit PresetBar(Form& form);

  GtkWidget* widget() const { return row_; }
  // Shows the preset that the settings are, if any.
  void settings_changed();

 private:
  void reload();
  void choose();
  void save();
  void forget();
  const store::NamedSettings* chosen() const;

  Form& form_;
  GtkWidget* combo_;
  GtkWidget* delete_;
  GtkWidget* row_;
  std::vector<store::NamedSettings> presets_;  // After the entry for none.
  bool following_ = false;
};

}  // namespace strata::host
