"""Who gets in, and what a server refuses to start with."""

import contextlib
import shutil
import socket
import sqlite3

from harness import Client, add_user
from programs import MAXCUT, MAXCUT_OPTIMUM, PATIENCE, SYMCONE, assert_refused, output_of, run


def test_other_sites_are_kept_out(server):
    assert server.url.startswith("http://127.0.0.1:")
    for header, value in [
        ("Host", "other.example"),
        ("Host", f"localhost.other.example:{server.port}"),
        ("Origin", "http://other.example"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ]:
        for method in ("GET", "POST"):
            server.assert_refuses(403, header, method, "jobs", headers={header: value})
    assert server.call("GET", "jobs", headers={"Origin": server.url}) == (200, {"jobs": []})


def test_the_body_of_a_refused_request_is_no_request(server):
    inner = "POST /api/v1/jobs HTTP/1.1\r\nHost: localhost\r\n\r\n"
    outer = f"POST / HTTP/1.1\r\nHost: other.example\r\nContent-Length: {len(inner)}\r\n\r\n"
    with socket.create_connection(("127.0.0.1", server.port), PATIENCE) as connection:
        connection.sendall(outer.encode())
        with connection.makefile("rb") as answer, contextlib.suppress(ConnectionError):
            assert answer.readline().split()[1] == b"400"
            connection.sendall(inner.encode())
            assert b"HTTP/1.1" not in answer.read()
    assert server.get("jobs")["jobs"] == []


def test_only_a_plain_and_whole_body_is_taken(server):
    for header in [
        {"Content-Encoding": "gzip"},
        {"Transfer-Encoding": "chunked"},
        {"Content-Type": "multipart/form-data; boundary=x"},
    ]:
        server.assert_refuses(400, "Content-Length", "POST", "jobs", headers=header)
    with socket.create_connection(("127.0.0.1", server.port), PATIENCE) as connection:
        connection.sendall(b"POST /api/v1/jobs HTTP/1.1\r\nHost: localhost\r\n")
        connection.sendall(b"Content-Length: 100\r\n\r\n1\n")
        connection.shutdown(socket.SHUT_WR)
        while connection.recv(1024):
            pass
    assert server.get("jobs")["jobs"] == []
    assert list((server.data / "jobs").iterdir()) == []


def test_users_see_their_own_jobs_alone(serve, tmp_path):
    data = tmp_path / "data"
    tokens = [add_user(data, name) for name in ("first", "second")]
    server = serve("--url", "https://solver.example/symcone")
    first, second = (Client(server.port, token) for token in tokens)
    server.assert_refuses(401, "needs a token", "POST", "jobs", b"1")
    Client(server.port, "0" * 64).assert_refuses(401, "not valid", "GET", "server")
    job = first.submit(MAXCUT, key="same")
    first.assert_solved(job, MAXCUT_OPTIMUM)
    assert second.get("jobs")["jobs"] == []
    routes = [("GET", f"/{part}") for part in ("log", "report", "solution", "structure")]
    for method, part in [*routes, ("GET", ""), ("DELETE", ""), ("POST", "/cancel")]:
        second.assert_refuses(404, "no such job", method, f"jobs/{job}{part}")
        server.assert_refuses(401, "token", method, f"jobs/{job}{part}")
    assert second.submit(MAXCUT, key="same") != job
    proxied = {"Host": "solver.example", "Origin": "https://solver.example"}
    assert first.call("GET", "server", headers=proxied)[1]["user"] == "first"

    assert tokens[0].encode() not in (data / "symcone.db").read_bytes()
    assert data.stat().st_mode & 0o077 == 0
    for name in ("first", "second"):
        output_of(SYMCONE, "serve", "--data", data, "--remove-user", name)
    for client in (first, server):
        client.assert_refuses(401, "token", "GET", "jobs")


def test_refusals_to_start(server, tmp_path):
    def start(*flags, data=tmp_path / "other"):
        return run(SYMCONE, "serve", "--data", data, *flags)

    # On a port that is taken, nothing could listen even if the check were gone.
    assert_refused(start("--listen", "0.0.0.0", "--port", server.port), "--add-user")
    assert_refused(start("--url", "https://solver.example", "--port", server.port), "--add-user")
    assert_refused(start("--port", server.port), "cannot listen")
    assert_refused(start("--port", 0, data=server.data), "another server")
    assert_refused(start("--quota", "much"), "--quota")
    assert_refused(start("--jobs", 0), "--jobs")
    assert_refused(start("--ranks", 2), "--backend slurm")
    assert_refused(start("--add-user", "a b"), "letters")
    with contextlib.closing(sqlite3.connect(tmp_path / "other/symcone.db")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (1,)
        database.execute("PRAGMA user_version = 2")
    assert_refused(start("--port", 0), "schema version 2")


def test_the_solver_stands_without_the_server(tmp_path):
    libraries = output_of("ldd", SYMCONE)
    assert not any(name in libraries for name in ("httplib", "libssl", "libcrypto", "sqlite"))
    assert_refused(run(shutil.copy(SYMCONE, tmp_path), "serve"), "symcone-server", "not built")
