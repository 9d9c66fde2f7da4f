"""Generated pictures and colour profiles."""

import struct

import numpy as np
from PIL import Image, ImageFilter

from harness import SOURCE


def stored(values, dtype):
    """Values from 0 to 1 as the codes of a precision."""
    if np.issubdtype(dtype, np.integer):
        return np.round(np.clip(values, 0, 1) * np.iinfo(dtype).max).astype(dtype)
    return values.astype(dtype)


def unit(pixels):
    """The reverse of `stored`."""
    integer = np.issubdtype(pixels.dtype, np.integer)
    return pixels.astype(np.float64) / (np.iinfo(pixels.dtype).max if integer else 1)


def psnr(a, b):
    return -10 * np.log10(np.mean((unit(a) - unit(b)) ** 2) + 1e-20)


def textured(dtype=np.uint16, channels=3, alpha=False, width=72, height=48, seed=1):
    """Two colours under a weave and noise. Its alpha, if any, runs from 0 to 1."""
    random = np.random.default_rng(seed)
    y, x = np.mgrid[:height, :width]
    base = np.where((x < width // 2)[..., None], (0.3, 0.4, 0.6), (0.7, 0.6, 0.35))[..., :channels]
    weave = 0.1 * np.sin(1.5 * x) * np.sin(1.3 * y)
    values = base + weave[..., None] + random.normal(0, 0.015, base.shape)
    if alpha:
        values = np.dstack([values, np.clip((y - 4) / max(height * 0.6, 1), 0, 1)])
    return stored(values, dtype)


def full_range(dtype, channels, alpha):
    """A third each of weave, of a black and white checkerboard, and of random values."""
    values = unit(textured(np.float64, channels, alpha))
    y, x = np.mgrid[:48, :24]
    values[:, 24:48, :channels] = ((x + y) % 2)[..., None]
    values[:, 48:, :channels] = np.random.default_rng(2).random((48, 24, channels))
    return stored(values, dtype)


def printed(pixels, period=4.51):
    """8-bit RGB as the scan of a print of it looks: a screen of dots for each ink."""
    tones = unit(pixels)
    y, x = np.indices(pixels.shape)[:2] * 2 * np.pi / period
    angle = np.radians([15, 45, 75])
    screen = np.sin(x * np.cos(angle) - y * np.sin(angle)) \
        + np.sin(y * np.cos(angle) + x * np.sin(angle))
    return stored(tones + 0.7 * np.minimum(tones, 1 - tones) * np.tanh(screen), np.uint8)


def blurred_sample(name, area=np.s_[:0]):
    """A corner of a sample photo as 8-bit RGB, and the same with `area` blurred."""
    with Image.open(SOURCE / f"samples/{name}.png") as photo:
        sharp = photo.convert("RGB").crop((0, 0, 180, 160))
    blurred = np.array(sharp)
    blurred[area] = np.asarray(sharp.filter(ImageFilter.GaussianBlur(2)))[area]
    return np.asarray(sharp), blurred


def yard(dtype=np.uint8):
    """A brick wall of 360 × 240 with a disc of brown gravel in it, and that disc."""
    brick, gravel = (np.asarray(Image.open(SOURCE / f"samples/{name}.png").convert("RGB"))
                     [:240, :360] / 255 for name in ("brick", "gravel"))
    y, x = np.mgrid[:240, :360]
    disc = np.hypot(x - 120, y - 120) < 80
    return stored(np.where(disc[..., None], gravel * (1, 0.8, 0.5), brick), dtype), disc


SPOT = (212, 285)


def spotted_face(dtype=np.uint8):
    """The sample face at 600 × 600, and the same with a red spot."""
    with Image.open(SOURCE / "samples/face.png") as photo:
        clean = np.asarray(photo.convert("RGB").resize((600, 600), Image.BICUBIC)) / 255
    y, x = np.mgrid[:600, :600]
    spot = np.exp(-((x - SPOT[0]) ** 2 + (y - SPOT[1]) ** 2) / 24)[..., None] * (0.02, 0.22, 0.2)
    return stored(clean, dtype), stored(clean * (1 - spot), dtype)


def overlap(a, b):
    return ((a > 0.5) & (b > 0.5)).sum() / ((a > 0.5) | (b > 0.5)).sum()


def srgb_to_linear(values):
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def wide_gamut_profile(gamma=1.8):
    """An ICC profile with ProPhoto's primaries."""
    def xyz(*values):
        return b"XYZ \0\0\0\0" + struct.pack(">3i", *(round(v * 65536) for v in values))

    name = f"Wide gamut, gamma {gamma}".encode() + b"\0"
    curve = b"curv\0\0\0\0" + struct.pack(">IHH", 1, round(gamma * 256), 0)
    white = xyz(0.9642, 1, 0.8249)
    tags = {b"desc": b"desc\0\0\0\0" + struct.pack(">I", len(name)) + name + bytes(78),
            b"cprt": b"text\0\0\0\0CC0\0", b"wtpt": white,
            b"rXYZ": xyz(0.7977, 0.288, 0), b"gXYZ": xyz(0.1352, 0.7119, 0),
            b"bXYZ": xyz(0.0313, 0.0001, 0.8249), b"rTRC": curve, b"gTRC": curve, b"bTRC": curve}
    start = 132 + 12 * len(tags)
    table = body = b""
    for signature, data in tags.items():
        table += signature + struct.pack(">II", start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    header = struct.pack(">I4xI", start + len(body), 0x02100000) + b"mntrRGB XYZ " \
        + struct.pack(">6H", 2026, 1, 1, 0, 0, 0) + b"acsp" + bytes(28) + white[8:] + bytes(48)
    return header + struct.pack(">I", len(tags)) + table + body


def tiff(pixels, profile=b"", model=2, apart=False):
    """A TIFF file of any depth and photometric model, which Pillow cannot write."""
    height, width, samples = pixels.shape
    planes = samples if apart else 1
    data = (np.moveaxis(pixels, 2, 0) if apart else pixels).tobytes()
    step = len(data) // planes
    tags = {256: ("I", width), 257: ("I", height), 258: ("H", *[8 * pixels.itemsize] * samples),
            262: ("H", model), 273: ("I", *range(8, 8 + len(data), step)), 277: ("H", samples),
            279: ("I", *[step] * planes), 284: ("H", 2 if apart else 1),
            339: ("H", *[3 if pixels.dtype.kind == "f" else 1] * samples)}
    if profile:
        tags[34675] = ("B", *profile)
    entries = b""
    for tag, (kind, *values) in tags.items():
        packed = struct.pack(f"<{len(values)}{kind}", *values)
        if len(packed) > 4:
            packed, data = struct.pack("<I", 8 + len(data)), data + packed
        entries += struct.pack("<HHI4s", tag, {"H": 3, "I": 4, "B": 7}[kind], len(values), packed)
    return b"II*\0" + struct.pack("<I", 8 + len(data)) + data + struct.pack("<H", len(tags)) \
        + entries + bytes(4)


def cmyk_profile():
    """An ICC profile whose inks are all grey: the lightness is that of the black ink alone."""
    corners = b"".join(bytes([0 if corner % 2 else 255, 128, 128]) for corner in range(16))
    curve = bytes(range(256))
    table = b"mft1" + bytes([0, 0, 0, 0, 4, 3, 2, 0]) \
        + struct.pack(">9i", *(np.eye(3, dtype=int) << 16).flat) + curve * 4 + corners + curve * 3
    header = struct.pack(">I4xI", 144 + len(table), 0x02100000) + b"prtrCMYKLab " + bytes(12) \
        + b"acsp" + bytes(88)
    return header + struct.pack(">I4sII", 1, b"A2B0", 144, len(table)) + table
