"""The dialog in other languages, themes and monitors. Each needs a GIMP of its own."""

import contextlib
import subprocess
import unittest

import numpy as np

from desktop import SCREEN, Desktop
from harness import FILTERS, GIMP3, SOURCE, ScriptError, scratch, wait_for
from pictures import wide_gamut_profile
from test_judging import Judging

LOCALES = {"de": "de_DE", "es": "es_ES", "fr": "fr_FR", "zh_CN": "zh_CN"}


class Appearance(Judging):
    @classmethod
    def setUpClass(cls):
        pass

    def setUp(self):
        pass

    def start(self, pixels, **options):
        self.desktop = Desktop(**options)
        self.gimp = self.desktop.gimp
        self.addCleanup(self.gimp.close)
        self.show(pixels, closes_itself=True)

    def call(self, name):
        """Opens a dialog without knowing its title."""
        self.gimp.send(self.gimp.filter_call(name, self.image, self.layer, "RUN-INTERACTIVE"))
        self.dialog = wait_for(lambda: self.desktop.find_class(f"strata-{name}"), "the dialog")
        self.desktop.settled_preview(self.dialog)

    def test_it_fits_a_small_screen_in_every_language(self):
        folder = scratch()
        for language in (SOURCE / "po/LINGUAS").read_text().split():
            locale = LOCALES[language]
            subprocess.run(["localedef", "-i", locale, "-f", "UTF-8", folder / f"{locale}.UTF-8"],
                           check=True)
            self.start(self.marked()[700:1100, 1000:1600],
                       environment={"LOCPATH": str(folder), "LC_ALL": f"{locale}.UTF-8"})
            for name in FILTERS:
                self.call(name)
                _, _, width, height = self.desktop.geometry(self.dialog)
                self.save_screenshot(f"{name}-{language}")
                self.assertLessEqual(width, SCREEN[0] - 40, (language, name))
                self.assertLessEqual(height, SCREEN[1] - 70, (language, name))
                self.desktop.xdotool("windowactivate", "--sync", self.dialog, "key", "Escape")
                with contextlib.suppress(ScriptError):
                    self.gimp.answer()
            self.gimp.close()

    def test_the_preview_goes_through_the_monitor_s_profile(self):
        profile = scratch() / "wide.icc"
        profile.write_bytes(wide_gamut_profile())
        theme = "(theme-color-scheme light)" if GIMP3 else '(theme "Light")'
        self.start(self.marked(), preferences=f'{theme}\n(color-management (mode display) '
                                              f'(display-profile "{profile}"))\n')
        self.call("adjust")
        self.save_screenshot("light")
        # The same green, in ProPhoto's numbers.
        self.square((20, 32), (102, 175, 57))

    @unittest.skipUnless(GIMP3, "GTK 2 does not scale")
    def test_it_is_sharp_on_a_dense_screen(self):
        weave = np.indices((900, 1400)).sum(axis=0) % 2 * 60 + 100
        self.start(np.dstack([weave] * 3).astype(np.uint8), environment={"GDK_SCALE": "2"},
                   screen=(2 * SCREEN[0], 2 * SCREEN[1]))
        self.call("patch-shift")
        self.desktop.xdotool("windowactivate", "--sync", self.dialog, "key", "ctrl+1", "alt+p")
        x, y, _, _ = self.desktop.geometry(self.dialog)
        wait_for(lambda: (np.abs(np.diff(self.shot()[y + 400, x + 600:x + 700, 1])) == 60).all(),
                 "each pixel of the weave", 20)
        self.save_screenshot("dense")
