"""Filters in a row on random documents. STRATA_DOCUMENTS=FIRST-LAST tries those seeds."""

import os
import re
import time

import numpy as np

from desktop import Desktop
from documents import Document
from harness import GIMP3, GimpCase, ScriptError

FIRST, LAST = map(int, os.environ.get("STRATA_DOCUMENTS", "1-36").split("-"))
# A group rounds its layers' composite to the image's precision, and a mode above can double that.
ROUNDING = {"U8": 3.5 / 255, "HALF": 0.005}
# A document can be one that a filter is right to refuse. Any other error is a fault.
REFUSALS = re.compile("selection does not touch|Nothing is selected|has no split|several splits|"
                      "picture would change|is locked|nothing left to draw|Too much is selected|"
                      "donor is too|There is no donor|on transparency|No layer is visible|"
                      "no longer have one size|outside the layer")
GAIN_1 = {"output": "adjusted", "gain": 1}
# These change nothing that is seen.
KEEPERS = [("split", {}), ("split", {"scales": 3, "helpers": True}), ("split", {"mask": True}),
           ("split", {"like": "40,40"}), ("patch-shift", {"guidance": True}),
           ("adjust", {"gain": 1}), ("patch-shift", {**GAIN_1, "mask": True}),
           ("select", {"like": "40,40"})]
MOVES = [("move-to-structure", {}), ("move-to-texture", {})]
# These look as if the source's own pixels had changed.
CHANGERS = [("repair", {}), ("repair", {}), ("repair", {}), ("skin", {"pores": 0}),
            ("skin", {"pores": 0}), ("skin", {"pores": 0, "output": "adjusted"}),
            ("donate", {"amount": 3, "size": 8}), ("patch-shift", {**GAIN_1, "gain": 0})]


class Refused(Exception):
    pass


