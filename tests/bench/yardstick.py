"""Each live filter's time, in unsharp masks: the gegl command's, less that of reading and writing.

    tools/benchmark yardstick PHOTO OPERATION...

The photo is cut or mirrored out to 12 megapixels, and the gain is 0.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

WIDTH, HEIGHT = 4000, 3000
ROUNDS = 3


def main(photo: str, operations: list[str]) -> None:
    system = subprocess.check_output(["pkg-config", "--variable=pluginsdir", "gegl-0.4"], text=True)
    environment = {**os.environ,
                   "GEGL_PATH": f"{os.environ['STRATA_BUILD']}/plugins/gegl:{system.strip()}"}
    pixels = np.asarray(Image.open(photo).convert("RGB"))[:HEIGHT, :WIDTH]
    lacking = ((0, HEIGHT - pixels.shape[0]), (0, WIDTH - pixels.shape[1]), (0, 0))
    commands = [["gegl:invert-gamma"], ["gegl:unsharp-mask", "std-dev=3"],
                *([name, "gain=0"] for name in operations)]
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(np.pad(pixels, lacking, "symmetric")).save(Path(folder) / "in.ppm")

        def seconds(command: list[str]) -> float:
            start = time.monotonic()
            done = subprocess.run(["gegl", "in.ppm", "-o", "out.ppm", "--", *command], cwd=folder,
                                  env=environment, check=True, capture_output=True, text=True)
            if "Strata:" in done.stderr:
                sys.exit(done.stderr)
            return time.monotonic() - start

        best = np.min([[seconds(command) for command in commands] for _ in range(ROUNDS)], axis=0)
    for command, spent in zip(commands[1:], best[1:] - best[0]):
        print(f"{command[0]:28} {spent:5.2f} s  {spent / (best[1] - best[0]):5.2f} unsharp masks")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
