"""Pointing in the preview, and the rest of what is done in a real GIMP's windows to retouch."""

import time
import unittest

import numpy as np

import release
from harness import GIMP3, command_says, skip_without_networks, wait_for
from pictures import overlap, yard
from test_judging import Judging


class Pins(Judging):
    def open_yard(self, name):
        """With a green square on the wall, which shows where the picture lies on the screen."""
        skip_without_networks()
        self.source, self.disc = yard()
        self.source[20:32, 320:332] = (0, 200, 0)
        self.open_on(self.source, name)
        middle = self.square((11, 37))
        zoom = round((np.abs(self.shot() - (0, 200, 0)) < 30).all(axis=2).sum() ** 0.5 / 12)
        self.place = lambda x, y: (middle + zoom * (np.array((x, y)) - (326, 26))).astype(int)

    def click(self, x, y, button=1, ctrl=False):
        self.desktop.xdotool("mousemove", *self.place(x + 9, y), "sleep", 0.1,
                             "mousemove", *self.place(x, y), *["keydown", "ctrl"] * ctrl,
                             "click", button, *["keyup", "ctrl"] * ctrl, "sleep", 0.9)

    def wait_for_tint(self, on_disc, on_wall):
        def tinted(x, y):
            left, top = self.place(x, y)
            red, green, _ = self.shot()[top:top + 20, left:left + 20].mean(axis=(0, 1))
            return red > 2 * green
        wait_for(lambda: (tinted(90, 70), tinted(290, 190)) == (on_disc, on_wall),
                 f"a tint of {on_disc} and {on_wall}", 20)

    def test_pins_are_set_dragged_and_removed_and_ok_is_one_undo_step(self):
        desktop = self.desktop
        self.open_yard("select")
        # With nothing to select, the dialog stays.
        desktop.keys("alt+o")
        time.sleep(1)
        self.save_screenshot("select-unclicked")
        self.click(120, 130)
        self.wait_for_tint(False, True)
        self.save_screenshot("select-clicked")
        desktop.xdotool("mousedown", 1, "sleep", 0.1, "mousemove", *self.place(260, 130),
                        "sleep", 0.1, "mouseup", 1, "sleep", 0.9)
        self.wait_for_tint(True, False)
        self.click(120, 130)
        self.wait_for_tint(False, False)
        self.click(260, 130, button=3)
        self.wait_for_tint(False, True)
        desktop.keys("n", "Delete")
        self.click(260, 100, ctrl=True)
        self.wait_for_tint(False, True)
        # The middle of the view is on the disc, and the wall begins to its right.
        desktop.keys("Delete", "a", *["ctrl+Right"] * 14)
        self.wait_for_tint(True, False)
        desktop.keys("Delete", "a", *["ctrl+Left"] * 6)
        self.wait_for_tint(False, True)
        self.press("alt+o")
        wait_for(lambda: overlap(self.gimp.selection(self.image), self.disc) > 0.9, "the selection")
        time.sleep(0.5)
        self.main_window()
        desktop.keys("ctrl+z")
        wait_for(lambda: not self.gimp("gimp-image-is-dirty", self.image), "the undo")

        # The pins belonged to that run.
        self.dialog = self.open("select")
        desktop.settled_preview(self.dialog)
        self.wait_for_tint(False, False)

    def test_a_click_limits_a_filter_and_a_double_click_only_zooms(self):
        self.open_yard("adjust")
        self.desktop.xdotool("mousemove", *self.place(260, 130),
                             "click", "--repeat", 2, "--delay", 60, 1, "sleep", 1, "key", "ctrl+0")
        self.click(120, 130)
        self.desktop.settled_preview(self.dialog)
        self.press("alt+o")
        mask = self.gimp.pixels(self.gimp("gimp-layer-get-mask", self.wait_for_result()))
        self.assertGreater(overlap(mask[..., 0] / 255, self.disc), 0.9)


class Retouching(Judging):
    def search(self, words):
        self.main_window()
        self.desktop.keys("slash")
        self.desktop.window("^Search Actions")
        self.desktop.keys("ctrl+a")
        self.desktop.xdotool("type", "--delay", 20, words)
        time.sleep(1)
        self.desktop.keys("Return")

    def test_the_preview_outlines_the_selection(self):
        self.show(np.full((400, 600, 3), 150, np.uint8))
        self.gimp("gimp-image-select-ellipse", self.image, "CHANNEL-OP-REPLACE", 200, 100, 200, 200)
        self.dialog = self.open("patch-shift")
        x, y, _, _ = self.desktop.geometry(self.dialog)

        def white():
            return (self.shot()[y + 60:y + 400, x + 20:x + 700] == 255).all(axis=2).sum()
        wait_for(lambda: white() > 200, "the outline", 20)
        self.desktop.keys("ctrl+t")
        wait_for(lambda: white() == 0, "it to go", 20)

    def test_moving_an_amount_chooses_the_adjusted_layer(self):
        self.desktop.settled_preview(self.open("bands"))
        self.addCleanup(lambda: (self.open("bands"), self.reset(), self.press("alt+o")))
        self.desktop.enter("g", "0.5")
        self.press("alt+o")
        self.assertFalse(self.gimp("gimp-item-is-group", self.wait_for_result()))

    def test_a_move_from_the_menu_is_one_undo_step(self):
        gimp = self.gimp
        _, *layers = gimp.filter("split", self.image, self.layer)
        gimp.select(self.image, 100, 100, 80, 80)
        before = [gimp.pixels(one) for one in layers]

        def unchanged():
            return [(gimp.pixels(one) == old).all() for one, old in zip(layers, before)]
        self.search("Move to Structure")
        wait_for(lambda: not any(unchanged()), "the move")
        time.sleep(0.5)
        self.main_window()
        self.desktop.keys("ctrl+z")
        wait_for(lambda: all(unchanged()), "the undo")
        self.desktop.keys("ctrl+y")
        wait_for(lambda: not any(unchanged()), "the redo")
        self.assert_shows(self.image, self.source)

    def test_the_words_that_people_search_for_are_in_a_label_or_tooltip(self):
        for name, words in (("split", "frequency"), ("skin", "skin"), ("adjust", "clarity"),
                            ("pattern", "descreen halftone moiré"), ("repair", "heal inpaint")):
            blurb = command_says(name, "--help").split("\n\n")[1]
            for word in words.split():
                self.assertIn(word, blurb.lower())
        self.search("frequency separation")
        self.title = "^Split Texture$"
        self.desktop.window(self.title)
        self.dismiss()

    @unittest.skipUnless(GIMP3, "2.10 has no saved settings")
    def test_gimp_s_saved_settings_are_a_preset(self):
        saved = release.saved_settings(self.gimp, "adjust").with_suffix(".default")
        saved.parent.mkdir(exist_ok=True)
        saved.write_text("(gain 0.25)\n")
        self.addCleanup(saved.unlink)
        self.desktop.settled_preview(self.open("adjust"))
        self.to_presets()
        self.desktop.keys("End")
        self.press("alt+o")
        wanted, = self.gimp.filter("adjust", *self.gimp.image(self.source), gain=0.25)
        self.assert_within(self.gimp.pixels(self.wait_for_result()), self.gimp.pixels(wanted))
