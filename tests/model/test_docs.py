import json
import re
from pathlib import Path

import pytest

from solver.formats import ReadSettings
from solver.model import document, options, units
from solver.network.instance import parse_instance

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "instance.md").read_text("utf-8")
PARTS = [
    document.Document,
    document.Node,
    document.Link,
    document.Costs,
    document.Provenance,
    units.Units,
    options.Options,
    options.PaperParameters,
]


def test_every_instance_in_the_manual_is_valid():
    examples = re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)
    assert [len(parse_instance(json.loads(example)).node_ids()) for example in examples] == [3, 2, 3, 2, 2]


@pytest.mark.parametrize("part", PARTS)
def test_the_manual_names_every_key(part):
    keys = [field.alias or name for name, field in part.model_fields.items()]
    assert [key for key in keys if f"`{key}`" not in PAGE] == []


def test_the_manual_names_every_file_flag():
    page = (DOCS / "files.md").read_text("utf-8")
    rows = {row.split()[1].strip("`") for row in page.splitlines() if row.startswith("| `--")}
    assert [name for name in ReadSettings.model_fields if f"--{name.replace('_', '-')}" not in rows] == []
