// Renders previews, and keeps what the next one can reuse. It knows nothing of GTK.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "common/description/filter.h"
#include "plugins/pixels/source.h"

namespace strata::host {

// What the preview can show: the result, and each layer that a split would make.
std::vector<Part> preview_choices(const Settings& settings);

// As 8-bit sRGB with alpha. `space` is the one that the numbers are in.
Pixels displayed(const Pixels& pixels, const Babl* space, const Context& context);

// For one thread at a time.
class Previewer {
 public:
  // `space` is the one that the source's numbers are in, which GIMP 2.10's formats do not say.
  Previewer(const Source& source, const Babl* space) : source_(source), space_(space) {}

  // `rect` of the preview choice with the id `shown`, as displayed() gives it.
  Pixels render(const Settings& settings, const Rect& rect, const std::string& shown,
                const Context& context);

  // Null until a filter that surveys has done so.
  const std::shared_ptr<const Survey>& survey() const { return survey_; }

 private:
  void update(const Settings& settings, const Rect& region, const Context& context);
  Pixels layer(const Settings& settings, const Rect& rect, const std::string& shown,
               const Context& context) const;

  const Source& source_;
  const Babl* space_;
  std::optional<Settings> surveyed_with_;
  std::shared_ptr<const Survey> survey_;
  std::optional<Settings> computed_with_;
  Rect computed_region_;
  Result result_;
  std::any memo_;
};

}  // namespace strata::host
