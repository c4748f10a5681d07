//! Any bytes come back, through every grammar and back end.

use fastrand::Rng;

use super::{builtin, noise, pascal, round_trip, utf16, xml};
use crate::backend::{ContextItem, Escape, PpmSettings};
use crate::format::block::Block;
use crate::format::frame::Packed;
use crate::format::pack;
use crate::format::scan::{GrammarChoice, Scanner};
use crate::format::stream_reader::StreamReader;
use crate::format::version::Version::{One, Two};
use crate::format::{Backend, Options, Summary, lookup};
use crate::grammar::{self, generate::Generator};
use crate::syntax;

/// Goes through the models even where an encoder would store the content instead.
#[track_caller]
fn through_the_models(options: &Options, content: &[u8]) {
    let options = &lookup::settled(options).unwrap();
    let choice = GrammarChoice {
        version: options.version(),
        file_name: None,
        grammar: options.grammar.clone(),
        implied: None,
    };
    let block = Block {
        spans: Scanner::new(choice, 1 << 23).scan(content, true),
        bytes: content.to_vec(),
        last: true,
        overlap: None,
    };
    let (payload, has_binary) = pack::code(&block, options, &mut Summary::default());
    let packed = Packed {
        version: options.version(),
        length: content.len(),
        last: true,
        has_binary,
        payload,
    };
    let restored = StreamReader::new(&packed).and_then(|reader| reader.content(options, None));
    assert!(
        restored.unwrap() == content,
        "{options:?} lost {:?}",
        content.escape_ascii().to_string()
    );
}

/// Tries what `make` makes of sentences of each built-in grammar.
fn check_property(make: impl Fn(&mut Rng, Vec<u8>) -> Vec<u8>) {
    let mut random = Rng::with_seed(2);
    for language in syntax::builtins() {
        let file = format!(
            "{}/grammars/{}.lalrpop",
            env!("CARGO_MANIFEST_DIR"),
            language.name()
        );
        let mut definition = grammar::read(&std::fs::read_to_string(file).unwrap()).unwrap();
        let directives = grammar::interpret(&mut definition).unwrap();
        let generator = Generator::with_directives(&definition, &directives, &mut random);
        for (backend, level) in Backend::ALL
            .into_iter()
            .flat_map(|it| [(it, 1), (it, 6), (it, 9)])
        {
            let options = builtin(language.name()).backend(backend).level(level);
            for (size, format) in [(3, Two), (20, One), (60, Two), (300, Two)] {
                let options = options.clone().format(format);
                let sentence = generator.sentence(&mut random, size).text;
                through_the_models(&options, &make(&mut random, sentence));
            }
        }
    }
}

#[test]
fn arbitrary_bytes_come_back() {
    check_property(|random, _| {
        let length = random.usize(..300);
        let marks = b"\r\n\0\t <>/&;'\"{}()[]*.:\\a1\xef\xbb\xbf\xff\xfe";
        let share = random.u8(..);
        let byte = |_| {
            if random.u8(..) < share {
                random.u8(..)
            } else {
                marks[random.usize(..marks.len())]
            }
        };
        (0..length).map(byte).collect()
    });
}

#[test]
fn sentences_come_back() {
    check_property(|_, sentence| sentence);
}

#[test]
fn damaged_sentences_come_back() {
    check_property(|random, mut text| {
        for _ in 0..random.usize(1..6) {
            let start = random.usize(..=text.len());
            let stretch = start..text.len().min(start + random.usize(..12));
            let replacement = match random.u8(..4) {
                0 => Vec::new(),
                1 => text[stretch.clone()].repeat(2),
                2 => vec![random.u8(..)],
                _ => text[stretch.clone()].iter().rev().copied().collect(),
            };
            text.splice(stretch, replacement);
        }
        text
    });
}

#[test]
fn half_a_million_levels_of_nesting_come_back() {
    const DEPTH: usize = 500_000;
    let parentheses = format!(
        "begin x := {}1{} end.",
        "(".repeat(DEPTH),
        ")".repeat(DEPTH)
    );
    let elements = "<a>".repeat(DEPTH) + &"</a>".repeat(DEPTH);
    // The walk is the same for all that price choices as it goes; `lambda` has a way of its own.
    for (name, text, backend) in [
        ("pascal", &parentheses, Backend::Mix),
        ("pascal", &parentheses, Backend::Lambda),
        ("xml", &elements, Backend::Lpn),
    ] {
        let archive = round_trip(&builtin(name).backend(backend).level(1), text.as_bytes());
        assert_eq!(crate::format::list(&archive[..]).unwrap().grammars[0], name);
    }
}

