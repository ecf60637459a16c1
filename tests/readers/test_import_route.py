import pytest

from tests.readers.reading import DEMAND, LINKS, REPOSITORY, zipped

ROADS = "from,to,slog,far,capacity\nP,R,2,7,900\nP,P,1,1,900\n"


def post(service, files, **fields):
    parts = [
        ("files", (name, data.encode() if isinstance(data, str) else data)) for name, data in files.items()
    ]
    return service.http.post("/v1/instances/import", files=parts, data=fields)


def test_a_refusal_names_the_fields_that_would_mend_it(service):
    response = post(service, {"roads.csv": ROADS, "od.csv": DEMAND}, cost_column="")
    assert (response.status_code, response.headers["content-type"]) == (422, "application/problem+json")
    rate, column = response.json()["errors"]
    assert (rate["pointer"], rate["setting"], rate["file"]) == (
        "/build_per_length",
        "build_per_length",
        "roads.csv",
    )
    assert (column["setting"], column["choices"][:2]) == ("cost_column", ["slog", "far"])
    assert [(remedy["setting"], remedy.get("role")) for remedy in rate["remedies"]] == [
        ("build_per_length", None),
        ("column", "build_cost"),
        ("existing", None),
    ]
    assert "`build_per_length`" in rate["detail"]
    assert "--" not in response.text


def test_an_imported_instance_can_be_submitted_as_it_is(service):
    files = {"study.zip": zipped({"roads.csv": ROADS.encode("utf-16"), "od.csv": DEMAND})}
    answer = post(service, files, build_per_length="3", column=["unit_cost=slog", "length=far"]).json()
    assert (answer["size"]["nodes"], answer["size"]["demands"]) == (2, 1)
    assert answer["tables"][0]["roles"] == {"from": "from", "to": "to", "unit_cost": "slog", "length": "far"}
    assert "the build cost is 3 × length" in " ".join(answer["notes"])
    assert ["capacity" in answer["warnings"][0], "self loop" in answer["warnings"][1]] == [True, True]
    assert service.solve(answer["instance"])["upper_bound"] == 3 * 7 + 4 * 2


def test_a_study_is_imported_with_its_settings_and_comes_back_as_a_geopackage(service):
    files = {path.name: path.read_bytes() for path in (REPOSITORY / "examples/heat").iterdir()}
    fields = {"snap": 50, "build_per_length": 900, "unit_per_length": 0, "skip_unreachable": "true"}
    fields |= {"budget": 1e6, "build_weight": 0.5, "plant": ["River works", "East boiler"]}
    instance = post(service, files, **fields).json()["instance"]
    assert (instance["budget"], instance["costs"]["build_weight"], len(instance["demands"])) == (1e6, 0.5, 6)
    job_id = service.submit(instance)
    service.ended(job_id)
    package, collection = (
        service.http.get(f"/v1/jobs/{job_id}/result", params={"format": name}) for name in ("gpkg", "geojson")
    )
    assert (package.headers["content-type"], package.content[68:72]) == (
        "application/geopackage+sqlite3",
        b"GPKG",
    )
    assert collection.json()["features"][0]["geometry"]["coordinates"][0] == pytest.approx(
        [9.86, 51.45], abs=0.02
    )
    assert 0 < collection.json()["result"]["build_cost"] <= 1e6


def test_a_bad_cell_comes_with_its_file_row_and_column(service):
    (error,) = post(service, {"l.csv": LINKS.replace("20", "inf"), "d.csv": DEMAND}).json()["errors"]
    assert (error["pointer"], error["file"], error["row"], error["column"]) == (
        "/files",
        "l.csv",
        3,
        "build_cost",
    )


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("build_per_length", "nan", "finite"),
        ("build_per_length", "-1", "at least 0"),
        ("build_per_lenght", "1", "did you mean `build_per_length`?"),
        ("column", "tons", "`=`"),
        ("column", "size=tons", "'amount'"),
        ("directions", "both", "'join'"),
        ("encoding", "zlib", "must name an encoding"),
    ],
)
def test_a_bad_field_is_named(service, field, value, words):
    response = post(service, {"l.csv": LINKS, "d.csv": DEMAND}, **{field: value})
    (error,) = response.json()["errors"]
    assert (response.status_code, error["pointer"]) == (422, f"/{field}")
    assert words in error["detail"]


@pytest.mark.parametrize(
    ("request_", "status"),
    [
        ({"json": {}}, 415),
        ({"files": {"decimal": (None, "point")}}, 422),
        ({"content": b"nonsense", "headers": {"Content-Type": "multipart/form-data; boundary=b"}}, 400),
        ({"content": b"", "headers": {"Content-Type": "multipart/form-data"}}, 400),
    ],
)
def test_a_request_without_files_is_a_problem(service, request_, status):
    response = service.http.post("/v1/instances/import", **request_)
    assert (response.status_code, response.json()["status"]) == (status, status)
