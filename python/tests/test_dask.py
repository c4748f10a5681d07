"""`synz.dask`: its logic on the local scheduler, and then on a cluster of processes."""

import io
import os
import random
import signal
from collections.abc import Iterator
from pathlib import Path

import dask
import fsspec
import pytest
from distributed import Client, LocalCluster, WorkerPlugin

import synz
import synz.dask
from support import LOG, SMALL, command, flipped, log


def lines(content: bytes) -> list[str]:
    return list(io.TextIOWrapper(io.BytesIO(content), "utf-8"))


def tree(folder: str = ".") -> list[str]:
    return sorted(str(path.relative_to(folder)) for path in Path(folder).rglob("*"))


class TestLocally:
    @pytest.fixture(autouse=True)
    def scheduler(self) -> Iterator[None]:
        with dask.config.set(scheduler="synchronous"):
            yield

    @pytest.mark.parametrize("seed", range(12))
    def test_lines_arrive_once_and_whole_wherever_blocks_end(self, seed: int) -> None:
        dice = random.Random(seed)
        content = "".join(dice.choices(["a", "é", "千", "\n", "\r\n", "long" * 6], k=20)).encode()
        cuts = sorted(dice.choices(range(len(content) + 1), k=14))
        pieces = [content[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
        Path("a").write_bytes(b"".join(synz.compress(piece, level=1) for piece in pieces))
        bag = synz.dask.read_text("a")
        assert bag.npartitions == 15 and bag.compute() == lines(content)

    @pytest.mark.parametrize("first", [0, 2, 5])
    def test_only_the_first_line_has_a_signature(self, first: int) -> None:
        content = "\ufeffa\n\ufeffb\n".encode()
        pieces = [content[:first], content[first:5], content[5:]]
        Path("a").write_bytes(b"".join(synz.compress(piece, level=1) for piece in pieces))
        assert synz.dask.read_text("a", encoding="UTF_8_SIG").compute() == ["a\n", "\ufeffb\n"]

    def test_many_archives(self) -> None:
        for name, content in (("a", b"1\r\n2"), ("b", b""), ("c", b"\xe9\n")):
            Path(f"{name}.synz").write_bytes(synz.compress(content))
        bag = synz.dask.read_text("*.synz", encoding="latin-1", newline="", include_path=True)
        found = [(line, Path(path).name) for line, path in bag.compute()]
        assert found == [("1\r\n", "a.synz"), ("2", "a.synz"), ("é\n", "c.synz")]

    def test_bad_reads(self, archive: bytes) -> None:
        Path("bad").write_bytes(flipped(archive, 99))
        Path("short").write_bytes(archive[:-1])
        with pytest.raises(synz.SynzError, match="bad, at offset 2: .*damaged"):
            synz.dask.read_text("bad").compute()
        with pytest.raises(synz.TruncatedError, match="short"):
            synz.dask.read_text("short")
        with pytest.raises(FileNotFoundError):
            synz.dask.read_text("absent*")
        for encoding in ("utf-16", "iso2022_kr"):
            with pytest.raises(ValueError, match=encoding):
                synz.dask.read_text("bad", encoding=encoding)

    @pytest.mark.parametrize("content", [b"", LOG, b"x" * 3584 * 3], ids=["empty", "log", "line"])
    def test_a_part_is_a_block(self, content: bytes) -> None:
        Path("a").write_bytes(content)
        synz.dask.compress("a", "memory://out/a.synz", part_size=4096, level=1)
        memory = fsspec.filesystem("memory")
        assert memory.find("/out") == ["/out/a.synz"]
        assert command("-dc", feed=memory.cat_file("/out/a.synz")) == content
        bag = synz.dask.read_text("memory://out/a.synz")
        assert bag.npartitions == max(1, -(-len(content) // 3584))
        assert bag.compute() == lines(content)

    @pytest.mark.parametrize("source", ["in", "in/**", ["in/a[1]", "in/deep/a"]], ids=str)
    def test_many_files_keep_their_paths(self, source: str | list[str]) -> None:
        os.makedirs("in/deep")
        Path("in/a[1]").write_bytes(b"one")
        Path("in/deep/a").write_bytes(b"two")
        written = synz.dask.compress(source, "out")
        assert tree("out") == ["a[1].synz", "deep", "deep/a.synz"]
        assert [synz.decompress(Path(path).read_bytes()) for path in written] == [b"one", b"two"]

    @pytest.mark.parametrize("protocol", ["file", "memory"])
    def test_a_target_is_no_glob(self, protocol: str) -> None:
        Path("a").write_bytes(b"one")
        system, folder = fsspec.filesystem(protocol), os.path.abspath("out[1]")
        synz.dask.compress("a", f"{protocol}://{folder}/a[2]")
        assert system.ls(folder, detail=False) == [f"{folder}/a[2]"]
        assert synz.decompress(system.cat_file(f"{folder}/a[2]")) == b"one"

    def test_a_source_is_never_replaced(self) -> None:
        Path("a").write_bytes(LOG)
        os.symlink(".", "here")
        with pytest.raises(ValueError, match="both a source and a target"):
            synz.dask.compress("a", "here/a")
        for folder in (".", "new/"):
            with pytest.raises(IsADirectoryError):
                synz.dask.compress("a", folder)
        assert Path("a").read_bytes() == LOG

    def test_tasks_can_run_again(self) -> None:
        def twice(graph: object, keys: object, **_: object) -> object:
            dask.get(graph, keys)
            return dask.get(graph, keys)

        Path("a").write_bytes(LOG)
        synz.dask.compress("a", "b", part_size=8192, level=1, compute_options={"scheduler": twice})
        assert synz.decompress(Path("b").read_bytes()) == LOG and tree() == ["a", "b"]

    def test_a_file_that_shrinks_leaves_the_target_as_it_was(self) -> None:
        def shrinking(graph: object, keys: object, **_: object) -> object:
            os.truncate("a", 10_000)
            return dask.get(graph, keys)

        Path("a").write_bytes(LOG)
        Path("b").write_bytes(b"earlier")
        with pytest.raises(synz.SynzError, match="changed while it was read"):
            synz.dask.compress("a", "b", part_size=8192, compute_options={"scheduler": shrinking})
        assert Path("b").read_bytes() == b"earlier" and tree() == ["a", "b"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[LocalCluster]:
    with (
        pytest.MonkeyPatch.context() as patch,
        dask.config.set({"temporary-directory": str(tmp_path_factory.mktemp("dask"))}),
    ):
        # Workers get a folder of their own, so a relative path would not reach them.
        patch.chdir(tmp_path_factory.mktemp("workers"))
        with LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster:
            yield cluster


@pytest.fixture
def client(cluster: LocalCluster) -> Iterator[Client]:
    with Client(cluster) as client:
        client.wait_for_workers(2)
        yield client


def kill_a_worker_midway(client: Client, task: str, note: Path) -> None:
    """One worker ends itself as it starts its third such task, and writes its id to `note`."""

    class Fault(WorkerPlugin):
        name, started = "fault", 0

        def transition(self, key: object, start: str, finish: str, **_: object) -> None:
            if finish == "executing" and task in str(key):
                self.started += 1
                if self.started == 3:
                    try:
                        with note.open("x") as file:
                            file.write(str(os.getpid()))
                    except FileExistsError:
                        return
                    os.kill(os.getpid(), signal.SIGKILL)

    client.register_plugin(Fault())


class TestOnACluster:
    def test_round_trip_with_a_prior(self, client: Client, prior: synz.Prior) -> None:
        Path("a").write_bytes(LOG)
        prior.save("my.prior")
        synz.dask.compress("a", "b", part_size=8192, prior="my.prior")
        assert synz.dask.read_text("b", prior=prior).compute() == lines(LOG)
        with pytest.raises(synz.SynzError, match="needs the prior"):
            synz.dask.read_text("b").compute()

    def test_compressing_outlives_a_worker(self, client: Client, tmp_path: Path) -> None:
        Path("a").write_bytes(content := log(2000))
        kill_a_worker_midway(client, "compress_part", tmp_path / "killed")
        synz.dask.compress("a", "b", part_size=4096, level=1)
        assert tree() == ["a", "b", "killed"]
        assert int(Path("killed").read_text()) not in client.run(os.getpid).values()
        assert command("-dc", "b") == content

    def test_reading_outlives_a_worker(self, client: Client, tmp_path: Path) -> None:
        Path("a").write_bytes(synz.compress(content := log(2000), **SMALL))
        kill_a_worker_midway(client, "decode", tmp_path / "killed")
        assert synz.dask.read_text("a").compute() == lines(content)
        assert int(Path("killed").read_text()) not in client.run(os.getpid).values()

    def test_a_failed_run_leaves_no_archive(self, client: Client) -> None:
        def shrinking(graph: object, keys: object, **_: object) -> object:
            os.truncate("a", 10_000)
            return client.get(graph, keys)

        Path("a").write_bytes(LOG)
        with pytest.raises(synz.SynzError, match="changed while it was read"):
            synz.dask.compress("a", "b", part_size=8192, compute_options={"scheduler": shrinking})
        assert tree() == ["a"]
