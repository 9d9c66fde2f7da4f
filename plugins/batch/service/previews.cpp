#include "plugins/batch/service/previews.h"

#include <gmodule.h>

#include <memory>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/service/files.h"
#include "plugins/host/support.h"

namespace strata::batch {
namespace {

// Every GIMP has loaded gexiv2, whose file has another name in each. So its functions are looked
// up.
template <class Result, class... Arguments>
Result call_gexiv2(const char* name, GimpMetadata* metadata, Arguments... arguments) {
  static GModule* const loaded = g_module_open(nullptr, G_MODULE_BIND_LAZY);
  gpointer function = nullptr;
  if (!g_module_symbol(loaded, format("gexiv2_metadata_%s", name).c_str(), &function))
    throw Error(g_module_error());
  // From version 0.16 on, some take a place for an error last. The others ignore it.
  using Function = Result (*)(GimpMetadata*, Arguments..., GError**);
  return reinterpret_cast<Function>(function)(metadata, arguments..., nullptr);
}

class Expression {
 public:
  explicit Expression(const char* pattern)
      : compiled_(g_regex_new(pattern, G_REGEX_RAW, GRegexMatchFlags{}, nullptr), g_regex_unref) {}

  bool is_in(const char* text) const {
    return text != nullptr && g_regex_match(compiled_.get(), text, GRegexMatchFlags{}, nullptr);
  }

 private:
  std::unique_ptr<GRegex, void (*)(GRegex*)> compiled_;
};

bool may_hold_picture(GimpMetadata* metadata, const char* tag) {
  // Only the standard directories of Exif stay. A maker's note has a layout of its own, and
  // pictures in parts that nobody has named.
  static const Expression holders(
      R"(^Exif\.(?!(Image|Photo|GPSInfo|Iop)\.)|^Exif\.\w+\.(MakerNote|ImageResources|XMLPacket|)"
      R"(IPTCNAA|DNGPrivateData|JPEGInterchange)|^(Xmp|Iptc)\..*(Thumbnail|Preview|GImage|GDepth))");
  // Base64, or a list of bytes, and too long for a number or a name.
  static const Expression encoded(R"([\w+/=\r\n]{256}|^(\d{1,3} ){256})");
  static const Expression captions(R"(^Exif\.(Image\.XP|Photo\.UserComment))");
  if (holders.is_in(tag)) return true;
  g_autofree gchar* value = call_gexiv2<gchar*>("get_tag_string", metadata, tag);
  return !captions.is_in(tag) && encoded.is_in(value);
}

}  // namespace

void drop_previews(host::ImageRef image) {
  // GIMP 3 passes a PNG file's private chunks on.
  for (const std::string& name : parasites_of(image)) {
    if (name.starts_with("png/")) gimp_image_detach_parasite(image, name.c_str());
  }
  const host::Ref<GimpMetadata> metadata(gimp_image_get_metadata(image));
  if (!metadata) return;
  bool changed = false;
  for (const char* list : {"get_exif_tags", "get_xmp_tags", "get_iptc_tags"}) {
    g_auto(GStrv) tags = call_gexiv2<gchar**>(list, metadata.get());
    for (gchar** tag = tags; tag != nullptr && *tag != nullptr; ++tag) {
      if (!may_hold_picture(metadata.get(), *tag)) continue;
      call_gexiv2<gboolean>("clear_tag", metadata.get(), *tag);
      changed = true;
    }
  }
  if (changed) gimp_image_set_metadata(image, metadata.get());
}

}  // namespace strata::batch
