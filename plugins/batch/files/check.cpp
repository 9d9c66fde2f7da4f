#include "plugins/batch/files/check.h"

#include <glib.h>

#include <cerrno>
#include <fstream>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"
#include "plugins/batch/formats.h"

namespace strata::batch {

Content content_of(const std::filesystem::path& file) {
  using namespace std::string_view_literals;
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw Error(format(tr("The file cannot be read: %s."), g_strerror(errno)));
  std::string start(8, '\0');
  stream.read(start.data(), std::ssize(start));

  if (start.starts_with("\x89PNG")) return Content::kPng;
  if (start.starts_with("\xff\xd8\xff")) return Content::kJpeg;
  for (const std::string_view mark : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
    if (start.starts_with(mark) && !is_camera_raw(file)) return Content::kTiff;
  }
  return Content::kOther;
}

int64_t checked_pixels(int64_t width, int64_t height) {
  if (static_cast<double>(width) * height <= kLargestMegapixels * 1e6) return width * height;
  throw Error(format(tr("The picture is %s × %s pixels, and the limit is %d megapixels. Crop it or "
                        "scale it down."),
                     std::to_string(width).c_str(), std::to_string(height).c_str(),
                     kLargestMegapixels));
}

std::filesystem::path copy_of(const std::filesystem::path& file,
                              const std::filesystem::path& folder, const char* extension) {
  return (folder / file.filename()).replace_extension(extension);
}

}  // namespace strata::batch
