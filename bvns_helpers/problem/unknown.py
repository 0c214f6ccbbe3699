"""What to say of an object that is no matrix, dict or graph of ours."""

from os import PathLike

# By the package that the object's type comes from.
REMEDIES = {
    "cpp_pyqubo": "pass model.to_qubo() to Problem.from_qubo, where model = expression.compile()",
    "qiskit_optimization": (
        "take f = QuadraticProgramToQubo().convert(program).objective, and pass Problem.from_qubo "
        "f.quadratic.to_array() + numpy.diag(f.linear.to_array()), 'min' and f.constant"
    ),
    "dimod": "pass a BinaryQuadraticModel to Problem.from_dimod; dimod.cqm_to_bqm converts constraints",
    "openjij": "pass dimod.BQM(m.linear, m.quadratic, m.offset, m.vartype) to Problem.from_dimod",
    "pyqplib": (
        "if its type is QBN, pass Problem.from_qubo("
        "scipy.sparse.tril(f.hess(f.lin)) / 2 + scipy.sparse.diags(f.lin), "
        "f.sense.name[:3].lower(), f.offset), where f = pyqplib.read_problem(path).obj"
    ),
    "networkx": "pass a graph to Problem.from_maxcut",
    "igraph": "pass graph.to_networkx() to Problem.from_maxcut",
    "networkit": "pass networkit.nxadapter.nk2nx(graph) to Problem.from_maxcut",
}
OTHERWISE = "pass its coefficients as a dict such as {('a', 'b'): 3}"


def refusal(expected: str, value: object) -> str:
    """A message that names the object's type, and says what to do next."""
    package = type(value).__module__.partition(".")[0]
    name = type(value).__name__ if package == "builtins" else f"{package}.{type(value).__name__}"
    remedy = REMEDIES.get(package, OTHERWISE)
    if isinstance(value, str | bytes | PathLike):
        remedy = "pass a file's name to read(), or an instance's to load()"
    return f"expected {expected}, not {name}; {remedy}"
