"""The strata command loses nobody's files, and keeps each result with its input."""

import os
import shutil
import subprocess

import numpy as np
from PIL import Image

from batches import LEDGER, BatchCase, environment, names_in, strata
from harness import command
from pictures import textured


def files_in(folder):
    """Each file's bytes, and the number that tells whether it was written again."""
    return {name: ((folder / name).read_bytes(), (folder / name).stat().st_ino)
            for name in names_in(folder)}


def backups_in(folder):
    return {name: content for name, (content, _) in files_in(folder).items() if ".backup-" in name}


class KeepingCase(BatchCase):
    def picture(self, name, seed):
        """Pictures of different seeds are told apart by their width, in any format."""
        return self.write(name, textured(np.uint8, width=40 + seed, seed=seed))

    def seeds(self):
        """Which picture each file in the output folder shows."""
        found = {}
        for name in names_in(self.out):
            with Image.open(self.out / name) as written:
                found[name] = written.width - 40
        return found

    def fill_as_strata_2(self, *words):
        """That release wrote the same files, and no ledger."""
        self.results(*words)
        (self.out / LEDGER).unlink()


class InTheWay(KeepingCase):
    def test_the_users_files_are_backed_up_once_and_the_names_and_status_stay(self):
        photo = self.write("out/a.jpg")
        own = {name: f"my {name}".encode() for name in ("a.xcf", "a.png", "a.texture.png")}
        for name, content in own.items():
            self.write(f"out/{name}", content)
        self.write("out/a.png.backup-1", b"older")
        expected = {"a.xcf.backup-1": own["a.xcf"], "a.png.backup-1": b"older",
                    "a.png.backup-2": own["a.png"], "a.texture.png.backup-1": own["a.texture.png"]}

        first, second = (strata("patch-shift", photo.name, "-o", ".", "--size", size, cwd=self.out)
                         for size in "59")
        for done in (first, second):
            self.assertEqual((done.returncode, done.stdout),
                             (0, "a.jpg -> ./a.xcf ./a.png ./a.structure.png ./a.texture.png\n"))
        self.assertIn("a.jpg: ./a.png was in the way, so it is now ./a.png.backup-2.", first.stderr)
        self.assertEqual(first.stderr.count("in the way"), 3)
        self.assertEqual(second.stderr, "")
        self.assertEqual(backups_in(self.out), expected)
        self.assertEqual(self.read("a.png").shape, self.source.shape)

    def test_in_every_format_and_on_every_page(self):
        pages = [Image.fromarray(self.source)] * 2
        pages[0].save(self.folder / "book.tif", save_all=True, append_images=pages[1:])
        expected = {}
        for kind in ("tif", "jpg", "webp", "exr"):
            for name in (f"book-001.{kind}", f"book-002.structure.{kind}"):
                expected[name + ".backup-1"] = self.write(f"out/{name}", name.encode()).read_bytes()
            self.split(self.folder / "book.tif", "--write", "result,layers", "--format", kind)
            self.assertEqual(backups_in(self.out), expected)

    def test_an_edit_is_kept_even_with_the_same_size_and_date(self):
        photo = self.write("a.png")
        self.split(photo)
        path = self.out / "a.xcf"
        before = path.stat()
        edited = path.read_bytes().replace(b"Structure", b"Strukture")
        path.write_bytes(edited)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))

        self.assertEqual(self.split(photo, "--skip-existing").stdout, "")
        done = self.split(photo, "--size=9")
        self.assertIn("a.xcf was changed after it was written", done.stderr)
        self.assertEqual(backups_in(self.out), {"a.xcf.backup-1": edited})

    def test_links_and_long_names_are_moved_and_a_folder_is_not(self):
        long = "é" * 125
        precious = self.write("precious", b"mine")
        self.write(f"out/{long}.png", b"long")
        self.write("out/c.png/inside", b"mine")
        (self.out / "a.png").symlink_to(precious)
        (self.out / "b.png").symlink_to("nowhere")
        (self.out / LEDGER).symlink_to(precious)
        inputs = [self.write(f"{stem}.png") for stem in ("a", "b", "c", long)]
        done = self.results(*inputs, status=1)
        self.assertIn("out/c.png: Is a directory", done.stderr)
        self.assertEqual([precious.read_bytes(), (self.out / "c.png/inside").read_bytes()],
                         [b"mine"] * 2)
        self.assertEqual([os.readlink(self.out / f"{stem}.png.backup-1") for stem in "ab"],
                         [str(precious), "nowhere"])
        self.assertEqual((self.out / f"{long[:121]}.png.backup-1").read_bytes(), b"long")

    def test_a_file_that_fails_moves_nothing(self):
        self.write("out/a.png", b"mine")
        self.results(self.write("a.bmp", b"not a picture"), status=1)
        self.assertEqual(os.listdir(self.out), ["a.png"])

    def test_a_folder_of_strata_2_gains_backups_only_once(self):
        inputs = [self.write("a.png"), self.write("b.png")]
        self.fill_as_strata_2(*inputs, "--gain", "0")
        then = files_in(self.out)
        self.results(inputs[0], "--skip-existing")
        self.assertEqual(files_in(self.out), then)
        for gain in "23":
            self.results(*inputs, "--gain", gain)
            self.assertEqual(backups_in(self.out),
                             {name + ".backup-1": content for name, (content, _) in then.items()})

    def test_a_file_with_the_same_bytes_needs_no_backup(self):
        words = (self.write("a.png"), "--write", "xcf")
        self.split(*words)
        (self.out / LEDGER).unlink()
        self.assertEqual(self.split(*words).stderr, "")
        self.assertEqual(names_in(self.out), ["a.xcf"])


