//! `--members`, `--member` and `--range`, on files and on pipes.
#![cfg(target_os = "linux")]

use std::io::Cursor;

use crate::support::{Ran, Sandbox, noise, pascal, project_file};

/// Runs synz on the file `archive`, and holds the result against that from a pipe.
#[track_caller]
fn ask(sandbox: &Sandbox, arguments: &str) -> Ran {
    let piped = sandbox.shell(&format!("cat archive | synz {arguments}"));
    let ran = sandbox.shell(&format!("synz {arguments} archive"));
    assert!(
        piped.stdout == ran.stdout && piped.status == ran.status,
        "{}",
        piped.stderr
    );
    ran
}

#[test]
fn a_range_is_a_slice_of_the_content() {
    let sandbox = Sandbox::new();
    sandbox.write("a", pascal(200)).write("b", noise(9000));
    sandbox
        .shell("synz -1c --block-size 4K a b >archive")
        .succeeds();
    let content = [pascal(200), noise(9000)].concat();
    let all = content.len();
    for (range, expected) in [
        (":", 0..all),
        (":1", 0..1),
        ("4000:13000", 4000..13000),
        ("8K:", 8192..all),
        ("77:77", 0..0),
        ("15000:1T", 15000..all),
        ("18446744073709551615:", 0..0),
    ] {
        let part = ask(&sandbox, &format!("-dc --range {range}")).bytes();
        assert!(part == content[expected], "{range}");
    }
    sandbox
        .shell("synz -dcf --range 0:0 a")
        .fails(1, "not a synz archive");
    let endless = "{ cat archive; cat /dev/zero; } | synz -dc --range :7";
    assert_eq!(sandbox.shell(endless).text(), "program");
}

#[test]
fn members_are_found_in_every_format_of_tar() {
    let (sandbox, long) = (
        Sandbox::new(),
        format!("d/{}/{}", "f".repeat(80), "n".repeat(60)),
    );
    sandbox.write(&long, pascal(200)).write("d/empty", "");
    sandbox
        .write("d/noise", noise(5000))
        .write("d/tab\tand\n\x1b", "odd");
    sandbox
        .shell("ln d/noise d/same; ln -s empty d/to; tar cf d/inner.tar d/empty")
        .succeeds();
    let length = pascal(200).len();
    let expected = format!(
        "0\td/\n0\td/empty\n0\t{}\n{length}\t{long}\n10240\td/inner.tar\n5000\td/noise\n0\td/same\n\
         3\td/tab\\tand\\n\\u{{1b}}\n0\td/to\n",
        &long[..83]
    );
    for pack in [
        "tar --sort=name --format=gnu -cf - d | synz",
        "tar --sort=name --format=pax -cf - d | synz --backend lambda",
        "tar --sort=name --format=ustar -cf - d | synz -q --memory-limit 20K",
        "synz -c --tar d",
    ] {
        sandbox
            .shell(&format!("{pack} -1 --block-size 4K >archive"))
            .succeeds();
        let sorted = |text: &str| -> std::collections::BTreeSet<String> {
            text.lines().map(Into::into).collect()
        };
        assert_eq!(
            sorted(&ask(&sandbox, "-l --members").text()),
            sorted(&expected)
        );
        let asked =
            format!("-dc --member d/same --member d/empty --member ./{long} --member d/t?b*");
        let content = [&noise(5000), &pascal(200), &b"odd"[..]].concat();
        assert!(ask(&sandbox, &asked).bytes() == content, "{pack}");
        assert!(ask(&sandbox, "-dc --member d/inner.tar").bytes() == sandbox.read("d/inner.tar"));
    }
    ask(&sandbox, "-dc --member d").fails(1, "d: is a folder");
    ask(&sandbox, "-dc --member d/to").fails(1, "is a symbolic link to empty");
    let ran = ask(&sandbox, "-dc --member noise --member d/noise");
    assert!(ran.stdout == noise(5000));
    ran.fails(1, "noise: the tar has no such member");
}

#[test]
fn the_members_of_the_first_releases_archives_are_those_that_tar_sees() {
    let sandbox = Sandbox::new();
    for name in ["tar-gnu", "tar-pax"] {
        let golden = project_file(&format!("corpus/archives/{name}.synz"));
        sandbox.write("archive", std::fs::read(golden).unwrap());
        let listed = ask(&sandbox, "-l --members").text();
        let members: Vec<_> = listed.lines().flat_map(|it| it.split_once('\t')).collect();
        let by_tar = sandbox.shell("tar -I synz -tf archive").text();
        assert!(members.iter().map(|it| it.1).eq(by_tar.lines()));
        let (size, path) = members.iter().rfind(|it| it.0 != "0").unwrap();
        let content = ask(&sandbox, &format!("-dc --member '{path}'")).bytes();
        assert_eq!(content.len().to_string(), *size);
        assert!(
            content
                == sandbox
                    .shell(&format!("tar -I synz -xOf archive '{path}'"))
                    .bytes()
        );
    }
}

