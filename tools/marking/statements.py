"""Split a student's cells into statements, and choose those that their answers need.

The others are never run. So a plot costs no time, and a stray loop or `exit()` costs no mark.
"""

import ast
import re
import symtable
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

CHECK = "_fresh_check"  # The worker supplies this, in place of `lab.check`.
TIMING_MAGIC = re.compile(r"^(\s*)%time\s+(.*)")
OTHER_MAGIC = re.compile(r"^(\s*)([%!?].*|[\w.]+\?+\s*)$")
# A line at the margin begins a statement, unless it carries on the one before.
BEGINS_STATEMENT = re.compile(r"(?!(else|elif|except|finally)\b)[^\s#)\]}]")
DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)
# These are all that a lab takes from the package's checks.
GIVEN_BY_THE_LABS = {"lab", "lab1", "lab2", "lab3", "check_warm_up", "Town", "Farm"}


class Statement(NamedTuple):
    cell: int  # counted from 1, among the code cells
    first_line: str
    node: ast.stmt
    binds: set[str]  # These three are global names.
    reads: set[str]
    may_bind: set[str]  # by a `global` statement inside it


class Unreadable(NamedTuple):
    """Lines that Python could not read."""

    source: str
    message: str


class FreshChecks(ast.NodeTransformer):
    """Turn `lab.check(...)` into a call of our own check, and let every `lab.ready(...)` be true."""

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        match node.func:
            case ast.Attribute(ast.Name("lab") | ast.Attribute(attr="lab"), "check"):
                node.func = ast.Name(CHECK, ast.Load())
            case ast.Attribute(ast.Name("lab") | ast.Attribute(attr="lab"), "ready"):
                return ast.Constant(True)
        return node


def file_name(cell: int) -> str:
    return f"<cell {cell}>"


def read_cells(cells: list[str]) -> tuple[list[Statement], list[Unreadable]]:
    statements, unreadable = [], []
    for number, source in enumerate(cells, start=1):
        lines = source.replace("\0", "").split("\n")
        tree, lost = parse(lines.copy())
        unreadable += lost
        for node in ast.fix_missing_locations(FreshChecks().visit(tree)).body:
            with suppress(SyntaxError, RecursionError):  # Some are found only now, as a stray `nonlocal` is.
                statements.append(Statement(number, lines[node.lineno - 1].strip(), node, *names_in(node)))
    return statements, unreadable


def parse(lines: list[str]) -> tuple[ast.Module, list[Unreadable]]:
    """Parse a cell without IPython's magics, and without each statement that has a syntax error."""
    lost: list[Unreadable] = []
    while True:
        text = "\n".join(lines)
        try:
            tree = ast.parse(text)
            flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
            compile(tree, "", "exec", flags, dont_inherit=True)  # This finds a `return` at the margin.
            return tree, lost
        except SyntaxError as error:
            # Where an indented block is missing, the fault lies with the line that asks for it.
            heading = re.match(r"expected an indented block .* on line (\d+)", error.msg)
            at = min(int(heading[1]) if heading else error.lineno or 1, len(lines)) - 1
            plain = OTHER_MAGIC.sub(r"\1pass", TIMING_MAGIC.sub(r"\1\2", lines[at]))
            if plain != lines[at]:
                lines[at] = plain
                continue
            first, end = statement_round(lines, at)
            message = f"{error.msg}, at: {lines[at].strip()}"
        except (RecursionError, MemoryError, ValueError) as error:
            first, end, message = 0, len(lines), str(error)
        lost.append(Unreadable("\n".join(lines[first:end]), message))
        lines[first:end] = [""] * (end - first)


def statement_round(lines: list[str], at: int) -> tuple[int, int]:
    """The range of lines to give up for an error in line `at`. It always holds some text."""
    starts = [number for number, line in enumerate(lines) if BEGINS_STATEMENT.match(line)]
    first = max((start for start in starts if start <= at), default=0)
    end = min((start for start in starts if start > at), default=len(lines))
    return (first, end) if "".join(lines[first:end]) else (0, len(lines))


def names_in(node: ast.stmt) -> tuple[set[str], set[str], set[str]]:
    table = symtable.symtable(ast.unparse(node), "", "exec")
    symbols = table.get_symbols()
    binds = {symbol.get_name() for symbol in symbols if symbol.is_assigned() or symbol.is_imported()}
    reads = {symbol.get_name() for symbol in symbols if symbol.is_referenced()}
    may_bind = set()
    scopes = table.get_children()
    for scope in scopes:
        scopes.extend(scope.get_children())
        outer = [symbol for symbol in scope.get_symbols() if symbol.is_global()]
        reads |= {symbol.get_name() for symbol in outer}
        may_bind |= {symbol.get_name() for symbol in outer if symbol.is_assigned()}
    return binds - {"lab"}, reads - {"lab"}, may_bind


def needed_for(tasks: Iterable[str], statements: list[Statement]) -> list[Statement]:
    """The statements that define the tasks' answers or check them, and all that those may depend on."""
    definitions = [each for each in statements if isinstance(each.node, DEFINITIONS)]
    actions = [each for each in statements if not isinstance(each.node, DEFINITIONS)]
    variables = {name for each in actions if not sets_a_constant(each.node) for name in each.binds}
    variables |= {name for each in statements for name in each.may_bind}

    def reach(names: set[str]) -> set[str]:
        """These names, and those that the functions among them use."""
        used = names.union(*(each.reads for each in definitions if each.binds & names))
        return names if used == names else reach(used)

    # Whatever mentions a variable may change it, as `table.append(1)` does.
    may_change = {each.node: reach(each.reads) & variables for each in actions}
    names = {*tasks, CHECK}
    while True:
        chosen = [
            each
            for each in statements
            if CHECK in each.reads
            or is_star_import(each.node)
            or names & (each.binds | may_change.get(each.node, set()))
        ]
        used = names.union(*(each.reads for each in chosen))
        if used == names:
            return chosen
        names = used


def sets_a_constant(node: ast.stmt) -> bool:
    """A number or a string cannot be changed in place, so only what binds its name matters."""
    return isinstance(node, ast.Assign) and isinstance(node.value, ast.Constant)


def is_star_import(node: ast.stmt) -> bool:
    return isinstance(node, ast.ImportFrom) and node.names[0].name == "*"


def meddling(statements: list[Statement], needed: list[Statement]) -> list[str]:
    """The lines that replace a check, and those by which an answer borrows the checks' own code."""
    found = [each for each in statements if any(map(replaces_a_check, ast.walk(each.node)))]
    found += [each for each in needed if any(map(borrows_from_checks, ast.walk(each.node)))]
    return [each.first_line for each in found]


def replaces_a_check(node: ast.AST) -> bool:
    if not isinstance(node, ast.Attribute | ast.Subscript) or not isinstance(node.ctx, ast.Store):
        return False
    return bool(re.match(r"(lab[123]?|Lab|Town|Farm|bv|bvns_helpers|_checks)\b", ast.unparse(node)))


def borrows_from_checks(node: ast.AST) -> bool:
    match node:
        case ast.Import(names):
            return any(alias.name.startswith("bvns_helpers.labs") for alias in names)
        case ast.ImportFrom(str(module), names) if module.startswith("bvns_helpers.labs"):
            return any(alias.name not in GIVEN_BY_THE_LABS for alias in names)
        case ast.Attribute(ast.Name("lab1" | "lab2" | "lab3"), attribute):
            return attribute != "lab"
    return False
