"""The solvers as a dimod sampler, for code written against D-Wave's Ocean tools."""

import time
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from .problem import Problem, inputs
from .result import Result
from .solver import METHOD_OPTIONS, METHODS, solve
from .support.arguments import COMMON_OPTIONS, check_count, check_number, choose_seed
from .support.spelling import TYPO, did_you_mean
from .support.warning import warn

try:
    import dimod
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("BVNSSampler needs dimod: pip install dimod", name="dimod") from error

__all__ = ["BVNSSampler"]

OWN_PARAMETERS = (
    "num_reads",
    "seed",
    "time_limit",
    "initial_states",
    "initial_states_generator",
    "initial_state",
    "interrupt_function",
)
SET_FOR_EACH_READ = ("seed", "time_limit", "initial")  # the sampler works these out, and passes the others on
SOLVE_PARAMETERS = tuple(name for name in COMMON_OPTIONS + METHOD_OPTIONS if name not in SET_FOR_EACH_READ)
# For keywords of other samplers, by how they begin. A guess from the spelling would mislead.
ADVICE = {
    "num_sweeps": " iterations or time_limit sets how long a read searches; an iteration is not a sweep.",
    "beta": " There are no temperatures to set.",
    "initial": " initial_states says where the reads start.",
    "timeout": " time_limit gives the seconds for all the reads together.",
    "energy_threshold": " target stops a read at an energy.",
}
MICROSECONDS_PER_SECOND = 1e6
NANOSECONDS_PER_MICROSECOND = 1000

Start = dict[Hashable, int] | None  # where a read starts; None leaves it to the search


class Response(dimod.SampleSet):
    """A SampleSet that also answers to OpenJij's names."""

    states = property(lambda self: self.record.sample)
    energies = property(lambda self: self.record.energy)
    indices = property(lambda self: list(self.variables))
    min_samples = property(lambda self: self.first.sample)


