from pathlib import Path

import pytest

import synz
from support import LOG, SMALL, log


@pytest.fixture(autouse=True)
def own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def archive() -> bytes:
    """`LOG` in several blocks."""
    return synz.compress(LOG, **SMALL)


@pytest.fixture(scope="session")
def prior() -> synz.Prior:
    return synz.train([log(30, seed) for seed in range(1, 21)], grammar="json")
