"""What a retoucher does in a dialog to judge the result: zoom, compare, presets and help."""

import subprocess
import time

import numpy as np
from PIL import Image

from harness import command, wait_for
from test_dialog import DialogCase

GREEN = (0, 200, 0)


class Judging(DialogCase):
    def open_on(self, pixels, name):
        self.show(pixels)
        self.dialog = self.open(name)
        self.desktop.settled_preview(self.dialog)

    def shot(self):
        x, y, width, height = self.desktop.geometry(self.dialog)
        shown = np.asarray(self.desktop.screenshot()).astype(int)
        outside = np.ones(shown.shape[:2], bool)
        outside[y:y + height, x:x + width] = False
        shown[outside] = 0
        return shown

    def square(self, side, colour=GREEN):
        """Waits until the one square of this colour has that side. Returns its middle."""
        def found():
            places = np.argwhere((np.abs(self.shot() - colour) < 30).all(axis=2))
            fits = side[0] <= len(places) ** 0.5 <= side[1]
            return [places.mean(axis=0)[::-1]] if fits else None
        return wait_for(found, f"a square of {side}", 20)[0]

    def tab(self, count):
        self.desktop.keys(*["Tab"] * count)

    @staticmethod
    def marked():
        pixels = np.full((1600, 2400, 3), 150, np.uint8)
        pixels[860:940, 1260:1340] = GREEN
        return pixels


class View(Judging):
    def test_it_opens_fitted_and_zooms_about_the_pointer(self):
        mouse = self.desktop.xdotool
        self.open_on(self.marked(), "patch-shift")
        fitted = self.square((20, 32))
        x, y = fitted.round().astype(int)
        mouse("mousemove", x, y, "click", "--repeat", 2, "--delay", 60, 1)
        self.assert_within(self.square((78, 81)), fitted, 5)
        mouse("keydown", "ctrl", "click", 4, "keyup", "ctrl")
        self.assert_within(self.square((156, 162)), fitted, 10)
        self.desktop.keys(*["plus"] * 4)
        before = self.square((312, 324))
        mouse("mousedown", 1, "sleep", 0.1, "mousemove", x - 50, y - 30, "sleep", 0.1, "mouseup", 1)
        time.sleep(1)
        self.assert_within(self.square((312, 324)), before - (50, 30), 1.5)
        self.desktop.keys("ctrl+1")
        self.square((78, 81))
        self.desktop.keys("ctrl+0")
        self.assert_within(self.square((20, 32)), fitted, 1)
        mouse("click", "--repeat", 2, "--delay", 60, 1)
        self.square((78, 81))
        # GTK 3 takes a click within 0.8 s of a double click's start for a triple click.
        time.sleep(1)
        mouse("click", "--repeat", 2, "--delay", 60, 1)
        self.square((20, 32))

    def test_it_opens_on_the_selection(self):
        self.show(self.marked())
        self.gimp("gimp-image-select-rectangle", self.image, "CHANNEL-OP-REPLACE",
                  1200, 800, 200, 200)
        self.dialog = self.open("patch-shift")
        self.square((156, 162))

    def test_before_and_after_and_an_amplified_texture(self):
        desktop = self.desktop
        weave = np.indices((400, 800)).sum(axis=0) % 2 * 12 + 122
        self.open_on(np.dstack([weave] * 3).astype(np.uint8), "patch-shift")
        x, y, _, _ = desktop.geometry(self.dialog)

        def wait_for_weave(left, right):
            def amounts():
                rows = self.shot()[y + 150:y + 200, :, 1]
                return [np.abs(np.diff(rows[:, x + at:x + at + 60])).mean() for at in (300, 600)]
            wait_for(lambda: np.allclose(amounts(), (left, right), atol=2.5, rtol=0.1),
                     f"a weave of {left} and {right}", 20)
        self.addCleanup(desktop.xdotool, "keyup", "space")
        wait_for_weave(0, 0)
        desktop.xdotool("keydown", "space")
        wait_for_weave(12, 12)
        desktop.xdotool("keyup", "space")
        wait_for_weave(0, 0)

        self.tab(5)
        desktop.keys("space")
        wait_for_weave(12, 0)
        line = np.argmax(self.shot()[y + 150:y + 200, x + 200:x + 700, 1].min(axis=0)) + x + 200
        desktop.xdotool("mousemove", line, y + 170, "mousedown", 1, "sleep", 0.1,
                        "mousemove", x + 700, y + 170, "sleep", 0.1, "mouseup", 1)
        wait_for_weave(12, 12)
        desktop.keys(*["shift+Left"] * 11)
        wait_for_weave(0, 0)
        self.tab(6)
        desktop.xdotool("keydown", "space")
        wait_for_weave(12, 12)
        desktop.xdotool("keyup", "space")

        desktop.keys("alt+w", "Down")
        wait_for_weave(6, 6)
        desktop.keys("alt+y", "Down", "Down")
        wait_for_weave(24, 24)

    def test_it_remembers_its_size(self):
        self.addCleanup((self.gimp.home / ".config/strata/dialog.ini").unlink, missing_ok=True)
        dialog = self.open("patch-shift")
        self.desktop.xdotool("windowsize", dialog, 1150, 560)
        self.desktop.settled_preview(dialog)
        self.press("alt+c")
        self.assertEqual(self.desktop.geometry(self.open("split"))[2:], [1150, 560])


