//! What is written with a memory limit opens with it.

use std::io::Read;

use super::{noise, pascal, tar};
use crate::format::{Decoder, Grammar, Options, fit, list, memory};

#[track_caller]
fn opens(options: &Options, content: &[u8]) -> Vec<u8> {
    let (archive, mut restored) = (options.compress(content).unwrap(), Vec::new());
    let read = Decoder::with_options(&archive[..], options).read_to_end(&mut restored);
    assert!(read.is_ok() && restored == content, "{options:?}: {read:?}");
    archive
}

/// Options with just the memory for blocks of 40,000 bytes.
fn tight(level: u8) -> Options {
    let options = Options::new().level(level);
    let limit = memory::for_text(&options, 40_000);
    options.memory_limit(limit)
}

#[test]
fn blocks_shrink_and_then_the_level_and_then_the_model_goes() {
    let text = pascal(400);
    let summary = |options| list(&opens(&options, text.as_bytes())[..]).unwrap();
    assert_eq!(fit::block_size(&tight(6)), 40_000);
    assert_eq!(summary(tight(6)).blocks, 2);
    assert_eq!(fit::fitted(&tight(2).level(9)).level, 3);
    assert_eq!(summary(tight(2).level(9)).methods[0], "mix");
    assert_eq!(summary(tight(1).level(9)).methods[0], "bytewise");
    for limit in [0, 20_000, 500_000] {
        let methods = summary(Options::new().memory_limit(limit)).methods;
        assert_eq!(methods[0], "lzma");
    }
}

#[test]
fn any_kind_of_content_keeps_to_the_limit() {
    let binary = noise(1000).repeat(3000);
    let mixed = [&binary[..100_000], pascal(300).as_bytes()].concat();
    for options in [
        tight(1),
        tight(2),
        Options::new().level(1).memory_limit(100_000),
    ] {
        for content in [&[][..], &binary, &mixed, &tar::sample().repeat(9)] {
            opens(&options, content);
        }
    }
}

#[test]
fn a_tree_too_deep_for_the_limit_is_given_up() {
    let source = r#"grammar; pub A: () = { "(" B, "." }; B: () = C; C: () = D; D: () = A;"#;
    let options = tight(2).grammar(Grammar::from_source(source, None).unwrap());
    for (depth, is_kept) in [(1000, true), (39_000, false)] {
        let archive = opens(&options, ("(".repeat(depth) + ".").as_bytes());
        assert_eq!(list(&archive[..]).unwrap().grammars[0] != "text", is_kept);
    }
}

#[test]
fn an_ample_limit_changes_nothing() {
    let (options, text) = (Options::new().level(1), pascal(50));
    let limited = opens(&options.clone().memory_limit(64 << 20), text.as_bytes());
    assert_eq!(limited, opens(&options, text.as_bytes()));
}
