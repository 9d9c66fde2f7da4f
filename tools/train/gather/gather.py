#!/usr/bin/python3
"""Collects what the networks learn from, out of Debian packages and folders of photos.

    gather.py ROOT OUT THINGS PHOTO_FOLDER...

ROOT is / or a folder into which the packages named in docs/models.md were unpacked. OUT gets
surfaces/ (evenly textured pictures), drawings/ and lettering/ (both with transparency), pages/, and
things/ (those photos under THINGS in which most repeats).
"""

import fnmatch
import hashlib
import io
import random
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

import typeset

Named = Iterator[tuple[str, bytes]]

# Normal, specular, height and glow maps are no pictures of a surface.
NOT_A_SURFACE = re.compile(
    r"_(n|nm|norm|normal|s|spec|sm|z|h|g|gm|i|glow|height|local|disp|bump|rm|ao)\.|mask|_blend")
# Terms that do not go with GPL-3.0-or-later, or that cover a trademark.
REFUSED_TERMS = re.compile(r"^GPL-2$|Mark-Policy|Red-Eclipse")
RED_ECLIPSE_SETS = ("dziq", "elyvisions", "freezurbern", "jojo", "jwin", "luckystrike", "mayhem",
                    "mikeplus64", "nieb", "philipk", "torley", "trak", "unnamed", "wicked")
KEPT_FOR_MEASURING = ("animals", "food", "plants", "transportation")
FONT_FOLDERS = ("truetype/dejavu", "truetype/liberation", "opentype/urw-base35")

SURFACE_SIDE = 512
CUTTING_SIDE = 144
DRAWING_SIDE = 448
# Of the detail's strength in the calmest tenth of a picture, over that in the busiest tenth.
LEAST_EVENNESS = 0.5
# Below this, crowds and house fronts pass for surfaces.
LEAST_EVENNESS_OF_CUTTING = 0.62
LEAST_DETAIL_CODES = 1.5
LETTERING_SHEETS = 600
THINGS = 300
# Some drawings are vast. They are passed over, by their header.
Image.MAX_IMAGE_PIXELS = None


def refused_patterns(root: Path, package: str) -> list[str]:
    patterns: list[str] = []
    for paragraph in (root / f"usr/share/doc/{package}/copyright").read_text().split("\n\n"):
        files = re.search(r"^Files:(.*?)^\S", paragraph, re.MULTILINE | re.DOTALL)
        terms = re.search(r"^License: (.*)", paragraph, re.MULTILINE)
        if files and terms and REFUSED_TERMS.search(terms[1]):
            patterns += files[1].split()
    return patterns


def game_surfaces(root: Path) -> Named:
    games = root / "usr/share/games"

    def wanted(name: str, refused: list[str]) -> bool:
        return (name.endswith((".png", ".jpg", ".dds")) and not NOT_A_SURFACE.search(name)
                and not any(fnmatch.fnmatch(name, pattern) for pattern in refused))

    for package, archive, prefix, folder in (
            ("0ad-data", "0ad/mods/public/public.zip", "", "art/textures/terrain/types/"),
            ("ufoai-textures", "ufoai/base/0textures.pk3", "base/", "textures/")):
        refused = refused_patterns(root, package)
        with zipfile.ZipFile(games / archive) as packed:
            for name in sorted(packed.namelist()):
                if name.startswith(folder) and wanted(prefix + name, refused):
                    yield package, packed.read(name)
    refused = refused_patterns(root, "redeclipse-data")
    for author in RED_ECLIPSE_SETS:
        for path in sorted((games / "redeclipse/data" / author).rglob("*.*")):
            if wanted(path.relative_to(games / "redeclipse").as_posix(), refused):
                yield "redeclipse-data", path.read_bytes()


