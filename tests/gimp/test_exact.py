"""GIMP's own composite of a split equals the source, and the layers mean what they say."""

import itertools
import os
from pathlib import Path

import numpy as np

from harness import ADJUSTERS, FILTERS, GIMP3, SOURCE, SPLITTERS, GimpCase, adjusted, for_each
from pictures import full_range, srgb_to_linear, stored, textured, unit, wide_gamut_profile

ROUNDING = {np.uint8: 0, np.uint16: 0, np.uint32: 2**32 * 1e-6,
            np.float16: 1e-3, np.float32: 1e-6, np.float64: 2e-6}


class ProfileCase(GimpCase):
    def image_with_profile(self, pixels, linear, gamma):
        image, layer = self.gimp.image(pixels, linear)
        if gamma:
            self.gimp.assign_profile(image, wide_gamut_profile(gamma))
            self.gimp.put(layer, pixels)
        return image, layer

    def assert_exact(self, name, dtype, channels, alpha, linear, gamma=None):
        with self.subTest(dtype=dtype, channels=channels, alpha=alpha, linear=linear, gamma=gamma):
            source = full_range(dtype, channels, alpha)
            image, layer = self.image_with_profile(source, linear, gamma)
            group, structure, *_ = self.gimp.filter(name, image, layer)
            self.assert_shows(image, source, ROUNDING[dtype])
            self.assert_within(self.gimp.pixels(layer), source)
            change = unit(self.gimp.pixels(structure))[..., :channels] \
                - unit(source)[..., :channels]
            self.assertGreater(np.abs(change).max(), 0.05)
            self.gimp("gimp-image-delete", image)


class EveryFormat(ProfileCase):
    """The arithmetic is the host's, so one filter goes through every combination."""

    def test_srgb(self):
        for case in itertools.product(ROUNDING, (1, 3), (False, True), (False, True)):
            if GIMP3 or case[0] != np.float64:
                self.assert_exact("patch-shift", *case)

    def test_wide_gamut(self):
        for dtype, alpha, (linear, gamma) in itertools.product(
                (np.uint8, np.uint16, np.float32), (False, True),
                ((False, 1.8), (True, 1.8), (True, 1), (False, 1))):
            self.assert_exact("patch-shift", dtype, 3, alpha, linear, gamma)

    def test_a_linear_copy_gives_the_same_look(self):
        source = textured(np.float32)
        results = []
        for pixels, linear in ((source, False), (srgb_to_linear(source), True)):
            image, layer = self.gimp.image(pixels, linear)
            made, = self.gimp.filter("patch-shift", image, layer, output="adjusted", gain=2)
            results.append(self.gimp.pixels(made))
        self.assert_within(results[1], srgb_to_linear(results[0]), 1e-3)

    def test_negative_values_survive_a_curve_that_clips_them(self):
        source = textured(np.float32) * 4 - 1.5
        image, layer = self.image_with_profile(source, False, 1.8)
        made, = self.gimp.filter("patch-shift", image, layer, output="adjusted", gain=1)
        self.assert_within(self.gimp.pixels(made)[..., :3], source)


