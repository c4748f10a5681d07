//! Streams of several blocks.

use std::io::{self, Read, Write};

use super::{block_ends, noise, pascal, round_trip, texts, utf16, xml};
use crate::format::{Decoder, Encoder, Error, Options, Summary};

fn small_blocks() -> Options {
    Options::new().level(2).block_size(16 << 10)
}

fn summary(options: &Options, content: &[u8]) -> Summary {
    let mut encoder = Encoder::with_options(io::sink(), options).unwrap();
    encoder.write_all(content).unwrap();
    encoder.finish_with_summary().unwrap().1
}

#[test]
fn the_bytes_depend_neither_on_threads_nor_on_how_the_input_arrives() {
    let content = [xml(700).as_bytes(), &noise(40_000)].concat();
    let archive = round_trip(&small_blocks(), &content);
    assert!(block_ends(&archive).len() > 5);
    for (threads, chunk) in [(2, 1), (3, 4097), (0, 1 << 20)] {
        let options = small_blocks().threads(threads);
        let mut encoder = Encoder::with_options(Vec::new(), &options).unwrap();
        for chunk in content.chunks(chunk) {
            encoder.write_all(chunk).unwrap();
        }
        assert!(encoder.finish().unwrap() == archive);
        assert!(options.decompress(&archive).unwrap() == content);
    }
}

#[test]
fn a_block_that_starts_in_the_middle_still_parses() {
    let one_line = xml(1000).replace('\n', "");
    let wide = utf16(&xml(500), u16::to_le_bytes);
    for (name, content) in [
        ("pascal", pascal(600).as_bytes()),
        ("xml", xml(1000).as_bytes()),
        ("xml", one_line.as_bytes()),
        ("xml", &wide),
    ] {
        let Summary {
            blocks,
            grammars,
            recovery,
            ..
        } = summary(&small_blocks(), content);
        assert!(blocks > 4);
        assert_eq!(Vec::from_iter(grammars), [name]);
        assert!(
            recovery.recovered_tokens * 100 <= recovery.tokens,
            "{recovery:?}"
        );
    }
}

#[test]
fn the_start_of_a_stream_chooses_the_grammar_for_all_of_it() {
    let content = "words, words\n".repeat(1100) + &xml(500);
    let archive = round_trip(&small_blocks(), content.as_bytes());
    assert!(texts(&archive).iter().all(|(name, _)| *name == "text"));
}

#[test]
fn lines_of_errors_are_counted_across_blocks() {
    let lines = "[1, 2, 3]\n".repeat(5000);
    let content = format!("{lines}[1, 2 ?]\n{lines}");
    let places = summary(&small_blocks().file_name("a.json"), content.as_bytes())
        .recovery
        .places;
    assert_eq!((places[0].line, places[0].column), (5001, 7));
}

#[test]
fn a_flush_anywhere_makes_all_before_it_readable() {
    let tar = super::tar::sample();
    for content in [tar, utf16(&xml(30), u16::to_be_bytes)] {
        let mut encoder = Encoder::with_options(Vec::new(), &small_blocks()).unwrap();
        let chunks = content.chunks(701);
        for chunk in chunks.clone() {
            encoder.write_all(chunk).unwrap();
            encoder.flush().unwrap();
        }
        let archive = encoder.finish().unwrap();
        assert!(crate::decompress(&archive).unwrap() == content);
        let mut start = vec![0; 2 * 701];
        let flushed = &archive[..block_ends(&archive)[1]];
        Decoder::new(flushed).read_exact(&mut start).unwrap();
        assert!(content.starts_with(&start));
    }
}

#[test]
fn a_lost_or_moved_block_is_noticed() {
    let archive = round_trip(&small_blocks(), &noise(60_000));
    let [first, second, third, _] = block_ends(&archive)[..] else {
        panic!("four blocks were expected");
    };
    let (start, rest) = (&archive[..first], &archive[third..]);
    let (second, third) = (&archive[first..second], &archive[second..third]);
    for blocks in [[start, third, &[], rest], [start, third, second, rest]] {
        assert!(matches!(
            crate::decompress(&blocks.concat()),
            Err(Error::Damaged(_))
        ));
    }
    assert!(matches!(crate::decompress(start), Err(Error::Truncated)));
}

#[test]
fn a_decoder_hands_out_the_sound_blocks_and_then_keeps_failing() {
    let content = noise(60_000);
    let archive = round_trip(&small_blocks(), &content);
    let options = Options::new().threads(4);
    let mut decoder = Decoder::with_options(&archive[..archive.len() - 1], &options);
    let mut restored = Vec::new();
    let failure = decoder.read_to_end(&mut restored).unwrap_err();
    assert_eq!(failure.kind(), io::ErrorKind::UnexpectedEof);
    assert!(restored == content[..3 * (16 << 10)]);
    assert!(decoder.read(&mut [0]).is_err());
}

#[test]
fn an_encoder_whose_writer_failed_once_cannot_finish() {
    struct FailsOnce(bool);
    impl Write for FailsOnce {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            match std::mem::replace(&mut self.0, true) {
                true => Ok(bytes.len()),
                false => Err(io::ErrorKind::StorageFull.into()),
            }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let mut encoder = Encoder::with_options(FailsOnce(false), &small_blocks()).unwrap();
    assert!(encoder.write_all(&noise(60_000)).is_err());
    assert!(encoder.finish().is_err());
}

#[test]
fn binary_data_gets_blocks_of_three_windows() {
    assert_eq!(
        summary(&Options::new().level(2), &noise(25 << 20)).blocks,
        2
    );
}
