"""Runs contestants, and holds what comes of it."""

import json
import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ROOT = FOLDER.parent.parent
BUILD = ROOT / "build"


class Failure(Exception):
    """The benchmark cannot go on, or its figures would mean nothing."""


@dataclass(frozen=True)
class Row:
    """A higher ratio is better for us, and the target is the least that will do."""

    workload: str
    baseline: str
    ratio: float
    target: float
    ours: float
    theirs: float
    unit: str


@dataclass(frozen=True)
class Result:
    """What a contestant prints; see contest.hpp."""

    seconds: float
    operations: int
    answers: dict[str, float]
    peak_bytes: int = 0

    @property
    def nanoseconds_each(self) -> float:
        return self.seconds * 1e9 / self.operations


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def timed(command: list[str], environment: dict[str, str] | None = None,
          timeout: float | None = None) -> tuple[float, str]:
    """The seconds that a whole program takes, and its output."""
    began = time.perf_counter()
    done = subprocess.run(command, env=os.environ | (environment or {}), capture_output=True, text=True,
                          timeout=timeout)
    if done.returncode != 0:
        raise Failure(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stderr}")
    return time.perf_counter() - began, done.stdout


@dataclass(frozen=True)
class Contestant:
    label: str
    command: list[str]
    environment: dict[str, str] = field(default_factory=dict)

    def run(self, timeout: float | None = None) -> Result:
        return Result(**json.loads(timed(self.command, self.environment, timeout)[1]))


def program(name: str, workload: str, size: float) -> list[str]:
    return [str(BUILD / "bin" / f"bench_{name}"), workload, f"{size:.0f}"]


def ours(workload: str, size: float) -> Contestant:
    return Contestant(workload, program("telsim", workload, size))


def in_turn(first: Contestant, second: Contestant, rounds: int) -> tuple[list[Result], list[Result]]:
    """Alternates, so that a change in the machine's speed falls on both."""
    pairs = [(first.run(), second.run()) for _ in range(rounds)]
    return [pair[0] for pair in pairs], [pair[1] for pair in pairs]


def median_time(results: list[Result]) -> float:
    return statistics.median(result.nanoseconds_each for result in results)
