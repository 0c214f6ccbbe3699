"""An Ising problem comes in two containers, h and J, whose variables have to be matched."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from . import inputs, qubo, unknown
from .given import Entries, Note


def fields_and_couplings(h: Any, J: Any) -> tuple[Entries, Entries, list[Note]]:
    """h as diagonal entries and J as entries, both with the labels of all the variables; and any warnings."""
    if h is None:
        h = {}
    if J is None:
        J = {}
    J, fields_in_J = _split_fields(J)
    h_has_labels = hasattr(h, "items")  # a dict or a Series
    fields = _from_labelled(h.items()) if h_has_labels else _from_sequence(h)
    couplings, notes = qubo.pairs_of(J, "ising")

    if fields.labels and not h_has_labels:
        if inputs.is_dict(J):
            _check_numbered(couplings)
        else:
            fields = _along_rows(fields, couplings)
    elif fields.labels and not inputs.is_dict(J) and set(fields.labels).isdisjoint(couplings.labels):
        notes.append(
            Note("h and J have no label in common, so h adds variables; a list would follow J's rows")
        )
    if h_has_labels:
        notes += _misspelt_key_notes(fields.labels, {*couplings.labels, *fields_in_J})
    if fields_in_J:
        fields = _from_labelled([*_labelled_values(fields), *fields_in_J.items()])

    labels = tuple(inputs.in_order(fields.labels + couplings.labels))
    position = {label: i for i, label in enumerate(labels)}
    return _renumbered(fields, labels, position), _renumbered(couplings, labels, position), notes


def _misspelt_key_notes(keys: Iterable[Hashable], in_J: set[Hashable]) -> list[Note]:
    """A key of h such as (7,), (7, 7) or "7" is a label of its own, but beside J's 7 that is seldom meant."""
    strangers = [key for key in keys if key not in in_J]
    by_spelling = {str(label): label for label in in_J} if strangers else {}
    for key in strangers:
        spellings = set(map(str, key)) if isinstance(key, tuple) else {str(key)}
        if spellings and spellings <= by_spelling.keys():
            label = by_spelling[min(spellings)]
            message = f"the key {key!r} of h adds a variable, apart from J's {label!r}"
            return [Note(f"{message}; if that is not meant, key h by the labels themselves")]
    return []


def _split_fields(J: Any) -> tuple[Any, dict[Hashable, Any]]:
    """J without qubovert's keys (a,), and those as {a: value}. They are fields, but (a, a) is a constant."""
    if not inputs.is_dict(J):
        return J, {}
    couplings = {}
    fields = {}
    for key, value in J.items():
        if isinstance(key, tuple) and len(key) == 1:
            fields[key[0]] = value
        else:
            couplings[key] = value
    return couplings, fields


def _from_labelled(fields: Iterable[tuple[Hashable, Any]]) -> Entries:
    return inputs.from_edges((label, label, value) for label, value in fields).entries


def _from_sequence(h: Any) -> Entries:
    if np.ndim(h) == 0:
        raise ValueError(unknown.refusal("a list or a dict of fields as h", h))
    if np.ndim(h) != 1:
        raise ValueError(
            f"h must have one dimension, but its shape is {np.shape(h)}; pass a flat list or a dict"
        )
    return inputs.from_diagonal(range(len(h)), h)


def _labelled_values(fields: Entries) -> Iterable[tuple[Hashable, Any]]:
    labels = [fields.labels[row] for row in fields.rows]
    return zip(labels, fields.values.tolist(), strict=True)


def _check_numbered(couplings: Entries) -> None:
    """Beside a dict, h[i] is the field of the variable labelled i."""
    for label in couplings.labels:
        if not isinstance(label, int):
            raise ValueError(
                f"J has labels such as {label!r}, so h must be a dict too; pass {{label: field}}"
            )


def _along_rows(fields: Entries, couplings: Entries) -> Entries:
    """Beside a matrix, h[i] is the field of the variable in row i, whatever its label."""
    if len(fields.labels) != len(couplings.labels):
        sizes = f"h has {len(fields.labels)} entries, but J has {len(couplings.labels)} rows"
        raise ValueError(f"{sizes}; give a field for each row, or pass h as a dict")
    return fields._replace(labels=couplings.labels)


def _renumbered(entries: Entries, labels: tuple[Hashable, ...], position: dict[Hashable, int]) -> Entries:
    new_position = np.array([position[label] for label in entries.labels], dtype=np.int64)
    return Entries(labels, new_position[entries.rows], new_position[entries.cols], entries.values)