@for_each(SPLITTERS)
class Splits(ProfileCase):
    def check_composite_equals_source(self, name):
        self.assert_exact(name, np.uint8, 3, False, False)
        self.assert_exact(name, np.uint8, 1, True, True)
        self.assert_exact(name, np.uint16, 3, True, False, 1.8)
        self.assert_exact(name, np.uint16, 1, False, False)
        self.assert_exact(name, np.float32, 3, False, True)

    def check_opacity_scales_the_texture(self, name):
        source = textured()
        image, layer = self.gimp.image(source)
        group, structure, *textures = self.gimp.filter(name, image, layer)
        base = self.gimp.pixels(structure).astype(float)
        for texture in textures:
            self.gimp("gimp-layer-set-opacity", texture, 50)
        self.assert_within(self.gimp.composite(image)[..., :3], (base + source) / 2, 0.51)
        for texture in textures:
            copy = self.gimp("gimp-layer-copy", texture, *([] if GIMP3 else [False]))
            self.gimp("gimp-image-insert-layer", image, copy, group, 0)
            self.gimp("gimp-layer-set-opacity", copy, 100)
        enhanced = np.clip(base + 1.5 * (source - base), 0, 65535)
        self.assert_within(self.gimp.composite(image)[..., :3], enhanced, 0.51)

    def check_tiny_images(self, name):
        for width, height in ((1, 1), (1, 37), (37, 1), (2, 3)):
            source = textured(np.uint8, width=width, height=height)
            image, layer = self.gimp.image(source)
            self.gimp.filter(name, image, layer)
            self.assert_shows(image, source)

    def check_values_outside_the_unit_range_survive(self, name):
        source = textured(np.float32) * 8 - 3
        image, layer = self.gimp.image(source)
        structure = self.gimp.pixels(self.gimp.filter(name, image, layer)[1])
        self.assert_shows(image, source, 2e-6)
        self.assertLess(structure.min(), -0.3)
        self.assertGreater(structure.max(), 2)

    def check_nan_and_infinity_do_not_spread(self, name):
        source = textured(np.float32)
        source[10, 10, 0], source[20, 50], source[30, 20, 2] = np.nan, np.inf, -3e38
        bad = ~(np.abs(source) < 2).all(axis=2)
        image, layer = self.gimp.image(source)
        group, structure, *textures = self.gimp.filter(name, image, layer)
        self.assertLess(np.abs(self.gimp.pixels(structure)[~bad] - 0.5).max(), 0.5)
        for texture in textures:
            self.assertLess(np.abs(self.gimp.pixels(texture) - 0.5).max(), 0.2)
        self.assert_within(self.gimp.composite(image)[~bad][:, :3], source[~bad], 5e-7)

    def check_hidden_colour_does_not_bleed_in(self, name):
        structures = []
        for hidden in ((1, 0, 0), (0, 1, 1)):
            source = np.dstack([unit(textured()), np.ones((48, 72))])
            source[10:30, 20:45] = (*hidden, 0)
            image, layer = self.gimp.image(stored(source, np.uint16))
            structure = self.gimp.filter(name, image, layer)[1]
            structures.append(self.gimp.pixels(structure)[source[..., 3] > 0])
        self.assert_within(*structures)

    def check_a_fully_transparent_layer(self, name):
        source = textured(np.uint8, alpha=True) * np.uint8((1, 1, 1, 0))
        image, layer = self.gimp.image(source)
        self.gimp.filter(name, image, layer)
        self.assert_shows(image, source)


@for_each(FILTERS)
class Files(GimpCase):
    """Each PNG file in the folder STRATA_PICTURES, such as PngSuite; or else one sample."""

    def check_runs_on_each_file(self, name):
        gimp = self.gimp
        folder = os.environ.get("STRATA_PICTURES")
        donor = {"donor": gimp.image(textured())[1]} if name in ("donate", "repair") else {}
        for path in sorted(Path(folder).glob("*.png")) if folder else [SOURCE / "samples/face.png"]:
            with self.subTest(path.name):
                image = gimp.load(path)
                if gimp("gimp-drawable-is-indexed", gimp.layers(image)[0]):
                    gimp("gimp-image-convert-rgb", image)
                layer, = gimp.layers(image)
                source = gimp.pixels(layer)
                if name in ("repair", "select"):
                    gimp.select(image, 0, 0, 9, 9)
                for made in gimp.filter(name, image, layer, **donor)[-1:]:
                    self.assertEqual(gimp.pixels(made).shape[:2], source.shape[:2])
                if name in SPLITTERS:
                    self.assert_shows(image, source)


@for_each(ADJUSTERS)
class Adjustments(GimpCase):
    def check_gain_scales_the_texture(self, name):
        source = textured(np.float32, alpha=True)

        def result(gain):
            image, layer = self.gimp.image(source)
            unprotected = dict(protect_noise=False, protect_tones=False) if name == "adjust" else {}
            made, = self.gimp.filter(name, image, layer, **adjusted(name, gain), **unprotected)
            self.assertEqual(self.gimp.layers(image), [made, layer])
            self.assertFalse(self.gimp("gimp-item-get-visible", layer))
            return self.gimp.pixels(made)

        structure = result(0)
        self.assertGreater(np.abs(structure - source).max(), 0.05)
        self.assert_within(result(1), source)
        for gain in (2.5, -1):
            self.assert_within(result(gain), structure + gain * (source - structure), 1e-6)
