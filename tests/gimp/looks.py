"""The stored looks of the live operations.

An entry of a release's looks.json has an operation, its settings, and the name of an input. The PNG
file of the entry's name is what that gave. Of a large input, only the "box" is kept.
"""

import functools
import json
import subprocess

import numpy as np
from PIL import Image

import release
from harness import SOURCE
from pictures import printed, psnr, stored, unit

SAME_LOOK_DB = 48
# A look that is closer to its input than this could be lost without falling below SAME_LOOK_DB.
IDLE_DB = 42


def cut(sample, box, scale=1):
    with Image.open(SOURCE / f"samples/{sample}.png") as photo:
        part = photo.convert("RGB").crop(box)
    return np.asarray(part.resize((part.width * scale, part.height * scale), Image.BICUBIC))


def ground(scale=1):
    return np.hstack([cut("gravel", (0, 0, 150, 224), scale),
                      cut("brick", (0, 0, 170, 224), scale)])


def spotlit(scale=1):
    """The ground, fainter, in a disc of light whose edge a filter keeps."""
    pixels = unit(ground(scale))
    y, x = np.indices(pixels.shape)[:2] / scale
    lit = np.hypot(x - 150, y - 60) < 80
    return stored(0.4 * pixels + np.where(lit, (0.6, 0.5, 0.3), (0, 0.05, 0.1)), np.uint8)


def ribbed(pixels, period):
    y, x = np.indices(pixels.shape)[:2] * 2 * np.pi / period
    return stored(unit(pixels) + 0.05 * (np.sin(0.96 * x + 0.28 * y) + np.sin(0.96 * y - 0.28 * x)),
                  np.uint8)


# Stored pictures were made from these, so none may change.
INPUTS = {
    "fur": lambda: cut("chelsea", (120, 70, 280, 190)),
    # Large enough for a size that is measured place by place, and for a pyramid.
    "ground": ground,
    "spotlit": spotlit,
    # 4.9 megapixels, which Varying Texture halves twice. So does Texture at its automatic size.
    "wide-ground": lambda: np.pad(spotlit(4), ((0, 1024), (0, 1280), (0, 0)), "symmetric"),
    "print": lambda: printed(cut("coffee", (200, 60, 392, 220))),
    # A coarse pattern, across several of the cells that Remove Pattern measures.
    "ribbed": lambda: ribbed(cut("coffee", (0, 0, 600, 400), 2), 28),
}


@functools.cache
def picture(name):
    """An input, as 8-bit RGB."""
    return INPUTS[name]()


def kept_part(pixels, look):
    left, top, right, bottom = look.get("box", (0, 0, None, None))
    return pixels[top:bottom, left:right]


def rendered(gimp, look):
    """A look's operation, with its settings, as the gegl command renders it."""
    Image.fromarray(picture(look["picture"])).save(gimp.home / "in.png", compress_level=1)
    settings = [f"{key}={json.dumps(value) if isinstance(value, bool) else value}"
                for key, value in look["settings"].items()]
    subprocess.run(["gegl", "in.png", "-o", "out.png", "--", look["operation"], *settings],
                   cwd=gimp.home, env=gimp.environment, check=True, timeout=600,
                   capture_output=True)
    with Image.open(gimp.home / "out.png") as written:
        return kept_part(np.asarray(written.convert("RGB")), look)


def acts(pixels, look):
    """Whether these pixels, of this look, are clearly not its input."""
    return psnr(pixels, kept_part(picture(look["picture"]), look)) < IDLE_DB


def on_layers(folder):
    """The looks that a release also stored as live filters: all but those of large inputs."""
    return {name: look for where, name, look in release.stored("looks.json")
            if where == folder and "box" not in look}


def revision_of(look):
    """None for an operation that has no revisions."""
    return look["settings"].get("revision")


def revisions(properties):
    """All that an operation with these properties renders. The default is the newest: the range
    goes on only so that a later Strata's file can be refused."""
    if "revision" not in properties:
        return [None]
    revision = release.Property(properties["revision"])
    return list(range(int(revision.range[0]), int(revision.default) + 1))


def unstored(operations):
    """Each operation and revision of which no release has a picture."""
    there = {(look["operation"], revision_of(look))
             for folder, name, look in release.stored("looks.json")
             if (folder / f"{name}.png").exists()}
    return [(name, revision) for name, properties in sorted(operations.items())
            for revision in revisions(properties) if (name, revision) not in there]
