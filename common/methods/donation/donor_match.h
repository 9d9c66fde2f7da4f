// Finds, for each piece of a blurred area, the place in a donor that looks most like it.
// Everything here is in working pixels.
#pragma once

#include <span>
#include <vector>

#include "common/methods/donation/piece_judge.h"

namespace strata {

struct Piece {
  int x;
  int y;
  Fit fit;
};

// Pieces lie half their side apart, wherever the target has any coverage. The descriptor and the
// looks propose places, mirroring and rotation; correlation settles them; and neighbours pass good
// poses on, so that strands carry on from piece to piece. Throws an Error if no donor has room for
// a piece.
std::vector<Piece> match_pieces(const Expectation& target, std::span<const DonorSheet> donors,
                                const Context& context);

}  // namespace strata
