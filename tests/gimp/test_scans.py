"""Files as scanners and other programs write them, which GIMP's loaders misread or refuse.

STRATA_TIFFS=NUMBER adds so many kinds of TIFF to the matrix.
"""

import dataclasses
import io
import itertools
import os
import random
import struct
import zlib

import numpy as np
from PIL import Image, ImageCms

from batches import BatchCase, names_in, strata
from pictures import cmyk_profile, srgb_to_linear, stored, textured, unit, wide_gamut_profile
from test_formats import ARTIST, encoded
from tiffs import BYTE, EXTRAS, LONG, RATIONAL, SHORT, UNDEFINED, Kind, Writer, as_stored, text

EXIF, GPS, TAKEN, XMP = 0x8769, 0x8825, 0x9003, 700
# No side is a multiple of a tile's or of 8, and no two corners look alike.
VALUES = textured(np.float64, alpha=True, width=37, height=21).clip(0, 1)
VALUES[:6, :9, :3] = 0.05, 0.93, 0.42
VALUES[..., 3] = 0.55 + 0.45 * VALUES[..., 3]
RGB = stored(VALUES[..., :3], np.uint8)

DEPTHS = {"black": "u1 u2 u4 u8 u12 u16 s16 u24 u32 f16 f24 f32 f64",
          "white": "u1 u4 u8 u16 f32", "rgb": "u4 u8 u12 u16 u32 f16 f32 f64",
          "palette": "u1 u4 u8", "cmyk": "u8 u16", "ycbcr": "u8"}


def is_possible(kind):
    if kind.compression == "fax":
        return kind.depth == "u1" and not kind.extras
    if kind.compression == "jpeg":
        return kind.depth == "u8" and not kind.extras and (
            "planar" not in kind.layout if kind.model == "ycbcr"
            else "planar" in kind.layout and kind.model != "palette")
    if kind.extras == "multiplied":
        return kind.bits >= 8 and kind.model not in ("palette", "ycbcr")
    return not (kind.model == "ycbcr" and kind.extras)


def matrix(more):
    """Each model at each depth, with the other choices such that most pairs of choices occur."""
    chance, seen = random.Random(1), set()
    axes = (["strips", "tiles", "planar strips", "planar tiles"],
            ["none", "lzw", "zip", "packbits", "jpeg", "fax"], range(1, 9), EXTRAS, "<>")

    def pairs(kind):
        return set(itertools.combinations(enumerate(dataclasses.astuple(kind)), 2))

    starts = [(model, depth) for model, depths in DEPTHS.items() for depth in depths.split()]
    for start in starts + [("ycbcr", "u8")] * 2 + chance.choices(starts, k=more):
        kinds = (Kind(*start, *(chance.choice(list(axis)) for axis in axes)) for _ in range(200))
        kind = max(filter(is_possible, kinds), key=lambda kind: len(pairs(kind) - seen))
        seen |= pairs(kind)
        yield kind


# Those that go to GIMP as they are, and then each a single step away from that.
NEARLY_PLAIN = [
    Kind("black", "u16", "tiles", "lzw", 1, "alpha", ">"), Kind("rgb", "u32", "strips", "packbits"),
    Kind("rgb", "f16", "tiles", "zip", 1, "alpha"), Kind("black", "f64", order=">"),
    Kind("white", "u16"), Kind(depth="u12"), Kind(layout="planar tiles"), Kind(extras="infrared"),
    Kind("black", "u1", "tiles", "fax"), Kind("ycbcr", compression="jpeg", orientation=3),
    Kind(orientation=4)]


def chunk(name, data):
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def png_with(pixels, *chunks):
    png = encoded(pixels, "PNG") if isinstance(pixels, np.ndarray) else pixels
    return png[:33] + b"".join(chunks) + png[33:]


