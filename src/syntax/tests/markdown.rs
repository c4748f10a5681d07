//! Markdown's code and addresses, apart from its prose.

use super::{Read, language, read, read_jumbles};

#[track_caller]
fn clean(text: &str) -> Read<'_> {
    read(language("markdown"), text).clean()
}

#[test]
fn the_sample_parses() {
    let read = clean(include_str!("../../../corpus/languages/markdown/sample.md"));
    assert_eq!(read.count("CodeBlock"), 3);
}

#[test]
fn a_fence_ends_at_one_as_long() {
    let read = clean("````md\n```\n  `a`\n````\n`b`\n~~~\n~~~");
    assert_eq!(read.all("Code"), ["```\n", "  `a`\n"]);
    assert_eq!(read.all("Span"), ["b"]);
}

#[test]
fn a_span_or_a_link_ends_on_its_line_or_is_text() {
    let read = clean("- a ` ` [b](c d) `e\n[f](g\n`h`");
    assert_eq!(read.all("Span"), [" ", "h"]);
    assert_eq!(read.all("Target"), ["c d"]);
    assert_eq!(read.all("Text"), ["a", "b", "`e", "f", "](g"]);
}

#[test]
fn any_text_gives_a_tree() {
    let pieces = "a,`,```,~~~,\n, ,#,-,*,1.,[,],](,),|,>";
    read_jumbles(language("markdown"), &Vec::from_iter(pieces.split(',')));
}
