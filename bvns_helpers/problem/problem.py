"""QUBO, Ising and max-cut problems, kept in the user's own variables, labels and units."""

import hashlib
from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..support.describing import describe, describe_in_html
from ..support.warning import warn
from . import graphs, inputs, ising, qubo, unknown
from .coefficients import Number, exact_sum, in_one_type, total_offset
from .given import Entries, Note
from .model import Model, build_model
from .review import review

if TYPE_CHECKING:
    import dimod

KINDS = {"qubo": "QUBO", "ising": "Ising", "maxcut": "max-cut"}  # as they are written in prose


class Problem:
    """A quadratic function of two-valued variables, and whether to minimise or maximise it.

    Make one with :meth:`from_qubo`, :meth:`from_ising`, :meth:`from_maxcut` or :meth:`from_dimod`, or with
    :func:`~bvns_helpers.load` or :func:`~bvns_helpers.read`. Its value at ``x`` is
    ``offset + sum(linear * x) + sum(weights * x[rows] * x[cols])``. In a max-cut problem a weight counts
    where ``x[rows] != x[cols]`` instead.

    Attributes
    ----------
    kind : str
        ``"qubo"``, ``"ising"`` or ``"maxcut"``.
    sense : str
        ``"min"`` or ``"max"``.
    labels : tuple
        The variables' labels, which may be any hashable values. They are in the order of a matrix's rows or
        a graph's nodes; for dicts and edges, sorted if all are integers, else as first seen.
    linear : numpy.ndarray
        Each variable's own coefficient. Like the other arrays, it is read-only.
    rows, cols, weights : numpy.ndarray
        One entry for each coupled pair: its two positions in ``labels``, with ``rows < cols``, and its
        coefficient.
    offset : int or float
        The constant term.
    name : str or None
        Set by ``load`` and ``read``.
    best_known, paper_best_known : int or None
        Set by ``load``: the best value that we found reported, and the one that the paper used. No search
        sees them, or the name.

    Notes
    -----
    Integers of any size are evaluated exactly. A search's arithmetic is exact while the coefficients'
    absolute values add up to less than 2⁵⁹. Larger integers, and fractions, are rounded once to about 2⁻⁵⁹
    of that sum, so a search cannot rank differences smaller than that. A result's value is recomputed from
    the unrounded coefficients.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> problem = bv.Problem.from_qubo([[2, -3], [-3, 2]], sense="min")
    >>> problem
    <Problem: kind QUBO, sense min, n 2, couplings 1>
    >>> problem.n, problem.labels, problem.domain
    (2, (0, 1), (0, 1))
    >>> problem.linear.tolist(), problem.weights.tolist()
    ([2, 2], [-6])
    """

    kind: str
    sense: str
    labels: tuple[Hashable, ...]
    linear: np.ndarray
    rows: NDArray[np.int64]
    cols: NDArray[np.int64]
    weights: np.ndarray
    offset: Number
    model: Model  # what the searches see
    name: str | None = None
    best_known: Number | None = None
    paper_best_known: Number | None = None

    def __init__(
        self, kind: str, sense: str, pairs: Entries, offset: Number = 0, fields: Entries | None = None
    ) -> None:
        if sense not in ("min", "max"):
            raise ValueError(f"sense must be 'min' or 'max', not {sense!r}")
        if fields is None:  # only an Ising problem has any
            fields = pairs.select(slice(0))
        pair_values, field_values = in_one_type(pairs.values, fields.values)
        pairs = inputs.add_repeats(pairs._replace(values=pair_values))
        diagonal = pairs.select(pairs.rows == pairs.cols)
        pairs = pairs.select(pairs.rows != pairs.cols)

        # Each kind gives the diagonal its own meaning. In max-cut it has none: a self-loop is never cut.
        offset = total_offset(offset)
        linear = np.zeros(len(pairs.labels), dtype=pair_values.dtype)
        if kind == "qubo":  # x * x = x
            linear[diagonal.rows] = diagonal.values
        elif kind == "ising":  # s * s = 1
            offset = total_offset(offset + exact_sum(diagonal.values))
            np.add.at(linear, fields.rows, field_values)

        self.kind = kind
        self.sense = sense
        self.labels = pairs.labels
        self.offset = offset
        self.rows = pairs.rows
        self.cols = pairs.cols
        self.linear, self.weights = in_one_type(linear, pairs.values)  # 0.5 + 0.5 is whole again
        for array in (self.linear, self.rows, self.cols, self.weights):
            array.flags.writeable = False
        self.model = build_model(kind, sense, self.linear, self.rows, self.cols, self.weights, offset)

    @classmethod
    def from_qubo(cls, Q: Any, sense: str, offset: Number = 0) -> "Problem":
        """The problem ``x'Qx + offset``, for ``x`` in {0, 1}.

        Parameters
        ----------
        Q : matrix, dict, tuple or dimod.BinaryQuadraticModel
            A NumPy array of any real type, nested lists, a SciPy sparse matrix, a DataFrame (its columns are
            matched to its rows by label), a dict ``{(a, b): q}``, a dimod model, or pyqubo's pair
            ``(Q, offset)``. Every entry counts as written: ``Q[i, j]`` and ``Q[j, i]`` add, as do repeated
            sparse entries. As in qubovert, the key ``(a,)`` is a linear term and ``()`` adds to the offset.
        sense : {"min", "max"}
            Whether a lower or a higher value is better.
        offset : int or float, default 0
            A constant to add to every value.

        Returns
        -------
        Problem

        Raises
        ------
        ValueError
            If an entry is NaN, infinite or complex, or the matrix is not square. The message names the entry
            or the shape. Also if three tuples look like terms ``(i, j, value)``, which belong in a dict.

        Warns
        -----
        UserWarning
            If a DataFrame has columns of remarks, which are left out, or labels that look alike.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> Q = {("a", "a"): 1, ("b", "b"): -2, ("a", "b"): 3}
        >>> bv.Problem.from_qubo(Q, "min", offset=10).evaluate({"a": 0, "b": 1})
        8
        """
        if inputs.is_a(Q, "dimod", "BinaryQuadraticModel"):
            return cls.from_dimod(Q.change_vartype("BINARY", inplace=False), sense, offset)
        Q, constants = qubo.split_constants(Q)
        pairs, notes = qubo.pairs_of(Q, "qubo")
        _warn_of(notes)
        return cls("qubo", sense, pairs, total_offset(offset, *constants))

    @classmethod
    def from_ising(cls, h: Any, J: Any, sense: str, offset: Number = 0) -> "Problem":
        """The problem ``sum(h[i] * s[i]) + sum(J[i, j] * s[i] * s[j]) + offset``, for ``s`` in {-1, +1}.

        Parameters
        ----------
        h : sequence, dict, pandas.Series or None
            The fields. A sequence follows the rows of a matrix ``J``, or the integer labels of a dict.
        J : matrix, dict or None
            The couplings, as a matrix or dict that :meth:`from_qubo` would take. ``J[i, j]`` and ``J[j, i]``
            both count. The key ``(a,)`` is a field, while ``()`` and the diagonal add to the offset.
        sense : {"min", "max"}
            Whether a lower or a higher value is better.
        offset : int or float, default 0
            A constant to add to every value.

        Returns
        -------
        Problem

        Raises
        ------
        ValueError
            As in :meth:`from_qubo`, or if ``h`` is a sequence that does not match ``J``.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> bv.Problem.from_ising([1, -2], {(0, 1): 3}, "min").evaluate([-1, 1])
        -6
        """
        J, constants = qubo.split_constants(J)
        fields, couplings, notes = ising.fields_and_couplings(h, J)
        _warn_of(notes)
        return cls("ising", sense, couplings, total_offset(offset, *constants), fields)

    @classmethod
    def from_maxcut(cls, graph: Any, *, repeats: str | None = None) -> "Problem":
        """The problem of finding a graph's heaviest cut. Each node's variable is its side, 0 or 1.

        Parameters
        ----------
        graph : iterable, DataFrame, dict, matrix or networkx.Graph
            Edges ``(u, v)`` or ``(u, v, weight)``, a table of edges, a dict ``{(u, v): weight}``, an
            adjacency matrix or a networkx graph. A table's columns are picked as in a file: by names such as
            ``source``, ``target`` and ``weight``, or else in their order. An edge without a weight counts 1,
            parallel edges add, and a self-loop is never cut. A symmetric or triangular adjacency matrix
            gives each edge once.
        repeats : {"add", "once"}, optional
            What to do with a pair that comes again, in either direction, as in a directed graph. ``"once"``
            refuses repeats whose weights differ. A matrix that is neither symmetric nor triangular needs it.

        Returns
        -------
        Problem

        Raises
        ------
        ValueError
            If an edge or a weight is malformed, or a matrix is neither symmetric nor triangular. Also if a
            2 by 2 or 3 by 3 table could be either edges or a matrix: tuples are always edges, and a
            symmetric list of lists or array with a zero diagonal is always a matrix.

        Warns
        -----
        UserWarning
            As :func:`~bvns_helpers.read` does: of columns, attributes and self-loops that are left out,
            pairs that come in both directions, and labels that look alike.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> triangle = bv.Problem.from_maxcut([("a", "b", 2), ("b", "c", 3), ("a", "c", 4)])
        >>> triangle.evaluate({"a": 0, "b": 0, "c": 1})
        7
        """
        edges, notes = review("maxcut", graphs.edges_of(graph), repeats)
        _warn_of(notes)
        return cls("maxcut", "max", edges)

    @classmethod
    def from_dimod(
        cls, bqm: "dimod.BinaryQuadraticModel", sense: str = "min", offset: Number = 0
    ) -> "Problem":
        """The problem whose value is a dimod model's energy.

        Parameters
        ----------
        bqm : dimod.BinaryQuadraticModel
            Its variables keep their order and their type: spins give an Ising problem, and bits a QUBO.
        sense : {"min", "max"}, default "min"
            Whether a lower or a higher value is better.
        offset : int or float, default 0
            A constant to add to the model's own offset.

        Returns
        -------
        Problem

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> import dimod
        >>> bv.Problem.from_dimod(dimod.BinaryQuadraticModel({"a": 1}, {("a", "b"): -2}, 0, "SPIN"))
        <Problem: kind Ising, sense min, n 2, couplings 1>
        """
        if not inputs.is_a(bqm, "dimod", "BinaryQuadraticModel"):
            raise TypeError(unknown.refusal("a dimod BinaryQuadraticModel", bqm))
        labels = list(bqm.variables)
        vectors = bqm.to_numpy_vectors(labels)
        linear = vectors.linear_biases
        rows, cols, weights = vectors.quadratic
        offset = np.asarray(vectors.offset).item() + offset
        if bqm.vartype.name == "SPIN":
            fields = inputs.from_diagonal(labels, linear)
            return cls("ising", sense, inputs.checked(labels, rows, cols, weights), offset, fields)
        diagonal = np.arange(len(labels))
        pairs = inputs.checked(labels, np.r_[diagonal, rows], np.r_[diagonal, cols], np.r_[linear, weights])
        return cls("qubo", sense, pairs, offset)

    @property
    def n(self) -> int:
        """The number of variables.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> bv.load("G11").n
        800
        """
        return len(self.labels)

    @property
    def domain(self) -> tuple[int, int]:
        """The two values of a variable: ``(-1, 1)`` in an Ising problem, and otherwise ``(0, 1)``.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> bv.Problem.from_ising([1, -1], None, sense="min").domain
        (-1, 1)
        """
        return (-1, 1) if self.kind == "ising" else (0, 1)

    def evaluate(self, x: ArrayLike | Mapping[Any, int]) -> Number:
        """The value of an assignment.

        Parameters
        ----------
        x : sequence, dict or pandas.Series
            A value from :attr:`domain` for each variable: in the order of ``labels``, or as
            ``{label: value}``.

        Returns
        -------
        int or float
            Exact if the coefficients and the offset are whole numbers.

        Raises
        ------
        ValueError
            If ``x`` has too few or too many variables, or a value outside the domain.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> problem = bv.Problem.from_qubo([[2, -3], [-3, 2]], "min")
        >>> problem.evaluate([1, 1]), problem.evaluate({0: 1, 1: 0})
        (-2, 2)
        """
        values = self.from_bits(self.to_bits(x)).astype(np.int8)  # narrow numbers are quicker to gather
        left = values[self.rows]
        right = values[self.cols]
        factors = left ^ right if self.kind == "maxcut" else left * right
        if self.weights.dtype.kind != "f":  # integers add exactly, in any order
            return int(self.linear.dot(values)) + int(self.weights.dot(factors)) + self.offset
        counted = np.flatnonzero(factors)  # an exact sum of floats is slow, so spare it the zeros
        terms = [self.linear * values, self.weights[counted] * factors[counted], [float(self.offset)]]
        return exact_sum(np.concatenate(terms))

    def to_bits(self, x: ArrayLike | Mapping[Any, int], name: str = "x") -> NDArray[np.int8]:
        """Check an assignment, and return it as the bits that a search works on.

        Parameters
        ----------
        x : sequence, dict or pandas.Series
            An assignment, as for :meth:`evaluate`.
        name : str, default "x"
            What to call it in an error.

        Returns
        -------
        numpy.ndarray
            0 or 1 for each variable, in the order of ``labels``. Spin -1 is bit 0.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> bv.Problem.from_ising([1, -2], None, "min").to_bits([-1, 1]).tolist()
        [0, 1]
        """
        if isinstance(x, Mapping) or inputs.is_a(x, "pandas", "Series"):
            x = self._in_label_order(x, name)
        try:
            values = np.asarray(x)
        except ValueError:  # NumPy's message speaks of an inhomogeneous shape.
            raise ValueError(f"{name} must hold one number for each variable, and nothing else") from None
        if values.shape != (self.n,):
            raise ValueError(f"{name} must have {self.n} entries, but its shape is {values.shape}")
        low, high = self.domain
        is_high = values == high
        is_valid = is_high | (values == low)
        if not is_valid.all():
            first = is_valid.argmin()
            culprit = f"variable {self.labels[first]!r} is {values.tolist()[first]!r}"
            raise ValueError(f"{name} must hold only {low} and {high}, but {culprit}")
        return is_high.astype(np.int8)

    def from_bits(self, bits: np.ndarray) -> NDArray[np.int64]:
        """Turn a search's bits back into an assignment.

        Parameters
        ----------
        bits : numpy.ndarray
            0 or 1 for each variable. They are not checked.

        Returns
        -------
        numpy.ndarray
            Values from :attr:`domain`, as int64 so that arithmetic on them cannot overflow.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> import numpy as np
        >>> bv.Problem.from_ising([1, -2], None, "min").from_bits(np.array([0, 1])).tolist()
        [-1, 1]
        """
        x = bits.astype(np.int64)
        return 2 * x - 1 if self.kind == "ising" else x

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 digest of the function and its sense. Names and labels do not change it.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> symmetric = bv.Problem.from_qubo([[2, -3], [-3, 2]], "min")
        >>> triangular = bv.Problem.from_qubo([[2, -6], [0, 2]], "min")
        >>> symmetric.fingerprint == triangular.fingerprint
        True
        """
        digest = hashlib.sha256(repr((self.kind, self.sense, self.n, self.offset)).encode())
        for array in (self.linear, self.rows, self.cols, self.weights):
            digest.update(array.dtype.kind.encode())
            if array.dtype == object:  # its bytes are only the addresses of large integers
                digest.update(repr(array.tolist()).encode())
            else:
                digest.update(array.tobytes())
        return digest.hexdigest()

    def _in_label_order(self, x: Any, name: str) -> list[Any]:
        by_label = dict(x)
        for label in self.labels:
            if label not in by_label:
                raise ValueError(f"{name} has no value for variable {label!r}")
        if len(by_label) != self.n:
            raise ValueError(f"{name} has {len(by_label)} labels, but the problem has {self.n}")
        return [by_label[label] for label in self.labels]

    def _title(self) -> str:
        return f"Problem {self.name or ''}".strip()

    def _facts(self) -> dict[str, object]:
        pairs = "edges" if self.kind == "maxcut" else "couplings"
        facts = {"kind": KINDS[self.kind], "sense": self.sense, "n": self.n, pairs: len(self.weights)}
        if self.best_known is not None:
            facts["best known"] = self.best_known
        return facts

    def __repr__(self) -> str:
        return describe(self._title(), self._facts())

    def _repr_html_(self) -> str:
        return describe_in_html(self._title(), self._facts())


def _warn_of(notes: list[Note]) -> None:
    for note in notes:
        warn(note.message)
