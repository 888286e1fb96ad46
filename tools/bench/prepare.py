"""Installs the peers and builds the contestants. All that it prints goes to standard error."""

import os
import shutil
import subprocess
import sys

from measure import BUILD, ROOT, Failure, say

PACKAGES = ["libsystemc-dev", "libns3-dev", "python3-simpy3"]
TARGETS = ["telsim", "bench_telsim", "bench_loop", "bench_ns3", "bench_systemc"]


def call(*command: str) -> None:
    if shutil.which(command[0]) is None:
        raise Failure(f"{command[0]} is not installed, and is needed for: {' '.join(command)}")
    if subprocess.run(command, cwd=ROOT, stdout=sys.stderr).returncode != 0:
        raise Failure(f"this failed: {' '.join(command)}")


def is_installed(package: str) -> bool:
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status}", package]
    return subprocess.run(query, capture_output=True, text=True).stdout == "installed"


def install_peers() -> None:
    if shutil.which("dpkg-query") is None:
        say("This is not Debian, so SystemC, ns-3 and SimPy must be installed already.")
        return
    missing = [package for package in PACKAGES if not is_installed(package)]
    if missing:
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
        say(f"Installing {', '.join(missing)} with {' '.join(apt)}.")
        call(*apt, "update")
        call(*apt, "install", "--yes", "--no-install-recommends", *missing)


def build() -> None:
    cache = BUILD / "CMakeCache.txt"
    if not cache.exists():
        call("cmake", "--preset", "release", "-DTELSIM_BUILD_BENCH=ON")
    settings = cache.read_text().splitlines()
    if "CMAKE_BUILD_TYPE:STRING=Release" not in settings or "TELSIM_SANITIZE:STRING=" not in settings:
        raise Failure(f"{BUILD} is not a plain release build; remove it, and run this again")
    if "TELSIM_BUILD_BENCH:BOOL=ON" not in settings:
        call("cmake", "-S", str(ROOT), "-B", str(BUILD), "-DTELSIM_BUILD_BENCH=ON")
    call("cmake", "--build", str(BUILD), "--parallel", str(os.cpu_count() or 1), "--target", *TARGETS)
