"""Makes the pictures in docs/images, with the real filters.

    python3 tools/pictures.py PHOTOS

PHOTOS holds camera/ and portraits/, with the photos that docs/using.md credits.
STRATA_COMMAND may name an installed strata, to save building one.
"""

import os
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont, ImageOps

ROOT = Path(__file__).resolve().parent.parent
COMMAND = os.environ.get("STRATA_COMMAND", str(ROOT / "tools/run"))
Box = tuple[int, int, int, int]


def run(name: str, picture: Image.Image, *options: str) -> dict[str, Image.Image]:
    """The filter's layers by name, and under "" what they show."""
    with tempfile.TemporaryDirectory() as folder:
        picture.save(f"{folder}/in.png", compress_level=1)
        subprocess.run([COMMAND, name, f"{folder}/in.png", "-o", f"{folder}/out",
                        *options], check=True, stdout=subprocess.DEVNULL)
        return {file.stem[3:]: Image.open(file).convert("RGB")
                for file in Path(folder, "out").glob("*.png")}


def save(name: str, box: Box, zoom: float, panels: dict[str, Image.Image]) -> None:
    width, height = round((box[2] - box[0]) * zoom), round((box[3] - box[1]) * zoom)
    sheet = Image.new("RGB", (len(panels) * (width + 4) - 4, height + 24), "white")
    font = ImageFont.truetype("DejaVuSans.ttf", 14)
    for index, (label, panel) in enumerate(panels.items()):
        left = index * (width + 4)
        sheet.paste(panel.crop(box).resize((width, height), Image.Resampling.LANCZOS), (left, 0))
        ImageDraw.Draw(sheet).text((left + 2, height + 4), label, "black", font)
    sheet.save(ROOT / "docs/images" / f"{name}.jpg", quality=88, subsampling=0)


