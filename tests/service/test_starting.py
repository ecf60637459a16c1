"""What stops `serve` and `api` from starting is told in plain words."""

import subprocess
import sys

import pytest

from app.launcher.listener import check_exposure
from app.settings import Settings
from tests.support.processes import environment


def refusal(*arguments, **settings):
    command = [sys.executable, "-m", "app", *map(str, arguments)]
    done = subprocess.run(command, env=environment(**settings), capture_output=True, text=True, timeout=120)
    assert done.returncode == 2, done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


def test_a_taken_port_is_named(service, tmp_path):
    port = service.http.base_url.port
    assert f"port {port} is in use" in refusal("serve", "--port", port, "--data-dir", tmp_path)


def test_a_data_directory_in_use_is_named_and_its_service_unharmed(service):
    message = refusal("serve", "--port", 0, "--data-dir", service.data_dir)
    assert f"{service.data_dir} is in use" in message
    assert service.status_of("/readyz") == 200


def test_a_data_directory_that_is_a_file_is_named(tmp_path):
    (tmp_path / "file").touch()
    assert "not a directory" in refusal("serve", "--port", 0, "--data-dir", tmp_path / "file")


def test_a_damaged_store_is_reported_and_left_as_it_is(tmp_path):
    damaged = tmp_path / "store/appendonlydir/appendonly.aof.manifest"
    damaged.parent.mkdir(parents=True)
    damaged.write_text("not a manifest\n")
    assert "store.log" in refusal("serve", "--port", 0, "--data-dir", tmp_path)
    assert damaged.read_text() == "not a manifest\n"


def test_listening_beyond_loopback_needs_keys_or_leave():
    assert "NETDESIGN_API_KEYS" in refusal("api", "--host", "0.0.0.0", "--port", 0)
    check_exposure("0.0.0.0", Settings(api_keys="key"))
    check_exposure("::", Settings(allow_no_keys=True))


def test_bad_settings_are_named_without_their_values():
    message = refusal("worker", api_keys="top secret", max_body="lots", redis_url="http://:hidden@localhost")
    assert all(f"NETDESIGN_{name}:" in message for name in ("API_KEYS", "MAX_BODY", "REDIS_URL"))
    assert "secret" not in message
    assert "hidden" not in message


def test_a_list_of_keys_with_no_key_in_it_does_not_open_the_service():
    with pytest.raises(ValueError, match="no key"):
        Settings(api_keys=" , ")


@pytest.mark.parametrize("url", ["redis://:hid/den@localhost", "redis://:hidden@localhost?colour=red"])
def test_a_url_that_redis_py_would_choke_on_is_refused_at_the_start(url):
    with pytest.raises(ValueError, match="does not take") as refused:
        Settings(redis_url=url)
    assert "hid" not in refused.value.errors()[0]["msg"]