class Documents(GimpCase):
    """Only a window has Undo."""

    @classmethod
    def setUpClass(cls):
        cls.desktop = Desktop()
        cls.gimp = cls.desktop.gimp
        # A message's window would take the keys.
        cls.gimp("gimp-message-set-handler", "CONSOLE")

    def press(self, key, done):
        # That brings the menus up to date.
        self.gimp("gimp-displays-flush")
        self.desktop.xdotool("key", key)
        deadline = time.monotonic() + 10
        while not done():
            self.assertLess(time.monotonic(), deadline, f"one {key} did not do it")

    def is_dirty(self):
        return self.gimp("gimp-image-is-dirty", self.document.image)

    def assert_looks(self, expected, what):
        tolerance = ROUNDING.get(self.document.precision.partition("-")[0], 0.002)
        error = np.abs(self.document.seen() - expected).max(axis=2)
        wrong = np.argwhere(~(error <= tolerance) & (expected[..., -1] != -1))[:, ::-1]
        if len(wrong):
            self.fail(f"{what}: {len(wrong)} pixels from {wrong.min(axis=0)} to {wrong.max(axis=0)}"
                      f" are off by up to {error.max():.4f}")

    def selected_layer(self):
        image = self.document.image
        return self.gimp("gimp-image-get-selected-layers", image)[0] if GIMP3 \
            else self.gimp("gimp-image-get-active-layer", image)

    def run_filter(self, state, name, layer, settings):
        gimp, document = self.gimp, self.document
        document.tell("RUN", name, layer, settings)
        gimp("gimp-image-clean-all", document.image)
        try:
            made = gimp.filter(name, document.image, layer, **settings)
        except ScriptError as error:
            self.assertRegex(str(error), REFUSALS)
            self.assertEqual(document.state(), state, "after a refusal")
            self.assertFalse(self.is_dirty())
            raise Refused from None
        document.tell("made", made)
        return made

    def assert_read_all(self, result, merged):
        """With the look unchanged, it then has read what was seen: it hides that, or stands in."""
        covered = self.document.on_canvas(result) > 0
        wanted = self.document.seen()[..., -1] > 0.01 if merged else self.footprint
        self.assertFalse((wanted & ~covered).any(), "a part of the picture was not read")

    def look_with_own_pixels_changed(self, state, name, layer, settings):
        """The filter runs on a flat copy of the source, whose pixels then stand in for that."""
        gimp, document = self.gimp, self.document
        before = document.seen()
        merged = settings.get("merged", False)
        stand_in, = self.run_filter(state, "patch-shift", layer, {**GAIN_1, "merged": merged})
        self.assert_looks(before, "a gain of 1")
        self.assert_read_all(stand_in, merged)
        alpha = document.on_canvas(stand_in)
        flat, copy = document.flattened_copy(stand_in)
        try:
            gimp.filter(name, flat, copy, **settings | {"merged": False})
            gimp("gimp-image-resize", flat, *gimp.pixels(copy).shape[1::-1],
                 *(-offset for offset in gimp.offsets(copy)))
            document.put_unnoticed(
                stand_in, gimp.composite(flat)[..., :gimp.pixels(copy).shape[2]].copy())
        except ScriptError as error:
            self.assertRegex(str(error), REFUSALS)
        gimp("gimp-image-delete", flat)
        expected = document.seen()
        # New soft alpha shows in the space of the layer that has it, which need not be this one's.
        after = document.on_canvas(stand_in)
        expected[(alpha == 0) & (after > 0) & (after < 1)] = -1
        self.press("ctrl+z", lambda: stand_in not in document.all_layers())
        self.assertEqual(document.state(), state, "after Undo")
        return expected

    def step(self, layer, has_split):
        """Returns the layer that is selected afterwards."""
        document = self.document
        name, settings = document.pick(KEEPERS + CHANGERS + MOVES * 4 * has_split)
        changes = (name, settings) in CHANGERS
        if name in ("repair", "skin", "donate") or "move" in name or document.chance(0.5):
            document.select_around(layer)
        elif document.chance(0.7):
            document.do("selection-none", document.image)
        if "move" not in name and document.chance(0.12):
            settings = {**settings, "merged": True}

        state = document.state()
        expected = self.look_with_own_pixels_changed(state, name, layer, settings) if changes \
            else document.seen()
        made = self.run_filter(state, name, layer, settings)
        self.assert_looks(expected, name)
        if name == "select" or "move" in name:
            selected = layer
        else:
            selected = self.selected_layer()
            self.assertIn(selected, made if name == "donate" else made[:1])
            if not changes:
                self.assert_read_all(selected, settings.get("merged"))

        if settings.get("merged") and name != "select":
            self.footprint &= document.seen()[..., -1] > 0.01

        after = document.state()
        self.press("ctrl+z", lambda: not self.is_dirty())
        self.assertEqual(document.state(), state, "after Undo")
        self.press("ctrl+y", self.is_dirty)
        self.assertEqual(document.state(), after, "after Redo")
        return selected, made, name

    def work_on(self, result, made, name):
        """What a user does between two filters. Returns the layer that is then selected."""
        document = self.document
        if document.chance(0.15):
            document.do("layer-set-opacity", result, 60)
        if document.chance(0.1):
            document.convert()
        if made and document.chance(0.3):
            document.lock(document.pick(made))
        if name == "skin" and document.chance(0.4):
            return document.pick(made[:3])
        if name == "split" and document.chance(0.2):
            part = document.pick(made[1:3])
            self.footprint = document.on_canvas(part) > 0.01
            return part
        return result

    def try_document(self):
        gimp, document = self.gimp, self.document
        self.desktop.window(rf".-{document.image}\.[0-9].*GIMP$")
        layer = document.source
        # What a pass-through group shows depends on what is below, and a group that a live filter
        # has grown cannot be read.
        known = not document.is_group(layer) or not (
            gimp("gimp-layer-get-mode", layer) == gimp.eval("LAYER-MODE-PASS-THROUGH")
            or GIMP3 and any(gimp("gimp-drawable-get-filters", one)
                             for one in document.all_layers(layer)))
        self.footprint = document.on_canvas(layer) > 0.01 if known \
            else np.zeros(document.size[::-1], bool)
        has_split = False
        for _ in range(document.random.integers(2, 4)):
            try:
                layer, made, name = self.step(layer, has_split)
            except Refused:
                continue
            has_split = has_split or name == "split"
            layer = self.work_on(layer, made, name)

    def test_each_filter_reads_what_is_seen_and_is_undone_wholly(self):
        for seed in range(FIRST, LAST + 1):
            self.assertIsNone(self.gimp.process.poll(), "GIMP has stopped")
            with self.subTest(seed=seed):
                self.document = Document(self.gimp, np.random.default_rng(seed))
                display = self.gimp("gimp-display-new", self.document.image)
                try:
                    self.try_document()
                except (AssertionError, RuntimeError, ScriptError) as fault:
                    raise AssertionError("\n".join([str(fault), *self.document.story])) from None
                finally:
                    self.gimp("gimp-image-clean-all", self.document.image)
                    self.gimp("gimp-display-delete", display)
