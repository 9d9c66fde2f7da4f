#!/usr/bin/python3
"""Cuts the people of the Face Research Lab London Set out, and marks their parts.

    sitters.py FACES OUT

FACES has NAME.jpg and its landmarks NAME.tem. OUT gets sitters/, with transparency, and parts/.
The parts follow the landmarks and the colours by rule. Every tenth person is kept for measuring.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter

Values = NDArray[np.float64]
Area = NDArray[np.bool_]

SIDE = 768
UNKNOWN, SKIN, EYES, BROWS, LIPS, HAIR, SHIRT, NOSTRILS = range(8)
CODES_PER_PART = 32

FACE = [109, *range(134, 145), 112, 113, 114, 133, *range(132, 124, -1), 111, 110]
OUTLINES = {EYES: ([18, 19, 20, 21, 22, 30, 29, 28], [23, 24, 25, 26, 27, 33, 32, 31]),
            BROWS: ([71, 72, 73, 74, 75, 76, 84, 83], [77, 78, 79, 80, 81, 82, 86, 85]),
            LIPS: ([87, 88, 89, 90, 91, 92, 93, 108, 107, 106, 105, 104],)}
CHEEKS = ([44, 45, 166, 165], [48, 49, 168, 169])
EARS = ([109, 115, 116, 117, 118, 119, 111], [112, 120, 121, 122, 123, 124, 114])
NOSE_TIP, CHIN = 55, 129


def inside(landmarks: Values, outlines: Sequence[Sequence[int]], grown: int = 0) -> Area:
    sheet = Image.new("L", (SIDE, SIDE))
    for outline in outlines:
        corners = [(float(x), float(y)) for x, y in landmarks[[*outline, outline[0]]]]
        ImageDraw.Draw(sheet).polygon(corners, 255)
        if grown:
            ImageDraw.Draw(sheet).line(corners, 255 if grown > 0 else 0, 2 * abs(grown), "curve")
    return np.asarray(sheet) > 0


def mark(photo: Image.Image, landmarks: Values) -> tuple[Values, NDArray[np.uint8]]:
    """The person's alpha, and the parts."""
    colours = np.asarray(photo.filter(ImageFilter.GaussianBlur(0.8)), float)
    rows = np.arange(SIDE)[:, None]
    tone, warmth = colours.mean(2), (colours[..., 0] - colours[..., 2]) / (colours.mean(2) + 20)
    cheeks, face = inside(landmarks, CHEEKS), inside(landmarks, [FACE])
    backdrop = np.median(colours[:SIDE // 2, np.r_[:16, -16:0]], (0, 1))
    off = np.abs(np.asarray(photo, float) - backdrop).max(2)
    low = rows > landmarks[CHIN, 1] - 15
    # The shirt has nearly the backdrop's colour, so the shoulders are drawn.
    shoulders = rows > landmarks[CHIN, 1] + 0.4 * abs(rows.T - landmarks[CHIN, 0]) - 0.03 * SIDE
    alpha = np.maximum(np.clip((off - 22) / 25, 0, 1), face | shoulders)
    shirt = shoulders & ~face & (warmth < 0.06) & (tone > 150)

    like_skin = (warmth > 0.55 * np.median(warmth[cheeks])) & (tone > 0.6 * np.median(tone[cheeks]))
    dark = tone < 0.45 * np.median(tone[cheeks])
    parts = np.full((SIDE, SIDE), UNKNOWN, np.uint8)
    parts[~inside(landmarks, [FACE, *EARS], 6) & (alpha > 0.9) & (dark | ~low)] = HAIR
    neck = (rows > landmarks[NOSE_TIP, 1]) & (abs(rows.T - landmarks[CHIN, 0]) < 0.19 * SIDE)
    parts[neck & ~dark] = UNKNOWN
    parts[like_skin & (face | inside(landmarks, EARS) | (neck & low))] = SKIN
    parts[face & dark & ~like_skin] = HAIR
    nose = np.hypot((rows.T - landmarks[NOSE_TIP, 0]) / 2.5, rows - landmarks[NOSE_TIP, 1] - 8) < 16
    parts[nose & (tone < 0.6 * np.median(tone[cheeks]))] = NOSTRILS
    parts[shirt] = SHIRT
    for part, outlines in OUTLINES.items():
        parts[inside(landmarks, outlines, 5 if part == EYES else 3)] = UNKNOWN
        parts[inside(landmarks, outlines, 4 if part == EYES else 2)] = part
    return alpha, parts


def main(faces: Path, out: Path) -> None:
    for folder in ("sitters", "parts"):
        (out / folder).mkdir(parents=True, exist_ok=True)
    for index, path in enumerate(sorted(faces.glob("*.jpg"))):
        if index % 10 == 9:
            continue
        words = path.with_suffix(".tem").read_text().split()
        with Image.open(path) as file:
            landmarks = np.array(words[1:1 + 2 * int(words[0])], float) * SIDE / file.width
            photo = file.convert("RGB").resize((SIDE, SIDE), Image.LANCZOS)
        alpha, parts = mark(photo, landmarks.reshape(-1, 2))
        photo.putalpha(Image.fromarray((255 * alpha).astype(np.uint8)))
        photo.save(out / "sitters" / f"{path.stem}.png", compress_level=1)
        Image.fromarray(parts * CODES_PER_PART).save(out / "parts" / f"{path.stem}.png")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
