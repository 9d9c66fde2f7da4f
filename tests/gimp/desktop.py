"""A real GIMP window on a virtual screen, driven by keys and clicks."""

import atexit
import os
import re
import subprocess
import time

import numpy as np
from PIL import ImageGrab

from harness import Gimp, wait_for

SCREEN = (1366, 768)


def start(*command, **options):
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                               **options)
    atexit.register(process.wait)
    atexit.register(process.terminate)


class Desktop:
    def __init__(self, environment=None, preferences="", screen=SCREEN):
        read, write = os.pipe()
        start("Xvfb", "-displayfd", str(write), "-screen", "0", "%dx%dx24" % screen,
              "-nolisten", "tcp", "-noreset", pass_fds=[write])
        os.close(write)
        with open(read) as number:
            self.display = ":" + number.readline().strip()
        self.environment = {**os.environ, "DISPLAY": self.display, "LC_ALL": "C.UTF-8"}
        start("openbox", env=self.environment)
        self.gimp = Gimp(self.display, environment=environment, module=True,
                         preferences=preferences)

    def xdotool(self, *arguments):
        return subprocess.run(["xdotool", *map(str, arguments)], env=self.environment,
                              capture_output=True, text=True, timeout=60).stdout.strip()

    def find(self, title):
        found = self.xdotool("search", "--onlyvisible", "--name", title).split()
        return found[-1] if found else None

    def find_class(self, name):
        found = self.xdotool("search", "--onlyvisible", "--classname", name).split()
        return found[-1] if found else None

    def window(self, title):
        """Waits for a window, and gives it the focus."""
        window = wait_for(lambda: self.find(title), f"a window named {title}")

        def focused():
            self.xdotool("windowactivate", window)
            return self.xdotool("getactivewindow") == window
        wait_for(focused, f"the focus on {title}")
        return window

    def wait_until_gone(self, title):
        wait_for(lambda: not self.find(title), f"{title} to close")

    def keys(self, *keys):
        self.xdotool("key", "--delay", 120, *keys)

    def enter(self, mnemonic, text):
        """Types into the field with this mnemonic."""
        self.keys("alt+" + mnemonic, "ctrl+a")
        self.xdotool("type", "--delay", 40, "--", text)
        self.keys("Tab")

    def geometry(self, window):
        text = subprocess.run(["xwininfo", "-id", window], env=self.environment, check=True,
                              capture_output=True, text=True).stdout
        return [int(re.search(key + r": +(-?\d+)", text)[1])
                for key in ("Absolute upper-left X", "Absolute upper-left Y", "Width", "Height")]

    def screenshot(self):
        return ImageGrab.grab(xdisplay=self.display)

    def preview(self, window):
        """A part of the dialog that shows only the preview."""
        x, y, _, _ = self.geometry(window)
        return np.asarray(self.screenshot().crop((x + 330, y + 130, x + 590, y + 290))).astype(int)

    def is_computing(self, window):
        """Whether the preview has its orange line."""
        x, y, _, _ = self.geometry(window)
        corner = np.asarray(self.screenshot().crop((x, y, x + 60, y + 100)))
        return (corner == (255, 153, 0)).all(axis=2).sum() > 50

    def settled_preview(self, window, unlike=None):
        """Waits until the preview holds still and, if that is given, differs from `unlike`."""
        def settled():
            first = self.preview(window)
            time.sleep(0.5)
            changed = unlike is None or np.abs(first - unlike).mean() > 0.2
            still = not self.is_computing(window) and (first == self.preview(window)).all()
            return [first] if changed and still else None
        return wait_for(settled, "the preview")[0]
