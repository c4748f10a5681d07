//! `--tar`: what GNU tar makes of its archives, and their order.
#![cfg(target_os = "linux")]

use crate::support::{Sandbox, UNPRIVILEGED, noise, pascal};

/// All that a tar keeps of each entry under `top`, and the files' contents.
fn state(sandbox: &Sandbox, top: &str) -> String {
    let listed = r"find . -printf '%p %y %m %n %Ts %l\n'; find . -type f -exec cksum {} +";
    let line = format!("cd {top} && {{ {listed}; }} | LC_ALL=C sort");
    sandbox.shell(&line).bytes().escape_ascii().to_string()
}

/// Packs `tree`, and holds what tar extracts against it. If the tests run as root, tar also runs as
/// a user, whom a read-only folder stops.
#[track_caller]
fn restores(sandbox: &Sandbox, flags: &str) {
    let pack = format!("synz -1f {flags} --tar -o a.synz tree");
    assert_eq!(sandbox.shell(&pack).succeeds(), "");
    let user = "$([ $(id -u) != 0 ] || echo setpriv --reuid=65534 --regid=65534 --clear-groups)";
    for extract in [
        "tar -I synz -xpf ../a.synz".into(),
        format!("synz -dc ../a.synz | {user} tar -xpf -"),
    ] {
        let line = format!("mkdir -m 777 out && cd out && {extract} --warning=no-timestamp");
        assert_eq!(sandbox.shell(&line).succeeds(), "");
        let [before, after] = ["tree", "out/tree"].map(|top| state(sandbox, top));
        sandbox.shell("chmod -R u+rwx out && rm -r out").succeeds();
        assert_eq!(after, before);
    }
}

fn names(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let line = format!("synz -1c --tar {arguments} | synz -d | tar tf -");
    sandbox
        .shell(&line)
        .text()
        .lines()
        .map(Into::into)
        .collect()
}

