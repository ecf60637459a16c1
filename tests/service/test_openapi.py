import subprocess
import sys

from tests.support.instances import THREE_TOWNS
from tests.support.processes import environment
from tests.support.service import running_service

# The schema cannot say that ids must be known and demands routable, so a body that fits it may be refused.
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance,"
    "response_headers_conformance,unsupported_method,ignored_auth"
)
CONFIGURATION = """
[parameters]
"query.wait" = 0

[[operations]]
include-path-regex = "[{{]id[}}]"
exclude-method = "DELETE"
parameters = {{ "path.id" = "{job_id}", "query.wait" = 0 }}
"""


def examples(service, path):
    operation = service.get("/openapi.json")["paths"][path]["post"]
    return [
        example["value"]
        for example in operation["requestBody"]["content"]["application/json"]["examples"].values()
    ]


def test_every_example_in_the_reference_works(service):
    parents = [service.submit(instance) for instance in examples(service, "/v1/jobs")]
    assert [service.result(job_id)["optimal"] for job_id in parents] == [True] * 3
    for changes in examples(service, "/v1/jobs/{id}/scenarios"):
        child = service.http.post(f"/v1/jobs/{parents[0]}/scenarios", json=changes).json()
        assert service.result(child["id"])["changes"]["upper_bound"] > 0
    for asked in examples(service, "/v1/jobs/{id}/sweeps"):
        assert service.ended_sweep(service.start_sweep(parents[1], asked)["id"])["counts"]["succeeded"] > 1


def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(tmp_path):
    settings = {"workers": 1, "api_keys": "key", "max_time_limit": 0.5, "lease_seconds": 600}
    with running_service(tmp_path, **settings) as service:
        job_id = service.ended(service.submit(THREE_TOWNS))["id"]
        # With so long a lease, a backlog that waited for the worker's periodic look would take 20 minutes.
        backlog = service.start_sweep(job_id, {"vary": "demand_scale", "steps": 20})
        assert service.ended_sweep(backlog["id"])["counts"]["succeeded"] == 20
        (tmp_path / "schemathesis.toml").write_text(CONFIGURATION.format(job_id=job_id))
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json"]
        options = {
            "--header": "Authorization: Bearer key",
            "--checks": CHECKS,
            "--phases": "examples,fuzzing",
            "--seed": "1",
            "--max-examples": "10",
            "--suppress-health-check": "all",
            "--generation-database": "none",
        }
        command += [f"{name}={value}" for name, value in options.items()]
        run = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr
        assert service.program.log_lines(level="error") == []
