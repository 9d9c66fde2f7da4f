// What a live filter reads, and what it renders.
#pragma once

#include <gegl.h>

#include <mutex>

#include "common/description/filter.h"
#include "plugins/gegl/fingerprints.h"

namespace strata::live {

// The filter under its operation's name, with the `revision` if that has one.
Filter as_operation(Filter filter);

// Floats in the source's own colour mode, curve and space. `source` may be null.
const Babl* working_format(const Babl* source);

// What an operation keeps from one render to the next. Any thread may use it.
class Session {
 public:
  // A nearly local filter's survey, which stays while the user paints.
  struct Surveyed {
    Settings settings;
    Fingerprints pixels;
    std::unique_ptr<Survey> survey;
  };

  void note_stale(const Rect& rect);
  void note_all_stale();
  void note_rendered(const Rect& rect, const Rect& bounds);
  // It holds all the output that has gone stale, and is only a hint.
  Rect stale(const Rect& bounds) const;

  std::shared_ptr<const Surveyed> surveyed() const;
  void keep(std::shared_ptr<const Surveyed> surveyed);

 private:
  mutable std::mutex mutex_;
  bool all_stale_ = true;
  Rect stale_;
  std::shared_ptr<const Surveyed> surveyed_;
};

// A cell of the output is computed again only if the input has changed within the filter's reach or
// influence. A filter that has neither depends on the whole input.
class Plan {
 public:
  Plan(Settings settings, const Rect& bounds, Session& session);

  // The input that `wanted` needs.
  Rect required(const Rect& wanted) const;
  // The output that a change of the input alters. The session takes note of it.
  Rect affected(const Rect& changed) const;
  // What is best rendered at once when `wanted` is asked for.
  Rect rendered(const Rect& wanted) const;

  void render(GeglBuffer* input, const Babl* format, const Rect& wanted, GeglBuffer* output) const;

 private:
  enum class Scope { kLocal, kNearlyLocal, kGlobal };
  struct Job;

  void prepare_survey(Job& job, const Context& context) const;
  void render_block(const Job& job, const Rect& block, const Context& context) const;
  // It has no levels if the input is to pass through.
  Split compute_cells(const Job& job, const Rect& cells, const Context& context) const;

  Settings settings_;
  Rect bounds_;
  Session& session_;
  Scope scope_ = Scope::kGlobal;
  int margin_;
};

}  // namespace strata::live
