"""Each refusal names its cause, returns an error, and leaves the image as it was."""

import resource
import shutil
import unittest

import numpy as np

from harness import (FILTERS, GIMP3, Gimp, GimpCase, ScriptError, defaults, for_each, plugin_folder,
                     scratch)
from pictures import textured


class RefusalCase(GimpCase):
    def assert_refused(self, pattern, name, image, drawables, **settings):
        gimp = self.gimp
        layers = gimp.layers(image)
        gimp("gimp-image-clean-all", image)
        with self.assertRaisesRegex(ScriptError, pattern):
            gimp.filter(name, image, drawables, **settings)
        self.assertEqual(gimp.layers(image), layers)
        self.assertFalse(gimp("gimp-image-is-dirty", image))


@for_each(FILTERS)
class Refusals(RefusalCase):
    def check_an_indexed_image(self, name):
        image, layer = self.gimp.image(textured(np.uint8))
        self.gimp("gimp-image-convert-indexed", image, 0, 0, 16, False, False, "")
        self.assert_refused("indexed.*Mode > RGB", name, image, layer)

    def check_a_mask_or_a_channel(self, name):
        image, layer = self.gimp.image(textured())
        mask = self.gimp("gimp-layer-create-mask", layer, "ADD-MASK-WHITE")
        self.gimp("gimp-layer-add-mask", layer, mask)
        for drawable in (mask, self.gimp("gimp-selection-save", image)):
            self.assert_refused("channel or a layer mask.*Select a layer", name, image, drawable)

    def check_no_drawable_or_several(self, name):
        image, layer = self.gimp.image(textured())
        # 2.10 itself refuses the id −1.
        self.assert_refused("No layer is selected|invalid ID", name, image, [])
        if GIMP3:
            other = self.gimp.layer(image, textured())
            self.assert_refused("Several layers.*only one", name, image, [layer, other])

    def check_a_value_out_of_range(self, name):
        image, layer = self.gimp.image(textured())
        key = next(key for key in ("size", "bands", "gain", "spots", "seed", "tolerance")
                   if key in defaults(name))
        self.assert_refused(f"{key}.*(cannot be|range)|range.*{key}|out of range",
                            name, image, layer, **{key: -1000})

    def check_a_layer_past_the_size_limit(self, name):
        image = self.gimp("gimp-image-new", 64, 64, "GRAY")
        layer = self.gimp.blank_layer(image, 20000, 13000, "GRAY-IMAGE")
        self.gimp("gimp-image-insert-layer", image, layer, 0, 0)
        self.assert_refused("20000 × 13000.*256 megapixels", name, image, layer)
        self.gimp("gimp-image-delete", image)


class HostRefusals(RefusalCase):
    def test_a_selection_that_misses_the_layer(self):
        image, layer = self.gimp.image(textured(), size=(200, 200))
        self.gimp("gimp-image-select-rectangle", image, "CHANNEL-OP-REPLACE", 150, 150, 20, 20)
        self.assert_refused("selection does not touch", "patch-shift", image, layer)

    def test_a_layer_that_is_not_in_the_image(self):
        image, _ = self.gimp.image(textured())
        loose = self.gimp.blank_layer(image, 9, 9, "RGB-IMAGE")
        for layer in (loose, self.gimp.image(textured())[1]):
            self.assert_refused("not part of this image", "patch-shift", image, layer)

    def test_an_empty_group(self):
        image, _ = self.gimp.image(textured())
        self.assert_refused("group is empty", "patch-shift", image, self.gimp.group(image))

    def test_a_missing_small_or_flat_donor(self):
        image, layer = self.gimp.image(textured())
        self.assert_refused("There is no donor", "donate", image, layer)
        for pixels, cause in ((textured(width=9), "too small"), (textured() * 0, "too flat")):
            self.assert_refused(cause, "donate", image, layer, donor=self.gimp.image(pixels)[1])
        self.assert_refused("no layers", "donate", image, layer,
                            donor=self.gimp.group(self.gimp.image(textured())[0]))

    @unittest.skipIf(GIMP3, "GIMP 3 replaces an unknown choice before the plug-in sees it")
    def test_an_unknown_choice(self):
        image, layer = self.gimp.image(textured())
        self.assert_refused("layers, adjusted", "patch-shift", image, layer, output="both")


@for_each(FILTERS)
class OnAPoorInstallation(RefusalCase):
    @classmethod
    def setUpClass(cls):
        cls.plugins = shutil.copytree(plugin_folder(), scratch() / "moved elsewhere")
        cls.gimp = Gimp(plugins=cls.plugins)
        # The plug-ins inherit the cap.
        resource.prlimit(cls.gimp.process.pid, resource.RLIMIT_AS, (2 << 30, 2 << 30))

    def test_a_damaged_or_missing_model(self):
        for name, file in (("line-shift", "edge-forest.bin"), ("split", "texture-finder-2.bin")):
            image, layer = self.gimp.image(textured())
            self.gimp.filter(name, image, layer)
            model = self.plugins / "strata-data/models" / file
            model.write_bytes(model.read_bytes()[:-100])
            self.assert_refused(f"{file} is cut short. Install Strata again", name, image, layer)
            model.unlink()
            self.assert_refused(f"{file} cannot be read", name, image, layer)

    def check_too_little_memory(self, name):
        image = self.gimp("gimp-image-new", 64, 64, "RGB")
        layer = self.gimp.blank_layer(image, 12000, 12000, "RGB-IMAGE")
        self.gimp("gimp-image-insert-layer", image, layer, 0, 0)
        if name in ("repair", "select"):
            self.gimp("gimp-image-resize-to-layers", image)
            self.gimp.select(image, *(4000, 4000, 3000, 3000) if name == "repair"
                             else (0, 0, 12000, 12000))
        self.assert_refused("not enough memory.*smaller area", name, image, layer)
        self.gimp("gimp-image-delete", image)
