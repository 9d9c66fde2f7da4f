#include <gtest/gtest.h>

#include "common/catalogue.h"
#include "plugins/gegl/live.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

Settings wrapping_in_first_look(const Filter& filter) {
  Settings settings(filter);
  if (settings.has("revision")) settings.set("revision", 1);
  return settings.set("wrap", 1);
}

// The bounds of the picture that the method is given.
Rect shown_to_method(Filter filter, const Image& tile) {
  static Rect shown;
  for (Revision& revision : filter.revisions) {
    revision.run = [](const Request& request, const Context& /*context*/) -> Result {
      shown = request.picture.bounds();
      throw Cancelled();
    };
  }
  EXPECT_THROW(compute({ImagePicture(tile), tile.bounds(), wrapping_in_first_look(filter), nullptr},
                       Context()),
               Cancelled);
  return shown;
}

TEST(Wrapping, AStripCostsAFewTimesItsPixels) {
  for (const Image& strip : {Image(20000, 40, 1), Image(40, 20000, 1)}) {
    for (const Filter* filter : filters::all()) {
      if (!Settings(*filter).has("wrap")) continue;
      EXPECT_LT(shown_to_method(*filter, strip).area(), 6 * strip.bounds().area()) << filter->name;
    }
  }
}

TEST(Wrapping, AStoredLiveFilterSeesWhatItSawAndIsChargedForThat) {
  const Image strip(20000, 40, 3);
  const Rect seen{-1024, -1024, 22048, 2088};
  for (const Filter* filter : filters::live()) {
    if (!Settings(*filter).has("wrap")) continue;
    EXPECT_EQ(shown_to_method(live::as_operation(*filter), strip), seen) << filter->name;
  }

  const Filter operation = live::as_operation(filters::adjust());
  const auto bytes = [&](int revision) {
    return memory_for(Settings(operation).set("revision", revision).set("wrap", 1).set("size", 999),
                      ImagePicture(strip), strip.bounds());
  };
  // The texture, and half as much again for the octaves below it.
  EXPECT_GT(bytes(1), seen.area() * 3 * 4 * 3 / 2);
  EXPECT_LT(bytes(2), bytes(1) / 8);
}

}  // namespace
}  // namespace strata
