#include "common/methods/select/selector.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "common/methods/select/cells.h"
#include "common/methods/select/matching.h"

namespace strata {
namespace {

// Either end of the tolerance's range is worth up to so many logits.
constexpr float kToleranceLogits = 9;
// A click changes nothing where the logits already agree with it by this much.
constexpr float kSettledLogit = 1.5F;
// Each takes 0.6 MB.
constexpr size_t kMostAnswers = 100;

// Of what two clicks have each made of `neither`: what the one has added, on what the other has
// left.
Chosen combined(const Chosen& neither, const Chosen& added, const Chosen& taken) {
  const auto of = [](const Plane& before, const Plane& more, const Plane& less) {
    return transform(
        Context(), [](float old, float up, float down) { return old <= 0 && up > 0 ? up : down; },
        before, more, less);
  };
  return {of(neither.logits, added.logits, taken.logits),
          of(neither.matched, added.matched, taken.matched)};
}

// A pin holds its own cell, whatever the networks say.
void obey(const Plane& anchors, Plane& logits) {
  transform_into(
      logits, Context(),
      [](float logit, float anchor) {
        return anchor == 0 || anchor * logit > kSettledLogit ? logit : anchor * 2 * kSettledLogit;
      },
      logits, anchors);
}

}  // namespace

Plane Selector::anchors_of(const Question& question) const {
  Plane anchors(look_.likeness().cells().width, look_.likeness().cells().height, 0);
  for (const Pins* pins : {&question.like, &question.unlike}) {
    for (const Pin& pin : *pins) {
      const Pin cell = look_.likeness().cell_of(pin);
      anchors.at(cell.x, cell.y) = pins == &question.like ? 1 : -1;
    }
  }
  return anchors;
}

// The two lists do not say in which order their points came. So an answer is built on those without
// the last point of either, and is kept between them.
Chosen Selector::work_out(const Question& question, const Plane& marked,
                          const Context& context) const {
  const auto& [extent, like, unlike] = question;
  const bool adds = like.size() > (marked.empty() ? 1 : 0), takes = !unlike.empty();
  const auto earlier = [&](int likes, int unlikes) {
    const Question fewer{question.extent,
                         {question.like.begin(), question.like.end() - likes},
                         {question.unlike.begin(), question.unlike.end() - unlikes}};
    return &answer(fewer, marked, context);
  };
  const Chosen *least = adds ? earlier(1, 0) : nullptr, *most = takes ? earlier(0, 1) : nullptr;
  const Chosen* only = adds ? least : most;
  Chosen chosen = adds && takes     ? combined(*earlier(1, 1), *most, *least)
                  : only != nullptr ? Chosen{only->logits.copy(), only->matched.copy()}
                  : marked.empty()  ? chosen_at(look_, like[0], extent, context)
                                    : chosen_under(look_, marked, extent, context);

  for (const bool inside : {true, false}) {
    if (!(inside ? adds : takes)) continue;
    const Pin cell = look_.likeness().cell_of((inside ? like : unlike).back());
    if ((inside ? 1 : -1) * chosen.logits.at(cell.x, cell.y) > kSettledLogit) continue;
    std::vector<Click> clicks = marked.empty() ? std::vector<Click>() : clicks_under(look_, marked);
    for (const bool side : {!inside, inside}) {
      for (const Pin& pin : side ? like : unlike) clicks.push_back({pin, side});
    }
    chosen = revised(look_, chosen.logits, clicks, extent, context);
  }
  const Plane anchors = anchors_of(question);
  obey(anchors, chosen.logits);
  tidy(chosen.logits, anchors, false);
  if (adds) chosen.logits = joined(chosen.logits, least->logits);
  if (takes) chosen.logits = common_to(chosen.logits, most->logits);
  return chosen;
}

const Chosen& Selector::answer(const Question& question, const Plane& marked,
                               const Context& context) const {
  const auto known = answers_.find(question);
  if (known != answers_.end()) return known->second;
  context.checkpoint(0);
  return answers_.emplace(question, work_out(question, marked, context)).first->second;
}

std::shared_ptr<const TextureMask> Selector::select(const Picture& picture,
                                                    const SelectOptions& options,
                                                    const Context& context) const {
  const Likeness& likeness = look_.likeness();
  const bool scribbled = options.like.empty() && options.samples_selection,
             inverse = options.like.empty() && !scribbled;
  const Plane marked = scribbled ? likeness.coverage(picture) : Plane();
  const Question question{options.extent, inverse ? options.unlike : options.like,
                          inverse ? Pins() : options.unlike};
  if (answers_.size() > kMostAnswers) {
    // These are kept: the first answer, and all that the next click builds on.
    const auto begins = [](const Pins& all, const Pins& some) {
      return std::ranges::mismatch(all, some).in2 == some.end();
    };
    std::erase_if(answers_, [&](const auto& known) {
      const auto& [extent, like, unlike] = known.first;
      return !begins(question.like, like) || !begins(question.unlike, unlike) ||
             (!unlike.empty() && like.size() + 1 < question.like.size() &&
              unlike.size() + 1 < question.unlike.size());
    });
  }
  const Chosen& chosen = answer(question, marked, context.quiet());

  // More tolerance takes in what the matcher finds alike, and less lets go of what it does not.
  const float sign = inverse ? -1 : 1, leniency = kToleranceLogits * (2 * options.tolerance - 1);
  const Plane& first =
      answer({question.extent, scribbled ? Pins() : Pins{question.like[0]}, {}}, marked, context)
          .matched;
  Plane logits = transform(
      Context(),
      [=](float logit, float matched) {
        return sign * logit +
               (leniency + std::abs(leniency) * sign * limited(matched) / kSureLogit) / 2;
      },
      chosen.logits, first);
  const Plane anchors = anchors_of({options.extent, options.like, options.unlike});
  obey(anchors, logits);
  transform_into(
      logits, Context(), [](float logit, float visible) { return visible > 0 ? logit : -1; },
      logits, likeness.visibility());
  const bool parted = options.contiguous && !inverse;
  if (parted || leniency != 0)
    tidy(logits, scribbled ? joined(anchors, marked) : anchors.copy(), parted);
  return std::make_shared<TextureMask>(look_.shared_likeness(), logits, chosen.matched,
                                       options.extent != Extent::kSurface && !inverse);
}

}  // namespace strata