class Ties(KeepingCase):
    def test_a_new_namesake_does_not_take_a_finished_inputs_result(self):
        self.picture("in/IMG_1.tif", 1)
        words = (self.folder / "in", "--skip-existing")
        self.results(*words)
        self.picture("in/IMG_1.jpg", 2)
        self.assertEqual(self.results(*words).stdout,
                         f"{self.folder}/in/IMG_1.jpg -> {self.out}/IMG_1-2.png\n")
        self.assertEqual(self.results(*words).stdout, "")
        self.assertEqual(self.seeds(), {"IMG_1.png": 1, "IMG_1-2.png": 2})

        self.results(self.folder / "in", "--format", "webp")
        self.results(self.folder / "in/IMG_1.jpg", "--gain", "2")
        self.assertEqual(self.seeds(), {"IMG_1.png": 1, "IMG_1-2.png": 2,
                                        "IMG_1.webp": 1, "IMG_1-2.webp": 2})

    def test_nor_one_of_strata_2(self):
        self.fill_as_strata_2(self.picture("in/IMG_1.tif", 1))
        self.picture("in/IMG_1.jpg", 2)
        words = (self.folder / "in", "--skip-existing")
        self.results(*words)
        self.assertEqual(self.results(*words).stdout, "")
        self.assertEqual(self.seeds(), {"IMG_1.png": 2, "IMG_1-2.png": 1, "IMG_1.png.backup-1": 1})

    def test_a_run_of_strata_2_is_resumed_and_its_results_are_tied_from_then_on(self):
        self.fill_as_strata_2(self.picture("in/a.png", 1), self.picture("in/a.tif", 2))
        words = (self.folder / "in", "--skip-existing")
        self.assertEqual(self.results(*words).stdout, "")
        self.picture("in/a.jpg", 3)
        self.results(*words)
        self.assertEqual(self.seeds(), {"a.png": 1, "a-2.png": 2, "a-3.png": 3})

    def test_a_script_finds_each_result_under_its_inputs_name(self):
        self.results(self.picture("monday/scan.png", 1))
        done = self.results(self.picture("tuesday/scan.png", 2))
        self.assertIn("scan.png was made from another picture", done.stderr)
        self.results(self.picture("wednesday/scan.png", 3), "--skip-existing")
        self.assertEqual(self.seeds(), {"scan.png": 2, "scan.png.backup-1": 1, "scan-2.png": 3})

    def test_a_new_picture_under_an_old_name_is_another_picture(self):
        scan = self.picture("in/scan1.tif", 1)
        self.results(scan)
        self.results(self.picture("in/scan1.tif", 2), "--skip-existing")
        self.assertEqual(self.results(scan, "--skip-existing").stdout, "")
        done = self.results(self.picture("in/scan1.tif", 3))
        self.assertIn("scan1.png was made from another picture", done.stderr)
        self.assertEqual(self.seeds(), {"scan1.png.backup-1": 1, "scan1-2.png": 2, "scan1.png": 3})

    def test_even_with_the_same_size_and_date_but_a_new_date_alone_is_not(self):
        scan = self.write("a.bmp")
        self.results(scan)
        before = scan.stat()
        os.utime(self.write("a.bmp", self.source[::-1]), ns=(0, before.st_mtime_ns))
        self.assertIn("a-2.png", self.results(scan, "--skip-existing").stdout)
        os.utime(scan, ns=(0, 0))
        ledgers = []
        for _ in range(2):
            self.assertEqual(self.results(scan, "--skip-existing").stdout, "")
            ledgers.append((self.out / LEDGER).read_text())
        # The new date was noted, so the second run had no need to read the picture.
        self.assertEqual(*ledgers)

    def test_another_filters_result_survives(self):
        photo = self.write("a.png")
        self.results(photo, "--gain", "0")
        first = (self.out / "a.png").read_bytes()
        words = ("line-shift", photo, "-o", self.out, "--write", "result", "--gain", "0")
        self.assertIn("a-2.png", strata(*words, "--skip-existing").stdout)
        self.assertEqual(strata(*words, "--size", "9", "--skip-existing").stdout, "")
        self.assertIn("a-2.png", strata(*words).stdout)
        self.assertIn("a.png was made by another filter", strata("adjust", *words[1:]).stderr)
        self.assertEqual(backups_in(self.out), {"a.png.backup-1": first})

    def test_names_that_differ_only_in_case_are_kept_apart(self):
        inputs = [self.picture("a.png", 1), self.picture("A.png", 2)]
        self.results(inputs[0])
        self.results(*inputs[::-1], "--gain", "2")
        self.assertEqual(self.seeds(), {"a.png": 1, "A-2.png": 2})

    def test_folders_are_copied_and_moved(self):
        self.results(self.picture("in/a.tif", 1), self.picture("in/a.jpg", 2))
        expected = {"a.png": 1, "a-2.png": 2}
        # Together, and without the dates.
        for name in ("in", "out"):
            shutil.copytree(self.folder / name, self.folder / "copy" / name,
                            copy_function=shutil.copy)
        self.out = self.folder / "copy/out"
        self.results(self.folder / "copy/in", "--gain", "2")
        self.assertEqual(self.seeds(), expected)
        # Each alone.
        self.out = self.out.rename(self.folder / "results")
        self.assertEqual(self.results(self.folder / "copy/in", "--skip-existing").stdout, "")
        self.results((self.folder / "copy/in").rename(self.folder / "scans"), "--gain", "3")
        self.assertEqual(self.seeds(), expected)

    def test_results_beside_their_inputs_do_not_breed(self):
        def run(name, pattern, *words):
            done = strata(name, pattern, "-o", ".", "--write", "result", *words, cwd=self.out)
            self.assertEqual(done.returncode, 0, done.stderr)
            return done

        self.picture("out/a.png", 1)
        run("adjust", "*.png", "--skip-existing")
        then = files_in(self.out)
        self.assertIn("results or backups: 1.", run("adjust", "*.png", "--skip-existing").stderr)
        self.assertEqual(files_in(self.out), then)

        self.picture("out/a-2.png", 5)
        for _ in range(2):
            run("adjust", "*")
            self.assertEqual(self.seeds(), {"a.png": 1, "a-2.png": 1, "a-2.png.backup-1": 5})
        # Another filter may well be meant for a result, and so is one that names it alone.
        self.assertIn("a-2.png -> ./a-2-2.png", run("patch-shift", "*.png").stdout)
        self.assertIn("a-3.png -> ./a-3-2.png", run("patch-shift", "a-3.png").stdout)

    def test_two_files_that_were_made_from_each_other_are_both_inputs(self):
        self.results(self.picture("out/a.jpg", 1))
        self.results(self.out / "a.png", "--format", "jpg")
        done = self.results(self.out / "a.jpg", self.out / "a.png")
        self.assertEqual(len(done.stdout.splitlines()), 2)


