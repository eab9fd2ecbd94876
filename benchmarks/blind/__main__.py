"""Runs the tests or parts that are named, or else all but the timing."""

import argparse
import tempfile
import time
from pathlib import Path

from benchmarks.blind import brussels, christchurch, kaitak, oakland, scale, spectra, wellington

TESTS = {
    "brussels": brussels.PARTS,
    "christchurch": christchurch.PARTS,
    "oakland": oakland.PARTS,
    "kaitak": kaitak.PARTS,
    "wellington": wellington.PARTS,
    "spectra": spectra.PARTS,
    "scale": scale.PARTS,
}
PARTS = {f"{test}.{name}": part for test, parts in TESTS.items() for name, part in parts.items()}


def run(name: str) -> None:
    print(f"## {name}", flush=True)
    started = time.process_time()
    with tempfile.TemporaryDirectory() as scratch:
        PARTS[name](Path(scratch))
    print(f"\n{time.process_time() - started:.0f} s of processor time.\n", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.blind", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join([*TESTS, *PARTS]))
    names = parser.parse_args().names or [test for test in TESTS if test != "scale"]
    for name in names:
        if name not in TESTS and name not in PARTS:
            parser.error(f"there is no test named {name}; --help lists them")
    for name in names:
        for part in PARTS:
            if part == name or part.startswith(f"{name}."):
                run(part)


if __name__ == "__main__":
    main()
