"""What each release promised still holds. record_release stored it, from that release's build."""

import json
import unittest

import numpy as np
from PIL import Image

import release
from harness import GIMP3, Gimp, GimpCase, defaults, scheme
from pictures import blurred_sample, psnr

RELEASES = sorted(release.DATA.glob("release-*"))
SAME_LOOK_DB = 48


def stored(name):
    """The entries of this file, of every release."""
    return [(folder, key, value) for folder in RELEASES
            for key, value in json.loads((folder / name).read_text()).items()]


class Releases(GimpCase):
    @classmethod
    def setUpClass(cls):
        cls.gimp = Gimp(module=True)

    def assert_same_look(self, pixels, folder, name):
        with Image.open(folder / f"{name}.png") as then:
            self.assertGreaterEqual(psnr(pixels, np.asarray(then)), SAME_LOOK_DB, name)

    def test_operations_keep_their_look(self):
        for folder, name, look in stored("looks.json"):
            self.assert_same_look(release.rendered(self.gimp, look), folder, name)

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_stored_live_filters_open_whole_and_keep_their_look(self):
        gimp = self.gimp
        for folder in RELEASES:
            looks = json.loads((folder / "looks.json").read_text())
            image = gimp.load(folder / "live-filters.xcf.gz")
            for layer in gimp.layers(image):
                name = gimp("gimp-item-get-name", layer)
                live, = gimp("gimp-drawable-get-filters", layer)
                self.assertEqual(gimp("gimp-drawable-filter-get-operation-name", live),
                                 looks.pop(name)["operation"])
                height, width, _ = gimp.pixels(layer).shape
                self.assert_same_look(gimp.composite(image)[:height, :width, :3], folder, name)
                gimp("gimp-item-set-visible", layer, False)
            self.assertEqual(looks, {})

    def test_operations_keep_their_version_and_properties(self):
        now = release.operations(self.gimp)
        for _, name, properties in stored("operations.json"):
            self.assertEqual({key: now[name].get(key) for key in properties}, properties)

    def test_procedures_keep_their_signatures(self):
        now = release.procedures(self.gimp)
        for _, name, then in stored(f"procedures-{release.API}.json"):
            # Only GIMP 3 lets a script leave arguments out.
            count = len(then["arguments"]) if GIMP3 else None
            self.assertEqual(now[name]["arguments"][:count], then["arguments"], name)
            self.assertEqual(now[name]["values"], then["values"], name)

    def test_flags_keep_their_defaults_and_allow_what_they_did(self):
        now = release.flags()
        for _, name, flags in stored("flags.json"):
            for flag, (allowed, default) in flags.items():
                with self.subTest(f"{name} --{flag}"):
                    self.assertEqual(now[name][flag][1], default)
                    if " to " in allowed:
                        low, high = map(float, allowed.split(" to "))
                        low_now, high_now = map(float, now[name][flag][0].split(" to "))
                        self.assertTrue(low_now <= low and high <= high_now)
                    else:
                        self.assertTrue(f"{now[name][flag][0]},".startswith(allowed + ","))

    def call(self, name, mode, values):
        """The pixels that the filter's first procedure makes."""
        gimp = self.gimp
        image, layer = gimp.image(blurred_sample("gravel", np.s_[60:100, 60:100])[1])
        gimp("gimp-image-select-rectangle", image, "CHANNEL-OP-REPLACE", 60, 60, 40, 40)
        if isinstance(values, dict):
            made = gimp.filter(name, image, layer, **values)
        else:
            made = gimp.eval(f"(plug-in-strata-{name} {mode} {image} "
                             f"{f'(vector {layer})' if GIMP3 else layer} "
                             f"{' '.join(map(scheme, values))})")[-1]
        return np.concatenate([gimp.pixels(one)[..., :3] for one in made])

    def released_values(self, folder, name, **changed):
        """As a script of that release passes them: by position."""
        names = [one.split()[1] for one in json.loads(
            (folder / f"procedures-{release.API}.json").read_text())
            [f"plug-in-strata-{name}"]["arguments"][3:]]
        return [{**defaults(name), **changed}[key] for key in names]

    def test_a_released_script_gets_what_the_newest_procedure_gives(self):
        for folder, name, saved in stored(f"settings-{release.API}.json"):
            values = self.released_values(folder, name, **saved["means"])
            self.assert_within(self.call(name, "RUN-NONINTERACTIVE", values),
                               self.call(name, None, saved["means"]))

    def test_saved_settings_are_the_last_values(self):
        for folder, name, saved in stored(f"settings-{release.API}.json"):
            if GIMP3:
                path = release.saved_settings(self.gimp, name)
                path.parent.mkdir(exist_ok=True)
                path.write_text(saved["text"])
            else:
                data = saved["text"].encode()
                self.gimp.eval(f'(gimp-procedural-db-set-data "plug-in-strata-{name}" {len(data)} '
                               f"#({' '.join(map(str, data))}))")
            self.assert_within(
                self.call(name, "RUN-WITH-LAST-VALS", self.released_values(folder, name)),
                self.call(name, None, saved["means"]))
