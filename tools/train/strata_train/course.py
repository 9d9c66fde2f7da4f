"""One seeded run of learning, which carries on from its checkpoint."""

import copy
import io
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import torch
from torch import Tensor

from . import model_file
from .engine import Engine
from .feeds import Batch, Feed
from .graph import Layer, Network
from .muon import Muon

CHECKPOINT_STEPS = 250
WARM_UP_STEPS = 100
WEIGHT_STEP = 0.006
BIAS_STEP = 0.0006
# A batch is small, and one odd example would steer many steps. So no gradient counts for more than
# so many times the usual one.
LARGEST_GRADIENT = 1.2
# What is exported is the weights' mean over about so many steps, which has far less of that noise.
AVERAGED_STEPS = 400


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
    optimisers = (Muon(network.weights, momentum=0.93, weight_decay=0.02),
                  torch.optim.Adam(network.biases, betas=(0.9, 0.99), eps=1e-12))
    average = copy.deepcopy(network)
    parts = (network, *optimisers, average)
    checkpoint = (folder / course.file_name).with_suffix(".checkpoint")
    first = 0
    if checkpoint.exists():
        first, *states = torch.load(checkpoint)
        for part, state in zip(parts, states):
            part.load_state_dict(state)
        print(f"from step {first}", flush=True)
    # Some feeds run the network.
    model_file.export(average, folder / "models" / course.file_name)

    # PyTorch is the quicker only where the CPU has bfloat16. It would emulate that on any AVX-512.
    halved = torch.cpu._is_avx512_bf16_supported()
    engine = Engine(feed.library, network)
    usual = float("inf")
    figures, started = [], time.process_time()
    for step, batch in feed.batches(range(first, course.steps), course.batch, course.arrays):
        with torch.autocast("cpu", torch.bfloat16, enabled=halved):
            output = network(batch["input"]) if halved else engine(batch["input"])
        loss, figure = course.judge(output.contiguous().float(), batch)
        if not loss.isfinite():
            raise SystemExit(f"The loss at step {step} is {loss.item()}.")
        network.zero_grad()
        loss.backward()
        norm = torch.nn.utils.clip_grad_norm_(network.parameters(), LARGEST_GRADIENT * usual).item()
        usual = norm if step == first else usual * (1.02 if norm > usual else 0.98)
        for optimiser, size in zip(optimisers, (WEIGHT_STEP, BIAS_STEP)):
            optimiser.param_groups[0]["lr"] = size * course.rate * rate_at(step, course.steps)
            optimiser.step()
        with torch.no_grad():
            for mean, latest in zip(average.parameters(), network.parameters()):
                mean.lerp_(latest, 1 / min(AVERAGED_STEPS, 1 + step / 10))
        figures.append(figure.item())

        if (step + 1) % CHECKPOINT_STEPS == 0 or step + 1 == course.steps:
            print(f"step {step + 1} of {course.steps}: {sum(figures) / len(figures):.2f} "
                  f"{course.figure}, {time.process_time() - started:.0f} s", flush=True)
            figures.clear()
            model_file.export(average, folder / "models" / course.file_name)
            saved = io.BytesIO()
            torch.save([step + 1, *(part.state_dict() for part in parts)], saved)
            model_file.write_whole(checkpoint, saved.getvalue())
