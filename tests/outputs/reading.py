"""Reading a report or a workbook back."""

import io
from html.parser import HTMLParser

import openpyxl

from solver.formats.writers import export


def sheets(instance, result):
    book = openpyxl.load_workbook(io.BytesIO(export(instance, result, "xlsx").content))
    return {sheet.title: sheet for sheet in book}


def rows(sheet, *titles):
    header, *body = sheet.values
    return [tuple(row[header.index(title)] for title in titles) for row in body]


class Report(HTMLParser):
    @classmethod
    def of(cls, instance, result, **more):
        return cls(export(instance, result, "html", **more).content)

    def __init__(self, content):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), set(), []
        self.feed(content.decode())
        self.text = " | ".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.texts.append(data)
