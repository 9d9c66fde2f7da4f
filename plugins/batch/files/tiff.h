// A TIFF file, page by page.
#pragma once

#include <tiffio.h>

#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

#include "common/image/rect.h"
#include "plugins/batch/files/directories.h"

namespace strata::batch {

// All of this throws an Error if the file is damaged. Only one thread may use TIFF files.
class Tiff {
 public:
  explicit Tiff(const std::filesystem::path& file);

  // Thumbnails and masks are no pages. Where the list of pages breaks off, that counts as one more,
  // which cannot be turned to.
  int pages() const { return static_cast<int>(pages_.size()) + (broken_ ? 1 : 0); }
  // Whether the list has anything but one page.
  bool is_compound() const { return compound_; }

  // The rest is about this page. Returns its number of pixels, and refuses too many.
  int64_t turn_to(int page);

  TIFF* get() const { return tiff_.get(); }
  bool has(int tag) const { return pages_[page_].picture.has(tag); }
  // Whether its pixels lie below a preview, where GIMP does not look.
  bool is_below_preview() const {
    return pages_[page_].picture.place != pages_[page_].listed.place;
  }
  Metadata metadata() const;
  // A tag's one number, or its default.
  template <class Number>
  Number field(uint32_t tag) const {
    Number value{};
    TIFFGetFieldDefaulted(get(), tag, &value);
    return value;
  }

  // A strip or tile, which may reach past the picture. `plane` is 0 unless the samples lie apart.
  using PieceVisitor = std::function<void(const Rect& piece, int plane, const uint8_t* bytes)>;
  void decode(const PieceVisitor& visit) const;
  // As libtiff's own RGBA of 8 bits, in the order in which the pixels are stored.
  std::vector<uint32_t> render() const;

  // Changes a copy of the file so that it seems to hold only this page, with all its metadata.
  void single_out(const std::filesystem::path& copy) const;

 private:
  struct Page {
    Directory listed;
    Directory picture;  // That one, or one of its SubIFDs.
  };

  void list_pages();

  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_;
  Directories directories_;
  std::vector<Page> pages_;
  int page_ = 0;
  bool compound_ = false;
  bool broken_ = false;
};

}  // namespace strata::batch
