"""The user's folder, and how the live filters find their data in it."""

import os
import shutil
import subprocess
import unittest

import numpy as np

from harness import (GIMP3, SOURCE, VERSION, Gimp, GimpCase, module_file, plugin_folder, scratch,
                     wait_for)
from pictures import textured


class Installation(GimpCase):
    @classmethod
    def setUpClass(cls):
        pass

    def test_gimp_sets_its_folder_up_before_anything_goes_into_it(self):
        home = scratch()
        subprocess.run(["bash", "-ec", f'. "$0"; set_up_user_folder {VERSION}',
                        SOURCE / "tools/lib/common.sh"], check=True, capture_output=True,
                       env={"HOME": home, "PATH": os.environ["PATH"]})
        for folder in ("brushes", "patterns", "scripts"):
            self.assertTrue((home / ".config/GIMP" / VERSION / folder).is_dir())

    def test_gimp_notices_an_upgrade_whose_files_have_the_same_time(self):
        """As in a Flatpak extension. Two filters stand for a plug-in's old and new arguments."""
        folder = scratch() / "strata-any"
        for name in ("split", "adjust"):
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            shutil.copy(plugin_folder() / f"strata-{name}/strata-{name}", folder / folder.name)
            os.utime(folder / folder.name, (0, 0))
            subprocess.run(["bash", "-ec", '. "$0"; name_by_contents "$1"',
                            SOURCE / "tools/packaging/stage.sh", folder.parent], check=True)
            rc, profile = folder.parent / ".gimprc", folder.parent / ".profile"
            rc.write_text(f'(check-updates no)\n(plug-in-path "{folder.parent}")\n')
            # No Script-Fu is on that path to tell it to quit.
            gimp = subprocess.Popen(
                ["gimp-console", "-i", "-d", "-f", "--gimprc", rc], stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                env={**os.environ, "HOME": str(profile),
                     f"GIMP{VERSION[0]}_DIRECTORY": str(profile)})
            self.addCleanup(gimp.wait)
            self.addCleanup(gimp.kill)
            known = profile / "pluginrc"
            wait_for(lambda: known.exists() and f'"plug-in-strata-{name}"' in known.read_text(),
                     f"GIMP to ask {name} for its arguments")
            gimp.kill()
        self.assertNotIn("plug-in-strata-split", known.read_text())

    def gimp_with_loose_module(self, folders):
        """As after unpacking the archive into each of these. The others have no models of ours."""
        config = scratch()
        self.gimp = Gimp(environment={"XDG_CONFIG_HOME": str(config)},
                         module=shutil.copy(module_file(), scratch()),
                         prepare=lambda home: self.unpack(home, config, folders))

    def unpack(self, home, config, folders):
        for name in ("profile", "2.10", "3.0", "3.2", "3.4"):
            data = (home if name == "profile" else config / "GIMP") / name / "plug-ins/strata-data"
            if name in folders:
                shutil.copytree(plugin_folder() / "strata-data", data)
            elif name != "profile":
                (data / "models").mkdir(parents=True)

    def test_the_gegl_command_finds_the_data_of_another_version(self):
        self.gimp_with_loose_module(["3.0" if VERSION == "3.2" else "3.2"])
        done = subprocess.run(["gegl", SOURCE / "samples/face.png", "-o", "out.png", "--",
                               "strata:line-shift"], cwd=self.gimp.home, env=self.gimp.environment,
                              check=True, capture_output=True, text=True, timeout=120)
        self.assertNotIn("Strata", done.stderr)

    def change_by_a_live_filter(self):
        image, layer = self.gimp.image(textured(width=600))
        self.gimp.eval(f'(gimp-drawable-append-new-filter {layer} "strata:line-shift" "" '
                       "LAYER-MODE-REPLACE 1.0)")
        return np.abs(self.gimp.composite(image)[..., :3] - textured(width=600).astype(int)).max()

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_a_live_filter_finds_the_data_of_the_gimp_that_runs(self):
        self.gimp_with_loose_module(["profile"])
        self.assertGreater(self.change_by_a_live_filter(), 1000)

    @unittest.skipUnless(GIMP3, "2.10 has no live filters")
    def test_gimp_itself_says_why_a_live_filter_fails_and_says_it_once(self):
        self.gimp_with_loose_module([])
        self.assertLessEqual(self.change_by_a_live_filter(), 1)
        # GLib's own printing would put the time between the two.
        self.assertEqual(self.gimp.log.read_text().count("GEGL-WARNING: Strata: The model"), 1,
                         self.gimp.log.read_text())
