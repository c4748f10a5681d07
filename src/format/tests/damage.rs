//! Damaged and hostile archives are refused, or decode rightly.

use super::{builtin, pascal, round_trip, tar};
use crate::format::frame::{self, BlockWriter, LARGEST_BLOCK, Packed};
use crate::format::{Backend, Depth, Error, Grammar, Options, list, visit};

/// Tries every truncation and every flip of one bit.
fn check_all_damage(options: &Options, content: &[u8], method: &str) {
    let archive = round_trip(options, content);
    assert!(list(&archive[..]).unwrap().methods.contains(method));
    for length in 0..archive.len() {
        assert!(matches!(
            crate::decompress(&archive[..length]),
            Err(Error::Truncated)
        ));
    }
    for bit in 0..archive.len() * 8 {
        let mut damaged = archive.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        if let Ok(restored) = crate::decompress(&damaged) {
            assert!(restored == content, "bit {bit} gave wrong bytes");
        }
        if options.backend == Backend::Lambda {
            drop(visit(&damaged[..], options, Depth::Outlines, |_| {}));
        }
    }
}

#[test]
fn of_each_back_end() {
    let content = "begin\r\n".to_owned() + &"  x := f(x, 'y') + 10; { z }\n".repeat(6) + "end.";
    for backend in Backend::ALL {
        check_all_damage(
            &builtin("pascal").backend(backend),
            content.as_bytes(),
            backend.name(),
        );
    }
}

#[test]
fn of_a_term() {
    let content =
        "let twice = \\f x. f (f x) in -- so\n".to_owned() + &"twice (twice a) ".repeat(6);
    check_all_damage(
        &builtin("lambda").backend(Backend::Lambda),
        content.as_bytes(),
        "lambda",
    );
}

#[test]
fn of_a_carried_grammar() {
    let source = r#"grammar; pub List: () = { "(" List* ")", r"[a-z]+" };"#;
    let options = Options::new()
        .level(1)
        .grammar(Grammar::from_source(source, None).unwrap());
    check_all_damage(
        &options,
        format!("({})", "(a (b c))".repeat(20)).as_bytes(),
        "mix",
    );
}

#[test]
fn of_binary_and_stored_data() {
    check_all_damage(&Options::new(), &b"\0\x01\x02binary".repeat(40), "lzma");
    check_all_damage(&Options::new(), &super::noise(40), "stored");
}

#[test]
fn of_a_tar() {
    let members = [
        tar::member("./PaxHeaders/a", b'x', b"22 mtime=1700000000.5\n"),
        tar::member("a", b'0', b"text\n"),
        tar::member("././@LongLink", b'L', b"b\0"),
        tar::member("b", b'0', &[1; 20]),
    ];
    check_all_damage(&Options::new().level(2), &members.concat(), "mix");
}

#[test]
fn of_a_bytewise_block() {
    let members = ["a.pas", "b.txt"].map(|name| tar::member(name, b'0', &b"x := 1;\n".repeat(6)));
    check_all_damage(&Options::new().level(1), &members.concat(), "bytewise");
}

/// An archive that claims `length` bytes of content for the payload.
fn forged(length: usize, payload: Vec<u8>) -> Vec<u8> {
    let block = Packed {
        version: Options::new().version(),
        length,
        last: true,
        has_binary: false,
        payload,
    };
    let mut archive = Vec::new();
    BlockWriter::default()
        .write(&mut archive, None, &block, frame::checksum(b""))
        .unwrap();
    archive
}

#[test]
fn random_payloads_are_refused() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..300 {
        let payload = (0..random.usize(..60)).map(|_| random.u8(..)).collect();
        assert!(crate::decompress(&forged(random.usize(60..3000), payload)).is_err());
    }
}

#[test]
fn sizes_are_held_against_limits_before_anything_is_allocated() {
    let payload = round_trip(&builtin("pascal"), pascal(3).as_bytes())[10..].to_vec();
    let refused = crate::decompress(&forged(LARGEST_BLOCK + 1, payload.clone()));
    assert!(matches!(
        refused,
        Err(Error::Damaged("a block claims more than 64 MiB"))
    ));
    let refused = crate::decompress(&forged(LARGEST_BLOCK, payload));
    assert!(matches!(refused, Err(Error::MemoryLimit { .. })));
}

#[test]
fn decompressing_in_memory_stops_at_the_limit() {
    let archive = crate::compress(&[0; 100_000]).repeat(20);
    assert_eq!(crate::decompress(&archive).unwrap().len(), 2_000_000);
    let refused = Options::new().memory_limit(1 << 20).decompress(&archive);
    assert!(matches!(
        refused,
        Err(Error::MemoryLimit {
            needed: 1_100_000,
            ..
        })
    ));
}

#[test]
fn a_tree_too_deep_for_the_limit_is_not_called_damage() {
    let source =
        r#"grammar; pub A: () = { "(" B, "." }; B: () = C; C: () = D; D: () = E; E: () = A;"#;
    let options = Options::new()
        .level(1)
        .grammar(Grammar::from_source(source, None).unwrap());
    let archive = round_trip(&options, ("(".repeat(20_000) + ".").as_bytes());
    let with_limit = |limit| options.clone().memory_limit(limit).decompress(&archive);
    let Err(Error::MemoryLimit { needed, .. }) = with_limit(0) else {
        panic!("no memory is not enough");
    };
    assert!(matches!(with_limit(needed), Err(Error::MemoryLimit { .. })));
    assert!(with_limit(10 * needed).is_ok());
}
