//! CSS, SCSS and Less.

use super::{Read, language, read, read_jumbles};

#[track_caller]
fn clean(text: &str) -> Read<'_> {
    read(language("css"), text).clean()
}

#[test]
fn the_samples_parse() {
    let css = clean(include_str!("../../../corpus/languages/css/sample.css"));
    assert_eq!(css.all("Url"), ["url(images/grain.png)"]);
    let scss = clean(include_str!("../../../corpus/languages/css/sample.scss"));
    assert_eq!(scss.count("Interpolation"), 5);
}

#[test]
fn a_name_before_a_colon_is_a_property_only_at_the_start() {
    let read = clean("@media (width:1px){.a b:hover,#fad{color:#fad;--c:d(1em)}}");
    assert_eq!(read.all("Property"), ["color", "--c"]);
    assert_eq!(read.all("Name"), ["width", "b", "hover", "d"]);
}

#[test]
fn an_address_is_no_comment() {
    let read = clean("a { b: url(//c/*d) } // e");
    assert_eq!(read.extras(), ["// e"]);
}

#[test]
fn hacks_and_mixins_parse() {
    for text in [
        r"a { *zoom: 1; _b: c\9; filter: progid:D.E(f=1) !important;; }",
        r".sm\:w-1\/2[a$='b' i]::after { unicode-range: U+4??, U+0-7F }",
        "@a: 1; .b(@c; @d: 2) when (@c > 0) { #e > .f(1; 2); .g; @{h}-i: ~'j' }",
        "@each $a in (b: 1) { &-#{$a} { @include c($d...) { e: -$a } } }",
    ] {
        assert_eq!(clean(text).extras(), [""; 0], "{text}");
    }
}

#[test]
fn any_text_gives_a_tree() {
    let pieces = "a|.|:|;|{|}|(|)|#{|$|@|'|/*|*/|//|\n| |1|url(|\\";
    read_jumbles(language("css"), &Vec::from_iter(pieces.split('|')));
}
