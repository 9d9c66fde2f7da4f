"""Select by Texture, and results that points or the selection limit by a layer mask."""

import numpy as np
from PIL import Image

from batches import BatchCase, names_in, strata
from harness import SPLITTERS, GimpCase, for_each
from pictures import overlap, textured, unit, yard
from test_refusals import RefusalCase

ON_GRAVEL = "110,130"


class Selecting(RefusalCase):
    def test_it_selects_at_the_layer_s_offsets_and_adds_nothing(self):
        gimp = self.gimp
        for dtype in (np.uint8, np.uint16, np.float32):
            source, disc = yard(dtype)
            image, layer = gimp.image(source, size=(300, 300))
            gimp("gimp-layer-set-offsets", layer, -20, 30)
            self.assertFalse(gimp.filter("select", image, layer, like=ON_GRAVEL))
            wanted = np.zeros((300, 300))
            wanted[30:270] = disc[:, 20:320]
            self.assertGreater(overlap(gimp.selection(image), wanted), 0.95)
            self.assertEqual(gimp.layers(image), [layer])
            self.assertFalse(gimp.all("gimp-image-get-channels", image)[-1])

    def test_each_operation(self):
        source, disc = yard()
        left = np.indices(disc.shape)[1] < 120
        for operation, wanted in (("replace", disc), ("add", disc | left),
                                  ("subtract", left & ~disc), ("intersect", left & disc)):
            image, layer = self.gimp.image(source)
            self.gimp.select(image, 0, 0, 120, 240)
            self.gimp.filter("select", image, layer, like=ON_GRAVEL, operation=operation)
            self.assertGreater(overlap(self.gimp.selection(image), wanted), 0.95, operation)

    def test_a_scribble_grows_and_transparency_stays_out(self):
        source, disc = yard()
        alpha = np.indices(disc.shape)[0] < 160
        image, layer = self.gimp.image(np.dstack([source, 255 * alpha]).astype(np.uint8))
        self.gimp.select(image, 80, 100, 70, 8)
        self.gimp.filter("select", image, layer)
        self.assertGreater(overlap(self.gimp.selection(image), disc & alpha), 0.95)
        self.assertEqual(self.gimp.selection(image)[160:].max(), 0)
        self.assert_refused("120,200 of .*like.* is on transparency", "select", image, layer,
                            like="120,200")

    def test_bad_points_are_named(self):
        image, layer = self.gimp.image(textured())
        for name in ("select", "split", "adjust", "stratum", "repair", "skin"):
            self.assert_refused("72,3 of .*unlike.* is outside", name, image, layer,
                                like="1,1", unlike="72,3")
            self.assert_refused("like.* cannot be .*the wall", name, image, layer, like="the wall")
        self.assert_refused("No texture was chosen", "select", image, layer)


class Limited(GimpCase):
    def test_the_result_has_the_texture_as_its_mask(self):
        gimp = self.gimp
        source, disc = yard()
        for name in ("split", "stratum"):
            image, layer = gimp.image(source)
            group, *_ = gimp.filter(name, image, layer, like=ON_GRAVEL)
            mask = unit(gimp.pixels(gimp("gimp-layer-get-mask", group))[..., 0])
            self.assertGreater(overlap(mask, disc), 0.95)
            self.assertTrue(gimp("gimp-item-get-visible", layer))
            self.assert_shows(image, source)

    def test_only_that_texture_changes_also_where_the_source_must_be_hidden(self):
        source, disc = yard()
        for opacity in (100, 60):
            image, layer = self.gimp.image(source)
            self.gimp("gimp-layer-set-opacity", layer, opacity)
            before = self.gimp.composite(image).astype(int)
            self.gimp.filter("adjust", image, layer, like=ON_GRAVEL, gain=0)
            change = np.abs(self.gimp.composite(image) - before).max(axis=2)
            self.assertGreater(change[disc].mean(), 10)
            self.assertEqual(change[:, 215:].max(), 0)
            self.assertEqual(self.gimp("gimp-item-get-visible", layer), opacity == 100)

    def test_lower_opacity_fades_back_to_the_photo(self):
        source = textured(np.uint8, alpha=True)
        source[..., 3] = 255 * (source[..., 3] > 99)
        image, layer = self.gimp.image(source)
        made, = self.gimp.filter("adjust", image, layer, gain=0)
        self.gimp("gimp-layer-set-opacity", made, 0)
        self.assert_shows(image, source)


@for_each(SPLITTERS)
class Masks(GimpCase):
    def check_the_selection_becomes_a_mask_with_pixels_beyond_it(self, name):
        gimp = self.gimp
        source = textured(width=330, height=90)
        image, layer = gimp.image(source)
        gimp.select(image, 30, 20, 50, 40)
        gimp("gimp-selection-feather", image, 8)
        group, structure, *_ = gimp.filter(name, image, layer, mask=True)
        self.assert_within(unit(gimp.pixels(gimp("gimp-layer-get-mask", group))[..., 0]),
                           gimp.selection(image), 1e-4)
        change = np.abs(unit(gimp.pixels(structure)) - unit(source))
        self.assertGreater(change[:, 100:150].mean(), 0.5 * change[25:55, 35:75].mean())
        self.assertGreater(change[25:55, 35:75].mean(), 0.005)
        self.assert_shows(image, source)


class Command(BatchCase):
    def run_on_yard(self, name, *words):
        self.source, self.disc = yard()
        return strata(name, self.write("yard.png"), "-o", self.out, *words)

    def test_select_writes_the_mask(self):
        done = self.run_on_yard("select", "--like", ON_GRAVEL, "--like=130,90")
        self.assertEqual(names_in(self.out), ["yard.mask.png", "yard.png", "yard.xcf"], done.stderr)
        self.assertGreater(overlap(unit(self.read("yard.mask.png")).squeeze(), self.disc), 0.95)
        self.assertRegex(done.stderr, "covers 2[2-4]% of the layer")

    def test_the_files_of_a_limited_split_have_the_mask_baked_in(self):
        self.run_on_yard("split", "--like", ON_GRAVEL)
        structure = self.read("yard.structure.png")
        self.assert_within(structure[:, 215:], self.source[:, 215:])
        self.assertGreater(np.abs(structure - self.source.astype(int))[self.disc].mean(), 10)
        self.assert_within(structure + 2 * self.read("yard.texture.png").astype(int) - 255,
                           self.source, 2)
        self.assertIn("yard.mask.png", names_in(self.out))

    def test_a_file_is_the_selection(self):
        mask = np.zeros((240, 360), np.uint8)
        mask[:, 180:], mask[:, 120:180] = 255, 128
        path = self.folder / "selection.png"
        Image.fromarray(mask).save(path)
        self.run_on_yard("patch-shift", "--selection", path, "--gain", "0")
        image, layer = self.gimp.image(self.source)
        whole = self.gimp.pixels(self.gimp.filter("patch-shift", image, layer,
                                                  output="adjusted")[0])
        share = mask[..., None] / 255
        self.assert_within(self.read("yard.png"), share * whole + (1 - share) * self.source, 1)

        for pixels, cause in ((mask[:99], "360 × 99 pixels, and this picture 360 × 240"),
                              (0 * mask, "black all over"), (None, "selection.png cannot be used")):
            path.unlink() if pixels is None else Image.fromarray(pixels).save(path)
            done = self.run_on_yard("patch-shift", "--selection", path)
            self.assertNotEqual(done.returncode, 0)
            self.assertIn(cause, done.stderr)
