"""Runs the code of docs/recipes.md as it stands there."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.processes import PATIENCE_SECONDS

ROOT = Path(__file__).parents[2]
RUNNERS = {
    "bash": (["bash", "-euo", "pipefail", "-c"], ["bash", "curl", "jq"]),
    "python": ([sys.executable, "-c"], []),
    "js": (["node", "--input-type=module", "--eval"], ["node"]),
}


def blocks():
    """Each language's code, and the output that the page says it prints."""
    found, language = {}, None
    for tag, text in re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / "docs/recipes.md").read_text(), re.M | re.S):
        if tag != "text":
            language = tag
        found.setdefault(language, ["", ""])[tag == "text"] += text
    return found


def test_every_recipe_has_a_runner():
    assert blocks().keys() == RUNNERS.keys()


@pytest.mark.parametrize("language", RUNNERS)
def test_the_recipes_print_what_the_page_says(service, tmp_path, language):
    runner, programs = RUNNERS[language]
    if missing := [program for program in programs if not shutil.which(program)]:
        pytest.skip(f"these recipes need {', '.join(missing)}")
    code, output = blocks()[language]
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    env = os.environ | {"NETDESIGN_URL": service.url, "NO_PROXY": "127.0.0.1"}

    run = subprocess.run(
        [*runner, code], cwd=tmp_path, env=env, capture_output=True, text=True, timeout=PATIENCE_SECONDS
    )

    assert run.returncode == 0, run.stderr
    assert run.stdout == output != ""
