"""The Windows packages in a real Windows GIMP, for a user whose name is in no one code page."""

import os
import re
import shutil
import subprocess
import tempfile
import time
import unittest
import zipfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageGrab

SOURCE = Path(__file__).resolve().parents[2]
PACKAGES = Path("/packages")
WORK = Path(tempfile.mkdtemp(prefix="strata-wine-"))
USER = "Юлия 王"
DRIVE = WORK / "wine/drive_c"
HOME = DRIVE / "users" / USER
GIMP = DRIVE / "Program Files/GIMP 3/bin"
PLUGINS = HOME / "AppData/Roaming/GIMP/3.0/plug-ins"
MODULE = HOME / "AppData/Local/gegl-0.4/plug-ins/strata.dll"
PROGRAM = HOME / "AppData/Local/Programs/Strata"
PICTURES = HOME / "мои 照片"
FILTERS = sorted({path.parent.name for path in SOURCE.glob("plugins/*/main.cpp")}
                 - {"move-to-structure", "move-to-texture"})
SETTINGS = {"adjust": "#:gain 0.0", "donate": '#:donor (layer-of (open "donor.png"))',
            "select": '#:like "250,60"'}
BATCH = ("--batch-interpreter=plug-in-script-fu-eval", "-b")
ENVIRONMENT = {**os.environ, "WINEPREFIX": str(WORK / "wine"), "USER": USER, "HOME": str(WORK),
               "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe="}


def run(*words, status=0, **variables):
    # Wine's own processes outlive a program, and would hold a pipe open.
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        done = subprocess.run(words, env={**ENVIRONMENT, **variables}, stdin=subprocess.DEVNULL,
                              stdout=log, stderr=log, timeout=1800, cwd=WORK)
        log.seek(0)
        text = log.read()
    if status is not None and done.returncode != status:
        raise AssertionError(f"{words[:2]} ended with {done.returncode}:\n{text}")
    return text


def wait_for(condition, what):
    deadline = time.monotonic() + 300
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.5)
    return result


def on_windows(path):
    return f"C:/{path.relative_to(DRIVE)}"


def install(status=0):
    run("wine", next(PACKAGES.glob("*-setup.exe")), "/S", status=status)


def windows_named(pattern):
    return run("xdotool", "search", "--onlyvisible", "--name", pattern, status=None).split()


def script_for(folder):
    """Each filter, and a live one by way of an XCF file, from `folder`'s picture to files there."""
    steps = []
    for name in FILTERS:
        hole = "(gimp-image-select-ellipse image CHANNEL-OP-REPLACE 220 30 50 50)"
        made = ("(car (gimp-image-get-selection image))" if name == "select"
                else "(vector-ref made (- (vector-length made) 1))")
        steps.append(f'''(let ((image (open "кот 猫.png")))
          {hole if name == "repair" else ""}
          (let ((made (car (plug-in-strata-{name} #:run-mode RUN-NONINTERACTIVE #:image image
                             #:drawables (vector (layer-of image)) {SETTINGS.get(name, "")}))))
            (gimp-edit-copy (vector {made}))
            (save (car (gimp-edit-paste-as-new-image)) "{name}.png")))''')
    return f'''(begin
      (define (open name)
        (car (gimp-file-load RUN-NONINTERACTIVE (string-append "{folder}/" name))))
      (define (save image name)
        (gimp-file-save RUN-NONINTERACTIVE image (string-append "{folder}/" name) -1))
      (define (layer-of image) (vector-ref (car (gimp-image-get-layers image)) 0))
      {" ".join(steps)}
      (let ((image (open "кот 猫.png")))
        (gimp-drawable-append-new-filter (layer-of image) "strata:texture" "" LAYER-MODE-REPLACE 1.0
                                         #:gain 0.0)
        (save image "live.xcf")
        (save (open "live.xcf") "live.png")))'''


def put_pictures(folder):
    folder.mkdir(parents=True)
    with Image.open(SOURCE / "samples/chelsea.png") as cat:
        y, x = np.indices((cat.height, cat.width, 1))[:2]
        screened = np.asarray(cat.convert("RGB")) * 0.8 + 25 + 20 * np.sin(1.1 * x + 0.7 * y)
    Image.fromarray(screened.astype(np.uint8)).save(folder / "кот 猫.png")
    shutil.copy(SOURCE / "samples/gravel.png", folder / "donor.png")


def psnr(one, other):
    with Image.open(one) as a, Image.open(other) as b:
        difference = np.asarray(a.convert("RGB"), float) - np.asarray(b.convert("RGB"))
    return 10 * np.log10(255 ** 2 / (np.mean(difference ** 2) + 1e-9))


def setUpModule():
    manager = subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL)
    unittest.addModuleCleanup(shutil.rmtree, WORK)
    unittest.addModuleCleanup(manager.wait)
    unittest.addModuleCleanup(manager.terminate)
    unittest.addModuleCleanup(run, "wineserver", "--kill", status=None)
    run("wine", "wineboot", "--init")
    GIMP.parent.symlink_to("/opt/gimp")
    put_pictures(PICTURES)
    install(status=1)
    run("wine", GIMP / "gimp-console-3.0.exe", "-i", "-d", "--quit")


