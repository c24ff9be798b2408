"""Spreads a Subline batch, or an animation's frames, over the workers of a Dask cluster.

    cluster.py batch --shards 64 -- models/ --out-dir thumbs --size 512x512
    cluster.py frames 240 -- fox.glb --animation Run -o frames/run%04d.png
    cluster.py turntable 120 vase.glb frames/turn%04d.png --option size=512x512

Every worker needs the `subline` package. What follows `--` goes to its `subline batch` or `subline render` as it is,
and workers must then see the same files under the same paths. A turntable needs no shared folder: the model, which must
be one file, is sent to the workers, and they send their frames back.
"""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from distributed import Client, LocalCluster, as_completed

import subline


def run(command: Sequence[str], folder: str) -> None:
    """One task. It can be run again: a batch takes up where it stopped, and a frame is written whole or not at all."""
    if not command[0]:
        command = [sys.executable, "-m", "subline", *command[1:]]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode != 0:
        raise RuntimeError(f"exit status {done.returncode}: {done.stderr.strip()}")


def draw(model: bytes, count: int, part: range, options: dict[str, str]) -> list[subline.Frame]:
    """One task of a turntable. A worker keeps its renderer, and so its shaders, from task to task."""
    keywords: dict[str, Any] = {**options, "turntable": count, "frames": part}
    return list(subline.frames(model, **keywords))


def turn(client: Client, job: argparse.Namespace) -> int:
    """Saves a turntable's frames as they come, and returns how many tasks failed for good."""
    # A task, so that Dask can make it again for a worker that takes a lost one's place.
    model, failures = client.submit(bytes, job.model.read_bytes()), 0
    parts = (range(job.count)[first : first + job.each] for first in range(0, job.count, job.each))
    tasks = (client.submit(draw, model, job.count, part, dict(job.option), retries=job.retries) for part in parts)
    for task in as_completed(tasks):
        if task.status != "finished":
            failures += 1
            print(f"failed: {task.exception()}", file=sys.stderr)
            continue
        for frame in task.result():
            frame.save(job.pattern % frame.number)
    return failures


def batch_commands(program: str, arguments: Sequence[str], shards: int) -> list[list[str]]:
    return [[program, "batch", *arguments, "--shard", f"{shard}/{shards}", "--quiet"] for shard in range(shards)]


def frame_commands(program: str, arguments: Sequence[str], frames: int, each: int) -> list[list[str]]:
    ranges = (f"{first}..{min(first + each, frames)}" for first in range(0, frames, each))
    return [[program, "render", *arguments, "--frames", part, "--quiet"] for part in ranges]


def spread(client: Client, commands: Sequence[Sequence[str]], retries: int) -> int:
    """Runs all commands and returns how many failed for good. Dask itself moves on the tasks of a lost worker."""
    tasks = {client.submit(run, command, os.getcwd(), retries=retries, pure=False): command for command in commands}
    failures = 0
    for count, task in enumerate(as_completed(tasks), start=1):
        if task.status != "finished":
            failures += 1
            print(f"failed: {' '.join(tasks[task])}\n{task.exception()}", file=sys.stderr)
        print(f"{count} of {len(tasks)} tasks", file=sys.stderr)
    return failures


def positive(text: str) -> int:
    number = int(text)
    if number < 1:
        raise argparse.ArgumentTypeError("expected a whole number from 1 up")
    return number


def pair(text: str) -> tuple[str, str]:
    name, value = text.split("=", 1)
    return name, value


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    where = top.add_mutually_exclusive_group()
    where.add_argument("--scheduler", metavar="ADDRESS", help="a running scheduler; without one, a local cluster")
    where.add_argument("--workers", type=positive, default=2, help="of the local cluster (default: 2)")
    top.add_argument("--retries", type=int, default=2, help="further tries of a task that fails (default: 2)")
    top.add_argument("--subline", default="", help="a command on the workers, in place of the package's")
    jobs = top.add_subparsers(dest="job", required=True)
    jobs.add_parser("batch").add_argument("--shards", type=positive, default=16, help="tasks (default: 16)")
    frames = jobs.add_parser("frames")
    frames.add_argument("count", type=positive, help="frames in all")
    frames.add_argument("--each", type=positive, default=10, help="frames in a task (default: 10)")
    turntable = jobs.add_parser("turntable")
    turntable.add_argument("count", type=positive, help="frames in all")
    turntable.add_argument("model", type=Path)
    turntable.add_argument("pattern", help="of the pictures' names, such as f%%04d.png")
    turntable.add_argument("--each", type=positive, default=10, help="frames in a task (default: 10)")
    turntable.add_argument("--option", type=pair, action="append", default=[], metavar="KEYWORD=VALUE")
    return top


def main(argv: Sequence[str]) -> int:
    split = argv.index("--") if "--" in argv else len(argv)
    options, arguments = parser().parse_args(argv[:split]), argv[split + 1 :]
    if options.job == "turntable":
        if arguments or "%" not in options.pattern:
            parser().error("a turntable takes a pattern such as f%04d.png, and --option in place of --")
        commands = []
    elif not arguments:
        parser().error("give subline's own arguments after --")
    elif options.job == "batch":
        commands = batch_commands(options.subline, arguments, options.shards)
    elif any("%" in argument for argument in arguments):
        commands = frame_commands(options.subline, arguments, options.count, options.each)
    else:
        parser().error("tasks would overwrite each other's output; write numbered pictures, such as -o f%04d.png")

    def work(client: Client) -> int:
        return min(spread(client, commands, options.retries) if commands else turn(client, options), 1)

    if options.scheduler:
        with Client(options.scheduler) as client:
            return work(client)
    # One task at a time on a worker, since Subline uses every core itself.
    local = LocalCluster(n_workers=options.workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with local, Client(local) as client:
        return work(client)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
