"""The strata command, which tools/run ends in."""

import os
import subprocess

import numpy as np
from PIL import Image

from harness import BUILD, FILTERS, GIMP3, SOURCE, Gimp, GimpCase, command, scratch
from pictures import blurred_sample, textured, tiff, wide_gamut_profile


def strata(*arguments, **options):
    return subprocess.run([command(), *arguments], capture_output=True, text=True, timeout=600,
                          errors="surrogateescape",
                          env={**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": "",
                               "XDG_CACHE_HOME": str(BUILD / "cache")}, **options)


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def outputs_of(*stems):
    return sorted(stem + ending for stem in stems
                  for ending in (".xcf", ".png", ".structure.png", ".texture.png"))


class Command(GimpCase):
    def setUp(self):
        self.folder = scratch()
        self.out = self.folder / "out"
        self.source = textured(np.uint8)

    def write(self, name, **options):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        Image.fromarray(self.source).save(path, **options)
        return path

    def read(self, name):
        return self.gimp.pixels(self.gimp.layers(self.gimp.load(self.out / name))[0])

    def split(self, *inputs, status=0):
        done = strata("patch-shift", *inputs, "-o", self.out)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def assert_adds_up(self, stem, source):
        top = np.iinfo(source.dtype).max
        texture = self.read(stem + ".texture.png").astype(int)
        self.assert_within(self.read(stem + ".structure.png") + 2 * texture - top, source)
        self.assert_within(self.read(stem + ".png"), source)
        self.assert_shows(self.gimp.load(self.out / (stem + ".xcf")), source)

    def test_the_files_add_up_and_keep_their_depth_and_profile(self):
        deep = textured(np.uint16)
        (self.folder / "deep.tif").write_bytes(tiff(deep, wide_gamut_profile()))
        grey = textured(np.uint16, channels=1)
        Image.fromarray(grey[..., 0]).save(self.folder / "grey.png")

        self.split(self.write("plain.png"), self.folder / "deep.tif", self.folder / "grey.png")
        self.assertEqual(names_in(self.out), outputs_of("plain", "deep", "grey"))
        self.assert_adds_up("plain", self.source)
        self.assert_adds_up("deep", deep)
        self.assert_adds_up("grey", grey)
        with Image.open(self.out / "deep.structure.png") as written:
            self.assertEqual(written.info["icc_profile"], wide_gamut_profile())

    def test_files_as_people_have_them(self):
        exif = Image.Exif()
        exif[0x0112] = 6
        turned = self.write("turned.JPG", exif=exif)
        Image.fromarray(self.source).quantize(64).save(self.folder / "palette.gif")
        image, _ = self.gimp.image(self.source)
        self.gimp.layer(image, textured(np.uint8, alpha=True, width=30, seed=4))
        self.gimp.save(image, self.folder / "layered.xcf")

        done = self.split(turned, self.folder / "palette.gif", self.folder / "layered.xcf")
        self.assertEqual(self.read("turned.png").shape, (72, 48, 3))
        self.assertRegex(done.stderr, "palette.gif: .*indexed.*converted to RGB")
        self.assertRegex(done.stderr, "layered.xcf: .*several layers")
        self.assert_within(self.read("layered.png"), self.gimp.composite(image))

    def test_names_stay_text(self):
        stems = ["two words", 'a") (gimp-quit 0) ("', "back\\slash", "$(touch ran) `id`", "50%25#?",
                 "纹理 узор", "line\nbreak", "-dash"]
        for stem in stems:
            self.write(stem + ".png")
        done = strata("patch-shift", "-o", "out", "--", *(stem + ".png" for stem in stems),
                      cwd=self.folder)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(names_in(self.out), outputs_of(*stems))
        self.assertFalse((self.folder / "ran").exists())

    def test_no_input_or_output_is_overwritten(self):
        inputs = [self.write("a/x.png"), self.write("b/x.jpg"), self.write("out/y.png")]
        before = [path.read_bytes() for path in inputs]
        self.split(*inputs)
        self.assertEqual(names_in(self.out), sorted(outputs_of("x", "x-2", "y-2") + ["y.png"]))
        self.assertEqual([path.read_bytes() for path in inputs], before)

    def test_a_bad_file_is_reported_and_the_others_are_done(self):
        (self.folder / "text.png").write_text("not a picture")
        done = self.split(self.folder / "text.png", self.folder / "absent.png", self.folder,
                          self.write("good.png"), status=1)
        self.assertEqual(names_in(self.out), outputs_of("good"))
        for expected in ("text.png: .+", "absent.png: There is no such file", "not a file"):
            self.assertRegex(done.stderr, expected)

    def test_nothing_of_an_input_stays_in_gimp(self):
        order = self.folder / "order"
        order.write_text(f"patch-shift\n\n\n{self.write('p.png').as_uri()} "
                         f"{(self.folder / 'done').as_uri()}\n")
        gimp = Gimp(environment={"STRATA_ORDER": str(order)})
        gimp.eval('(strata-batch RUN-NONINTERACTIVE "STRATA_ORDER")')
        self.assertTrue((self.folder / "done.texture.png").exists())
        is_valid = "gimp-item-id-is-valid" if GIMP3 else "gimp-item-is-valid"
        self.assertEqual([item for item in range(1, 100) if gimp(is_valid, item)], [])

    def test_a_gain_asks_for_the_adjusted_layer(self):
        done = strata("patch-shift", self.write("p.png"), "-o", self.out, "--gain", "-1",
                      "--size=7", "--guidance", "true")
        self.assertEqual(names_in(self.out), ["p.adjusted.png", "p.guidance.png", "p.png", "p.xcf"],
                         done.stderr)
        image, layer = self.gimp.image(self.source)
        made, = self.gimp.filter("patch-shift", image, layer, size=7, output="adjusted", gain=-1)
        self.assert_within(self.read("p.png"), self.gimp.pixels(made))

    def test_bands_and_orientation_maps_are_numbered(self):
        Image.fromarray(self.source[..., 0]).save(self.folder / "g.png")
        for name in ("bands", "orientation"):
            done = strata(name, self.folder / "g.png", "-o", self.out / name, "--bands", "2")
            self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(names_in(self.out / "bands"),
                         ["g.band-1.png", "g.band-2.png", "g.png", "g.structure.png", "g.xcf"])
        self.assertEqual(names_in(self.out / "orientation"),
                         ["g.orientation-1.png", "g.orientation-2.png", "g.png", "g.xcf"])
        self.assertEqual(self.read("orientation/g.orientation-1.png").shape, (48, 72, 3))

    def test_a_donor_file(self):
        sharp, blurred = blurred_sample("gravel", np.s_[:])
        Image.fromarray(blurred).save(self.folder / "soft.png")
        Image.fromarray(sharp[:, ::-1, 0]).save(self.folder / "donor.png")
        words = ("donate", self.folder / "soft.png", "-o", self.out, "--donor")
        self.assertIn("absent.png is missing", strata(*words, "absent.png").stderr)
        done = strata(*words, self.folder / "donor.png", "--donor", self.write("other.png"))
        self.assertEqual(names_in(self.out), ["soft.png", "soft.texture.png", "soft.xcf"],
                         done.stderr)
        self.assertLess(np.std(self.read("soft.png") - sharp.astype(int)),
                        np.std(blurred - sharp.astype(int)) / 2)

    def test_a_wrong_command_line_is_refused(self):
        picture = self.write("p.png")
        for words, expected in (
                (["--output", "both"], "Use one of: layers, adjusted"),
                (["--size", "1000"], "from 2 to 199"),
                (["--size"], "--size needs a value"),
                (["--radius", "3"], 'no setting "radius"')):
            done = strata("patch-shift", picture, "-o", self.out, *words)
            self.assertEqual(done.returncode, 2)
            self.assertIn(expected, done.stderr)
        self.assertIn('no filter "blur"', strata("blur", picture).stderr)
        self.assertIn("with -o", strata("patch-shift", picture).stderr)
        self.assertFalse(self.out.exists())

    def test_the_help_lists_every_filter(self):
        text = strata("--help").stdout
        for name in FILTERS:
            self.assertIn(f"\n  {name}\n", text)

    def test_the_reference_page_is_current(self):
        self.assertEqual(strata("--reference").stdout, (SOURCE / "docs/reference.md").read_text(),
                         "run tools/regenerate")
