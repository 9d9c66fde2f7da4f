#include "common/base/text.h"

#include <libintl.h>

#include <algorithm>
#include <cstdarg>
#include <cstdio>

namespace strata {

const char* tr(const char* text) { return *text == '\0' ? text : dgettext(kTextDomain, text); }

std::string format(const char* pattern, ...) {
  va_list arguments;
  va_start(arguments, pattern);
  const int length = vsnprintf(nullptr, 0, pattern, arguments);
  va_end(arguments);

  std::string text(std::max(length, 0), '\0');
  va_start(arguments, pattern);
  vsnprintf(text.data(), text.size() + 1, pattern, arguments);
  va_end(arguments);
  return text;
}

}  // namespace strata