#[test]
fn an_archive_states_its_ppm_settings() {
    let (content, mut archives) = (pascal(20), Vec::new());
    for (order, escape, escape_weight, item) in [
        (0, Escape::A, 1, ContextItem::Production),
        (16, Escape::C, 350, ContextItem::NonterminalBranch),
        (2, Escape::D, 350, ContextItem::Nonterminal),
        (5, Escape::APrime, u16::MAX, ContextItem::ProductionBranch),
    ] {
        let mut options = builtin("pascal").backend(Backend::Ppm);
        options.ppm = PpmSettings {
            order,
            escape,
            escape_weight,
            item,
        };
        let archive = options.compress(content.as_bytes()).unwrap();
        assert_eq!(crate::decompress(&archive).unwrap(), content.as_bytes());
        assert!(!archives.contains(&archive));
        archives.push(archive);
    }
}

#[test]
fn an_encoding_costs_at_most_two_percent() {
    let one_block = Options::new();
    let many_blocks = Options::new().block_size(16 << 10);
    for (text, options) in [
        (pascal(100), &one_block),
        (xml(150), &one_block),
        (xml(1000), &many_blocks),
    ] {
        let crlf = text.replace('\n', "\r\n");
        let marked = format!("\u{feff}{crlf}");
        let forms = [
            marked.clone().into_bytes(),
            crlf.replacen("\r\n\r\n", "\n\r\n", 2)
                .replacen("m>\r", "m>", 2)
                .into_bytes(),
            text.replacen(">\n", ">\r\n", 3).into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            text.replace('\n', "\r").into_bytes(),
            (marked.chars().flat_map(|it| u32::from(it).to_le_bytes())).collect(),
            (text.chars().flat_map(|it| u32::from(it).to_be_bytes())).collect(),
        ];
        let plain = round_trip(options, text.as_bytes()).len();
        for form in forms {
            // A block is measured in bytes, so a longer form is given longer blocks.
            let mut options = options.clone();
            options.block_size = options
                .block_size
                .map(|size| size * form.len() / text.len());
            let size = round_trip(&options, &form).len();
            assert!(size * 100 <= plain * 102, "{size} against {plain}");
        }
    }
}

#[test]
fn a_mark_alone_and_broken_utf16_come_back() {
    let broken = [
        &utf16("\u{feff}<a>text</a>", u16::to_le_bytes)[..],
        b"\0\xd8<\0>",
    ]
    .concat();
    for content in [&b"\xef\xbb\xbf"[..], b"\xff\xfe", b"\xfe\xffx", &broken] {
        for backend in Backend::ALL {
            through_the_models(&builtin("xml").backend(backend), content);
        }
    }
}

#[test]
fn noise_grows_by_at_most_32_bytes_a_block() {
    for options in [Options::new(), builtin("pascal")] {
        for length in [0, 1, 7, 100, 5000] {
            assert!(round_trip(&options, &noise(length)).len() <= length + 32);
        }
    }
    let archive = round_trip(&Options::new().block_size(1 << 17), &noise(1 << 20));
    assert!(archive.len() <= (1 << 20) + 8 * 32);
    assert_eq!(crate::compress(b"").len(), 8);
}

#[test]
fn a_json_sequence_costs_about_what_its_lines_do() {
    let records = |separator: &str| -> String {
        let record =
            |id: u32| format!("{separator}{{\"id\":{id},\"ms\":{}}}\n", id * id * 37 % 499);
        (0..400).map(record).collect()
    };
    let [lines, sequence] =
        ["", "\x1e"].map(|it| round_trip(&Options::new(), records(it).as_bytes()));
    assert_eq!(super::texts(&sequence)[0].0, "json");
    assert!(
        sequence.len() * 100 <= lines.len() * 102,
        "{} and {}",
        sequence.len(),
        lines.len()
    );
}
