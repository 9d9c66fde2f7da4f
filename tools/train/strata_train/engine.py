"""Runs a network forward and backward in ../backward, by Winograd's convolution."""

import ctypes
from collections.abc import Sequence
from typing import Any

import torch
from torch import Tensor

from .graph import Network, Shape
from .model_file import stored_order

TRANSPOSED = {Shape.DOWN: Shape.UP, Shape.UP: Shape.DOWN}
# Rounding turns a few rectifiers, so the slopes cannot agree wholly.
LARGEST_DISAGREEMENT = 0.02


def address(tensor: Tensor) -> ctypes.c_void_p:
    return ctypes.c_void_p(tensor.data_ptr())


def addresses(tensors: Sequence[Tensor]) -> Any:
    return (ctypes.c_void_p * len(tensors))(*map(address, tensors))


class Pass(torch.autograd.Function):  # type: ignore[misc]
    @staticmethod
    def forward(context: Any, engine: "Engine", features: Tensor, *_: Tensor) -> Tensor:
        context.engine = engine
        return engine.forward(features)

    @staticmethod
    def backward(context: Any, slope: Tensor) -> tuple[Tensor | None, ...]:
        return None, None, *context.engine.backward(slope)


class Engine:
    """Stands in for the network, whose slopes it gives. Its first call checks it against that."""

    def __init__(self, library: ctypes.CDLL, network: Network) -> None:
        self.library, self.network = library, network
        self.parameters = (*network.weights, *network.biases)
        self.output_shape: tuple[int, ...] = ()
        library.strata_new_passes.restype = ctypes.c_void_p
        self.passes = ctypes.c_void_p(library.strata_new_passes())
        for layer in network.layers:
            library.strata_add_layer(
                self.passes, int(layer.shape), int(TRANSPOSED.get(layer.shape, layer.shape)),
                layer.inputs, layer.outputs, ctypes.c_bool(layer.rectified), layer.source,
                -1 if layer.skip is None else layer.skip)

    def __call__(self, features: Tensor) -> Tensor:
        if not self.output_shape:
            self.check(features)
        return Pass.apply(self, features, *self.parameters)

    def check(self, features: Tensor) -> None:
        output = self.network(features)
        self.output_shape = output.permute(0, 2, 3, 1).shape
        slope = torch.randn_like(output)
        wanted = (output, *torch.autograd.grad(output, self.parameters, slope))
        with torch.no_grad():
            for index, ours in enumerate((self.forward(features), *self.backward(slope))):
                if not (ours - wanted[index]).norm() <= LARGEST_DISAGREEMENT * wanted[index].norm():
                    raise SystemExit(f"The engine and PyTorch disagree on array {index}.")

    def forward(self, features: Tensor) -> Tensor:
        for index, layer in enumerate(self.network.layers):
            kernel = self.network.kernel(index)
            turned = (kernel.flip(1, 2) if layer.shape == Shape.SAME else kernel).transpose(0, 3)
            weights = kernel.permute(stored_order(layer.shape)).contiguous()
            transposed = turned.permute(
                stored_order(TRANSPOSED.get(layer.shape, layer.shape))).contiguous()
            self.library.strata_set_layer(self.passes, index, address(weights), address(transposed),
                                          address(self.network.biases[index]))
        pixels, output = features.permute(0, 2, 3, 1).contiguous(), torch.empty(self.output_shape)
        self.library.strata_pass_forward(self.passes, address(pixels), *pixels.shape[:3],
                                         address(output))
        return output.permute(0, 3, 1, 2)

    def backward(self, slope: Tensor) -> list[Tensor]:
        layers = self.network.layers
        pixels = slope.permute(0, 2, 3, 1).contiguous()
        # As [tap][channel of the finer side][channel of the other].
        weights = [torch.empty(layer.shape.side ** 2,
                               layer.outputs if layer.shape == Shape.UP else layer.inputs,
                               layer.inputs if layer.shape == Shape.UP else layer.outputs)
                   for layer in layers]
        biases = [torch.zeros(layer.outputs) for layer in layers]
        self.library.strata_pass_backward(self.passes, address(pixels), addresses(weights),
                                          addresses(biases))
        return [taps.permute((1, 0, 2) if layer.shape == Shape.UP else (2, 0, 1)).flatten(1)
                for taps, layer in zip(weights, layers)] + biases
