"""The kinds of file that the strata command reads and writes."""

import io
import struct
import zlib

import numpy as np
from PIL import Image, PngImagePlugin

from batches import BatchCase, names_in
from pictures import (cmyk_profile, psnr, srgb_to_linear, stored, textured, tiff, unit,
                      wide_gamut_profile)

SUBFILE_TYPE, ORIENTATION, ARTIST = 0x00FE, 0x0112, 0x013B


def encoded(pixels, kind, **options):
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, kind, **options)
    return file.getvalue()


def codes(values, dtype):
    """Negative ones wrap around."""
    return np.round(values).astype(int).astype(dtype)


def lab_of(rgb):
    to_xyz = np.array([[0.4361, 0.3851, 0.1431], [0.2225, 0.7169, 0.0606],
                       [0.0139, 0.0971, 0.7141]])
    x, y, z = np.moveaxis(np.cbrt(srgb_to_linear(unit(rgb)) @ to_xyz.T / to_xyz.sum(1)), 2, 0)
    return np.dstack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


class Reading(BatchCase):
    def test_each_page_of_a_tiff(self):
        pages = [self.source, textured(np.uint16, channels=1, width=40), self.source[:20, :, 0]]
        images = [Image.fromarray(page.squeeze()) for page in (*pages, self.source[::8, ::8])]
        images[0].save(self.folder / "book.tif", save_all=True, append_images=images[1:],
                       tiffinfo={SUBFILE_TYPE: 0})
        # The last becomes a thumbnail.
        before, _, after = (self.folder / "book.tif").read_bytes().rpartition(
            struct.pack("<HHII", SUBFILE_TYPE, 4, 1, 0))
        whole = before + struct.pack("<HHII", SUBFILE_TYPE, 4, 1, 1) + after
        self.write("book.tif", whole)
        cut = self.write("cut.tif", whole[:self.source.size + 300])
        done = self.results(self.folder / "book.tif", self.write("book-002.png"), cut, status=1)
        self.assertEqual(names_in(self.out), ["book-001.png", "book-002-2.png", "book-002.png",
                                              "book-003.png", "cut-001.png"])
        self.assertIn("cut.tif, page 2: The file is damaged", done.stderr)
        for index, page in enumerate(pages):
            self.assert_within(self.read(f"book-00{index + 1}.png"), np.atleast_3d(page))

    def test_animations_and_documents_are_refused(self):
        for name in ("a.gif", "b.png", "c.webp", "d.pdf"):
            self.write(name, save_all=True, append_images=[Image.fromarray(self.source[::-1])])
        self.write("one.pdf")
        done = self.results(self.folder, status=1)
        self.assertEqual(names_in(self.out), ["one.png"])
        for expected in ("a.gif: .*2 frames", "b.png: .*2 frames", "c.webp: .*2 frames",
                         "d.pdf: .*2 pages"):
            self.assertRegex(done.stderr, expected)

    def test_cmyk_and_lab(self):
        deep = textured(np.uint16)
        black = 1 - unit(deep).max(2, keepdims=True)
        inks = np.dstack([1 - unit(deep) / (1 - black), black])
        lab = lab_of(deep)
        files = {
            "cmyk8": tiff(stored(inks, np.uint8), model=5),
            "cmyk16": tiff(stored(inks, np.uint16), model=5, apart=True),
            "lab8": tiff(codes(lab * (2.55, 1, 1), np.uint8), model=8),
            "lab16": tiff(codes(lab * (655.35, 256, 256), np.uint16), model=8),
            "icclab16": tiff(codes((lab + (0, 128, 128)) * (652.8, 256, 256), np.uint16), model=9)}
        for name, content in files.items():
            self.write(name + ".tif", content)
        self.write("profiled.tif", tiff(stored(inks, np.uint8), cmyk_profile(), model=5))
        self.write("float.tif", tiff(inks.astype(np.float32), model=5))

        done = self.results(self.folder, status=1)
        self.assertIn("float.tif: This kind of CMYK cannot be read", done.stderr)
        for name in files:
            self.assertGreater(psnr(self.read(name + ".png"), deep),
                               70 if "16" in name else 45, name)
        self.assert_within(lab_of(self.read("profiled.png")), (1 - black) * (100, 0, 0), 2)

    def test_damaged_files_are_named(self):
        large = textured(np.uint8, width=200, height=200)
        kinds = {"jpg": ("JPEG", {}), "scans.jpg": ("JPEG", {"progressive": True}),
                 "png": ("PNG", {}), "tif": ("TIFF", {}),
                 "lzw.tif": ("TIFF", {"compression": "tiff_lzw"}),
                 "gif": ("GIF", {}), "bmp": ("BMP", {}), "webp": ("WEBP", {}), "ppm": ("PPM", {})}
        bad = [self.write("text.png", b"not a picture")]
        for ending, (kind, options) in kinds.items():
            whole = encoded(large, kind, **options)
            middle = len(whole) // 2
            bad.append(self.write(f"cut.{ending}", whole[:middle]))
            if ending in ("jpg", "png", "lzw.tif"):
                bad.append(self.write(f"hole.{ending}",
                                      whole[:middle] + bytes(900) + whole[middle + 900:]))
        jpeg = encoded(large, "JPEG")
        self.write("padded.jpg", jpeg[:-2] + bytes(40) + jpeg[-2:] + b"a video")
        self.write("unended.jpg", jpeg[:-2])

        done = self.results(self.folder, status=1)
        for path in bad:
            self.assertIn(f"{path}: The file is damaged", done.stderr)
        self.assertEqual(names_in(self.out), ["padded.png", "unended.png"])
        self.assertNotRegex(done.stderr, "execution error|no reason")

    def test_too_large_a_picture_is_refused_from_its_header(self):
        side = 30000
        png = encoded(self.source, "PNG")
        header = b"IHDR" + struct.pack(">II", side, side) + png[24:29]
        jpeg = encoded(self.source, "JPEG")
        png = png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:]
        jpeg = jpeg.replace(struct.pack(">HH", 48, 72), struct.pack(">HH", side, side), 1)
        square = tiff(self.source[:, :48]).replace(struct.pack("<II", 1, 48),
                                                   struct.pack("<II", 1, side))
        files = [self.write("a.png", png), self.write("a.jpg", jpeg), self.write("a.tif", square)]
        done = self.results(*files, status=1)
        for path in files:
            self.assertIn(f"{path}: The picture is 30000 × 30000 pixels", done.stderr)


