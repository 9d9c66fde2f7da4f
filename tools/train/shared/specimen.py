"""A small network with every kind of layer, and PyTorch's outputs for it: the engine's test."""

from pathlib import Path

import torch

from . import model_file
from .graph import Network, Plan, Shape

INPUTS, WIDTH, HEIGHT = 5, 20, 12


def write(folder: Path) -> None:
    """The values are the input's and then the output's, as [channel][row][column] of f32."""
    plan = Plan(INPUTS)
    first = plan.add("first", Shape.SAME, 16)
    fine = plan.add_residuals("fine", 1)
    plan.add("down", Shape.DOWN, 32, True)
    middle = plan.add("point", Shape.POINT, 16, True)
    plan.add("lower", Shape.DOWN, 16)
    plan.add_residuals("coarse", 1)
    plan.add("rise", Shape.UP, 16, True, skip=middle)
    risen = plan.add("up", Shape.UP, 16, skip=fine)
    plan.add("branch", Shape.POINT, 16, True, source=first, skip=risen)
    plan.add("output", Shape.SAME, 16)
    network = Network(plan.layers)
    with torch.no_grad():
        network.weights[-1].mul_(30)
        for bias in network.biases:
            bias.normal_(0, 0.1)
        model_file.export(network, folder / "specimen.bin", 32767)
        features = torch.randn(1, INPUTS, HEIGHT, WIDTH)
        values = torch.cat((features, network(features)), 1).contiguous()
    (folder / "specimen.values").write_bytes(values.numpy().astype("<f4").tobytes())