def save_twice(name: str, middle: tuple[int, int], panels: dict[str, Image.Image]) -> None:
    """Each panel fitted, and under that its pixels around `middle` at 100%."""
    width, close = 400, 280
    first = next(iter(panels.values()))
    height = round(first.height * width / first.width)
    box = (middle[0] - width // 2, middle[1] - close // 2,
           middle[0] + width // 2, middle[1] + close // 2)
    both = {}
    for label, panel in panels.items():
        sheet = both[label] = Image.new("RGB", (width, height + 4 + close), "white")
        sheet.paste(panel.resize((width, height), Image.Resampling.LANCZOS))
        left, top, right, bottom = (side * width / first.width for side in box)
        ImageDraw.Draw(sheet).rectangle((left, top, right, bottom), None, "white")
        sheet.paste(panel.crop(box), (0, height + 4))
    save(name, (0, 0, width, height + 4 + close), 1, both)


def save_pairs(pairs: dict[str, tuple[Image.Image, Image.Image, Box]]) -> None:
    """Each square before, and under that after."""
    side = 300
    columns = {}
    for label, (before, after, box) in pairs.items():
        sheet = columns[label] = Image.new("RGB", (side, 2 * side + 4), "white")
        for top, panel in ((0, before), (side + 4, after)):
            sheet.paste(panel.crop(box).resize((side, side), Image.Resampling.LANCZOS), (0, top))
    save("before-after", (0, 0, side, 2 * side + 4), 1, columns)


def printed_page(photo: Image.Image) -> Image.Image:
    """As a scan of a page looks: type in solid ink, and a photo and a tint in dots."""
    page = Image.new("RGB", (1200, 900), "white")
    page.paste(ImageOps.fit(photo, (560, 520)), (600, 40))
    ImageDraw.Draw(page).rectangle((600, 590, 1160, 860), (190, 215, 235))
    # Ink and paper mix as light does, so the dots are drawn finer than the scan.
    light = np.kron((np.asarray(page) / 255) ** 2.2, np.ones((3, 3, 1)))
    y, x = np.mgrid[:light.shape[0], :light.shape[1], :3][:2] / 15
    angle = np.radians([15, 75, 45])
    spot = sum(np.abs(2 * (place % 1) - 1) for place in (x * np.cos(angle) + y * np.sin(angle),
                                                         y * np.cos(angle) - x * np.sin(angle)))
    dots = light > np.where(spot < 1, spot ** 2 / 2, 1 - (2 - spot) ** 2 / 2) - 1e-6
    scanned = 0.02 + 0.88 * dots.reshape(900, 3, 1200, 3, 3).mean((1, 3))
    page = Image.fromarray((255 * scanned ** (1 / 2.2)).round().astype(np.uint8))
    words = " ".join((ROOT / "COPYING").read_text().split()[50:500])
    font = ImageFont.truetype("DejaVuSerif.ttf", 24)
    for place, columns, rows in (((40, 36), 38, 26), ((620, 605), 36, 7)):
        text = "\n".join(textwrap.wrap(words, columns)[:rows])
        ImageDraw.Draw(page).text(place, text, (30, 30, 30), font, spacing=9)
    return page


def mosaic_of(photo: Image.Image) -> Image.Image:
    """Stones of the photo's colours, each a little off, in dark mortar."""
    width, height, size = 1200, 900, 17
    colours = np.asarray(ImageOps.fit(photo, (width, height)).filter(ImageFilter.GaussianBlur(3)))
    chance = np.random.default_rng(1)
    grid = np.mgrid[-1:height // size + 2, -1:width // size + 2]
    middles = size * (grid + chance.uniform(0.25, 0.75, grid.shape))
    stones = colours[middles[0].clip(0, height - 1).astype(int),
                     middles[1].clip(0, width - 1).astype(int)]
    stones = stones * chance.normal(1, 0.09, (*grid.shape[1:], 1))
    y, x = np.mgrid[:height, :width]
    rows = np.stack([y // size + near // 3 for near in range(9)])
    columns = np.stack([x // size + near % 3 for near in range(9)])
    distances = np.hypot(middles[0][rows, columns] - y, middles[1][rows, columns] - x)
    nearest, (first, second) = distances.argmin(0), np.sort(distances, 0)[:2]
    inside = ((second - first) / 1.5 - 0.6).clip(0, 1)[..., None]
    picture = 35 + inside * (stones[rows[nearest, y, x], columns[nearest, y, x]] - 35)
    return Image.fromarray(picture.clip(0, 255).astype(np.uint8))


def main(photos: Path) -> None:
    def photo(name: str) -> Image.Image:
        return ImageOps.exif_transpose(Image.open(photos / f"{name}.jpg")).convert("RGB")

    (ROOT / "docs/images").mkdir(exist_ok=True)
    rug = photo("camera/rug")
    layers = run("split", rug)
    save_twice("rug", (3200, 1960), {
        "The photo": rug, "Structure": layers["structure"], "Texture": layers["texture"]})

    cats = photo("camera/cats")
    save_twice("fur", (cats.width * 3 // 10, cats.height * 3 // 4), {
        "Gain 0": run("adjust", cats, "--gain", "0")[""], "The photo": cats,
        "Gain 2": run("adjust", cats, "--gain", "2")[""]})

    mosaic = mosaic_of(photo("camera/rocks").crop((0, 700, 3120, 3040)))
    layers = run("split", mosaic)
    split = (mosaic, layers["structure"], (250, 50, 950, 750))
    save_twice("mosaic", (400, 300), {
        "A simulated mosaic": mosaic, "Structure": layers["structure"],
        "Texture": layers["texture"]})

    face = photo("portraits/low-key")
    layers = run("skin", face)
    retouched = (face, layers[""], (750, 150, 1250, 650))
    save_twice("skin", (1000, 400), {
        "The photo": face, "Retouched": layers[""], "The skin's mask": layers["mask"]})

    layers = run("adjust", rug, "--like", "2100,2400", "--gain", "0")
    save_twice("select", (3200, 1960), {
        "The photo": rug, "The mask from one click on the rug": layers["mask"],
        "Gain 0 there": layers[""]})

    scan = printed_page(cats)
    layers = run("pattern", scan)
    descreened = (scan, layers["structure"], (580, 400, 880, 700))
    save_twice("page", (680, 570), {
        "A simulated page": scan, "Structure": layers["structure"], "Texture": layers["texture"]})

    beach = photo("camera/pebbles")
    save_twice("pebbles", (1050, 2330), {
        "The photo": beach, "Gain 0.4": run("stratum", beach, "--gain", "0.4")[""],
        "Gain 0": run("stratum", beach, "--gain", "0")[""]})

    hole = Image.new("L", beach.size)
    ImageDraw.Draw(hole).ellipse((900, 1050, 1080, 1250), 255)
    outlined = beach.copy()
    ImageDraw.Draw(outlined).ellipse((900, 1050, 1080, 1250), None, "white", 3)
    with tempfile.TemporaryDirectory() as folder:
        hole.save(f"{folder}/hole.png")
        repaired = run("repair", beach, "--selection", f"{folder}/hole.png")[""]
    save("repair", (740, 980, 1240, 1320), 1, {"Selected": outlined, "Repaired": repaired})
    save_pairs({"Retouch Skin": retouched, "Remove Pattern, on a simulated page": descreened,
                "Split Texture, on a simulated mosaic": split,
                "Repair Selection": (beach, repaired, (790, 950, 1190, 1350))})

    sharp = face.crop((880, 200, 1280, 500))
    soft = sharp.filter(ImageFilter.GaussianBlur(3))
    with tempfile.TemporaryDirectory() as folder:
        face.crop((400, 500, 1500, 1200)).save(f"{folder}/donor.png")
        restored = run("donate", soft, "--donor", f"{folder}/donor.png")[""]
    save("donate", (0, 0, 400, 300), 1, {
        "Blurred": soft, "With texture from the rest of the face": restored, "As it was": sharp})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
