#include <cmath>
#include <set>

#include "common/catalogue.h"
#include "tests/unit/support.h"

namespace strata {
namespace {

TEST(Settings, RefusalsSayWhatIsAllowed) {
  Settings settings(filters::patch_shift());
  EXPECT_EQ(error_from([&] { settings.set("size", 200); }),
            "\"size\" cannot be 200. Use a whole number from 2 to 199.");
  EXPECT_EQ(error_from([&] { settings.set("size", "7.5"); }),
            "\"size\" cannot be 7.5. Use a whole number from 2 to 199.");
  EXPECT_EQ(Settings(settings).set("gain", "1,5").real("gain"), 1.5);
  EXPECT_EQ(error_from([&] { settings.set("gain", "1,5,"); }),
            "\"gain\" cannot be \"1,5,\". Use a number from -2 to 10.");
  EXPECT_EQ(error_from([&] { settings.set("gain", std::nan("")); }),
            "\"gain\" cannot be nan. Use a number from -2 to 10.");
  EXPECT_EQ(error_from([&] { settings.set("output", "both"); }),
            "\"output\" cannot be \"both\". Use one of: layers, adjusted.");
  EXPECT_EQ(error_from([] { Settings(filters::split()).set("scales", 2); }),
            "\"scales\" cannot be 2. Use one of: 1, 3.");
  EXPECT_TRUE(error_from([&] {
                settings.set("radius", 1);
              }).starts_with("patch-shift has no setting \"radius\". It has: size, iterations"));
  EXPECT_EQ(settings.save(), Settings(filters::patch_shift()).save());
}

TEST(Settings, AMisspeltChoiceIsNotMerelyAnotherOne) {
  const Settings settings(filters::patch_shift());
  EXPECT_TRUE(settings.is("output", "layers"));
  EXPECT_FALSE(settings.is("output", "adjusted"));
  EXPECT_THROW(settings.is("output", "adjustd"), Error);
}

TEST(Settings, SavedValuesLoadAndUnknownOnesAreSkipped) {
  Settings saved(filters::patch_shift());
  saved.set("size", 8).set("gain", -0.25).set("output", "adjusted").set("guidance", 1);
  Settings loaded(filters::patch_shift());
  loaded.load("future=1\n" + saved.save() + "iterations=999\nnonsense");
  EXPECT_EQ(loaded.save(), saved.save());
  EXPECT_EQ(loaded.real("gain"), -0.25);
}

TEST(Settings, OnlyEarlierStagesMakeWorkStale) {
  const Settings before(filters::patch_shift());
  EXPECT_TRUE(Settings(before).set("gain", 2).same_through(Stage::kMethod, before));
  EXPECT_FALSE(Settings(before).set("size", 9).same_through(Stage::kMethod, before));
  EXPECT_TRUE(Settings(before).set("size", 9).same_through(Stage::kSurvey, before));
}

TEST(Descriptions, APlainLabelLosesOnlyItsMnemonicAndEllipsis) {
  EXPECT_EQ(plain_label("Amount (_gain)"), "Amount (gain)");
  EXPECT_EQ(plain_label("Menge (_Faktor)"), "Menge (Faktor)");
  EXPECT_EQ(plain_label("Texture si_ze"), "Texture size");
  EXPECT_EQ(plain_label("_Patch Shift..."), "Patch Shift");
  EXPECT_EQ(plain_label("Décalage de _pavés…"), "Décalage de pavés");
  EXPECT_EQ(plain_label("_Muster entfernen …"), "Muster entfernen");
  EXPECT_EQ(plain_label("_Muster entfernen\u00A0…"), "Muster entfernen");
  EXPECT_EQ(plain_label("数量（增益）(_G)"), "数量（增益）");
  EXPECT_EQ(plain_label("第 1 层增益(_1)"), "第 1 层增益");
  EXPECT_EQ(plain_label("去除图案(_R)..."), "去除图案");
  EXPECT_EQ(plain_label("Size (px)"), "Size (px)");
  EXPECT_EQ(plain_label(""), "");
}

TEST(Descriptions, DefaultsAreAllowedAndMnemonicsDiffer) {
  for (const Filter* filter : filters::all()) {
    // Preview, Show, Amplify, Advanced, and the buttons.
    std::set<int> mnemonics{'p', 'w', 'y', 'a', 'r', 'c', 'o', 's', 'l'};
    for (const Parameter& parameter : filter->parameters) {
      SCOPED_TRACE(std::string(filter->name) + ": " + parameter.name);
      EXPECT_NO_THROW(parameter.check(parameter.initial));
      const std::string label = parameter.label;
      if (const size_t at = label.find('_'); at != std::string::npos) {
        EXPECT_TRUE(mnemonics.insert(std::tolower(label[at + 1])).second);
      }
    }
  }
}

TEST(Descriptions, PresetsAreAllowedAndDifferFromTheDefaults) {
  for (const Filter* filter : filters::all()) {
    // All of a repair's settings belong to one picture.
    EXPECT_EQ(filter->presets.empty(), filter == &filters::repair()) << filter->name;
    for (const Preset& preset : filter->presets) {
      Settings settings(*filter);
      for (const auto& [name, value] : preset.values) settings.set(name, value);
      EXPECT_NE(settings.save(), Settings(*filter).save()) << preset.name;
    }
  }
}

}  // namespace
}  // namespace strata