class Settings(Judging):
    def adjusted(self, **settings):
        image, layer = self.gimp.image(self.source)
        return self.gimp.pixels(self.gimp.filter("adjust", image, layer, **settings)[0])

    def open_with_defaults(self):
        self.desktop.settled_preview(self.open("adjust"))
        self.to_presets()
        self.desktop.keys("Home", "Down")
        time.sleep(1)

    def test_automatic_turned_off_starts_from_what_was_found(self):
        self.open_with_defaults()
        self.desktop.keys("alt+z", "Tab", "space", "alt+z", "Up")
        self.press("alt+o")
        # The picture has 700 x 500 pixels, for which 16 is chosen.
        self.assert_within(self.gimp.pixels(self.wait_for_result()), self.adjusted(size=17))
        self.undo()
        self.desktop.settled_preview(self.open("adjust"))
        self.desktop.keys("alt+z", "Tab", "space")
        self.press("alt+o")
        self.assert_within(self.gimp.pixels(self.wait_for_result()), self.adjusted())

    def test_a_preset_is_chosen_saved_and_deleted_and_serves_the_command(self):
        desktop, gimp = self.desktop, self.gimp
        self.open_with_defaults()
        desktop.keys("Down")
        desktop.enter("f", "1.25")
        self.save_preset("Mine [2]")
        self.press("alt+o")
        wanted = self.adjusted(gain=1, medium=0.3, coarse=0.8, fine=1.25)
        self.assert_within(gimp.pixels(self.wait_for_result()), wanted)
        self.undo()

        def run(*options):
            return subprocess.run([command(), "adjust", "in.png", "-o", "out", *options], text=True,
                                  cwd=gimp.home, env=gimp.environment, capture_output=True)
        Image.fromarray(self.source).save(gimp.home / "in.png")
        for options in (["--preset", "Mine [2]"], ["--fine", "1.25", "--preset=soften-skin"]):
            self.assertEqual(run(*options).returncode, 0)
            self.assert_within(np.asarray(Image.open(gimp.home / "out/in.png")), wanted)

        desktop.settled_preview(self.open("adjust"))
        # Now the button to delete can take the focus too.
        self.to_presets()
        desktop.keys("Tab", "space")
        time.sleep(1)
        self.assertIn('no preset "Mine [2]". Use one of: soften-skin,',
                      run("--preset", "Mine [2]").stderr)

    def test_f1_opens_the_installed_manual(self):
        home = self.gimp.home
        opened = home / "opened"
        applications = home / ".local/share/applications"
        applications.mkdir(parents=True, exist_ok=True)
        (home / "browser").write_text(f'#!/bin/sh\ncp "$1" {opened}~; mv {opened}~ {opened}')
        (home / "browser").chmod(0o755)
        (applications / "browser.desktop").write_text(
            f"[Desktop Entry]\nType=Application\nName=Browser\nExec={home}/browser %f\n")
        (applications / "mimeapps.list").write_text(
            "[Default Applications]\ntext/html=browser.desktop\n")
        self.desktop.settled_preview(self.open("pattern"))
        self.desktop.keys("F1")
        wait_for(opened.exists, "the browser", 20)
        page = opened.read_text()
        self.assertIn("<title>Remove Pattern</title>", page)
        self.assertIn("Clean a scan", page)
        self.assertNotRegex(page, r'(src|href)="(http|[^"]*\.md)')
