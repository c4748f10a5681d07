//! Each directive, in a small grammar that is loaded at run time.

use super::read;
use crate::grammar::{self, Class, Grammar, Role, Spelling};
use crate::syntax::Language;

pub fn source(directives: &str, tokens: &str, rules: &str) -> String {
    let directives: String = directives
        .lines()
        .map(|line| format!("//@ {line}\n"))
        .collect();
    format!("{directives}grammar;\nmatch {{ r\"[a-zA-Z]+\" => Name, {tokens} _ }}\n{rules}")
}

pub fn load(directives: &str, tokens: &str, rules: &str) -> Language {
    let source = source(directives, tokens, rules);
    Language::load("test.lalrpop", &source, None).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn classes_and_roles_reach_the_grammar() {
    let language = load("class prose Name\nhint Name", "", "pub S: () = Name => ();");
    let name = &language.grammar().terminals[0];
    assert_eq!(
        (&name.spelling, name.role),
        (&Spelling::Open(Class::Prose), Role::Hint)
    );
}

#[test]
fn keywords_keep_their_case_unless_the_grammar_is_blind_to_it() {
    let rules = r#"pub S: () = (Name "to"? "."?)* => ();"#;
    for (directives, names) in [
        ("keywords Name", "a TO b top c"),
        ("case-blind", "a b top c"),
        ("keywords Name\ncase-blind", "a b top c"),
    ] {
        let language = load(directives, "", rules);
        assert_eq!(
            read(&language, "a TO b to top. c")
                .clean()
                .all("Name")
                .join(" "),
            names
        );
    }
    let language = load("keywords Name\nnames-after \".\"", "", rules);
    assert_eq!(read(&language, "a.to to").clean().all("Name"), ["a", "to"]);
}

#[test]
fn a_nested_comment_may_be_written_as_its_opener() {
    let directives = "comment Note\nnested Note \"/*\" \"*/\"";
    let language = load(directives, r#""/*" => Note,"#, "pub S: () = Name* => ();");
    let read = read(&language, "a /* b /* c */ d */ e").clean();
    assert_eq!(read.extras(), ["/* b /* c */ d */"]);
}

#[test]
fn modes_nest_and_may_leave_out_layout() {
    let language = load(
        "mode main Blank\nmode string Chars \"{\" \"'\"\nlayout Blank\n\
         push string \"`\"\npush main \"{\"\npop \"'\" \"}\"",
        r##"r" +" => Blank, r"#" => { }, } else { r"[^{']+" => Chars,"##,
        r#"pub S: () = { Name => (), "`" Piece* "'" => () };
           Piece: () = { Chars => (), "{" S "}" => () };"#,
    );
    let read = read(&language, "` a { ` b { c }' } d '").clean();
    assert_eq!(read.all("Chars"), [" a ", " b ", " d "]);
    assert_eq!(read.all("Name"), ["c"]);
}

#[test]
fn the_start_of_a_text_may_choose_its_first_mode() {
    let language = load(
        "mode main Name \",\"\nmode bars Cell \"|\"\npop \"|\"\n\
         start bars r\"[^|]*\\|\"\nstart main r\"[^|]*\\|,\"",
        r#"} else { r"[^|]+" => Cell,"#,
        r#"pub S: () = Item* => (); Item: () = { Name => (), Cell => (), "," => (), "|" => () };"#,
    );
    assert_eq!(read(&language, "a,b").clean().all("Name"), ["a", "b"]);
    assert_eq!(
        read(&language, "a,b|c,d").clean().all("Cell"),
        ["a,b", "c,d"]
    );
    assert_eq!(read(&language, "a|,b").all("Name"), ["a", "b"]);
}

#[test]
fn a_class_of_all_other_characters_takes_any_byte() {
    let language = load("", r#"r"'[^']'" => Char,"#, "pub S: () = Char* => ();");
    assert_eq!(
        read(&language, b"'a' '\xe9' '\xce\xbb'")
            .clean()
            .all("Char")
            .len(),
        3
    );
    assert!(!read(&language, "'\u{3bb}\u{3bb}'").errors().is_empty());
}

#[test]
fn an_implied_marker_leaves_no_trace() {
    let rules = r#"pub S: () = { Name => (), "if" S Else => () };
                   Else: () = { "else" S => (), "<end>" => () };"#;
    let language = load("implied \"<end>\"", "", rules);
    assert_eq!(
        read(&language, "if if if a else b")
            .clean()
            .parse
            .tree
            .tokens
            .len(),
        6
    );
}

#[test]
fn a_guess_looks_further_than_one_token() {
    let rules = r#"pub S: () = { Calls ")" => (), "<list>" Items "]" => () };
                   Calls: () = Name+ => (); Items: () = Name+ => ();"#;
    let language = load("guess \"<list>\"", "", rules);
    assert_eq!(read(&language, "a b c )").clean().count("Calls"), 1);
    assert_eq!(read(&language, "a b c ]").clean().count("Items"), 1);
}

#[test]
fn a_marker_that_closes_nothing_cannot_hang_the_parser() {
    let rules = r#"pub S: () = { Name => (), "<m>" S => () };"#;
    let language = load("implied \"<m>\"", "", rules);
    assert_eq!(read(&language, "? ? a").extras(), ["?", "?"]);
}

#[test]
fn soft_and_wild_readings_come_last() {
    let rules = r#"pub S: () = ("get" Name Any)* => ();"#;
    let language = load(
        "soft Name \"get\"\nwildcard Any",
        r#""<any>" => Any,"#,
        rules,
    );
    let read = read(&language, "get get get get a ?").clean();
    assert_eq!(
        [read.all("Name"), read.all("Any")],
        [["get", "a"], ["get", "?"]]
    );
}

#[test]
fn a_bad_directive_is_named_with_its_place() {
    for (directive, place, message) in [
        ("lable Name", "lable", "there is no directive `lable`"),
        ("label", "label", "needs a terminal"),
        ("label Nome", "Nome", "no terminal Nome"),
        ("class word Name", "word", "needs a class"),
        ("default now", "now", "has no use for now"),
        ("endings pas", "pas", "each with its dot"),
        ("content r\"(\"", "r\"(\"", "no regular expression"),
        ("comment Name", "Name", "the parser must see it"),
        ("nested Name \"a\" \"a\"", "\"a\"", "delimiters that differ"),
        ("push inner Name", "inner", "the mode `inner` has no tokens"),
        ("pop Name Name", "Name", "changes the mode already"),
        ("names-after Name", "names-after", "a `keywords` directive"),
        ("implied Name", "Name", "markers alone"),
        ("row S", "row", "no rule is marked as a field"),
        ("field S", "field", "no rule is marked as a row"),
        ("header", "header", "no rule is marked as a row"),
        ("row Name", "Name", "no nodes of a rule `Name`"),
        ("row S\nfield S", "S", "both a row and a field"),
        ("hanging Name", "hanging", "an `indentation` directive"),
        ("on-line Name", "on-line", "directive or `line-end`"),
        ("closer Name \"a\"", "\"a\"", "expression for the tag"),
        ("closer Name r\"(\" \"a\"", "r\"(\"", "cannot find a tag"),
        (
            "closer Name r\"a{999}{99}\"",
            "r\"a{999}{99}\"",
            "cannot find",
        ),
        ("closer Name r\"a\"", "r\"a\"", "the closer in quotes"),
        ("closer Name r\"a\" \"b\" after", "after", "or nothing"),
        ("heredoc Name Name", "Name", "the parser must see it"),
        ("trailing Name", "Name", "the text that follows"),
        (
            "keywords Name\ncontextual Name",
            "Name",
            "cannot be contextual",
        ),
    ] {
        let source = source(directive, "", "pub S: () = Name* => ();");
        let mistakes = grammar::interpret(&mut grammar::read(&source).unwrap()).unwrap_err();
        assert_eq!(&source[mistakes[0].span.range()], place);
        assert!(mistakes[0].message.contains(message), "{}", mistakes[0]);
    }
}

#[test]
fn columns_are_part_of_the_table() {
    let rules = r#"pub S: () = Row* => (); Row: () = Cell ("," Cell)* ";" => ();
                   Cell: () = Name? => ();"#;
    let table = |directives| load(directives, "", rules).grammar().clone();
    let [plain, marked, headed] =
        ["", "row Row\nfield Cell", "row Row\nfield Cell\nheader"].map(table);
    let end = |table: &Grammar| {
        table
            .to_bytes()
            .strip_prefix(&plain.to_bytes()[..])
            .map(Vec::from)
    };
    assert_eq!(end(&marked), Some(vec![0, 0, 1, 2]));
    assert_eq!(end(&headed), Some(vec![1, 0, 1, 2]));
    let copy = Grammar::from_bytes(&headed.to_bytes()).unwrap();
    let marks = |table: &Grammar| Vec::from_iter(table.nonterminals.iter().map(|it| it.column));
    assert_eq!((marks(&copy), copy.has_header), (marks(&headed), true));
    assert_eq!(headed.without_columns(), plain);
    assert!(!plain.has_columns() && marked.has_columns());
}

#[test]
fn white_space_that_works_in_one_mode_only_gets_a_warning() {
    let warnings = |skipped: &str| {
        let directives = "mode main Name\nmode inner Name\npush inner \"(\"";
        let source = source(directives, skipped, r#"pub S: () = "(" Name => ();"#);
        Language::check("test.lalrpop", &source, None)
            .unwrap()
            .warnings
    };
    assert!(warnings(r#"r"[ \n]+|\\\n" => { },"#).contains("in the mode `main` only"));
    assert_eq!(warnings(r#"r"[ \n]+" => { }, r"\\\n" => { },"#), "");
}
