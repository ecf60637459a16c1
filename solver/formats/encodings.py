"""From bytes to text. Unicode announces itself; a legacy code page has to be judged by its words."""

import codecs
import json
import re
from collections.abc import Iterator, Sequence

from solver.formats.parsers.foreign import refusal_by_name
from solver.formats.report import Report, listed
from solver.formats.settings import text_encoding
from solver.formats.unpacking import File

_SAMPLE_WORDS = 2000
_FIELD = re.compile(rb"[^\x00-\x2f\x3a-\x3f]+")
_DECLARED = re.compile(r"""<\?xml[^>]{0,100}encoding=["']([\w.-]{1,30})""")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c]")
_SIGNS = "\xa0€£¥°²³µ×·–—‘’“”«»„…№§ºª"
_INNER_SIGNS = "\xa0’–—·"
# The letters beyond ASCII of the languages that each code page serves.
_ALPHABETS = {
    "cp1252": ("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíñóúüàèòçï", "áâãàçéêíóôõú", "àèéìòù", "åäöæøé"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıi̇öşüâî",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
}
# For each double-byte code page, the lead bytes of its everyday characters.
_EVERYDAY = {"cp932": range(0x81, 0x99), "cp949": range(0xB0, 0xC9), "gb18030": range(0xA1, 0xD8)}
_HALF_WIDTH_KATAKANA = re.compile("(?:[ｶ-ﾄﾊ-ﾎｳ]ﾞ|[ﾊ-ﾎ]ﾟ|[･-ﾝ]){3,}")
_OTHERS = ["cp932", "gb18030", "cp950", "cp949", "cp874", *(f"cp{page}" for page in range(1250, 1259))]


def decode_files(files: Sequence[File], encoding: str | None, report: Report) -> list[str]:
    """Files that are not Unicode are taken to share one code page, so that their ids match."""
    texts = [_as_unicode(file, bool(encoding), report) for file in files]
    legacy = [file for file, text in zip(files, texts, strict=True) if text is None]
    page = encoding or (_guess_code_page(legacy, report) if legacy else "utf-8")
    return [
        _plain_text(_decode(file, page, report) if text is None else text, file, report)
        for file, text in zip(files, texts, strict=True)
    ]


def _as_unicode(file: File, is_told: bool, report: Report) -> str | None:
    if refusal_by_name(file.name) and _CONTROL.search(file.data[:4096].decode("latin-1").replace("\0", "")):
        report.stop(_not_text(file), file.name)
    encoding = json.detect_encoding(file.data)  # By the BOM, or else by where the zero bytes fall.
    if encoding != "utf-8":
        return _decode(file, encoding, report)
    if b"\0" in file.data and not is_told:
        report.stop(_not_text(file), file.name)
    if b"\0" not in file.data and _decodes(file.data, "utf-8"):
        return file.data.decode()
    # UTF-8 with a stray byte is refused at that byte: any code page would garble the rest.
    is_utf8 = [_decodes(word, "utf-8") for word in _foreign_words(file.data)]
    return _decode(file, "utf-8", report) if not is_told and 2 * sum(is_utf8) >= len(is_utf8) else None


def _foreign_words(data: bytes) -> Iterator[bytes]:
    return (word for match in _FIELD.finditer(data) if not (word := match[0]).isascii())


def _decode(file: File, encoding: str, report: Report) -> str:
    try:
        return file.data.decode(encoding)
    except UnicodeError as error:
        line = file.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"this is not {codecs.lookup(encoding).name} text: save it as UTF-8, or give --encoding"
        report.stop(cause, file.name, row=line, row_word="line", setting="encoding")


def _plain_text(text: str, file: File, report: Report) -> str:
    if _CONTROL.search(text, 0, 4096) or "\0" in text:
        report.stop(_not_text(file), file.name)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _not_text(file: File) -> str:
    unknown = "this is not a text file, a workbook, a GIS layer or a zip: export it as CSV or GeoPackage"
    return refusal_by_name(file.name) or unknown


def _guess_code_page(files: Sequence[File], report: Report) -> str:
    fields = dict.fromkeys(word for file in files for word in _foreign_words(file.data))
    words = [word for word in fields if len(word) < 200][:_SAMPLE_WORDS]
    page = _likeliest(words, b"\n".join(fields))
    if page is None:
        cause = "the encoding cannot be told: save it as UTF-8, or give --encoding, such as cp1252 or cp932"
        report.stop(cause, files[0].name, setting="encoding")
    examples = listed(word.decode(page, "replace") for word in words[:3])
    names = ", ".join(file.name for file in files)
    report.warn(f"Read {names} in code page {page}, giving {examples}. If that is wrong, give --encoding.")
    return page


def _likeliest(words: list[bytes], everything: bytes) -> str | None:
    pages = [page for page in _OTHERS if _decodes(everything, page)]
    read = {page: [word.decode(page, "replace") for word in words] for page in pages}
    latin = [page for page in _ALPHABETS if page in read and all(map(_is_latin, read[page]))]
    for page in latin:
        letters = {c for word in read[page] for c in word.lower() if c.isalpha() and not c.isascii()}
        if any(letters <= {*alphabet, *_SIGNS} for alphabet in _ALPHABETS[page]):
            return page
    if "cp1252" in latin:
        return "cp1252"
    cyrillic = read.get("cp1251", [])
    if all(map(_is_cyrillic, cyrillic)) and any(re.search("[А-я]{3}", word) for word in cyrillic):
        return "cp1251"
    for page, leads in _EVERYDAY.items():
        wide = [c.encode(page, "replace") for word in read.get(page, ()) for c in word if not c.isascii()]
        share = sum(len(code) == 2 and code[0] in leads for code in wide) / max(len(wide), 1)
        if share >= (0.6 if page == "cp932" else 0.95):
            return page
    if any(map(_HALF_WIDTH_KATAKANA.fullmatch, read.get("cp932", ()))):
        return "cp932"

    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    best = from_bytes(b" ".join(words), cp_isolation=pages).best() if pages and words else None
    return best.encoding if best else next(iter(latin), None)


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _is_latin(word: str) -> bool:
    """Accents come few at a time among plain letters, and signs stand at the ends of a word."""
    signs = [c for c in word if not c.isascii() and not c.isalpha()]
    inner = [c for c in word[1:-1] if c in signs and c not in _INNER_SIGNS and word[0].isalpha()]
    crowded = re.search(r"[^\x00-\x7f]{4}|^[^\x00-\x7f]{3}$|^[£¥][^\d]|^[–—’”…]\w|^“.$|ƒ", word)
    return all(c in _SIGNS for c in signs) and not inner and not crowded


def _is_cyrillic(word: str) -> bool:
    letters = "".join(c for c in word if not c.isascii() and c not in _SIGNS)
    return bool(re.fullmatch("[А-ЯЁІЇЄҐ]*|[А-ЯЁІЇЄҐ]?[а-яёіїєґў]+", letters)) or all(
        re.fullmatch("[А-Я]?[а-яё]{2,}", part) for part in word.split("_")
    )


def opening_of(file: File) -> str:
    """Enough to tell a format by, before its encoding is known."""
    is_wide = file.data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return file.data[:4096].decode("utf-16" if is_wide else "utf-8-sig", "replace")


def with_xml_in_utf8(file: File) -> File:
    """GDAL knows few of the encodings that XML may declare. A file that belies its own is left as it is."""
    declared = _DECLARED.match(opening_of(file))
    if not declared or declared[1].lower() == "utf-8":
        return file
    try:
        text = file.data.decode(text_encoding(declared[1])).removeprefix("\ufeff")
        return file._replace(data=(text[: declared.start(1)] + "UTF-8" + text[declared.end(1) :]).encode())
    except ValueError:
        return file
