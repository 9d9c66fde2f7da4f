"""Where the layers go, what they take over from the source, and what counts as the source."""

import unittest

import numpy as np

from harness import (ADJUSTERS, GIMP3, SPLITTERS, VERSION, GimpCase, ScriptError, adjusted,
                     defaults, for_each)
from pictures import blurred_sample, full_range, srgb_to_linear, stored, textured, unit


@for_each(SPLITTERS)
class Splits(GimpCase):
    def check_lands_above_the_source_in_its_group_at_its_offsets(self, name):
        gimp = self.gimp
        image, _ = gimp.image(textured(width=100, height=80, seed=5))
        parent = gimp.group(image)
        below = gimp.layer(image, textured(seed=6), parent)
        layer = gimp.layer(image, textured(), parent)
        above = gimp.layer(image, textured(width=9, height=9), parent)
        gimp("gimp-layer-set-offsets", layer, 41, -7)
        before = gimp.composite(image)

        group, structure, *textures = gimp.filter(name, image, layer)
        self.assertEqual(gimp.children(parent), [above, group, layer, below])
        self.assertEqual(gimp.children(group), [*textures, structure])
        for made in (group, structure, *textures):
            self.assertEqual(gimp.offsets(made), [41, -7])
        self.assertTrue(gimp("gimp-item-get-visible", layer))
        self.assert_within(gimp.composite(image), before)

    def check_a_feathered_selection_blends(self, name):
        gimp = self.gimp
        source = textured(width=120, height=90)
        image, layer = gimp.image(source, size=(140, 100))
        gimp("gimp-layer-set-offsets", layer, 12, 6)
        gimp("gimp-image-select-rectangle", image, "CHANNEL-OP-REPLACE", 40, 30, 50, 40)
        gimp("gimp-selection-feather", image, 10)
        mask = gimp.pixels(gimp("gimp-image-get-selection", image))[6:96, 12:132, 0]
        mask = mask / mask.max()
        group, structure, *textures = gimp.filter(name, image, layer)

        self.assert_within(gimp.composite(image)[6:96, 12:132, :3], source)
        change = gimp.pixels(structure) - source.astype(float)
        self.assert_within(change[mask == 0], 0 * change[mask == 0])
        for texture in textures:
            outside = gimp.pixels(texture)[mask == 0]
            self.assertTrue((outside == (32768, 32768, 32768, 0)).all())

        def strength(low, high):
            return np.abs(change[(mask > low) & (mask <= high)]).mean()
        self.assertGreater(strength(0.95, 1), 500)
        self.assertAlmostEqual(strength(0.4, 0.6) / strength(0.95, 1), 0.5, delta=0.15)

    def check_a_tile_is_split_exactly(self, name):
        source = textured(np.uint8, alpha=True)
        image, layer = self.gimp.image(source)
        structures = [self.gimp.pixels(self.gimp.filter(name, *self.gimp.image(source))[1]),
                      self.gimp.pixels(self.gimp.filter(name, image, layer, wrap=True)[1])]
        self.assertFalse((structures[0] == structures[1]).all())
        self.assert_shows(image, source)

    def check_extra_maps_are_hidden_layers(self, name):
        switches = [key for key, value in defaults(name).items() if value is False]
        maps = {key: True for key in switches if key not in ("wrap", "mask", "helpers", "merged")}
        source = textured(np.uint8)
        image, layer = self.gimp.image(source)
        made = self.gimp.filter(name, image, layer, **maps)
        extra = made[len(made) - len(maps):]
        self.assertEqual(self.gimp.layers(image), [*extra, made[0], layer])
        for layer in extra:
            self.assertFalse(self.gimp("gimp-item-get-visible", layer))
            self.assertGreater(self.gimp.pixels(layer).max(), 0)
        self.assert_shows(image, source)


@for_each(ADJUSTERS)
class Adjustments(GimpCase):
    def check_pixels_outside_the_selection_stay(self, name):
        source = textured(np.uint8)
        image, layer = self.gimp.image(source)
        self.gimp("gimp-image-select-rectangle", image, "CHANNEL-OP-REPLACE", 10, 8, 40, 30)
        made, = self.gimp.filter(name, image, layer, **adjusted(name, 0))
        changed = (self.gimp.pixels(made) != source).any(axis=2)
        self.assertGreater(changed[8:38, 10:50].mean(), 0.5)
        self.assertEqual(changed.sum(), changed[8:38, 10:50].sum())