#[test]
fn the_last_member_of_a_name_counts_and_a_link_keeps_what_it_had() {
    let sandbox = Sandbox::new();
    let line =
        "echo old >a; ln a b; tar cf t a b; rm a; echo new >a; tar rf t a; synz t -o archive";
    sandbox.shell(line).succeeds();
    assert_eq!(
        ask(&sandbox, "-dc --member a --member b").text(),
        "new\nold\n"
    );
}

#[test]
fn a_sparse_member_gets_its_holes_back() {
    let sandbox = Sandbox::new();
    let write = "echo $n | dd of=holes bs=16K seek=$n conv=notrunc 2>&-";
    let line = format!("truncate -s 600K holes; for n in $(seq 30); do {write}; done; echo z >z");
    sandbox.shell(&line).succeeds();
    let pax = ["0.0", "0.1", "1.0"].map(|it| format!("pax --sparse-version={it}"));
    for format in pax.iter().map(String::as_str).chain(["gnu"]) {
        let pack = format!("tar -S --format={format} -cf - holes z | synz -1 >archive");
        sandbox.shell(&pack).succeeds();
        assert_eq!(
            ask(&sandbox, "-l --members").text(),
            "614400\tholes\n2\tz\n"
        );
        assert!(
            ask(&sandbox, "-dc --member holes").bytes() == sandbox.read("holes"),
            "{format}"
        );
    }
}

/// 200 files in 50 blocks, of which all but the first have member filters.
fn large_tree() -> Sandbox {
    let sandbox = Sandbox::new();
    for file in 0..200 {
        sandbox.write(format!("d/{file:03}"), noise(2000 + file));
    }
    sandbox
        .shell("synz -1 --block-size 12K --tar -o archive d")
        .succeeds();
    sandbox
}

/// Overwrites most of the payload of each block that holds none of these bytes of the content.
fn ruin_all_but(sandbox: &Sandbox, kept: &[std::ops::Range<u64>]) {
    let mut archive = sandbox.read("archive");
    for block in synz::blocks(Cursor::new(archive.clone())).unwrap() {
        let end = block.content_offset + block.content_length;
        if !kept
            .iter()
            .any(|it| it.start < end && block.content_offset < it.end)
        {
            archive[block.offset as usize..][..block.length as usize]
                .iter_mut()
                .skip(50)
                .for_each(|byte| *byte = 0xff);
        }
    }
    sandbox.write("archive", archive);
}

#[test]
fn blocks_that_are_not_needed_are_skipped_and_the_others_are_checked() {
    let sandbox = large_tree();
    let content = ask(&sandbox, "-dc").bytes();
    let find = |bytes: &[u8]| {
        content
            .windows(bytes.len())
            .position(|it| it == bytes)
            .unwrap() as u64
    };
    let (start, end) = (find(&noise(2130)), find(&noise(2199)) + 2199);
    ruin_all_but(
        &sandbox,
        &[0..96 << 10, find(b"d/130\0")..start + 2130, end..u64::MAX],
    );
    ask(&sandbox, "-t").fails(1, "damaged");
    assert!(ask(&sandbox, "-dc --member d/130").bytes() == noise(2130));
    let range = format!("-dc --range {start}:{}", start + 2130);
    assert!(ask(&sandbox, &range).bytes() == noise(2130));

    let mut archive = sandbox.read("archive");
    let stored = archive.windows(50).position(|it| *it == noise(2130)[..50]);
    archive[stored.unwrap()] ^= 1;
    sandbox.write("archive", archive);
    for arguments in ["-dc --member d/130", &range] {
        let ran = ask(&sandbox, arguments);
        assert!(ran.stdout.is_empty());
        ran.fails(1, "does not match its checksum");
    }
}

#[test]
fn a_damaged_manifest_gives_no_wrong_answer() {
    let sandbox = Sandbox::new();
    for file in 0..12 {
        sandbox.write(format!("d/{}.pas", file * 37), pascal(file * 3));
    }
    for format in [1, 2] {
        let pack = format!("synz -1c --format {format} --block-size 8K --tar d");
        let packed = sandbox.shell(&format!("find d -exec touch -d @9 {{}} +; {pack}"));
        damage_each_manifest(&sandbox, packed.bytes());
    }
}

