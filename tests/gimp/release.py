"""What a release promises, read from a running GIMP. test_releases compares it with data/."""

import ctypes
import json
import re
import subprocess
import sys

from harness import FILTERS, GIMP3, SOURCE, VERSION, command_says, help_of

DATA = SOURCE / "tests/gimp/data"
API = VERSION[0]
# Recorded last, so a folder that has it is a release's, and is never written again.
SEAL = "live-filters.xcf.*"


def folders():
    """Every release's, oldest first, and then the coming one's if it has a look."""
    return sorted(DATA.glob("release-*"), key=lambda folder: int(folder.name.partition("-")[2]))


def released_folders():
    return [folder for folder in folders() if any(folder.glob(SEAL))]


def coming_folder():
    return DATA / f"release-{len(released_folders()) + 1}"


def stored(name):
    """The entries of this file, of every release that has it."""
    return [(folder, key, value) for folder in folders() if (folder / name).exists()
            for key, value in json.loads((folder / name).read_text()).items()]


def procedures(gimp):
    """The types and names of each procedure's arguments and values, from GIMP's own list."""
    text = gimp.pluginrc.read_text(errors="replace")
    found = {}
    for name, body in re.findall(r'\(proc-def "(plug-in-strata-[^"]+)"(.*?)(?=\(proc-def |\Z)',
                                 text, re.DOTALL):
        count = int(re.search(r"^ +(\d+) \d+\n +\(proc-arg", body, re.MULTILINE)[1])
        pattern = r'\(proc-arg \d+ "\w+" "(\w+)" "([^"]+)"' if GIMP3 \
            else r'\(proc-arg (\d+) "([^"]+)"'
        typed = [" ".join(one) for one in re.findall(pattern, body)]
        found[name] = {"arguments": typed[:count], "values": typed[count:]}
    return found


def flags():
    """For each filter and flag, what it allows and its default."""
    return {name: {flag: [allowed, default] for flag, allowed, default in help_of(name)}
            for name in FILTERS}


def options():
    """The command's own flags, each with its choices."""
    found = re.findall(r"^  (-\S+)(?: [A-Z]+)?(?:: (.*))?$", command_says("--help"), re.MULTILINE)
    return {flag: choices.split(", ") if choices else [] for flag, choices in found}


def presets():
    """For each filter, its presets in order: a name, and then the settings."""
    found = {}
    for section in command_says("--reference").split("\n## ")[1:]:
        rows = re.findall(r"^\| `.*", section.partition("| `--preset` |")[2], re.MULTILINE)
        found[re.search(r"`strata (\S+)`", section)[1]] = \
            [" ".join(re.findall(r"`(\S+)`", row)) for row in rows]
    return found


class Property:
    """An operation's, from its text. The first release stored no range and no choices."""

    def __init__(self, text):
        self.kind, self.default, low, high, choices = re.fullmatch(
            r"(\S+) (\S+)(?: from (\S+) to (\S+)| of (.*))?", text).groups()
        self.range = (float(low), float(high)) if low else None
        self.choices = choices.split() if choices else []


def operations(gimp):
    """For each GEGL operation, its version and the text of each Property."""
    return json.loads(subprocess.run([sys.executable, __file__], env=gimp.environment, check=True,
                                     stdout=subprocess.PIPE, timeout=120).stdout)


class Spec(ctypes.Structure):
    """A GParamSpec."""
    _fields_ = [("class", ctypes.c_void_p), ("name", ctypes.c_char_p), ("flags", ctypes.c_int),
                ("type", ctypes.c_size_t), ("private", ctypes.c_void_p * 4),
                ("counts", ctypes.c_uint * 2)]


class EnumValue(ctypes.Structure):
    _fields_ = [("value", ctypes.c_int), ("name", ctypes.c_char_p), ("nick", ctypes.c_char_p)]


def print_operations():
    gegl = ctypes.CDLL("libgegl-0.4.so.0")

    def call(name, result, *arguments):
        function = getattr(gegl, name)
        function.restype = result
        return function(*arguments)

    def allowed(spec, kind):
        # A number's limits, or an enumeration's class, follow the GParamSpec.
        rest = ctypes.addressof(spec) + ctypes.sizeof(Spec)
        if number := {"gint": ctypes.c_int, "gdouble": ctypes.c_double}.get(kind):
            return " from %g to %g" % tuple((number * 2).from_address(rest))
        nicks = []
        while kind.startswith("Strata") and (choice := call(
                "g_enum_get_value", ctypes.POINTER(EnumValue), ctypes.c_void_p.from_address(rest),
                len(nicks))):
            nicks.append(choice.contents.nick.decode())
        return " of " + " ".join(nicks) if nicks else ""

    text, count = ctypes.c_char_p, ctypes.c_uint()
    config = ctypes.c_void_p(call("gegl_config", ctypes.c_void_p))
    call("g_object_set", None, config, b"application-license", b"GPL3", None)
    call("gegl_init", None, None, None)
    names = call("gegl_list_operations", ctypes.POINTER(text), ctypes.byref(count))[:count.value]
    found = {}
    for name in (name for name in names if name.startswith(b"strata:")):
        specs = call("gegl_operation_list_properties", ctypes.POINTER(ctypes.POINTER(Spec)), name,
                     ctypes.byref(count))[:count.value]
        properties = found[name.decode()] = {
            "(version)": call("gegl_operation_get_op_version", text, name).decode()}
        for spec in specs:
            value = ctypes.c_void_p(call("g_param_spec_get_default_value", ctypes.c_void_p, spec))
            kind = call("g_type_name", text, ctypes.c_size_t(spec.contents.type)).decode()
            default = call("g_value_get_enum", ctypes.c_int, value) if kind.startswith("Strata") \
                else call("g_strdup_value_contents", text, value).decode()
            properties[spec.contents.name.decode()] = \
                f"{kind} {default}{allowed(spec.contents, kind)}"
    print(json.dumps(found))


def saved_settings(gimp, name):
    """Where GIMP 3 keeps a filter's last values."""
    return gimp.home / f"profile/plug-in-settings/GimpProcedureConfigRun-plug-in-strata-{name}.last"


def own_presets(gimp):
    """Where the presets that the user saved for Enhance or Attenuate Texture are."""
    return gimp.home / ".config/strata/adjust-presets.ini"


if __name__ == "__main__":
    print_operations()