class Bands(GimpCase):
    def test_every_band_count_is_exact(self):
        for count in range(1, 9):
            for source in (full_range(np.uint8, 3, False), full_range(np.uint16, 1, True)):
                image, layer = self.gimp.image(source)
                made = self.gimp.filter("bands", image, layer, bands=count)
                self.assertEqual(len(made), count + 2)
                self.assert_shows(image, source)

    def test_each_band_has_its_own_gain(self):
        source = textured(np.float32)
        image, layer = self.gimp.image(source)
        _, structure, *bands = map(self.gimp.pixels, self.gimp.filter("bands", image, layer))
        made, = self.gimp.filter("bands", image, layer, output="adjusted", gain=2, gain_1=0,
                                 gain_2=1.5, gain_3=-1)
        expected = structure + sum(gain * (2 * band - 1) for gain, band in zip((0, 3, -2), bands))
        self.assert_within(self.gimp.pixels(made), expected, 2e-6)


class Scales(GimpCase):
    def test_three_scales_are_exact(self):
        for source in (full_range(np.uint8, 3, False), full_range(np.uint16, 1, True)):
            image, layer = self.gimp.image(source)
            group, *made = self.gimp.filter("split", image, layer, scales=3)
            self.assertEqual([self.gimp("gimp-item-get-name", one) for one in made],
                             ["Structure", "Fine", "Medium", "Coarse"])
            self.assertEqual(self.gimp.children(group), [*made[1:], made[0]])
            self.assert_shows(image, source)

    def test_two_are_refused(self):
        with self.assertRaisesRegex(ScriptError, "Use one of: 1, 3"):
            self.gimp.filter("split", *self.gimp.image(textured()), scales=2)


class Orientation(GimpCase):
    def stripes(self, channels):
        """Level stripes on the left, upright ones on the right."""
        y, x = np.mgrid[:64, :128]
        values = 0.5 + 0.15 * np.sin(np.where(x < 64, y, x) * 0.8)
        return stored(np.dstack([values] * channels), np.uint16)

    def assert_red_then_cyan(self, layer):
        pixels = unit(self.gimp.pixels(layer))
        for x, colour in ((30, (1, 0, 0)), (98, (0, 1, 1))):
            self.assertGreater(pixels[32, x].max(), 0.3)
            self.assert_within(pixels[32, x] / pixels[32, x].max(), np.array(colour), 0.01)

    def test_the_maps_lie_above_the_source(self):
        image, layer = self.gimp.image(self.stripes(3))
        made = self.gimp.filter("orientation", image, layer, bands=2, cut_1=1, cut_2=2)
        self.assertEqual(self.gimp.layers(image), [*made, layer])
        self.assertEqual([self.gimp("gimp-item-get-name", one) for one in made],
                         ["Orientation 1", "Orientation 2"])
        self.assertTrue(self.gimp("gimp-item-get-visible", layer))
        self.assert_red_then_cyan(made[0])

    def test_a_grey_image_gets_a_new_rgb_one(self):
        image, layer = self.gimp.image(self.stripes(1))
        made, = self.gimp.filter("orientation", image, layer, bands=1, cut_1=1)
        self.assertEqual(self.gimp.layers(image), [layer])
        self.assertNotEqual(self.gimp("gimp-item-get-image", made), image)
        self.assert_red_then_cyan(made)


class Donate(GimpCase):
    INSIDE = np.s_[40:120, 50:130]

    def setUp(self):
        self.sharp, self.blurred = blurred_sample("gravel", self.INSIDE)
        self.image, self.layer = self.gimp.image(self.blurred)
        self.gimp("gimp-image-select-rectangle", self.image, "CHANNEL-OP-REPLACE", 50, 40, 80, 80)

    def donate(self, **settings):
        """The image's gain in dB inside the selection, and its brightness change there."""
        made, = self.gimp.filter("donate", self.image, self.layer, **settings)
        self.assertEqual(self.gimp.layers(self.image)[:2], [made, self.layer])
        shown = self.gimp.composite(self.image)[..., :3]
        self.gimp("gimp-image-remove-layer", self.image, made)

        change = shown.astype(float) - self.blurred
        self.assertEqual(np.abs(change).sum(), np.abs(change[self.INSIDE]).sum())
        self.assertLess(np.abs(change[..., 0] - change[..., 2]).mean(), 0.1)
        before, after = (np.std(one.astype(float) - self.sharp) for one in (self.blurred, shown))
        return 20 * np.log10(before / after), change[self.INSIDE]

    def test_a_donor_of_another_size_precision_and_mode(self):
        mirrored = unit(self.sharp[10:, ::-1, 1:2])
        pixels = np.dstack([srgb_to_linear(mirrored), np.ones_like(mirrored)]).astype(np.float32)
        _, donor = self.gimp.image(pixels, linear=True)
        gain, change = self.donate(donor=donor)
        self.assertGreater(gain, 5)
        self.assertAlmostEqual(self.donate(donor=donor, amount=0.5)[1].std() / change.std(), 0.5, 1)

    def test_a_group_is_a_library(self):
        library, _ = self.gimp.image(self.sharp)
        group = self.gimp.group(library)
        for pixels in (blurred_sample("grass")[0], np.rot90(self.sharp),
                       blurred_sample("brick")[0]):
            self.gimp.layer(library, pixels, group)
        self.assertGreater(self.donate(donor=group)[0], 5)

    def test_the_rest_of_the_layer(self):
        def detail(pixels):
            return np.diff(pixels.astype(float), axis=1).std()
        for settings in ({}, {"donor": self.layer}):
            restored = self.blurred[self.INSIDE] + self.donate(**settings)[1]
            self.assertAlmostEqual(detail(restored) / detail(self.sharp[self.INSIDE]), 1, delta=0.2)


