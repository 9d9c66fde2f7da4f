"""The finder and the refiner of Split Texture."""

from torch import Tensor

from .blocks import decibels, example_means, knee_cost, mix_colours, pictures_in, square_sums
from .course import Course
from .feeds import Batch
from .graph import Storey, u_net

# As from_opponent() in common/image/colour.h.
FROM_OPPONENT = [[1, 1 / 2, 1 / 3], [1, 0, -2 / 3], [1, -1 / 2, 1 / 3]]
# Larger errors count by their size, which keeps edges crisp.
KNEE = 0.03
# The loss is the root of the mean cost plus this, so that clean examples weigh like hard ones.
FLOOR = 1.5e-4
# An error that follows the structure's edges is a halo at a high gain, and one that follows the
# texture is its ghost at gain 0. Within squares of this side, each counts so many times more. Were
# only the halo to count, a network would keep whatever might be an edge.
HALO_SIDE = 32
HALO_WEIGHT = 0.4
GHOST_WEIGHT = 0.8
# Long, plain outlines are never in doubt, so over a whole example of them a halo counts far more.
PLAIN_HALO_WEIGHT = 5
# A square's energy, below which it has no edges.
FAINT_EDGES = 0.02


def cost_along(error: Tensor, edges: Tensor, sureness: Tensor, side: int) -> Tensor:
    """Each example's cost of the part of the error that is a multiple of the edges."""
    weighted = sureness * edges
    along = square_sums(weighted * error, side)
    energy = square_sums(weighted * edges, side) + FAINT_EDGES
    return (along * along / energy).flatten(1).sum(1) / (2 * KNEE * error[0].numel())


def judge(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    truth, base, detail = pictures_in(batch["parts"])
    said = output.unflatten(1, (4, 4))
    gate = 0.5 + 0.5 * said[:, 3:] * (1 + said[:, 3:] ** 2).rsqrt()
    # These networks give each pixel's three colours together.
    correction = output[:, :12].unflatten(1, (4, 3)).transpose(1, 2)
    texture = base + gate * detail + batch["gain"][:, None] * mix_colours(FROM_OPPONENT, correction)
    error, sureness = texture - truth, batch["sureness"][:, None]

    cost = example_means(sureness * knee_cost(error, KNEE))
    seen = cost + GHOST_WEIGHT * cost_along(error, truth, sureness, HALO_SIDE)
    for edges in pictures_in(batch["edges"]):
        seen = seen + HALO_WEIGHT * cost_along(error, edges, sureness, HALO_SIDE)
    for edges in pictures_in(batch["plain_edges"]):
        if edges.any():
            whole = 2 * error.shape[-1]
            seen = seen + PLAIN_HALO_WEIGHT * cost_along(error, edges, sureness, whole)
    return (seen / (2 * (cost.detach() + FLOOR).sqrt())).sum(), decibels(sureness * error * error)


ARRAYS = ("parts", "gain", "sureness", "edges", "plain_edges")
FIGURE = "dB on the examples"
# The layers of texture-network.bin, which the finder starts from.
FIRST_NETWORK = u_net(18, [Storey(32, 2, 3), Storey(48, 2, 2), Storey(64, 2, 2), Storey(64, 2, 2)],
                      16)
FINDER = Course(
    "texture-finder.bin",
    u_net(18, [Storey(32, 2, 3), Storey(48, 3, 3), Storey(64, 3, 3), Storey(64, 3, 3)], 16),
    ARRAYS, judge, FIGURE, steps=26000, batch=6, rate=0.5)
REFINER = Course("texture-refiner.bin",
                 u_net(16, [Storey(16, 1, 1), Storey(32, 1, 1), Storey(48, 1, 1)], 16),
                 ARRAYS, judge, FIGURE, steps=6000, batch=6)
