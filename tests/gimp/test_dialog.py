"""The dialogs, from the menu of a real GIMP. STRATA_SCREENSHOTS names a folder to save them in."""

import errno
import os
import re
import time
import unittest
from pathlib import Path

import numpy as np
from PIL import Image

from desktop import SCREEN, Desktop
from harness import (FILTERS, GIMP3, SOURCE, VERSION, GimpCase, defaults, for_each, plugin_folder,
                     skip_without_networks, wait_for)
from pictures import printed

TITLES = dict((name, title) for title, name in re.findall(
    r"^## (.+)\n\n.*`strata (\S+)`", (SOURCE / "docs/reference.md").read_text(), re.MULTILINE))
TITLES["live"] = r"Enhance or Attenuate Texture \(Live\)( \(strata:texture\))?"
# Other entries have these titles' words as well, so a word of the tooltip is added.
SEARCHES = {"live": "Enhance Attenuate Live",
            "adjust": "Enhance Attenuate clarity", "pattern": "Remove Pattern descreen",
            "stratum": "Isolate Varying separate"}
CHANGES = {"bands": ("b", "1"), "stratum": ("e", "5"), "pattern": ("e", "3"),
           "repair": ("t", "5"), "select": ("t", "1"), "skin": ("g", "0")}
CANCEL_FROM_RIGHT = 270


def is_running(name):
    """A running program cannot be opened for writing. A Debian tree has no /proc to ask."""
    try:
        os.close(os.open(plugin_folder() / f"strata-{name}/strata-{name}", os.O_WRONLY))
    except OSError as error:
        return error.errno == errno.ETXTBSY
    return False


class DialogCase(GimpCase):
    desktop = None

    @classmethod
    def setUpClass(cls):
        DialogCase.desktop = DialogCase.desktop or Desktop()
        cls.gimp = cls.desktop.gimp

    def setUp(self):
        with Image.open(SOURCE / "samples/coffee.png") as photo:
            self.source = np.pad(np.asarray(photo), ((0, 100), (0, 100), (0, 0)), "symmetric")
        self.show(self.source)

    def show(self, pixels, closes_itself=False):
        self.image, self.layer = self.gimp.image(pixels)
        self.gimp("gimp-image-clean-all", self.image)
        self.display = self.gimp("gimp-display-new", self.image)
        if not closes_itself:
            self.addCleanup(self.gimp, "gimp-display-delete", self.display)

    def main_window(self):
        return self.desktop.window(rf"]-{self.image}\.[0-9].*GIMP$")

    def search(self, words):
        """Runs the first entry that the search of the menus finds."""
        desktop = self.desktop
        self.main_window()
        desktop.keys("slash")
        desktop.window("^Search Actions")
        # On its first use the window is there before it takes keys.
        time.sleep(0.5)
        desktop.keys("ctrl+a")
        desktop.xdotool("type", "--delay", 20, words)
        time.sleep(1)
        desktop.keys("Return")

    def open(self, name):
        self.search(SEARCHES.get(name) or TITLES[name])
        self.title = f"^{TITLES[name]}$"
        self.addCleanup(self.dismiss)
        return self.desktop.window(self.title)

    def dismiss(self):
        if self.desktop.find(self.title):
            self.desktop.window(self.title)
            self.press("alt+c")

    def press(self, key):
        self.desktop.keys(key)
        self.desktop.wait_until_gone(self.title)

    def wait_for_layers(self, count):
        wait_for(lambda: len(self.gimp.layers(self.image)) == count, f"{count} layers")

    def wait_for_result(self, count=2):
        self.wait_for_layers(count)
        # The undo step ends just after the last layer is in.
        time.sleep(0.5)
        return self.gimp.layers(self.image)[0]

    def undo(self):
        self.main_window()
        self.desktop.keys("ctrl+z")
        self.wait_for_layers(1)

    def reset(self):
        self.desktop.keys("alt+r")
        if GIMP3:
            # "Reset to Factory Defaults", in a pop-up that fades in and out.
            time.sleep(1)
            self.desktop.keys("alt+f")
            time.sleep(1)

    def to_presets(self):
        """From the gain, where that is the first setting."""
        self.desktop.keys("alt+g", *["shift+Tab"] * (2 if GIMP3 else 3))

    def save_preset(self, name):
        self.to_presets()
        self.desktop.keys("Tab", "space")
        self.desktop.window("^Save Preset$")
        self.desktop.xdotool("type", "--delay", 40, name)
        self.desktop.keys("Return")
        self.desktop.window(self.title)

    def save_screenshot(self, name):
        if folder := os.environ.get("STRATA_SCREENSHOTS"):
            self.desktop.screenshot().save(Path(folder) / f"{name}-{VERSION}.png")


