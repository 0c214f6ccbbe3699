"""From a path to its bytes, and from bytes to characters."""

import bz2
import codecs
import io
import lzma
import re
import unicodedata
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

MAX_BYTES = 500_000_000  # about 25 million edges
MAX_LINES = 30_000_000
MAX_VARIABLES = 10_000_000
IN_MEMORY = "pass so large a problem to Problem.from_qubo or from_maxcut as a sparse matrix"
FETCH_AGAIN = "fetch or save the file again"

CHUNK_BYTES = 1 << 16
XZ_MEMORY_BYTES = 1 << 29  # a header could ask for gigabytes
GZIP_WINDOW_BITS = 31  # zlib's code for gzip's header and checksum
SNIFFED_BYTES = 200  # enough to tell UTF-16
UTF16_ZERO_SHARE = 0.25  # half of the bytes are zero in Latin text, and digits keep the share up in any other


class Packing(NamedTuple):
    name: str
    beginning: bytes  # a pattern
    decompressor: Callable[[], Any]  # the three share their methods, but no type


PACKINGS = (
    Packing("gzip", rb"\x1f\x8b", lambda: zlib.decompressobj(wbits=GZIP_WINDOW_BITS)),
    Packing("xz", rb"\xfd7zXZ\0", lambda: lzma.LZMADecompressor(memlimit=XZ_MEMORY_BYTES)),
    Packing("bzip2", rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.BZ2Decompressor),
)

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}

# The character of each byte. Latin-1 fills the five gaps, so that different labels stay different.
WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


def size_limit() -> str:
    return f"{MAX_BYTES / 1e6:g} MB"


def too_large(verb: str = "holds") -> ValueError:
    return ValueError(f"the file {verb} more than the limit of {size_limit()}; {IN_MEMORY}")


def read_bytes(path: Path) -> bytes:
    """The contents, unpacked if they are gzip, xz or bzip2, whatever the file is called."""
    data = _stored_bytes(path)
    for packing in PACKINGS:
        if re.match(packing.beginning, data):
            try:
                return _unpacked(data, packing)
            except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
                fault = f"the {packing.name} file is truncated or damaged ({error})"
                raise ValueError(f"{fault}; {FETCH_AGAIN}") from None
    return data


def _stored_bytes(path: Path) -> bytes:
    if path.stat().st_size > MAX_BYTES:
        raise too_large()
    contents = io.BytesIO()
    with path.open("rb") as file:
        while chunk := file.read(CHUNK_BYTES):
            contents.write(chunk)
            if contents.tell() > MAX_BYTES:  # a pipe has no size to look at
                raise too_large()
    return contents.getvalue()


def _unpacked(data: bytes, packing: Packing) -> bytes:
    """Every stream of the file. lzma.open and bz2.open would drop a damaged second one in silence."""
    contents = io.BytesIO()
    stream = None  # between two streams
    for start in range(0, len(data), CHUNK_BYTES):
        chunk = data[start : start + CHUNK_BYTES]
        while chunk:
            if stream is None:
                chunk = chunk.lstrip(b"\0")  # zeros may pad a stream
                if not chunk:
                    break
                stream = packing.decompressor()
            contents.write(stream.decompress(chunk, MAX_BYTES + 1 - contents.tell()))
            if contents.tell() > MAX_BYTES:
                raise too_large("unpacks to")
            if not stream.eof:
                break
            chunk = stream.unused_data
            stream = None
    if stream is not None:
        raise EOFError("it ends too soon")
    return contents.getvalue()


def decode(data: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether its code page had to be assumed."""
    encoding = _marked_encoding(data) or encoding
    if encoding is None:
        encoding = _unmarked_utf16(data[:SNIFFED_BYTES])
    assumed = False
    try:
        content = data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}; pass one of Python's, such as 'cp1251'") from None
    except UnicodeError as error:
        if encoding:
            fault = f"the file is truncated, or is not {encoding} text ({error})"
            raise ValueError(f"{fault}; save it as UTF-8") from None
        content = data.decode("latin-1").translate(WINDOWS_1252)
        assumed = True
    if "\0" in content:
        raise _not_text()
    return normalised(content), assumed


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    return None


def _unmarked_utf16(head: bytes) -> str | None:
    """UTF-16 without a mark shows in that every other byte is zero."""
    zeros = head.count(0)
    if not zeros:
        return None
    if zeros < UTF16_ZERO_SHARE * len(head):
        raise _not_text()
    return "utf-16-be" if head[0::2].count(0) > head[1::2].count(0) else "utf-16-le"


def _not_text() -> ValueError:
    return ValueError("this is not text, .xlsx, .npy or .npz; save it as CSV from the program that made it")


def normalised(content: str) -> str:
    """Labels that look the same must be the same: an accent has two spellings, and so has a space."""
    return unicodedata.normalize("NFC", content).replace("\xa0", " ").replace("\u202f", " ")
