"""Time from the call to the layers in real GIMP, and the plug-in's peak memory.

    tools/benchmark gimp [MEGAPIXELS [FILTER|wavelets|8-bands]...]

STRATA_PHOTO names a picture to fill the image with, in place of a sample.
Remove Pattern needs a scan, and Retouch Skin a portrait as large as the image.
"""

import os
import re
import sys
import threading
import time
from pathlib import Path

import numpy as np
from PIL import Image

from harness import FILTERS, GIMP3, SOURCE, Gimp


def peak_bytes(gimp, name):
    """The high-water mark of this GIMP's plug-in, or 0 if that is not running."""
    for child in Path(f"/proc/{gimp.process.pid}/task").glob("*/children"):
        try:
            for pid in child.read_text().split():
                if f"strata-{name}\0" in Path(f"/proc/{pid}/cmdline").read_text():
                    status = Path(f"/proc/{pid}/status").read_text()
                    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status)[1])
        except (OSError, TypeError):
            continue
    return 0


def measure(gimp, source, label, name, call, selection):
    image = gimp("gimp-image-duplicate", source)
    if selection:
        gimp("gimp-image-select-rectangle", image, "CHANNEL-OP-REPLACE", *selection)
    work = threading.Thread(target=lambda: done.append(call(image, gimp.layers(image)[0])))
    done, peak, start = [], 0, time.monotonic()
    work.start()
    while work.is_alive():
        peak = max(peak, peak_bytes(gimp, name))
        work.join(0.02)
    seconds = time.monotonic() - start
    if not done:
        sys.exit(f"{label} failed")
    gimp("gimp-image-delete", image)
    return seconds, peak


def main(megapixels=24, *names):
    height = int((float(megapixels) * 1e6 / 1.5) ** 0.5)
    width = height * 3 // 2
    with Image.open(os.environ.get("STRATA_PHOTO", SOURCE / "samples/coffee.png")) as photo:
        tile = np.asarray(photo.convert("RGB")).astype(np.uint16) * 257
    gimp = Gimp()
    gimp.socket.settimeout(None)
    tile = tile[:height, :width]
    pixels = np.pad(tile, ((0, height - tile.shape[0]), (0, width - tile.shape[1]), (0, 0)),
                    "symmetric")
    source, _ = gimp.image(pixels)
    print(f"{width} x {height}, 16-bit RGB")

    def report(label, name, call, selection=None):
        seconds, peak = measure(gimp, source, label, name, call, selection)
        memory = f", {peak / (width * height):5.1f} bytes a pixel" if peak else ""
        print(f"  {label:48} {seconds:6.2f} s{memory}", flush=True)

    def run(name, **settings):
        return lambda image, layer: gimp.filter(name, image, layer, **settings)

    def wavelets(image, layer):
        drawable = f"(vector {layer})" if GIMP3 else layer
        return gimp.eval(f"(plug-in-wavelet-decompose RUN-NONINTERACTIVE {image} {drawable} 5 1 0)")

    if not names or "wavelets" in names:
        report("Wavelet Decompose, 5 scales", "", wavelets)
    if not names or "8-bands" in names:
        report("bands, 8 of them", "bands", run("bands", bands=8))
    click = f"{width // 2},{height // 2}"
    for name in FILTERS:
        if name in names or not names and name != "donate":
            call = run(name, **({"like": click} if name == "select" else {}))
            if name != "repair":
                report(name, name, call)
            if name != "select":
                report(f"{name} in a selection of 300 x 300", name, call,
                       (width // 2 - 150, height // 2 - 150, 300, 300))


if __name__ == "__main__":
    main(*sys.argv[1:])
