"""Reproduce the papers' tables and figures: ``python examples/replicate.py``.

Writes one Markdown page a paper, with our figures beside the printed ones, and the charts.
"""

import argparse
import time
from pathlib import Path

import matplotlib
from replication import elliott_rothenberg_stock, perron_yabu, xiao_phillips, zivot
from replication.page import Page

PAPERS = [elliott_rothenberg_stock, xiao_phillips, zivot, perron_yabu]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("replication-output"))
    parser.add_argument("--fraction", type=float, default=1.0, help="share of the papers' draws")
    parser.add_argument("--jobs", type=int, default=-1, help="workers (default: all cores)")
    arguments = parser.parse_args()
    matplotlib.use("Agg")
    arguments.output.mkdir(parents=True, exist_ok=True)
    start = time.perf_counter()
    for paper in PAPERS:
        page = Page(paper.TITLE, arguments.output, arguments.fraction, arguments.jobs)
        paper.replicate(page)
        page.save(paper.__name__.rpartition(".")[2].replace("_", "-"))
    print(f"Done in {time.perf_counter() - start:.0f} s. The pages are in {arguments.output}.")
