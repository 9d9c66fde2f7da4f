"""Working in a split: its helpers, Move to Structure and Move to Texture."""

import numpy as np

from harness import GIMP3, GimpCase
from pictures import full_range, stored, textured, unit, wide_gamut_profile
from test_refusals import RefusalCase

INSIDE = np.s_[14:34, 14:54]


class Helpers(GimpCase):
    def test_they_come_last_change_nothing_and_show_the_texture(self):
        gimp = self.gimp
        source = stored(0.3 + 0.15 * unit(textured()), np.uint16)
        image, layer = gimp.image(source)
        group, structure, *textures, paint, helper = gimp.filter("split", image, layer, scales=3,
                                                                 helpers=True)
        self.assertEqual(gimp.children(group), [helper, *textures, paint, structure])
        self.assertEqual(gimp.pixels(paint)[..., 3].max(), 0)
        self.assert_shows(image, source)
        gimp("gimp-item-set-visible", helper, True)
        texture = unit(source) - unit(gimp.pixels(structure))
        self.assertGreater(texture.std(), 0.005)
        self.assert_within(unit(gimp.composite(image))[..., :3], 0.5 + 6 * texture, 0.01)


class Moving(RefusalCase):
    def split(self, source, linear=False, profile=None, **settings):
        self.image, self.layer = self.gimp.image(source, linear)
        if profile:
            self.gimp.assign_profile(self.image, profile)
            self.gimp.put(self.layer, source)
        return self.gimp.filter("split", self.image, self.layer, **settings)

    def test_the_composite_stays_exact_in_every_format(self):
        gimp = self.gimp
        for dtype, channels, alpha, linear, profile, rounding in (
                (np.uint8, 3, False, False, None, 0), (np.uint8, 1, True, True, None, 0),
                (np.uint16, 3, True, False, wide_gamut_profile(), 0),
                (np.float32, 3, False, True, None, 1e-6)):
            source = full_range(dtype, channels, alpha)
            group, structure, texture = self.split(source, linear, profile)
            gimp.select(self.image, 10, 10, 48, 28)
            gimp("gimp-selection-feather", self.image, 3)
            outside = gimp.selection(self.image) == 0
            before = gimp.pixels(structure)
            for name in ("move-to-structure", "move-to-texture"):
                gimp.filter(name, self.image, group)
                self.assert_shows(self.image, source, rounding)
                after = gimp.pixels(structure)
                self.assert_within(after[outside], before[outside])
                if name == "move-to-structure":
                    self.assert_within(unit(after)[INSIDE][..., :channels],
                                       unit(source)[INSIDE][..., :channels], 1.1 / 255)

    def test_a_spot_leaves_the_structure_of_a_renamed_and_reopened_split(self):
        gimp = self.gimp
        source = textured(np.uint8, width=160, height=120)
        source[50:70, 30:50] = 230
        for made in self.split(source, scales=3):
            gimp("gimp-item-set-name", made, f"Mine {made}")
        gimp.save(self.image, gimp.home / "split.xcf")
        image = gimp.load(gimp.home / "split.xcf")
        fine, medium, coarse, structure = gimp.children(gimp.layers(image)[0])
        others = [gimp.pixels(one) for one in (fine, coarse)]
        gimp.select(image, 24, 44, 32, 32)
        self.assertEqual(gimp.filter("move-to-texture", image, medium), [structure, medium])
        self.assert_within(gimp.pixels(structure)[50:70, 30:50],
                           np.full((20, 20, 3), (77, 102, 153)), 12)
        self.assert_shows(image, source)
        for one, before in zip((fine, coarse), others):
            self.assert_within(gimp.pixels(one), before)

    def test_edits_survive(self):
        gimp = self.gimp
        group, _, fine, medium, _, paint, _ = self.split(textured(np.uint8), scales=3, helpers=True)
        strokes = np.zeros((48, 72, 4), np.uint8)
        strokes[15:20], strokes[20:25] = (200, 90, 60, 255), (200, 90, 60, 100)
        gimp.put(paint, strokes)
        foreign = gimp.layer(self.image, np.roll(strokes, 12, 0), group)
        gimp("gimp-image-reorder-item", self.image, foreign, group, 4)
        gimp("gimp-layer-set-opacity", medium, 40)
        before, faded = gimp.composite(self.image), gimp.pixels(medium)
        gimp.select(self.image, 10, 10, 48, 28)
        gimp.filter("move-to-structure", self.image, group)
        self.assert_within(gimp.composite(self.image), before)
        self.assert_within(gimp.pixels(medium), faded)
        self.assertLessEqual(np.abs(gimp.pixels(fine)[15:25, 14:54] - 127.5).max(), 0.5)
        self.assert_refused("full opacity", "move-to-structure", self.image, medium)

    def test_after_a_change_to_or_from_linear_precision(self):
        gimp = self.gimp
        curve = "NON-LINEAR" if GIMP3 else "GAMMA"
        for linear, precision in ((False, "FLOAT-LINEAR"), (False, "U16-LINEAR"),
                                  (True, f"U16-{curve}")):
            source = stored(0.1 + 0.8 * unit(textured()), np.uint16)
            source[20:28, 24:32] = 60000
            group, structure, _ = self.split(source, linear)
            gimp("gimp-image-convert-precision", self.image, f"PRECISION-{precision}")
            before = unit(gimp.composite(self.image))
            gimp.select(self.image, 14, 14, 40, 20)
            for name in ("move-to-structure", "move-to-texture"):
                gimp.filter(name, self.image, group)
                self.assert_within(unit(gimp.composite(self.image)), before, 1e-4)
                apart = np.abs(unit(gimp.pixels(structure)) - before[..., :3])[INSIDE].max()
                self.assertEqual(apart < 1e-3, name == "move-to-structure")

    def test_a_lock_stops_it_before_the_first_write(self):
        gimp = self.gimp
        group, structure, _, paint, _ = self.split(textured(), helpers=True)
        gimp.select(self.image, 10, 10, 48, 28)
        gimp("gimp-item-set-lock-content", paint, True)
        self.assert_refused("Paint.* is locked", "move-to-structure", self.image, group)

        image, layer = gimp.image(textured())
        gimp.select(image, 0, 0, 20, 20)
        group, _, texture = gimp.filter("split", image, layer)
        gimp.select(image, 30, 20, 20, 20)
        gimp("gimp-layer-set-lock-alpha", texture, True)
        self.assert_refused("Texture.* is locked", "move-to-texture", image, group)

    def test_it_says_what_is_missing(self):
        for name in ("move-to-structure", "move-to-texture"):
            self.assert_refused("has no split", name, *self.gimp.image(textured()))
            group, *_ = self.split(textured())
            self.assert_refused("Nothing is selected", name, self.image, group)
            self.gimp.filter("split", self.image, self.layer)
            self.gimp.select(self.image, 0, 0, 72, 48)
            self.assert_refused("several splits", name, self.image, self.layer)
        self.assert_refused("Too much is selected", "move-to-texture", self.image, group)