class BVNSSampler(dimod.Sampler, dimod.Initialized):
    """A dimod sampler that minimises a binary quadratic model with :func:`~bvns_helpers.solve`.

    It needs the ``dimod`` extra. A script for D-Wave's or OpenJij's annealer needs only its sampler changed.
    There is no ``sample_hubo``.

    A read is a whole search, not one anneal, so a few go a long way; with hundreds, set ``time_limit``. The
    rows are the best that each search found, and are no sample of a Boltzmann distribution.

    Examples
    --------
    >>> import bvns_helpers as bv
    >>> from bvns_helpers.dimod import BVNSSampler
    >>> Q = {("a", "a"): -1, ("a", "b"): 2, ("b", "b"): -2}
    >>> sampleset = BVNSSampler().sample_qubo(Q, method="bvns", iterations=5, seed=0)
    >>> float(sampleset.first.energy)
    -2.0
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        """Each keyword of :meth:`sample`, with the :attr:`properties` that bear on it.

        Examples
        --------
        >>> from bvns_helpers.dimod import BVNSSampler
        >>> BVNSSampler().parameters["method"]
        ['methods']
        """
        return {"method": ["methods"]} | {name: [] for name in OWN_PARAMETERS + SOLVE_PARAMETERS}

    @property
    def properties(self) -> dict[str, Any]:
        """Under ``"methods"``, the values that ``method`` can take.

        Examples
        --------
        >>> from bvns_helpers.dimod import BVNSSampler
        >>> "bvns" in BVNSSampler().properties["methods"]
        True
        """
        return {"methods": METHODS}

    def sample(
        self,
        bqm: dimod.BinaryQuadraticModel,
        *,
        num_reads: int | None = None,
        seed: int | None = None,
        method: str = "hybrid",
        time_limit: float | None = None,
        initial_states: Any = None,
        initial_states_generator: str = "tile",
        initial_state: Any = None,
        interrupt_function: Callable[[], bool] | None = None,
        **options: Any,
    ) -> dimod.SampleSet:
        """Search for a model's lowest energy, several times over.

        Parameters
        ----------
        bqm : dimod.BinaryQuadraticModel
            The model. OpenJij's own quadratic model is taken too.
        num_reads : int, optional
            How many independent searches to make. By default 1, or the number of ``initial_states``.
        seed : int, optional
            Seeds all the reads. By default a new one.
        method : str, default "hybrid"
            As in :func:`~bvns_helpers.solve`.
        time_limit : float, optional
            Seconds for the whole call, which the reads share equally. If it runs out before every read has
            started, there are fewer rows, and a warning. Without it or ``iterations``, each read gets the
            default budget of ``solve``.
        initial_states : samples-like, optional
            Where the reads start. Bits and spins are converted to the model's type.
        initial_states_generator : {"tile", "random", "none"}, default "tile"
            If there are too few ``initial_states``: use them in turn, start the other reads anywhere, or
            raise a ``ValueError``. D-Wave's samplers default to ``"random"``, so pass that to match them.
        initial_state : dict or sequence, optional
            As in OpenJij, one start for every read. A sequence follows the sorted variables.
        interrupt_function : callable, optional
            Called after each read. If it returns ``True``, the call ends with the reads so far, as it does
            on Ctrl-C.
        **options
            ``iterations``, ``target``, ``workers``, ``progress`` and the method's own options go to
            ``solve``, for each read. Any other keyword, such as ``num_sweeps``, ``beta_range`` or
            ``timeout``, is ignored with dimod's ``SamplerUnknownArgWarning``.

        Returns
        -------
        dimod.SampleSet
            One row a read. It also has OpenJij's ``states``, ``energies``, ``indices`` and ``min_samples``.
            Its ``info`` holds the ``seed`` and ``method`` used, and whether the call was ``interrupted``. It
            gives the searches' time as D-Wave's ``timing["sampling_ns"]`` and as OpenJij's
            ``sampling_time``, ``execution_time`` and ``list_exec_times``, but no temperatures.

        Examples
        --------
        >>> import bvns_helpers as bv
        >>> import dimod
        >>> from bvns_helpers.dimod import BVNSSampler
        >>> bqm = dimod.BinaryQuadraticModel({"a": 1, "b": -2}, {("a", "b"): 3}, 0, "SPIN")
        >>> sampleset = BVNSSampler().sample(bqm, num_reads=3, method="bvns", iterations=5, seed=0)
        >>> sampleset.record.energy.tolist()
        [-6.0, -6.0, -6.0]
        """
        options = self._known_options(options)
        if interrupt_function is not None and not callable(interrupt_function):
            raise TypeError(f"interrupt_function must be a function, not {interrupt_function!r}")
        if type(bqm).__module__.startswith(("openjij", "cimod")):  # their model is no subclass of dimod's
            bqm = dimod.BinaryQuadraticModel(bqm.linear, bqm.quadratic, bqm.offset, bqm.vartype)
        problem = Problem.from_dimod(bqm)
        if initial_state is not None:
            if initial_states is not None:
                raise ValueError("pass initial_state or initial_states, not both")
            initial_states = _labelled(initial_state, bqm)
            initial_states_generator = "tile"
        starts = self._starts(bqm, initial_states, initial_states_generator, num_reads)
        seed = choose_seed(seed)
        if time_limit is not None:
            time_limit = check_number("time_limit", time_limit, least=0)

        search = partial(solve, problem, method, **options)
        results, interrupted = _run_reads(search, starts, seed, time_limit, interrupt_function)
        if len(results) < len(starts) and not interrupted:
            warn(f"time_limit ran out after {len(results)} of {len(starts)} reads")
        info = {"seed": seed, "method": method, "interrupted": interrupted, **_timing(results)}
        samples = np.array([result.x for result in results], dtype=np.int8)
        return Response.from_samples_bqm((samples, list(problem.labels)), bqm, info=info)

    def sample_qubo(self, Q: Any, **parameters: Any) -> dimod.SampleSet:
        """Search for the lowest value of ``x'Qx``.

        Parameters
        ----------
        Q : matrix, dict or tuple
            Whatever :meth:`Problem.from_qubo <bvns_helpers.Problem.from_qubo>` takes, with the same meaning
            and the same warnings.
        **parameters
            As in :meth:`sample`.

        Returns
        -------
        dimod.SampleSet

        Examples
        --------
        >>> from bvns_helpers.dimod import BVNSSampler
        >>> Q = {("a",): -1, ("a", "b"): -2, (): 10}
        >>> float(BVNSSampler().sample_qubo(Q, method="bvns", iterations=5, seed=0).first.energy)
        7.0
        """
        Q = _as_dict_if_lazy(Q)
        return self.sample(_as_model(Problem.from_qubo(Q, "min"), Q), **parameters)

    def sample_ising(self, h: Any, J: Any, **parameters: Any) -> dimod.SampleSet:
        """Search for the lowest energy of an Ising problem.

        Parameters
        ----------
        h, J
            Whatever :meth:`Problem.from_ising <bvns_helpers.Problem.from_ising>` takes, with the same
            meaning and the same warnings.
        **parameters
            As in :meth:`sample`.

        Returns
        -------
        dimod.SampleSet

        Examples
        --------
        >>> from bvns_helpers.dimod import BVNSSampler
        >>> sampleset = BVNSSampler().sample_ising([1, -2], {(0, 1): 3}, method="bvns", iterations=5, seed=0)
        >>> float(sampleset.first.energy)
        -6.0
        """
        h = dict(h) if isinstance(h, Iterator) else h
        J = _as_dict_if_lazy(J)
        return self.sample(_as_model(Problem.from_ising(h, J, "min"), J, h), **parameters)

    def _known_options(self, options: dict[str, Any]) -> dict[str, Any]:
        """dimod asks a sampler to ignore any other keyword, with a warning."""
        unknown = sorted(options.keys() - SOLVE_PARAMETERS)
        if unknown:
            advice = "".join(dict.fromkeys(_advice(name, self.parameters) for name in unknown))
            message = f"BVNSSampler ignores {', '.join(unknown)}.{advice}"
            warn(message, dimod.exceptions.SamplerUnknownArgWarning)
        return {name: value for name, value in options.items() if name in SOLVE_PARAMETERS}

    def _starts(
        self, bqm: dimod.BinaryQuadraticModel, states: Any, generator: str, num_reads: int | None
    ) -> list[Start]:
        """One start for each read."""
        if generator not in ("tile", "random", "none"):
            raise ValueError(
                f"initial_states_generator must be 'tile', 'random' or 'none', not {generator!r}"
            )
        if isinstance(states, Iterator):
            states = list(states)
        given: list[Start] = []
        if states is not None and len(states):  # dimod checks the labels, and converts bits and spins
            parsed = self.parse_initial_states(bqm, states, copy_always=True).initial_states
            given = [dict(zip(parsed.variables, row, strict=True)) for row in parsed.record.sample]
        reads = max(len(given), 1) if num_reads is None else check_count("num_reads", num_reads)
        if len(given) >= reads:
            return given[:reads]
        if generator == "none":
            raise ValueError(f"there are {len(given)} initial_states for {reads} reads")
        if generator == "tile" and given:
            return [given[read % len(given)] for read in range(reads)]
        return given + [None] * (reads - len(given))


def _advice(unknown: str, known: Iterable[str]) -> str:
    for beginning, advice in ADVICE.items():
        if unknown.startswith(beginning):
            return advice
    return did_you_mean(unknown, known, likeness=TYPO)


def _as_dict_if_lazy(pairs: Any) -> Any:
    """dimod also takes an iterator of (u, v, bias)."""
    if not isinstance(pairs, Iterator):
        return pairs
    terms: dict[tuple[Hashable, Hashable], Any] = {}
    for u, v, bias in pairs:
        terms[u, v] = terms.get((u, v), 0) + bias
    return terms


def _as_model(problem: Problem, pairs: Any, fields: Any = None) -> dimod.BinaryQuadraticModel:
    """The problem for dimod. A seed's answer depends on the variables' order, so a dict's is dimod's own."""
    model = dimod.BinaryQuadraticModel("SPIN" if problem.kind == "ising" else "BINARY")
    if inputs.is_dict(pairs):
        keys = [key for key in pairs if problem.kind == "qubo" or len(set(key)) == 2]  # s * s is a constant
        model.add_linear_from((label, 0) for key in keys for label in key)
        if inputs.is_dict(fields):
            model.add_linear_from((label, 0) for label in fields)
    labels = problem.labels
    model.add_linear_from(zip(labels, problem.linear.tolist(), strict=True))
    terms = zip(problem.rows.tolist(), problem.cols.tolist(), problem.weights.tolist(), strict=True)
    model.add_quadratic_from((labels[row], labels[col], weight) for row, col, weight in terms)
    model.offset = problem.offset
    return model


def _labelled(state: Any, bqm: dimod.BinaryQuadraticModel) -> dict[Hashable, int]:
    """OpenJij takes a bare list in the sorted order of the variables."""
    if isinstance(state, Mapping):
        return dict(state)
    labels: list[Any] = list(bqm.variables)
    if len(state) != len(labels):
        raise ValueError(f"initial_state must have {len(labels)} entries, not {len(state)}")
    with suppress(TypeError):  # labels of mixed types have no order
        labels = sorted(labels)
    return dict(zip(labels, state, strict=True))


def _run_reads(
    search: Callable[..., Result],
    starts: list[Start],
    seed: int,
    seconds_left: float | None,
    interrupt_function: Callable[[], bool] | None,
) -> tuple[list[Result], bool]:
    """Search from each start while there is time. Gives the results, and whether they were interrupted."""
    seeds = np.random.SeedSequence(seed).generate_state(len(starts))
    results: list[Result] = []
    try:
        for read, start in enumerate(starts):
            share = None if seconds_left is None else seconds_left / (len(starts) - read)
            began = time.perf_counter()
            result = search(seed=int(seeds[read]), time_limit=share, initial=start)
            # The first read may have had to compile, which no time limit counts.
            seconds_spent = result.seconds if read == 0 else time.perf_counter() - began
            results.append(result)
            if result.stop_reason == "interrupted" or (interrupt_function and interrupt_function()):
                return results, True
            if seconds_left is not None:
                seconds_left -= seconds_spent
                if seconds_left <= 0:
                    break
    except KeyboardInterrupt:  # between two searches
        if not results:
            raise
        return results, True
    return results, False


def _timing(results: list[Result]) -> dict[str, Any]:
    """The searches' time under D-Wave's name, in nanoseconds, and OpenJij's, in microseconds."""
    microseconds = np.array([result.seconds for result in results]) * MICROSECONDS_PER_SECOND
    return {
        "timing": {"sampling_ns": int(microseconds.sum() * NANOSECONDS_PER_MICROSECOND)},
        "sampling_time": microseconds.sum(),
        "execution_time": microseconds.mean(),
        "list_exec_times": microseconds,
    }
