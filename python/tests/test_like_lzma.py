"""Each test runs on `lzma` too, so what it expects is what `lzma` does."""

import array
import io
import lzma
import tarfile
from functools import partial
from pathlib import Path
from types import ModuleType

import pytest

import synz
from support import LOG, SMALL, flipped

pytestmark = pytest.mark.parametrize("module", [lzma, synz], ids=["lzma", "synz"])


def packed(module: ModuleType, content: bytes = LOG) -> bytes:
    return module.compress(content, **(SMALL if module is synz else {}))


def test_any_buffer_comes_back(module: ModuleType) -> None:
    for data in (b"", bytearray(b"abc"), memoryview(LOG), array.array("i", range(99))):
        assert module.decompress(bytearray(module.compress(data))) == bytes(data)
    with pytest.raises(TypeError):
        module.compress("text")


def test_usual_arguments(module: ModuleType) -> None:
    archive = module.compress(
        LOG, format=module.FORMAT_XZ, check=module.CHECK_CRC64, preset=0 | module.PRESET_EXTREME
    )
    assert module.decompress(archive, format=module.FORMAT_AUTO, memlimit=1 << 30) == LOG
    with pytest.raises(module.LZMAError):
        module.decompress(archive, memlimit=1024)


def test_archives_in_a_row(module: ModuleType) -> None:
    row = packed(module, b"one ") + packed(module, b"") + packed(module, b"two")
    assert module.decompress(row) == module.open(io.BytesIO(row)).read() == b"one two"


def test_bad_archives(module: ModuleType) -> None:
    archive = packed(module)
    for bad in (b"", b"this is no archive at all", archive[:-9], flipped(archive, 99)):
        with pytest.raises(module.LZMAError):
            module.decompress(bad)
    with pytest.raises(EOFError):
        module.open(io.BytesIO(archive[:-30])).read()


def test_write_append_and_exclusive(module: ModuleType) -> None:
    for mode, path in (("x", "a"), ("wb", b"a"), ("a", Path("a"))):
        with module.open(path, mode) as file:
            assert file.write(array.array("h", b"ab")) == 2
            file.writelines([b"c", b"\n"])
            assert (file.tell(), file.writable(), file.seekable()) == (4, True, False)
    with pytest.raises(FileExistsError):
        module.open("a", "x")
    with module.LZMAFile("a") as file:
        assert list(file) == [b"abc\n", b"abc\n"]


def test_text(module: ModuleType) -> None:
    for mode in ("wt", "at"):
        with module.open("a", mode, encoding="latin-1", newline="\r\n") as file:
            print("größe", file=file, flush=True)
    assert module.decompress(Path("a").read_bytes()) == b"gr\xf6\xdfe\r\n" * 2
    with module.open("a", "rt", encoding="ascii", errors="replace") as file:
        line, place = file.readline(), file.tell()
        assert line == file.read() == "gr\ufffd\ufffde\n"
        file.seek(place)
        assert file.read() == line


def test_bad_modes(module: ModuleType) -> None:
    for mode in ("", "rw", "r+", "rbt", "q"):
        with pytest.raises(ValueError):
            module.open("a", mode)
    with pytest.raises(ValueError):
        module.open("a", "wb", encoding="utf-8")
    with pytest.raises(TypeError):
        module.open(1.5)
    with pytest.raises(FileNotFoundError):
        module.open("a")


def test_reading_and_seeking(module: ModuleType) -> None:
    file = module.open(io.BytesIO(packed(module) * 2))
    content, buffer = LOG * 2, bytearray(9000)
    assert content.startswith(file.peek()) and file.tell() == 0
    assert file.read1(5) + file.readline(3) == content[:8]
    assert file.readinto(buffer) == 9000 and buffer == content[8:9008]
    for offset, whence, place in [
        (30_000, 0, 30_000),
        (-20_000, 1, 10_100),
        (-150, 2, len(content) - 150),
        (7, 0, 7),
        (10**9, 0, len(content)),
        (-(10**9), 1, 0),
        (5, 2, len(content)),
    ]:
        assert file.seek(offset, whence) == file.tell() == place
        assert file.read(100) == content[place : place + 100]


def test_closed_and_one_way_files(module: ModuleType) -> None:
    under = io.BytesIO()
    with module.open(under, "w") as writer, pytest.raises(io.UnsupportedOperation):
        writer.read()
    writer.close()
    under.seek(0)
    with module.open(under) as reader:
        assert reader.read() == b""
        with pytest.raises(io.UnsupportedOperation):
            reader.write(b"a")
    assert reader.closed and not under.closed
    for call in (reader.read, reader.tell, reader.readable, partial(writer.write, b"a")):
        with pytest.raises(ValueError):
            call()


def test_tarfile(module: ModuleType) -> None:
    Path("log").write_bytes(LOG)
    with module.open("a", "w") as file, tarfile.open(fileobj=file, mode="w") as tar:
        tar.add("log")
    with module.open("a") as file, tarfile.open(fileobj=file) as tar:
        assert tar.extractfile("log").read() == LOG


def test_compressor(module: ModuleType) -> None:
    compressor = module.LZMACompressor()
    pieces = [compressor.compress(LOG[at : at + 777]) for at in range(0, len(LOG), 777)]
    assert b"".join(pieces) + compressor.flush() == module.compress(LOG)
    for call in (compressor.flush, partial(compressor.compress, b"a")):
        with pytest.raises(ValueError):
            call()


def test_decompressor_byte_by_byte(module: ModuleType) -> None:
    decompressor, content = module.LZMADecompressor(), b""
    for byte in packed(module):
        assert decompressor.needs_input and not decompressor.eof
        content += decompressor.decompress(bytes([byte]))
    assert (content, decompressor.eof, decompressor.needs_input) == (LOG, True, False)
    with pytest.raises(EOFError):
        decompressor.decompress(b"")


@pytest.mark.parametrize("most", [1000, 4096, len(LOG)])
def test_decompressor_with_max_length(module: ModuleType, most: int) -> None:
    decompressor, following = module.LZMADecompressor(), packed(module, b"next")
    assert decompressor.decompress(packed(module) + following, max_length=0) == b""
    content = b""
    while not decompressor.eof:
        assert not decompressor.needs_input and decompressor.unused_data == b""
        piece = decompressor.decompress(b"", most)
        assert len(piece) == min(most, len(LOG) - len(content))
        content += piece
    assert (content, decompressor.unused_data) == (LOG, following)


def test_decompressor_of_nothing_and_of_damage(module: ModuleType) -> None:
    decompressor = module.LZMADecompressor()
    assert decompressor.decompress(packed(module, b"")) == b"" and decompressor.eof
    for bad in (b"this is no archive at all", flipped(packed(module), 99)):
        with pytest.raises(module.LZMAError):
            module.LZMADecompressor().decompress(bad)
