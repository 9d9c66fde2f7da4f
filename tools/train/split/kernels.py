"""The filters' own kernels, from kernels.cpp, as steps that gradients pass through."""

import ctypes
from typing import Any

import torch
from torch import Tensor


class LineSmoothing(torch.autograd.Function):  # type: ignore[misc]
    """As in common/kernels/line_smoothing.h, along the axis −1 or −2 of RGB pictures."""
    library: ctypes.CDLL

    @classmethod
    def solve(cls, pictures: Tensor, ties: Tensor, axis: int, share: float) -> Tensor:
        out, ties = pictures.cpu().clone(memory_format=torch.contiguous_format), ties.cpu()
        count, _, height, width = out.shape
        cls.library.strata_smooth_lines(
            ctypes.c_void_p(out.data_ptr()), ctypes.c_void_p(ties.data_ptr()), count, height, width,
            ctypes.c_bool(axis == -1), ctypes.c_float(share))
        return out.to(pictures.device)

    @staticmethod
    def forward(context: Any, pictures: Tensor, ties: Tensor, axis: int, share: float) -> Tensor:
        ties = ties.contiguous()
        out = LineSmoothing.solve(pictures, ties, axis, share)
        context.save_for_backward(out, ties)
        context.way = axis, share
        return out

    @staticmethod
    def backward(context: Any, slope: Tensor) -> tuple[Tensor, Tensor, None, None]:
        (out, ties), (axis, share) = context.saved_tensors, context.way
        # The system is symmetric.
        back = LineSmoothing.solve(slope, ties, axis, share)
        steps = (out.diff(dim=axis) * back.diff(dim=axis)).sum(1).mul_(-share)
        last = (0, 1) if axis == -1 else (0, 0, 0, 1)
        return back, torch.nn.functional.pad(steps, last), None, None
