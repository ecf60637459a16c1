"""A streaming look at a workbook before calamine loads it.

calamine fills the whole rectangle that a sheet's cells span and copies each shared string, so a tiny
file can ask for any amount of memory. It also gives a blank for `#DIV/0!` and for a formula that was
never calculated, and a blank can pass for zero. So can the 0 that a script stores beside each formula.
"""

import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from solver.formats.table import UNCALCULATED

_REFERENCE = re.compile(r"([A-Za-z]{1,3})([1-9][0-9]{0,8})")
Range = tuple[tuple[int, int], tuple[int, int]]
"""Its first and last cell, each as a row and a column from 0."""


@dataclass
class SheetSurvey:
    rows: int = 0
    columns: int = 0
    characters: int = 0
    unreadable: dict[tuple[int, int], str] = field(default_factory=dict)
    """What to show for a cell, by row and column from 1."""
    merged: list[Range] = field(default_factory=list)


def survey_sheets(archive: zipfile.ZipFile) -> dict[str, SheetSurvey]:
    parts = {name.lower(): name for name in archive.namelist()}
    if len(parts) < len(archive.namelist()):
        raise ValueError("two parts share a name")

    def elements(part: str, wanted: str) -> list[dict[str, str]]:
        found: list[dict[str, str]] = []
        _scan(archive, parts[part], lambda tag, values: found.append(values) if tag == wanted else None)
        return [{key.rpartition(":")[2]: value for key, value in values.items()} for values in found]

    targets = {r["Id"]: r["Target"] for r in elements("xl/_rels/workbook.xml.rels", "Relationship")}
    lengths = _string_lengths(archive, parts.get("xl/sharedstrings.xml"))
    is_stale = any(
        own.get("fullCalcOnLoad") in ("1", "true") for own in elements("xl/workbook.xml", "calcPr")
    )
    surveys, seen = {}, set()
    for sheet in elements("xl/workbook.xml", "sheet"):
        target = targets[sheet["id"]].lower().lstrip("/")
        part = parts[target if target.startswith("xl/") else f"xl/{target}"]
        if part in seen or sheet["name"] in surveys:
            raise ValueError("two sheets share a part or a name")
        seen.add(part)
        scanner = _SheetScanner(lengths)
        _scan(archive, part, scanner.start, scanner.text)
        surveys[sheet["name"]] = scanner.finish(is_stale)
    return surveys


def _scan(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, dict[str, str]], None],
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse_doctype(*_: object) -> None:
        raise ValueError("a workbook defines no entities")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = lambda tag, values: start(tag.rpartition(":")[2], values)
    parser.CharacterDataHandler = text
    parser.Parse(archive.read(part), True)


def _string_lengths(archive: zipfile.ZipFile, part: str | None) -> list[int]:
    lengths = [0]

    def start(tag: str, values: dict[str, str]) -> None:
        if tag == "si":
            lengths.append(0)
        elif tag == "sst" and int(values.get("uniqueCount", 0)) > 10**7:
            raise ValueError("room would be reserved for strings that are not there")

    def text(content: str) -> None:
        lengths[-1] += len(content)

    if part:
        _scan(archive, part, start, text)
    return lengths[1:]


class _SheetScanner:
    def __init__(self, string_lengths: list[int]) -> None:
        self._survey, self._string_lengths = SheetSurvey(), string_lengths
        self._row = self._column = 0
        self._tag = self._type = self._value = ""
        self._filled = self._formula = False
        self._zero_formulas: list[tuple[int, int]] = []
        self._calculated_columns: set[int] = set()

    def start(self, tag: str, values: dict[str, str]) -> None:
        self._tag = tag
        if tag == "c":
            self._close_cell()
            self._type, self._column = values.get("t", ""), self._column + 1
            if "r" in values:
                self._row, self._column = _position(values["r"])
        elif tag == "row":
            self._close_cell()
            self._row, self._column = int(values.get("r", self._row + 1)), 0
        elif tag in ("v", "is", "f"):
            self._filled, self._formula = True, self._formula or tag == "f"
        elif tag == "mergeCell":
            first, _, last = values["ref"].replace("$", "").partition(":")
            (top, left), (bottom, right) = _position(first), _position(last or first)
            self._survey.merged.append(((top - 1, left - 1), (bottom - 1, right - 1)))

    def text(self, content: str) -> None:
        if self._tag == "v":
            self._value += content.strip()[:100]

    def finish(self, is_stale: bool) -> SheetSurvey:
        """`is_stale`: the workbook asks to be calculated on opening, so no spreadsheet saved it."""
        self._close_cell()
        for place in self._zero_formulas if is_stale else ():
            if place[1] not in self._calculated_columns:
                self._survey.unreadable[place] = UNCALCULATED
        return self._survey

    def _close_cell(self) -> None:
        if not self._filled:
            return
        survey, place = self._survey, (self._row, self._column)
        if min(place) < 1:
            raise ValueError("a cell lies outside the sheet")
        survey.rows, survey.columns = max(survey.rows, self._row), max(survey.columns, self._column)
        if self._type == "s" and self._value:
            survey.characters += self._string_lengths[int(self._value)]
        elif self._type == "e":
            survey.unreadable[place] = self._value or "#N/A"
        elif self._formula and not self._value and self._type != "str":
            survey.unreadable[place] = UNCALCULATED
        elif self._formula and self._value == "0" and self._type != "b":
            self._zero_formulas.append(place)
        elif self._formula:
            self._calculated_columns.add(self._column)
        self._value, self._filled, self._formula = "", False, False


def _position(reference: str) -> tuple[int, int]:
    if not (match := _REFERENCE.fullmatch(reference)):
        raise ValueError("a cell has no valid reference")
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column
