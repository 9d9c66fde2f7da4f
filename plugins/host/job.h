// One run of a filter's procedure, from its arguments to its layers.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plugins/host/document/insertion.h"
#include "plugins/host/plug_in.h"

namespace strata::host {

struct Outcome {
  GimpPDBStatusType status = GIMP_PDB_SUCCESS;
  std::string message;
  Written written;
  std::string finding;  // The survey's, which the dialog shows.
  bool found_nothing = false;
  ResultMask mask;  // In the image's coordinates.

  std::vector<LayerRef> layers() const;
};

// Runs `work`, and turns what it throws into a status and a message.
Outcome attempt(const std::function<void()>& work);

// Gets the settings, from the arguments or a dialog. Nothing means that the user cancelled.
using ChooseSettings = std::function<std::optional<Settings>(const ReadTarget&)>;

// `on_progress` is called as the work goes on, by one thread at a time.
Outcome run_job(const Filter& filter, GimpRunMode mode, ImageRef image,
                std::span<const DrawableRef> drawables, const ChooseSettings& choose,
                const std::function<void()>& on_progress = {});

Outcome run_action(const Action& action, ImageRef image, std::span<const DrawableRef> drawables);

// Returns an entry's menu paths. For each submenu on the way, add_branch gets the parent's path
// and the untranslated label, and returns the label that it registered.
std::vector<std::string> make_menus(
    Menu menu, const char* second_menu,
    const std::function<const char*(const char*, const char*)>& add_branch);

}  // namespace strata::host
