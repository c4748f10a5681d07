//! The kinds of Pascal that break other tools.

use super::{Read, language, read};

#[track_caller]
fn clean(text: &(impl AsRef<[u8]> + ?Sized)) -> Read<'_> {
    read(language("pascal"), text).clean()
}

#[test]
fn the_samples_parse() {
    let program = clean(include_str!("../../../corpus/prog.pas"));
    assert_eq!(program.count("Routine"), 12);
    let unit = clean(include_str!("../../../corpus/caches.pas"));
    assert_eq!(unit.count("Routine"), 10);
}

#[test]
fn keywords_may_be_in_any_case() {
    let read = clean("BEGIN If a ThEn b END.");
    assert_eq!(read.all("Name"), ["a", "b"]);
}

#[test]
fn else_belongs_to_the_nearest_if_and_then_to_case() {
    let read = clean("begin case k of 1: if a then if b then c else d else e else f end end.");
    assert_eq!((read.count("ElsePart"), read.count("Otherwise")), (2, 1));
}

#[test]
fn a_caret_is_a_pointer_or_a_control_character() {
    let read = clean("type P = ^M; const R = ^M; E = ^\\; S = 'a'^M^J'b'; begin q^[1] := q^ end.");
    assert_eq!((read.count("Control"), read.count("Type")), (4, 2));
}

#[test]
fn comments_nest_only_if_a_closer_would_be_left_astray() {
    for (text, comments) in [
        ("{ a { b } it's } begin end.", &["{ a { b } it's }"][..]),
        ("(* a (* b *) c *) begin end.", &["(* a (* b *) c *)"]),
        ("{ {$I x} y; } begin end.", &["{ {$I x} y; }"]),
        ("{ a { b } begin c('}') end.", &["{ a { b }"]),
        ("{ a { b } begin { c } end.", &["{ a { b }", "{ c }"]),
        (
            "(* } *) // {\nbegin a('{', '(*') (**) end.",
            &["(* } *)", "// {", "(**)"],
        ),
    ] {
        assert_eq!(clean(text).extras(), comments);
    }
}

#[test]
fn bytes_that_are_not_utf8_and_stray_line_ends_are_ordinary() {
    let read = clean(b"{ \xe9t\xe9 }\rbegin\r\x0cna\xefve('\xa3\xff') // \x80\rend.\x1a");
    assert_eq!((read.all("Name").len(), read.all("String").len()), (1, 1));
    assert_eq!(read.extras().len(), 3);
}

#[test]
fn anything_may_follow_the_final_dot() {
    let read = clean("begin end.\nDon't type ? here, begin { again");
    assert_eq!(read.all("Anything").concat(), "Don'ttype?here,begin");
    assert_eq!(clean("unit A; end. unit B; end.").count("Unit"), 2);
}

#[test]
fn directive_words_are_names_where_they_are_no_directives() {
    let read = clean(
        "type T = class
           Message: Index; Default, Static: Name;
           procedure Read; virtual; abstract; Private: Out;
           property Write: Stored read Read write Write default 1;
         private
           Operator: On;
         end;",
    );
    let names = "T Message Index Default Static Name Read Private Out Write Stored Read Write \
                 Operator On";
    assert_eq!(read.all("Name").join(" "), names);
}

#[test]
fn reserved_words_are_names_after_a_dot_or_an_ampersand() {
    let read = clean("begin Range.End := &Begin; a.b(Unit := 1, , Name := 2) end.");
    assert_eq!(read.all("Name").join(" "), "Range End &Begin a b Unit Name");
}

#[test]
fn declarations_of_every_dialect_parse() {
    for text in [
        "procedure A; deprecated procedure B; cdecl; external 'l' name 'b' delayed;",
        "procedure A(function f(x: Real): Real; var v: array [lo..hi: Integer] of Real); forward;",
        "function F: Word; [public, alias: 'f']; compilerproc; begin end;",
        "operator + (a, b: T) r: T; begin end; class operator T.Implicit(a: U): T; begin end;",
        "generic procedure P<T>(a: T); begin end;",
        "type P = procedure(a: Byte) cdecl; Q = function: Byte of object; stdcall;",
        "type R = packed record a: 0..7; case b: Boolean of True: (c: Char); False: () end;",
        "type S = Low(T)..High(T) - 1; U = -1..+1; V = 'a'..'z'; W = (x = 1, y := 2);",
        "type generic L<T>=class(specialize M<T, N<T>>) end; K = class of L; F = class;",
        "type H = record helper for string function Twice: string; end;",
        "type [Tag(1)] C = class sealed [Weak] f: T; class var g: T; published property P; end;",
        "type I = interface(J) ['{0}'] function Get(i: T): T; property A[i: T]: T read Get; end;",
        "var a: T absolute b; c: T = 1; cvar; external; d: file of string[8]; label 1, two;",
        "const a: R = (x: 1; y: (2, 3)); b = $FF or %10 or &17 + 1.5e-3 deprecated 'no';",
        "library L; uses A.B in 'b.pas'; exports F index 1 name 'f', G; begin end.",
        "type H = record helper for A.List<T> end; procedure P; external 'a' dependency 'b';",
        "type B<T: interface; U: I<T>>=class procedure P<V: interface>(a: L<V>=nil); end;",
        "const a: L<T>=[1]; var b: L<L<T>>=nil;",
        "type R = record class operator Initialize; class operator >=(a, b: R): B; end;",
        "class operator R.Finalize; begin end;",
        "type P = @C; var a: external array [1..2] of T; b, c: [external] T; d: external;",
        "procedure P; extern; var a: T; extern;",
        "package P; requires A; contains B; end.",
        "#include 'decls.i';\nconst Built = {$I %DATE%};",
    ] {
        assert_eq!(clean(text).parse.inactive_tokens, 0, "{text}");
    }
}

