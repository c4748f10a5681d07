"""What `lzma` lacks: grammars, priors, reports, blocks and members."""

import io
import json
import os
import pickle
import random
import tarfile
from pathlib import Path

import fsspec
import pandas
import pytest

import synz
from support import LOG, PROJECT, SMALL, command, log

PASCAL = PROJECT / "corpus/prog.pas"
SEXP, LISP = PROJECT / "examples/sexp.lalrpop", PROJECT / "examples/queue.lisp"


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ""),
        ({"level": 1, "block_size": 4096, "threads": 2}, "-1 --block-size 4K"),
        ({"backend": "ppm", "format": 1}, "--backend ppm --format 1"),
        ({"grammar": "text", "prior": "none"}, "--grammar text --prior none"),
    ],
)
def test_archives_are_the_commands(options: synz.Options, flags: str) -> None:
    archive = synz.compress(PASCAL.read_bytes(), name=PASCAL, **options)
    assert archive == command("-c", *flags.split(), PASCAL)
    assert synz.decompress(archive) == PASCAL.read_bytes()


def test_a_files_name_chooses_the_grammar() -> None:
    with synz.open("a.pas.synz", "w") as file:
        file.write(LOG[:300])
    named = synz.compress(LOG[:300], name="a.pas")
    assert Path("a.pas.synz").read_bytes() == named
    assert synz.parse(LOG[:300], name="a.pas")["grammar"] == "pascal"


def test_grammars_by_name_path_and_object() -> None:
    assert {"json", "pascal", "text", "xml"} <= set(synz.grammars())
    grammar, content = synz.Grammar.from_source(SEXP.read_text()), LISP.read_bytes()
    ways = [SEXP, str(SEXP), synz.Grammar(SEXP), pickle.loads(pickle.dumps(grammar))]
    (bare,) = {synz.compress(content, grammar=way, embed_grammar=False) for way in ways}
    assert synz.decompress(bare, grammar=grammar) == content
    with pytest.raises(synz.SynzError, match=f"{grammar.fingerprint:08x}"):
        synz.decompress(bare)
    with pytest.raises(synz.SynzError, match="Absent"):
        synz.Grammar(SEXP, start="Absent")


def test_a_file_that_hides_a_built_in_grammar_is_pointed_out() -> None:
    Path("log").write_bytes(LOG)
    with pytest.raises(synz.SynzError, match="say 'log.lalrpop'"):
        synz.parse("log", grammar="log")
    assert synz.parse("log", grammar="log.lalrpop")["grammar"] == "log"


def test_a_whole_name_chooses_the_grammar_of_samples() -> None:
    sample = b"all: one two\n" * 400
    assert synz.train(sample, name="src/Makefile") == synz.train(sample, grammar="code")


def test_a_prior_helps_and_is_needed(prior: synz.Prior) -> None:
    content = log(5, seed=99)
    archive = synz.compress(content, prior=prior)
    assert len(archive) < len(synz.compress(content))
    with pytest.raises(synz.SynzError, match=f"{prior.fingerprint:08x}"):
        synz.decompress(archive)
    prior.save("my.prior")
    for way in ("my.prior", Path("my.prior"), pickle.loads(pickle.dumps(prior))):
        assert synz.decompress(archive, prior=way) == content
    assert command("-dc", "--prior", "my.prior", feed=archive) == content


def test_training_is_the_commands(prior: synz.Prior) -> None:
    os.mkdir("samples")
    for seed in range(1, 21):
        Path(f"samples/{seed:02}.json").write_bytes(log(30, seed))
    command("train", "-o", "my.prior", "samples")
    assert synz.train("samples") == synz.Prior.load("my.prior") == prior
    with pytest.raises(synz.SynzError, match="too little data"):
        synz.train([b"{}"])
    with pytest.raises(ValueError, match="nothing to train on"):
        synz.train([])
    with pytest.raises(FileNotFoundError):
        synz.train("absent")


