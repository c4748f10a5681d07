//! Tokens that are matched only where the parser can accept them.

use super::directives::load;
use super::{read, read_jumbles};
use crate::syntax::Language;

fn language() -> Language {
    let directives = r#"contextual Regex Tag ">>"
        mode text Text Close "{"
        push text Tag
        push main "{"
        pop Close "}"
        implied Done
        conditional If Else End"#;
    let tokens = r##"r"\s+" => { }, r"//[^\n]*" => { }, r"'[^']*'" => Quoted, "</>" => Close,
        "#if" => If, "#else" => Else, "#end" => End, "<done>" => Done, r"/[^/\n]*/" => Regex,
        "new", "get", } else { r"<" => Tag, r"[^<{\s]+" => Text,"##;
    let rules = r#"pub S: () = (Sum Ending)* => ();
        Ending: () = { ";" => (), Done => () };
        Sum: () = Operand (Operator Operand)* => ();
        Operator: () = { "/" => (), "<" => (), ">" => (), ">>" => () };
        Operand: () = { Name => (), Quoted => (), Regex => (), "new" Type ":" => (),
            Tag Child* Close => (), "get" Regex "!" => (), "get" "/" Name "/" "?" => () };
        Child: () = { Text => (), "{" Sum "}" => () };
        Type: () = Name ("<" Type ">")? => ();"#;
    load(&format!("comment If Else End\n{directives}"), tokens, rules)
}

#[test]
fn a_slash_starts_a_regular_expression_only_where_an_operand_can() {
    let language = language();
    let read = read(&language, "a / b / c; /it's/ / /'/ // d /\n'/' / e").clean();
    assert_eq!(read.all("Regex"), ["/it's/", "/'/"]);
    assert_eq!(read.all("Quoted"), ["'/'"]);
    assert_eq!(read.extras(), ["// d /"]);
}

#[test]
fn a_long_token_falls_apart_where_it_does_not_fit() {
    let language = language();
    let read = read(&language, "new a<b<c>>: >> d").clean();
    assert_eq!(read.outline("Type"), "new ⟨a < ⟨b < ⟨c⟩ >⟩ >⟩ : >> d");
}

#[test]
fn a_contextual_token_may_change_the_mode() {
    let language = language();
    let read = read(&language, "a < < it's {b < < // </>} </> < c").clean();
    assert_eq!(read.all("Text"), ["it's", "//"]);
    assert_eq!(read.all("Name"), ["a", "b", "c"]);
}

#[test]
fn a_choice_that_leads_to_an_error_is_taken_back() {
    let language = language();
    let read = read(&language, "get /a/ ! get /b/ ? / /c/").clean();
    assert_eq!(read.all("Regex"), ["/a/", "/c/"]);
    assert_eq!(read.all("Name"), ["b"]);
}

#[test]
fn recovery_and_inactive_branches_see_contextual_tokens() {
    let language = language();
    let damaged = read(&language, "a; ! /it's/; /it's/");
    assert_eq!((damaged.extras().len(), damaged.all("Regex").len()), (1, 2));
    let text = "/a/; ".repeat(1500) + "new #if a #else b #end : >> /c/";
    assert_eq!(read(&language, &text).clean().parse.inactive_tokens, 1);
}

#[test]
fn any_text_gives_a_tree() {
    let pieces = "a / / // \n \t ' < </> > >> { } ; : ! ? % get new #if #else #end";
    read_jumbles(&language(), &Vec::from_iter(pieces.split(' ')));
}