#[test]
fn statements_of_every_dialect_parse() {
    for text in [
        "try a except on E: EOdd do raise; else raise B.Create at c end",
        "var f: T := function(n: T): T begin Result := n end; for var i := 1 to 2 do f(i)",
        "a := TList<TPair<K, V>>.Create; b := c < d; e<T>(f); g := specialize h<T>(1)",
        "1: goto 1; (a as B).c += 1; @p := q; inherited; inherited Create(1)",
        "Write(x:8:2); Mem[$40:$17] := a(.1.) shl 2 >> 1; s := 'a'.Trim + 1.ToString",
        "case a of 1, 3..5: ; otherwise b; c end; repeat until a & b; for a in [] do",
        "'a'.Show; 7.Show(1); 2.5.Show; [a, b].Show; 'ab'[1].Show; a := [1].Count + 1.",
        "a(T(nil^)); b@.c := d@; if e >= f then g",
        "asm mov eax, [ebx + 4]; and al, 1; @end: movl %eax, (%edx) end ['eax']",
    ] {
        let text = format!("begin {text} end.");
        assert_eq!(clean(&text).count("Part"), 1, "{text}");
    }
}

#[test]
fn strings_of_several_lines_are_one_token() {
    let text = "const a = '''\n it's { \n'''; b = '''''\n ''' \n'''''; c = ''''; d = '''a'#9'#9';";
    let strings = [
        "'''\n it's { \n'''",
        "'''''\n ''' \n'''''",
        "''''",
        "'''a'#9'#9'",
    ];
    assert_eq!(clean(text).all("String"), strings);
}

#[test]
fn an_included_file_may_start_in_any_list() {
    for (text, rule, count) in [
        ("function T.F: B; begin end;", "Routine", 1),
        ("a = 1; b = 2;", "Constant", 2),
        ("a = b; c = record end;", "TypeDeclaration", 2),
        ("a: b; c: d = 1;", "Variable", 2),
        ("private a: b; procedure c; virtual;", "Member", 3),
        ("a := 1; if b then c", "Statement", 3),
        ("'a', 'b', (c: 1),", "Value", 6),
        ("initialization a;", "Part", 1),
    ] {
        assert_eq!(clean(text).count(rule), count, "{text}");
    }
    let headings = "procedure P(a: T); cdecl; iocheck;\n".repeat(3000);
    assert_eq!(clean(&headings).count("Export"), 3000);
}

#[test]
fn both_branches_are_parsed_where_they_fit() {
    let read = clean("begin {$IFDEF A} a; {$ELSE} b; {$ENDIF} end.");
    assert_eq!(
        (read.all("Name").concat(), read.parse.inactive_tokens),
        ("ab".into(), 0)
    );
}

#[test]
fn a_branch_that_cuts_through_a_construct_becomes_a_comment() {
    for (text, inactive) in [
        (
            "type {$ifdef a} A {$else} B {$endif} = {$ifdef a} 1..2 {$else} C {$endif};",
            "A C",
        ),
        (
            "const a = {$IF x} 1 {$ELSEIF y} 2 {$ELSE} 3 {$IFEND};",
            "2 3",
        ),
        (
            "{$ifdef a} begin a; {$else} begin b; {$endif} c; d(1, 2, 3) end.",
            "begin b ;",
        ),
        (
            "begin a; {$ifdef never} no code ?! {$endif} b end.",
            "no code ?!",
        ),
    ] {
        let mut extras = clean(text).extras();
        extras.retain(|extra| !extra.starts_with('{'));
        assert_eq!(extras.join(" "), inactive);
    }
}
