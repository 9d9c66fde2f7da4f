"""Starts a real GIMP with the built plug-ins, and talks to its Script-Fu server."""

import atexit
import functools
import os
import re
import shutil
import signal
import socket
import struct
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np

BUILD = Path(os.environ["STRATA_BUILD"])
SOURCE = Path(os.environ["STRATA_SOURCE"])
VERSION = ".".join(os.environ["STRATA_GIMP_VERSION"].split(".")[:2])
GIMP3 = VERSION.startswith("3")
FILTERS = os.environ["STRATA_FILTERS"].split()

TYPES = {"u8": np.uint8, "u16": np.uint16, "u32": np.uint32,
         "half": np.float16, "float": np.float32, "double": np.float64}

# So that a run that is timed out still stops its GIMP.
signal.signal(signal.SIGTERM, signal.default_int_handler)


class ScriptError(Exception):
    pass


def skip_without_networks():
    if not os.environ["STRATA_PRETRAINED"]:
        raise unittest.SkipTest("the build could not fetch the published networks")


def scratch():
    folder = Path(tempfile.mkdtemp(prefix="strata-test-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


@functools.cache
def stage():
    """An installed copy of the build, so that the tests see what users get."""
    folder = scratch()
    subprocess.run(["meson", "install", "-C", BUILD, "--no-rebuild", "--quiet",
                    "--destdir", folder], check=True, stdout=subprocess.DEVNULL)
    return folder


def plugin_folder():
    return Path(f"{stage()}{os.environ['STRATA_PLUGIN_DIR']}")


def module_file():
    return Path(f"{stage()}{os.environ['STRATA_GEGL_DIR']}") / "strata.so"


def command():
    return Path(f"{stage()}{os.environ['STRATA_BINDIR']}") / "strata"


def command_says(*words):
    return subprocess.run([command(), *words], check=True, capture_output=True, text=True,
                          env={**os.environ, "LC_ALL": "C.UTF-8", "LANGUAGE": ""}).stdout


@functools.cache
def help_of(name):
    """A filter's settings in order, each with what it allows and its default."""
    if name not in FILTERS:
        return []
    return re.findall(r"^  --(\S+)  \((.*); default (\S+)\)$", command_says(name, "--help"),
                      re.MULTILINE)


def defaults(name):
    words = {"true": True, "false": False, '""': ""}
    return {key: float(value) if value[-1].isdigit() else words.get(value, value)
            for key, _, value in help_of(name)}


def wait_for(condition, what, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(0.1)
    return result


def scheme(value):
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, (str, Path)):
        return '"' + str(value).replace("\\", "\\\\").replace('"', '\\"') + '"'
    return str(int(value)) if value == int(value) else repr(float(value))


def parse(text):
    """Script-Fu's printed value, with lists and vectors as lists."""
    stack = [[]]
    for token in re.findall(r'"(?:\\.|[^"\\])*"|#?\(|\)|[^\s()]+', text):
        if token in ("(", "#("):
            stack.append([])
        elif token == ")":
            stack[-2].append(stack.pop())
        elif token.startswith('"'):
            stack[-1].append(re.sub(r"\\(.)", r"\1", token[1:-1]))
        elif re.fullmatch(r"-?\d+", token):
            stack[-1].append(int(token))
        elif re.fullmatch(r"-?[\d.,]+(e[-+]?\d+)?", token):
            stack[-1].append(float(token.replace(",", ".")))
        else:
            stack[-1].append({"#t": 1, "#f": 0}.get(token, token))
    return stack[0][-1] if stack[0] else None


class Gimp:
    def __init__(self, display=None, plugins=None, environment=None, module=False, prepare=None,
                 preferences=""):
        """`module` is True or a file. `prepare` gets the home folder before GIMP starts."""
        self.home = scratch()
        if prepare:
            prepare(self.home)
        self.log = self.home / "log"
        self.pluginrc = BUILD / "tests/gimp/pluginrc"
        gimprc = self.home / "gimprc"
        probe = self.home / "probe/strata-probe"
        probe.mkdir(parents=True)
        shutil.copy(BUILD / "tests/gimp/strata-probe", probe)
        # A shared list of GIMP's own plug-ins saves seconds at each start.
        shared_list = f'(pluginrc-path "{self.pluginrc}")\n' + GIMP3 * '(prev-language "C.UTF-8")\n'
        gimprc.write_text(
            f'(check-updates no)\n(plug-in-path "{plugins or plugin_folder()}:{probe.parent}:'
            '${gimp_plug_in_dir}/plug-ins")\n'
            + ("" if "LC_ALL" in (environment or {}) else shared_list)
            + (f'(show-welcome-dialog no)\n(config-version "{os.environ["STRATA_GIMP_VERSION"]}")\n'
               if GIMP3 else "") + preferences)
        self.environment = {
            **os.environ, "HOME": str(self.home), "LC_ALL": "C.UTF-8", "LANGUAGE": "",
            f"GIMP{VERSION[0]}_DIRECTORY": str(self.home / "profile"), "NO_AT_BRIDGE": "1",
            "XDG_DATA_HOME": str(self.home / ".local/share"), "DISPLAY": display or "",
            "XDG_CONFIG_HOME": str(self.home / ".config"),
            **(environment or {})}
        # Most tests run without it, which shows that the menu filters do not need it.
        if module:
            modules = self.home / ".local/share/gegl-0.4/plug-ins"
            modules.mkdir(parents=True)
            (modules / "strata.so").symlink_to(module_file() if module is True else module)
        os.mkfifo(self.home / "requests")
        os.mkfifo(self.home / "answers")
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.port = free.getsockname()[1]
        program = ["gimp", "-n", "-s"] if display else ["gimp-console", "-i", "-d"]
        server = '(plug-in-script-fu-server RUN-NONINTERACTIVE "127.0.0.1" ' \
            f'{self.port} "/dev/null")'
        with open(self.log, "w") as log:
            self.process = subprocess.Popen(
                [*program, "--gimprc", gimprc, "--batch-interpreter=plug-in-script-fu-eval",
                 "-b", server], env=self.environment, stdin=subprocess.DEVNULL, stdout=log,
                stderr=log, start_new_session=True)
        atexit.register(self.close)
        self.socket = wait_for(self._connect, "GIMP to start")
        self.requests = open(self.home / "requests", "w")
        self.answers = open(self.home / "answers")

    def _connect(self):
        if self.process.poll() is not None:
            raise RuntimeError(self.log.read_text())
        try:
            return socket.create_connection(("127.0.0.1", self.port), timeout=300)
        except ConnectionRefusedError:
            return None

    def close(self):
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            for channel in ("socket", "requests", "answers"):
                if hasattr(self, channel):
                    getattr(self, channel).close()

    def _receive(self, count):
        data = b""
        while len(data) < count:
            # The server writes byte by byte, and would wait for each delayed acknowledgement.
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
            if not (more := self.socket.recv(count - len(data))):
                raise RuntimeError("GIMP stopped:\n" + self.log.read_text())
            data += more
        return data

    def eval(self, source):
        self.send(source)
        return self.answer()

    def send(self, source):
        data = source.encode()
        self.socket.sendall(b"G" + struct.pack(">H", len(data)) + data)

    def answer(self):
        _, failed, length = struct.unpack(">cBH", self._receive(4))
        text = self._receive(length).decode(errors="replace")
        if failed:
            raise ScriptError(text)
        return parse(text)

    def all(self, procedure, *arguments):
        """Calls a procedure. A string in capitals is one of Script-Fu's constants."""
        words = [a if isinstance(a, str) and re.fullmatch(r"[A-Z][A-Z0-9-]{2,}", a) else scheme(a)
                 for a in arguments]
        return self.eval(f"({procedure} {' '.join(words)})")

    def __call__(self, procedure, *arguments):
        values = self.all(procedure, *arguments)
        return values[0] if isinstance(values, list) and values else values

    def filter(self, name, image, drawables, **settings):
        """Runs a Strata filter from Script-Fu, and returns the layers that it made."""
        return self.eval(self.filter_call(name, image, drawables, **settings))[-1]

    def filter_call(self, name, image, drawables, mode="RUN-NONINTERACTIVE", **settings):
        if name == "select" or (name != "skin" and settings.keys() & {"like", "unlike"}):
            skip_without_networks()
        settings = {key.replace("_", "-"): value for key, value in settings.items()}
        drawables = drawables if isinstance(drawables, list) else [drawables]
        if GIMP3:
            arguments = f"#:run-mode {mode} #:image {image} " \
                f"#:drawables (vector {' '.join(map(str, drawables))}) " \
                + " ".join(f"#:{key} {scheme(value)}" for key, value in settings.items())
        else:
            arguments = f"{mode} {image} {drawables[0] if drawables else -1} " \
                + " ".join(map(scheme, {**defaults(name), **settings}.values()))
        return f"({self.newest_procedure(name)} {arguments})"

    @functools.cache
    def newest_procedure(self, name):
        first, edition = f"plug-in-strata-{name}", 1
        while not GIMP3 and self("gimp-procedural-db-proc-exists", f"{first}-{edition + 1}"):
            edition += 1
        return first if edition == 1 else f"{first}-{edition}"

    def _probe(self, verb, drawable):
        print(verb, drawable, file=self.requests, flush=True)
        return self.answers.readline().split()

    def pixels(self, drawable):
        """The stored values, as height × width × components."""
        width, height, components, _, kind = self._probe("get", drawable)
        values = np.fromfile(self.home / "pixels", TYPES[kind])
        return values.reshape(int(height), int(width), int(components))

    def put(self, drawable, pixels):
        (self.home / "pixels").write_bytes(pixels.tobytes())
        self._probe("put", drawable)

    def image(self, pixels, linear=False, size=None):
        """A new image with one layer that stores `pixels`, whose type gives the precision."""
        kind = next(name for name, type in TYPES.items() if type == pixels.dtype).upper()
        curve = "LINEAR" if linear else "NON-LINEAR" if GIMP3 else "GAMMA"
        image = self("gimp-image-new-with-precision", *(size or pixels.shape[1::-1]),
                     "GRAY" if pixels.shape[2] < 3 else "RGB", f"PRECISION-{kind}-{curve}")
        return image, self.layer(image, pixels)

    def blank_layer(self, image, width, height, kind, name="Picture"):
        arguments = (name, width, height, kind) if GIMP3 else (width, height, kind, name)
        return self("gimp-layer-new", image, *arguments, 100, "LAYER-MODE-NORMAL")

    def layer(self, image, pixels, parent=0, name="Picture"):
        kind = ["GRAY", "GRAYA", "RGB", "RGBA"][pixels.shape[2] - 1] + "-IMAGE"
        layer = self.blank_layer(image, *pixels.shape[1::-1], kind, name)
        self("gimp-image-insert-layer", image, layer, parent, 0)
        self.put(layer, pixels)
        return layer

    def group(self, image, parent=0):
        group = self("gimp-group-layer-new", image, "Group") if GIMP3 \
            else self("gimp-layer-group-new", image)
        self("gimp-image-insert-layer", image, group, parent, 0)
        return group

    def layers(self, image):
        return self.all("gimp-image-get-layers", image)[-1]

    def children(self, group):
        return self.all("gimp-item-get-children", group)[-1]

    def offsets(self, layer):
        return self.all("gimp-drawable-get-offsets" if GIMP3 else "gimp-drawable-offsets", layer)

    def composite(self, image):
        """What GIMP shows, with alpha."""
        layer = self("gimp-layer-new-from-visible", image, image, "Shown")
        pixels = self.pixels(layer)
        self("gimp-item-delete", layer)
        return pixels

    def selection(self, image):
        """From 0 to 1."""
        values = self.pixels(self("gimp-image-get-selection", image))[..., 0]
        return values / (np.iinfo(values.dtype).max if values.dtype.kind == "u" else 1)

    def select(self, image, *rectangle):
        self("gimp-image-select-rectangle", image, "CHANNEL-OP-REPLACE", *rectangle)

    def assign_profile(self, image, profile):
        path = self.home / "profile.icc"
        path.write_bytes(profile)
        self("gimp-image-set-color-profile-from-file", image, path if GIMP3 else path.as_uri())

    def load(self, path):
        return self("gimp-file-load", "RUN-NONINTERACTIVE", *[path] * (1 if GIMP3 else 2))

    def save(self, image, path):
        arguments = [path] if GIMP3 else [self.layers(image)[0], path, path]
        self("gimp-file-save", "RUN-NONINTERACTIVE", image, *arguments, *([-1] if GIMP3 else []))


class GimpCase(unittest.TestCase):
    """Tests that share one headless GIMP."""

    gimp = None

    @classmethod
    def setUpClass(cls):
        GimpCase.gimp = GimpCase.gimp or Gimp()

    def assert_within(self, actual, expected, tolerance=0):
        self.assertEqual(actual.shape, expected.shape)
        error = np.abs(actual.astype(np.float64) - expected).max(initial=0)
        self.assertLessEqual(error, tolerance)

    def assert_shows(self, image, source, tolerance=0):
        """The composite has the source's alpha, and its colour wherever that is visible."""
        shown = self.gimp.composite(image)
        if source.shape[2] % 2:
            self.assert_within(shown[..., :-1], source, tolerance)
        else:
            self.assert_within(shown[..., -1], source[..., -1], tolerance)
            visible = source[..., -1] > 0
            self.assert_within(shown[visible], source[visible], tolerance)


def for_each(names):
    """Turns each `check_X(self, name)` of a class into a test for each of the filters."""
    def expand(case):
        for method in [m for m in vars(case) if m.startswith("check_")]:
            for name in names:
                setattr(case, f"test_{method[6:]}_{name.replace('-', '_')}",
                        functools.partialmethod(getattr(case, method), name))
        return case
    return expand


# The filters that can write a split, and those that can write an adjusted layer.
OTHERS = ("donate", "orientation", "repair", "select", "skin")
SPLITTERS = [name for name in FILTERS if name not in ("adjust", *OTHERS)]
ADJUSTERS = [name for name in FILTERS if name not in ("split", *OTHERS)]


def adjusted(name, gain):
    """The settings for an adjusted layer with this gain."""
    return {"gain": gain, "output": "adjusted"} if "output" in defaults(name) else {"gain": gain}
