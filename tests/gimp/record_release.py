"""Stores what a release promises in data/release-N, for test_releases. Write looks.json there, and
run this with the release's own build, once for GIMP 2.10 and once for 3:

    meson devenv -C BUILD python3 tests/gimp/record_release.py FOLDER
"""

import json
import sys
import unittest
from pathlib import Path

from PIL import Image

import release
from harness import FILTERS, GIMP3, scheme, wait_for
from test_dialog import DialogCase

FOLDER = Path(sys.argv.pop())
LOOKS = json.loads((FOLDER / "looks.json").read_text())
# What is typed into each dialog: the field's mnemonic, its setting, and the value.
TYPED = {"bands": ("b", "bands", 2), "stratum": ("e", "above", 3), "donate": ("m", "amount", 0.5),
         "pattern": ("t", "strength", 0.75)}


def store(name, values):
    (FOLDER / name).write_text(json.dumps(values, indent=1, sort_keys=True) + "\n")


class Record(DialogCase):
    def test_interface(self):
        store(f"procedures-{release.API}.json", release.procedures(self.gimp))
        store("flags.json", release.flags())
        store("operations.json", release.operations(self.gimp))

    @unittest.skipIf(GIMP3, "once is enough")
    def test_looks(self):
        for name, look in LOOKS.items():
            Image.fromarray(release.rendered(self.gimp, look)).save(FOLDER / f"{name}.png",
                                                                    optimize=True)

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_live_filters(self):
        gimp = self.gimp
        image = gimp("gimp-image-new", 320, 224, "RGB")
        for name, look in LOOKS.items():
            layer = gimp.layer(image, release.picture(look["picture"]), name=name)
            settings = " ".join(f"#:{key} {scheme(value)}"
                                for key, value in look["settings"].items())
            gimp.eval(f'(gimp-drawable-append-new-filter {layer} "{look["operation"]}" "" '
                      f"LAYER-MODE-REPLACE 1.0 {settings})")
        gimp.save(image, FOLDER / "live-filters.xcf.gz")

    def test_saved_settings(self):
        saved = {}
        self.gimp("gimp-image-select-rectangle", self.image, "CHANNEL-OP-REPLACE", 380, 0, 320, 240)
        for name in FILTERS:
            mnemonic, key, value = TYPED.get(name, ("z", "size", 11))
            self.desktop.settled_preview(self.open(name))
            self.desktop.enter(mnemonic, str(value))
            self.press("alt+o")
            self.wait_for_result(4 if name == "orientation" else 2)
            self.undo()
            if GIMP3:
                wait_for(release.saved_settings(self.gimp, name).exists, "the last values")
                text = release.saved_settings(self.gimp, name).read_text()
            else:
                stored = self.gimp.all("gimp-procedural-db-get-data", f"plug-in-strata-{name}")
                text = bytes(stored[-1]).decode()
            saved[name] = {"means": {key: value}, "text": text}
        store(f"settings-{release.API}.json", saved)


if __name__ == "__main__":
    unittest.main(defaultTest="Record")