class Sources(GimpCase):
    """All of this is the host's, so one filter stands for all."""

    def assert_look_stays(self, image, layer, tolerance=0, visible=False, **settings):
        before = self.gimp.composite(image)
        made = self.gimp.filter("patch-shift", image, layer, **settings)
        self.assertEqual(self.gimp("gimp-item-get-visible", layer), visible)
        self.assert_within(self.gimp.composite(image), before, tolerance)
        return made

    def blended(self, mode, grouped=False):
        """An image with a masked, translucent layer or group over another layer."""
        gimp = self.gimp
        image, _ = gimp.image(textured(width=100, height=80, seed=5))
        group = gimp.group(image) if grouped else 0
        layer = gimp.layer(image, textured(), group)
        gimp("gimp-layer-set-offsets", layer, 13, 9)
        layer = group or layer
        gimp("gimp-layer-set-mode", layer, mode)
        gimp("gimp-layer-set-opacity", layer, 60)
        if mode == "LAYER-MODE-NORMAL":
            gimp("gimp-layer-set-composite-space", layer, "LAYER-COLOR-SPACE-RGB-PERCEPTUAL")
        mask = gimp("gimp-layer-create-mask", layer, "ADD-MASK-WHITE")
        gimp("gimp-layer-add-mask", layer, mask)
        gimp.put(mask, textured(gimp.pixels(mask).dtype.type, channels=1, seed=9))
        return image, layer

    def test_mode_opacity_and_mask_carry_over(self):
        gimp = self.gimp
        for settings in ({}, {"output": "adjusted", "gain": 1}):
            for mode in ("LAYER-MODE-MULTIPLY", "LAYER-MODE-OVERLAY-LEGACY", "LAYER-MODE-NORMAL"):
                image, layer = self.blended(mode)
                # GIMP blends a group through other conversions than a layer. babl picks those by
                # timing them, and some round a value the other way. So a split is exactly the
                # source in a group, which may be a code from the source alone.
                grouped = not settings
                made = self.assert_look_stays(image, layer, int(grouped), **settings)[0]
                self.assert_within(gimp.composite(image),
                                   gimp.composite(self.blended(mode, grouped)[0]))
                self.assertEqual(gimp("gimp-layer-get-mode", made),
                                 gimp("gimp-layer-get-mode", layer))
                self.assertAlmostEqual(gimp("gimp-layer-get-opacity", made), 60)
                self.assert_within(gimp.pixels(gimp("gimp-layer-get-mask", made)),
                                   gimp.pixels(gimp("gimp-layer-get-mask", layer)))

    def test_pixels_around_a_selection_inform_it(self):
        source = textured()
        image, layer = self.gimp.image(source)
        whole = self.gimp.pixels(self.gimp.filter("patch-shift", image, layer)[1])
        self.gimp("gimp-image-select-rectangle", image, "CHANNEL-OP-REPLACE", 33, 20, 5, 4)
        part = self.gimp.pixels(self.gimp.filter("patch-shift", image, layer)[1])
        self.assert_within(part[20:24, 33:38], whole[20:24, 33:38])

    def test_a_small_selection_is_split_without_the_source_s_settings(self):
        """Its structure starts as a copy of the source."""
        gimp = self.gimp
        source = textured(width=300, height=200)
        image, layer = gimp.image(source)
        gimp("gimp-layer-set-offsets", layer, -7, 5)
        gimp("gimp-layer-set-opacity", layer, 60)
        gimp("gimp-layer-set-composite-mode", layer, "LAYER-COMPOSITE-CLIP-TO-BACKDROP")
        gimp("gimp-image-select-rectangle", image, "CHANNEL-OP-REPLACE", 110, 115, 40, 30)
        group, structure, _ = gimp.filter("patch-shift", image, layer)
        self.assert_within(gimp.pixels(group)[..., :3], source)
        changed = (gimp.pixels(structure) != source).any(axis=2)
        self.assertGreater(changed[110:140, 117:157].mean(), 0.9)
        self.assertEqual(changed.sum(), changed[110:140, 117:157].sum())

    def test_a_group(self):
        for mode in ("LAYER-MODE-NORMAL", "LAYER-MODE-PASS-THROUGH"):
            image, _ = self.gimp.image(textured(width=100, height=80, seed=5))
            group = self.gimp.group(image)
            self.gimp.layer(image, textured(), group)
            top = self.gimp.layer(image, textured(seed=3, width=30), group)
            self.gimp("gimp-layer-set-offsets", top, 55, 20)
            self.gimp("gimp-layer-set-mode", group, mode)
            self.assert_look_stays(image, group, visible=True)

    def test_layers_that_share_a_tattoo(self):
        """As the PSD loader can leave them."""
        image, lower = self.gimp.image(textured(seed=5))
        upper = self.gimp.layer(image, textured())
        self.gimp("gimp-item-set-tattoo", lower, self.gimp("gimp-item-get-tattoo", upper))
        for layer in (lower, upper):
            self.assert_look_stays(image, layer, visible=True)

    @unittest.skipUnless(GIMP3, "2.10 has no such lock")
    def test_a_source_whose_visibility_is_locked(self):
        source = textured(alpha=True)
        image, layer = self.gimp.image(source)
        self.gimp("gimp-item-set-lock-visibility", layer, True)
        self.gimp.filter("patch-shift", image, layer)
        self.assertFalse(self.gimp("gimp-item-get-visible", layer))
        self.assert_shows(image, source)
        self.assertTrue(self.gimp("gimp-item-get-lock-visibility", layer))

    def text_layer(self):
        gimp = self.gimp
        image, _ = gimp.image(textured(np.uint8, width=160, height=60))
        font = gimp("gimp-context-get-font") if GIMP3 else "Sans"
        unit = gimp.eval("UNIT-PIXEL") if GIMP3 else 0
        text = gimp("gimp-text-layer-new", image, "Strata", font, 40, unit)
        gimp("gimp-image-insert-layer", image, text, 0, 0)
        return image, text

    def test_a_text_layer(self):
        structure = self.assert_look_stays(*self.text_layer())[1]
        self.assertEqual(self.gimp.pixels(structure)[..., 3].max(), 255)

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_a_text_layer_with_a_live_filter_painted_on_or_not(self):
        for painted in (False, True)[:1 if VERSION == "3.0" else 2]:
            image, text = self.text_layer()
            if painted:
                # As near as Script-Fu comes: it cannot pass a layer to gimp-rasterizable-rasterize.
                self.gimp("gimp-drawable-edit-fill", text, "FILL-WHITE")
            self.add_filter(text, "gegl:invert-gamma")
            before = self.gimp.log.read_text()
            # Filled, it is opaque, and its split covers it.
            self.assert_look_stays(image, text, 1, visible=painted)
            self.assertNotIn("rasteriz", self.gimp.log.read_text()[len(before):].lower())

    def add_filter(self, layer, operation):
        self.gimp.eval(f'(gimp-drawable-append-new-filter {layer} "{operation}" "" '
                       "LAYER-MODE-REPLACE 1.0)")

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_live_filters_count_and_stay_on_the_source(self):
        gimp = self.gimp
        for operation in ("gegl:invert-gamma", "gegl:dropshadow"):
            image, _ = gimp.image(textured(width=200, height=160, seed=5))
            layer = gimp.layer(image, textured(alpha=True))
            gimp("gimp-layer-set-offsets", layer, 40, 30)
            self.add_filter(layer, operation)
            images = gimp("gimp-get-images")
            # Merging rounds the filter's floats to the layer's precision.
            self.assert_look_stays(image, layer, 2)
            self.assertEqual(len(gimp("gimp-drawable-get-filters", layer)), 1)
            self.assertEqual(gimp("gimp-get-images"), images)

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_live_filters_on_and_in_a_group(self):
        for inner, outer in (("gegl:value-invert", "gegl:invert-gamma"), ("gegl:dropshadow", None),
                             ("gegl:value-invert", "gegl:dropshadow")):
            image, _ = self.gimp.image(textured(width=200, height=160, seed=5))
            group = self.gimp.group(image)
            layer = self.gimp.layer(image, textured(alpha=True), group)
            self.gimp("gimp-layer-set-offsets", layer, 40, 30)
            self.add_filter(layer, inner)
            if outer:
                self.add_filter(group, outer)
            self.gimp("gimp-layer-set-opacity", group, 70)
            self.gimp("gimp-item-set-lock-content", group, True)
            self.assert_look_stays(image, group, 2)

    def test_a_split_survives_saving(self):
        source = textured(alpha=True)
        image, layer = self.gimp.image(source)
        self.gimp.filter("patch-shift", image, layer)
        self.gimp.save(image, self.gimp.home / "saved.xcf")
        self.assert_shows(self.gimp.load(self.gimp.home / "saved.xcf"), source)
