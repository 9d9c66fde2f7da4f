"""Stores the looks that have no picture yet, in the coming release's folder. It replaces none.

    meson devenv -C build -w . /usr/bin/python3 tests/gimp/record_looks.py

A new revision gets the inputs and settings of the one before. For other ones, and for a new
operation, first write an entry into that folder's looks.json; looks.py describes it.
"""

import json
import re
import sys

from PIL import Image

import looks
import release
from harness import Gimp


def entries_for(operation, revision, known):
    """The looks of the revision before this one, under new names."""
    before = (operation, revision - 1) if revision else None
    return {re.sub(r"(-revision-\d+)?$", f"-revision-{revision}", name, count=1):
            {**look, "settings": {**look["settings"], "revision": revision}}
            for name, look in known.items()
            if (look["operation"], looks.revision_of(look)) == before}


def record(gimp):
    folder = release.coming_folder()
    listing = folder / "looks.json"
    entries = json.loads(listing.read_text()) if listing.exists() else {}
    operations = release.operations(gimp)
    for operation, revision in looks.unstored(operations):
        known = {name: look for _, name, look in release.stored("looks.json")} | entries
        entries = entries_for(operation, revision, known) | entries
        if (operation, revision) not in [(look["operation"], looks.revision_of(look))
                                         for look in entries.values()]:
            sys.exit(f"Write an entry for {operation} into {listing}, with an input that it acts on"
                     + (f" and the setting \"revision\": {revision}." if revision else "."))

    wanted = {name: look for name, look in entries.items() if not (folder / f"{name}.png").exists()}
    if not wanted:
        print("Every look has its picture.")
        return
    folder.mkdir(exist_ok=True)
    listing.write_text("{\n" + ",\n".join(f" {json.dumps(name)}: {json.dumps(look)}"
                                          for name, look in sorted(entries.items())) + "\n}\n")
    for name, look in wanted.items():
        if looks.revision_of(look) not in looks.revisions(operations.get(look["operation"], {})):
            sys.exit(f"{name} in {listing} must name a revision that {look['operation']} has.")
        pixels = looks.rendered(gimp, look)
        if not looks.acts(pixels, look):
            sys.exit(f"{name} hardly changes its input. Give it another in {listing}.")
        Image.fromarray(pixels).save(folder / f"{name}.png", optimize=True)
        print(folder / f"{name}.png")


if __name__ == "__main__":
    record(Gimp(module=True))