def test_parse_gives_the_commands_json() -> None:
    assert synz.parse(PASCAL) == json.loads(command("parse", "--json", PASCAL))
    broken = b"begin x := end."
    report = synz.parse(broken, grammar="pascal")
    line = command("parse", "--json", "--grammar", "pascal", feed=broken, status=1)
    assert report["errors"] and report == json.loads(line)


def test_compare_gives_the_commands_json() -> None:
    ours = synz.compare(PASCAL, studies="escapes", level=3)
    theirs = json.loads(command("compare", "--json", "--study", "escapes", "-3", PASCAL))
    for report in (ours, theirs):
        for row in [*report["methods"], *report["peers"], report["no_grammar"]]:
            del row["encode_seconds"], row["decode_seconds"]
    assert ours == theirs
    with pytest.raises(ValueError, match="no study"):
        synz.compare(b"", studies=["none"])


def test_blocks_decode_apart(archive: bytes) -> None:
    listed = pickle.loads(pickle.dumps(synz.blocks(io.BytesIO(archive))))
    parts = [synz.decompress_block(it, archive[it.offset :][: it.length]) for it in listed]
    assert len(parts) > 4 and b"".join(parts) == LOG
    assert parts == [LOG[it.content_offset :][: it.content_length] for it in listed]
    with pytest.raises(synz.SynzError):
        synz.decompress_block(listed[0], archive[listed[1].offset :])


def test_a_decompressor_reads_blocks_that_have_member_filters() -> None:
    dice, packed = random.Random(1), io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w", format=tarfile.GNU_FORMAT) as tar:
        for number in range(400):
            member = tarfile.TarInfo(str(number))
            member.size = 1024
            tar.addfile(member, io.BytesIO(dice.randbytes(member.size)))
    archive = synz.compress(packed.getvalue(), level=1, block_size=64 << 10)
    mark, length = archive[synz.blocks(io.BytesIO(archive))[8].offset :][:2]
    assert mark == 2 and length > 64
    decompressor = synz.SynzDecompressor()
    pieces = [archive[at : at + 50] for at in range(0, len(archive), 50)]
    assert b"".join(map(decompressor.decompress, pieces)) == packed.getvalue()
    assert decompressor.eof


def test_members(archive: bytes) -> None:
    odd = os.fsdecode(b"tree/\xff")
    os.mkdir("tree")
    Path("tree/log").write_bytes(LOG)
    Path(odd).touch()
    os.link("tree/log", "tree/same")
    with synz.open("a", "w", **SMALL) as file, tarfile.open(fileobj=file, mode="w") as tar:
        tar.add("tree")
    assert synz.members("a") == [("tree/", 0), ("tree/log", len(LOG)), ("tree/same", 0), (odd, 0)]
    assert synz.read_member("a", "./tree/log") == synz.read_member("a", "tree/same") == LOG
    assert synz.read_member(io.BytesIO(Path("a").read_bytes()), odd) == b""
    for path, cause in (("tree", "is a folder"), ("absent", "no such member")):
        with pytest.raises(KeyError, match=cause):
            synz.read_member("a", path)
    with pytest.raises(synz.SynzError, match="no tar"):
        synz.members(io.BytesIO(archive))


@pytest.mark.parametrize("url", ["memory://a.csv.synz", "a.csv.synz"])
def test_fsspec(url: str) -> None:
    table = pandas.DataFrame({"n": range(50), "name": ["größe"] * 50})
    with fsspec.open(url, "wt", compression="infer", encoding="utf-8") as file:
        table.to_csv(file, index=False)
    with fsspec.open(url) as file:
        assert synz.decompress(file.read()) == table.to_csv(index=False).encode()
    with fsspec.open(url, compression="infer") as file:
        assert pandas.read_csv(file).equals(table)


def test_pandas_reads_a_url(archive: bytes) -> None:
    fsspec.filesystem("memory").pipe_file("/a.jsonl.synz", archive)
    options = {"compression": "infer"}
    table = pandas.read_json("memory://a.jsonl.synz", lines=True, storage_options=options)
    assert list(table["n"]) == list(range(600))
