"""Excel's .xlsx, which is turned into text and then read like any other table."""

import csv
import io
import re
import warnings
import zipfile
import zlib
from contextlib import suppress

from ..problem.given import Note
from . import source

MAX_CELLS = 20_000_000
UNSAVED_FORMULA = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')


def sheet_as_text(data: bytes, index: int | None) -> str:
    """One sheet as tab-separated text, so that a line's number is its row's."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            sheets = _filled_sheets(data, index)
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise ValueError(f"cannot read it as an .xlsx workbook ({error}); save the sheet as CSV") from None
    if len(sheets) > 1:
        raise ValueError(f"several sheets hold data; pass index= for one of {', '.join(sheets)}")
    if not sheets:
        fault = f"no data in sheet {index}; leave index= out" if index else "no data; check that it was saved"
        raise ValueError(fault)
    (content,) = sheets.values()
    return source.normalised(content)


def unsaved_formula_notes(data: bytes) -> list[Note]:
    """A warning if a program wrote formulas that no spreadsheet has worked out yet."""
    book = zipfile.ZipFile(io.BytesIO(data))
    sheets = [member for member in book.infolist() if member.filename.startswith("xl/worksheets/")]
    with suppress(zipfile.BadZipFile, zlib.error):  # in a sheet that was not asked for
        if any(UNSAVED_FORMULA.search(book.open(sheet).read(sheet.file_size)) for sheet in sheets):
            return [Note("formulas with no saved value were read as empty; open and save the workbook")]
    return []


def _filled_sheets(data: bytes, index: int | None) -> dict[str, str]:
    """The text of each sheet that holds data and may be meant, by its number and title."""
    import openpyxl  # slow to import, and seldom needed

    sheets = {}
    cells = 0
    characters = 0
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for number, sheet in enumerate(book.worksheets, 1):
        if index not in (None, number):
            continue
        sheet.reset_dimensions()  # the stated size is often wrong
        content = io.StringIO()
        writer = csv.writer(content, delimiter="\t")
        for row in sheet.iter_rows(values_only=True):
            cells += len(row) + 1  # an empty row takes time too
            characters += writer.writerow(map(_on_one_line, row))
            if cells > MAX_CELLS or characters > source.MAX_BYTES:
                raise ValueError(f"the limit is {MAX_CELLS:,} cells and {source.size_limit()}")
        if content.getvalue().strip():
            sheets[f"{number} ({sheet.title})"] = content.getvalue()
    return sheets


def _on_one_line(cell: object) -> object:
    return " ".join(cell.splitlines()) if isinstance(cell, str) else cell
