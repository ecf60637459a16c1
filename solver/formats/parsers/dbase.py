"""The text of a shapefile's .dbf part, which a GIS cuts to each field's width in bytes."""

import codecs
import re
import struct

from solver.formats.report import Report, listed
from solver.formats.unpacking import File

_UTF8_PAGE = re.compile(rb"(?i)\W*(utf-?8|65001)\s*")


def settle_text(file: File, parts: dict[str, bytes], encoding: str | None, report: Report) -> str | None:
    """Mend letters that were cut in half, and return the encoding to read in; None for the file's own."""
    page = parts.get(".cpg")
    is_stated = bool(_UTF8_PAGE.fullmatch(page or (encoding or "").encode()))
    if not is_stated and (page or encoding):
        return None if page else encoding
    if whole := _with_whole_letters(parts[".dbf"], is_stated):
        parts[".dbf"], cut = whole
        if cut:
            report.note(f"{file.name}: dropped half a letter from the end of some text, in {listed(cut)}.")
        return "UTF-8"
    if encoding:
        parts.pop(".cpg", None)
        return encoding
    if page:
        return "UTF-8"
    report.warn(f"{file.name} has no .cpg file to name its encoding. If text is garbled, give --encoding.")
    return None


def _with_whole_letters(data: bytes, is_stated: bool) -> tuple[bytes, list[str]] | None:
    """The file, and the fields that were mended. None if it is not in UTF-8."""
    start, size = struct.unpack_from("<HH", data.ljust(12), 8)
    names = [at for at in range(32, min(start, len(data)) - 32, 32) if data[at] != 0x0D]
    if not _cut_at(data[start:] + b" " + b"".join(data[at : at + 11] + b" " for at in names)):
        return data, []
    mended, cut, offset, has_letters = bytearray(data), [], 1, is_stated
    for at in names:
        width, name = data[at + 16], data[at : at + 11].partition(b"\0")[0]
        cells = range(start + offset, len(data) - width + 1, max(size, width, 1)) if width else ()
        for place, text in [(at, name), *((k, data[k : k + width].rstrip(b" \0")) for k in cells)]:
            if text.isascii():
                continue
            if (spare := _cut_at(text)) < 0:
                return None
            # In a Western code page, a last é looks like the start of a letter.
            has_letters |= not text[: len(text) - spare].isascii()
            mended[place + len(text) - spare : place + len(text)] = (b"\0" if place == at else b" ") * spare
            cut += [name.decode(errors="ignore")] * bool(spare)
        offset += width
    return (bytes(mended), list(dict.fromkeys(cut))) if has_letters else None


def _cut_at(text: bytes) -> int:
    """How many bytes at the end are only the start of a letter; -1 if the rest is not UTF-8 either."""
    try:
        return len(text) - codecs.utf_8_decode(text, "strict", False)[1]
    except UnicodeDecodeError:
        return -1
