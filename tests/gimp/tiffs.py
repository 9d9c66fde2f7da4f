"""Writes a picture as a TIFF file in any of the ways that the format allows."""

import io
import struct
import zlib
from dataclasses import dataclass

import numpy as np
from PIL import Image

BYTE, TEXT, SHORT, LONG, RATIONAL, UNDEFINED = 1, 2, 3, 4, 5, 7
MODELS = {"white": 0, "black": 1, "rgb": 2, "palette": 3, "cmyk": 5, "ycbcr": 6}
COMPRESSIONS = {"none": 1, "fax": 4, "lzw": 5, "jpeg": 7, "zip": 8, "packbits": 32773}
# The kinds of extra sample: 0 is unspecified, 1 is alpha that the colours are multiplied by.
EXTRAS = {"": [], "alpha": [2], "multiplied": [1], "infrared": [0], "infrared+alpha": [0, 2]}
TILE = 16


class Writer:
    """A directory is a dict of tags. Each is a type and its values, or a list of directories."""

    def __init__(self, order="<", big=False):
        self.order, self.link = order, "Q" if big else "I"
        self.data = bytearray((b"II" if order == "<" else b"MM")
                              + (self.pack("HHHQ", 43, 8, 0, 0) if big else self.pack("HI", 42, 0)))

    def pack(self, form, *values):
        return struct.pack(self.order + form, *values)

    def append(self, content):
        self.data += bytes(len(self.data) % 2)
        self.data += content
        return len(self.data) - len(content)

    def directory(self, tags, following=0):
        room = struct.calcsize(self.link)
        table = self.pack("Q" if room == 8 else "H", len(tags))
        for tag, entry in sorted(tags.items()):
            kind, *values = (LONG, *map(self.directory, entry)) if type(entry) is list else entry
            packed = self.pack(f"{len(values)}{'BBHIIBB'[kind - 1]}", *values)
            if len(packed) > room:
                packed = self.pack(self.link, self.append(packed))
            table += self.pack(f"HH{self.link}{room}s", tag, kind,
                               len(values) // (2 if kind == RATIONAL else 1), packed)
        return self.append(table + self.pack(self.link, following))

    def file(self, *directories):
        place = 0
        for tags in reversed(directories):
            place = self.directory(tags, place)
        room = struct.calcsize(self.link)
        self.data[room:2 * room] = self.pack(self.link, place)
        return bytes(self.data)


def text(words):
    return (TEXT, *words, 0)


def as_stored(picture, orientation):
    """The pixels that look like `picture` under this orientation tag."""
    flipped = picture[::-1 if orientation in (3, 4, 7, 8) else 1,
                      ::-1 if orientation in (2, 3, 6, 7) else 1]
    return flipped.swapaxes(0, 1) if orientation > 4 else flipped


def only_strip(image, **options):
    file = io.BytesIO()
    image.save(file, "TIFF", **options)
    with Image.open(file) as saved:
        return file.getvalue()[saved.tag_v2[273][0]:][:saved.tag_v2[279][0]]


@dataclass(frozen=True)
class Kind:
    model: str = "rgb"
    depth: str = "u8"  # Unsigned, signed or float, and the bits.
    layout: str = "strips"  # Or "tiles", and either may begin with "planar ".
    compression: str = "none"
    orientation: int = 1
    extras: str = ""
    order: str = "<"

    @property
    def bits(self):
        return int(self.depth[1:])

    @property
    def largest(self):
        return 2 ** self.bits - 1

    def palette(self):
        return np.random.default_rng(3).integers(0, 256, (self.largest + 1, 3)) / 255

    def shown(self, values):
        """What the file of these RGBA values is to look like."""
        if self.depth[0] != "f":
            values = np.round(values * self.largest) / self.largest
        colours = values[..., :1 if self.model in ("white", "black") else 3]
        if self.model == "palette":
            colours = self.palette()[np.round(values[..., 0] * self.largest).astype(int)]
        return np.dstack([colours, values[..., 3]]) if any(EXTRAS[self.extras]) else colours

    def samples(self, values):
        rgb, alpha = values[..., :3], values[..., 3:]
        if self.model == "ycbcr" and self.compression != "jpeg":
            luma = rgb @ (0.299, 0.587, 0.114)
            return np.dstack([luma, (rgb[..., 2] - luma) / 1.772 + 128 / 255,
                              (rgb[..., 0] - luma) / 1.402 + 128 / 255])
        colours = {"white": 1 - rgb[..., :1], "black": rgb[..., :1], "palette": rgb[..., :1],
                   "cmyk": np.dstack([1 - rgb, 0 * alpha])}.get(self.model, rgb)
        return np.dstack([colours * (alpha if self.extras == "multiplied" else 1),
                          *(alpha if kind else rgb[..., 1:2] for kind in EXTRAS[self.extras])])

    def codes(self, samples):
        if self.depth == "f24":
            single = samples.astype(np.float32).view(np.uint32).astype(np.uint64)
            return np.where(samples > 1e-9, (single >> 7) - (64 << 16), 0)
        if self.depth[0] == "f":
            return samples.astype(f"f{self.bits // 8}").view(f"u{self.bits // 8}")
        codes = np.round(samples * self.largest).astype(np.uint64)
        return codes ^ 1 << self.bits - 1 if self.depth[0] == "s" else codes

    def encoded(self, codes):
        """One strip or tile."""
        if self.compression == "jpeg":
            file = io.BytesIO()
            Image.fromarray(codes.astype(np.uint8)[..., 0 if codes.shape[2] == 1 else slice(3)]) \
                .save(file, "JPEG", quality=100, subsampling=0)
            return file.getvalue()
        if self.compression == "fax":
            return only_strip(Image.fromarray(codes[..., 0] > 0), compression="group4")
        bits = codes.astype(np.uint64)[..., None] >> np.arange(self.bits, dtype=np.uint64)[::-1] & 1
        rows = np.packbits(bits.astype(np.uint8).reshape(len(codes), -1), axis=1)
        if self.order == "<" and self.bits % 8 == 0:
            rows = rows.reshape(-1, self.bits // 8)[:, ::-1].reshape(rows.shape)
        if self.compression in ("none", "zip"):
            return rows.tobytes() if self.compression == "none" else zlib.compress(rows.tobytes())
        return only_strip(Image.fromarray(rows), compression={"lzw": "tiff_lzw"}.get(
            self.compression, self.compression))

    def tags(self, values, writer):
        """Adds the pixels to the file, and returns their directory."""
        codes = as_stored(self.codes(self.samples(values)), self.orientation)
        height, width, count = codes.shape
        tiled, apart = "tiles" in self.layout, "planar" in self.layout
        if tiled:
            codes = np.pad(codes, ((0, -height % TILE), (0, -width % TILE), (0, 0)), "edge")
        across = TILE if tiled else width
        pieces = [self.encoded(plane[y:y + TILE, x:x + across])
                  for plane in np.split(codes, count if apart else 1, 2)
                  for y in range(0, height, TILE) for x in range(0, width, across)]
        tags = {256: (LONG, width), 257: (LONG, height), 258: (SHORT, *[self.bits] * count),
                259: (SHORT, COMPRESSIONS[self.compression]), 262: (SHORT, MODELS[self.model]),
                274: (SHORT, self.orientation), 277: (SHORT, count), 284: (SHORT, 1 + apart),
                324 if tiled else 273: (LONG, *map(writer.append, pieces)),
                325 if tiled else 279: (LONG, *map(len, pieces)),
                339: (SHORT, *[1 + "usf".index(self.depth[0])] * count)}
        tags.update({322: (SHORT, TILE), 323: (SHORT, TILE)} if tiled else {278: (SHORT, TILE)})
        if self.extras:
            tags[338] = (SHORT, *EXTRAS[self.extras])
        if self.model == "palette":
            tags[320] = (SHORT, *np.round(self.palette().T * 65535).astype(int).flat)
        if self.model == "ycbcr":
            tags[530] = (SHORT, 1, 1)
        return tags

    def file(self, values, more=None, big=False):
        writer = Writer(self.order, big)
        return writer.file({**self.tags(values, writer), **(more or {})})
