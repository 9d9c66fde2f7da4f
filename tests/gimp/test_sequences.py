"""One filter after another, and Sample merged. test_documents does the same at random."""

import unittest

import numpy as np

from documents import FROM_THE_DIALOG, premultiplied
from harness import FILTERS, GIMP3, for_each
from pictures import SPOT, blurred_sample, spotted_face, stored, textured, unit
from test_refusals import RefusalCase

STAINS = [(30, 30, 14, 12), (110, 90, 12, 16)]


def stained(dtype=np.uint8):
    """Grey gravel with two red stains."""
    values = unit(blurred_sample("gravel")[0])
    for x, y, width, height in STAINS:
        values[y:y + height, x:x + width] = (1, 0, 0)
    return stored(values, dtype)


def redness(pixels):
    return (unit(pixels)[..., 0] - unit(pixels)[..., 1]).max()


class SequenceCase(RefusalCase):
    def selected(self, image):
        return self.gimp("gimp-image-get-selected-layers", image)[0] if GIMP3 \
            else self.gimp("gimp-image-get-active-layer", image)

    def repair(self, image, layer, stain, **settings):
        self.gimp.select(image, *stain)
        made, = self.gimp.filter("repair", image, layer, **settings)
        self.gimp("gimp-selection-none", image)
        self.assertEqual(self.selected(image), made)
        return made


class Sequences(SequenceCase):
    def test_repairs_collect_on_one_layer_and_are_split_exactly(self):
        gimp = self.gimp
        for dtype in (np.uint8, np.uint16):
            image, layer = gimp.image(stained(dtype))
            first = self.repair(image, layer, STAINS[0])
            self.assertEqual(self.repair(image, first, STAINS[1]), first)
            self.assertEqual(gimp.layers(image), [first, layer])
            self.assertEqual((gimp.pixels(first)[..., 3] > 0).sum(), 14 * 12 + 12 * 16)
            seen = gimp.composite(image)
            self.assertLess(redness(seen), 0.05)

            group = gimp.filter("split", image, first)[0]
            self.assertEqual((self.selected(image), gimp.layers(image)),
                             (group, [group, first, layer]))
            self.assert_within(gimp.pixels(group), seen)
            self.assert_within(gimp.composite(image), seen)

    def test_a_saved_and_duplicated_image_keeps_its_ties(self):
        gimp = self.gimp
        image, _ = gimp.image(textured(np.uint8, width=300, height=200))
        self.repair(image, gimp.layer(image, stained()), STAINS[0])
        between = gimp.layer(image, np.zeros((9, 9, 4), np.uint8))
        gimp("gimp-image-lower-item", image, between)
        gimp.save(image, gimp.home / "tied.xcf")
        image = gimp("gimp-image-duplicate", gimp.load(gimp.home / "tied.xcf"))
        group = gimp.filter("split", image, gimp.layers(image)[0])[0]
        self.assert_within(gimp.pixels(group), gimp.composite(image)[:160, :180])

    def test_a_locked_repair_layer_is_left_alone(self):
        image, layer = self.gimp.image(stained())
        first = self.repair(image, layer, STAINS[0])
        self.gimp("gimp-item-set-lock-content", first, True)
        self.assertEqual(self.gimp.layers(image)[0], first)
        self.assertNotEqual(self.repair(image, first, STAINS[1]), first)
        self.assertLess(redness(self.gimp.composite(image)), 0.05)

    def test_a_split_after_retouch_skin_sees_the_retouched_face(self):
        gimp = self.gimp
        for part in range(3):
            image, layer = gimp.image(spotted_face()[1])
            made = gimp.filter("skin", image, layer)
            seen = gimp.composite(image)
            group = gimp.filter("split", image, made[part])[0]
            self.assertEqual(gimp.layers(image), [group, made[0], layer])
            self.assert_within(gimp.pixels(group), seen)

    def test_spots_on_a_half_transparent_layer_are_no_dots(self):
        gimp = self.gimp
        clean, source = spotted_face()
        image, _ = gimp.image(np.zeros_like(source))
        layer = gimp.layer(image, clean)
        gimp("gimp-layer-set-opacity", layer, 50)
        right = unit(gimp.composite(image))
        gimp.put(layer, source)
        group, spots, even, picture = gimp.filter("skin", image, layer, evenness=0)
        self.assertEqual(gimp.children(group), [even, spots, picture])
        self.assertFalse(gimp("gimp-item-get-visible", layer))
        self.assert_within(unit(gimp.composite(image))[SPOT[::-1]], right[SPOT[::-1]], 0.06)

    def test_a_repair_keeps_soft_alpha_and_collects_on_its_stand_in(self):
        gimp = self.gimp
        source = np.dstack([stained(), np.tile(np.arange(60, 240, dtype=np.uint8), (160, 1))])
        image, layer = gimp.image(source)
        made = self.repair(image, layer, STAINS[0])
        self.assertEqual(self.repair(image, made, STAINS[1]), made)
        self.assert_within(gimp.composite(image)[..., 3], source[..., 3])
        self.assertLess(redness(gimp.composite(image)), 0.05)
        self.assert_within(gimp.pixels(layer), source)

    def test_a_pass_through_group_is_read_with_what_it_acts_on(self):
        gimp = self.gimp
        image, _ = gimp.image(textured(np.uint8))
        group = gimp.group(image)
        gimp("gimp-layer-set-mode", group, "LAYER-MODE-PASS-THROUGH")
        gimp("gimp-layer-set-mode", gimp.layer(image, textured(np.uint8, seed=4), group),
             "LAYER-MODE-MULTIPLY")
        seen = gimp.composite(image)
        self.assert_within(gimp.pixels(gimp.filter("split", image, group)[0]), seen, 1)

    def test_a_mask_is_written_inside_a_locked_group(self):
        gimp = self.gimp
        image, _ = gimp.image(textured())
        locked = gimp.group(image)
        layer = gimp.layer(image, textured(), locked)
        gimp("gimp-item-set-lock-content", locked, True)
        gimp.select(image, 10, 10, 20, 20)
        mask = gimp("gimp-layer-get-mask", gimp.filter("split", image, layer, mask=True)[0])
        self.assertEqual((gimp.pixels(mask) > 0).sum(), 400)

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_a_live_filter_from_the_dialog_is_read_whole_despite_a_selection(self):
        gimp = self.gimp
        self.assertEqual(len(FROM_THE_DIALOG), 2)
        for path, grouped in [(path, grouped) for path in FROM_THE_DIALOG for grouped in (0, 1)]:
            image = gimp.load(path)
            layer, = gimp.layers(image)
            if grouped:
                gimp("gimp-image-reorder-item", image, layer, gimp.group(image), 0)
            seen = gimp.composite(image)
            gimp.select(image, 40, 300, 120, 90)
            self.assert_within(gimp.pixels(gimp.filter("split", image, layer)[0]), seen)


