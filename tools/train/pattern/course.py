"""The spotter and the cleaner of Remove Pattern."""

import torch
from torch import Tensor
from torch.nn import functional

from ..shared.blocks import decibels, example_means, mix_colours, pictures_in, square_sums
from ..shared.course import Course
from ..shared.feeds import Batch
from ..shared.graph import Shape, Storey, u_net

# To take a thing for a pattern does more harm than to miss a pattern.
FALSE_ALARM_WEIGHT = 1.5
KIND_WEIGHT = 0.5

# As turn_from_opponent() in common/methods/pattern/windows.h.
FROM_OPPONENT = [[1, 1.5 ** 0.5, 0.5 ** 0.5], [1, 0, -2 ** 0.5], [1, -1.5 ** 0.5, 0.5 ** 0.5]]
KNEE = 0.025
# Of a change where there is no pattern.
HARM_WEIGHT = 2.5
# The loss is this root of the cost plus the floor, so that a faint pattern counts like a bold one.
ROOT, FLOOR = 0.35, 6e-4
# The eye sees a wrong tone, mottle, and what is left of the pattern far better than noise of the
# same size. They are measured in squares of these sides.
TONE_SIDE, TONE_KNEE, TONE_WEIGHT = 16, 0.004, 0.35
LEFTOVER_SIDE, LEFTOVER_WEIGHT = 32, 2
# Of being wrong about where the pattern is, even where that changes nothing.
PRESENCE_WEIGHT = 0.006
# Only dots need a blur. Without this the network blurs under any pattern, and then spends itself on
# giving the detail back.
BLURRING_WEIGHT = 0.02


def judge_spots(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    logits, (labels, weights, dots) = output[:, 0], batch["labels"].unbind(1)
    loss = functional.binary_cross_entropy_with_logits(
        logits, labels, weights * (FALSE_ALARM_WEIGHT + labels * (1 - FALSE_ALARM_WEIGHT)))
    loss = loss + KIND_WEIGHT * functional.binary_cross_entropy_with_logits(output[:, 1], dots,
                                                                            weights * labels)
    return loss, 100 * (weights * ((logits > 0) == (labels > 0))).sum() / weights.sum()


def from_light(light: Tensor) -> Tensor:
    """By sRGB's curve."""
    knee = 0.0031308
    curved = (light.clamp(min=knee).log() / 2.4).exp()
    return 1.055 * curved - 0.055 + 12.92 * (light - knee).clamp(max=0)


def tones_of(picture: Tensor) -> Tensor:
    """Of the mean light in each square, which goes about as the square of a value."""
    return functional.avg_pool2d(((picture + 0.1) ** 2).mean(2), TONE_SIDE // 2).add(1e-4).sqrt()


def chosen_rung(ladder: list[Tensor], gates: Tensor) -> Tensor:
    mixed = ladder[3]
    for rung, gate in zip(ladder[2::-1], gates.split(1, 1)[::-1]):
        mixed = torch.addcmul(rung, gate, mixed - rung)
    return mixed


def judge_cleaning(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    """The first half is Cleaning::decode()."""
    scan, truth, *ladders = pictures_in(batch["parts"])
    correction, gates, share, presence = output.unflatten(1, (8, 4)).split((3, 3, 1, 1), 1)
    light, evidence = (chosen_rung(rungs, gates.sigmoid()) for rungs in (ladders[:4], ladders[4:]))
    added = correction * batch["units"][:, None] - (1 + share / 4) * evidence
    clean = from_light(light) + mix_colours(FROM_OPPONENT, added)
    pattern = scan - truth
    error = torch.addcmul(pattern, presence.sigmoid(), clean - scan)

    patterned = batch["patterned"][:, None]
    felt = error * (HARM_WEIGHT - (HARM_WEIGHT - 1) * patterned)
    cost = example_means(functional.smooth_l1_loss(felt, torch.zeros_like(felt), beta=KNEE * 1.5,
                                                   reduction="none"))
    tones = tones_of(truth + error) - tones_of(truth)
    cost = cost + TONE_WEIGHT * example_means((tones * tones + TONE_KNEE ** 2).sqrt() - TONE_KNEE)
    along = square_sums(error * pattern, LEFTOVER_SIDE)
    leftover = along * along / (square_sums(pattern * pattern, LEFTOVER_SIDE) + 0.01)
    cost = cost + LEFTOVER_WEIGHT * leftover.flatten(1).sum(1) / (3 * KNEE * error[0].numel())
    doubt = functional.binary_cross_entropy_with_logits(presence, patterned)
    blurring = (functional.softplus(gates[:, 0]) * (1 - batch["dots"])).mean()
    cost = cost + FLOOR
    loss = (cost ** ROOT).mean() + PRESENCE_WEIGHT * doubt + BLURRING_WEIGHT * blurring
    return loss, decibels(error.detach() ** 2)


SPOTTER = Course(
    "pattern-spotter.bin",
    u_net(32, [Storey(32, 1, 0), Storey(32, 2, 1), Storey(48, 2, 1), Storey(64, 2, 1),
               Storey(64, 2, 0)], 16, first=Shape.POINT, last=Shape.POINT, halvings=1),
    ("labels",), judge_spots, "% of the spots right", steps=9000, batch=6, rate=0.7)
CLEANER = Course(
    "pattern-cleaner.bin",
    u_net(32, [Storey(32, 2, 3), Storey(48, 2, 2), Storey(64, 2, 2), Storey(64, 1, 1)], 32,
          first=Shape.POINT, last=Shape.POINT),
    ("parts", "units", "patterned", "dots"), judge_cleaning, "dB on the examples", steps=35000,
    batch=8, rate=0.5)
