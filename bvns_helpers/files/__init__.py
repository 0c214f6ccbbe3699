"""Read and write problem files. docs/files.md describes the formats.

Read `reader.py` first, then the table `FORMATS` in `formats.py`, then `maxcut` in `parsers/libraries.py`,
the simplest parser. A file goes through these steps, each of which returns a value and changes nothing:

    path -> bytes -> str    source.py unpacks and decodes; binary.py and workbook.py open what is not text
    str -> Text             rows.py sets comments apart and finds the separator; text.py gives the cells
    Text -> Parsed          a function in parsers/ lists the entries, with numerals.py for the numbers
    Parsed -> Problem       formats.py adds the format's meaning, and what stated.py finds in comments

What a table's columns mean, and what becomes of repeats and self-loops, is left to `problem.tables` and
`problem.review`, so that a DataFrame or a graph meets the same rules.

A step that cannot go on raises a ValueError with the line and a remedy, or `OptionNeeded` if one of the
caller's `Options` would settle it. A step that leaves something out returns a `Note`, for a warning.
reader.py puts the file's name before them all.
When a file is refused, hints.py finds the formats that would read it, and foreign.py the other programs.

A new format is a parser and a row of `FORMATS`. If its files say what they are, add that to
`formats.declared`; if they do not, add it to `hints.LOOK_ALIKE`. To write it too, add a row of `WRITABLE`
in writable.py, which writer.py uses.
"""

from .reader import read
from .writer import write

__all__ = ["read", "write"]
