import json
import os
import re
import shlex
import signal
import subprocess
from pathlib import Path

import pytest

from tests.support.installation import Installation, free_port
from tests.support.waiting import eventually

needs_procfs = pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="Reads the process table")


def printed(installation, label):
    return re.search(rf"^  {label} +(.+)$", installation.server.output, re.MULTILINE)[1]


def living_processes():
    """Each process's parent."""
    parents = {}
    for path in Path("/proc").glob("[0-9]*"):
        try:
            state, parent = (path / "stat").read_text().rpartition(")")[2].split()[:2]
        except OSError:
            continue
        if state != "Z":
            parents[int(path.name)] = int(parent)
    return parents


def children(pid):
    return {child for child, parent in living_processes().items() if parent == pid}


def descendants(pid):
    return {found for child in children(pid) for found in (child, *descendants(child))}


def whole_family(installation):
    """Gunicorn and its two workers, a worker for each of the six queues, and beat."""
    pid = installation.server.popen.pid
    eventually(lambda: len(descendants(pid)) == 10, "every process to start")
    return descendants(pid)


def test_the_printed_curl_lists_the_demo(installation):
    command = ["curl", "--silent", "--fail", "--noproxy", "*", *shlex.split(printed(installation, "curl"))]
    invoices = json.loads(subprocess.check_output(command))["data"]
    assert {"open", "paid"} <= {invoice["status"] for invoice in invoices}


def test_the_printed_password_signs_in(installation, visitor):
    url = printed(installation, "Sign in")
    visitor.get(url)
    form = {
        "login": printed(installation, "Email"),
        "password": printed(installation, "Password"),
        "csrfmiddlewaretoken": visitor.cookies["csrftoken"],
    }
    assert visitor.get("/admin/").status_code == 302
    visitor.post(url, data=form, headers={"Origin": installation.url})
    assert visitor.get("/admin/").status_code == 200


def test_it_warns_that_the_default_sender_will_be_refused(installation):
    assert "Mail is sent from billing@127.0.0.1, which most" in installation.server.output


def test_a_busy_port_is_named(installation):
    port = installation.url.rpartition(":")[2]
    done = installation.run("up", "--port", port, check=False)
    [line] = done.stderr.splitlines()
    assert done.returncode == 1
    assert f"Cannot listen on 127.0.0.1:{port}" in line


def test_an_unreachable_database_is_named_without_its_password(tmp_path):
    url = f"postgres://shop:hunter2@127.0.0.1:{free_port()}/books"
    with Installation(tmp_path, DATABASE_URL=url) as broken:
        done = broken.run("up", "--port", "0", check=False)
    [line] = done.stderr.splitlines()
    assert done.returncode == 1
    assert "Cannot open the database books" in line
    assert "hunter2" not in line


@needs_procfs
@pytest.mark.slow
def test_stopping_restarting_and_being_killed(own_installation):
    made = own_installation.start("--no-demo")
    headers = {"Authorization": f"Bearer {printed(made, 'Secret')}"}
    family = whole_family(made)
    made.server.popen.send_signal(signal.SIGINT)
    assert made.server.popen.wait(30) == 0
    assert not family & set(living_processes())
    assert made.server.output.splitlines()[-1].startswith("Plugipay is running")

    made.start()
    assert "Password" not in made.server.output
    family = whole_family(made)
    for child in children(made.server.popen.pid):
        os.kill(child, signal.SIGKILL)
    eventually(lambda: not family & set(living_processes()), "the old processes to end")
    family = whole_family(made)
    with made.http() as client:
        assert client.get("/v1/invoices", headers=headers).json()["data"] == []

    made.server.popen.kill()
    eventually(lambda: not family & set(living_processes()), "the orphans to end")
