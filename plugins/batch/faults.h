// What is wrong with a file, where more than one place can find it.
#pragma once

#include <string>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"

namespace strata::batch {

// `cause` is a decoder's complaint, which need not be the file's fault.
inline Error damaged(const std::string& cause) {
  if (cause.starts_with("Insufficient memory") || cause.starts_with("Out of memory"))
    return Error(out_of_memory_message());
  return Error(format(tr("The file is damaged (%s). Copy or scan it again."), cause.c_str()));
}

inline Error cut_short() { return damaged(tr("it is cut short")); }

inline Error unreadable_kind(const char* kind, int channels, int bits) {
  return Error(
      format(tr("This kind of %s cannot be read (%d channels of %d bits). Convert the file "
                "to RGB first."),
             kind, channels, bits));
}

inline Error cannot_write(const std::filesystem::path& file) {
  return Error(format(tr("Cannot write %s."), glib_name(file).c_str()));
}

inline void add_note(std::string& notes, const std::string& note) {
  notes += (notes.empty() || note.empty() ? "" : " ") + note;
}

inline const char* unended_note() {
  return tr("The file does not end as it should, but all its pixels are there.");
}

inline Error animation(int frames) {
  return Error(format(tr("The file is an animation of %d frames. Save those that you want as "
                         "pictures of their own."),
                      frames));
}

}  // namespace strata::batch
