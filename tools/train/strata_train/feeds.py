"""Batches of examples, from the C++ makers in the folder above."""

import ctypes
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

Batch = dict[str, Tensor]
AHEAD = 6


class Feed:
    def __init__(self, library: Path, name: str, folders: Sequence[Path], seed: int) -> None:
        """The folders are BSDS500, the photos, what gather.py wrote, and the run's own."""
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
        values = self.library.strata_example_array(self.feed, name.encode(), shape)
        if not values:
            raise KeyError(name)
        return torch.from_numpy(np.ctypeslib.as_array(values, tuple(shape)))

    def batch(self, step: int, size: int, names: Sequence[str]) -> Batch:
        """The arrays of these names and "input", each as [example][channel][row][column]."""
        batch: Batch = {}
        for index in range(size):
            if not self.library.strata_make_example(self.feed, ctypes.c_int64(step * size + index)):
                raise SystemExit("An example cannot be made.")
            for name in ("input", *names):
                array = self.array(name)
                if index == 0:
                    batch[name] = torch.empty(size, *array.shape)
                batch[name][index] = array
        batch["input"] = batch["input"].permute(0, 3, 1, 2)
        return batch

    def batches(self, steps: range, size: int, names: Sequence[str]) -> Iterator[tuple[int, Batch]]:
        """With their steps. Another thread makes the next few while one is learnt from."""
        with ThreadPoolExecutor(1) as maker:
            coming = [maker.submit(self.batch, step, size, names) for step in steps[:AHEAD]]
            for step in steps:
                batch = coming.pop(0).result()
                if step + AHEAD in steps:
                    coming.append(maker.submit(self.batch, step + AHEAD, size, names))
                yield step, batch
