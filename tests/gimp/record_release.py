"""Stores what a release promises in the coming release's folder, for test_releases. Run it with the
release's own build, first for GIMP 2.10 and then for 3, which closes the folder:

    meson devenv -C build -w . /usr/bin/python3 tests/gimp/record_release.py
"""

import json
import sys
import unittest

import looks
import record_looks
import release
from harness import FILTERS, GIMP3, scheme, wait_for
from test_dialog import DialogCase

FOLDER = release.coming_folder()
# What is typed into each dialog: the field's mnemonic, its setting, and the value.
TYPED = {"adjust": ("m", "medium", 0.5), "bands": ("b", "bands", 2), "stratum": ("e", "above", 3),
         "donate": ("m", "amount", 0.5), "pattern": ("t", "strength", 0.75),
         "repair": ("t", "seed", 3), "select": ("t", "tolerance", 0.75),
         "skin": ("e", "evenness", 0.75)}


def store(name, values):
    (FOLDER / name).write_text(json.dumps(values, indent=1, sort_keys=True) + "\n")


class Record(DialogCase):
    def test_1_interface(self):
        store(f"procedures-{release.API}.json", release.procedures(self.gimp))
        store("flags.json", release.flags())
        store("options.json", release.options())
        store("presets.json", release.presets())
        store("operations.json", release.operations(self.gimp))

    def test_2_looks(self):
        record_looks.record(self.gimp)
        self.assertTrue(looks.on_layers(FOLDER),
                        f"write the live filters for the XCF into {FOLDER}/looks.json")

    def test_3_layers(self):
        image, layer = self.gimp.image(looks.picture("fur"))
        self.gimp.filter("split", image, layer)
        self.gimp.save(image, FOLDER / f"layers-{release.API}.xcf.xz")

    def test_4_saved_settings(self):
        saved = {}
        self.gimp("gimp-image-select-rectangle", self.image, "CHANNEL-OP-REPLACE", 380, 0, 320, 240)
        for name in FILTERS:
            mnemonic, key, value = TYPED.get(name, ("z", "size", 11))
            self.desktop.settled_preview(self.open(name))
            self.desktop.enter(mnemonic, str(value))
            if name == "adjust" and not GIMP3:
                self.save_preset("Mine [2]")
                path = release.own_presets(self.gimp)
                wait_for(path.exists, "the preset")
                store("own-presets.json",
                      {"Mine [2]": {"means": {key: value}, "text": path.read_text()}})
            self.press("alt+o")
            self.wait_for_result({"orientation": 4, "select": 1}.get(name, 2))
            self.undo()
            if GIMP3:
                wait_for(release.saved_settings(self.gimp, name).exists, "the last values")
                text = release.saved_settings(self.gimp, name).read_text()
            else:
                stored = self.gimp.all("gimp-procedural-db-get-data", f"plug-in-strata-{name}")
                text = bytes(stored[-1]).decode()
            saved[name] = {"means": {key: value}, "text": text}
        store(f"settings-{release.API}.json", saved)

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_5_live_filters(self):
        gimp = self.gimp
        image = gimp("gimp-image-new", 320, 224, "RGB")
        for name, look in looks.on_layers(FOLDER).items():
            layer = gimp.layer(image, looks.picture(look["picture"]), name=name)
            settings = " ".join(f"#:{key} {scheme(value)}"
                                for key, value in look["settings"].items())
            gimp.eval(f'(gimp-drawable-append-new-filter {layer} "{look["operation"]}" "" '
                      f"LAYER-MODE-REPLACE 1.0 {settings})")
        gimp.save(image, FOLDER / "live-filters.xcf.xz")


if __name__ == "__main__":
    if GIMP3 and not (FOLDER / "settings-2.json").exists():
        sys.exit(f"Record {FOLDER} with GIMP 2.10 first.")
    FOLDER.mkdir(exist_ok=True)
    unittest.main(defaultTest="Record", failfast=True)
