#!/usr/bin/python3
"""Checks the direction of the includes: a folder uses only itself and those above it."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Folders on one line may not use each other.
STOREYS = [
    ["common/base"],
    ["common/image"],
    ["common/kernels"],
    ["common/edges", "common/network"],
    ["common/methods/smooth", "common/methods/spectral"],
    ["common/methods/split"],
    ["common/methods/pattern"],
    ["common/methods/varying"],
    ["common/methods/select"],
    ["common/methods/repair"],
    ["common/methods/donation"],
    ["common/methods/skin"],
    ["common/legacy"],
    ["common/description"],
    ["common/filters"],
    ["plugins/pixels", "plugins/store"],
    ["plugins/host", "plugins/gegl"],
    ["plugins/batch"],
]
STOREY_OF = {folder: index for index, folders in enumerate(STOREYS) for folder in folders}
METHODS = [folder for folder, index in STOREY_OF.items()
           if STOREY_OF["common/methods/smooth"] <= index <= STOREY_OF["common/legacy"]]
GENERATED = {"common/catalogue.h": "common/filters", "common/descriptions.h": "common/filters"}
HOST_LIBRARIES = re.compile(r"<(libgimp\w*/|gegl|babl/|gtk/|glib|gio/)")


def folder_of(name: str) -> str:
    depth = 3 if name.startswith("common/methods/") else 2
    return GENERATED.get(name, "/".join(name.split("/")[:depth]))


def fault_of(name: str, included: str) -> str:
    """Why the file `name` may not include this, or nothing."""
    user = folder_of(name)
    if included.startswith("<"):
        wrong = name.startswith("common/") and HOST_LIBRARIES.match(included)
        return "common/ knows nothing of GIMP, GEGL or GTK" if wrong else ""
    used = folder_of(included.strip('"'))
    if name.startswith("common/") and user not in STOREY_OF:
        return f"{user} has no place in tools/includes.py"
    # The filters' own folders in plugins/ come last.
    if used != user and STOREY_OF.get(used, len(STOREYS)) >= STOREY_OF.get(user, len(STOREYS)):
        return f"{user} may not use {used}"
    if included == '"common/base/text.h"' and user in METHODS:
        return "a method returns numbers, and its description has the text"
    if user == "common/description" and used in METHODS:
        return "the description knows no method"
    if name.startswith("plugins/host/document/") and "/host/ui/" in included:
        return "the document may not use the dialog"
    return ""


def main() -> int:
    faults = 0
    for path in sorted([*(ROOT / "common").rglob("*.*"), *(ROOT / "plugins").rglob("*.*")]):
        name = path.relative_to(ROOT).as_posix()
        for included in re.findall(r"^#include (\S+)", path.read_text(), re.MULTILINE):
            if fault := fault_of(name, included):
                print(f"{name}: {included}: {fault}", file=sys.stderr)
                faults += 1
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
