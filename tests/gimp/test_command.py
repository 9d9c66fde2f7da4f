"""The strata command, which tools/run ends in."""

import re
import subprocess

import numpy as np
from PIL import Image

from batches import BatchCase, environment, names_in, strata
from harness import FILTERS, GIMP3, SOURCE, Gimp, scratch, stage, wait_for
from pictures import blurred_sample, printed, spotted_face, textured, tiff, wide_gamut_profile


def outputs_of(*stems):
    return sorted(stem + ending for stem in stems
                  for ending in (".xcf", ".png", ".structure.png", ".texture.png"))


class Command(BatchCase):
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

    def test_a_second_run_does_not_ask_each_plug_in_what_it_does(self):
        log = self.folder / "log"
        gimp = self.write("gimp", f'#!/bin/sh\nexec gimp-console --verbose "$@" >{log}'.encode())
        gimp.chmod(0o755)
        # Without LC_ALL, which would hide what GIMP's language does to the locale.
        variables = environment(STRATA_GIMP=str(gimp), XDG_CACHE_HOME=str(scratch()),
                                LC_ALL="", LANG="C.UTF-8")
        for first in (True, False):
            self.results(self.write("узор.png"), env=variables)
            asked = re.search("Querying plug-in.*(strata-split|file-png)", log.read_text())
            self.assertEqual(bool(asked), first)
        self.assert_within(self.read("узор.png"), self.source)

    def test_no_input_or_output_is_overwritten(self):
        inputs = [self.write("a/x.png"), self.write("b/x.jpg"), self.write("out/y.png")]
        before = [path.read_bytes() for path in inputs]
        self.split(*inputs)
        self.assertEqual(names_in(self.out), sorted(outputs_of("x", "x-2", "y-2") + ["y.png"]))
        self.assertEqual([path.read_bytes() for path in inputs], before)

    def test_a_bad_file_is_reported_and_the_others_are_done(self):
        (self.folder / "text.png").write_text("not a picture")
        done = self.split(self.folder / "text.png", self.folder / "absent.png", "/dev/null",
                          self.write("good.png"), status=1)
        self.assertEqual(names_in(self.out), outputs_of("good"))
        for expected in ("text.png: .+", "absent.png: There is no such file", "not a file"):
            self.assertRegex(done.stderr, expected)

    def test_nothing_of_an_input_stays_in_gimp(self):
        (self.folder / "order").write_text("patch-shift\n92\n\n\n")
        (self.folder / "job").write_text(self.write("p.png").as_uri() + "".join(
            f"\n{part} {(self.folder / f'done.{part}.png').as_uri()}"
            for part in ("result", "texture")))
        gimp = Gimp(environment={"STRATA_ORDER": str(self.folder)})
        gimp.send('(strata-batch RUN-NONINTERACTIVE "STRATA_ORDER")')
        wait_for(lambda: not (self.folder / "job").exists(), "the job to be taken")
        (self.folder / "job").touch()
        gimp.answer()
        self.assertTrue((self.folder / "done.texture.png").exists())
        is_valid = "gimp-item-id-is-valid" if GIMP3 else "gimp-item-is-valid"
        self.assertEqual([item for item in range(1, 100) if gimp(is_valid, item)], [])

    def test_a_gain_asks_for_the_adjusted_layer(self):
        done = strata("patch-shift", self.write("p.png"), "-o", self.out, "--gain", "-1,5",
                      "--size=7", "--guidance", "true")
        self.assertEqual(names_in(self.out), ["p.adjusted.png", "p.guidance.png", "p.png", "p.xcf"],
                         done.stderr)
        image, layer = self.gimp.image(self.source)
        made, = self.gimp.filter("patch-shift", image, layer, size=7, output="adjusted", gain=-1.5)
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

    def test_masks_as_people_save_them_mean_the_same_and_add_up(self):
        inside = np.zeros(self.source.shape[:2], bool)
        inside[10:30, 8:40] = True
        left = inside & (np.arange(inside.shape[1]) < 20)

        def painted(name, paint, ground, where=inside):
            pixels = np.where(where[..., None], paint, ground).astype(np.uint8).squeeze()
            return "--selection", self.write(name + ".png", pixels)

        def result(*words):
            self.results(self.write("p.png"), "--gain", "0", *words)
            return self.read("p.png")
        expected = result(*painted("grey", [255], [0]))
        self.assertTrue((expected != self.source)[inside].any())
        for words in (painted("red", [255, 0, 0], [0] * 3), painted("labels", [1], [0]),
                      painted("dark", [0, 128, 0], [0] * 3),
                      painted("paper", [255, 0, 0], [255] * 3),
                      painted("clear", [255, 0, 0, 255], [0] * 4),
                      painted("alpha", [0, 0, 0, 255], [0] * 4),
                      (*painted("a", [255], [0], left), *painted("b", [1], [0], inside & ~left))):
            np.testing.assert_array_equal(result(*words), expected, str(words))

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

    def test_each_file_gets_the_line_that_the_dialog_shows(self):
        with Image.open(SOURCE / "samples/face.png") as face:
            photo = np.asarray(face)
        self.write("photo.png", photo)
        self.write("print.png", printed(photo), dpi=(600, 600))
        self.write("flat.png", np.full((60, 80, 3), 99, np.uint8))

        def lines(name, *inputs):
            done = strata(name, *inputs, "-o", "out", "--write", "result", cwd=self.folder)
            self.assertEqual((done.returncode, done.stdout),
                             (0, "".join(f"{one} -> out/{one}\n" for one in inputs)))
            return [line for line in done.stderr.splitlines() if line.startswith("strata: ")]

        screen, none = lines("pattern", "print.png", "photo.png")
        self.assertRegex(screen, r"^strata: print.png: Print screen, 133 lines per inch at \d+°$")
        self.assertEqual(
            none, "strata: photo.png: No repeating pattern was found, so nothing will change.")
        self.assertEqual(lines("stratum", "flat.png"), ["strata: flat.png: No texture was found."])
        (self.out / "flat.png").unlink()
        self.assertEqual(lines("adjust", "flat.png"), [])

    def test_the_last_line_names_the_files_in_which_nothing_was_found(self):
        self.write("in/face.png", spotted_face()[1])
        others = [self.write(f"in/{name}.png") for name in "ab"]
        done = strata("skin", self.folder / "in", "-o", self.out, "--write", "result")
        self.assertEqual((done.returncode, done.stderr.splitlines()[-1]),
                         (0, "Nothing was found in 2 of them: %s, %s" % tuple(others)))

    def test_a_wrong_command_line_is_refused(self):
        picture = self.write("p.png")
        for words, expected in (
                (["--output", "both"], "Use one of: layers, adjusted"),
                (["--size", "1000"], "from 2 to 199"),
                (["--size"], "--size needs a value"),
                (["--format", "gif"], "Use one of: png, tif, jpg, webp, exr, same"),
                (["--write", "result,"], "Use one of: result, layers, xcf"),
                (["--quality", "0.9"], "whole number from 1 to 100"),
                (["--recursive=no"], "takes no value"),
                (["--radius", "3"], 'no setting "radius"')):
            done = strata("patch-shift", picture, "-o", self.out, *words)
            self.assertEqual(done.returncode, 2)
            self.assertIn(expected, done.stderr)
        self.assertIn('no filter "blur"', strata("blur", picture).stderr)
        self.assertIn("with -o", strata("patch-shift", picture).stderr)
        self.assertFalse(self.out.exists())

    def test_a_switch_needs_no_value(self):
        picture = self.write("p.png")
        for words, meant in (([picture, "--guidance"], True), (["--guidance", picture], True),
                             (["--guidance", "false", picture], False)):
            done = self.split("--write", "layers", *words)
            self.assertEqual("guidance" in done.stdout, meant, words)

    def test_a_mask_file_a_mistyped_switch_and_unquoted_points_are_refused(self):
        picture = self.write("p.png")
        for name, words, hint in (("split", ["--mask", picture], "--selection"),
                                  ("repair", ["--mask", picture], "--selection"),
                                  ("split", ["--helpers", "flase"], "true, false"),
                                  ("select", ["--like", "4,5", "9,9"], '--like "4,5 9,9"')):
            done = strata(name, picture, "-o", self.out, *words)
            self.assertEqual(done.returncode, 2)
            self.assertIn(hint, done.stderr)
        self.assertFalse(self.out.exists())

    def test_a_preset_as_notepad_saves_it(self):
        words = (self.write("p.png"), "--preset", "Café", "--write", "layers")
        options = {"env": environment(XDG_CONFIG_HOME=str(self.folder))}
        text = "[Café]\r\nOutput = adjusted\r\ngain=1,0\r\n"
        for encoding in ("cp1252", "utf-16"):
            self.write("strata/patch-shift-presets.ini", text.encode(encoding))
            self.assertIn("UTF-8", self.split(*words, status=2, **options).stderr)
        self.write("strata/patch-shift-presets.ini", text.encode("utf-8-sig"))
        self.split(*words, **options)
        self.assert_within(self.read("p.adjusted.png"), self.source)

    def test_the_help_lists_every_filter(self):
        text = strata("--help").stdout
        for name in FILTERS:
            self.assertIn(f"\n  {name}\n", text)

    def test_the_man_page_and_the_completion_know_every_flag(self):
        page, = stage().rglob("man1/strata.1")
        script, = stage().rglob("completions/strata.bash")

        def complete(*words):
            return subprocess.run(
                ["bash", "-c", '. "$1"; COMP_WORDS=("${@:1}"); COMP_CWORD=$(($# - 1)); _strata; '
                 'echo "${COMPREPLY[@]}"', "bash", script, *words],
                capture_output=True, text=True, check=True).stdout.split()

        for name in FILTERS:
            for flag in re.findall(r"^  (--\S+)", strata(name, "--help").stdout, re.MULTILINE):
                self.assertIn(flag.replace("-", "\\-"), page.read_text())
                self.assertIn(flag, complete(name, flag))
        self.assertEqual(complete("pa"), ["pattern", "patch-shift"])
        self.assertEqual(complete("bands", "--format", "t"), ["tif"])
        self.assertEqual(complete("bands", "--quality", ""), ["draft", "normal", "fine"])
        self.assertEqual(complete("bands", "sc"), [])

    def test_the_reference_page_is_current(self):
        self.assertIn("\n| `gain` | Amount (gain) | -2 to 10 | 1.5 |", strata("--reference").stdout)
        self.assertEqual(strata("--reference").stdout, (SOURCE / "docs/reference.md").read_text(),
                         "run tools/regenerate")
