"""Where the layers go, what they take over from the source, and what counts as the source."""

import unittest

import numpy as np

from harness import ADJUSTERS, GIMP3, SPLITTERS, GimpCase, adjusted, defaults, for_each
from pictures import textured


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
        self.assertFalse(gimp("gimp-item-get-visible", layer))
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

    def check_extra_maps_are_hidden_layers(self, name):
        maps = {key: True for key, value in defaults(name).items() if value is False
                and key not in ("brightness-only", "single-scale")}
        source = textured(np.uint8)
        image, layer = self.gimp.image(source)
        made = self.gimp.filter(name, image, layer, **maps)
        extra = made[len(made) - len(maps):]
        self.assertEqual(self.gimp.layers(image), [*reversed(extra), made[0], layer])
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


class Sources(GimpCase):
    """All of this is the host's, so one filter stands for all."""

    def assert_look_stays(self, image, layer, tolerance=0, **settings):
        before = self.gimp.composite(image)
        made = self.gimp.filter("patch-shift", image, layer, **settings)
        self.assertFalse(self.gimp("gimp-item-get-visible", layer))
        self.assert_within(self.gimp.composite(image), before, tolerance)
        return made

    def test_mode_opacity_and_mask_carry_over(self):
        gimp = self.gimp
        for settings in ({}, {"output": "adjusted", "gain": 1}):
            for mode in ("LAYER-MODE-MULTIPLY", "LAYER-MODE-OVERLAY-LEGACY", "LAYER-MODE-NORMAL"):
                image, _ = gimp.image(textured(width=100, height=80, seed=5))
                layer = gimp.layer(image, textured())
                gimp("gimp-layer-set-offsets", layer, 13, 9)
                gimp("gimp-layer-set-mode", layer, mode)
                gimp("gimp-layer-set-opacity", layer, 60)
                if mode == "LAYER-MODE-NORMAL":
                    gimp("gimp-layer-set-composite-space", layer, "LAYER-COLOR-SPACE-RGB-PERCEPTUAL")
                mask = gimp("gimp-layer-create-mask", layer, "ADD-MASK-WHITE")
                gimp("gimp-layer-add-mask", layer, mask)
                values = textured(gimp.pixels(mask).dtype.type, channels=1, seed=9)
                gimp.put(mask, values)

                made = self.assert_look_stays(image, layer, **settings)[0]
                self.assertEqual(gimp("gimp-layer-get-mode", made),
                                 gimp("gimp-layer-get-mode", layer))
                self.assertAlmostEqual(gimp("gimp-layer-get-opacity", made), 60)
                self.assert_within(gimp.pixels(gimp("gimp-layer-get-mask", made)), values)

    def test_pixels_around_a_selection_inform_it(self):
        source = textured()
        image, layer = self.gimp.image(source)
        whole = self.gimp.pixels(self.gimp.filter("patch-shift", image, layer)[1])
        self.gimp("gimp-image-select-rectangle", image, "CHANNEL-OP-REPLACE", 33, 20, 5, 4)
        part = self.gimp.pixels(self.gimp.filter("patch-shift", image, layer)[1])
        self.assert_within(part[20:24, 33:38], whole[20:24, 33:38])

    def test_a_group(self):
        for mode in ("LAYER-MODE-NORMAL", "LAYER-MODE-PASS-THROUGH"):
            image, _ = self.gimp.image(textured(width=100, height=80, seed=5))
            group = self.gimp.group(image)
            self.gimp.layer(image, textured(), group)
            top = self.gimp.layer(image, textured(seed=3, width=30), group)
            self.gimp("gimp-layer-set-offsets", top, 55, 20)
            self.gimp("gimp-layer-set-mode", group, mode)
            self.assert_look_stays(image, group)

    def test_a_text_layer(self):
        gimp = self.gimp
        image, _ = gimp.image(textured(np.uint8, width=160, height=60))
        font = gimp("gimp-context-get-font") if GIMP3 else "Sans"
        unit = gimp.eval("UNIT-PIXEL") if GIMP3 else 0
        text = gimp("gimp-text-layer-new", image, "Strata", font, 40, unit)
        gimp("gimp-image-insert-layer", image, text, 0, 0)
        structure = self.assert_look_stays(image, text)[1]
        self.assertEqual(gimp.pixels(structure)[..., 3].max(), 255)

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
        image, _ = self.gimp.image(textured(seed=5))
        group = self.gimp.group(image)
        self.add_filter(self.gimp.layer(image, textured(), group), "gegl:value-invert")
        self.add_filter(group, "gegl:invert-gamma")
        self.gimp("gimp-layer-set-opacity", group, 70)
        self.assert_look_stays(image, group, 2)

    def test_a_split_survives_saving(self):
        source = textured(alpha=True)
        image, layer = self.gimp.image(source)
        self.gimp.filter("patch-shift", image, layer)
        self.gimp.save(image, self.gimp.home / "saved.xcf")
        self.assert_shows(self.gimp.load(self.gimp.home / "saved.xcf"), source)
