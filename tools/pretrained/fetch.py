#!/usr/bin/python3
"""Fetches the published networks into the user's cache folder, once, and prints their files.

    fetch.py [FOLDER]

With a folder, it fetches nothing, and checks the files that are there.
"""

import hashlib
import http.client
import os
import shutil
import sys
import tempfile
import urllib.request
from pathlib import Path

# Each one's revision on Hugging Face, and the SHA-256 of its weights.
NETWORKS = {
    "dinov2-small": ("ed25f3a31f01632728cabb09d1542f84ab7b0056",
                     "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1"),
    "sam2.1-hiera-tiny": ("de431c4043854a71d8101e17995dfe596bf101a5",
                          "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7"),
}
PATIENCE_SECONDS = 30


def is_sound(path: Path, checksum: str) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == checksum


def download(address: str, path: Path) -> None:
    """Another build may be doing the same."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder) / path.name
        with urllib.request.urlopen(address, timeout=PATIENCE_SECONDS) as reply, \
                draft.open("wb") as file:
            shutil.copyfileobj(reply, file)
        draft.replace(path)


def main(given: str = "") -> None:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "strata/pretrained"
    for name, (revision, checksum) in NETWORKS.items():
        path = Path(given or cache).resolve() / f"{name}.safetensors"
        address = f"https://huggingface.co/facebook/{name}/resolve/{revision}/model.safetensors"
        sound = is_sound(path, checksum)
        if not sound and not given:
            try:
                download(address, path)
            except (OSError, http.client.HTTPException) as error:
                sys.exit(f"{address} could not be fetched: {error}.")
            sound = is_sound(path, checksum)
        if not sound:
            sys.exit(f"{path} must be a copy of {address}, with the SHA-256 {checksum}.")
        print(path)


if __name__ == "__main__":
    main(*sys.argv[1:])
