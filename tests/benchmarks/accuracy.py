"""Size, power and coverage by simulation. It uses all cores."""

import decisions
import families
import pages
import slopes
import unit_roots

if __name__ == "__main__":
    modules = families, unit_roots, slopes, decisions
    pages.main(__doc__, [section for module in modules for section in module.SECTIONS])
