// Renders previews, and keeps what the next one can reuse. It knows nothing of GTK.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "common/description/filter.h"
#include "plugins/pixels/source.h"

namespace strata::host {

bool is_texture(const Settings& settings, const std::string& shown);

// What a frame is of.
struct Sight {
  Rect rect;                // In the source.
  int octaves = 0;          // The frame has that after so many halvings.
  std::string shown;        // The id of a preview choice.
  float amplification = 1;  // Of a texture.
};

// Frames are sRGB floats with alpha, and keep the colours that lie outside sRGB. For one thread at
// a time.
class Previewer {
 public:
  // `space` is the one that the source's numbers are in, which GIMP 2.10's formats do not say.
  Previewer(const Source& source, const Babl* space) : source_(source), space_(space) {}

  // Those of the settings that come next.
  void use_donors(std::vector<NamedPicture> donors) { donors_ = std::move(donors); }

  // The source by its nearest pixels, which takes no time. Any thread may ask for this one.
  Pixels glimpse(const Sight& sight) const;
  Pixels original(const Sight& sight, const Context& context);
  // Something near what render() gives, if it can be had far sooner.
  std::optional<Pixels> draft(const Settings& settings, const Sight& sight, const Context& context);
  // The final render, reduced.
  Pixels render(const Settings& settings, const Sight& sight, const Context& context);

  // Measures the picture, unless that has been done. Null for a filter that does not survey.
  const std::shared_ptr<const Survey>& survey(const Settings& settings, const Context& context);

 private:
  struct Computed {
    Settings settings;
    Rect region;
    Result result;

    bool serves(const Settings& wanted, const Rect& rect) const {
      return settings.same_through(Stage::kMethod, wanted) && region.contains(rect);
    }
  };

  const Source& miniature(const Sight& sight, const Context& context);
  Rect region_of(const Sight& sight) const;
  Pixels mask_frame(const Settings& settings, const Sight& sight, bool rough,
                    const Context& context);
  Pixels frame_of(const Pixels& small, const Context& context) const;
  Pixels finish(const Source& source, const Result& result, const Settings& settings,
                const Sight& sight, const Context& context) const;

  const Source& source_;
  const Babl* space_;
  std::optional<Settings> surveyed_with_;
  std::shared_ptr<const Survey> survey_;
  std::optional<Computed> computed_;
  Memo memo_, learnt_;
  std::vector<NamedPicture> donors_;

  // These are of one rectangle at one size.
  Sight small_sight_;
  std::optional<Source> small_source_;
  std::optional<Computed> small_computed_;
  bool small_is_exact_ = false;
};

}  // namespace strata::host
