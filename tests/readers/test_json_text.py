import json

import pytest

from solver.formats.json_text import decode_json
from solver.model.faults import InvalidInstance


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("escaped", [False, True])
def test_json_is_decoded_from_any_unicode(encoding, escaped):
    value = {"name": '東京 🚆 \\"' + "[" * 99, "id": 2**70, "x": [1.5, None]}
    assert decode_json(json.dumps(value, ensure_ascii=escaped).encode(encoding)) == value


@pytest.mark.parametrize(
    ("data", "pointer", "words"),
    [
        (b" \n", "", "empty"),
        (b'{"links": [{"from": 1', "", "ends too early"),
        (b'{"a": 1,\n}', "", "remove the comma"),
        (b"{'a': 1}", "", "double quotes"),
        (b"{} {}", "", "line 1, column 4"),
        (b'{"a": "\xfc"}', "", "not valid UTF-8 text at byte 7"),
        (b'{"a": [0, NaN]}', "/a/1", "finite"),
        (b'{"a": -Infinity}', "/a", "finite"),
        (b'{"a/b": 1e999}', "/a~1b", "finite"),
        (b'{"a": ' + b"9" * 5000 + b"}", "/a", "digits"),
        (b'{"a": "\\udc00"}', "/a", "surrogate"),
        (b'{"a": {"\\ud800": 1}}', "/a", "surrogate"),
        (b'{"a": {"b": 1, "b": 1}}', "/a/b", "twice"),
        (b"[" * 100_000, "", "nested more than 64"),
    ],
    ids=range(14),
)
def test_bad_json_is_refused_with_its_place(data, pointer, words):
    with pytest.raises(InvalidInstance) as refusal:
        decode_json(data)
    assert words in dict(refusal.value.faults)[pointer]


def test_the_depth_limit_is_exact():
    assert decode_json(b"[[[]]]", max_depth=3) == [[[]]]
    with pytest.raises(InvalidInstance, match="more than 2 levels"):
        decode_json(b"[[[]]]", max_depth=2)
