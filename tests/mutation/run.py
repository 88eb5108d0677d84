"""What share of small changes to the source the tests catch. It needs a system that can fork.

The tests run once, to learn which lines each one reaches. Each change is then made in a forked
process, which runs the tests that reach its line until one fails or its time is up. So the share
is a lower bound.
"""

import argparse
import gc
import json
import os
import signal
import sys
import time
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import mutants
import pytest

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "unitroot_models"
# The core of a fit and the subjects, with their subfolders. The rest of the source is not sampled.
FOLDERS = "model inference unit_root stationarity trend seasonal breaks bubbles panel cointegration"
# These start other processes, which would not have the change, or are about other code.
LEFT_OUT = "test_examples.py test_layout.py inputs analysis reports inference/test_tables.py"


class Run:
    def __init__(self, arguments, paths):
        self.arguments, self.paths, self.failed = arguments, paths, False

    def pytest_runtest_logreport(self, report):
        self.failed |= report.failed

    def passes(self, item):
        self.failed = False
        item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
        return not self.failed

    def forked(self, function):
        """Return whether `function` returns true in another process, without a crash."""
        if child := os.fork():
            return os.waitpid(child, 0)[1] == 0
        try:
            os._exit(0 if function() else 1)
        finally:
            os._exit(1)

    def survey(self, items, known):
        """Add each new test's time and lines to the file of those that are known."""
        import coverage

        tracer = coverage.Coverage(data_file=None, include=list(map(str, self.paths)))
        for item in items:
            tracer.erase()
            start = time.process_time()
            with tracer.collect():
                passed = self.passes(item)
            data = tracer.get_data()
            lines = {path: data.lines(path) for path in data.measured_files() if passed}
            known[item.nodeid] = time.process_time() - start, lines
        self.arguments.survey.write_text(json.dumps(known))
        return True

    def survives(self, mutant, items):
        mutant.apply()
        signal.alarm(int(6 * self.arguments.seconds))  # a change that hangs is caught too
        start = time.process_time()
        for item in items:
            if not self.passes(item):
                return False
            if time.process_time() - start > self.arguments.seconds:
                break
        return True

    def pytest_runtestloop(self, session):
        arguments, items = self.arguments, {item.nodeid: item for item in session.items}
        for path in self.paths:
            import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for name in ("scipy.signal", "scipy.stats", "statsmodels.api"):
            import_module(name)
        known = json.loads(arguments.survey.read_text()) if arguments.survey.exists() else {}
        self.forked(lambda: self.survey([items[n] for n in items if n not in known], known))
        known, reach = json.loads(arguments.survey.read_text()), defaultdict(list)
        for name in sorted(items, key=lambda name: known[name][0]):
            for path, lines in known[name][1].items():
                for line in lines:
                    reach[path, line].append(items[name])
        gc.collect()
        chosen, caught = mutants.sample(self.paths, arguments.count, arguments.seed), 0
        for number, mutant in enumerate(chosen):
            tests = by_turns(reach[str(mutant.path), mutant.line])
            if arguments.only and number not in arguments.only:
                continue
            if self.forked(lambda mutant=mutant, tests=tests: self.survives(mutant, tests)):
                place = f"{mutant.path.relative_to(PACKAGE)}:{mutant.line}"
                print(f"{number} {place} ({len(tests)} tests) {mutant.text[:150]}", flush=True)
            else:
                caught += 1
        print(f"Caught {caught} of {len(arguments.only or chosen)}.")
        return True


def by_turns(items):
    """Put the quickest case of every test function first, then the next quickest, and so on."""
    seen, turns = defaultdict(int), []
    for item in items:
        seen[item.path, item.originalname] += 1
        turns.append(seen[item.path, item.originalname])
    return [item for _, item in sorted(zip(turns, items, strict=True), key=lambda pair: pair[0])]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=240, help="changes to sample")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=10, help="of tests for each change")
    parser.add_argument("--only", type=int, nargs="+", help="the numbers of changes to repeat")
    parser.add_argument(
        "--survey",
        type=Path,
        default=ROOT / ".mutation.json",
        help="delete it when the source changes",
    )
    paths = [path for name in FOLDERS.split() for path in (PACKAGE / name).rglob("[a-z]*.py")]
    options = [
        "-p",
        "no:terminal",
        "-p",
        "no:xdist",
        "-k",
        "not workers and not dask and not typed",
    ]
    options += [f"--ignore={ROOT / 'tests' / name}" for name in LEFT_OUT.split()]
    sys.exit(pytest.main([str(ROOT / "tests"), "-s", *options], [Run(parser.parse_args(), paths)]))
