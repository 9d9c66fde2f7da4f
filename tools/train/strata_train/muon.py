"""Jordan's Muon, which evens out each matrix's singular values, and takes far fewer steps than
Adam. PyTorch's own insists on bfloat16, which is very slow on a CPU that lacks it."""

from collections.abc import Iterable

import torch
from torch import Tensor

# Of a polynomial that takes nearly every singular value near 1 in so many rounds.
LINEAR, CUBIC, QUINTIC = 3.4445, -4.775, 2.0315
ROUNDS = 5


def evened(matrix: Tensor) -> Tensor:
    if len(matrix) > matrix.shape[1]:
        return evened(matrix.T).T * (len(matrix) / matrix.shape[1]) ** 0.5
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(ROUNDS):
        square = matrix @ matrix.T
        matrix = LINEAR * matrix + (CUBIC * square + QUINTIC * square @ square) @ matrix
    return matrix


class Muon(torch.optim.Optimizer):  # type: ignore[misc]
    def __init__(self, matrices: Iterable[Tensor], momentum: float, weight_decay: float) -> None:
        super().__init__(matrices, {"lr": 0.0})
        self.momentum, self.weight_decay = momentum, weight_decay

    def step(self) -> None:
        group, = self.param_groups
        for matrix in group["params"]:
            mean = self.state[matrix].setdefault("mean", torch.zeros_like(matrix.grad))
            mean.lerp_(matrix.grad, 1 - self.momentum)
            ahead = evened(matrix.grad.lerp(mean, self.momentum))
            matrix.data.mul_(1 - group["lr"] * self.weight_decay).sub_(ahead, alpha=group["lr"])
