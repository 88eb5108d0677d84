"""Size, power and coverage by simulation. It uses all cores."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))  # for what the tests share

import causality
import change_point_rates
import decisions
import families
import pages
import robustness
import slopes
import systems
import trends
import unit_roots

if __name__ == "__main__":
    modules = robustness, families, unit_roots, slopes, trends, decisions, systems
    modules += (change_point_rates, causality)
    pages.main(__doc__, [section for module in modules for section in module.SECTIONS])
