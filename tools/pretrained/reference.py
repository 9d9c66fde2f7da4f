#!/usr/bin/env python3
"""Runs the published networks in the Transformers library, the engine's reference and peer.

    reference.py specimen FILE    Writes what tests/unit/transformer_test.cpp compares with.
    reference.py times            The encoders' times in float32.

It needs PyTorch, Pillow and Transformers, and the networks' configurations from Hugging Face.
"""

import sys
import timeit
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy
import torch
from PIL import Image
from transformers import Dinov2Model, Sam2Model

from fetch import NETWORKS

PHOTO = Path(__file__).parent / "../../samples/coffee.png"
MEANS, DEVIATIONS = (0.485, 0.456, 0.406), (0.229, 0.224, 0.225)
SAM_SIDE = 288


def load(kind: Any, name: str) -> Any:
    return kind.from_pretrained(f"facebook/{name}", revision=NETWORKS[name][0])


def pixels(left: int, top: int, width: int, height: int) -> torch.Tensor:
    part = Image.open(PHOTO).convert("RGB").crop((left, top, left + width, top + height))
    values = (numpy.asarray(part) / 255 - MEANS) / DEVIATIONS
    return torch.tensor(values).float().permute(2, 0, 1)[None]


def some_channels(tokens: torch.Tensor) -> torch.Tensor:
    return tokens[:, ::tokens.shape[1] // 8]


def specimen(dino: Any, sam: Any) -> Iterator[torch.Tensor]:
    states = dino(pixels(200, 100, 126, 98), output_hidden_states=True).hidden_states
    for depth in (3, 12):
        yield some_channels(dino.layernorm(states[depth])[0, 1:])

    sam.backbone_feature_sizes = [[SAM_SIDE // step] * 2 for step in (4, 8, 16)]
    prompts = sam.prompt_encoder
    prompts.input_image_size = SAM_SIDE
    prompts.mask_input_size, _, prompts.image_embedding_size = map(tuple,
                                                                   sam.backbone_feature_sizes)
    embeddings = sam.get_image_embeddings(pixels(150, 50, SAM_SIDE, SAM_SIDE))
    yield some_channels(embeddings[2][0].flatten(1).T)
    points = torch.tensor([[[[0.5, 0.4], [0.2, 0.8]]]]) * SAM_SIDE - 0.5
    first = sam(image_embeddings=embeddings, input_points=points[:, :, :1])
    for answer in (first,
                   sam(image_embeddings=embeddings, input_points=points,
                       input_labels=torch.tensor([[[1, 0]]]),
                       input_masks=first.pred_masks[:, :, 0]),
                   sam(image_embeddings=embeddings,
                       input_boxes=torch.tensor([[[0.1, 0.2, 0.9, 0.7]]]) * SAM_SIDE - 0.5)):
        yield answer.pred_masks[..., ::3, ::3]
        yield answer.iou_scores


def main(job: str, file: str = "") -> None:
    torch.set_grad_enabled(False)
    dino, sam = load(Dinov2Model, "dinov2-small"), load(Sam2Model, "sam2.1-hiera-tiny")
    if job == "specimen":
        values = torch.cat([part.flatten() for part in specimen(dino, sam)])
        Path(file).write_bytes(values.numpy().astype("<f4").tobytes())
        return
    for name, encode, side in (("SAM", sam.get_image_embeddings, 1024), ("DINOv2", dino, 518)):
        picture = pixels(0, 0, side, side)
        print(f"{name} {min(timeit.repeat(lambda: encode(picture), number=1, repeat=3)):.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
