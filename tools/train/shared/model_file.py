"""Model files, in the format of docs/models.md."""

import io
import struct
import zlib
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .graph import Layer, Network, Shape

MAGIC = b"STRATAMD"
TAG = b"NETW"
HEADER = struct.Struct("<8s4sIII")
LAYER = struct.Struct("<BBHHHH")
VALUES = struct.Struct("<If")
# Finer steps change no result, and make the file larger.
LARGEST_CODE = 2047


def stored_order(shape: Shape) -> tuple[int, int, int, int]:
    """The axes of Network.kernel() as a file has them."""
    return (1, 3, 2, 0) if shape == Shape.UP else (1, 2, 3, 0)


def packed(values: Tensor, largest_code: int) -> bytes:
    flat = values.detach().flatten().cpu().numpy()
    scale = max(float(np.abs(flat).max()), 1e-9) / largest_code
    return VALUES.pack(flat.size, scale) + bytes(np.rint(flat / scale).astype("<i2").tobytes())


def unpacked(stream: io.BytesIO) -> Tensor:
    count, scale = VALUES.unpack(stream.read(VALUES.size))
    return torch.from_numpy(np.frombuffer(stream.read(2 * count), "<i2").astype(np.float32) * scale)


def write_whole(path: Path, data: bytes) -> None:
    """A run that is stopped while it writes keeps the file before."""
    draft = path.with_suffix(".new")
    draft.write_bytes(data)
    draft.replace(path)


def export(network: Network, path: Path, largest_code: int = LARGEST_CODE) -> None:
    payload = struct.pack("<I", len(network.layers))
    for index, layer in enumerate(network.layers):
        payload += bytes([len(layer.name)]) + layer.name.encode("ascii")
        payload += LAYER.pack(layer.shape, layer.rectified, layer.inputs, layer.outputs,
                              layer.source, 0 if layer.skip is None else layer.skip + 1)
        payload += packed(network.kernel(index).permute(stored_order(layer.shape)), largest_code)
        payload += packed(network.biases[index], largest_code)
    stream = zlib.compress(payload, 9)
    write_whole(path, HEADER.pack(MAGIC, TAG, 1, len(stream), len(payload)) + stream)


def load(path: Path) -> Network:
    data = path.read_bytes()
    if HEADER.unpack_from(data)[:3] != (MAGIC, TAG, 1):
        raise ValueError(f"{path} is no network's model file")
    stream = io.BytesIO(zlib.decompress(data[HEADER.size:]))
    layers, values = [], []
    for _ in range(struct.unpack("<I", stream.read(4))[0]):
        name = stream.read(stream.read(1)[0]).decode("ascii")
        shape, rectified, inputs, outputs, source, skip = LAYER.unpack(stream.read(LAYER.size))
        layers.append(Layer(name, Shape(shape), inputs, outputs, bool(rectified), source,
                            skip - 1 if skip else None))
        values.append((unpacked(stream), unpacked(stream)))
    network = Network(layers)
    with torch.no_grad():
        for index, (weights, bias) in enumerate(values):
            kernel = network.kernel(index).permute(stored_order(layers[index].shape))
            kernel.copy_(weights.view(kernel.shape))
            network.biases[index].copy_(bias)
    return network


def inherit(network: Network, parent: Network) -> None:
    """Takes the parent's layers of the same name. New inputs and outputs add next to nothing."""
    known = {layer.name: index for index, layer in enumerate(parent.layers)}
    with torch.no_grad():
        for index, layer in enumerate(network.layers):
            kernel = network.kernel(index)
            if layer.name not in known:
                kernel.mul_(0.02)
                continue
            before = parent.kernel(known[layer.name])
            outputs, inputs = before.shape[0], before.shape[3]
            kernel[:outputs] *= 0.02
            kernel[:outputs, :, :, :inputs] = before
            network.biases[index][:outputs] = parent.biases[known[layer.name]]