@for_each(FILTERS)
class Merged(SequenceCase):
    def check_it_gives_what_the_flattened_image_gives(self, name):
        gimp = self.gimp
        image, _ = gimp.image(blurred_sample("gravel", np.s_[60:100, 60:100])[1])
        layer = gimp.layer(image, textured(np.uint8), gimp.group(image))
        gimp("gimp-layer-set-offsets", layer, -10, 70)
        gimp("gimp-layer-set-opacity", layer, 40)
        gimp("gimp-item-set-visible", gimp.layer(image, textured(np.uint8)), False)
        before = gimp.layers(image)
        flat = gimp.image(gimp.composite(image))
        results = []
        for one, drawable, merged in ((image, layer, True), (*flat, False)):
            gimp.select(one, 55, 55, 50, 50)
            made = gimp.filter(name, one, drawable, merged=merged)
            results.append([gimp.selection(one),
                            *(premultiplied(gimp.pixels(part)) for part in made)])
        self.assertEqual(gimp.layers(image)[-3:], before)
        for ours, flattened in zip(*results, strict=True):
            self.assert_within(ours, flattened)

    def test_with_nothing_visible_it_refuses(self):
        image, layer = self.gimp.image(textured())
        self.gimp("gimp-item-set-visible", layer, False)
        self.assert_refused("No layer is visible", "split", image, layer, merged=True)
