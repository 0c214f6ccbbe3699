"""The two containers that are not text: NumPy's .npy and Excel's .xlsx."""

import csv
import io
import math
import warnings
import zipfile
from pathlib import Path

import numpy as np

from . import source

NPY_MARK, ZIP_MARK, XLS_MARK = b"\x93NUMPY", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_CELLS = 20_000_000


def npy_array(path: Path, data: bytes) -> np.ndarray:
    """The header is read apart, so that neither a false size nor a pickle is ever acted on."""
    file, npy = io.BytesIO(data), np.lib.format
    try:
        read_header = (
            npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
        )
        shape, fortran_order, dtype = read_header(file)
    except Exception as error:  # the header is Python source, which can be wrong in many ways
        raise ValueError(f"{path}: the .npy header is damaged ({error})") from None
    if dtype.kind not in "biufc":
        raise ValueError(f"{path}: the array holds {dtype}, not numbers; pickled objects are never loaded")
    if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize != len(data) - file.tell():
        raise ValueError(f"{path}: the data do not fill the header's shape {shape}; is the file truncated?")
    return np.frombuffer(data[file.tell() :], dtype).reshape(shape, order="F" if fortran_order else "C")


def xlsx_as_text(path: Path, data: bytes, index: int | None) -> str:
    """One sheet as tab-separated text, so that a line's number is its row's."""
    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        sheets = _filled_sheets(data, index) if unpacked <= source.MAX_BYTES else None
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise ValueError(f"{path}: cannot read it as an .xlsx workbook ({error})") from None
    if sheets is None:
        raise source.too_large(path, "unpacks to")
    if len(sheets) > 1:
        raise ValueError(f"{path}: several sheets hold data; pass index= for one of {', '.join(sheets)}")
    if not sheets:
        raise ValueError(f"{path}: no data" + (f" in sheet {index}" if index else ""))
    return sheets.popitem()[1]


def _filled_sheets(data: bytes, index: int | None) -> dict[str, str]:
    import openpyxl  # slow to import, and seldom needed

    sheets, cells, size = {}, 0, 0
    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for number, sheet in enumerate(book.worksheets, 1):
            if index not in (None, number):
                continue
            sheet.reset_dimensions()  # the stated size is often wrong
            text = io.StringIO()
            writer = csv.writer(text, delimiter="\t")
            for row in sheet.iter_rows(values_only=True):
                cells += len(row) + 1
                size += writer.writerow(" ".join(v.splitlines()) if isinstance(v, str) else v for v in row)
                if cells > MAX_CELLS or size > source.MAX_BYTES:
                    raise ValueError(f"the limit is {MAX_CELLS:,} cells and {source.MAX_BYTES / 1e6:g} MB")
            if text.getvalue().strip():
                sheets[f"{number} ({sheet.title})"] = text.getvalue()
    return sheets
