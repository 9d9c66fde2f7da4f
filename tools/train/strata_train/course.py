"""One seeded run of learning, which carries on from its checkpoint."""

import io
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import torch
from torch import Tensor

from . import model_file
from .feeds import Batch, Feed
from .graph import Layer, Network

CHECKPOINT_STEPS = 250
WARM_UP_STEPS = 100
WEIGHT_STEP = 0.006
BIAS_STEP = 0.0006


class Course(NamedTuple):
    file_name: str
    layers: list[Layer]
    arrays: tuple[str, ...]
    # From the network's output: the loss, and a figure for the log.
    judge: Callable[[Tensor, Batch], tuple[Tensor, Tensor]]
    figure: str
    steps: int
    batch: int
    rate: float = 1


def rate_at(step: int, steps: int) -> float:
    """A short warm-up, a plateau, and a long linear descent."""
    return min(1, (step + 1) / WARM_UP_STEPS, (steps - step) / (0.85 * steps))


def train(course: Course, network: Network, feed: Feed, folder: Path) -> None:
    # Muon evens out each matrix's singular values, and takes far fewer steps than Adam.
    optimisers = (torch.optim.Muon(network.weights, momentum=0.93, weight_decay=0.02),
                  torch.optim.Adam(network.biases, betas=(0.9, 0.99), eps=1e-12))
    parts = (network, *optimisers)
    checkpoint = (folder / course.file_name).with_suffix(".checkpoint")
    first = 0
    if checkpoint.exists():
        first, *states = torch.load(checkpoint)
        for part, state in zip(parts, states):
            part.load_state_dict(state)
        print(f"from step {first}", flush=True)
    # Some feeds run the network.
    model_file.export(network, folder / "models" / course.file_name)

    halved = torch.ops.mkldnn._is_mkldnn_bf16_supported()
    figures, started = [], time.process_time()
    for step, batch in feed.batches(range(first, course.steps), course.batch, course.arrays):
        with torch.autocast("cpu", torch.bfloat16, enabled=halved):
            output = network(batch["input"])
        loss, figure = course.judge(output.contiguous().float(), batch)
        if not loss.isfinite():
            raise SystemExit(f"The loss at step {step} is {loss.item()}.")
        network.zero_grad()
        loss.backward()
        for optimiser, size in zip(optimisers, (WEIGHT_STEP, BIAS_STEP)):
            optimiser.param_groups[0]["lr"] = size * course.rate * rate_at(step, course.steps)
            optimiser.step()
        figures.append(figure.item())

        if (step + 1) % CHECKPOINT_STEPS == 0 or step + 1 == course.steps:
            print(f"step {step + 1} of {course.steps}: {sum(figures) / len(figures):.2f} "
                  f"{course.figure}, {time.process_time() - started:.0f} s", flush=True)
            figures.clear()
            model_file.export(network, folder / "models" / course.file_name)
            saved = io.BytesIO()
            torch.save([step + 1, *(part.state_dict() for part in parts)], saved)
            model_file.write_whole(checkpoint, saved.getvalue())