class Ledger(KeepingCase):
    def test_a_line_that_is_cut_short_costs_one_backup(self):
        inputs = [self.write("a b.png"), self.write("line\nbreak.png")]
        self.results(*inputs)
        ledger = self.out / LEDGER
        ledger.write_bytes(b"\xff\0 junk\n" + ledger.read_bytes().rpartition(b" - ")[0][:-6])
        for gain in "23":
            self.results(*inputs, "--gain", gain)
            self.assertEqual(list(backups_in(self.out)), ["line\nbreak.png.backup-1"])

    def test_it_does_not_grow_for_ever_or_tell_where_the_inputs_lie(self):
        photo = self.write("secret/a.png")
        self.results(photo)
        ledger = self.out / LEDGER
        once = ledger.read_text()
        ledger.write_text(once * 9)
        self.results(photo, "--gain", "2")
        self.assertLess(len(ledger.read_text()), 2 * len(once))
        self.assertNotIn("secret", once)
        self.assertEqual(names_in(self.out), ["a.png"])

    def test_one_that_cannot_be_saved_is_a_warning(self):
        (self.out / LEDGER).mkdir(parents=True)
        self.assertIn("results cannot be saved", self.results(self.write("a.png")).stderr)
        self.assertEqual(names_in(self.out), ["a.png"])

    def test_runs_share_a_folder(self):
        inputs = [self.write("a.png"), self.write("b.png")]
        runs = [subprocess.Popen([command(), "patch-shift", path, "-o", self.out],
                                 env=environment(), stdout=subprocess.DEVNULL) for path in inputs]
        self.assertEqual([run.wait(600) for run in runs], [0, 0])
        self.split(*inputs, "--size", "9")
        self.assertEqual(backups_in(self.out), {})
