//! The samples in `corpus/` through their grammars, and how a file's grammar is found.

use std::fs;
use std::path::Path;

use super::{language, read};
use crate::syntax::{Catalogue, builtins, detect, encoding};

/// Each file of `corpus/languages/GRAMMAR/`, with that name.
fn samples() -> Vec<(&'static str, std::path::PathBuf, Vec<u8>)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus/languages");
    let files = builtins().flat_map(|language| {
        let entries = fs::read_dir(folder.join(language.name()))
            .into_iter()
            .flatten();
        entries.map(|entry| (language.name(), entry.unwrap().path()))
    });
    let read = |file: &Path| encoding::undo(&fs::read(file).unwrap()).0.into_owned();
    files
        .map(|(name, file)| (name, file.clone(), read(&file)))
        .collect()
}

#[test]
fn each_sample_parses_clean_and_is_known_by_its_ending() {
    let samples = samples();
    for (name, file, text) in &samples {
        read(language(name), text).clean();
        assert_eq!(detect(Some(file), text).name(), *name, "{file:?}");
    }
    for name in builtins().map(|it| it.name()) {
        let has_sample = samples.iter().any(|sample| sample.0 == name);
        assert!(
            has_sample || Catalogue::Format1.named(name).is_some(),
            "{name}"
        );
    }
}

#[test]
fn each_sample_is_known_by_its_content() {
    let samples = samples().into_iter();
    let found = samples.map(|(name, file, text)| (name, detect(None, &text).name(), file));
    let wrong = Vec::from_iter(found.filter(|(name, found, _)| name != found));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_first_line_of_a_script_names_its_language() {
    for (line, name) in [
        ("#!/bin/sh", "code"),
        ("#!/usr/bin/env bash", "code"),
        ("#!/usr/bin/perl -w", "code"),
        ("#! /usr/bin/env ruby", "code"),
        ("#!/usr/bin/python3.11", "python"),
        ("#!/usr/bin/env node", "javascript"),
    ] {
        let script = format!("{line}\nrun\n");
        assert_eq!(
            detect(Some(Path::new("bin/run")), script.as_bytes()).name(),
            name
        );
    }
}

#[test]
fn a_name_counts_without_what_rotation_or_a_backup_has_added() {
    for (file, name) in [
        ("/var/log/syslog", "log"),
        ("syslog.2", "log"),
        ("app.log.1", "log"),
        ("app.log-20310405", "log"),
        ("app.log.2031-04-05", "log"),
        ("src/Makefile", "code"),
        ("CMakeLists.txt", "code"),
        ("config.h.in", "c"),
        ("main.rs~", "rust"),
        ("ls.1", "text"),
        ("a.c99", "text"),
        ("my-syslog", "text"),
    ] {
        let file = Some(Path::new(file));
        assert_eq!(detect(file, b"words").name(), name, "{file:?}");
    }
    let old = Catalogue::Format1.detect(Some(Path::new("a.pas.bak")), b"words");
    assert_eq!(old.name(), "text");
}

#[test]
fn a_log_is_known_under_any_name_and_may_be_json() {
    let lines = "Apr  5 09:12:01 shed cron[41]: watering started\n".repeat(3);
    let records = "{\"time\":\"09:12:01\",\"event\":\"watering\"}\n".repeat(3);
    for file in [None, Some("out"), Some("app.log"), Some("syslog.1")] {
        assert_eq!(detect(file.map(Path::new), lines.as_bytes()).name(), "log");
        assert_eq!(
            detect(file.map(Path::new), records.as_bytes()).name(),
            "json"
        );
    }
}

#[test]
fn logs_in_other_forms_are_known_by_their_content() {
    for line in [
        "time=\"2031-04-05T09:12:01Z\" level=info msg=\"watering\"\n",
        "::1 - - [05/Apr/2031:09:12:01 +0000] \"GET / HTTP/1.1\" 200 5\n",
        "\x1b[2m2031-04-05T09:12:01Z\x1b[0m watering\n",
        "INFO:shed:watering\n",
        "type=SYSCALL msg=audit(1933146721.123:7): syscall=2\n",
        "1933146721.123     41 192.0.2.7 TCP_MISS/200 5 GET\n",
        "-- Boot 5f0c --\n",
        "#Version: 1.0\n#Fields: date time\n",
    ] {
        let found = detect(None, line.repeat(3).as_bytes());
        assert_eq!(found.name(), "log", "{line}");
    }
}

#[test]
fn other_starts_are_known_by_their_content() {
    let rows = "(1,'a','b'),\n".repeat(4);
    for (text, name) in [
        (&*format!("INSERT INTO beds VALUES {rows}"), "sql"),
        ("DROP DATABASE IF EXISTS shed;\n", "sql"),
        ("#separator \\x09\n#fields\tts\tuid\n", "csv"),
        ("'use client';\n", "javascript"),
        ("(()=>{var a=1})()", "javascript"),
        ("!function a(b){b()}(c)", "javascript"),
        ("#pragma warning disable\nusing System;\n", "java"),
        ("@layer base, theme;\n", "css"),
        ("import Foundation\n", "text"),
    ] {
        assert_eq!(detect(None, text.as_bytes()).name(), name, "{text}");
    }
}

#[test]
fn a_version_in_a_log_is_one_variable() {
    let read = read(language("log"), "installed hose 1.2-3+b4\n").clean();
    assert_eq!(read.all("Variable"), ["1.2-3+b4"]);
}

#[test]
fn a_date_in_a_table_may_name_its_month() {
    let read = read(language("csv"), "5 Apr 2031,05-Apr-31,5 Apple pies\n").clean();
    assert_eq!(read.all("Number"), ["5 Apr 2031", "05-Apr-31"]);
}
