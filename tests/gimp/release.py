"""What a release promises, read from a running GIMP. test_releases compares it with data/."""

import ctypes
import json
import re
import subprocess
import sys

import numpy as np
from PIL import Image

from harness import FILTERS, GIMP3, SOURCE, VERSION, help_of

DATA = SOURCE / "tests/gimp/data"
API = VERSION[0]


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


def operations(gimp):
    """For each GEGL operation, its version and each property's type and default."""
    return json.loads(subprocess.run([sys.executable, __file__], env=gimp.environment, check=True,
                                     stdout=subprocess.PIPE, timeout=120).stdout)


def print_operations():
    class Spec(ctypes.Structure):
        _fields_ = [("class", ctypes.c_void_p), ("name", ctypes.c_char_p), ("flags", ctypes.c_int),
                    ("type", ctypes.c_size_t)]

    gegl = ctypes.CDLL("libgegl-0.4.so.0")

    def call(name, result, *arguments):
        function = getattr(gegl, name)
        function.restype = result
        return function(*arguments)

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
            properties[spec.contents.name.decode()] = f"{kind} {default}"
    print(json.dumps(found))


def picture(name):
    """The inputs of the stored looks, as 8-bit RGB."""
    def cut(sample, box):
        with Image.open(SOURCE / f"samples/{sample}.png") as photo:
            return np.asarray(photo.convert("RGB").crop(box))
    if name == "fur":
        return cut("chelsea", (120, 70, 280, 190))
    # Large enough for a size that is measured place by place, and for a pyramid.
    return np.hstack([cut("gravel", (0, 0, 150, 224)), cut("brick", (0, 0, 170, 224))])


def rendered(gimp, look):
    """A look's operation, with its settings, as the gegl command renders it."""
    Image.fromarray(picture(look["picture"])).save(gimp.home / "in.png")
    settings = [f"{key}={value}" for key, value in look["settings"].items()]
    subprocess.run(["gegl", "in.png", "-o", "out.png", "--", look["operation"], *settings],
                   cwd=gimp.home, env=gimp.environment, check=True, timeout=120,
                   stderr=subprocess.DEVNULL)
    with Image.open(gimp.home / "out.png") as written:
        return np.asarray(written.convert("RGB"))


def saved_settings(gimp, name):
    """Where GIMP 3 keeps a filter's last values."""
    return gimp.home / f"profile/plug-in-settings/GimpProcedureConfigRun-plug-in-strata-{name}.last"


if __name__ == "__main__":
    print_operations()
