"""The judge, the leveller and the cleaner of Remove Pattern."""

import torch
from torch import Tensor
from torch.nn import functional

from ..shared.blocks import decibels, example_means, mix_colours, pictures_in, square_sums
from ..shared.course import Course
from ..shared.feeds import Batch
from ..shared.graph import Shape, Storey, u_net
from ..shared.supply import Cutting

# To take a thing for a pattern does more harm than to miss a pattern.
FALSE_ALARM_WEIGHT = 1.5

# As turn_from_opponent() in common/methods/pattern/windows.h.
FROM_OPPONENT = [[1, 1.5 ** 0.5, 0.5 ** 0.5], [1, 0, -2 ** 0.5], [1, -1.5 ** 0.5, 0.5 ** 0.5]]
# As in coarse_picture.h and levelling.h there.
PEDESTAL, LEVELLER_UNIT = 0.1, 0.05
# The leveller's loss is this root of the squared error plus the floor, a quarter of a code.
WAVE_ROOT, WAVE_FLOOR = 0.25, 1e-6
# A wrong slope is a stripe that shows, and a wrong level is not.
WAVE_SLOPE_WEIGHT = 1.5

KNEE = 0.025
# Of a change where there is no pattern.
HARM_WEIGHT = 2.5
# The loss is this root of the cost plus the floor, so that a faint pattern counts like a bold one.
ROOT, FLOOR = 0.35, 6e-4
# The eye sees a wrong tone, mottle, what is left of the pattern and what is lost of the picture's
# own detail far better than noise of the same size. They are measured in squares of these sides.
TONE_SIDE, TONE_KNEE, TONE_WEIGHT = 16, 0.004, 0.35
ALONG_SIDE, LEFTOVER_WEIGHT, DETAIL_WEIGHT = 32, 2, 0.4
LEAST_GREYNESS = 0.02
# Of being wrong about where the pattern is, even where that changes nothing.
PRESENCE_WEIGHT = 0.01
# Only dots need a blur. Without this the network blurs under any pattern, and then spends itself on
# giving the detail back.
BLURRING_WEIGHT = 0.02


def judge_findings(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    logits, labels = output[:, :4], batch["labels"]
    weights = batch["weights"] * (FALSE_ALARM_WEIGHT + labels * (1 - FALSE_ALARM_WEIGHT))
    # Whether it is dots is no alarm.
    weights[:, 1] = batch["weights"][:, 1] / 2
    losses = functional.binary_cross_entropy_with_logits(logits, labels, weights, reduction="none")
    return 2 * losses.mean(), 100 * example_means(losses.detach())


def judge_levelling(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    picture, truth = pictures_in(batch["parts"])
    waves = mix_colours(FROM_OPPONENT, LEVELLER_UNIT * output[:, :12].unflatten(1, (3, 4)))
    error = picture + (picture + PEDESTAL) * (-waves).expm1() - truth
    slopes = sum(example_means(error.diff(dim=axis) ** 2) for axis in (3, 4))
    cost = example_means(error ** 2) + WAVE_SLOPE_WEIGHT * slopes
    left = example_means(error.detach() ** 2).sum() / example_means((picture - truth) ** 2).sum()
    return ((cost + WAVE_FLOOR) ** WAVE_ROOT).mean(), 100 * left.sqrt()


def tones_of(picture: Tensor) -> Tensor:
    """Of the mean light in each square, which goes about as the square of a value."""
    return functional.avg_pool2d(((picture + 0.1) ** 2).mean(2), TONE_SIDE // 2).add(1e-4).sqrt()


def squares_along(error: Tensor, shape: Tensor) -> Tensor:
    """The mean square of that part of the error which follows the shape."""
    along = square_sums(error * shape, ALONG_SIDE)
    squares = along * along / (square_sums(shape * shape, ALONG_SIDE) + 0.01)
    return squares.flatten(1).sum(1) / error[0].numel()


def judge_cleaning(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    """The first half is Cleaning::decode()."""
    scan, truth, blurred, peaks, soft_peaks = pictures_in(batch["parts"])
    said = output.unflatten(1, (8, 4))
    correction, soft, toned, share, presence, wide = said.split((3, 1, 1, 1, 1, 1), 1)
    tone = torch.lerp(*batch["tones"].split(3, 1), wide[:, :, 0].sigmoid())
    tone = functional.interpolate(tone, scale_factor=2, mode="bilinear")
    tone = functional.pixel_unshuffle(tone, 2).unflatten(1, (3, 4))
    softened, toned = soft.sigmoid(), toned.sigmoid()
    evidence = peaks.lerp((1 - toned) * soft_peaks, softened)
    added = correction * batch["units"][:, None] - (1 + share / 4) * evidence
    change = softened * (blurred.lerp(tone, toned) - scan) + mix_colours(FROM_OPPONENT, added)
    pattern = scan - truth
    error = torch.addcmul(pattern, presence.sigmoid(), change)

    patterned, weights = batch["marks"].unflatten(1, (2, 4)).split(1, 1)
    felt = error * (HARM_WEIGHT - (HARM_WEIGHT - 1) * patterned)
    cost = example_means(weights * functional.smooth_l1_loss(
        felt, torch.zeros_like(felt), beta=KNEE * 1.5, reduction="none"))
    tones = tones_of(truth + error) - tones_of(truth)
    cost = cost + TONE_WEIGHT * example_means((tones * tones + TONE_KNEE ** 2).sqrt() - TONE_KNEE)
    detail = truth - functional.avg_pool2d(truth.mean(2), 3, 1, 1, False, False)[:, :, None]
    # A threshold has left none, and to ask for it brings cracks.
    toned_scan = example_means(scan * (1 - scan)) > LEAST_GREYNESS
    cost = cost + (LEFTOVER_WEIGHT * squares_along(error, pattern) +
                   DETAIL_WEIGHT * toned_scan * squares_along(error, detail)) / (3 * KNEE)
    doubt = functional.binary_cross_entropy_with_logits(presence, patterned.clamp(0, 1))
    blurring = (functional.softplus(soft[:, 0]) * (1 - batch["dots"])).mean()
    loss = ((cost + FLOOR) ** ROOT).mean() + PRESENCE_WEIGHT * doubt + BLURRING_WEIGHT * blurring
    return loss, decibels(error.detach() ** 2)


JUDGE = Course(
    "pattern-judge.bin",
    u_net(96, [Storey(48, 2, 1), Storey(64, 2, 1), Storey(64, 2, 1), Storey(64, 2, 0)], 16,
          first=Shape.POINT, last=Shape.POINT, stem=96),
    ("labels", "weights"), judge_findings, "% error", steps=31000, batch=24, rate=0.6,
    cutting=Cutting(72, uses=12, mines=True))
LEVELLER = Course(
    "pattern-leveller.bin",
    u_net(48, [Storey(64, 2, 2), Storey(64, 2, 2), Storey(96, 2, 1), Storey(96, 2, 0)], 16,
          first=Shape.POINT, last=Shape.POINT),
    ("parts",), judge_levelling, "% of the waves left", steps=30000, batch=24, rate=0.5,
    cutting=Cutting(96, uses=20))
CLEANER = Course(
    "pattern-cleaner-2.bin",
    u_net(32, [Storey(32, 1, 2), Storey(64, 2, 2), Storey(96, 2, 1)], 32,
          first=Shape.POINT, last=Shape.POINT),
    ("parts", "tones", "units", "marks", "dots"), judge_cleaning, "dB on the examples",
    steps=80000, batch=32, rate=0.5, cutting=Cutting(80, uses=48))