def saved(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def radiance(row):
    """Two rows of 8 pixels."""
    return b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 8\n" + row * 2


FLAT_HDR, RUNS_HDR = radiance(b"\x80" * 32), radiance(b"\2\2\0\x08" + b"\x86\x80\2\x80\x80" * 4)


def png_pixels(path):
    """Pillow drops the lower byte of 16 bits, and a GIMP would take seconds to ask."""
    png = path.read_bytes()
    width, height, bits, kind = struct.unpack(">IIBB", png[16:26])
    size, place, packed = {0: 1, 4: 2, 2: 3, 6: 4}[kind] * bits // 8, 8, b""
    while place < len(png):
        length, name = struct.unpack_from(">I4s", png, place)
        packed += png[place + 8:place + 8 + length] * (name == b"IDAT")
        place += length + 12
    rows = [[0] * (width + 1) * size]
    for method, *differences in np.frombuffer(zlib.decompress(packed), "u1").reshape(height, -1):
        row = [0] * size
        for corner, up, difference in zip(rows[-1], rows[-1][size:], differences):
            left = row[-size]
            paeth = min(left, up, corner, key=lambda one: abs(left + up - corner - one))
            row.append((int(difference) + (0, left, up, (left + up) // 2, paeth)[method]) % 256)
        rows.append(row)
    return np.array(rows, "u1")[1:, size:].copy().view(f">u{bits // 8}").reshape(height, width, -1)


class ScanCase(BatchCase):
    @classmethod
    def setUpClass(cls):
        """Only the command's GIMP is needed."""

    def read(self, name):
        return png_pixels(self.out / name)

    def run_on(self, files, *words, status=0):
        """Returns what the command says about each of the files, by their stems."""
        lines = self.results(*(self.write(name, content) for name, content in files.items()),
                             *words, status=status).stderr.splitlines()
        return {name.partition(".")[0]: " ".join(
            line.partition(f"{name}: ")[2] for line in lines
            if line.startswith(f"strata: {self.folder / name}: ")) for name in files}

    def assert_is(self, name, pixels, codes=0):
        with self.subTest(name), Image.open(self.out / f"{name}.png") as result:
            self.assert_within(np.asarray(result), pixels, codes)


class Tiffs(ScanCase):
    def test_the_matrix(self):
        kinds = [*NEARLY_PLAIN, *matrix(int(os.environ.get("STRATA_TIFFS", 0)))]
        said = self.run_on({f"{i}.tif": kind.file(VALUES) for i, kind in enumerate(kinds)})
        for i, kind in enumerate(kinds):
            with self.subTest(kind):
                pixels = self.read(f"{i}.png")
                self.assertEqual(pixels.itemsize, 2 if kind.bits > 8 else 1)
                lossy = kind.compression == "jpeg" or kind.model == "ycbcr"
                step = {"u12": 1 / 4095, "f16": 1 / 2047}.get(
                    kind.depth, 1 / np.iinfo(pixels.dtype).max)
                steps = 4 if lossy else 2 if kind.extras == "multiplied" or kind.bits > 8 else 0
                self.assert_within(unit(pixels), kind.shown(VALUES), steps * step + 1e-9)
                self.assertEqual("Channels left out" in said[str(i)], "infrared" in kind.extras)

    def test_the_picture_among_thumbnails_layers_and_offsets(self):
        def with_parts(arrange):
            writer = Writer()
            thumbnail = encoded(RGB[:8, :8], "JPEG")
            exif = {259: (SHORT, 6), 513: (LONG, writer.append(thumbnail)),
                    514: (LONG, len(thumbnail))}
            preview = {**Kind().tags(VALUES[:8, :8], writer), 254: (LONG, 1)}
            return writer.file(*arrange(Kind().tags(VALUES, writer), preview, exif))

        unlabelled = Writer()
        grey = Kind("black").tags(VALUES, unlabelled)
        del grey[262]
        layers = b"Adobe Photoshop Document Data Block\0" + b"MIB8ryaL" + bytes(4)
        files = {
            "below.tif": with_parts(lambda page, preview, exif: [{**preview, 330: [page]}]),
            "exif.tif": with_parts(lambda page, preview, exif: [page, exif]),
            "sized.tif": with_parts(lambda page, preview, exif: [
                page, {**exif, 256: (LONG, 8), 257: (LONG, 8), 262: (SHORT, 6)}]),
            "cropped.tif": Kind().file(VALUES, {282: (RATIONAL, 72, 1), 283: (RATIONAL, 72, 1),
                                                286: (RATIONAL, 1, 8), 287: (RATIONAL, 1, 9)}),
            "layers.tif": Kind().file(VALUES, {37724: (UNDEFINED, *layers)})}
        said = self.run_on(
            {**files, "unlabelled.tif": unlabelled.file(grey),
             "lost.tif": with_parts(lambda page, preview, exif: [{**preview, 330: (LONG, 99999)}]),
             "mosaic.tif": Kind("black").file(VALUES, {262: (SHORT, 32803)}),
             "packed.tif": Kind("white").file(VALUES, {259: (SHORT, 34712)})}, status=1)
        self.assertEqual(len(names_in(self.out)), len(files) + 1)
        for name in files:
            self.assert_is(name[:-4], RGB)
        self.assert_is("unlabelled", RGB[..., 0])
        for name, words in {"layers": "flattened", "unlabelled": "negative", "lost": "cut short",
                            "mosaic": "kind of TIFF", "packed": "compression 34712"}.items():
            self.assertIn(words, said[name])

    def test_the_profile_the_resolution_and_the_metadata_are_kept(self):
        xmp = b'<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/' \
            b'02/22-rdf-syntax-ns#"><rdf:Description xmlns:xmp="http://ns.adobe.com/xap/1.0/" ' \
            b'xmp:Label="Keeper"/></rdf:RDF></x:xmpmeta>'
        about = {ARTIST: text(b"Ada"), 282: (RATIONAL, 600, 1), 283: (RATIONAL, 300, 1),
                 274: (SHORT, 6), EXIF: [{TAKEN: text(b"1999:12:31 23:59:58")}],
                 GPS: [{6: (RATIONAL, 321, 1)}]}
        tags = {**about, XMP: (BYTE, *xmp), 33723: (UNDEFINED, *b"\x1c\x02\x19\0\x07Harbour"),
                34675: (UNDEFINED, *wide_gamut_profile())}
        film = Kind(depth="u16", extras="infrared", orientation=6, order=">")
        inks = Image.fromarray(as_stored(RGB, 6)).convert("CMYK")
        jpeg = saved(inks, "JPEG", quality=100, exif=b"Exif\0\0" + Writer().file(about))
        packet = b"http://ns.adobe.com/xap/1.0/\0" + xmp
        files = {"film.tif": film.file(VALUES, tags), "big.tif": film.file(VALUES, tags, big=True),
                 "inks.jpg": jpeg[:2] + struct.pack(">HH", 0xFFE1, len(packet) + 2) + packet
                 + jpeg[2:]}
        self.run_on(files, "--format", "jpg", "--quality", "100")
        for name in ("film", "big", "inks"):
            with self.subTest(name), Image.open(self.out / f"{name}.jpg") as result:
                self.assert_within(np.asarray(result), RGB, 6)
                self.assertEqual(result.info["dpi"], (300, 600))
                exif = result.getexif()
                self.assertEqual(
                    [exif[ARTIST], exif.get(274, 1), exif.get_ifd(EXIF)[TAKEN],
                     exif.get_ifd(GPS)[6]], ["Ada", 1, "1999:12:31 23:59:58", 321])
                content = (self.out / f"{name}.jpg").read_bytes()
                self.assertIn(b"Keeper", content)
                if name != "inks":
                    self.assertEqual(result.info["icc_profile"], wide_gamut_profile())
                    self.assertIn(b"Harbour", content)

    def test_a_donor_is_read_as_an_input_is(self):
        sharp = np.dstack([unit(self.source), np.ones(self.source.shape[:2])])
        soft = self.write("soft.png", np.full_like(self.source, 128))
        results = []
        for kind in (Kind(), Kind(layout="planar tiles", extras="infrared")):
            writer = Writer()
            pages = writer.file(kind.tags(sharp * 0 + 0.5, writer), kind.tags(sharp, writer))
            done = strata("donate", soft, "--donor", self.write("donor.tif", pages), "-o", self.out,
                          "--write", "result")
            self.assertEqual(done.returncode, 0, done.stderr)
            results.append(self.read("soft.png"))
        self.assert_within(*results)
        self.assertGreater(results[0][..., :3].std(), 1)


class Others(ScanCase):
    def test_odd_files_are_filtered(self):
        png, jpeg = encoded(RGB, "PNG"), encoded(RGB, "JPEG", quality=100, subsampling=0)
        scans = encoded(RGB, "JPEG", quality=100, subsampling=0, progressive=True)
        bmp, inks = encoded(RGB, "BMP"), Image.fromarray(RGB).convert("CMYK")
        pcx = encoded(RGB[:, 1:], "PCX")
        exact = {"moved.png": png_with(RGB, chunk(b"oFFs", struct.pack(">iiB", 9, 5, 0))),
                 "unended.png": png[:-12], "trailing.png": png[:-12] + bytes(range(40)),
                 "long.bmp": bmp[:2] + struct.pack("<I", len(bmp) + 54) + bmp[6:],
                 "runs.tga": encoded(RGB // 64 * 64, "TGA", rle=True)[:-26],
                 "rows.tga": encoded(RGB, "TGA")[:-26],
                 "planes.pcx": pcx[:4] + struct.pack("<4H", 9, 5, 9 + 35, 5 + 20) + pcx[12:]}
        lossy = {"stray.jpg": jpeg[:-2] + bytes(range(1, 40)) + jpeg[-2:], "scans.jpg": scans[:-2],
                 "marker.jpg": jpeg[:-2] + b"\xff\x4f" + jpeg[-2:],
                 "inks.jpg": saved(inks, "JPEG", quality=100)}
        said = self.run_on({**exact, **lossy, "light.hdr": RUNS_HDR, "profiled.jpg": saved(
            inks, "JPEG", quality=100, icc_profile=cmyk_profile())})
        for name in {**exact, **lossy}:
            stem = name[:-4]
            self.assert_is(stem, {"runs": RGB // 64 * 64, "planes": RGB[:, 1:]}.get(stem, RGB),
                           4 if name in lossy else 0)
        # By that profile only the black ink shows, and there is none.
        self.assert_is("profiled", np.full_like(RGB, 255), 4)
        self.assertEqual({name for name, words in said.items() if words},
                         {"unended", "trailing", "stray", "scans", "marker", "inks", "profiled"})
        self.assertIn("Stray bytes", said["stray"])

    def test_files_that_are_cut_short_are_refused(self):
        # Arithmetic decoding takes any bytes for codes, so only the frame's marker need say so.
        jpeg = encoded(np.full_like(RGB, 99), "JPEG").replace(b"\xff\xc0", b"\xff\xc9")
        scans, bmp = encoded(RGB, "JPEG", progressive=True), encoded(RGB, "BMP")
        files = {"arithmetic.jpg": jpeg[:jpeg.index(b"\xff\xda") + 14],
                 "scans.jpg": scans[:scans.rindex(b"\xff\xda")], "last.jpg": scans[:-12],
                 "rows.tga": encoded(RGB, "TGA")[:-27],
                 "runs.tga": encoded(RGB, "TGA", rle=True)[:-27],
                 "planes.pcx": encoded(RGB, "PCX")[:-1],
                 "palette.pcx": saved(Image.fromarray(RGB).convert("P"), "PCX")[:-9],
                 "flat.hdr": FLAT_HDR[:-1], "packed.hdr": RUNS_HDR[:-1],
                 "unsized.bmp": bmp[:2] + bytes(4) + bmp[6:-9]}
        for name, words in self.run_on(files, status=1).items():
            self.assertIn("it is cut short", words, name)
        self.assertEqual(names_in(self.out), [])

    def light_in(self, name):
        """In sRGB's primaries, by Little CMS. A profile that does not suit the pixels fails."""
        with Image.open(self.out / name) as result:
            if profile := result.info.get("icc_profile"):
                result = ImageCms.profileToProfile(result, io.BytesIO(profile),
                                                   ImageCms.createProfile("sRGB"), outputMode="RGB")
            return srgb_to_linear(unit(np.asarray(result.convert("RGB"))))

    def test_a_pngs_gamma_and_primaries_count(self):
        linear = chunk(b"gAMA", struct.pack(">I", 100000))
        # The red and the green of sRGB, each in the other's place.
        swapped = chunk(b"cHRM", struct.pack(">8I", 31270, 32900, 30000, 60000, 64000, 33000,
                                             15000, 6000))
        indexed, grey = Image.fromarray(RGB).convert("P"), np.dstack([unit(RGB[..., 0])] * 3)
        self.run_on({"rgb.png": png_with(RGB, linear), "grey.png": png_with(RGB[..., 0], linear),
                     "indexed.png": png_with(saved(indexed, "PNG"), linear),
                     "swapped.png": png_with(RGB, swapped)})
        for name, light in {"rgb": unit(RGB), "grey": grey,
                            "indexed": unit(np.asarray(indexed.convert("RGB"))),
                            "swapped": srgb_to_linear(unit(RGB[..., [1, 0, 2]]))}.items():
            with self.subTest(name):
                self.assert_within(self.light_in(f"{name}.png"), light, 0.015)

    def test_grey_gets_an_rgb_profile_in_webp(self):
        curve = b"curv" + bytes(4) + struct.pack(">IHH", 1, 256, 0)
        profile = struct.pack(">I4xI", 144 + len(curve), 0x02100000) + b"mntrGRAYXYZ " + bytes(12) \
            + b"acsp" + bytes(88) + struct.pack(">I4sII", 1, b"kTRC", 144, len(curve)) + curve
        self.run_on({"grey.tif": Kind("black", "u16").file(VALUES, {34675: (UNDEFINED, *profile)})},
                    "--format", "webp", "--quality", "100")
        self.assert_within(self.light_in("grey.webp"), VALUES[..., [0, 0, 0]], 0.015)
