#pragma once

#include <cstdint>
#include <string>

namespace strata {

// The largest layer that a filter accepts. It also keeps pixel indices within an int.
inline constexpr int kLargestMegapixels = 256;

// Throws an Error if a layer of this size is past the limit.
void require_size(int width, int height);

// Whether this much more memory is to be had. Linux grants any allocation and kills the process
// when it is used, so catching std::bad_alloc would not be enough.
bool has_memory(int64_t bytes);
// Throws an Error if it is not.
void require_memory(int64_t bytes);

// What is left under the tightest limit of this process's control groups and their parents. The
// system's folders lie in `root`, which is empty outside a test.
int64_t left_in_control_groups(const std::string& root);

// How many processes Linux has ended for lack of memory. It does so without a word.
int64_t kills_for_memory();

// What to tell the user after std::bad_alloc.
const char* out_of_memory_message();

}  // namespace strata
