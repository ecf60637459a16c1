import re
from pathlib import Path

import solver

PAGE = (Path(__file__).parents[2] / "docs" / "library.md").read_text()


def test_the_example_runs():
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    assert [link.id for link in names["result"].links] == ["2"]


def test_the_page_lists_exactly_the_public_names():
    assert sorted(re.findall(r"^\| `(\w+)", PAGE, re.MULTILINE)) == sorted(solver.__all__)
