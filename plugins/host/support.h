// Small things that every part of the host needs from libgimp.
#pragma once

#include <mutex>
#include <string>

#include "plugins/host/gimp.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {

inline constexpr const char* kAuthors = "The Strata authors";
inline constexpr const char* kLicence = "GPL-3.0-or-later";
inline constexpr const char* kYear = "2026";

// Call first. Finds the translations and models, which lie beside the plug-in's own folder.
void prepare_process(const char* program);
// Call once a procedure runs.
void start_gegl();

// Keeps GIMP from reporting the failures of this plug-in's calls itself.
void handle_errors_here();
// Throws an Error with GIMP's own message if a call failed.
void require(bool succeeded);

// Whoever talks to GIMP while other threads work holds this, as there is only one pipe.
std::mutex& pipe_mutex();

// Takes over a string that GLib allocated.
std::string take(gchar* text);
std::string name_of(LayerRef layer);

Rect canvas_of(ImageRef image);

// Not yet inserted, and in the image's own colour mode and precision.
LayerRef new_layer(ImageRef image, const std::string& name, const Rect& extent, bool alpha);
// To Normal, with its own spaces.
void reset_mode(LayerRef layer);
Ref<GeglBuffer> buffer_of(DrawableRef drawable);
// As it is stored, unless it is indexed.
const Babl* readable_format(DrawableRef drawable);
// All of them, as stored. Throws an Error if they are too many.
Pixels read_pixels(DrawableRef drawable);

class UndoGroup {
 public:
  explicit UndoGroup(ImageRef image) : image_(image) { gimp_image_undo_group_start(image); }
  ~UndoGroup() { gimp_image_undo_group_end(image_); }

 private:
  ImageRef image_;
};

// An image that is deleted with this object.
class ScratchImage {
 public:
  explicit ScratchImage(ImageRef image);
  ScratchImage(const ScratchImage&) = delete;
  ScratchImage& operator=(const ScratchImage&) = delete;
  ~ScratchImage() { gimp_image_delete(image_); }

  ImageRef get() const { return image_; }

 private:
  ImageRef image_;
};

}  // namespace strata::host
