"""What the SVG writers share: a titled sheet, and elements whose text stays text."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

WIDTH = 1000
INK, FAINT_INK = "#1c2530", "#5b6775"

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def new_sheet(height: int, name: str, subtitle: str, metadata: str | None = None) -> Element:
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {WIDTH} {height}", role="img")
    svg.attrib |= {"width": str(WIDTH), "height": str(height), "font-family": "system-ui, sans-serif"}
    add(svg, "title", name)
    if metadata:
        add(svg, "metadata", metadata)
    add(svg, "rect", width=WIDTH, height=height, fill="#fff")
    add(svg, "text", shortened(name, 70), x=30, y=42, font_size=22, font_weight=600, fill=INK)
    add(svg, "text", subtitle, x=30, y=66, font_size=14, fill=FAINT_INK)
    return svg


def sheet_text(svg: Element) -> str:
    indent(svg)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(svg, "unicode") + "\n"


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 1] + "…"


def xml_safe(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def add(parent: Element, tag: str, text: str | None = None, **attributes: str | float) -> Element:
    element = SubElement(parent, tag)
    for name, value in attributes.items():
        element.set(name.replace("_", "-"), value if isinstance(value, str) else f"{round(value, 2):g}")
    element.text = text and xml_safe(text)
    return element
