"""GIMP's search also matches tooltips, and puts what was used before first."""

import gettext
import re
import unicodedata

from harness import SOURCE, GimpCase, plugin_folder


def words_of(text):
    """As GIMP folds them. A mnemonic may be appended in brackets."""
    plain = unicodedata.normalize("NFKD", re.sub(r"\(_\w\)$|_", "", text.rstrip(".… ")).casefold())
    return re.findall(r"\w+", "".join(c for c in plain if not unicodedata.combining(c)))


class Search(GimpCase):
    def entries(self):
        """The label and the tooltip of each, from GIMP's own list."""
        text = r'\s+"((?:\\.|[^"\\])*)"'
        found = re.findall(r'\(proc-def "plug-in-strata-[^"]+" \d' + 6 * text,
                           self.gimp.pluginrc.read_text(errors="replace"))
        return [(texts[5], texts[0]) for texts in found if texts[5]]

    def test_an_entry_s_name_finds_no_other(self):
        self.maxDiff = None
        self.assertIn("_Split Texture...", dict(self.entries()))
        for language in ["en", *(SOURCE / "po/LINGUAS").read_text().split()]:
            say = gettext.translation("strata", plugin_folder() / "strata-data/locale", [language],
                                      fallback=language == "en").gettext
            entries = {say(label): words_of(say(label)) + words_of(say(tooltip))
                       for label, tooltip in self.entries()}
            found = [(typed, other) for typed in entries for other, words in entries.items()
                     if other != typed and all(any(word.startswith(key) for word in words)
                                               for key in words_of(typed))]
            with self.subTest(language):
                self.assertEqual(found, [])
