//! The time of each bit coding of λ-terms, and how it grows with the term.
//!
//! The terms are like those of a grammar compressor: rules that join two earlier ones, and a long
//! chain of them. Each run is a process of its own, as a command's is: within one process, the
//! allocator hands a small term's memory out again but asks the system anew for a large one's.

use std::fmt::Write;
use std::process::Command;
use std::sync::LazyLock;
use std::time::Instant;

use synz::internal::{MAX_SIZE, Scheme, Term, read};

/// A term of about `size` nodes, with this many `let`s. Early ones are used most.
fn dictionary(size: usize, lets: usize) -> Term {
    let mut random = fastrand::Rng::with_seed(1);
    let mut pick = |known: usize| match (random.f64().powi(2) * (known + 4) as f64) as usize {
        letter @ 0..4 => "acgt"[letter..=letter].to_string(),
        rule => format!("r{}", rule - 4),
    };
    let mut text = String::new();
    for rule in 0..lets {
        writeln!(
            text,
            r"let r{rule} = \x. {} ({} x) in",
            pick(rule),
            pick(rule)
        )
        .unwrap();
    }
    let links = (size - 8 * lets) / 2;
    (0..links).for_each(|_| write!(text, "{} (", pick(lets)).unwrap());
    read(text + "e" + &")".repeat(links)).unwrap()
}

const DEPTH: usize = 1_000_000;
const NESTS: [&str; 4] = ["arguments", "functions", "abstractions", "lets"];

fn term(name: &str) -> Term {
    let text = match name {
        "small" => return dictionary(100_000, 2_000),
        "longer" => return dictionary(1_000_000, 2_000),
        "wider" => return dictionary(1_000_000, 20_000),
        "arguments" => "a (".repeat(DEPTH) + "e" + &")".repeat(DEPTH),
        "functions" => "f".to_string() + &" a".repeat(DEPTH),
        "abstractions" => r"\x. ".repeat(DEPTH) + "x",
        _ => r"let f = \x. x in ".to_string() + &r"let f = \x. f (f x) in ".repeat(DEPTH) + "f",
    };
    read(text).unwrap()
}

/// Seconds of processor time where Linux tells them, so that other work counts for less.
fn clock() -> f64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    // The scheduler brings its count up to date when it is entered.
    std::thread::yield_now();
    let counts = std::fs::read_to_string("/proc/self/schedstat").unwrap_or_default();
    let nanoseconds = counts
        .split(' ')
        .next()
        .and_then(|count| count.parse().ok());
    let nanoseconds = nanoseconds.filter(|&count: &f64| count > 0.0);
    nanoseconds.map_or_else(|| START.elapsed().as_secs_f64(), |count| count / 1e9)
}

/// Prints the bytes and the seconds each way, or why there are none.
fn run(scheme: Scheme, term: &Term) {
    let began = clock();
    let code = match scheme.encode(term) {
        Ok(code) => code,
        Err(refusal) => return print!("{refusal}"),
    };
    let encoded = clock();
    let decoded = scheme.decode(&code.bytes, MAX_SIZE).unwrap();
    let [encode, decode] = [encoded - began, clock() - encoded];
    assert!(decoded.with_constants(code.names()) == code.term);
    print!("{} {encode} {decode}", code.bytes.len());
}

/// What [`run`] prints, in a new process.
fn measure(scheme: Scheme, term: &str) -> Result<[f64; 3], String> {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command.args(["run", scheme.name(), term]).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let line = String::from_utf8(output.stdout).unwrap();
    let figures: Vec<f64> = line
        .split(' ')
        .map_while(|word| word.parse().ok())
        .collect();
    figures.try_into().map_err(|_| line)
}

/// The least of three runs for each term. They take turns, so that all see the same load.
fn growth(scheme: Scheme) {
    let mut least = [(); 3].map(|()| Ok([f64::MAX; 3]));
    for _ in 0..3 {
        for (least, term) in least.iter_mut().zip(["small", "longer", "wider"]) {
            if let Ok(before) = *least {
                *least =
                    measure(scheme, term).map(|now| [0, 1, 2].map(|at| now[at].min(before[at])));
            }
        }
    }
    let [small, larger @ ..] = least;
    let small @ [bytes, encode, decode] = small.unwrap();
    print!("{:13} {bytes:10} {encode:7.3} {decode:7.3}", scheme.name());
    for large in larger {
        match large {
            Ok(large) => (0..3).for_each(|at| print!("{:7.1}x", large[at] / small[at])),
            Err(refusal) => print!("   {refusal}"),
        }
    }
    println!();
}

fn main() {
    if let [_, command, scheme, name] = &std::env::args().collect::<Vec<_>>()[..]
        && command == "run"
    {
        let scheme = Scheme::ALL.into_iter().find(|one| one.name() == *scheme);
        return run(scheme.unwrap(), &term(name));
    }
    println!(
        "{:14}size 100,000; 2,000 lets    ten times the size      and ten times the lets",
        ""
    );
    println!(
        "scheme             bytes  encode  decode{}",
        "   bytes  encode  decode".repeat(2)
    );
    Scheme::ALL.into_iter().for_each(growth);
    for name in NESTS {
        println!("\n{name} nested {DEPTH} deep");
        for scheme in Scheme::ALL {
            let [bytes, encode, decode] = measure(scheme, name).unwrap();
            println!("{:13} {bytes:10} {encode:7.3} {decode:7.3}", scheme.name());
        }
    }
}
