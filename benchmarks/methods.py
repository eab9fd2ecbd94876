"""Whole runs of the demo and of Oakland by each response method: python -m benchmarks.methods

No ranges are drawn. Oakland has 0.4 g on rock and cells of 150 m.
"""

import re
import shutil
import tempfile
from pathlib import Path

from benchmarks.ground import CITIES, SHARED
from benchmarks.timing import whole_run
from microzone.response.methods import RESPONSE_METHODS
from tests.support import ROOT

OAKLAND = CITIES["oakland"].format((SHARED / "oakland").as_posix())
OAKLAND += (
    "\n[grid]\ncell_size = 150\n[hazard]\npga = 0.4\nmagnitude = 7.0\n[uncertainty]\nrealisations = 0\n"
)


def main(folder):
    shutil.copytree(ROOT / "data" / "demo", folder, dirs_exist_ok=True)
    demo = re.sub(r"realisations = \d+", "realisations = 0", (folder / "project.toml").read_text("utf-8"))
    for name, settings in (("demo", demo), ("oakland", OAKLAND)):
        for method in RESPONSE_METHODS:
            (folder / "timed.toml").write_text(f'{settings}\n[response]\nmethod = "{method}"\n', "utf-8")
            print(f"{name}, {method}: {whole_run(folder / 'timed.toml', folder / 'out')}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
