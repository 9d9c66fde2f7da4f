"""The two ways in which a feed's examples become batches."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor

from .feeds import Batch, Feed, made_ahead

# A pool's size, on a GPU and in the main memory.
POOL_BYTES = {"cuda": 12e9, "cpu": 2e9}


class Stream:
    """Each example is learnt from once."""

    def __init__(self, feed: Feed, names: Sequence[str], size: int, first_step: int,
                 device: torch.device) -> None:
        def make(step: int) -> Batch:
            made = [feed.example(step * size + i, names, torch.float32) for i in range(size)]
            return {name: torch.stack([one[name] for one in made]) for name in made[0]}
        self.batches, self.device = made_ahead(make, first_step, 1), device

    def advance(self) -> None:
        self.latest = {name: array.to(self.device) for name, array in next(self.batches).items()}

    def batch(self) -> Batch:
        return self.latest

    def note(self, errors: Tensor) -> None:
        pass


class Cutting(NamedTuple):
    side: int  # In the input's pixels.
    uses: int  # How many are cut for each example that is made.
    # Whether the examples that the network gets wrong stay longer.
    mines: bool = False


class Pool:
    """Squares are cut from large examples, whose arrays all have one size and which many threads
    make. Neither batch() nor note() waits for the device."""

    def __init__(self, feed: Feed, names: Sequence[str], size: int, first_step: int,
                 device: torch.device, cutting: Cutting) -> None:
        self.size, self.cutting, self.device = size, cutting, device
        self.examples = made_ahead(lambda number: feed.example(number, names, torch.float16),
                                   first_step * size // cutting.uses, feed.threads)
        first = next(self.examples)
        # An odd number, so that every other example comes to each slot in turn.
        slots = int(POOL_BYTES[device.type] / sum(array.nbytes for array in first.values())) | 1
        self.arrays = {name: torch.empty(slots, *array.permute(1, 2, 0).shape, dtype=array.dtype,
                                         device=device) for name, array in first.items()}
        self.errors = torch.zeros(slots, device=device)
        self.filled = torch.zeros((), device=device)
        self.added, self.owed = 0, 4 * size * cutting.uses
        self.add(first)

    def add(self, example: Batch) -> None:
        slots = len(self.errors)
        # Every other one takes its turn, or the pool would fill with what no one can tell.
        if self.added < slots or not self.cutting.mines or self.added % 2:
            slot = torch.full((1,), self.added % slots, device=self.device)
        else:
            rivals = torch.randint(slots, (2,), device=self.device)
            slot = rivals.gather(0, self.errors[rivals].argmin(0, keepdim=True))
        for name, array in example.items():
            moved = array.to(self.device, non_blocking=True)
            self.arrays[name].index_copy_(0, slot, moved.permute(1, 2, 0)[None])
        self.errors.index_fill_(0, slot, float("inf"))
        self.added += 1
        self.filled.fill_(min(self.added, slots))

    def advance(self) -> None:
        count, self.owed = divmod(self.owed + self.size, self.cutting.uses)
        for _ in range(count):
            self.add(next(self.examples))

    def batch(self) -> Batch:
        def span(length: int) -> Tensor:
            """It often touches a border."""
            last = length - self.cutting.side
            first = torch.randint(-last // 6, last + last // 6 + 1, (self.size, 1)).clamp(0, last)
            return first + torch.arange(self.cutting.side)
        self.slots = (torch.rand(self.size) * (self.filled - 0.01)).long()
        rows, columns = map(span, self.arrays["input"].shape[1:3])
        places = self.slots[:, None, None], rows[:, :, None], columns[:, None]
        cut = {name: array[places].permute(0, 3, 1, 2) for name, array in self.arrays.items()}
        return {name: array if name == "input" else array.contiguous().float()
                for name, array in cut.items()}

    def note(self, errors: Tensor) -> None:
        """Of each example in the last batch."""
        if self.cutting.mines:
            self.errors.index_copy_(0, self.slots, errors)
