//! The kinds of HTML that are not XML.

use super::{Read, language, read, read_jumbles};

#[track_caller]
fn clean(text: &str) -> Read<'_> {
    read(language("html"), text).clean()
}

#[test]
fn the_sample_parses() {
    let read = clean(include_str!("../../../corpus/languages/html/sample.html"));
    assert_eq!((read.count("Open"), read.count("Void")), (16, 8));
}

#[test]
fn an_element_with_no_end_tag_ends_where_a_browser_ends_it() {
    for (text, outline) in [
        ("<p>a<br><P>b<div></div>", "⟨<p>a<br>⟩⟨<P>b⟩<div></div>"),
        (
            "<ul><li>a<ul><li>b</ul><li>c</UL>",
            "<ul>⟨<li>a<ul>⟨<li>b⟩</ul>⟩⟨<li>c⟩</UL>",
        ),
        ("<tr><td><p>a<td><tr>", "⟨<tr>⟨<td>⟨<p>a⟩⟩⟨<td>⟩⟩⟨<tr>⟩"),
        ("<b><i>a</b></i></br>", "<b>⟨<i>a⟩</b></i></br>"),
        ("<svg><path/></svg>", "<svg><path/></svg>"),
    ] {
        assert_eq!(clean(text).outline("Open").replace(' ', ""), outline);
    }
}

#[test]
fn attributes_need_no_quotes_and_no_values() {
    let read = clean("<a b c=/d/e f = 'g>' h\" {% i %} j=>");
    assert_eq!(read.all("AttributeName").join(" "), "b c f h\" {% i %} j");
    assert_eq!(read.all("BareValue"), ["/d/e"]);
    assert_eq!(read.all("Value"), ["'g>'"]);
}

#[test]
fn scripts_and_lone_signs_are_no_markup() {
    let read = clean("<script a='>'> b<c; '</p>' </SCRIPT> 1 < 2 <?php $d->e ?><!-->");
    assert_eq!(read.all("Code"), ["b<c; '</p>'"]);
    assert_eq!(read.all("Text"), ["1 < 2"]);
    assert_eq!(read.all("Declaration"), ["<?php $d->e ?>"]);
    assert_eq!(read.extras(), ["<!-->"]);
}

#[test]
fn any_text_gives_a_tree() {
    let pieces = "<|</|>|/>|p|li|br|script|=|\"| |\n|<!--|-->|<?|a";
    read_jumbles(language("html"), &Vec::from_iter(pieces.split('|')));
}
