"""GIMP in German, which also writes a decimal comma."""

import subprocess

import numpy as np

from harness import SOURCE, Gimp, GimpCase, ScriptError, command, scratch
from pictures import textured


class German(GimpCase):
    @classmethod
    def setUpClass(cls):
        locales = scratch()
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", locales / "de_DE.UTF-8"],
                       check=True)
        cls.gimp = Gimp(environment={"LOCPATH": str(locales), "LC_ALL": "de_DE.UTF-8"})

    def test_layers_and_refusals_are_translated(self):
        image, layer = self.gimp.image(textured())
        made = self.gimp.filter("patch-shift", image, layer)
        self.assertEqual([self.gimp("gimp-item-get-name", one) for one in made],
                         ["Picture (getrennt)", "Struktur", "Textur"])
        with self.assertRaisesRegex(ScriptError, "Die Ebenengruppe ist leer"):
            self.gimp.filter("patch-shift", image, self.gimp.group(image))

    def test_the_command_takes_a_decimal_point_and_keeps_its_file_names(self):
        source = textured(np.uint8)
        image, layer = self.gimp.image(source)
        self.gimp.save(image, self.gimp.home / "in.xcf")
        done = subprocess.run([command(), "patch-shift", "in.xcf", "-o", "out", "--gain", "0.5"],
                              cwd=self.gimp.home, env=self.gimp.environment, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        half = self.gimp.pixels(self.gimp.layers(self.gimp.load(
            self.gimp.home / "out/in.adjusted.png"))[0])
        structure = self.gimp.pixels(self.gimp.filter("patch-shift", image, layer)[1])
        self.assert_within(half, (structure.astype(float) + source) / 2, 1.01)

    def test_every_message_is_translated(self):
        for language in (SOURCE / "po/LINGUAS").read_text().split():
            subprocess.run(["msgcmp", f"{language}.po", "strata.pot"], cwd=SOURCE / "po",
                           check=True)
