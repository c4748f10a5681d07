//! Use as a filter, under tar, at a terminal, and when a signal comes.
#![cfg(unix)]

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::support::{SYNZ, Sandbox, pascal};

#[test]
fn it_is_a_filter_in_both_directions() {
    let sandbox = Sandbox::new();
    for arguments in [&[][..], &["-"], &["compress"], &["-9", "-1", "-T", "2"]] {
        let archive = sandbox.pipe(arguments, pascal(9)).bytes();
        assert_eq!(sandbox.pipe(&["-d"], &archive).bytes(), pascal(9));
        assert_eq!(
            sandbox.pipe(&["decompress", "-"], &archive).bytes(),
            pascal(9)
        );
    }
}

#[test]
fn archives_in_a_row_decode_as_one_and_only_zeros_may_follow() {
    let sandbox = Sandbox::new();
    let both = sandbox
        .write("a", "one ")
        .write("b", "two")
        .run(&["-c", "a", "b"])
        .bytes();
    let padded = [&both[..], &[0; 10240], &both, &[0]].concat();
    assert_eq!(sandbox.pipe(&["-d"], padded).text(), "one twoone two");
    let cause = format!(
        "trailing bytes after the end of the archive, at offset {}",
        both.len() + 1
    );
    sandbox
        .pipe(&["-t"], [&both[..], b"\0x"].concat())
        .fails(1, &cause);
}

#[test]
fn the_archive_does_not_depend_on_the_threads() {
    let (sandbox, content) = (Sandbox::new(), pascal(400));
    let archive = sandbox.pipe(&["--block-size=4K", "-T1"], &content).bytes();
    for threads in ["-T0", "-T2", "-T7"] {
        assert_eq!(
            sandbox
                .pipe(&["--block-size=4K", threads], &content)
                .bytes(),
            archive
        );
        assert_eq!(sandbox.pipe(&["-d", threads], &archive).bytes(), content);
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs GNU tar")]
fn tar_can_use_it_both_ways() {
    let sandbox = Sandbox::new();
    sandbox.write(format!("src/{}.pas", "long".repeat(40)), pascal(30));
    sandbox
        .write("src/b.xml", "<a>\r\n<b/>\r\n</a>\r\n")
        .write("src/c", [1; 900]);
    for (program, format) in [
        ("synz", "gnu"),
        ("synz -9", "posix"),
        ("synz --backend ppm --order 3", "gnu"),
    ] {
        let pack = format!("tar --format={format} -I '{program}' -cf src.tar.synz src");
        let unpack =
            format!("rm -rf out && mkdir out && tar -I '{program}' -xf src.tar.synz -C out");
        sandbox
            .shell(&format!("{pack} && {unpack} && diff -r src out/src"))
            .succeeds();
        let listed = sandbox.run(&["-l", "src.tar.synz"]).text();
        assert!(
            ["pascal", "xml", "lzma"]
                .iter()
                .all(|name| listed.contains(name)),
            "{listed}"
        );
    }
}

#[test]
fn a_reader_that_stops_early_ends_it_by_sigpipe_and_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.write("a.synz", sandbox.pipe(&["-1"], vec![0; 1 << 20]).bytes());
    let mut command = sandbox.command(SYNZ);
    command
        .args(["-dc", "a.synz"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.signal(), &output.stderr[..]),
        (Some(13), &b""[..])
    );
}

/// Starts a line of `sh` that waits for input, and returns once it has begun its output.
fn start_writing(sandbox: &Sandbox, line: &str) -> Child {
    let mut command = sandbox.command("sh");
    let mut child = command
        .args(["-c", line])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    // Where memory is short, the output has no name until it is whole.
    let descriptors = format!("/proc/{}/fd", child.id());
    let has_unnamed = || {
        let open = std::fs::read_dir(&descriptors)
            .into_iter()
            .flatten()
            .flatten();
        let mut targets = open.filter_map(|it| it.path().read_link().ok());
        targets.any(|it| it.starts_with(sandbox.path("")))
    };
    while sandbox.names().is_empty() && !has_unnamed() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

#[test]
fn a_signal_leaves_no_partial_output() {
    for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let sandbox = Sandbox::new();
        // The tests themselves may run under `nohup`, or in the background.
        if sandbox.shell(&format!("kill -{name} $$")).status.success() {
            continue;
        }
        let mut child = start_writing(&sandbox, "exec synz -o out");
        // Waiting would close it, and the command could finish first.
        let _input = child.stdin.take();
        sandbox
            .shell(&format!("kill -{name} {}", child.id()))
            .succeeds();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert!(sandbox.names().is_empty());
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    for name in ["HUP", "INT", "TERM"] {
        let sandbox = Sandbox::new();
        let mut child = start_writing(&sandbox, &format!("trap '' {name}; exec synz -o out"));
        sandbox
            .shell(&format!("kill -{name} {}", child.id()))
            .succeeds();
        child.stdin.take().unwrap().write_all(b"on").unwrap();
        assert!(child.wait().unwrap().success());
        assert_eq!(sandbox.run(&["-dc", "out"]).text(), "on");
    }
}

#[test]
fn a_file_that_appears_meanwhile_is_not_overwritten() {
    let sandbox = Sandbox::new();
    let mut child = start_writing(&sandbox, "exec synz -o out 2>&-");
    sandbox.write("out", "precious");
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(sandbox.names(), ["out"]);
    assert_eq!(sandbox.read("out"), b"precious");
}

#[cfg(target_os = "linux")]
mod terminal {
    use super::*;

    /// The status and all that the terminal shows, by util-linux's `script`.
    fn at_terminal(sandbox: &Sandbox, line: &str) -> (Option<i32>, String) {
        let ran = sandbox.shell(&format!(
            "TERM=xterm SHELL=/bin/sh script -qec '{line}' /dev/null"
        ));
        (ran.status.code(), String::from_utf8(ran.stdout).unwrap())
    }

    #[test]
    fn archives_neither_go_to_it_nor_come_from_it() {
        let sandbox = Sandbox::new();
        sandbox.write("a", "readable").run(&["a"]).succeeds();
        for line in [
            "synz",
            "synz -cf a",
            "synz a -o /dev/tty",
            "synz -d",
            "synz -l",
        ] {
            let (status, shown) = at_terminal(&sandbox, line);
            assert!(
                status == Some(1) && shown.contains("a terminal"),
                "{line}: {shown}"
            );
        }
        assert_eq!(
            at_terminal(&sandbox, "synz -dc a.synz"),
            (Some(0), "readable".into())
        );
    }

    #[test]
    fn only_long_work_at_a_terminal_shows_progress() {
        let sandbox = Sandbox::new();
        // The input lasts until the bar has been seen, so nothing depends on the machine's speed.
        let shows = "until grep -q \" B, \" shown; do sleep 0.1; done | synz >out";
        let line = "TERM=xterm SHELL=/bin/sh timeout 60 script -fqec 'sh line' shown";
        sandbox.write("line", shows).shell(line).succeeds();
        // A tree is packed until its reader, which waits for the bar, has taken it all.
        let shows =
            "synz -1c --tar noise | { until grep -q \"B of \" shown; do sleep 0.1; done; wc -c; }";
        sandbox.write("noise", crate::support::noise(1 << 20));
        sandbox.write("line", shows).shell(line).succeeds();
        let silent = "sleep 1.5 | synz -q >quiet & sleep 1.5 | synz >out 2>said; wait";
        assert_eq!(at_terminal(&sandbox, silent), (Some(0), String::new()));
        assert_eq!(sandbox.read("said"), b"");
    }
}