class Writing(BatchCase):
    def test_each_format_keeps_what_it_can_hold(self):
        exif = Image.Exif()
        exif[ARTIST] = "Ada"
        exif[ORIENTATION] = 6
        photo = self.write("photo.png", exif=exif, dpi=(600, 600), icc_profile=wide_gamut_profile())
        with Image.open(photo) as opened:
            opened.save(self.folder / "photo.jpg", quality=100, subsampling=0, **opened.info)
        deep = textured(np.uint16, alpha=True)
        self.gimp.save(self.gimp.image(deep)[0], self.folder / "deep.xcf")
        for kind in ("png", "tif", "jpg", "webp"):
            with self.subTest(kind):
                done = self.results(self.folder / "photo.jpg", self.folder / "deep.xcf",
                                    "--format", kind, "--quality", "100")
                with Image.open(self.out / f"photo.{kind}") as written:
                    self.assertGreater(psnr(np.asarray(written), np.rot90(self.source, -1)), 44)
                    self.assertEqual(written.info["icc_profile"], wide_gamut_profile())
                    self.assertEqual(written.getexif()[ARTIST], "Ada")
                    self.assertEqual(written.getexif().get(ORIENTATION, 1), 1)
                    self.assertAlmostEqual(written.info.get("dpi", [600])[0], 600, delta=0.1)
                self.assertEqual("put on white" in done.stderr, kind == "jpg")
                if kind in ("png", "tif"):
                    self.assert_within(self.read(f"deep.{kind}")[5:], deep[5:])
        self.assertGreater(self.read("deep.jpg")[0].min(), 250)

    def test_the_same_format_and_a_quality(self):
        for name in ("a.JPEG", "b.tiff", "c.bmp"):
            self.write(name)
        sizes = []
        for quality in ("30", "95"):
            self.results(self.folder, "--format", "same", "--quality", quality)
            sizes.append((self.out / "a.JPEG").stat().st_size)
        self.assertEqual(names_in(self.out), ["a.JPEG", "b.tiff", "c.png"])
        self.assertLess(sizes[0], sizes[1] - 400)

    def test_values_above_1_are_kept_or_said_to_be_clipped(self):
        bright = textured(np.float32) * 4
        self.write("bright.tif", tiff(bright))
        self.write("dim.tif", tiff(bright / 4))
        self.write("wide.tif", tiff(np.full((9, 9, 3), 128, np.uint8), wide_gamut_profile()))
        lines = self.split(self.folder).stderr.splitlines()
        warnings = [line for line in lines if "clipped" in line]
        self.assertRegex("\n".join(warnings), r"\A.*bright.tif: .*--format.*\Z")
        for kind in ("tif", "exr"):
            self.assertNotIn("clipped", self.results(self.folder, "--format", kind).stderr)
        self.assert_within(self.read("bright.tif"), bright, 1e-5)
        self.assertGreater(self.read("bright.exr").max(), 3)
        self.assert_within(self.read("wide.exr")[0, 0, :3], np.full(3, (128 / 255) ** 1.8), 0.003)

    def test_nor_one_in_a_makers_note_or_a_private_place(self):
        stale = encoded(np.full((16, 16, 3), (255, 0, 0), np.uint8), "JPEG")
        exif = Image.Exif()
        exif[ARTIST], exif[0x10F], exif[0xC7FF] = "Ada", "OLYMPUS", stale
        note = b"OLYMPUS\0II\3\0" + struct.pack("<HHHIII", 1, 0x100, 7, len(stale), 30, 0) + stale
        exif[0x8769] = {0x927C: note, 0xA434: "Lens"}
        chunks = PngImagePlugin.PngInfo()
        chunks.add(b"mkBt", stale)
        inputs = self.write("a.jpg", exif=exif), self.write("b.png", pnginfo=chunks)
        for kind in ("jpg", "tif", "webp", "png"):
            self.split(*inputs, "--format", kind, "--write", "result,xcf")
        self.assertIn(b"Lens", (self.out / "a.jpg").read_bytes())
        for name in names_in(self.out):
            written = (self.out / name).read_bytes()
            # An XCF file spells a tag's bytes out.
            for trace in (stale, b"255 216 255", b"MakerNote"):
                self.assertNotIn(trace, written, name)

    def test_no_thumbnail_of_the_input_is_left(self):
        stale = encoded(np.full((16, 16, 3), (255, 0, 0), np.uint8), "JPEG")
        exif = b"Exif\0\0II*\0" + struct.pack(
            "<IHHHI4sI HHHIIHHIII", 8, 1, ARTIST, 2, 4, b"Ada", 26,
            2, 0x201, 4, 1, 56, 0x202, 4, 1, len(stale), 0) + stale
        xmp = b'http://ns.adobe.com/xap/1.0/\0<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF ' \
            b'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description ' \
            b'xmlns:xmp="http://ns.adobe.com/xap/1.0/" xmp:Label="Keeper" ' \
            b'xmlns:xmpGImg="http://ns.adobe.com/xap/1.0/g/img/"><xmp:Thumbnails><rdf:Alt>' \
            b'<rdf:li xmpGImg:image="StaleOne"/></rdf:Alt></xmp:Thumbnails></rdf:Description>' \
            b'</rdf:RDF></x:xmpmeta>'
        jpeg = encoded(self.source, "JPEG", exif=exif)
        segment = b"\xff\xe1" + struct.pack(">H", len(xmp) + 2) + xmp
        photo = self.write("a.jpg", jpeg[:2] + segment + jpeg[2:])
        for kind in ("jpg", "tif", "webp"):
            self.results(photo, "--format", kind)
            written = (self.out / f"a.{kind}").read_bytes()
            self.assertEqual([part in written for part in (b"Ada", b"Keeper", stale, b"StaleOne")],
                             [True, True, False, False], kind)
