"""Pictures as the networks' outputs have them: [example][colour][pixel of 2×2][row][column]."""

import torch
from torch import Tensor
from torch.nn import functional


def pictures_in(array: Tensor) -> tuple[Tensor, ...]:
    """The RGB pictures in an array of blocks."""
    return tuple(array.unflatten(1, (-1, 3, 4)).unbind(1))


def mix_colours(matrix: list[list[float]], picture: Tensor) -> Tensor:
    first, second, third = picture.unbind(1)
    return torch.stack([(a * first).add(second, alpha=b).add(third, alpha=c)
                        for a, b, c in matrix], 1)


def example_means(values: Tensor) -> Tensor:
    return values.flatten(1).mean(1)


def square_sums(values: Tensor, side: int) -> Tensor:
    """Over all colours, in squares of so many pixels."""
    return functional.avg_pool2d(values.sum((1, 2)), side // 2, divisor_override=1)


def decibels(squared_errors: Tensor) -> Tensor:
    return (-10 * (example_means(squared_errors.detach()) + 1e-5).log10()).mean()
