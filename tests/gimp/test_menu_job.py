"""A whole retouch from the menu, with no merging between its steps."""

import time

import numpy as np

from harness import GIMP3, wait_for
from pictures import spotted_face, unit
from test_dialog import DialogCase, is_running


class Retouch(DialogCase):
    STAINS = [(60, 60, 24, 20), (500, 90, 20, 26)]

    def picture(self):
        pixels = spotted_face()[1]
        for x, y, width, height in self.STAINS:
            pixels[y:y + height, x:x + width] = (0, 200, 0)
        return pixels

    def run_from_menu(self, name):
        self.desktop.settled_preview(self.open(name))
        self.save_screenshot("retouch-" + name)
        self.press("alt+o")
        wait_for(lambda: not is_running(name), "the filter")

    def brighten(self):
        """In GIMP 3 that makes a live filter."""
        before = unit(self.gimp.composite(self.image))[..., :3].mean()
        # GIMP 3.2 closes a filter's tool at once if that follows its first tool, Crop.
        self.main_window()
        self.desktop.keys("p")
        # GIMP 3 also lists GEGL's operation of that name, whose tooltip lacks this word.
        self.search("Brightness-Contrast Adjust")
        self.title = "^Brightness-Contrast"
        self.desktop.window(self.title)
        # GIMP takes no keys while it draws the first preview.
        time.sleep(2)
        self.desktop.enter("b", "30")
        self.press("alt+o")
        wait_for(lambda: unit(self.gimp.composite(self.image))[..., :3].mean() > before + 0.02,
                 "the adjustment")
        if GIMP3:
            self.assertEqual(len(self.gimp("gimp-drawable-get-filters", self.layer)), 1)

    def test_an_adjustment_two_repairs_the_skin_and_a_split(self):
        gimp = self.gimp
        self.show(self.picture())
        self.brighten()
        adjusted = gimp.composite(self.image)
        for x, y, width, height in self.STAINS:
            gimp.select(self.image, x - 3, y - 3, width + 6, height + 6)
            self.run_from_menu("repair")
        gimp("gimp-selection-none", self.image)
        repair, _ = gimp.layers(self.image)
        repaired = gimp.composite(self.image)
        mended = gimp.pixels(repair)[..., 3] > 0
        self.assert_within(repaired[~mended], adjusted[~mended])
        self.assertLess((repaired[mended, 1].astype(int) - repaired[mended, 0]).max(), 40)

        self.run_from_menu("skin")
        retouched = gimp.composite(self.image)
        self.assertGreater(np.abs(retouched.astype(int) - repaired).max(), 10)
        self.run_from_menu("split")
        split, _, _, _ = gimp.layers(self.image)
        self.assert_within(gimp.pixels(split), retouched)
        self.assert_within(gimp.composite(self.image), retouched)

    def test_sample_merged_changes_the_preview_and_the_result(self):
        gimp, desktop = self.gimp, self.desktop
        corner = gimp.layer(self.image, self.source[:200, :200, ::-1].copy())
        gimp("gimp-layer-set-offsets", corner, 30, 20)
        seen = gimp.composite(self.image)
        dialog = self.open("patch-shift")
        shown = desktop.settled_preview(dialog)
        # It follows the size, the passes and Seamless tile.
        desktop.keys("alt+e", "Tab", "Tab")
        for _ in range(3):
            desktop.keys("space")
            shown = desktop.settled_preview(dialog, unlike=shown)
        self.save_screenshot("merged")
        self.press("alt+o")
        time.sleep(0.5)
        self.assert_within(gimp.pixels(self.wait_for_result(3)), seen)
