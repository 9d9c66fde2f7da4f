"""The finder and the refiner of Split Texture. Pictures are [example][colour][row][column]."""

import torch
from torch import Tensor
from torch.nn import functional

from ..shared.blocks import decibels, example_means, mix_colours
from ..shared.course import Course
from ..shared.feeds import Batch
from ..shared.graph import Shape, Storey, u_net
from .kernels import LineSmoothing

# As from_opponent() in common/image/colour.h.
FROM_OPPONENT = [[1, 1 / 2, 1 / 3], [1, 0, -2 / 3], [1, -1 / 2, 1 / 3]]
# As in common/methods/split/finding.cpp.
GATE_LEANS = (0, -3, -3)
TIE_LEAN, TIE_SLOPE, FIRMEST_TIE = -10, 3, 600
PASS_SHARES = (0.8, 0.2)

# Larger errors count by their size, which keeps edges crisp.
KNEE = 0.045
# The loss is the root of the mean cost plus this, so that clean examples weigh nearly like hard
# ones. With less, a network keeps whatever it is in doubt about.
FLOOR = 4e-4
# An error that follows the structure's edges is a halo at a high gain, and one that follows the
# texture is its ghost at gain 0. Within squares of this side, each counts so many times more. Were
# only the halo to count, a network would keep whatever might be an edge.
HALO_SIDE = 32
HALO_WEIGHT = 0.25
GHOST_WEIGHT = 0.8
# Long, plain outlines are never in doubt, so over a whole example of them a halo counts far more.
PLAIN_HALO_WEIGHT = 20
# A square's energy, below which it has no edges.
FAINT_EDGES = 0.02
# Of the error's slope on a flat surface, where the eye finds the faintest hairline.
SLOPE_WEIGHT = 0.07
FLAT_EDGES = 0.004


def squares(values: Tensor) -> Tensor:
    return functional.avg_pool2d(values.sum(1), HALO_SIDE, divisor_override=1).flatten(1)


def judge_structure(structure: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    picture, truth = batch["parts"].split(3, 1)
    error = (structure - truth) * batch["sureness"].sqrt()
    cost = example_means(functional.smooth_l1_loss(error, torch.zeros_like(error), beta=KNEE,
                                                   reduction="none"))
    edges = batch["edges"].split(3, 1)
    felt = torch.zeros_like(cost)
    for shape, weight, plain_weight in ((picture - truth, GHOST_WEIGHT, 0),
                                        *((one, HALO_WEIGHT, PLAIN_HALO_WEIGHT) for one in edges)):
        along, energy = squares(shape * error), squares(shape * shape) + FAINT_EDGES
        felt = felt + weight * (along * along / energy).sum(1)
        felt = felt + plain_weight * batch["plain"].flatten() * along.sum(1) ** 2 / energy.sum(1)
    grey, flat = error.mean(1), FLAT_EDGES / (FLAT_EDGES + edges[1].abs().mean(1))
    slopes = (example_means(grey.diff(dim=1).abs() * flat[:, 1:]) +
              example_means(grey.diff(dim=2).abs() * flat[:, :, 1:]))
    seen = cost + felt / (2 * KNEE * error[0].numel()) + SLOPE_WEIGHT * slopes
    return (seen / (2 * (cost.detach() + FLOOR).sqrt())).sum(), decibels(error.detach() ** 2)


def corrected(output: Tensor, batch: Batch) -> Tensor:
    """The picture less the correction, of which both networks give a pixel's colours together."""
    colours = (output[:, :12] * batch["gains"]).unflatten(1, (4, 3)).transpose(1, 2)
    correction = mix_colours(FROM_OPPONENT, colours).flatten(1, 2)
    return batch["parts"][:, :3] - functional.pixel_shuffle(correction, 2)


def gate(output: Tensor) -> Tensor:
    return functional.pixel_shuffle(0.5 + 0.5 * output * (1 + output * output).rsqrt(), 2)


def judge_finding(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    """The first half is Finding::decode()."""
    structure = corrected(output, batch)
    for said, lean, detail in zip(output[:, 12:24].split(4, 1), GATE_LEANS,
                                  batch["details"].split(3, 1)):
        structure = torch.addcmul(structure, gate(said + lean), detail, value=-1)
    ties = FIRMEST_TIE * (TIE_SLOPE * output[:, 24:] + TIE_LEAN).sigmoid()
    across, down = functional.pixel_shuffle(ties, 2).unbind(1)
    for share in PASS_SHARES:
        structure = LineSmoothing.apply(structure, across, -1, share)
        structure = LineSmoothing.apply(structure, down, -2, share)
    return judge_structure(structure, batch)


def judge_refining(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    """The first half is Refinement::decode()."""
    detail, remainder = batch["details"].split(3, 1)
    say = functional.interpolate(batch["say"], scale_factor=2)
    structure = corrected(output, batch) - remainder + say * gate(-output[:, 12:]) * detail
    return judge_structure(structure, batch)


ARRAYS = ("parts", "details", "gains", "sureness", "plain", "edges")
FIGURE = "dB on the examples"
FINDER = Course(
    "texture-finder-2.bin",
    u_net(32, [Storey(32, 3, 4), Storey(48, 4, 4), Storey(80, 3, 3), Storey(96, 3, 3)], 32),
    ARRAYS, judge_finding, FIGURE, steps=14000, batch=5, rate=0.35)
REFINER = Course(
    "texture-refiner-2.bin",
    u_net(16, [Storey(16, 1, 1), Storey(32, 1, 1), Storey(48, 1, 1)], 16, first=Shape.POINT,
          last=Shape.POINT),
    (*ARRAYS, "say"), judge_refining, FIGURE, steps=5000, batch=6, rate=0.8)
