"""A dialog is not modal: the user works on while it is open. And what its preview shows."""

import time
import unittest

import numpy as np

from harness import GIMP3, wait_for
from pictures import blurred_sample
from test_dialog import DialogCase, is_running


class Meanwhile(DialogCase):
    def accept_after(self, change):
        """Returns what GIMP told the user."""
        self.gimp("gimp-message-set-handler", "CONSOLE")
        dialog = self.open("patch-shift")
        self.desktop.settled_preview(dialog)
        start = len(self.gimp.log.read_text())
        change()
        self.desktop.window(self.title)
        self.desktop.keys("alt+p", "alt+p")
        self.press("alt+o")
        wait_for(lambda: not is_running("patch-shift"), "the plug-in to stop")
        time.sleep(0.5)
        lines = self.gimp.log.read_text()[start:].splitlines()
        # Once a plug-in has returned, libgimp 3.0 says goodbye on a pipe that GIMP may have closed.
        return "\n".join(line for line in lines
                         if line.strip() and "gimp_flush(): error: Broken pipe" not in line)

    def test_painting_and_resizing_count(self):
        painted = self.source[:300, :400].copy()
        painted[100:200, 100:200] = (255, 0, 255)

        def change():
            self.gimp("gimp-layer-resize", self.layer, 400, 300, 0, 0)
            self.gimp.put(self.layer, painted)
        self.assertNotIn("rror", self.accept_after(change))
        self.assert_within(self.gimp.pixels(self.wait_for_result())[..., :3], painted)

    def test_a_deleted_layer_gives_one_plain_message(self):
        other = self.gimp.layer(self.image, self.source)
        told = self.accept_after(lambda: self.gimp("gimp-image-remove-layer", self.image, other))
        self.assertEqual(told.count("The layer has been deleted"), 1, told)
        self.assertNotIn("gimp-", told)
        self.assertEqual(self.gimp.layers(self.image), [self.layer])

    def test_a_closed_image_gives_none(self):
        self.show(self.source, closes_itself=True)
        told = self.accept_after(lambda: self.gimp("gimp-display-delete", self.display))
        self.assertNotRegex(told, "rror|gimp-|CRITICAL")

    def test_repeat_last_remembers_the_donor(self):
        sharp, blurred = blurred_sample("gravel", np.s_[:])
        self.show(np.tile(blurred, (2, 2, 1)))
        # The newest image comes first in the list.
        _, donor = self.gimp.image(sharp)
        self.desktop.settled_preview(self.open("donate"))
        self.desktop.keys("alt+d", "Down")
        self.press("alt+o")
        first = self.gimp.pixels(self.wait_for_result())
        self.undo()
        self.desktop.keys("ctrl+f")
        self.assert_within(self.gimp.pixels(self.wait_for_result()), first)
        self.undo()
        self.desktop.settled_preview(self.open("donate"))
        self.press("alt+o")
        self.assert_within(self.gimp.pixels(self.wait_for_result()), first)


class Preview(DialogCase):
    def assert_shows_a_square(self):
        """With and without the filter, the preview has the source's one green square, whole."""
        dialog = self.open("patch-shift")
        x, y, width, height = self.desktop.geometry(dialog)

        def green():
            shown = np.asarray(self.desktop.screenshot().crop((x, y, x + width, y + height)))
            return np.argwhere((np.abs(shown.astype(int) - (0, 200, 0)) < 8).all(axis=2))
        self.desktop.settled_preview(dialog)
        filtered = wait_for(lambda: [green()] if len(green()) > 38 * 38 else None, "green", 10)[0]
        self.desktop.keys("alt+p")
        self.desktop.settled_preview(dialog)
        self.assert_within(green().mean(axis=0), filtered.mean(axis=0), 1)
        self.desktop.keys("alt+p")

    def paint_square(self, left, top):
        pixels = self.source[:260, :360].copy()
        pixels[top:top + 40, left:left + 40] = (0, 200, 0)
        self.show(pixels)

    def test_a_negative_offset(self):
        self.paint_square(300, 200)
        self.gimp("gimp-layer-set-offsets", self.layer, -150, -100)
        self.assert_shows_a_square()

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_a_layer_that_a_live_filter_grows(self):
        self.paint_square(315, 215)
        self.gimp("gimp-layer-add-alpha", self.layer)
        self.gimp("gimp-image-resize", self.image, 600, 500, 100, 100)
        self.gimp.eval(f'(gimp-drawable-append-new-filter {self.layer} "gegl:dropshadow" "" '
                       "LAYER-MODE-REPLACE 1.0 #:x -30.0 #:y -30.0)")
        self.assert_shows_a_square()
