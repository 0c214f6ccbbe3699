"""Check that a notebook's exercises keep their secrets, as bvns_helpers/labs/folding.py lays down."""

import ast
import symtable
from collections.abc import Iterator

import nbformat
from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode
from setup_cell import has_tag

from bvns_helpers.labs.answers import RIGHT, TO_DO, WRONG
from bvns_helpers.labs.folding import PARTS

TITLES = {"check": "# @title The check", "answer": "# @title The worked answer"}
FOLDED = {"jupyter": {"source_hidden": True}, "cellView": "form"}  # for JupyterLab, and for Colab
SHORTEST_SECRET = 8  # characters of code; anything shorter may be in a starter by chance
WORKED = "worked_"  # opens a worked answer's name for what the starter asks for

Checks = dict[str, ast.FunctionDef]


def parse(source: str) -> ast.Module:
    try:
        return ast.parse(source)
    except SyntaxError:  # `%time` or `!bvns`
        return ast.parse(TransformerManager().transform_cell(source))


def called(node: ast.AST) -> str | None:
    """The name of the function or method, if this is a call."""
    match node:
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)):
            return name
    return None


def calls_in(cell: NotebookNode) -> set[str]:
    return set(filter(None, map(called, ast.walk(parse(cell.source)))))


def unfolded(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """The outputs, with each fold replaced by those that it holds."""
    parts = []
    for output in outputs:
        parts += output.get("metadata", {}).get(PARTS, [output])
    return list(map(nbformat.from_dict, parts))


def marks_in(cell: NotebookNode) -> set[str]:
    """The verdicts that `expect` printed."""
    printed = "".join(output.get("text", "") for output in unfolded(cell.outputs))
    return {mark for mark in (RIGHT, WRONG, TO_DO) if mark in printed}


def exercise_faults(notebook: NotebookNode) -> Iterator[str]:
    checks: Checks = {}  # the functions that the check cells so far define
    reserved = reserved_names(notebook)
    for at, cell in enumerate(notebook.cells):
        found: list[str] = []
        if has_tag(cell, *TITLES):
            found += folding_faults(cell)
        if has_tag(cell, "check"):
            checks |= functions_in(cell)
            found += check_faults(cell)
        if has_tag(cell, "answer"):
            found += naming_faults(cell, checks, reserved)
        if has_tag(cell, "starter"):
            found += starter_faults(cell, checks)
            following = notebook.cells[at + 1 : at + 2]
            if following and has_tag(following[0], "answer"):
                found += pair_faults(cell, following[0], checks)
            else:
                found.append("is a starter with no answer after it")
        elif cell.cell_type == "code" and not has_tag(cell, *TITLES) and "expect" in calls_in(cell):
            found.append("calls expect, but is not tagged check")
        yield from (f"cell {at + 1} {fault}" for fault in found)


def folding_faults(cell: NotebookNode) -> Iterator[str]:
    kind = "answer" if has_tag(cell, "answer") else "check"
    if not cell.source.startswith(TITLES[kind]):
        yield f"does not open with '{TITLES[kind]}...', which is all that its folded bar may show"
    if any(cell.metadata.get(key) != value for key, value in FOLDED.items()):
        yield "is not folded, which tools/execute.py does"
    if kind == "check":
        if cell.outputs:
            yield "is a check, and should show nothing until a starter calls it"
        return
    if not ast.unparse(parse(cell.source)).startswith("fold_answer()\n"):
        yield "is an answer, but does not begin with fold_answer()"
    elif [PARTS in output.get("metadata", {}) for output in cell.outputs] != [True]:
        yield "is an answer, but shows nothing, or something outside its fold"


def starter_faults(starter: NotebookNode, checks: Checks) -> Iterator[str]:
    calls = calls_in(starter)
    if "expect" in calls:
        yield "is a starter, but calls expect, whose arguments give the answer away"
    elif any(map(is_blank, ast.walk(parse(starter.source)))) and not calls & set(checks):
        yield "is a starter with a blank, but calls no function of a cell tagged check"
    if RIGHT in marks_in(starter):
        yield "is a starter that passes its check untouched"
    for check, parameter, name in names_checked(starter, checks):
        if name in functions_in(starter) and f"expect({parameter}, callable)" not in ast.unparse(check):
            yield f"gives {check.name} a function, but that lacks expect({parameter}, callable)"


def check_faults(cell: NotebookNode) -> Iterator[str]:
    nodes = list(ast.walk(parse(cell.source)))
    functions = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    for node in nodes:
        match node:
            case ast.Call(func=ast.Name(id="expect"), args=[_, right, *_], keywords=keywords):
                is_function = isinstance(right, ast.Lambda) or ast.unparse(right) in functions
                if is_function and "like" not in [keyword.arg for keyword in keywords]:
                    yield "gives expect a function but no `like`, so it cannot name a wrong type"


def naming_faults(answer: NotebookNode, checks: Checks, reserved: set[str]) -> Iterator[str]:
    """After Run All, what a worked answer has set must not pass for the student's work, or change it."""
    names = names_set(answer)
    checked = {name for _, _, name in names_checked(answer, checks) if not name.startswith(WORKED)}
    for name in sorted(names & (reserved | checked)):
        yield f"is an answer that sets {name}, which a student may use; call it {WORKED}{name}"


def reserved_names(notebook: NotebookNode) -> set[str]:
    """The global names that the starters use, and those that the checks and other functions rely on."""
    names = set()
    for cell in notebook.cells:
        if cell.cell_type == "code" and not has_tag(cell, "answer", "setup"):
            top = scope_of(cell)
            if has_tag(cell, "starter"):
                names |= globals_in(top)
            for scope in top.get_children():
                if scope.get_name() in functions_in(cell):
                    names |= globals_in(scope)
    return names


def scope_of(cell: NotebookNode) -> symtable.SymbolTable:
    # From Python 3.12 on, a comprehension has no table of its own, whereas a generator always has.
    tree = Generators().visit(parse(cell.source))
    return symtable.symtable(ast.unparse(tree), "cell", "exec")


class Generators(ast.NodeTransformer):
    """Turns each comprehension into a generator that uses the same names."""

    def visit(self, node: ast.AST) -> ast.AST:
        match node := self.generic_visit(node):
            case ast.ListComp() | ast.SetComp():
                return ast.GeneratorExp(node.elt, node.generators)
            case ast.DictComp():
                return ast.GeneratorExp(ast.Tuple([node.key, node.value]), node.generators)
        return node


def names_set(cell: NotebookNode) -> set[str]:
    return {symbol.get_name() for symbol in scope_of(cell).get_symbols() if symbol.is_assigned()}


def globals_in(scope: symtable.SymbolTable) -> set[str]:
    names = {symbol.get_name() for symbol in scope.get_symbols() if symbol.is_global()}
    return names.union(*map(globals_in, scope.get_children()))


def functions_in(cell: NotebookNode) -> Checks:
    return {node.name: node for node in parse(cell.source).body if isinstance(node, ast.FunctionDef)}


def names_checked(cell: NotebookNode, checks: Checks) -> Iterator[tuple[ast.FunctionDef, str, str]]:
    """Each bare name that the cell gives to a check, after that check and its parameter."""
    for node in ast.walk(parse(cell.source)):
        if isinstance(node, ast.Call) and (check := checks.get(called(node) or "")):
            for parameter, argument in zip(check.args.args, node.args, strict=False):
                if isinstance(argument, ast.Name):
                    yield check, parameter.arg, argument.id


def pair_faults(starter: NotebookNode, answer: NotebookNode, checks: Checks) -> Iterator[str]:
    asked = calls_in(starter) & set(checks)
    if asked - calls_in(answer):
        yield f"calls {', '.join(sorted(asked - calls_in(answer)))}, which its worked answer does not"
    elif asked and marks_in(answer) != {RIGHT}:
        yield "has a worked answer that does not pass its check"
    blanks = {name for name, value in definitions(starter) if is_blank(value)}
    for name, value in definitions(answer):
        code = ast.unparse(value)
        is_secret = len(code) >= SHORTEST_SECRET and not isinstance(value, ast.Constant)
        if name.removeprefix(WORKED) in blanks and is_secret and code in starter.source.replace('"', "'"):
            yield f"is a starter that holds its answer: {code}"


def is_blank(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and node.value is ...


def definitions(cell: NotebookNode) -> Iterator[tuple[str, ast.expr]]:
    """Each name that the cell sets, with its value, and each function, with what it returns."""
    for statement in parse(cell.source).body:
        match statement:
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                yield name, value
            case ast.FunctionDef(name=name, body=[*_, ast.Return(value=ast.expr() as value)]):
                yield name, value
