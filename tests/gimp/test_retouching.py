"""The layers of Repair Selection and Retouch Skin."""

import numpy as np
from PIL import Image

from batches import BatchCase, names_in, strata
from harness import GimpCase
from pictures import SPOT, blurred_sample, spotted_face, srgb_to_linear, stored, unit
from test_refusals import RefusalCase

HOLE = np.s_[50:90, 60:110]
AT_SPOT = np.s_[SPOT[1] - 3:SPOT[1] + 4, SPOT[0] - 3:SPOT[0] + 4, 1]


class Repair(RefusalCase):
    def setUp(self):
        self.gravel = unit(blurred_sample("gravel")[0])

    def assert_like_gravel(self, pixels):
        for measure in (np.mean, np.std):
            self.assertAlmostEqual(measure(pixels[HOLE][..., 0]), measure(self.gravel), delta=0.05)

    def test_one_layer_fills_the_selection_in_every_format(self):
        gimp = self.gimp
        for dtype, channels, linear in ((np.uint8, 3, False), (np.uint16, 1, False),
                                        (np.float32, 3, True)):
            values = self.gravel[..., :channels].copy()
            values[HOLE] = np.nan if linear else 1
            source = stored(srgb_to_linear(values) if linear else values, dtype)
            image, layer = gimp.image(source, linear, size=(200, 200))
            gimp("gimp-layer-set-offsets", layer, 7, 11)
            gimp.select(image, 67, 61, 50, 40)
            made, = gimp.filter("repair", image, layer)
            self.assertEqual(gimp.layers(image), [made, layer])
            self.assertEqual(gimp.offsets(made), [7, 11])
            self.assertTrue(gimp("gimp-item-get-visible", layer))
            pixels = unit(gimp.pixels(made))
            self.assertEqual((pixels[..., -1].sum(), pixels[HOLE][..., -1].min()), (2000, 1))
            self.assert_like_gravel(pixels.clip(0) ** (1 / 2.2) if linear else pixels)

    def test_it_fills_what_was_erased_but_not_beside_a_cut_out(self):
        source = stored(np.dstack([self.gravel, np.ones((160, 180))]), np.uint8)
        source[HOLE] = source[:, 150:] = 0
        image, layer = self.gimp.image(source)
        self.gimp.select(image, 60, 50, 50, 40)
        self.gimp("gimp-image-select-rectangle", image, "CHANNEL-OP-ADD", 135, 110, 30, 20)
        self.gimp.filter("repair", image, layer)
        shown = unit(self.gimp.composite(image))
        self.assert_like_gravel(shown)
        self.assertEqual((shown[:, :147, 3].min(), shown[:, 153:, 3].max()), (1, 0))

    def test_refusals(self):
        image, layer = self.gimp.image(stored(self.gravel, np.uint8))
        self.assert_refused("Nothing is selected", "repair", image, layer)
        self.gimp("gimp-selection-all", image)
        self.assert_refused("nothing left to draw from", "repair", image, layer)


class Skin(GimpCase):
    def test_the_layers_fade_apart_and_agree_with_the_adjusted_one(self):
        gimp = self.gimp
        for dtype in (np.uint8, np.uint16):
            clean, source = spotted_face(dtype)
            image, layer = gimp.image(source)

            def spot_left():
                shown = unit(gimp.composite(image))
                return (unit(clean) - shown[..., :3])[AT_SPOT].mean() \
                    / (unit(clean) - unit(source))[AT_SPOT].mean()
            group, spots, even = gimp.filter("skin", image, layer)
            self.assertEqual((gimp.layers(image), gimp.children(group)),
                             ([group, layer], [even, spots]))
            self.assertLess(spot_left(), 0.25)
            shown = gimp.composite(image)[..., :3]
            made, = gimp.filter("skin", *gimp.image(source), output="adjusted")
            self.assert_within(unit(gimp.pixels(made)), unit(shown), 1.1 / 255)
            self.assert_within(shown[:40], source[:40])

            mask = gimp("gimp-layer-get-mask", spots)
            gimp.put(mask, 0 * gimp.pixels(mask))
            self.assertGreater(spot_left(), 0.85)
            gimp("gimp-layer-set-opacity", even, 0)
            self.assert_shows(image, source)

    def test_a_selection_limits_it(self):
        _, source = spotted_face()
        image, layer = self.gimp.image(source)
        self.gimp.select(image, SPOT[0] - 30, SPOT[1] - 30, 60, 60)
        self.gimp.filter("skin", image, layer)
        changed = (self.gimp.composite(image)[..., :3] != source).any(axis=2)
        self.assertGreater(changed.sum(), 100)
        self.assertEqual(changed[self.gimp.selection(image) == 0].sum(), 0)


class Command(BatchCase):
    def test_a_folder_of_portraits(self):
        Image.fromarray(spotted_face()[1]).save(self.folder / "face.png")
        self.write("wall.png")
        done = strata("skin", self.folder, "-o", self.out)
        self.assertEqual([name for name in names_in(self.out) if name.startswith("face")],
                         ["face.even-tone.png", "face.mask.png", "face.png", "face.spots.png",
                          "face.xcf"])
        mask = self.read("face.mask.png").squeeze()
        self.assertEqual((mask[SPOT[::-1]], mask[5, 5]), (255, 0))
        self.assertLess((self.read("face.spots.png")[..., 3] > 0).mean(), 0.02)
        self.assertRegex(done.stderr, "wall.png: No face was found")
        self.assert_within(self.read("wall.png"), self.source)