fn damage_each_manifest(sandbox: &Sandbox, archive: Vec<u8>) {
    let blocks = synz::blocks(Cursor::new(&archive)).unwrap();
    for arguments in [&["-l", "--members"][..], &["-dc", "--member", "d/148.pas"]] {
        let sound = sandbox.pipe(arguments, &archive).bytes();
        for at in blocks
            .iter()
            .flat_map(|it| (it.offset as usize + 8..).step_by(3).take(12))
        {
            let mut damaged = archive.clone();
            damaged[at] ^= 1 << (at % 8);
            let ran = sandbox.pipe(arguments, damaged);
            assert!(ran.status.code() == Some(1) || ran.bytes() == sound, "{at}");
        }
    }
}

#[test]
fn the_filters_of_any_long_tar_hide_no_member_and_take_little() {
    let sandbox = large_tree();
    let (long, inner) = (
        "n".repeat(120),
        "tar cf d/100.tar d/150; truncate -s 99K d/120",
    );
    sandbox.write(format!("d/160{long}"), "long");
    sandbox
        .shell(&format!("{inner}; ln d/090 d/170.same; echo newer >later"))
        .succeeds();
    for format in ["gnu", "pax"] {
        let pack = format!(
            "tar -S --sort=name --format={format} -cf t d; tar -rf t --xform s,later,d/110, later"
        );
        sandbox
            .shell(&format!(
                "{pack}; cat t t | synz -1 --block-size 12K >archive"
            ))
            .succeeds();
        let paths = (0..200).step_by(10).map(|it| format!("d/{it:03}"));
        for path in paths.chain([
            "d/100.tar".into(),
            "d/170.same".into(),
            format!("d/160{long}"),
        ]) {
            let expected = sandbox.read(if path == "d/110" { "later" } else { &path });
            let found = sandbox.run(&["-dc", "--member", &path, "archive"]);
            assert!(found.bytes() == expected, "{format} {path}");
        }
        ask(&sandbox, "-dc --member d/200").fails(1, "no such member");
        let archive = sandbox.read("archive");
        let blocks = synz::blocks(Cursor::new(&archive)).unwrap();
        let notes = blocks.iter().map(|it| match archive[it.offset as usize..] {
            [2, length, ..] => 4 + usize::from(length),
            _ => 0,
        });
        let notes = Vec::from_iter(notes);
        assert!(notes[..8] == [0; 8] && notes[8] > 0);
        assert!(notes.iter().sum::<usize>() <= archive.len() * 3 / 1000);
    }
}

#[test]
fn what_is_no_whole_tar_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("a", noise(3000)).write("b", "b");
    for (pack, cause) in [
        ("synz -c a", "its content is no tar"),
        ("synz </dev/null", "its content is no tar"),
        ("tar cf - a b | head -c 2000 | synz", "ends within a member"),
        (
            "{ tar cf - a | head -c 3584; cat a; } | synz",
            "damaged at offset 3584",
        ),
        ("tar cf - a b | synz | head -c 99", "truncated"),
        ("cat b", "not a synz archive"),
    ] {
        sandbox.shell(&format!("{pack} >archive")).succeeds();
        ask(&sandbox, "-l --members").fails(1, cause);
        ask(&sandbox, "-dc --member b").fails(1, cause);
    }
}

#[test]
fn a_member_before_the_end_of_a_truncated_archive_is_rescued() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "early").write("b", noise(30_000));
    let line = "tar cf - a b | synz -1 --block-size 4K >whole; head -c 20000 whole >archive";
    sandbox.shell(line).succeeds();
    let ran = ask(&sandbox, "-dc --member a");
    assert!(ran.stderr.contains("warning") && ran.stderr.contains("truncated"));
    assert_eq!(ran.text(), "early");
    ask(&sandbox, "-dc --member b").fails(1, "truncated");
}

#[test]
fn wrong_usage_is_status_2() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "text").run(&["a"]).succeeds();
    for (line, cause) in [
        ("--members", "needs -l"),
        ("-c --member a", "need -dc"),
        ("-df --range 1:2", "need -c"),
        ("-d -o b --rm --range 1:2", "cannot be used with"),
        ("-dc --range 1:2 --member a", "cannot be used with"),
        ("-dc --range 2:1", "ends before it starts"),
        ("-dc --range 5", "expected a range"),
    ] {
        sandbox
            .shell(&format!("synz {line} a.synz"))
            .fails(2, cause);
    }
}

#[test]
fn each_missing_member_has_its_own_message() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a", "a");
    let ran = sandbox.shell("synz --tar -o t d; synz -dc --member x --member d/a --member d t");
    assert_eq!(ran.stdout, b"a");
    let messages = "synz: t: x: the tar has no such member\nsynz: t: d: is a folder\n";
    ran.fails(1, messages);
}