@for_each(FILTERS)
class Dialogs(DialogCase):
    def test_the_preview_shows_where_a_pattern_was_found(self):
        page = self.source.copy()
        page[:, :350] = printed(page[:, :350])
        self.show(page)
        dialog = self.open("pattern")
        shown = self.desktop.settled_preview(dialog)
        # From the structure to the texture, and on to the places.
        for _ in range(2):
            self.desktop.keys("alt+w", "Down")
            shown = self.desktop.settled_preview(dialog, unlike=shown)
        self.save_screenshot("pattern-where")
        pixels = np.asarray(shown, int)
        tinted = pixels[..., 0] - pixels[..., 2] > 100
        middle = tinted.shape[1] // 2
        self.assertGreater(tinted[:, :middle].mean(), 0.4)
        self.assertLess(tinted[:, middle + 100:].mean(), 0.02)

    def check_previews_makes_layers_and_undoes(self, name):
        desktop = self.desktop
        if name == "select":
            skip_without_networks()
        if name in ("donate", "repair", "select", "skin"):
            self.gimp("gimp-image-select-rectangle", self.image, "CHANNEL-OP-REPLACE",
                      380, 0, 320, 240)
            self.gimp("gimp-image-clean-all", self.image)
        if name == "pattern":
            self.show(printed(self.source))
            self.gimp("gimp-image-set-resolution", self.image, 600, 600)
            self.gimp("gimp-image-clean-all", self.image)
        dialog = self.open(name)
        first = desktop.settled_preview(dialog)
        self.save_screenshot(name + "-as-opened")
        if name == "bands":
            # The number of bands changes the first band, and not the structure.
            desktop.keys("alt+w", "Down")
            first = desktop.settled_preview(dialog, unlike=first)
        desktop.enter(*CHANGES.get(name, ("z", "150" if name in ("split", "adjust") else "31")))
        desktop.settled_preview(dialog, unlike=first)
        desktop.keys("alt+a")
        desktop.settled_preview(dialog)
        self.save_screenshot(name)
        _, _, width, height = desktop.geometry(dialog)
        self.assertLessEqual(width, SCREEN[0])
        self.assertLessEqual(height, SCREEN[1] - 70, "leave room for a title bar and a panel")

        self.press("alt+o")
        if name == "select":
            wait_for(lambda: self.gimp("gimp-image-is-dirty", self.image), "the selection")
        self.wait_for_result({"orientation": 4, "select": 1}.get(name, 2))
        self.undo()
        wait_for(lambda: not self.gimp("gimp-image-is-dirty", self.image), "the undo", 10)
        self.assertTrue(self.gimp("gimp-item-get-visible", self.layer))


