"""Makes the pictures in docs/images from the samples, with the real filters.

    python3 tools/pictures.py
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

ROOT = Path(__file__).resolve().parent.parent
Box = tuple[int, int, int, int]


def sample(name: str) -> Image.Image:
    return Image.open(ROOT / "samples" / f"{name}.png").convert("RGB")


def run(name: str, picture: Image.Image, *options: str) -> dict[str, Image.Image]:
    """The filter's layers by name, and under "" what they show."""
    with tempfile.TemporaryDirectory() as folder:
        picture.save(f"{folder}/in.png")
        subprocess.run([ROOT / "tools/run", name, f"{folder}/in.png", "-o", f"{folder}/out",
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


def printed(picture: Image.Image) -> Image.Image:
    """As a scan of a print looks: a screen of dots for each ink."""
    tones = np.asarray(picture) / 255
    y, x = np.mgrid[:picture.height, :picture.width, :3][:2] * 2 * np.pi / 5
    angle = np.radians([15, 75, 45])
    screen = np.sin(x * np.cos(angle) + y * np.sin(angle)) \
        + np.sin(y * np.cos(angle) - x * np.sin(angle))
    dots = tones + 0.7 * np.minimum(tones, 1 - tones) * np.tanh(screen)
    return Image.fromarray((255 * dots).round().astype(np.uint8))


def main() -> None:
    (ROOT / "docs/images").mkdir(exist_ok=True)
    cat = sample("chelsea")
    save("fur", (90, 0, 390, 300), 1, {
        "Gain 0": run("adjust", cat, "--gain", "0")[""], "The photo": cat,
        "Gain 2.2": run("adjust", cat, "--gain", "2.2")[""]})

    scan = printed(sample("coffee"))
    layers = run("split", scan)
    save("halftone", (150, 10, 450, 330), 1, {
        "A simulated print": scan, "Structure": layers["structure"], "Texture": layers["texture"]})

    face = sample("face")
    layers = run("split", face, "--size", "4")
    save("skin", (25, 30, 175, 180), 2, {
        "The photo": face, "Texture": layers["texture"],
        "Texture at 30% opacity": Image.blend(layers["structure"], face, 0.3)})

    paving = sample("brick")
    save("paving", (0, 0, 512, 512), 0.58, {
        "The photo": paving, "Gain 0.4": run("stratum", paving, "--gain", "0.4")[""],
        "Gain 0": run("stratum", paving, "--gain", "0")[""]})

    gravel = sample("gravel")
    sharp = gravel.crop((0, 0, 256, 256))
    soft = sharp.filter(ImageFilter.GaussianBlur(2))
    with tempfile.TemporaryDirectory() as folder:
        donor = gravel.crop((256, 0, 512, 512))
        donor.save(f"{folder}/donor.png")
        restored = run("donate", soft, "--donor", f"{folder}/donor.png")[""]
    save("donate", (0, 0, 256, 256), 1.17,
         {"Blurred": soft, "The donor": donor, "After donation": restored})


if __name__ == "__main__":
    main()
