"""Jordan's Muon, which evens out each matrix's singular values, and takes far fewer steps than
Adam. PyTorch's own insists on bfloat16, which is very slow on a CPU that lacks it."""

from collections.abc import Iterable

import torch
from torch import Tensor

# Of a polynomial that takes nearly every singular value near 1 in so many rounds.
LINEAR, CUBIC, QUINTIC = 3.4445, -4.775, 2.0315
ROUNDS = 5


def evened(matrices: Tensor) -> Tensor:
    _, rows, columns = matrices.shape
    if rows > columns:
        return evened(matrices.mT).mT * (rows / columns) ** 0.5
    matrices = matrices / (matrices.norm(dim=(1, 2), keepdim=True) + 1e-12)
    for _ in range(ROUNDS):
        square = matrices @ matrices.mT
        rest = square.baddbmm(square, square, beta=CUBIC, alpha=QUINTIC)
        matrices = matrices.baddbmm(rest, matrices, beta=LINEAR)
    return matrices


class Muon(torch.optim.Optimizer):  # type: ignore[misc]
    def __init__(self, matrices: Iterable[Tensor], momentum: float, weight_decay: float) -> None:
        """Those of one shape are worked on together."""
        alike: dict[torch.Size, list[Tensor]] = {}
        for matrix in matrices:
            alike.setdefault(matrix.shape, []).append(matrix)
        super().__init__([{"params": group} for group in alike.values()], {})
        self.momentum, self.weight_decay = momentum, weight_decay

    def move(self, rate: Tensor) -> None:
        for group in self.param_groups:
            matrices = group["params"]
            slopes = torch.stack([matrix.grad for matrix in matrices])
            state = self.state[matrices[0]]
            if not state:
                state["mean"] = torch.zeros_like(slopes)
            state["mean"].lerp_(slopes, 1 - self.momentum)
            ahead = evened(slopes.lerp(state["mean"], self.momentum))
            moves = rate * ahead.add(torch.stack(matrices), alpha=self.weight_decay)
            torch._foreach_sub_(matrices, moves.unbind())
