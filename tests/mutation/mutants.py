"""Small changes to the source, each of which a test should notice."""

import ast
import copy
import gc
import random
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType

SWAPS = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult},
    **{ast.Lt: ast.GtE, ast.GtE: ast.Lt, ast.Gt: ast.LtE, ast.LtE: ast.Gt},
    **{ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Is: ast.IsNot, ast.IsNot: ast.Is},
    **{ast.And: ast.Or, ast.Or: ast.And},
}
OPPOSITES = {"min": "max", "minimum": "maximum", "argmin": "argmax", "any": "all"}
OPPOSITES |= {second: first for first, second in OPPOSITES.items()}


def changed(node):
    """Return a node with one change, or None if it has none to make."""
    new = copy.copy(node)
    if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign) and type(node.op) in SWAPS:
        new.op = SWAPS[type(node.op)]()
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        new.ops = [SWAPS[type(node.ops[0])](), *node.ops[1:]]
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not | ast.USub):
        return node.operand
    elif isinstance(node, ast.Constant) and isinstance(node.value, bool):
        new.value = not node.value
    elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        new.value = node.value + 1
    elif isinstance(node, ast.Attribute) and node.attr in OPPOSITES:
        new.attr = OPPOSITES[node.attr]
    elif isinstance(node, ast.Name) and node.id in OPPOSITES:
        new.id = OPPOSITES[node.id]
    else:
        return None
    return new


def functions(tree):
    """The functions and methods of a module, with what is nested in them."""
    for node in tree.body:
        members = node.body if isinstance(node, ast.ClassDef) else [node]
        yield from (member for member in members if isinstance(member, ast.FunctionDef))


def sites(tree):
    """Each function with each node of its body that can be changed."""
    for function in functions(tree):
        for statement in function.body:
            yield from ((function, node) for node in ast.walk(statement) if changed(node))


@dataclass(frozen=True)
class Mutant:
    path: Path
    number: int
    line: int
    text: str

    def apply(self):
        """Give the function that is already imported the changed code."""
        tree = ast.parse(self.path.read_text("utf-8"))
        function, target = list(sites(tree))[self.number]

        class Replace(ast.NodeTransformer):
            def visit(self, node):
                return changed(node) if node is target else self.generic_visit(node)

        first = min(node.lineno for node in [function, *function.decorator_list])
        module = compile(Replace().visit(tree), str(self.path), "exec")
        place = str(self.path), function.name, first
        code = next(code for code in nested(module) if place_of(code) == place)
        found = [
            f for f in gc.get_objects() if type(f) is FunctionType and place_of(f.__code__) == place
        ]
        assert found, self
        for each in found:
            each.__code__ = code


def nested(code):
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def place_of(code):
    return code.co_filename, code.co_name, code.co_firstlineno


def sample(paths, count, seed):
    mutants = [
        Mutant(path, number, node.lineno, f"{ast.unparse(node)} -> {ast.unparse(changed(node))}")
        for path in sorted(paths)
        for number, (_, node) in enumerate(sites(ast.parse(path.read_text("utf-8"))))
    ]
    return random.Random(seed).sample(mutants, min(count, len(mutants)))
