//! The markers for tags that have no partner.

use super::directives::{load, source};
use super::{read, read_jumbles};
use crate::syntax::Language;

const TOKENS: &str = r#"r"\s+" => { }, r"[A-Za-z]+" => End, "<open>" => Open, "<stray>" => Stray,"#;
const RULES: &str = r#"pub S: () = Content* => ();
    Content: () = { Node => (), Stray "</" End => (), "<" "." "/>" => () };
    Node: () = { "<" Name Content* "</" End => (), "<" Name Content* Open => (), "<" Name "/>" => () };"#;

fn language() -> Language {
    let directives = "mode main Name \"<\" \"</\" \"/>\" \".\"\nmode end End\n\
                      switch end \"</\"\nswitch main End\n\
                      tags Name End Open Stray\nself-closing \"/>\"\n\
                      ends \"li\" \"li\" \"ul\"\nends \"td tr\" \"tr\"\nends \"td\" \"td\"";
    load(directives, TOKENS, RULES)
}

#[test]
fn elements_nest_by_their_names() {
    let language = language();
    for (text, outline) in [
        ("<a<b</B</a", "⟨<a⟨<b</B⟩</a⟩"),
        ("<a<b<c</a<d", "⟨<a⟨<b⟨<c⟩⟩</a⟩⟨<d⟩"),
        ("</a<a</b</a</a", "</a⟨<a</b</a⟩</a"),
        ("<a<a/></a", "⟨<a⟨<a/>⟩</a⟩"),
        ("<a<./></a", "⟨<a<./></a⟩"),
        ("<li<b<LI<ul<li<li</ul", "⟨<li⟨<b⟩⟩⟨<LI⟨<ul⟨<li⟩⟨<li⟩</ul⟩⟩"),
        ("<tr<td<td<tr", "⟨<tr⟨<td⟩⟨<td⟩⟩⟨<tr⟩"),
    ] {
        let read = read(&language, text).clean();
        assert_eq!(read.outline("Node").replace(' ', ""), outline);
        assert_eq!(read.parse.tokens, read.parse.tree.tokens.len());
    }
}

#[test]
fn an_end_tag_reaches_only_so_far() {
    let language = language();
    for (depth, ending) in [(127, "⟩ </ a⟩"), (128, "⟩")] {
        let text = format!("<a{}</a", "<b".repeat(depth));
        let outline = read(&language, &text).clean().outline("Node");
        assert!(outline.ends_with(ending));
        assert_eq!(outline.contains("b </ a"), depth == 128);
    }
}

#[test]
fn the_directives_refuse_what_cannot_work() {
    let tags = "tags Name End Open Stray";
    for (directives, message) in [
        ("tags Name End Open".into(), "two names and two markers"),
        ("tags Name Name Open Stray".into(), "which all differ"),
        ("ends \"a\" \"b\"".into(), "a `tags` directive before it"),
        (format!("{tags}\n{tags}"), "at most"),
        (format!("{tags}\nends \"a\""), "names in one pair of quotes"),
        (format!("{tags}\ncontextual \"/>\""), "cannot have both"),
        (tags.to_owned() + &"\nends \"a\" \"b\"".repeat(33), "32"),
    ] {
        let source = source(&directives, TOKENS, RULES);
        let error = Language::load("test.lalrpop", &source, None).err().unwrap();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn any_text_gives_a_tree() {
    let pieces = ["<", "</", "/>", "a", "li", "ul", "tr", " ", ".", "?"];
    read_jumbles(&language(), &pieces);
}
