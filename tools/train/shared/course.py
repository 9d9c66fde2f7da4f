"""One seeded run of learning, on a GPU if there is one. It carries on from its checkpoint."""

import copy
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
from .muon import Muon
from .supply import Cutting, Pool, Stream

CHECKPOINT_SECONDS = 30
WARM_UP_STEPS = 100
WEIGHT_STEP = 0.006
BIAS_STEP = 0.0006
# A batch is small, and one odd example would steer many steps. So no gradient counts for more than
# so many times the usual one.
LARGEST_GRADIENT = 1.2
# What is exported is the weights' mean over about so many steps, which has far less of that noise.
AVERAGED_STEPS = 400
# After so many, a GPU replays a step's kernels as one graph, since to start each is slow.
UNRECORDED_STEPS = 3


class Course(NamedTuple):
    file_name: str
    layers: list[Layer]
    arrays: tuple[str, ...]
    # From the network's output: the loss, and a figure for the log. To mine hard examples, that is
    # the error of each.
    judge: Callable[[Tensor, Batch], tuple[Tensor, Tensor]]
    figure: str
    steps: int
    batch: int
    rate: float = 1
    cutting: Cutting | None = None


def rate_at(step: int, steps: int) -> float:
    """A short warm-up, a plateau, and a long linear descent."""
    return min(1, (step + 1) / WARM_UP_STEPS, (steps - step) / (0.85 * steps))


class Learner:
    """All that changes from step to step is in tensors, so that a step can be replayed."""

    def __init__(self, course: Course, network: Network) -> None:
        self.course, self.network, self.average = course, network, copy.deepcopy(network)
        self.device = network.biases[0].device
        on_gpu = self.device.type == "cuda"
        # A CPU without bfloat16 would emulate it, slowly.
        self.halved = on_gpu or torch.cpu._is_avx512_bf16_supported()
        self.muon = Muon(network.weights, momentum=0.93, weight_decay=0.02)
        self.adam = torch.optim.Adam(network.biases, betas=(0.9, 0.99), eps=1e-12,
                                     capturable=on_gpu)
        self.parts = (network, self.muon, self.adam, self.average)
        self.weight_step, self.bias_step, self.recency, self.usual_norm, self.figures = (
            torch.zeros((), device=self.device) for _ in range(5))

    def prepare(self, step: int) -> None:
        rate = self.course.rate * rate_at(step, self.course.steps)
        self.weight_step.fill_(WEIGHT_STEP * rate)
        self.adam.param_groups[0]["lr"] = self.bias_step.fill_(BIAS_STEP * rate)
        self.recency.fill_(1 / min(AVERAGED_STEPS, 1 + step / 10))

    def learn(self, supply: Pool | Stream) -> None:
        with self.device:
            batch = supply.batch()
            features = batch["input"].to(torch.bfloat16 if self.halved else torch.float32,
                                         memory_format=torch.channels_last)
            with torch.autocast(self.device.type, torch.bfloat16, self.halved, cache_enabled=False):
                output = self.network(features)
            loss, figure = self.course.judge(output.contiguous().float(), batch)
        self.network.zero_grad()
        loss.backward()
        with torch.no_grad():
            supply.note(figure)
            self.figures += figure.mean() + 0 * loss
            slopes = [one.grad for one in self.network.parameters()]
            norm = torch.nn.utils.get_total_norm(slopes)
            usual = self.usual_norm.where(self.usual_norm > 0, norm)
            torch._foreach_mul_(slopes, (LARGEST_GRADIENT * usual / (norm + 1e-12)).clamp(max=1))
            self.usual_norm.copy_(usual * (0.98 + 0.04 * (norm > usual)))
            self.muon.move(self.weight_step)
            self.adam.step()
            for mean, latest in zip(self.average.parameters(), self.network.parameters()):
                mean.lerp_(latest, self.recency)


def train(course: Course, network: Network, feed: Feed, folder: Path) -> None:
    torch.backends.cudnn.benchmark = True
    torch.set_float32_matmul_precision("high")
    learner = Learner(course, network)
    model = folder / "models" / course.file_name
    checkpoint = (folder / course.file_name).with_suffix(".checkpoint")
    first = 0
    if checkpoint.exists():
        first, *states = torch.load(checkpoint, learner.device)
        for part, state in zip(learner.parts, states):
            part.load_state_dict(state)
        print(f"from step {first}", flush=True)
    # Some feeds run the network.
    model_file.export(learner.average, model)

    order = feed, course.arrays, course.batch, first, learner.device
    supply: Pool | Stream = Pool(*order, course.cutting) if course.cutting else Stream(*order)
    replays = course.cutting and learner.device.type == "cuda"
    graph = None
    saved_step, saved_time = first, time.monotonic()
    for step in range(first, course.steps):
        supply.advance()
        learner.prepare(step)
        if replays and step == first + UNRECORDED_STEPS:
            graph = torch.cuda.CUDAGraph()
            with torch.cuda.graph(graph, capture_error_mode="thread_local"):
                learner.learn(supply)
        if graph:
            graph.replay()
        else:
            learner.learn(supply)

        if time.monotonic() > saved_time + CHECKPOINT_SECONDS or step + 1 == course.steps:
            if not learner.figures.isfinite():
                raise SystemExit(f"A loss since step {saved_step} was no number.")
            figure = learner.figures.item() / (step + 1 - saved_step)
            print(f"step {step + 1} of {course.steps}: {figure:.2f} {course.figure}", flush=True)
            learner.figures.zero_()
            model_file.export(learner.average, model)
            saved = io.BytesIO()
            torch.save([step + 1, *(part.state_dict() for part in learner.parts)], saved)
            model_file.write_whole(checkpoint, saved.getvalue())
            saved_step, saved_time = step + 1, time.monotonic()
