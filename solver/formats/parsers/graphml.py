"""GraphML, as NetworkX, OSMnx, igraph and Gephi write it: a table of nodes and one of edges."""

import re
from typing import Any
from xml.parsers import expat

from solver.formats.report import Report
from solver.formats.table import Table, clean_text
from solver.formats.unpacking import File

_ROOT = re.compile(r"<(\w+:)?graphml[\s>]")
_OWN = {"node": ("id",), "edge": ("id", "source", "target", "directed")}


def is_graphml(text: str) -> bool:
    return text.lstrip().startswith("<") and bool(_ROOT.search(text, 0, 4096))


def parse_graphml(file: File, text: str, report: Report) -> list[Table]:
    report.count_cells(text.count("<") // 2, file.name)
    graph = _Graph()
    try:
        graph.parser.Parse(text, True)
    except (expat.ExpatError, ValueError) as error:
        cause = f"this is not valid XML: {error}" if isinstance(error, expat.ExpatError) else str(error)
        report.stop(cause, file.name, row=graph.parser.CurrentLineNumber, row_word="line")
    nodes, links = (_table(file, graph, tag, report) for tag in _OWN)
    nodes.kind, links.kind = "nodes", "links"
    links.directions = "join" if graph.is_directed else "two-way"
    return [table for table in (nodes, links) if table.rows]


def _table(file: File, graph: "_Graph", tag: str, report: Report) -> Table:
    elements, defaults = graph.elements[tag], graph.defaults[tag]
    header = list(dict.fromkeys([*(key for _, cells in elements for key in cells), *defaults]))
    # In a multigraph, `id` only tells parallel edges apart.
    if tag == "edge" and "id" in header and len({cells.get("id") for _, cells in elements}) < len(elements):
        header.remove("id")
    report.count_cells(len(elements) * len(header), file.name)
    rows = [[clean_text(cells.get(key, defaults.get(key, ""))) for key in header] for _, cells in elements]
    if tag == "node":
        header = ["node_id" if key == "id" else "data.node_id" if key == "node_id" else key for key in header]
    lines = [line for line, _ in elements]
    return Table(
        file.name, file.stem, "GraphML", rows, lines, header, row_word="line", crs=graph.about.get("crs")
    )


class _Graph:
    def __init__(self) -> None:
        self.elements: dict[str, list[tuple[int, dict[str, str]]]] = {tag: [] for tag in _OWN}
        self.defaults: dict[str, dict[str, str]] = {tag: {} for tag in _OWN}
        self.about: dict[str, str] = {}
        self.is_directed: bool | None = None
        self._titles: dict[str | None, str] = {}
        self._key: dict[str, str] = {}
        self._owner, self._owner_tag = self.about, "graph"
        self._title: str | None = None
        self._text: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartDoctypeDeclHandler = self._doctype
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self._text.append

    def _doctype(self, _name: str, _system: Any, _public: Any, has_definitions: int) -> None:
        """expat fetches nothing by itself, so only definitions within the file could do harm."""
        if has_definitions:
            raise ValueError("GraphML needs no entities: remove the DOCTYPE")

    def _start(self, name: str, values: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self._text.clear()
        if tag == "key":
            self._key = values
            if "attr.name" in values:
                self._titles[values.get("id")] = values["attr.name"]
        elif tag == "hyperedge" or (tag == "graph" and self.is_directed is not None):
            raise ValueError("hyperedges and several or nested graphs are not read: save one plain graph")
        elif tag == "graph":
            self.is_directed = values.get("edgedefault") != "undirected"
        elif tag in _OWN:
            self._owner, self._owner_tag = {key: values[key] for key in _OWN[tag] if key in values}, tag
            self.elements[tag].append((self.parser.CurrentLineNumber, self._owner))
        elif tag == "data":
            self._title = self._titles.get(values.get("key"))

    def _end(self, name: str) -> None:
        tag = name.rpartition(":")[2]
        if tag == "data" and self._title:
            is_taken = self._title in self._owner and self._title in _OWN.get(self._owner_tag, ())
            self._owner[f"data.{self._title}" if is_taken else self._title] = "".join(self._text)
        elif tag == "default" and "attr.name" in self._key:
            for kind in (kind for kind in _OWN if self._key.get("for", "all") in (kind, "all")):
                self.defaults[kind][self._key["attr.name"]] = "".join(self._text)
        elif tag in _OWN:
            self._owner, self._owner_tag = self.about, "graph"
