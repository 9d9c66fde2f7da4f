"""The strata command on folders, and when a run is cut short."""

import functools
import os
import pty
import resource
import shutil
import signal
import struct
import subprocess
import unittest

import numpy as np
from PIL import Image

from batches import LEDGER, BatchCase, environment, names_in, strata
from harness import command, wait_for
from pictures import textured, tiff, wide_gamut_profile


def is_running(process):
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    return True


class Folders(BatchCase):
    def test_a_tree_is_mirrored_without_its_clutter_or_the_results(self):
        for name in ("a.PNG", "b.Jpeg", "box 1/a.tif", "box 1/deep/c.png", "@eaDir/a.png"):
            self.write(name)
        for name in ("Thumbs.db", ".DS_Store", "._a.PNG", "a.PNG.xmp", "box 1/notes.txt"):
            self.write(name, b"clutter")
        (self.folder / "box 1/loop").symlink_to(self.folder)

        self.results(self.folder)
        self.assertEqual(names_in(self.out), ["a.png", "b.png"])
        done = self.results(self.folder, "--recursive")
        self.assertEqual(sorted(str(path.relative_to(self.out)) for path in self.out.rglob("*.*")
                                if path.name != LEDGER),
                         ["a.png", "b.png", "box 1/a.png", "box 1/deep/c.png"])
        self.assertIn(f"File 3 of 4: {self.folder}/box 1/a.tif\n", done.stderr)
        self.assertNotIn("\r", done.stderr)

    def test_a_folder_that_gives_nothing_is_named(self):
        self.write("box/inner/a.png")
        self.assertIn("--recursive", self.results(self.folder / "box", status=1).stderr)
        self.write("out/a.png")
        self.assertIn("another folder", self.results(self.out, status=2).stderr)

    def test_a_run_is_resumed_and_its_failures_are_summed_up(self):
        for name in ("in/a.jpg", "in/a.png", "in/b.png"):
            self.write(name)
        self.write("in/bad.png", b"\x89PNG")
        words = (self.folder / "in", "--write", "xcf,layers", "--skip-existing")
        self.split(*words, status=1)
        whole = {name: (self.out / name).stat().st_ino for name in names_in(self.out)}
        self.assertEqual(len(whole), 9)
        (self.out / "a-2.texture.png").unlink()
        done = self.split(*words, status=1)
        self.assertEqual(names_in(self.out), list(whole))
        self.assertEqual([line.split()[0][-5:] for line in done.stdout.splitlines()], ["a.png"])
        self.assertEqual((self.out / "b.xcf").stat().st_ino, whole["b.xcf"])
        self.assertRegex(done.stderr,
                         r"Done: 1. Already there: 2. Failed: 1.\n  \S+bad.png: .*damaged")

    @unittest.skipUnless(os.path.exists("/dev/pts/ptmx"), "a Debian tree has no terminals")
    def test_a_terminal_shows_the_time_left(self):
        ours, theirs = pty.openpty()
        subprocess.run([command(), "patch-shift", self.write("a.png"), self.write("b.png"),
                        "-o", self.out, "--write", "xcf"], env=environment(TERM="xterm"),
                       stdout=subprocess.DEVNULL, stderr=theirs, check=True)
        self.assertRegex(os.read(ours, 9999).decode(), r"\rFile 2 of 2, 0:00:\d\d left: [^\n]*\r")
        os.close(ours)
        os.close(theirs)

    def test_many_profiles_named_by_a_pattern(self):
        for index in range(14):
            self.write(f"in/{index}.tif", tiff(self.source, wide_gamut_profile(1.5 + index / 20)))
        self.split(self.folder / "in/*.TIF", "--write", "xcf")
        self.assertEqual(len(names_in(self.out)), 14)

    @unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "one core gets one GIMP")
    def test_gimps_share_a_long_run_which_is_reported_in_order(self):
        script = f'#!/bin/sh\necho >>{self.folder}/starts\nexec gimp-console "$@"'
        gimp = self.write("gimp", script.encode())
        gimp.chmod(0o755)
        files = [self.write(f"{index:02}.png", np.roll(self.source, index, 1))
                 for index in range(20)]
        self.write("15.png", files[15].read_bytes()[:200])
        done = self.results(*files, status=1, env=environment(STRATA_GIMP=str(gimp)))
        self.assertGreater(len((self.folder / "starts").read_text()), 1)
        self.assertIn("15.png: ", done.stderr)
        del files[15]
        self.assertEqual(done.stdout.splitlines(),
                         [f"{file} -> {self.out / file.name}" for file in files])
        self.assertEqual(names_in(self.out), [file.name for file in files])
        for file in files:
            with Image.open(file) as given, Image.open(self.out / file.name) as written:
                np.testing.assert_array_equal(written, given)


