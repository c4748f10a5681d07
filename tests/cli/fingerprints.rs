//! The fingerprints that synz 1.0.0 gave. Users' priors find their grammars by them, so a failure
//! here is never mended by changing a number.

use std::fs;

use crate::support::project_file;

fn fingerprint(source: &str) -> u32 {
    let mut definition = synz_grammar::read(source).unwrap();
    synz_grammar::interpret(&mut definition).unwrap();
    definition.grammar.fingerprint()
}

#[test]
fn the_test_grammars_and_the_example_keep_their_fingerprints() {
    for (file, expected) in [
        ("tests/grammars/cfg.lalrpop", 0x7b69_c78a),
        ("tests/grammars/entries.lalrpop", 0xb7de_28bc),
        ("tests/grammars/inline.lalrpop", 0x8bc2_3f34),
        ("tests/grammars/lr1.lalrpop", 0x15aa_bbdb),
        ("tests/grammars/macros.lalrpop", 0xba9a_5c5f),
        ("tests/grammars/precedence.lalrpop", 0xc7cb_25d6),
        ("tests/grammars/priorities.lalrpop", 0x9833_01f9),
        ("tests/grammars/recovery.lalrpop", 0x4fa3_e288),
        ("tests/grammars/repeats.lalrpop", 0x3de4_80a7),
        ("tests/grammars/rust.lalrpop", 0xbf34_5ae9),
        ("tests/grammars/unicode.lalrpop", 0x811a_243e),
        ("examples/sexp.lalrpop", 0xa403_c952),
    ] {
        let source = fs::read_to_string(project_file(file)).unwrap();
        assert_eq!(fingerprint(&source), expected, "{file}");
    }
}

/// Patterns with the same fingerprint have the same class, or the same one spelling.
#[test]
fn a_pattern_keeps_its_class_and_its_spelling() {
    for (pattern, expected) in [
        (r"\d+", 0xaabe_e13a),
        (r"\p{N}+", 0xaabe_e13a),
        (r"\p{Nl}+|1", 0xaabe_e13a),
        (r"[0-9\u{11DE0}-\u{11DE9}]+", 0xaabe_e13a),
        (r"[-+]?[0-9]+(\.[0-9]+)?", 0xaabe_e13a),
        (r"[\d\p{Han}]+", 0x0cc9_ea8e),
        (r"[0-9\u{11DEA}]+", 0x0cc9_ea8e),
        (r"\d\w*", 0x0cc9_ea8e),
        (r"\p{XID_Start}\p{XID_Continue}*", 0x0cc9_ea8e),
        (r"\p{Greek}+", 0x0cc9_ea8e),
        (r"(a)b", 0x0cc9_ea8e),
        (r"a{2}", 0x0cc9_ea8e),
        (r"ab|ab", 0x0cc9_ea8e),
        (r"(?i)a(?-i)b", 0x0cc9_ea8e),
        (r"(?i)é", 0x0cc9_ea8e),
        (r"(?i)ɤ", 0x0cc9_ea8e),
        (r"\PL+", 0xc96e_d400),
        (r"[\pL ]+", 0xc96e_d400),
        (r"\p{Sc}[^;]*", 0xc96e_d400),
        (r"[a-t][a-z ]*", 0xc96e_d400),
        (r"\p{Pi}[^»]*»", 0x6f19_dfb4),
        (r"[a-s][a-z ]*", 0x6f19_dfb4),
        (r"(?-u:[\x80-\xff])[a-z ]*", 0x6f19_dfb4),
        (r"ab", 0x8d6e_8422),
        (r"[a]b{1}c{0}", 0x8d6e_8422),
        (r"(?:a)b", 0x8d6e_8422),
        (r"a|a", 0x4144_b6ae),
        (r"(?-u:\xC3\xA9)", 0x26c5_21d3),
        (r"(?i)desk", 0xc25d_893e),
        (r"[aA](?:b|B)", 0x62ac_ef1c),
        (r"[aA]b|[aA]B", 0x62ac_ef1c),
        (r"(?i)→", 0xaaba_70d5),
    ] {
        let source = format!(r#"grammar; pub S: () = r"{pattern}" => ();"#);
        assert_eq!(fingerprint(&source), expected, "{pattern}");
    }
}

#[test]
fn a_skip_rule_stays_layout_or_a_comment() {
    for (pattern, expected) in [
        (r"\s+", 0x4144_b6ae),
        (r"\p{Zs}+", 0x4144_b6ae),
        (r"[\s\u{200b}]+", 0x4387_deef),
        (r"[\s\u{feff}]+", 0x4387_deef),
        (r"\u{180e}+", 0x4387_deef),
        (r"(?-u:[\s\x85])+", 0x4387_deef),
    ] {
        let rules = r#"pub S: () = "a" => ();"#;
        let source = format!(r#"grammar; match {{ r"{pattern}" => {{ }}, _ }} {rules}"#);
        assert_eq!(fingerprint(&source), expected, "{pattern}");
    }
}
