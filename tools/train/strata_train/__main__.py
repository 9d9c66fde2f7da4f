"""The trainer's command line; tools/train/run starts it."""

import argparse
from pathlib import Path

import torch

from . import model_file, pattern, selection, skin, specimen, split
from .course import train
from .feeds import Feed
from .graph import Network
from .kernels import LineSmoothing

ROOT = Path(__file__).resolve().parents[3]
COURSES = {"finder": split.FINDER, "refiner": split.REFINER,
           "spotter": pattern.SPOTTER, "cleaner": pattern.CLEANER,
           "matcher": selection.MATCHER, "tracer": selection.TRACER,
           "decider": selection.DECIDER, "reader": skin.READER}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/train/run")
    parser.add_argument("--feeds", type=Path, required=True, help=argparse.SUPPRESS)
    jobs = parser.add_subparsers(dest="job", required=True)
    jobs.add_parser("specimen", help="write the engine's test").add_argument("folder", type=Path)
    for name, course in COURSES.items():
        job = jobs.add_parser(name, help=f"train {course.file_name}")
        for folder in ("bsds500", "photos", "gathered"):
            job.add_argument(folder, type=Path)
        job.add_argument("folder", type=Path, help="gets the checkpoint, and the model in models/")
        job.add_argument("--steps", type=int, default=course.steps)
        job.add_argument("--rate", type=float, default=course.rate)
        job.add_argument("--seed", type=int, default=1)
        job.add_argument("--start", type=Path, metavar="MODEL", help="gives the first weights")
        job.add_argument("--threads", type=int, default=torch.get_num_threads())
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    torch.manual_seed(getattr(arguments, "seed", 1))
    if arguments.job == "specimen":
        specimen.write(arguments.folder)
        return
    torch.set_num_threads(arguments.threads)
    torch.set_flush_denormal(True)
    course = COURSES[arguments.job]._replace(steps=arguments.steps, rate=arguments.rate)
    network = Network(course.layers)
    if arguments.start:
        model_file.inherit(network, model_file.load(arguments.start))
    elif arguments.job == "finder":
        model_file.inherit(network, model_file.load(ROOT / "models/texture-finder.bin"))
    (arguments.folder / "models").mkdir(parents=True, exist_ok=True)
    folders = (arguments.bsds500, arguments.photos, arguments.gathered, arguments.folder)
    feed = Feed(arguments.feeds, arguments.job, folders, arguments.seed)
    LineSmoothing.library = feed.library
    train(course, network, feed, arguments.folder)


if __name__ == "__main__":
    main()