class Host(DialogCase):
    def structure_of(self, group):
        return self.gimp.pixels(self.gimp.children(group)[-1])

    def expected(self, **settings):
        image, layer = self.gimp.image(self.source)
        return self.gimp.pixels(self.gimp.filter("patch-shift", image, layer, **settings)[1])

    def test_last_values_repeat_and_reset(self):
        desktop = self.desktop
        dialog = self.open("patch-shift")
        desktop.settled_preview(dialog)
        desktop.enter("z", "11")
        time.sleep(1)
        chosen = desktop.settled_preview(dialog)
        self.press("alt+o")
        self.assert_within(self.structure_of(self.wait_for_result()), self.expected(size=11))
        self.undo()

        desktop.keys("ctrl+f")
        self.assert_within(self.structure_of(self.wait_for_result()), self.expected(size=11))
        self.undo()

        dialog = self.open("patch-shift")
        wait_for(lambda: (desktop.preview(dialog) == chosen).all(), "the last values")
        self.reset()
        desktop.settled_preview(dialog, unlike=chosen)
        self.press("alt+o")
        self.assert_within(self.structure_of(self.wait_for_result()),
                           self.expected(size=defaults("patch-shift")["size"]))

    def test_the_menu_has_the_newest_settings(self):
        self.desktop.settled_preview(self.open("split"))
        self.desktop.keys("alt+x", "Down")
        self.press("alt+o")
        self.assertEqual(len(self.gimp.children(self.wait_for_result())), 4)
        self.undo()
        if not GIMP3:
            # The first procedure is in no menu, but a script can still ask for its dialog.
            self.gimp.send(f"(plug-in-strata-split RUN-INTERACTIVE {self.image} {self.layer} 0 0)")
            self.desktop.settled_preview(self.desktop.window(self.title))
            self.press("alt+o")
            self.assertEqual(self.gimp.answer()[0], 5)

    def test_a_cut_can_be_dragged(self):
        desktop = self.desktop
        dialog = self.open("bands")
        desktop.settled_preview(dialog)
        self.reset()
        x, y, width, height = desktop.geometry(dialog)
        left = x + width - 420

        def lines():
            """Where the plot's white lines are, and a row through them."""
            side = np.asarray(desktop.screenshot())[y:y + height, left:x + width - 20]
            white = (side == 255).all(axis=2)
            columns = np.flatnonzero(white.sum(axis=0) > 100)
            return left + columns, y + np.flatnonzero(white[:, columns].all(axis=1))[40:41]
        wait_for(lambda: len(lines()[0]) >= 6, "the cuts")
        before = desktop.settled_preview(dialog)
        last, row = lines()[0][-1], lines()[1][0]
        desktop.xdotool("mousemove", last, row, "mousedown", 1, "sleep", 0.2,
                        "mousemove", last + 60, row, "sleep", 0.2, "mouseup", 1,
                        "mousemove", x + 20, y + 20)
        desktop.settled_preview(dialog, unlike=before)
        self.assertAlmostEqual(lines()[0][-1], last + 60, delta=3)

    @unittest.skipUnless(GIMP3, "2.10 has it only in the GEGL Operation tool")
    def test_live_texture_previews_on_the_canvas(self):
        desktop = self.desktop
        canvas = (760, 120, 900, 240)
        self.main_window()
        time.sleep(1)
        before = np.asarray(desktop.screenshot().crop(canvas).convert("L")).astype(int)
        self.open("live")

        def rougher():
            now = np.asarray(desktop.screenshot().crop(canvas).convert("L")).astype(int)
            return np.abs(np.diff(now)).mean() > 1.1 * np.abs(np.diff(before)).mean()
        try:
            wait_for(rougher, "the canvas", 30)
        finally:
            self.save_screenshot("live")
        self.press("alt+o")
        wait_for(lambda: self.gimp("gimp-drawable-get-filters", self.layer), "the live filter")
        self.assert_within(self.gimp.pixels(self.layer), self.source)

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_painting_under_live_texture_changes_only_what_is_near(self):
        desktop = self.desktop
        self.main_window()
        canvas = (560, 120, 960, 480)

        def settled(unlike):
            def still():
                first = np.asarray(desktop.screenshot().crop(canvas)).astype(int)
                time.sleep(1)
                same = (first == np.asarray(desktop.screenshot().crop(canvas))).all()
                return [first] if same and np.abs(first - unlike).max() > 20 else None
            return wait_for(still, "the canvas")[0]

        desktop.xdotool("mousemove", 0, 0, "key", "p")
        plain = settled(-99)
        self.gimp.eval(f'(gimp-drawable-append-new-filter {self.layer} "strata:texture" "" '
                       'LAYER-MODE-REPLACE 1.0 #:gain 3.0) (gimp-displays-flush)')
        before = settled(plain)
        desktop.xdotool("mousemove", 900, 170, "mousedown", 1, "sleep", 0.2, "mousemove", 920, 180,
                        "sleep", 0.2, "mouseup", 1, "mousemove", 0, 0)
        after = settled(before)
        self.save_screenshot("painted")
        self.assertTrue((self.gimp.pixels(self.layer) != self.source).any())
        self.assert_within(after[200:, :150], before[200:, :150])

    def test_cancelling_the_work_changes_nothing(self):
        desktop = self.desktop
        self.show(np.pad(self.source, ((0, 1500), (0, 2300), (0, 0)), "symmetric"))
        self.open("patch-shift")
        desktop.enter("z", "15")
        desktop.enter("i", "10")
        self.press("alt+o")
        x, y, width, height = desktop.geometry(self.main_window())
        time.sleep(1)
        self.assertTrue(is_running("patch-shift"))
        self.save_screenshot("progress")
        desktop.xdotool("mousemove", x + width - CANCEL_FROM_RIGHT, y + height - 12, "click", 1)
        wait_for(lambda: not is_running("patch-shift"), "the plug-in to stop")
        self.assertEqual(self.gimp.layers(self.image), [self.layer])
        self.assertFalse(self.gimp("gimp-image-is-dirty", self.image))

    def test_cancel_in_the_dialog_changes_nothing(self):
        self.desktop.settled_preview(self.open("patch-shift"))
        self.press("alt+c")
        time.sleep(1)
        self.assertEqual(self.gimp.layers(self.image), [self.layer])
        self.assertFalse(self.gimp("gimp-image-is-dirty", self.image))
