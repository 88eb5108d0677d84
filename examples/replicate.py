"""Reproduce the papers' tables and figures: ``python examples/replicate.py``.

Writes Markdown pages with our figures beside the printed ones, and the charts.
"""

import argparse
import time
from pathlib import Path

import matplotlib
from replication import (
    countries,
    elliott_rothenberg_stock,
    nelson_plosser,
    perron_yabu,
    xiao_phillips,
    zivot,
)
from replication.page import KEY, Page

MODULES = [elliott_rothenberg_stock, xiao_phillips, nelson_plosser, zivot, perron_yabu, countries]
PAGES = {module.__name__.rpartition(".")[2].replace("_", "-"): module for module in MODULES}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("replication-output"))
    parser.add_argument("--fraction", type=float, default=1.0, help="share of the papers' draws")
    parser.add_argument("--jobs", type=int, default=-1, help="workers (default: all cores)")
    parser.add_argument("--pages", nargs="+", choices=PAGES, default=PAGES, help="default: all")
    arguments = parser.parse_args()
    matplotlib.use("Agg")
    arguments.output.mkdir(parents=True, exist_ok=True)
    start = time.perf_counter()
    for name in arguments.pages:
        module = PAGES[name]
        key = getattr(module, "KEY", KEY)
        page = Page(module.TITLE, arguments.output, arguments.fraction, arguments.jobs, key)
        module.replicate(page)
        page.save(name)
    print(f"Done in {time.perf_counter() - start:.0f} s. The pages are in {arguments.output}.")
