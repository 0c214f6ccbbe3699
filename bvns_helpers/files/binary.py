"""Which container a file that is not text is, and the matrix in NumPy's .npy and .npz or SciPy's .npz."""

import io
import math
import zipfile

import numpy as np
from scipy import sparse

from ..problem.given import Note
from . import source

NPY_MARK = b"\x93NUMPY"
ZIP_MARK = b"PK\x03\x04"
# zipfile puts no bound on what its other methods unpack, and neither Excel nor NumPy uses them.
SAFE_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
NUMBER_KINDS = "biufc"  # NumPy's codes
STRING_KINDS = "SU"
NEEDED_SPARSE_PARTS = {"format", "shape", "data"}
SPARSE_PARTS = NEEDED_SPARSE_PARTS | {"indices", "indptr", "row", "col", "coords", "offsets", "_is_array"}


def container(data: bytes) -> str | None:
    """One of npy, npz and xlsx, or None for text. An archive's size is checked before it is unpacked."""
    if data.startswith(NPY_MARK):
        return "npy"
    if not data.startswith(ZIP_MARK):
        return None
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except Exception as error:  # zipfile raises many kinds
        fault = f"cannot read the .xlsx, .npz or zip file, which may be truncated ({error})"
        raise ValueError(f"{fault}; {source.FETCH_AGAIN}") from None
    if sum(member.file_size for member in members) > source.MAX_BYTES:
        raise source.too_large("unpacks to")
    names = [member.filename for member in members]
    if members and all(member.compress_type in SAFE_ZIP_METHODS for member in members):
        if all(name.endswith(".npy") for name in names):
            return "npz"
        if any(name.startswith("xl/") for name in names):
            return "xlsx"
    if "content.xml" in names:
        raise ValueError("this is an OpenDocument file; save it as .xlsx or CSV")
    raise ValueError("this is a zip archive, but not .xlsx or .npz; unpack it first")


def array(data: bytes, index: int | None) -> tuple[np.ndarray | sparse.sparray, list[Note]]:
    """The matrix in an .npy or .npz file, and a warning for any array that is left out."""
    if data.startswith(NPY_MARK):
        return _npy(data), []
    parts = _npz_parts(data)
    if parts.keys() >= NEEDED_SPARSE_PARTS and index in (None, 1):
        matrix = _sparse(data, parts)
        used = SPARSE_PARTS
    else:
        chosen = _chosen_name(list(parts), index)
        matrix = _npy(parts[chosen])
        used = {chosen}
    left_out = [name for name in parts if name not in used]
    notes = [Note(f"the arrays {left_out} are left out")] if left_out else []
    return matrix, notes


def _npz_parts(data: bytes) -> dict[str, bytes]:
    """The .npy file of each array, by name."""
    parts = {}
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        for member in archive.infolist():
            parts[member.filename.removesuffix(".npy")] = archive.open(member).read(member.file_size)
    except Exception as error:
        raise ValueError(f"the .npz file is damaged ({error}); {source.FETCH_AGAIN}") from None
    return parts


def _chosen_name(names: list[str], index: int | None) -> str:
    if index is None and len(names) == 1:
        return names[0]
    if index is not None and index <= len(names):
        return names[index - 1]
    choices = ", ".join(f"{number} ({name})" for number, name in enumerate(names, 1))
    raise ValueError(f"the file holds {len(names)} array(s); pass index= for one of {choices}")


def _sparse(data: bytes, parts: dict[str, bytes]) -> sparse.sparray:
    kinds = NUMBER_KINDS + STRING_KINDS  # the part `format` is a word
    arrays = {name: _npy(parts[name], kinds) for name in SPARSE_PARTS & parts.keys()}
    try:
        if arrays["shape"].max() > source.MAX_VARIABLES:
            raise ValueError(f"its shape is beyond the limit of {source.MAX_VARIABLES:,} variables")
        matrix = sparse.load_npz(io.BytesIO(data))
        if hasattr(matrix, "check_format"):  # SciPy's compiled code trusts the indices
            if (np.diff(matrix.indptr) < 0).any():
                raise ValueError("its rows are out of order")
            matrix.check_format(full_check=True)
        if matrix.data.size != arrays["data"].size:
            raise ValueError("some of its values belong to no row")
        return matrix.tocoo()
    except Exception as error:
        fault = f"cannot read it as a SciPy sparse matrix ({error})"
        raise ValueError(f"{fault}; save it again with scipy.sparse.save_npz") from None


def _npy(data: bytes, kinds: str = NUMBER_KINDS) -> np.ndarray:
    """The header is read apart, so that neither a false size nor a pickle is ever acted on."""
    file = io.BytesIO(data)
    try:
        if np.lib.format.read_magic(file) == (1, 0):
            shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(file)
        else:
            shape, fortran_order, dtype = np.lib.format.read_array_header_2_0(file)
    except Exception as error:  # the header is Python source, which can be wrong in many ways
        raise ValueError(f"the .npy header is damaged ({error}); {source.FETCH_AGAIN}") from None
    if dtype.kind not in kinds or not dtype.itemsize:
        fault = f"the array holds {dtype}, not numbers, and pickled objects are never loaded"
        raise ValueError(f"{fault}; save array.astype(float) instead")
    body = data[file.tell() :]
    if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize != len(body):
        fault = f"the data do not fill the header's shape {shape}, so the file may be truncated"
        raise ValueError(f"{fault}; {source.FETCH_AGAIN}")
    return np.frombuffer(body, dtype).reshape(shape, order="F" if fortran_order else "C")