def evenness(picture: Image.Image) -> float:
    """How alike the strength of the detail is from place to place, at a fine and a coarse scale."""
    grey = picture.convert("L").resize((128, 128), Image.BOX)
    ratios = []
    for radius, block in ((1.5, 16), (5, 32)):
        detail = np.asarray(grey, float) - np.asarray(grey.filter(ImageFilter.GaussianBlur(radius)))
        strengths = detail.reshape(128 // block, block, -1, block).std(axis=(1, 3))
        calm, busy = np.quantile(strengths, (0.1, 0.9))
        ratios.append(calm / busy if calm > LEAST_DETAIL_CODES else 0)
    return float(min(ratios))


def is_normal_map(picture: Image.Image) -> bool:
    red, green, blue = np.asarray(picture).mean(axis=(0, 1))
    return bool(abs(red - 128) < 20 and abs(green - 128) < 20 and blue > 180)


def even_surfaces(root: Path) -> Iterator[tuple[str, Image.Image]]:
    seen = set()
    for package, data in game_surfaces(root):
        try:
            picture = Image.open(io.BytesIO(data))
            if min(picture.size) < 128 or max(picture.size) > 2 * min(picture.size):
                continue
            picture = picture.convert("RGB")
        except (OSError, NotImplementedError):
            continue
        picture.thumbnail((SURFACE_SIDE, SURFACE_SIDE), Image.LANCZOS)
        # Many are one picture in several tints.
        coarse = np.asarray(picture.convert("L").resize((8, 8), Image.BOX))
        likeness = (coarse > np.median(coarse)).tobytes()
        if likeness in seen or is_normal_map(picture):
            continue
        if evenness(picture) > LEAST_EVENNESS:
            seen.add(likeness)
            yield package, picture


def cuttings(path: Path) -> Iterator[Image.Image]:
    """The most even parts of a photo: fur, hair, skin, leaves, water and cloth."""
    photo = Image.open(path).convert("RGB")
    side = CUTTING_SIDE * (2 if min(photo.size) > 900 else 1)
    boxes = [(x, y, x + side, y + side) for y in range(0, photo.height - side + 1, side // 3)
             for x in range(0, photo.width - side + 1, side // 3)]
    taken: list[tuple[int, int, int, int]] = []
    for score, box in sorted(((evenness(photo.crop(box)), box) for box in boxes), reverse=True):
        apart = all(max(abs(box[0] - old[0]), abs(box[1] - old[1])) >= side for old in taken)
        if score > LEAST_EVENNESS_OF_CUTTING and apart and len(taken) < side // 72:
            taken.append(box)
            yield photo.crop(box)


def repetition(path: Path) -> float:
    """How far the highest peak of its spectrum stands above the frequencies around it."""
    with Image.open(path) as photo:
        grey = np.asarray(photo.convert("L").resize((256, 256), Image.BOX), float)
    window = np.hanning(256)
    power = np.abs(np.fft.fftshift(np.fft.fft2((grey - grey.mean()) * window * window[:, None])))
    blocks = power.reshape(16, 16, 16, 16)
    excess = blocks.max(axis=(1, 3)) / (blocks.mean(axis=(1, 3)) + 100)
    excess[7:9, 7:9] = 0
    return float(excess.max())


def drawings(root: Path) -> Iterator[Image.Image]:
    folder = root / "usr/share/openclipart/png"
    paths = sorted(folder.rglob("*.png"))
    # A drawing can be filed under several subjects.
    withheld = [path for path in paths if path.relative_to(folder).parts[0] in KEPT_FOR_MEASURING]
    names = {path.name for path in withheld}
    seen = {hashlib.md5(path.read_bytes()).digest() for path in withheld}
    for path in paths:
        digest = hashlib.md5(path.read_bytes()).digest()
        # The stars and the cards are thousands of variants of a few drawings.
        repetitive = {"stars", "cards", "flags", "icons"} & set(path.parts)
        if digest in seen or path.name in names or (repetitive and digest[0] % 8):
            continue
        seen.add(digest)
        with Image.open(path) as file:
            if min(file.size) < 100 or max(file.size) > 1600:
                continue
            drawing = file.convert("RGBA")
        if box := drawing.getchannel("A").getbbox():
            drawing = drawing.crop(box)
            drawing.thumbnail((DRAWING_SIDE, DRAWING_SIDE), Image.LANCZOS)
            if min(drawing.size) >= 64 and evenness(drawing) < LEAST_EVENNESS:
                yield drawing


def lettering() -> Iterator[Image.Image]:
    fonts = sorted(path for folder in FONT_FOLDERS
                   for path in (Path("/usr/share/fonts") / folder).glob("*.?tf"))
    words = (Path(__file__).parent / "../../../COPYING").read_text().split() + ["24", "1907", "85%"]
    chance = random.Random(1)
    for _ in range(LETTERING_SHEETS):
        font = ImageFont.truetype(str(chance.choice(fonts)), 48)
        text = "\n".join(" ".join(chance.choices(words, k=chance.randint(1, 4)))
                         for _ in range(chance.choice((1, 1, 2, 3, 8))))
        ink = Image.new("L", (DRAWING_SIDE * 2, DRAWING_SIDE * 2))
        ImageDraw.Draw(ink).text((8, 8), text.upper() if chance.random() < 0.3 else text, 255, font)
        ink = ink.crop(ink.getbbox())
        yield Image.merge("LA", (Image.new("L", ink.size), ink))


def main(root: Path, out: Path, more_photos: Path, photo_folders: list[Path]) -> None:
    def save(name: str, index: int, picture: Image.Image) -> None:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        picture.save(out / f"{name}-{index:04}.png", compress_level=1)

    for index, (package, surface) in enumerate(even_surfaces(root)):
        save(f"surfaces/{package}", index, surface)
    subjects = (Path(__file__).parent / "../shared/subjects.txt").read_text()
    things = " ".join(re.findall("^things (.*)", subjects, re.MULTILINE)).split()
    photos = sorted(path for folder in photo_folders for path in folder.glob("*.[jp][pn]g")
                    if path.stem not in things)
    for index, cutting in enumerate(one for path in photos for one in cuttings(path)):
        save("surfaces/photo", index, cutting)
    for index, path in enumerate(sorted(more_photos.rglob("*.jpg"), key=repetition)[-THINGS:]):
        save("things/thing", index, Image.open(path).convert("RGB"))
    for index, drawing in enumerate(drawings(root)):
        save("drawings/drawing", index, drawing)
    for index, sheet in enumerate(lettering()):
        save("lettering/sheet", index, sheet)
    for index, page in enumerate(typeset.pages()):
        save("pages/page", index, page)


if __name__ == "__main__":
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3]),
         [Path(name) for name in sys.argv[4:]])
