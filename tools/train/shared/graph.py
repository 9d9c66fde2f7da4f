"""A network as a list of layers, which PyTorch trains and the engine in common/network runs."""

import enum
import math
from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional


class Shape(enum.IntEnum):
    """As in common/network/layer.h."""
    SAME = 0
    DOWN = 1
    UP = 2
    POINT = 3

    @property
    def side(self) -> int:
        return 3 if self == Shape.SAME else 1 if self == Shape.POINT else 2


class Layer(NamedTuple):
    """Activation 0 is the input, and layer i writes activation i + 1."""
    name: str
    shape: Shape
    inputs: int
    outputs: int
    rectified: bool
    source: int
    skip: int | None


class Storey(NamedTuple):
    """One scale of a U-Net: its channels, and its 3×3 layers on the way down and up."""
    width: int
    before: int
    after: int


class Plan:
    """Collects layers. Unless told otherwise, each reads the one before."""

    def __init__(self, inputs: int) -> None:
        self.layers: list[Layer] = []
        self.channels = [inputs]

    def add(self, name: str, shape: Shape, outputs: int, rectified: bool = False,
            source: int | None = None, skip: int | None = None) -> int:
        """Returns the number of the new activation."""
        source = len(self.layers) if source is None else source
        self.layers.append(Layer(name, shape, self.channels[source], outputs, rectified, source,
                                 skip))
        self.channels.append(outputs)
        return len(self.layers)

    def add_residuals(self, name: str, count: int) -> int:
        for index in range(count):
            self.add(f"{name}.{index}", Shape.SAME, self.channels[-1], True, skip=len(self.layers))
        return len(self.layers)


def u_net(inputs: int, storeys: Sequence[Storey], outputs: int, first: Shape = Shape.SAME,
          last: Shape = Shape.SAME, halvings: int = 0, stem: int = 0) -> list[Layer]:
    """The way up ends at the storey `halvings`. A stem is a 1×1 layer of that width before all."""
    plan = Plan(inputs)
    if stem:
        plan.add("stem", Shape.POINT, stem, True)
    across = []
    for index, storey in enumerate(storeys):
        plan.add(f"enter{index}", Shape.DOWN if index else first, storey.width)
        across.append(plan.add_residuals(f"before{index}", storey.before))
    for index in reversed(range(halvings, len(storeys))):
        plan.add_residuals(f"after{index}", storeys[index].after)
        if index > halvings:
            plan.add(f"leave{index}", Shape.UP, storeys[index - 1].width, skip=across[index - 1])
    plan.add("output", last, outputs)
    return plan.layers


class Network(nn.Module):  # type: ignore[misc]
    """Each layer's weights are a matrix, as Muon wants them: [output][row, column, input]."""

    def __init__(self, layers: Sequence[Layer]) -> None:
        super().__init__()
        self.layers = list(layers)
        self.weights = nn.ParameterList(self.first_weights(layer) for layer in layers)
        self.biases = nn.ParameterList(torch.zeros(layer.outputs) for layer in layers)

    def first_weights(self, layer: Layer) -> Tensor:
        taps = layer.shape.side ** 2
        gain = 0.02 if layer is self.layers[-1] else 0.9 if layer.skip is None else 0.4
        fan_in = layer.inputs * (1 if layer.shape == Shape.UP else taps)
        return torch.randn(layer.outputs, taps * layer.inputs) * gain / math.sqrt(fan_in)

    def kernel(self, index: int) -> Tensor:
        """[output][row][column][input]."""
        layer = self.layers[index]
        return self.weights[index].view(layer.outputs, layer.shape.side, layer.shape.side, -1)

    def forward(self, features: Tensor) -> Tensor:
        activations = [features]
        for index, layer in enumerate(self.layers):
            source, kernel, bias = activations[layer.source], self.kernel(index), self.biases[index]
            if layer.shape == Shape.UP:
                out = functional.conv_transpose2d(source, kernel.permute(3, 0, 1, 2), bias, 2)
            else:
                out = functional.conv2d(source, kernel.permute(0, 3, 1, 2), bias,
                                        2 if layer.shape == Shape.DOWN else 1,
                                        1 if layer.shape == Shape.SAME else 0)
            if layer.rectified:
                out = out.relu_()
            activations.append(out if layer.skip is None else out + activations[layer.skip])
        return activations[-1]
