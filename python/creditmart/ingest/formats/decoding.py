"""From a file's bytes to UTF-8: gzip, byte-order marks and code pages.

A table holds too little prose for a statistical detector to be used alone: charset-normalizer and
chardet both read a Western file's "£37" as another letter. So Western European is tried first.
"""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from creditmart.errors import UserError
from creditmart.ingest.limits import MAX_LINE_LENGTH
from creditmart.ingest.workspace import Workspace

CHUNK_BYTES = 1 << 20

_GZIP = b"\x1f\x8b"
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp850"),
    *("mac_roman", "cp932", "gb18030", "cp949", "cp950"),
]
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]|^\x00{4}")
# What other code pages look like when they are read as Western European.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[A-Za-z][³¹¿¯¥£¾„‚†‡ˆ‰‹][A-Za-z]|[a-z][³¹ŸŒŠŽ]")


def is_plain_utf8(path: Path, encoding: str | None) -> bool:
    """Whether the file starts as uncompressed UTF-8. DuckDB checks the rest as it reads."""
    with path.open("rb") as file:
        head = file.read(CHUNK_BYTES)
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return False
    has_lines = len(head) < CHUNK_BYTES or b"\n" in head or b"\r" in head
    return encoding in (None, "utf-8", "utf-8-sig") and b"\0" not in head and has_lines


def utf8_copy(
    path: Path, label: str, encoding: str | None, names: list[str], workspace: Workspace
) -> Path:
    """Streams the file into a scratch copy. A code page that spells `names` is preferred."""
    copy = workspace.new_file("txt")
    line_length = 0
    with copy.open("w", encoding="utf-8", newline="") as out:
        for chunk in _decoded(path, label, encoding, names, workspace):
            if "\0" in chunk and _BINARY.search(chunk):
                raise UserError(
                    f"{label}: not a text file, a workbook or Parquet. If it is text, "
                    f"set {workspace.place}.encoding."
                )
            last_break = max(chunk.rfind("\n"), chunk.rfind("\r"))
            line_length = len(chunk) - last_break - 1 + (line_length if last_break < 0 else 0)
            refuse_long_line(label, line_length)
            # Fixed-width exports pad their text with NUL.
            out.write(chunk.replace("\0", ""))
    return copy


def refuse_long_line(label: str, length: int) -> None:
    if length > MAX_LINE_LENGTH:
        raise UserError(
            f"{label}: a line is longer than the limit of {MAX_LINE_LENGTH:,} characters. "
            "Is this a table with one row per line?"
        )


def _chunks(path: Path, label: str) -> Iterator[bytes]:
    with path.open("rb") as file:
        is_gzip = file.read(2) == _GZIP
    try:
        with gzip.open(path) if is_gzip else path.open("rb") as file:
            while chunk := file.read(CHUNK_BYTES):
                yield chunk
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise UserError(f"{label}: the gzip file is damaged or cut short: {error}.") from None
    yield b""


def _decoded(
    path: Path, label: str, encoding: str | None, names: list[str], workspace: Workspace
) -> Iterator[str]:
    decoder = None
    lines = 1
    for chunk in _chunks(path, label):
        if decoder is None:
            encoding = _marked_encoding(chunk) or encoding or _wide_encoding(chunk)
            if encoding is None and not chunk.isascii():
                encoding = _guess(chunk, names)
                if encoding != "utf-8":
                    workspace.warn(
                        f"{label} is not UTF-8 and was read as {encoding}. "
                        f"If its accents look wrong, set {workspace.place}.encoding."
                    )
            decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
        try:
            decoded = decoder.decode(chunk, final=not chunk) if decoder else chunk.decode()
        except UnicodeError as error:
            lines += chunk[: getattr(error, "start", 0)].count(b"\n")
            raise UserError(
                f"{label}, line {lines}: not valid {encoding}. Save the file as UTF-8, "
                f"or set {workspace.place}.encoding, for example to cp1252."
            ) from None
        lines += decoded.count("\n")
        yield decoded


def _marked_encoding(head: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 without a mark: digits and delimiters leave every other byte zero."""
    even, odd = head[:4096:2].count(0), head[1:4096:2].count(0)
    if max(even, odd) < max(len(head[:4096]) / 8, 10 * min(even, odd), 1):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _guess(chunk: bytes, names: list[str]) -> str:
    sample = b"\n".join([line for line in chunk.splitlines() if not line.isascii()][:500])
    readings = {}
    for encoding in ["utf-8", *_CODE_PAGES]:
        try:
            is_whole = len(chunk) < CHUNK_BYTES
            readings[encoding] = codecs.getincrementaldecoder(encoding)().decode(sample, is_whole)
        except UnicodeDecodeError:
            continue
    # A UTF-8 file with a damaged byte is better refused than garbled throughout.
    as_utf8 = sample.decode(errors="replace")
    damaged = as_utf8.count("\ufffd")
    if "utf-8" in readings or sum(letter > "\x7f" for letter in as_utf8) > 5 * damaged:
        return "utf-8"
    hits = {
        encoding: sum(name in reading for name in names if not name.isascii())
        for encoding, reading in readings.items()
    }
    candidates = [encoding for encoding in hits if hits[encoding] == max(hits.values())]
    if "cp1252" in candidates and not _NOT_WESTERN.search(readings["cp1252"]):
        return "cp1252"

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=candidates).best()
    return best.encoding if best else candidates[0]
