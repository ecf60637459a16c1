import json
import sys

import pytest

from app.cli import main
from tests.support.processes import Netdesign


@pytest.fixture
def netdesign(monkeypatch, capsys, tmp_path):
    """Run the command in this process, in an empty folder. Gives its exit code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NETDESIGN_API_KEY", raising=False)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["netdesign", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def start(tmp_path):
    """Start the command as a process of its own, for tests that send it signals."""
    programs = []

    def launch(*arguments):
        programs.append(Netdesign(arguments, tmp_path / f"command-{len(programs)}.log"))
        return programs[-1]

    yield launch
    for program in programs:
        program.kill()


@pytest.fixture
def saved(tmp_path):
    def save(document):
        path = tmp_path / "instance.json"
        path.write_text(json.dumps(document))
        return path

    return save