#[test]
fn tar_restores_every_kind_of_entry() {
    let (sandbox, long) = (Sandbox::new(), "long-".repeat(40));
    for release in ["tree/1", "tree/2"] {
        sandbox.write(format!("{release}/sealed/a.pas"), pascal(40));
        sandbox.write(format!("{release}/{long}/{long}.pas"), pascal(41));
        sandbox.write(format!("{release}/{}", "n".repeat(93)), noise(3000));
    }
    let script = format!(
        r#"set -e; cd tree; mkdir -p empty/inner; : >nothing; mkfifo pipe
        echo text >"$(printf 'caf\351\n\033x')"; ln 2/sealed/a.pas hard; ln 1/{long}/*.pas 2/hard
        ln -s .//{long}/../x/ 1/odd; ln -s /absolute 1/sealed/far; ln -s ../.. 2/sealed/up
        ln -s 1 to-folder; ln to-folder second-name; chmod 4751 hard; chmod 1777 empty
        find . -exec touch -h -d @1234567890 {{}} +; touch -d @-1000 nothing
        touch -d @9999999999 empty; chmod 555 1/sealed 2/sealed 2"#
    );
    sandbox.shell(&script).succeeds();
    restores(&sandbox, "");
    restores(&sandbox, "--block-size 4K");
    sandbox.shell("chmod -R u+w tree").succeeds();
}

#[test]
fn folders_keep_their_times_and_modes_however_files_move() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..6 {
        let (sandbox, mut links) = (Sandbox::new(), String::new());
        for file in 0..25 {
            let parts = (0..random.usize(..4)).map(|_| format!("{}/", random.char('a'..='c')));
            let folder = format!("tree/{}", parts.collect::<String>());
            match random.u8(..5) {
                0 => links += &format!("mkdir -p {folder}e; ln -s ../x {folder}{file}; "),
                _ => drop(sandbox.write(format!("{folder}{file}"), noise(random.usize(900..906)))),
            }
        }
        let seal = "find tree -exec touch -h -d @1000000000 {} +; chmod -R a-w tree";
        sandbox.shell(&(links + seal)).succeeds();
        restores(&sandbox, "");
        sandbox.shell("chmod -R u+w tree").succeeds();
    }
}

#[test]
fn copies_meet_under_any_name_and_the_rest_stays_in_order() {
    let sandbox = Sandbox::new();
    let edited = [&pascal(100)[..2000], b"{ new }", &pascal(100)[2000..]].concat();
    sandbox.write("t/a/one.pas", pascal(100));
    for (index, name) in ["a/two", "b/c", "b/d", "b/e", "b/f"].iter().enumerate() {
        sandbox.write(format!("t/{name}"), noise(3000 + index));
    }
    let sorted = sandbox.shell("tar --sort=name -cf - t | tar tf -").text();
    assert_eq!(names(&sandbox, "t"), Vec::from_iter(sorted.lines()));
    sandbox.write("t/z/renamed.pas", edited);
    let files = |flags| -> Vec<_> {
        let names = names(&sandbox, flags).into_iter();
        names.filter(|name| !name.ends_with('/')).collect()
    };
    assert_eq!(
        files("t")[..3],
        ["t/a/one.pas", "t/z/renamed.pas", "t/a/two"]
    );
}

#[test]
fn two_releases_cost_little_more_than_one_though_blocks_are_short() {
    let sandbox = Sandbox::new();
    for file in 0..40 {
        sandbox.write(format!("old/{file}"), noise(3000 + file));
        sandbox.write(format!("new/{}", file * 7 % 40), noise(3000 + file));
    }
    let size = |paths| {
        sandbox
            .shell(&format!("synz -1c --block-size 64K --tar {paths}"))
            .bytes()
            .len()
    };
    assert!(size("old new") * 10 < size("old") * 11);
}

#[test]
fn a_single_tree_costs_no_more_than_through_tar() {
    let sandbox = Sandbox::new();
    let project = crate::support::project_file("");
    for tree in ["examples", "tests/grammars", "src/cli"] {
        let size = |line| {
            sandbox
                .shell(&format!("cd '{}' && {line}", project.display()))
                .bytes()
                .len()
        };
        let ours = size(format!("synz -1c --tar {tree}"));
        let plain = size(format!("tar --sort=name -cf - {tree} | synz -1"));
        assert!(ours * 100 <= plain * 101, "{tree}: {ours} and {plain}");
    }
}

#[test]
fn the_same_tree_gives_the_same_bytes() {
    let archive = |order: [usize; 4], arguments: &str| {
        let sandbox = Sandbox::new();
        for file in order {
            sandbox.write(format!("{}/{file}.pas", file % 2), pascal(60 + file / 2));
        }
        let pack = format!("synz -1c --block-size 4K --tar {arguments}");
        sandbox
            .shell(&format!("find . -exec touch -d @99 {{}} +; {pack}"))
            .bytes()
    };
    assert!(archive([0, 1, 2, 3], "-T1 0 1") == archive([3, 2, 1, 0], "-T3 1/ 1/3.pas 0 0"));
}

#[test]
fn it_never_packs_its_own_output() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "text");
    for output in ["-o out", "-f -o ./out", "-c >out", "-o /dev/stdout >out"] {
        let line = format!("synz --tar . {output} && synz -l --members out");
        assert_eq!(sandbox.shell(&line).text(), "0\t./\n4\t./a\n", "{output}");
    }
    sandbox
        .run(&["--tar", "-o", "out", "a"])
        .fails(1, "already exists");
    sandbox
        .run(&["--tar", "-fo", "a", "a"])
        .fails(1, "the same file as an input");
    assert_eq!(sandbox.read("a"), b"text");
}

#[test]
fn what_cannot_be_read_is_reported_and_the_rest_is_packed() {
    let sandbox = Sandbox::new();
    sandbox
        .write("t/a", "1")
        .write("t/closed/b", "2")
        .write("t/secret", "3");
    let pack = format!("{UNPRIVILEGED} synz --tar -o out t missing");
    let ran = sandbox.shell(&format!(
        "chmod 0 t/closed t/secret; {pack}; s=$?; chmod 700 t/*; exit $s"
    ));
    assert!(ran.stderr.contains("t/closed: Permission") && ran.stderr.contains("missing: No such"));
    ran.fails(1, "t/secret: Permission denied");
    let listed = sandbox.run(&["-l", "--members", "out"]).text();
    assert_eq!(listed, "0\tt/\n0\tt/closed/\n1\tt/a\n");
    sandbox
        .run(&["--tar", "-o", "none", "missing"])
        .fails(1, "missing");
    assert_eq!(sandbox.names(), ["out", "t"]);
}

#[test]
fn a_file_that_shrinks_is_padded_and_reported() {
    let sandbox = Sandbox::new();
    sandbox.write("a", noise(1 << 20)).write("b", "after");
    // The archive overfills the pipe, so synz is still in the first file when that is emptied.
    let pack = "synz -T1 -1c --block-size 4K --tar a b; echo status $? >&2";
    let line = format!("{{ {pack}; }} | {{ dd bs=1 count=1 2>&-; : >a; cat; }} >out");
    let said = sandbox.shell(&line).succeeds();
    assert!(
        said.contains("a: the file shrank") && said.ends_with("status 1\n"),
        "{said}"
    );
    assert_eq!(sandbox.shell("tar -I synz -xOf out b").text(), "after");
}

#[test]
fn two_files_cannot_have_one_name() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "outer").write("d/a", "inner");
    sandbox
        .shell("cd d; synz -c --tar a ../a")
        .fails(1, "the same name");
}

#[test]
fn wrong_usage_is_status_2() {
    let sandbox = Sandbox::new();
    for (line, cause) in [
        ("--tar .", "needs -o OUT"),
        ("--tar -c", "names of files"),
        ("--tar -dc .", "only packs"),
        ("--tar --rm -c .", "cannot be used with"),
    ] {
        sandbox.shell(&format!("synz {line}")).fails(2, cause);
    }
}
