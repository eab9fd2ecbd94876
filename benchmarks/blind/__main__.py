"""Runs the tests that are named, or all those of accuracy."""

import argparse
import tempfile
import time
from importlib import import_module
from pathlib import Path

ACCURACY = ("brussels", "christchurch")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.blind")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(ACCURACY))
    for name in parser.parse_args().names or ACCURACY:
        if name not in ACCURACY:
            parser.error(f"there is no test named {name}")
        print(f"## {name}", flush=True)
        started = time.process_time()
        with tempfile.TemporaryDirectory() as scratch:
            import_module(f"benchmarks.blind.{name}").main(Path(scratch))
        print(f"\n{time.process_time() - started:.0f} s of processor time.\n", flush=True)


if __name__ == "__main__":
    main()
