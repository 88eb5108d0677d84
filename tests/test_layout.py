"""Imports point one way, and the public names are the documented ones."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

import unitroot_models as ur

PACKAGE = Path(ur.__file__).parent
LAYERS = [
    ["errors", "values", "numerics", "inputs", "parallel", "datasets"],
    ["deterministics", "lags", "dickey_fuller", "screening", "long_run_variance"],
    ["inference", "results"],
    ["base", "description", "builtin", "formula", "many"],
    ["unit_root", "stationarity", "trend"],
    ["workflows", "power", "testing", "make_tables"],
    ["__init__"],
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer}


def runtime_imports(node):
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import | ast.ImportFrom):
            yield child
        elif not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield from runtime_imports(child)


@pytest.mark.parametrize("part", RANK)
def test_imports_point_down(part):
    for path in [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/*.py")]:
        package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
        for node in runtime_imports(ast.parse(path.read_text("utf-8"))):
            assert not (part == "numerics" and "pandas" in ast.unparse(node))
            if getattr(node, "level", 0):
                target = resolve_name("." * node.level + (node.module or ""), package)
                assert RANK[[*target.split("."), node.names[0].name][1]] <= RANK[part], path


def test_every_part_has_a_layer():
    parts = {path.stem for path in PACKAGE.glob("*.py")}
    assert parts | {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(RANK)


def test_every_public_name_is_in_the_reference():
    listed = re.findall(
        r"auto\w+:: (\S+)", (Path(__file__).parents[1] / "docs" / "api.rst").read_text()
    )
    modules = {"datasets", "power", "testing"}
    public = set(ur.__all__) - modules
    public |= {f"{module}.{name}" for module in modules for name in getattr(ur, module).__all__}
    assert public <= {name.removeprefix("unitroot_models.") for name in listed}
