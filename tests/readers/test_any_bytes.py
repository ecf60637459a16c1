"""Whatever the bytes, each parser gives an instance or a clear error."""

import json
import pickle
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from solver.formats import InvalidFiles
from solver.formats.json_text import decode_json
from solver.network.instance import parse_instance
from tests.readers.reading import LINKS, REPOSITORY, read, unzipped, workbook, zipped
from tests.readers.samples import CANAD, GEOJSON, GMNS, STEINER, TNTP
from tests.readers.test_sources import CASES

SHEETS = {
    "links": [["from", "to", "length"], [1, "b", 2.5]],
    "od": [[None, 1, "b"], [1, 0, 3], ["b", "=1", 0]],
}
SAMPLES = {
    "csv": {path.name: path.read_bytes() for path in sorted((REPOSITORY / "examples/valley").iterdir())},
    "matrix": {"l.csv": LINKS, "m.csv": ";P;Q;R\nP;0;1,5;2\nQ;1.000;0;\nTotal;1;1;1\n"},
    "gmns": GMNS,
    "tntp": TNTP,
    "visum": CASES["Visum closes a direction"][0],
    "sndlib": CASES["SNDlib"][0],
    "graphml": CASES["GraphML"][0],
    "modules": CASES["SNDlib"][0],
    "capacities": {
        "l.csv": "from,to,length,capacity_ab,capacity_ba,lanes\nP,Q,1,5 MW,inf,2\nQ,R,2,9 kW,0,\n",
        "n.csv": "id,load (kW),open_cost,capacity\nP,,5,8\nR,4,,\n",
    },
    "sites": {
        "s.csv": 'id,dir,speed,wkt\na,0,30,"LINESTRING (0 0, 4 0, 9 0)"\nb,1,50,"LINESTRING (4 0, 4 5)"\n',
        "p.csv": "id,x,y,load,open_cost\nP,0,1,,5\nQ,8,1,3,\nR,4,6,2,\n",
    },
    "trips": {
        "km.csv": ",P,Q\nP,0,2\nQ,3,0\n",
        "n.csv": "id,x,y\nP,0,0\nQ,1,1\n",
        "t.csv": "o_x,o_y,d_x,d_y\n0,0,1,1\n",
    },
    "gaps": {
        "s.csv": 'length,layer,capex_per_km,time,wkt\n9,1,2,0:15,"LINESTRING Z (0 0 0, 4 0 8, 9 0 0)"\n'
        '9,0,2,0:05,"LINESTRING (4 0.1, 4 5)"\n9,0,2,0:05,"LINESTRING (4 5.1, 9 0.1)"\n',
        "n.json": '[{"id": 1, "x": 0, "y": 0}, {"id": 2, "x": 4, "y": 5}]',
        "m.mtx": "$V\n0 24\n2\n2\n1 2\n0 3\n4 0\n",
    },
    "canad": {"c.dow": CANAD},
    "steiner": {"s.stp": STEINER},
    "geojson": {"g.geojson": GEOJSON, "d.csv": "o,d,trips\nWest,East,1"},
    "json": {"i.json": (REPOSITORY / "examples/three-towns.json").read_bytes()},
    "xlsx": {
        name: data for name, data in unzipped(workbook(SHEETS)).items() if not re.search("theme|docP", name)
    },
    "zip": {"z.zip": zipped({"l.csv": LINKS, "d.csv": "o,d,trips\nP,R,1"})},
}
ODD_WORDS = [
    *(
        b"",
        b"\n",
        b",",
        b";",
        b"\t",
        b'"',
        b" ",
        b":",
        b"~",
        b"#",
        b"-",
        b"\0",
        b"\xff",
        b"\x1b[0m",
        b"\xc2\xb2",
    ),
    *(b"0", b"-1", b"1e999", b"1e30", b"nan", b"9" * 400, b"1,234", b"1.234", b"null", b"true", b"[]", b"{}"),
    *(
        b"from",
        b"to",
        b"id",
        b"x",
        b"lat",
        b"Total",
        b"geometry",
        b"Origin",
        b"END",
        b"POINT (1 2)",
        b"\\ud800",
    ),
]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 9999),
        st.sampled_from([0, 1, 1, 1, 2, 5, 9999]),
        st.sampled_from(ODD_WORDS) | st.binary(max_size=4),
    ),
    min_size=1,
    max_size=3,
)
FLAGS = {"sites": {"snap": 2, "split": "crossings", "column": ["speed=speed"]}, "trips": {"snap": 1}}
FLAGS["gaps"] = {"join_within": 0.2, "snap": 1, "crs": "EPSG:3857"}
FLAGS |= {name: {"capacities": True, "capacity_scale": 2} for name in ("modules", "capacities", "gmns")}
seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))


def edited(sample, victim, edits):
    """The sample, with runs of one file's words replaced."""
    files = {name: data.encode() if isinstance(data, str) else data for name, data in SAMPLES[sample].items()}
    name = list(files)[victim % len(files)]
    words = re.findall(rb"[\w.]+|.", files[name], re.DOTALL)
    for place, length, word in edits:
        start = place % (len(words) + 1)
        words[start : start + length] = [word]
    files[name] = b"".join(words)
    return {"b.xlsx": zipped(files)} if sample == "xlsx" else files


def check(files, **flags):
    try:
        reading = read(files, **flags)
    except InvalidFiles as error:
        assert error.faults
        assert all(fault.detail.encode() and len(fault.detail) < 1100 for fault in error.faults)
        assert not re.search("[\0-\t\x1b]", str(error))
        assert pickle.loads(pickle.dumps(error)).faults == error.faults
    else:
        sent = json.dumps(reading.to_submit(), allow_nan=False, ensure_ascii=False).encode()
        assert parse_instance(decode_json(sent)) == reading.instance


@pytest.mark.parametrize("sample", SAMPLES)
@settings(seeded, max_examples=60)
@given(victim=st.integers(0, 59), edits=EDITS)
def test_a_damaged_sample_gives_an_instance_or_a_clear_error(sample, victim, edits):
    check(edited(sample, victim, edits), build_per_length=1, **FLAGS.get(sample, {}))


@settings(seeded, max_examples=300)
@given(
    suffix=st.sampled_from(["csv", "tntp", "dow", "stp", "json", "geojson", "xlsx"]),
    opening=st.sampled_from([b"", b"", b"PK\3\4", b"\x1f\x8b", b"\xff\xfe", b"from,to,length\n"]),
    rest=st.binary(max_size=60) | st.lists(st.sampled_from(ODD_WORDS), max_size=20).map(b"".join),
)
def test_any_bytes_give_an_instance_or_a_clear_error(suffix, opening, rest):
    check({f"f.{suffix}": opening + rest}, build_per_length=1, uniform_demand=1)
