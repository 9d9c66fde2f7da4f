"""The matcher, the decider and the tracer of Select by Texture."""

import torch
from torch import Tensor
from torch.nn import functional

from ..shared.course import Course
from ..shared.feeds import Batch
from ..shared.graph import Shape, Storey, u_net

# As in common/methods/select/prototypes.cpp.
SAME_LOGIT, LOGIT_SLOPE = 5, 5
# As in select/collage.h.
LABELS, CLUTTER = 64, 63
# In each example: places that are clicked, and how many of them stand for their surface's mean.
CLICKS, MEANS = 16, 5
# Of missing overlap, which counts a small surface like a large one.
OVERLAP_WEIGHT = 0.5


def some_clicks(labels: Tensor) -> Tensor:
    """People click well inside a surface, and on small ones too."""
    edges = functional.pad((labels.diff(dim=2) != 0)[:, :, :, 1:] |
                           (labels.diff(dim=3) != 0)[:, :, 1:], (0, 1, 0, 1)).float()
    inside = 1.02 - functional.max_pool2d(edges, 5, 1, 2).flatten(1)
    flat = labels.flatten(1).long()
    areas = torch.zeros(len(flat), LABELS).scatter_add_(1, flat, torch.ones(flat.shape))
    chances = inside * (flat % CLUTTER > 0) / (areas.gather(1, flat) + 200) ** 0.6 + 1e-9
    return torch.multinomial(chances, CLICKS, replacement=True)


def judge_matching(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    numbers, labels = output.flatten(2), batch["labels"].flatten(1).long()
    places = some_clicks(batch["labels"])
    clicked = labels.gather(1, places)
    same = (clicked[:, :, None] == labels[:, None]).float()
    apart = batch["apart"][:, 0].gather(1, clicked[:, :, None].expand(-1, -1, LABELS))
    apart = apart.scatter(2, clicked[:, :, None], 1.0)
    apart[:, :, 0] = 0
    apart *= clicked[:, :, None] % CLUTTER > 0
    weights = apart.gather(2, labels[:, None].expand(-1, CLICKS, -1))

    means = same[:, :MEANS] @ numbers.mT / same[:, :MEANS].sum(2, keepdim=True)
    points = numbers.gather(2, places[:, None, MEANS:].expand(-1, numbers.shape[1], -1)).mT
    samples = torch.cat((means, points), 1)
    squares = torch.baddbmm((samples ** 2).sum(2, keepdim=True) +
                            (numbers ** 2).sum(1, keepdim=True), samples, numbers, alpha=-2)
    logits = SAME_LOGIT - LOGIT_SLOPE * squares.clamp(min=0).log1p()
    shares = logits.sigmoid() * weights
    common = (shares * same).sum(2)
    overlap = common / (shares.sum(2) + same.sum(2) - common + 1)
    loss = functional.binary_cross_entropy_with_logits(logits, same, weights)
    return loss + OVERLAP_WEIGHT * (1 - overlap.mean()), 100 * overlap.detach().mean()


def judge_deciding(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    logits, truth, weights = output[:, :4], batch["truth"], batch["weights"]
    shares = logits.sigmoid() * weights
    common = (shares * truth).sum((1, 2, 3))
    overlap = (common / ((shares + truth).sum((1, 2, 3)) - common + 1)).mean()
    loss = functional.binary_cross_entropy_with_logits(logits, truth, weights)
    return loss + OVERLAP_WEIGHT * (1 - overlap), 100 * overlap.detach()


def judge_tracing(output: Tensor, batch: Batch) -> tuple[Tensor, Tensor]:
    logits, truth, band = output[:, :4] + batch["logits"], batch["truth"], batch["band"]
    errors = (logits.sigmoid() - truth).abs() * band
    loss = functional.binary_cross_entropy_with_logits(logits, truth.clamp(0, 1), band)
    return loss + errors.mean(), 100 * errors.detach().mean() / band.mean()


MATCHER = Course(
    "texture-matcher.bin",
    u_net(32, [Storey(32, 1, 1), Storey(48, 2, 1), Storey(64, 2, 2), Storey(96, 2, 2),
               Storey(96, 2, 1)], 16, first=Shape.POINT, last=Shape.POINT),
    ("labels", "apart"), judge_matching, "% overlap", steps=14000, batch=4, rate=0.8)
DECIDER = Course(
    "surface-decider.bin",
    u_net(32, [Storey(16, 1, 1), Storey(32, 1, 1), Storey(32, 1, 1), Storey(48, 1, 1),
               Storey(48, 1, 1)], 16, first=Shape.POINT, last=Shape.POINT),
    ("truth", "weights"), judge_deciding, "% overlap", steps=5000, batch=8, rate=0.7)
TRACER = Course(
    "mask-tracer.bin",
    u_net(16, [Storey(16, 1, 2), Storey(32, 1, 1), Storey(32, 1, 1)], 16, first=Shape.POINT,
          last=Shape.POINT),
    ("truth", "logits", "band"), judge_tracing, "% error near the edge", steps=20000, batch=16)
