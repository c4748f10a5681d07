//! What users and scripts expect, from xz, gzip and zstd.
#![cfg(unix)]

use crate::support::{Sandbox, noise, pascal};

#[test]
fn a_level_above_9_is_9() {
    let sandbox = Sandbox::new();
    let at = |level| sandbox.pipe(&[level], pascal(5)).bytes();
    let best = at("-9");
    assert_ne!(best, at("-1"));
    for level in ["-10", "-11", "-22", "-c19", "-19c", "-9e"] {
        assert_eq!(at(level), best, "{level}");
    }
}

#[test]
fn flags_of_xz_and_gzip_are_accepted() {
    let sandbox = Sandbox::new();
    let archive = sandbox.pipe(&["-c"], "text").bytes();
    for flags in ["-z", "-dz", "-n", "-e", "-zcne6"] {
        assert_eq!(sandbox.pipe(&[flags], "text").bytes(), archive, "{flags}");
    }
    assert_eq!(sandbox.pipe(&["-z", "-dn"], archive).text(), "text");
}

#[test]
fn a_suffix_can_be_chosen() {
    let sandbox = Sandbox::new();
    sandbox.write("d/a", "one").write("d/b", "two");
    let listed = |line| sandbox.shell(&format!("{line} && ls d")).text();
    assert_eq!(listed("synz --rm d/b"), "a\nb.synz\n");
    assert_eq!(listed("synz -S .sz --rm -r d"), "a.sz\nb.synz\n");
    assert_eq!(listed("synz -d --suffix=.sz --rm -r d"), "a\nb\n");
    assert_eq!(sandbox.read("d/a"), b"one");
    sandbox
        .run(&["-dS.sz", "d/a"])
        .fails(1, "does not end in .sz");
    for bad in ["", "x/y"] {
        sandbox.run(&["-S", bad, "d/a"]).fails(2, "a suffix is not");
    }
}

#[test]
fn dcf_copies_what_is_no_archive() {
    let sandbox = Sandbox::new();
    let large = [b"x".to_vec(), noise(200_000)].concat();
    for plain in [
        &b""[..],
        b"a",
        b"\xf9",
        b"\xf9\x00",
        b"\0\0\0",
        b"text\n",
        &large,
    ] {
        assert!(sandbox.pipe(&["-dcf"], plain).bytes() == plain);
    }
    sandbox.write("a", "one ").write("b", "two ");
    let line = "synz a && synz -dcf a.synz b a.synz";
    assert_eq!(sandbox.shell(line).text(), "one two one ");
    let cut = sandbox.shell("head -c 5 a.synz | synz -dcf");
    cut.fails(1, "truncated");
    for line in ["synz -dc b", "synz -tf b", "synz -df b -o c"] {
        sandbox.shell(line).fails(1, "not a synz archive");
    }
}

#[test]
fn the_name_of_a_descriptor_is_a_stream() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "text");
    for line in [
        "cat a | synz /dev/stdin | synz -d /dev/stdin",
        "synz --rm /dev/stdin <a | synz -d",
        "cat a | synz /dev/fd/7 7<&0 </dev/null | synz -d /dev/fd/8 8<&0 </dev/null",
        "synz --rm /dev/fd/7 7<a | synz -d",
    ] {
        assert_eq!(sandbox.shell(line).text(), "text", "{line}");
        assert_eq!(sandbox.names(), ["a"]);
    }
}

#[test]
fn rm_warns_when_the_content_stays_behind_a_link() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "text");
    for (link, kind) in [("ln -s", "a symbolic link"), ("ln", "hard links")] {
        let said = sandbox
            .shell(&format!("{link} a b; synz -f --rm b"))
            .succeeds();
        assert!(said.contains("warning") && said.contains(kind), "{said}");
        assert_eq!(sandbox.names(), ["a", "b.synz"]);
    }
}

/// logrotate passes `-6` to a program that it does not know, and opens both files itself.
#[test]
fn it_serves_as_a_log_rotators_filter() {
    let sandbox = Sandbox::new();
    sandbox.write("log.1", "started\nstopped\n");
    let said = sandbox.shell("synz -6 <log.1 >log.1.synz").succeeds();
    assert_eq!(said, "");
    let back = sandbox.shell("synz -d <log.1.synz");
    assert_eq!(back.text(), "started\nstopped\n");
}
