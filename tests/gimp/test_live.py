"""The GEGL operations, in GIMP and from a shell."""

import re
import subprocess
import unittest

import numpy as np
from PIL import Image

from harness import GIMP3, SOURCE, Gimp, GimpCase
from pictures import textured

SETTINGS = {"size": 7, "strength": 0.5, "channels": "brightness", "medium": 0.5}


class Live(GimpCase):
    @classmethod
    def setUpClass(cls):
        cls.gimp = Gimp(module=True)

    def from_plug_in(self, **settings):
        image, layer = self.gimp.image(textured())
        return self.gimp.pixels(self.gimp.filter("adjust", image, layer, **settings)[0])

    def assert_is_editable_filter(self, image):
        gimp = self.gimp
        layer, = gimp.layers(image)
        self.assert_within(gimp.pixels(layer), textured())
        live, = gimp("gimp-drawable-get-filters", layer)
        self.assertEqual(gimp("gimp-drawable-filter-get-operation-name", live), "strata:texture")
        self.assert_shows(image, self.from_plug_in(gain=2.5, **SETTINGS), 2)

        gimp.eval(f"(gimp-drawable-filter-configure {live} LAYER-MODE-REPLACE 1.0 #:gain -1.0)")
        # Script-Fu sends a filter's new settings to GIMP only with this.
        gimp("gimp-drawable-append-filter", layer, live)
        self.assertEqual(gimp("gimp-drawable-get-filters", layer), [live])
        self.assert_shows(image, self.from_plug_in(gain=-1, **SETTINGS), 2)

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_a_live_filter_survives_saving_and_can_be_edited(self):
        image, layer = self.gimp.image(textured())
        self.gimp.eval(f'(gimp-drawable-append-new-filter {layer} "strata:texture" "" '
                       'LAYER-MODE-REPLACE 1.0 #:gain 2.5 #:size 7 #:strength 0.5 '
                       '#:channels "brightness" #:medium 0.5)')
        self.gimp.save(image, self.gimp.home / "live.xcf")
        self.assert_is_editable_filter(self.gimp.load(self.gimp.home / "live.xcf"))

    def test_the_manuals_examples_halve_the_texture(self):
        examples = re.findall(r"```scheme\n; GIMP (\d).*?\n(.*?)```",
                              (SOURCE / "docs/scripting.md").read_text(), re.DOTALL)
        ours = [code for major, code in examples if (major == "3") == GIMP3]
        self.assertTrue(ours)
        for code in ours:
            image, layer = self.gimp.image(textured())
            self.gimp.eval(f"(let ((image {image}) (layer {layer})) {code})")
            # An opacity knows nothing of tones.
            live = "strata:texture" in code
            self.assert_shows(image, self.from_plug_in(gain=0.5, protect_tones=live), 2)

    def test_the_gegl_command(self):
        source = textured(np.uint8)
        Image.fromarray(source).save(self.gimp.home / "in.png")
        subprocess.run(["gegl", "in.png", "-o", "out.png", "--", "strata:texture", "gain=0"],
                       cwd=self.gimp.home, env=self.gimp.environment, check=True, timeout=120)
        image, layer = self.gimp.image(source)
        expected = self.gimp.pixels(self.gimp.filter("adjust", image, layer, gain=0)[0])
        with Image.open(self.gimp.home / "out.png") as written:
            self.assert_within(np.asarray(written.convert("RGB")), expected, 1)
