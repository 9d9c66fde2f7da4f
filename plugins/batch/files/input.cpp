#include "plugins/batch/files/input.h"

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/files/tiff_layout.h"
#include "plugins/batch/files/tiff_rewriting.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

void read_through(const Tiff& page) {
  if (TIFFIsCODECConfigured(page.field<uint16_t>(TIFFTAG_COMPRESSION))) {
    page.decode([](const Rect&, int, const uint8_t*) {});
  }
}

const fs::path& existing(const fs::path& file) {
  if (const std::string fault = fault_of(file); !fault.empty()) throw Error(fault);
  return file;
}

}  // namespace

std::string fault_of(const fs::path& file) {
  std::error_code failure;
  const fs::file_status status = fs::status(file, failure);
  if (status.type() == fs::file_type::not_found) return tr("There is no such file.");
  if (failure) return format(tr("The file cannot be read: %s."), failure.message().c_str());
  if (!fs::is_regular_file(status)) return tr("This is not a file.");
  return fs::file_size(file, failure) == 0 ? tr("The file is empty.") : "";
}

int count_pages(const fs::path& file) {
  try {
    return content_of(existing(file)) == Content::kTiff ? Tiff(file).pages() : 1;
  } catch (const Error&) {
    return 1;
  }
}

Input::Input(fs::path file, fs::path scratch)
    : file_(std::move(file)), scratch_(std::move(scratch)), content_(content_of(existing(file_))) {
  if (content_ == Content::kTiff) tiff_.emplace(file_);
}

Loadable Input::prepare(int page) {
  if (tiff_) return prepare_tiff(*tiff_, page);
  if (content_ == Content::kPng) return prepare_png(file_, scratch_);
  if (content_ == Content::kJpeg) return prepare_jpeg(file_, scratch_);
  require_length(file_);
  return {file_};
}

Loadable Input::prepare_tiff(Tiff& tiff, int page) const {
  const int64_t pixels = tiff.turn_to(page);
  if (!is_plain(tiff)) {
    const fs::path plain = copy_of(file_, scratch_, "tif");
    return {plain, pixels, rewrite_page(tiff, plain)};
  }
  read_through(tiff);
  if (!tiff.is_compound()) return {file_, pixels};

  // GIMP would load all pages as layers, in the size, depth and profile of one.
  const fs::path copy = copy_of(file_, scratch_, "tiff");
  if (!fs::exists(copy)) {
    const fs::path unfinished = scratch_ / "unfinished";
    std::error_code failure;
    if (!fs::copy_file(file_, unfinished, fs::copy_options::overwrite_existing, failure)) {
      throw Error(
          format(tr("Cannot write %s: %s."), glib_name(copy).c_str(), failure.message().c_str()));
    }
    fs::permissions(unfinished, fs::perms::owner_write, fs::perm_options::add);
    fs::rename(unfinished, copy);
  }
  tiff.single_out(copy);
  return {copy, pixels};
}

bool is_whole(const fs::path& file) {
  try {
    const Content content = content_of(existing(file));
    if (content == Content::kPng) require_whole_png(file);
    if (content == Content::kJpeg) require_whole_jpeg(file);
    if (content == Content::kTiff) read_through(Tiff(file));
    if (content == Content::kOther) require_length(file);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace strata::batch
