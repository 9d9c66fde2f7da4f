"""The reader of Retouch Skin."""

from torch import Tensor
from torch.nn import functional

from ..shared.course import Course
from ..shared.feeds import Batch
from ..shared.graph import Shape, Storey, u_net

# As in common/methods/skin/reading.h.
SKIN, SPOTS, MOLES, BLOTCHES = slice(0, 1), slice(1, 4), slice(4, 7), slice(7, 10)
# Smaller errors count by their square, and larger ones by their size. So where a mark is
# doubtful, the answer is none and not a little of one.
MARK_KNEE = 0.7


def judge_reading(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    truth, known = batch["truth"], batch["known"].clamp(0, 1)
    skin = functional.binary_cross_entropy_with_logits(output[:, SKIN],
                                                       truth[:, SKIN].clamp(0, 1), known)
    spots, moles = (functional.smooth_l1_loss(output[:, part], truth[:, part], beta=MARK_KNEE)
                    for part in (SPOTS, MOLES))
    blotches = functional.mse_loss(output[:, BLOTCHES], truth[:, BLOTCHES])
    planted = truth[:, SPOTS]
    left = ((planted - output[:, SPOTS].detach()) * planted).sum() / (planted ** 2).sum()
    return skin + 25 * spots + 12 * moles + 8 * blotches, 100 * left


READER = Course(
    "skin-reader.bin",
    u_net(16, [Storey(32, 1, 1), Storey(32, 1, 1), Storey(48, 1, 1), Storey(64, 1, 1),
               Storey(64, 1, 1)], 16, first=Shape.POINT, last=Shape.POINT),
    ("truth", "known"), judge_reading, "% of the spots left", steps=8000, batch=6)
