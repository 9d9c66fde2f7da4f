"""What the tests of the strata command share."""

import os
import subprocess

import numpy as np
from PIL import Image

from harness import BUILD, GimpCase, command, scratch, skip_without_networks
from pictures import textured

LEDGER = ".strata.ledger"


def environment(**variables):
    return {**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "",
            "XDG_CACHE_HOME": str(BUILD / "cache"), **variables}


def strata(*arguments, **options):
    if {"select", "--like"} & set(arguments):
        skip_without_networks()
    return subprocess.run([command(), *arguments], capture_output=True, text=True, timeout=600,
                          errors="surrogateescape", **{"env": environment(), **options})


def names_in(folder):
    return sorted(path.name for path in folder.iterdir() if path.name != LEDGER)


class BatchCase(GimpCase):
    def setUp(self):
        self.folder = scratch()
        self.out = self.folder / "out"
        self.source = textured(np.uint8)

    def write(self, name, content=None, **options):
        """`content` is a file's bytes, or pixels."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, bytes):
            path.write_bytes(content)
        else:
            Image.fromarray(self.source if content is None else content).save(path, **options)
        return path

    def read(self, name):
        return self.gimp.pixels(self.gimp.layers(self.gimp.load(self.out / name))[0])

    def split(self, *words, status=0, **options):
        done = strata("patch-shift", *words, "-o", self.out, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def results(self, *words, **options):
        """A split's visible result is its source."""
        return self.split(*words, "--write", "result", **options)
