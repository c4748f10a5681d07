//! Level 1, which does not parse.

use super::{builtin, noise, pascal, round_trip, tar, texts, utf16, xml};
use crate::format::{Backend, Options, Version, list};

fn fastest() -> Options {
    Options::new().level(1)
}

fn methods(options: &Options, content: &[u8]) -> Vec<&'static str> {
    let summary = list(&round_trip(options, content)[..]).unwrap();
    summary.methods.into_iter().collect()
}

#[test]
fn an_option_about_trees_or_priors_gets_the_next_recipe() {
    for (options, method) in [
        (fastest(), "bytewise"),
        (fastest().level(2), "mix"),
        (fastest().format(Version::One), "mix"),
        (fastest().prior(None), "mix"),
        (builtin("pascal").level(1), "mix"),
        (fastest().backend(Backend::Lpn), "lpn"),
        (fastest().backend(Backend::Ppm), "ppm"),
        (fastest().backend(Backend::Lambda), "lambda"),
    ] {
        assert_eq!(methods(&options, pascal(5).as_bytes()), [method]);
    }
}

#[test]
fn texts_are_parsed_after_decoding_as_other_levels_parse_them() {
    let foreign = "<<< This is not & has never been XML. >>>\n".repeat(40);
    let content = [
        tar::member("a.pas", b'0', pascal(5).replace('\n', "\r\n").as_bytes()),
        tar::member("b.bin", b'0', &noise(300).repeat(3)),
        tar::member("c.xml", b'0', &utf16(&xml(5), u16::to_le_bytes)),
        tar::member("empty.xml", b'0', b""),
        tar::member("d.pas", b'0', foreign.as_bytes()),
    ]
    .concat();
    assert_eq!(methods(&fastest(), &content), ["bytewise", "lzma"]);
    let seen = texts(&round_trip(&fastest(), &content));
    assert_eq!(
        Vec::from_iter(seen.iter().map(|it| it.0)),
        ["pascal", "xml", "code"]
    );
    assert_eq!(seen, texts(&round_trip(&fastest().level(2), &content)));
}

#[test]
fn a_copy_more_than_8_mib_away_is_found() {
    let (text, gap) = (pascal(300), " ".repeat(9 << 20));
    let size = |parts: &[&str]| fastest().compress(parts.concat().as_bytes()).unwrap().len();
    assert!(size(&[&text, &gap, &text]) < size(&[&text, &gap]) + 200);
}