class CutShort(BatchCase):
    def start(self, *words):
        """Returns once the second of three files is being written, with GIMP's process id."""
        self.temporary = self.folder / "tmp"
        self.temporary.mkdir(exist_ok=True)
        shutil.rmtree(self.out, ignore_errors=True)
        gimp = self.write("gimp",
                          f'#!/bin/sh\necho $$ >{self.folder}/id\nexec gimp-console "$@"'.encode())
        gimp.chmod(0o755)
        self.inputs = [self.write("a.png"),
                       self.write("b.png", textured(np.uint8, width=900, height=900)),
                       self.write("c.png")]
        run = subprocess.Popen(
            [command(), "patch-shift", *self.inputs, "-o", self.out, *words], text=True,
            stdout=subprocess.PIPE, stderr=subprocess.PIPE,
            env=environment(TMPDIR=str(self.temporary), STRATA_GIMP=str(gimp)))
        self.addCleanup(run.kill)
        run.stdout.readline()
        wait_for(lambda: list(self.out.glob("strata-draft-*")), "a draft")
        return run, int((self.folder / "id").read_text())

    def stems(self):
        return {"draft" if name.startswith("strata-draft-") else name.partition(".")[0]
                for name in names_in(self.out)}

    def test_a_signal_leaves_nothing_behind(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            run, gimp = self.start()
            run.send_signal(number)
            self.assertIn("Not done: 2", run.communicate()[1])
            self.assertEqual(run.returncode, -number)
            self.assertFalse(is_running(-gimp))
            self.assertEqual(names_in(self.temporary), [])
            self.assertEqual(self.stems(), {"a"})

    def test_a_killed_run_is_resumed(self):
        run, _ = self.start()
        run.kill()
        run.communicate()
        self.assertEqual(self.stems(), {"a", "draft"})
        self.split(*self.inputs, "--skip-existing")
        self.assertEqual(self.stems(), {"a", "b", "c"})
        # What the killed run finished is known to be its own.
        self.assertEqual(self.split(self.inputs[0], "--size", "9").stderr, "")

    def test_a_crash_or_a_hang_costs_one_file(self):
        for number, cause in ((signal.SIGKILL, "crashed"), (signal.SIGSTOP, "hung")):
            run, gimp = self.start("--timeout", "12")
            os.kill(gimp, number)
            self.assertIn(f"b.png: GIMP {cause}", run.communicate()[1])
            self.assertEqual(run.returncode, 1)
            self.assertFalse(is_running(-gimp))
            self.assertEqual(self.stems(), {"a", "c"})

    def test_a_gimp_that_does_not_start_ends_the_run(self):
        gimp = self.write("gimp", b"#!/bin/sh\necho no display of affection")
        gimp.chmod(0o755)
        done = self.split(self.write("a.png"), self.write("b.png"), status=1,
                          env=environment(STRATA_GIMP=str(gimp)))
        self.assertRegex(done.stderr, r"(?s)did not start.*affection.*Not done: 1")

    def test_a_lack_of_memory_is_named(self):
        large = self.write("large.png", np.zeros((5000, 5000), np.uint8), compress_level=1)
        # A decoder takes the memory for all scans before it reads the first.
        scans = self.write("scans.jpg", progressive=True).read_bytes().replace(
            struct.pack(">HH", 48, 72), struct.pack(">HH", 15000, 15000), 1)
        # Where GIMP dies, and whether it has last words, depends on the limit.
        for limit in (150 << 20, 450 << 20):
            done = self.results(self.write("scans.jpg", scans), large, status=1,
                                preexec_fn=functools.partial(resource.setrlimit, resource.RLIMIT_AS,
                                                             (limit, limit)))
            self.assertIn("scans.jpg: There is not enough memory", done.stderr)
            self.assertRegex(done.stderr, "large.png: GIMP .* of memory")

    def test_no_file_is_left_half_written(self):
        limit = 1 << 21
        noise = np.random.default_rng(1).integers(0, 256, (900, 900, 3), np.uint8)
        done = strata("patch-shift", self.write("big.png", noise), self.write("small.png"), "-o",
                      self.out, "--write", "result",
                      preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
        self.assertIn("out/big.png: File too large", done.stderr)
        self.assertEqual(names_in(self.out), ["small.png"])
