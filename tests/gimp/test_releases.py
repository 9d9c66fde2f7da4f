"""What each release promised still holds. record_release stored it, from that release's build."""

import json
import subprocess
import unittest

import numpy as np
from PIL import Image

import looks
import release
from harness import GIMP3, Gimp, GimpCase, command, defaults, scheme
from pictures import blurred_sample, psnr
from release import Property, stored


class Releases(GimpCase):
    @classmethod
    def setUpClass(cls):
        cls.gimp = Gimp(module=True)

    def assert_same_look(self, pixels, folder, name):
        with Image.open(folder / f"{name}.png") as then:
            self.assertGreaterEqual(psnr(pixels, np.asarray(then)), looks.SAME_LOOK_DB, name)

    def assert_widens(self, now, then):
        self.assertLessEqual(now[0], then[0])
        self.assertGreaterEqual(now[1], then[1])

    def test_each_release_is_stored_whole(self):
        first, *later = release.released_folders()
        self.assertTrue(later)
        always = {"flags.json", "looks.json", "operations.json", "procedures-2.json",
                  "procedures-3.json", "settings-2.json", "settings-3.json"}
        since_second = {"options.json", "presets.json", "own-presets.json", "layers-2.xcf.xz",
                        "layers-3.xcf.xz"}
        for folder in [first, *later]:
            wanted = always if folder == first else always | since_second
            self.assertEqual(wanted - {path.name for path in folder.iterdir()}, set(), folder)

    def test_every_operation_and_revision_has_a_stored_look(self):
        operations = release.operations(self.gimp)
        self.assertIn("strata:texture", operations)
        self.assertEqual(looks.unstored(operations), [], "run tests/gimp/record_looks.py")

    def test_no_revision_past_the_default_has_a_look(self):
        """So the test above has seen them all."""
        now = release.operations(self.gimp)
        examples = {look["operation"]: look for _, _, look in stored("looks.json")
                    if looks.revision_of(look) and "box" not in look}
        self.assertIn("strata:pattern", examples)
        for name, look in examples.items():
            later = looks.revisions(now[name])[-1] + 1
            if later <= Property(now[name]["revision"]).range[1]:
                look = {**look, "settings": {**look["settings"], "revision": later}}
                self.assert_within(looks.rendered(self.gimp, look), looks.picture(look["picture"]))

    def test_operations_act_and_keep_their_look(self):
        for folder, name, look in stored("looks.json"):
            with self.subTest(f"{folder.name}/{name}"):
                pixels = looks.rendered(self.gimp, look)
                self.assertTrue(looks.acts(pixels, look))
                self.assert_same_look(pixels, folder, name)

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_stored_live_filters_open_whole_and_keep_their_look(self):
        gimp = self.gimp
        for folder in release.released_folders():
            expected = looks.on_layers(folder)
            image = gimp.load(next(folder.glob(release.SEAL)))
            layers = gimp.layers(image)
            for layer in layers:
                gimp("gimp-item-set-visible", layer, False)
            for layer in layers:
                name = gimp("gimp-item-get-name", layer)
                live, = gimp("gimp-drawable-get-filters", layer)
                self.assertEqual(gimp("gimp-drawable-filter-get-operation-name", live),
                                 expected.pop(name)["operation"])
                height, width, _ = gimp.pixels(layer).shape
                gimp("gimp-item-set-visible", layer, True)
                self.assert_same_look(gimp.composite(image)[:height, :width, :3], folder, name)
                gimp("gimp-item-set-visible", layer, False)
            self.assertEqual(expected, {})

    def test_stored_splits_add_up_and_can_be_filtered_again(self):
        gimp = self.gimp
        files = list(release.DATA.glob(f"*/layers-[2-{release.API}].xcf.xz"))
        self.assertTrue(files)
        for path in files:
            image = gimp.load(path)
            group, source = gimp.layers(image)
            self.assertEqual([gimp("gimp-item-get-name", one) for one in gimp.children(group)],
                             ["Texture", "Structure"])
            gimp("gimp-item-set-visible", source, False)
            self.assert_shows(image, looks.picture("fur"))
            made, = gimp.filter("adjust", image, group, gain=1)
            self.assert_within(gimp.pixels(made)[..., :3], looks.picture("fur"))

    def test_operations_keep_their_version_and_properties(self):
        operations = release.operations(self.gimp)
        for _, name, properties in stored("operations.json"):
            self.assertEqual(operations[name]["(version)"], properties.pop("(version)"))
            for key, text in properties.items():
                with self.subTest(f"{name} {key}"):
                    now, then = Property(operations[name][key]), Property(text)
                    self.assertEqual(now.kind, then.kind)
                    if key == "revision":
                        self.assertGreaterEqual(int(now.default), int(then.default))
                    else:
                        self.assertEqual(now.default, then.default)
                    if then.range:
                        self.assert_widens(now.range, then.range)
                    self.assertEqual(now.choices[:len(then.choices)], then.choices)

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
                        self.assert_widens(*([float(end) for end in text.split(" to ")]
                                             for text in (now[name][flag][0], allowed)))
                    else:
                        self.assertTrue(f"{now[name][flag][0]},".startswith(allowed + ","))

    def test_options_and_their_choices_stay(self):
        now = release.options()
        for _, flag, choices in stored("options.json"):
            self.assertEqual(set(choices) - set(now[flag]), set(), flag)

    def test_presets_keep_their_names_and_settings(self):
        now = release.presets()
        for _, name, presets in stored("presets.json"):
            # The helpers change none of the layers that a script gets.
            kept = [one if one in presets else one.removesuffix(" helpers=true")
                    for one in now[name][:len(presets)]]
            self.assertEqual(kept, presets, name)

    def test_a_preset_that_the_user_saved_serves_the_command(self):
        gimp = self.gimp
        Image.fromarray(looks.picture("fur")).save(gimp.home / "fur.png")
        release.own_presets(gimp).parent.mkdir(parents=True, exist_ok=True)
        for _, name, saved in stored("own-presets.json"):
            release.own_presets(gimp).write_text(saved["text"])
            subprocess.run([command(), "adjust", "fur.png", "-o", "out", "--preset", name],
                           cwd=gimp.home, env=gimp.environment, check=True, capture_output=True)
            made, = gimp.filter("adjust", *gimp.image(looks.picture("fur")), **saved["means"])
            with Image.open(gimp.home / "out/fur.png") as written:
                self.assert_within(np.asarray(written), gimp.pixels(made))

    def call(self, name, mode, values, procedure=None):
        """The pixels that the filter makes: by its newest procedure, or by position by this one."""
        gimp = self.gimp
        image, layer = gimp.image(blurred_sample("gravel", np.s_[60:100, 60:100])[1])
        gimp("gimp-image-select-rectangle", image, "CHANNEL-OP-REPLACE", 60, 60, 40, 40)
        if isinstance(values, dict):
            made = gimp.filter(name, image, layer, **values)
        else:
            made = gimp.eval(f"({procedure} {mode} {image} "
                             f"{f'(vector {layer})' if GIMP3 else layer} "
                             f"{' '.join(map(scheme, values))})")[-1]
        if name == "select":
            return gimp.selection(image)
        return np.concatenate([gimp.pixels(one)[..., :3] for one in made])

    def released_call(self, folder, name, mode, **changed):
        """As a script of that release calls its newest procedure: by position."""
        procedures = json.loads((folder / f"procedures-{release.API}.json").read_text())
        newest = max(one for one in procedures
                     if one.rstrip("-0123456789") == f"plug-in-strata-{name}")
        values = {**defaults(name), **changed}
        return self.call(name, mode, [values[one.split()[1]]
                                      for one in procedures[newest]["arguments"][3:]], newest)

    def test_a_released_script_gets_what_the_newest_procedure_gives(self):
        for folder, name, saved in stored(f"settings-{release.API}.json"):
            self.assert_within(self.released_call(folder, name, "RUN-NONINTERACTIVE",
                                                  **saved["means"]),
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
            self.assert_within(self.released_call(folder, name, "RUN-WITH-LAST-VALS"),
                               self.call(name, None, saved["means"]))
