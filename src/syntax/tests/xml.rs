//! The kinds of XML that break other tools.

use super::{Read, language, read};

#[track_caller]
fn clean(text: &(impl AsRef<[u8]> + ?Sized)) -> Read<'_> {
    read(language("xml"), text).clean()
}

#[test]
fn the_samples_parse() {
    let catalogue = clean(include_str!("../../../corpus/catalogue.xml"));
    assert_eq!(catalogue.count("Node"), 3 + 8 * 7);
    let style = clean(include_str!("../../../corpus/catalogue.xsl"));
    assert_eq!(style.all("Element")[0], "xsl:stylesheet");
}

#[test]
fn each_name_has_its_role_and_white_space_around_text_is_layout() {
    let read = clean("<a:b c = 'd>\"' e=\"\">\n  two  words > \n<f/></a:b >");
    assert_eq!(read.all("Element"), ["a:b", "f"]);
    assert_eq!(read.all("AttributeName"), ["c", "e"]);
    assert_eq!(read.all("Value"), ["'d>\"'", "\"\""]);
    assert_eq!(read.all("Text"), ["two  words >"]);
    assert_eq!(read.all("EndName"), ["a:b"]);
}

#[test]
fn character_data_and_references_keep_their_spelling() {
    let read = clean("<a><![CDATA[<]]]]><![CDATA[>]]><![CDATA[]]>&lt;&#60;&nbsp; & b</a>");
    let sections = ["<![CDATA[<]]]]>", "<![CDATA[>]]>", "<![CDATA[]]>"];
    assert_eq!(read.all("CharacterData"), sections);
    assert_eq!(read.all("Text"), ["&lt;&#60;&nbsp; & b"]);
}

#[test]
fn an_internal_subset_ends_at_its_own_bracket() {
    let read = clean(
        "<!DOCTYPE a PUBLIC 'x' \"y\" [ <!-- ]> it's --> <!ENTITY % b \"<c>]>\"> %b; <?d ]> ?>
           <!ELEMENT a (#PCDATA | e)*> <!ATTLIST a f (g|h) '>'> ]><a>]</a>",
    );
    assert_eq!(read.count("Declaration"), 4);
    assert_eq!(read.all("Literal"), ["'x'", "\"y\"", "\"<c>]>\"", "'>'"]);
    assert_eq!(read.all("Text"), ["]"]);
}

#[test]
fn a_dtd_file_may_have_conditional_sections() {
    let read = clean("%a; <![%draft;[ <!ELEMENT b ANY> <![IGNORE[ ]]> ]]> <!ELEMENT c EMPTY>");
    assert_eq!((read.count("Declaration"), read.all("Text").len()), (3, 1));
}

#[test]
fn an_ignored_section_may_hold_anything_and_nests() {
    let ignored = "<![ IGNORE [ <!ELEMENT it's <![INCLUDE[ \" ]]> ] ]]>";
    let text = format!("{ignored} <![INCLUDE[ {ignored} <!ELEMENT a EMPTY> ]]>");
    let read = clean(&text);
    assert_eq!(read.extras(), [ignored; 2]);
    assert_eq!(read.count("Declaration"), 2);
}

#[test]
fn only_the_declaration_has_attributes_among_instructions() {
    let read = clean("<?xml version='1.0' ?><?xml-model a='<' ??><?b?><!----><!-- - -- --->");
    assert_eq!(read.all("AttributeName"), ["version"]);
    assert_eq!(read.all("Target"), ["xml-model", "b"]);
    assert_eq!(read.all("Instruction").concat(), "a='<' ?");
    assert_eq!(read.extras(), ["<!---->", "<!-- - -- --->"]);
}

#[test]
fn latin_1_is_ordinary() {
    let read = clean(b"<\xe9 \xe8='\xff'>\xa0\xbd<!-- \xa9 --></\xe9>");
    assert_eq!((read.parse.tokens, read.extras().len()), (10, 1));
}

#[test]
fn a_damaged_tag_ends_at_the_next() {
    let read = read(language("xml"), "<a><b c='1 <d e='2'>f</d></a>");
    assert_eq!(read.all("Element"), ["a", "b", "d"]);
    assert_eq!(read.all("EndName"), ["d", "a"]);
    assert_eq!(read.errors().len(), 1);
}
