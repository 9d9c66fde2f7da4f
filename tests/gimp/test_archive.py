"""Where the Linux archive's installer puts a made-up payload, among each kind of GIMP's folders."""

import shutil
import subprocess
import unittest

from harness import SOURCE, scratch

PLUG_IN = "plug-ins/strata-split/strata-split"
TOOLS = "awk cp dirname grep ln mkdir mv readlink rm rmdir sed".split()


def put(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(0o755)


class Installer(unittest.TestCase):
    def setUp(self):
        self.root = scratch()
        self.home = self.root / "Юлия 王"
        for name in (PLUG_IN, "plug-ins/strata-data/gegl/strata.so"):
            put(self.root / "archive" / name, "new")
        for name in ("install", "gimps.sh"):
            shutil.copy(SOURCE / "tools/packaging" / name, self.root / "archive")
        # This machine's own GIMP is not to be found.
        self.c_library("2.41")
        for name in TOOLS:
            (self.root / "bin" / name).symlink_to(shutil.which(name))
        # As the release before left it.
        put(self.home / ".local/share/gegl-0.4/plug-ins/strata.so", "old")
        self.command = self.home / ".local/bin/strata"
        self.command.parent.mkdir()
        self.command.symlink_to(self.home / ".config/GIMP/3.0/plug-ins/strata-data/bin/strata")

    def c_library(self, version):
        put(self.root / "bin/getconf", f"#!/bin/sh\necho glibc {version}")

    def settings(self, version, under=".config"):
        folder = self.home / under / "GIMP" / version
        put(folder / PLUG_IN, "old")
        put(folder / "plug-ins/strata-of-rock/theirs")
        return folder

    def native(self, version):
        put(self.root / f"bin/gimp-{version}")
        return self.settings(version)

    def flatpak(self, version, under):
        put(under / f"app/org.gimp.GIMP/x86_64/stable/active/files/bin/gimp-{version}")
        (self.home / ".var/app/org.gimp.GIMP").mkdir(parents=True, exist_ok=True)
        return self.settings(version)

    def snap(self, version):
        put(self.root / "snap/gimp/current/meta/snap.yaml", f"name: gimp\nversion: {version}.4\n")
        put(self.home / "snap/gimp/current/.local/share/gegl-0.4/plug-ins/strata.so", "old")
        self.settings("3.0", "snap/gimp/current/.config")
        if version != "3.0":
            self.settings(version)

    def install(self, *words, **variables):
        return subprocess.run(
            [self.root / "archive/install", *words], capture_output=True, text=True,
            env={"HOME": self.home, "PATH": f"{self.root}/bin:{self.root}/snap/bin",
                 "FLATPAK_SYSTEM_DIR": self.root / "flatpak", **variables})

    def assert_installs_in(self, *folders, says=r"\A\Z", **variables):
        others = list(self.home.rglob("theirs"))
        done = self.install(**variables)
        self.assertRegex(done.stderr, says)
        self.assertEqual(done.returncode, 0 if folders else 1)
        self.assertEqual({path: path.read_text() for path in self.home.rglob(PLUG_IN)},
                         {folder / PLUG_IN: "new" for folder in folders})
        self.assertEqual({path.read_text() for path in self.home.rglob("strata.so")},
                         {"new"} if folders else set())
        self.assertEqual(list(self.home.glob("snap/**/strata.so")), [])
        self.assertEqual(self.command.is_symlink(), bool(folders))
        self.assertEqual(list(self.home.rglob("theirs")), others)

    def test_the_distributions_and_a_flatpak(self):
        self.c_library("2.36")
        self.assert_installs_in(self.native("3.0"), self.flatpak("3.2", self.root / "flatpak"))
        self.assertTrue(
            (self.home / ".var/app/org.gimp.GIMP/data/gegl-0.4/plug-ins/strata.so").exists())
        self.assertEqual(self.install("--uninstall").returncode, 0)
        self.assertEqual({path.name for path in self.home.rglob("strata*")}, {"strata-of-rock"})

    def test_the_users_own_flatpak(self):
        self.assert_installs_in(self.flatpak("3.0", self.home / ".local/share/flatpak"))

    def test_the_snap(self):
        for version in ("3.0", "3.2"):
            self.snap(version)
            self.assert_installs_in(says="Snap cannot run Strata.*Flathub")

    def test_the_snap_in_the_same_folder_as_another(self):
        self.snap("3.2")
        self.flatpak("3.2", self.root / "flatpak")
        self.assert_installs_in(self.native("3.0"), says=r"GIMP/3.2. GIMP's Snap cannot")

    def test_an_appimage(self):
        self.settings("3.0")
        self.assert_installs_in(self.settings("3.2"), says=r"\A.*GIMP/3.0.*AppImage.*Flathub.*\n\Z")
        self.c_library("2.39")
        self.assert_installs_in(says="GIMP/3.2.*AppImage")

    def test_a_folder_that_the_user_names(self):
        folder = self.settings("3.0")
        self.assert_installs_in(folder, GIMP3_DIRECTORY=folder)
