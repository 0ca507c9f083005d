import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).resolve().parents[1] / "e2e"))

from harness import Server, circulant_cut  # noqa: E402


@pytest.fixture
def serve(tmp_path):
    """Starts servers on one data folder, and ends them and their jobs."""
    servers = []

    def start(*flags, **options):
        servers.append(Server(tmp_path / "data", flags, **options))
        servers[-1].start()
        return servers[-1]

    yield start
    for server in servers:
        server.close()


@pytest.fixture
def server(serve):
    return serve()


@pytest.fixture(scope="session")
def slow(tmp_path_factory):
    """A file that takes long enough to be caught half way, and its optimum."""
    path = tmp_path_factory.mktemp("slow") / "slow.dat-s"
    text, optimum = circulant_cut(600)
    path.write_text(text)
    return path, optimum