class Units(unittest.TestCase):
    def test_on_every_cpu_target(self):
        for name in ("unit", "properties"):
            with self.subTest(name):
                text = run("wine", SOURCE / f"build-windows/tests/{name}.exe",
                           SOURCE / "build-windows", SOURCE, "--gtest_brief=1",
                           WINEPATH=on_windows(GIMP), STRATA_DATA_DIR=str(SOURCE / "build-windows"))
                print(*re.findall(r"CPU targets:.*|\[  PASSED.*", text))
                self.assertIn("[  PASSED  ]", text)


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        install()

    def test_each_filter_gives_what_it_gives_on_linux(self):
        linux = WORK / "linux"
        put_pictures(linux)
        run("tar", "-C", linux, "-xf", next(PACKAGES.glob("*-linux-*.tar.xz")))
        run(next(linux.glob("*/install")))
        run("gimp-console", "-i", "-d", "--quit", *BATCH, script_for(linux))
        run("wine", GIMP / "gimp-console-3.0.exe", "-i", "-d", "--quit", *BATCH,
            script_for(on_windows(PICTURES)))
        for name in (*FILTERS, "live"):
            agreement = psnr(PICTURES / f"{name}.png", linux / f"{name}.png")
            print(f"{name}: {agreement:.0f} dB")
            self.assertGreater(agreement, 60, name)
        self.assertLess(psnr(PICTURES / "live.png", PICTURES / "кот 猫.png"), 40)

    def test_a_dialog_and_no_console(self):
        picture = on_windows(PICTURES / "кот 猫.png")
        gimp = subprocess.Popen(
            ["wine", GIMP / "gimp-3.0.exe", "-n", "-s", "--quit", *BATCH,
             f'''(let ((image (car (gimp-file-load RUN-NONINTERACTIVE "{picture}"))))
                   (plug-in-strata-adjust #:run-mode RUN-INTERACTIVE #:image image
                                          #:drawables (car (gimp-image-get-layers image)))
                   (gimp-file-save RUN-NONINTERACTIVE image "{picture}.done.png" -1))'''],
            env=ENVIRONMENT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(gimp.kill)
        wait_for(lambda: windows_named("Attenuate") or gimp.poll() is not None, "the dialog")
        dialog, = windows_named("Attenuate")
        time.sleep(10)
        run("xdotool", "windowactivate", "--sync", dialog)
        ImageGrab.grab().save(PACKAGES / "dialog.png")
        self.assertEqual(windows_named(r"\.exe"), [])
        # The module is in use, so nothing may be changed.
        install(status=1)
        # GTK finds no keyboard layout under Wine, so OK is clicked.
        run("xdotool", "mousemove", "1103", "706", "sleep", "0.5", "click", "1")
        gimp.wait(300)
        self.assertLess(psnr(PICTURES / "кот 猫.png.done.png", PICTURES / "кот 猫.png"), 45)
        for program in PLUGINS.glob("*/*.exe"):
            self.assertIn("(Windows GUI)", run("objdump", "-p", program))

    def test_the_command(self):
        scans = PICTURES / "сканы 1"
        scans.mkdir()
        with Image.open(PICTURES / "кот 猫.png") as cat:
            cat.convert("CMYK").save(scans / "две 页.TIF", save_all=True, append_images=[cat])
            cat.save(scans / "целый.jpg")
        (scans / "обрывок.jpg").write_bytes((scans / "целый.jpg").read_bytes()[:5000])
        strata = PROGRAM / "plug-ins/strata-data/bin/strata.exe"
        text = run("wine", strata, "split", on_windows(scans).replace("/", "\\") + "\\*", "-o",
                   on_windows(PICTURES / "готово"), "--format", "same", "--write", "result",
                   status=1)
        self.assertIn("обрывок.jpg: The file is damaged", text)
        self.assertEqual(sorted(path.name for path in (PICTURES / "готово").iterdir()),
                         [".strata.ledger", "две 页-001.TIF", "две 页-002.TIF", "целый.jpg"],
                         text)
        self.assertGreater(psnr(PICTURES / "готово/две 页-001.TIF", PICTURES / "кот 猫.png"), 60)
        self.assertEqual(list(DRIVE.rglob("Temp/strata-*")), [])
        self.assertIn("Struktur", run("wine", strata, "split", "--help", LANG="de_DE.UTF-8"))

    def test_the_zip_file_holds_what_is_installed(self):
        with zipfile.ZipFile(next(PACKAGES.glob("*.zip"))) as archive:
            files = {name.partition("plug-ins/")[2]: archive.read(name)
                     for name in archive.namelist() if re.search("plug-ins/.*[^/]$", name)}
        self.assertIn("strata-data/licences/fftw.txt", files)
        for name, content in files.items():
            self.assertEqual((PLUGINS / name).read_bytes(), content, name)

    def test_upgrading_and_uninstalling(self):
        self.addCleanup(install)
        newer = PLUGINS.parents[1] / "3.2/plug-ins"
        others = newer / "strata-of-rock"
        others.mkdir(parents=True)
        (PLUGINS / "strata-data/stale").touch()
        install()
        self.assertFalse((PLUGINS / "strata-data/stale").exists())
        self.assertTrue((newer / "strata-split/strata-split.exe").exists() and MODULE.exists())

        run("wine", PROGRAM / "uninstall.exe", "/S")
        run("wineserver", "--wait")
        left = [path for path in HOME.rglob("[Ss]trata*") if "Local/strata" not in str(path)]
        self.assertEqual(left, [others])
        self.assertNotIn("Strata", (WORK / "wine/user.reg").read_text())
