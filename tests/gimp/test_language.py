"""GIMP in German, which also writes a decimal comma."""

import subprocess
import sys

import numpy as np

from harness import SOURCE, Gimp, GimpCase, ScriptError, command, scratch
from pictures import textured

PRINT_LABELS = """
import ctypes, locale
locale.setlocale(locale.LC_ALL, "")
gegl = ctypes.CDLL("libgegl-0.4.so.0")
gegl.gegl_config.restype = gegl.gegl_operation_find_property.restype = ctypes.c_void_p
gegl.g_param_spec_get_nick.restype = gegl.gegl_operation_get_key.restype = ctypes.c_char_p
gegl.g_object_set(ctypes.c_void_p(gegl.gegl_config()), b"application-license", b"GPL3", None)
gegl.gegl_init(None, None)
gain = ctypes.c_void_p(gegl.gegl_operation_find_property(b"strata:texture", b"gain"))
print(gegl.g_param_spec_get_nick(gain).decode())
print(gegl.gegl_operation_get_key(b"strata:patch-shift", b"title").decode())
"""


class German(GimpCase):
    @classmethod
    def setUpClass(cls):
        locales = scratch()
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", locales / "de_DE.UTF-8"],
                       check=True)
        cls.gimp = Gimp(environment={"LOCPATH": str(locales), "LC_ALL": "de_DE.UTF-8"},
                        module=True)

    def test_layers_and_refusals_are_translated(self):
        image, layer = self.gimp.image(textured())
        made = self.gimp.filter("patch-shift", image, layer)
        self.assertEqual([self.gimp("gimp-item-get-name", one) for one in made],
                         ["Picture (getrennt)", "Struktur", "Textur"])
        with self.assertRaisesRegex(ScriptError, "Die Ebenengruppe ist leer"):
            self.gimp.filter("patch-shift", image, self.gimp.group(image))

    def test_the_command_takes_a_decimal_point_and_keeps_its_file_names(self):
        source = textured(np.uint8)
        image, layer = self.gimp.image(source)
        self.gimp.save(image, self.gimp.home / "in.xcf")
        done = subprocess.run([command(), "patch-shift", "in.xcf", "-o", "out", "--gain", "0.5"],
                              cwd=self.gimp.home, env=self.gimp.environment, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        half = self.gimp.pixels(self.gimp.layers(self.gimp.load(
            self.gimp.home / "out/in.adjusted.png"))[0])
        structure = self.gimp.pixels(self.gimp.filter("patch-shift", image, layer)[1])
        self.assert_within(half, (structure.astype(float) + source) / 2, 1.01)

    def test_live_filters_have_whole_labels_in_every_language(self):
        expected = {"en": ["Amount (gain)", "Live Texture: Patch Shift"],
                    "de": ["Menge (Faktor)", "Live-Textur: Feldverschiebung"],
                    "es": ["Cantidad (ganancia)", "Textura en vivo: Desplazamiento de parches"],
                    "fr": ["Quantité (gain)", "Texture en direct : Décalage de pavés"],
                    "zh_CN": ["数量（增益）", "实时纹理：图块平移"]}
        for language in ["en", *(SOURCE / "po/LINGUAS").read_text().split()]:
            done = subprocess.run([sys.executable, "-c", PRINT_LABELS], check=True, text=True,
                                  env={**self.gimp.environment, "LANGUAGE": language},
                                  stdout=subprocess.PIPE, timeout=120)
            self.assertEqual(done.stdout.replace("\u00a0", " ").splitlines(), expected[language])

    def test_every_message_is_translated(self):
        for language in (SOURCE / "po/LINGUAS").read_text().split():
            subprocess.run(["msgcmp", f"{language}.po", "strata.pot"], cwd=SOURCE / "po",
                           check=True)
