#include "plugins/store/presets.h"

#include <glib.h>
#include <gtest/gtest.h>

#include <filesystem>

#include "common/base/error.h"
#include "common/catalogue.h"
#include "plugins/store/user_file.h"

namespace strata::store {
namespace {

class Presets : public testing::Test {
 protected:
  // GLib reads the variable once, so this is a program of its own.
  static void SetUpTestSuite() {
    g_autofree gchar* folder = g_dir_make_tmp("strata-test-XXXXXX", nullptr);
    g_setenv("XDG_CONFIG_HOME", folder, TRUE);
    ASSERT_STREQ(g_get_user_config_dir(), folder);
  }
  static void TearDownTestSuite() {
    const std::filesystem::path folder = path_from_glib(g_get_user_config_dir());
    if (glib_name(folder.filename()).starts_with("strata-test-"))
      std::filesystem::remove_all(folder);
  }

  static std::string path() { return user_path("adjust-presets.ini"); }
  static Settings found(const std::string& name) { return find_preset(filters::adjust(), name); }
  template <class Work>
  static std::string refusal_of(Work work) {
    try {
      work();
    } catch (const Error& error) {
      return error.what();
    }
    return "";
  }
};

TEST_F(Presets, AreReadAsPeopleTypeThem) {
  const std::string meant = Settings(filters::adjust())
                                .set("gain", -0.5)
                                .set("protect-noise", 0)
                                .set("channels", "colour")
                                .save();
  for (const char* text : {
           "[My own]\ngain=-0.5\nprotect-noise=FALSE\nchannels=Colour",
           "; mine\r\n[ My own ] # [old]\r\n  Gain = \"-0,5\" ; less\r\nprotect_noise='No'\r\n",
           "// mine\r[my OWN]\r--gain: −0.5\rProtect noise\u00A0= off;\rchannels=“color”\r",
           "\xEF\xBB\xBF[My%20own\ngain=2\n[Other]\ngain=3\n[My own]\ngain=-.5\nprotect-noise=0\n",
           "# Caf\xE9\n[My own]\ngain=-0.5 # caf\xE9\nprotect-noise=false\n",
       }) {
    write_text(path(), text);
    EXPECT_EQ(found("My own").save(), meant) << text;
  }
}

TEST_F(Presets, AFaultIsNamedAndBlocksNoOther) {
  for (const auto& [line, cause] : {std::pair{"gain=20", "\"gain\" cannot be 20"},
                                    {"gian=1", "no setting \"gian\""},
                                    {"wrap=", "\"wrap\" cannot be \"\""},
                                    {"gain 2", "\"gain 2\" has no value"},
                                    {"size=caf\xE9", "UTF-8"}}) {
    write_text(path(), format("[Bad]\n%s\n[Good]\ngain=2\n", line));
    EXPECT_EQ(found("Good").real("gain"), 2);
    EXPECT_EQ(found("remove").real("gain"), 0);
    const std::string refusal = refusal_of([] { found("Bad"); });
    EXPECT_TRUE(refusal.starts_with(path() + ", line 2, preset \"Bad\": ")) << refusal;
    EXPECT_NE(refusal.find(cause), std::string::npos) << refusal;

    std::vector<NamedSettings> listed;
    EXPECT_EQ(refusal_of([&] { add_own_presets(filters::adjust(), listed); }), refusal);
    ASSERT_EQ(listed.size(), 1U);
    EXPECT_EQ(listed[0].name, "Good");
  }
  write_text(path(), "# mine\ngain=2\n");
  EXPECT_TRUE(refusal_of([] { found("Mine"); }).starts_with(path() + ", line 2: This is in no"));
  // The built-in one is not taken in silence for the user's own.
  write_text(path(), "[remove]\ngain=x\n");
  EXPECT_NE(refusal_of([] { found("remove"); }), "");
}

TEST_F(Presets, SavingAndDeletingKeepWhatWasTyped) {
  const std::string others = "; theirs\r\n[Other]\r\nGian: 20\r\n";
  write_text(path(), "[Mine]\r\ngain = 9 ; bold\r\ngian=1\r\ngain=8\r\n" + others);
  const Settings settings = Settings(filters::adjust()).set("gain", 3).set("size", 7);
  const std::string name = "50% [a] #2; Café";
  for (const std::string& one : {std::string("Mine"), name}) {
    save_preset(one, settings);
    EXPECT_EQ(found(one).save(), settings.save());
  }
  EXPECT_TRUE(read_text(path()).starts_with("[Mine]\r\ngain=3 ; bold\r\nsize=7\r\n"));
  delete_preset(name, filters::adjust());
  delete_preset("Mine", filters::adjust());
  EXPECT_EQ(read_text(path()), others + "\r\n");

  // Latin-1, UTF-16 and UTF-32.
  for (const std::string& bytes : {std::string("[Caf\xE9]\n"), std::string("\xFF\xFE[\0A\0]\0", 8),
                                   std::string("\xFF\xFE\0\0[\0\0\0", 8)}) {
    write_text(path(), bytes);
    EXPECT_NE(refusal_of([&] { save_preset("Mine", settings); }).find("UTF-8"), std::string::npos);
    g_autofree gchar* kept = nullptr;
    gsize size = 0;
    ASSERT_TRUE(g_file_get_contents(path().c_str(), &kept, &size, nullptr));
    EXPECT_EQ(std::string(kept, size), bytes);
  }
}

}  // namespace
}  // namespace strata::store
