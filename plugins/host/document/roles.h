// The marks by which our layers are known again, whatever they are called. They are saved in
// users' files.
#pragma once

#include <optional>
#include <string>

#include "plugins/host/gimp.h"

namespace strata::host {

// In a split.
enum class Role { kNoRole, kSplit, kStructure, kTexture, kPaint, kHelper };

void set_role(LayerRef layer, Role role);
Role role_of(LayerRef layer);

enum class ResultKind {
  kNoResult,
  kPicture,  // It has all of the picture.
  kOverlay,
  kRepair,  // An overlay on which further repairs collect.
  kPart,    // Of the overlay that its group is.
};

void set_kind(LayerRef layer, ResultKind kind);
ResultKind kind_of(LayerRef layer);

// Notes that a result is seen together with a source below it. With none, that is all below it.
void tie_to_source(LayerRef result, LayerRef source);
// Nothing if it has no such tie. Otherwise its source's key, which is empty for all that is below.
std::optional<std::string> tie_of(LayerRef result);
// A tattoo would not do: a duplicate of the image has others, and PSD files repeat them.
bool has_key(LayerRef layer, const std::string& key);

// For a copy of a layer, which has that one's.
void clear_marks(LayerRef layer);

}  // namespace strata::host
