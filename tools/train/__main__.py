"""The trainer's command line; tools/train/run starts it."""

import argparse
from pathlib import Path

import torch

from .pattern import course as pattern
from .select import course as selection
from .shared import model_file, specimen
from .shared.course import train
from .shared.feeds import Feed
from .shared.graph import Network
from .skin import course as skin
from .split import course as split
from .split.kernels import LineSmoothing

ROOT = Path(__file__).resolve().parents[2]
COURSES = {"finder": split.FINDER, "refiner": split.REFINER,
           "judge": pattern.JUDGE, "leveller": pattern.LEVELLER, "cleaner": pattern.CLEANER,
           "matcher": selection.MATCHER, "tracer": selection.TRACER,
           "decider": selection.DECIDER, "reader": skin.READER}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/train/run")
    parser.add_argument("--feeds", type=Path, required=True, help=argparse.SUPPRESS)
    jobs = parser.add_subparsers(dest="job", required=True)
    jobs.add_parser("specimen", help="write the engine's test").add_argument("folder", type=Path)
    for name, course in COURSES.items():
        job = jobs.add_parser(name, help=f"train {course.file_name}")
        job.add_argument("photos", type=Path)
        job.add_argument("gathered", type=Path)
        job.add_argument("folder", type=Path, help="gets the checkpoint, and the model in models/")
        job.add_argument("--bsds500", type=Path, default=Path("BSDS500"),
                         help="only for the networks that docs/models.md says learnt from it")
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
    device = torch.device("cuda" if torch.cuda.is_available() else "cpu")
    torch.set_num_threads(arguments.threads if device.type == "cpu" else 1)
    torch.set_flush_denormal(True)
    course = COURSES[arguments.job]._replace(steps=arguments.steps, rate=arguments.rate)
    network = Network(course.layers)
    if arguments.start or arguments.job == "finder":
        parent = arguments.start or ROOT / "models/texture-finder.bin"
        model_file.inherit(network, model_file.load(parent))
    (arguments.folder / "models").mkdir(parents=True, exist_ok=True)
    folders = (arguments.bsds500, arguments.photos, arguments.gathered, arguments.folder)
    feed = Feed(arguments.feeds, arguments.job, folders, arguments.seed, arguments.threads)
    LineSmoothing.library = feed.library
    train(course, network.to(device), feed, arguments.folder)


if __name__ == "__main__":
    main()
