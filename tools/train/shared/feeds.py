"""Examples, from the C++ makers of feed.h."""

import ctypes
import itertools
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

Batch = dict[str, Tensor]


class Feed:
    def __init__(self, library: Path, name: str, folders: Sequence[Path], seed: int,
                 threads: int) -> None:
        """The folders are BSDS500, the photos, what gather.py wrote, and the run's own."""
        self.threads = threads
        self.library = ctypes.CDLL(str(library))
        self.library.strata_open_feed.restype = ctypes.c_void_p
        self.library.strata_make_example.restype = ctypes.c_bool
        self.library.strata_example_array.restype = ctypes.POINTER(ctypes.c_float)
        self.feed = ctypes.c_void_p(self.library.strata_open_feed(
            name.encode(), *(os.fsencode(folder) for folder in folders), ctypes.c_uint64(seed)))
        if not self.feed:
            raise SystemExit(f"The examples for the {name} cannot be made.")

    def array(self, name: str) -> Tensor:
        shape = (ctypes.c_int * 3)()
        values = self.library.strata_example_array(name.encode(), shape)
        if not values:
            raise KeyError(name)
        array = torch.from_numpy(np.ctypeslib.as_array(values, tuple(shape)))
        return array.permute(2, 0, 1) if name == "input" else array

    def example(self, number: int, names: Sequence[str], kind: torch.dtype) -> Batch:
        """The arrays of these names and "input", each as [channel][row][column]."""
        if not self.library.strata_make_example(self.feed, ctypes.c_int64(number)):
            raise SystemExit("An example cannot be made.")
        arrays = {name: self.array(name) for name in ("input", *names)}
        pinned = torch.cuda.is_available()
        return {name: torch.empty_like(array, dtype=kind, pin_memory=pinned).copy_(array)
                for name, array in arrays.items()}


def made_ahead(make: Callable[[int], Batch], first: int, threads: int) -> Iterator[Batch]:
    """make(first), make(first + 1) and so on, which other threads make meanwhile."""
    with ThreadPoolExecutor(threads) as makers:
        coming = deque(makers.submit(make, first + i) for i in range(6 * threads))
        for number in itertools.count(first + len(coming)):
            yield coming.popleft().result()
            coming.append(makers.submit(make, number))
