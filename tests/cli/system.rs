//! A system that refuses things: failing calls, closed folders, and too little memory or threads.
#![cfg(target_os = "linux")]

use crate::support::{Sandbox, UNPRIVILEGED, noise, pascal};

fn with_source() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.pas", pascal(20));
    sandbox
}

/// Only `strace` can make a call fail here. Without it, the test says so and passes.
fn can_inject(sandbox: &Sandbox) -> bool {
    let works = sandbox.shell("strace -o /dev/null true").status.success();
    if !works {
        eprintln!("skipped: strace does not run here");
    }
    works
}

const STRACE: &str = "strace -f -o /dev/null";

#[test]
fn an_error_from_close_fails_the_command_and_loses_nothing() {
    let sandbox = with_source();
    if !can_inject(&sandbox) {
        return;
    }
    sandbox.write("t.lam", "a e");
    sandbox.run(&["a.pas", "-o", "a.synz"]).succeeds();
    let names = sandbox.names();
    let failing = format!("{STRACE} -P \"$PWD/out\" -e inject=close:error=EDQUOT synz");
    for arguments in ["--rm a.pas", "-d --rm a.synz", "lambda encode t.lam"] {
        let ran = sandbox.shell(&format!("{failing} {arguments} -o out"));
        ran.fails(1, "out: Disk quota exceeded");
        assert_eq!(sandbox.names(), names);
    }
    for arguments in ["-c a.pas", "-dc a.synz", "-l a.synz", "lambda repeat 5"] {
        let ran = sandbox.shell(&format!("{failing} {arguments} >out"));
        ran.fails(1, "Disk quota exceeded");
    }
}

#[test]
fn a_file_system_needs_neither_hard_links_nor_a_rename_that_refuses() {
    let sandbox = with_source();
    if !can_inject(&sandbox) {
        return;
    }
    let poor = "-e inject=renameat2:error=EINVAL:when=1 -e inject=linkat:error=EPERM";
    // With a limit on memory, the file starts with no name.
    for limit in ["unlimited", "4000000"] {
        let line = format!("ulimit -v {limit}; {STRACE} {poor} synz a.pas");
        sandbox.shell(&line).succeeds();
        assert_eq!(sandbox.names(), ["a.pas", "a.pas.synz"]);
        let back = sandbox.shell("synz -dc a.pas.synz && rm a.pas.synz");
        assert_eq!(back.bytes(), pascal(20));
    }
}

#[test]
fn a_closed_folder_above_the_current_one_does_no_harm() {
    let sandbox = Sandbox::new();
    sandbox.write("closed/open/a.pas", pascal(20));
    let work = "synz --rm a.pas && synz -d --rm a.pas.synz && synz -f a.pas -o b && synz -t b";
    let line = format!(
        "top=$PWD; cd closed/open; chmod 0 ..; {UNPRIVILEGED} sh -c '! ls .. 2>&- && {work}'
        status=$?; chmod 700 \"$top/closed\"; exit $status"
    );
    assert_eq!(sandbox.shell(&line).succeeds(), "");
    assert_eq!(sandbox.read("closed/open/a.pas"), pascal(20));
}

#[test]
fn rm_works_in_a_folder_that_cannot_be_listed() {
    let sandbox = Sandbox::new();
    sandbox.write("drop/a.pas", pascal(20));
    let line = format!(
        "chmod 333 drop; {UNPRIVILEGED} sh -c '! ls drop 2>&- && synz --rm drop/a.pas'
        status=$?; chmod 700 drop; ls -A drop; exit $status"
    );
    assert_eq!(sandbox.shell(&line).text(), "a.pas.synz\n");
}

#[test]
fn all_works_when_no_thread_can_be_had() {
    let sandbox = Sandbox::new();
    sandbox.write("a", pascal(300)).write("b", pascal(301));
    for threads in ["-T1", "-T4"] {
        // No system grants such a stack.
        let synz = format!("RUST_MIN_STACK=1000000000000000000 synz --rm {threads}");
        let line = format!("{synz} -1 --block-size 4K a b && {synz} -d a.synz b.synz");
        assert_eq!(sandbox.shell(&line).succeeds(), "");
        assert_eq!(sandbox.names(), ["a", "b"]);
        assert_eq!(sandbox.read("b"), pascal(301));
    }
}

#[test]
fn a_lack_of_memory_is_a_failure_that_leaves_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("a", noise(64).repeat(1 << 18));
    sandbox.run(&["-1", "a"]).succeeds();
    let starts = |kilobytes: &u32| {
        let ran = sandbox.shell(&format!("ulimit -v {kilobytes}; synz --version"));
        ran.status.success()
    };
    let least = (10_000..1_000_000).step_by(4000).find(starts).unwrap();
    for (arguments, spare) in [
        ("-9 a", 2_000),
        ("-9 a", 40_000),
        ("-9 a", 120_000),
        ("-9 --grammar json a", 60_000),
        ("-d a.synz", 2_000),
        ("-d a.synz", 12_000),
    ] {
        let line = format!("ulimit -v {}; synz --rm {arguments} -o out", least + spare);
        sandbox.shell(&line).fails(1, "memory");
        assert_eq!(sandbox.names(), ["a", "a.synz"]);
    }
}

#[test]
fn zeros_are_decompressed_as_holes_wherever_that_is_safe() {
    use std::os::unix::fs::MetadataExt;
    let sandbox = Sandbox::new();
    let zeros = vec![0; 1 << 20];
    let content = [&zeros[..], b"middle", &zeros].concat();
    sandbox.write("a", &content).run(&["-1", "a"]).succeeds();
    let is_sparse = |name| sandbox.path(name).metadata().unwrap().blocks() < 1000;
    sandbox.shell("truncate -s 2M probe").succeeds();
    for (line, has_holes) in [
        ("synz -d a.synz -o out", true),
        ("synz -dc a.synz >out", true),
        ("synz -dc a.synz >>out", false),
        ("yes | head -c 2000000 >out; synz -dc a.synz 1<>out", false),
        ("synz -d --no-sparse a.synz -o out", false),
    ] {
        sandbox.shell(&format!("rm -f out; {line}")).succeeds();
        assert!(sandbox.read("out") == content, "{line}");
        assert!(
            !has_holes || is_sparse("out") == is_sparse("probe"),
            "{line}"
        );
    }
}

#[test]
fn a_file_that_changes_while_it_is_read_gets_a_warning() {
    let sandbox = Sandbox::new();
    for change in ["echo more >>a", ": >a", "printf x 1<>a"] {
        // The archive overfills the pipe, so synz is still at work when the file changes.
        sandbox.write("a", noise(1 << 20));
        let reader = format!("head -c 1 >/dev/null; {change}; cat >/dev/null");
        let line = format!("touch -t 200101010000 a; synz -1c a | {{ {reader}; }}");
        let said = sandbox.shell(&line).succeeds();
        assert_eq!(
            said,
            "synz: a: warning: the file changed while it was read\n"
        );
    }
}
