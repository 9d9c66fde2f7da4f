"""Where the Windows installer puts a made-up payload, among each GIMP's folders and keys."""

import os
import shutil
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
UNINSTALL = r"Software\Microsoft\Windows\CurrentVersion\Uninstall"
PACKAGES = r"HKEY_CURRENT_USER\Software\Classes\Local Settings\Software\Microsoft\Windows" \
    r"\CurrentVersion\AppModel\Repository\Packages"
SYSTEM = r"HKEY_LOCAL_MACHINE\System\CurrentControlSet\Control\Session Manager\Environment"
FOR_ONE, FOR_ALL = "HKEY_CURRENT_USER\\" + UNINSTALL, "HKEY_LOCAL_MACHINE\\" + UNINSTALL
FOR_32_BITS = FOR_ALL.replace("Software", r"Software\Wow6432Node")
X86_64, ARM64, X86 = 0x8664, 0xAA64, 0x14C
PLUG_IN = "plug-ins/strata-split/strata-split.exe"


def put(path, content=b""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


class Installer(unittest.TestCase):
    @classmethod
    def run_quietly(cls, *words, check=True):
        # Wine's own processes outlive a program, and would hold a pipe open.
        return subprocess.run(words, env=cls.environment, stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL, timeout=600, check=check).returncode

    @classmethod
    def setUpClass(cls):
        cls.work = work = Path(tempfile.mkdtemp(prefix="strata-installer-"))
        cls.addClassCleanup(shutil.rmtree, work)
        cls.environment = {
            **os.environ, "WINEPREFIX": str(work / "wine"), "USER": "ada", "HOME": str(work),
            "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe="}
        for name in (PLUG_IN, "plug-ins/strata-data/gegl/strata.dll"):
            put(work / "payload" / name, b"new")
        (work / "removals.nsh").write_text("".join(
            f'RMDir /r "$0\\plug-ins\\strata-{name}"\n' for name in ("split", "data")))
        subprocess.run(["makensis", "-V2", "-WX", f"-DREMOVALS={work}/removals.nsh", "-DVERSION=9",
                        f"-DFOLDER={work}/payload", f"-DOUTPUT={work}/strata-setup.exe",
                        SOURCE / "tools/packaging/installer.nsi"], check=True,
                       env={**os.environ, "LC_ALL": "C.UTF-8"})
        # Each start of the server would set the processor's key anew.
        (work / "wine").mkdir()
        cls.run_quietly("wineserver", "--persistent")
        cls.addClassCleanup(cls.run_quietly, "wineserver", "--wait")
        cls.addClassCleanup(cls.run_quietly, "wineserver", "--kill")
        cls.run_quietly("wine", "wineboot", "--init")
        cls.drive = work / "wine/drive_c"
        cls.data = cls.drive / "users/ada/AppData"

    def setUp(self):
        for folder in ("Roaming/GIMP", "Local/Packages", "Local/Programs", "Local/gegl-0.4"):
            shutil.rmtree(self.data / folder, ignore_errors=True)
        self.keys = [f"[-{key}\\GIMP-3_is1]" for key in (FOR_ONE, FOR_ALL, FOR_32_BITS)]
        self.keys += [f"[-{PACKAGES}]", f"[{PACKAGES}\\Another.App_3.0.0.0_x64__abc]"]
        self.processor("AMD64")
        # As the release before left it.
        put(self.data / "Local/gegl-0.4/plug-ins/strata.dll", b"old")
        put(self.data / "Local/Programs/Strata" / PLUG_IN, b"old")
        put(self.data / "Local/Programs/Strata/uninstall.exe", b"old")
        self.keys.append(f'[{FOR_ONE}\\Strata]\n"DisplayName"="Strata"')

    def processor(self, name):
        self.keys.append(f'[{SYSTEM}]\n"PROCESSOR_ARCHITECTURE"="{name}"')

    def settings(self, version, under="Roaming"):
        folder = self.data / under / "GIMP" / version
        put(folder / PLUG_IN, b"old")
        put(folder / "plug-ins/strata-of-rock/theirs.exe")
        return folder

    def from_gimp_org(self, version, machine=X86_64, key=FOR_ALL):
        put(self.drive / f"GIMP 3/bin/gimp-{version}.exe",
            b"MZ".ljust(60) + struct.pack("<I60x4sH", 124, b"PE", machine))
        self.keys.append(f'[{key}\\GIMP-3_is1]\n"DisplayVersion"="{version}.4.0"\n'
                         r'"InstallLocation"="C:\\GIMP 3\\"')
        return self.settings(version)

    def from_the_store(self, version, registered=True):
        if registered:
            self.keys.append(f"[{PACKAGES}\\GIMP.43237F745459_{version}.4.0_x64__nq49gba4h4mx8]")
        self.settings(version, "Local/Packages/GIMP.43237F745459_nq49gba4h4mx8/LocalCache/Roaming")

    def assert_installs_in(self, *folders):
        others = list(self.data.rglob("theirs.exe"))
        (self.work / "keys.reg").write_text("REGEDIT4\n\n" + "\n\n".join(self.keys) + "\n")
        self.run_quietly("wine", "regedit", "/S", self.work / "keys.reg")
        status = self.run_quietly("wine", self.work / "strata-setup.exe", "/S", check=False)
        program = self.data / "Local/Programs/Strata"
        expected = [*folders, program] if folders else []
        self.assertEqual({path: path.read_bytes() for path in self.data.rglob("strata-split.exe")},
                         {folder / PLUG_IN: b"new" for folder in expected})
        listed = self.run_quietly("wine", "reg", "query", FOR_ONE + r"\Strata", check=False) == 0
        module = self.data / "Local/gegl-0.4/plug-ins/strata.dll"
        self.assertEqual([listed, module.exists(), program.exists()], [bool(folders)] * 3)
        self.assertEqual(status, 0 if folders else 1)
        self.assertEqual(list(self.data.rglob("theirs.exe")), others)

    def test_gimp_orgs_and_a_portable_one(self):
        self.assert_installs_in(self.from_gimp_org("3.2"), self.settings("3.0"))

    def test_the_stores(self):
        self.from_the_store("3.2")
        self.settings("3.0")
        self.settings("3.2")
        self.assert_installs_in()

    def test_the_stores_by_its_folder_alone(self):
        self.from_the_store("3.0", registered=False)
        self.settings("3.0")
        self.assert_installs_in()

    def test_the_stores_in_the_same_folder_as_gimp_orgs(self):
        self.from_the_store("3.2")
        self.from_gimp_org("3.2")
        self.assert_installs_in()

    def test_the_stores_of_another_version(self):
        self.from_the_store("3.2")
        self.settings("3.2")
        self.assert_installs_in(self.from_gimp_org("3.0", key=FOR_ONE))

    def test_the_stores_gimp_2_is_no_obstacle(self):
        self.from_the_store("2.10")
        shutil.rmtree(next(self.data.glob("Local/Packages/*/LocalCache")))
        self.assert_installs_in(self.settings("3.0"))

    def test_the_build_for_arm(self):
        self.from_gimp_org("3.0", ARM64, FOR_ONE)
        self.assert_installs_in()

    def test_the_build_for_32_bits(self):
        self.from_gimp_org("3.0", X86, FOR_32_BITS)
        self.assert_installs_in()

    def test_an_unknown_build_on_arm(self):
        self.processor("ARM64")
        self.settings("3.2")
        self.assert_installs_in()

    def test_an_emulated_build_on_arm(self):
        self.processor("ARM64")
        self.assert_installs_in(self.from_gimp_org("3.2"))
