"""The dialogs, from the menu of a real GIMP. STRATA_SCREENSHOTS names a folder to save them in."""

import os
import re
import time
from pathlib import Path

import numpy as np
from PIL import Image

from desktop import SCREEN, Desktop
from harness import FILTERS, GIMP3, SOURCE, VERSION, GimpCase, defaults, for_each, wait_for

TITLES = dict((name, title) for title, name in re.findall(
    r"^## (.+)\n\n.*`strata (\S+)`", (SOURCE / "docs/reference.md").read_text(), re.MULTILINE))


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

    def show(self, pixels):
        self.image, self.layer = self.gimp.image(pixels)
        self.gimp("gimp-image-clean-all", self.image)
        self.display = self.gimp("gimp-display-new", self.image)
        self.addCleanup(self.gimp, "gimp-display-delete", self.display)

    def main_window(self):
        return self.desktop.window(rf"]-{self.image}\.[0-9].*GIMP$")

    def open(self, name):
        """Opens a filter through the search of the menus."""
        desktop = self.desktop
        self.main_window()
        desktop.keys("slash")
        desktop.window("^Search Actions")
        desktop.keys("ctrl+a")
        desktop.xdotool("type", "--delay", 20, TITLES[name])
        time.sleep(1)
        desktop.keys("Return")
        self.title = f"^{TITLES[name]}$"
        self.addCleanup(self.dismiss)
        return desktop.window(self.title)

    def dismiss(self):
        if self.desktop.find(self.title):
            self.desktop.window(self.title)
            self.press("alt+c")

    def press(self, key):
        self.desktop.keys(key)
        self.desktop.wait_until_gone(self.title)

    def wait_for_layers(self, count):
        wait_for(lambda: len(self.gimp.layers(self.image)) == count, f"{count} layers")

    def wait_for_result(self):
        wait_for(lambda: not self.gimp("gimp-item-get-visible", self.layer), "the result")
        # The undo step ends just after the source is hidden.
        time.sleep(0.5)
        return self.gimp.layers(self.image)[0]

    def undo(self):
        self.main_window()
        self.desktop.keys("ctrl+z")
        self.wait_for_layers(1)

    def save_screenshot(self, name):
        if folder := os.environ.get("STRATA_SCREENSHOTS"):
            self.desktop.screenshot().save(Path(folder) / f"{name}-{VERSION}.png")


@for_each(FILTERS)
class Dialogs(DialogCase):
    def check_previews_makes_layers_and_undoes(self, name):
        desktop = self.desktop
        dialog = self.open(name)
        first = desktop.settled_preview(dialog)
        desktop.enter("s", "21")
        desktop.settled_preview(dialog, unlike=first)
        desktop.keys("alt+a")
        desktop.settled_preview(dialog)
        self.save_screenshot(name)
        _, _, width, height = desktop.geometry(dialog)
        self.assertLessEqual(width, SCREEN[0])
        self.assertLessEqual(height, SCREEN[1] - 70, "leave room for a title bar and a panel")

        self.press("alt+o")
        self.wait_for_result()
        self.assertEqual(len(self.gimp.layers(self.image)), 2)
        self.undo()
        self.assertTrue(self.gimp("gimp-item-get-visible", self.layer))
        self.assertFalse(self.gimp("gimp-image-is-dirty", self.image))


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
        desktop.enter("s", "11")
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
        desktop.keys("alt+r")
        if GIMP3:
            desktop.keys("alt+f")
        desktop.settled_preview(dialog, unlike=chosen)
        self.press("alt+o")
        self.assert_within(self.structure_of(self.wait_for_result()),
                           self.expected(size=defaults("patch-shift")["size"]))

    def test_cancel_in_the_dialog_changes_nothing(self):
        self.desktop.settled_preview(self.open("patch-shift"))
        self.press("alt+c")
        time.sleep(1)
        self.assertEqual(self.gimp.layers(self.image), [self.layer])
        self.assertFalse(self.gimp("gimp-image-is-dirty", self.image))
