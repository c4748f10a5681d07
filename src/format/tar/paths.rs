//! Format 2's model of the paths and other strings in tar headers: the start that a string shares with
//! its guess, and then context mixing, bit by bit, as in lpaq. It has no prior but a list of words,
//! so members can be listed without the text model.

use std::sync::LazyLock;

use crate::coder::{AdaptiveBit, Coder, Corrupt, hash};

/// The symbol after a string's last byte. Symbols have nine bits.
const END: u16 = 256;
/// Orders 0 to 4, the word, the guess, and the two matches.
const INPUTS: usize = 9;
/// So many symbols must agree for each of the matches.
const MATCH_ORDERS: [usize; 2] = [2, 5];
const COUNTER_BITS: u32 = 19;
const PLACE_BITS: u32 = 15;
const LONGEST_HISTORY: usize = 1 << 20;

/// What the model has seen before any string.
const WORDS: &str = "\
    root user users staff ./ src/ lib/ include/ docs/ doc/ tests/ test/ examples/ tools/ scripts/ bin/ \
    usr/share/ data/ internal/ assets/images/ static/ templates/ resources/ main/java/org/ com/ build/ \
    README.md LICENSE CHANGELOG.md Makefile CMakeLists.txt Cargo.toml package.json .gitignore go.mod \
    __init__.py setup.py index.js index.html index.d.ts style.css main.go main.c mod.rs lib.rs \
    config.h utils.py types.ts errors.go parser.cpp common.hpp base.h core.js context.rs client_test.go \
    server.c options.json settings.yaml messages.xml helpers.sh version.txt icon.svg logo.png \
    test_module.py string.c buffer.h stream.rs reader.go writer.go format.py string_list.cc table.sql \
    function.js expression.js dependency.js template.js plugin.js runtime.js loader.js compiler.js \
    handler.py request.py response.py session.py command.py application.py extension.py builder.py \
    interface.pas controls.pp dialog.inc editor.pas window.pas graphics.pas process.pas system.pas \
    memory.c thread.c socket.c network.c device.c driver.c event.c signal.c filter.c cache.c queue.c \
    vector.h matrix.h array.h object.h value.h node.h tree.h hash.h math.h time.h file.h path.h \
    Exception.java Factory.java Provider.java Manager.java Service.java Builder.java Handler.java \
    Configuration.java Abstract.java Default.java Collection.java Iterator.java Listener.java \
    Action.java Result.java Property.java Attribute.java Element.java Resource.java Util.java \
    Source.cs Target.cs Input.cs Output.cs State.cs Model.cs View.tsx Component.tsx Information.cs \
    general.rst install.rst reference.rst generator.rb connection.php transform.lua convert.pl \
    path linkpath size mtime atime ctime";

#[derive(Clone, Copy, Default)]
struct Counter {
    /// The chance of a 1, of 2^16, less a half.
    lean: i16,
    count: u8,
}

#[derive(Clone)]
pub struct PathModel {
    counters: Vec<Counter>,
    /// By the kind of decision, the input, and its counter's count. 2^16 is 1.
    weights: [[[i32; 4]; INPUTS]; 4],
    /// The inverse of [`squash`].
    stretch: Vec<i16>,
    history: Vec<u16>,
    /// For each match: where in `history` a passage last ended, by a hash of it.
    places: [Vec<u32>; 2],
    /// For each match: the place in `history` of the symbol that it expects, and its hits.
    matches: [Option<(usize, u32)>; 2],
    /// By the folders left in the guess, the place in a name, and the latest string's parting.
    follows_guess: [[[AdaptiveBit; 3]; 4]; 3],
    /// Where the latest string left its guess.
    parting: usize,
}

impl Default for PathModel {
    fn default() -> Self {
        static PRIMED: LazyLock<PathModel> = LazyLock::new(PathModel::primed);
        PRIMED.clone()
    }
}

impl PathModel {
    fn primed() -> Self {
        let mut stretch = Vec::new();
        for logit in -2047..=2047 {
            stretch.resize(
                stretch.len().max(squash(logit) as usize / 16 + 1),
                logit as i16,
            );
        }
        stretch.resize(4096, 2047);
        let mut model = PathModel {
            counters: vec![Counter::default(); 1 << COUNTER_BITS],
            weights: [[[18_000; 4]; INPUTS]; 4],
            stretch,
            history: Vec::new(),
            places: MATCH_ORDERS.map(|_| vec![0; 1 << PLACE_BITS]),
            matches: [None; 2],
            follows_guess: Default::default(),
            parting: 0,
        };
        let mut unused = Coder::encoder();
        for word in WORDS.split(' ').map(str::as_bytes) {
            for at in 0..=word.len() {
                model.spell(&mut unused, symbol_of(word, at), &word[..at], None);
                model.remember(symbol_of(word, at));
            }
        }
        model
    }

    /// Codes a string of at most `longest` bytes, which may start as `guess` does.
    pub fn code(
        &mut self,
        coder: &mut Coder,
        value: &[u8],
        guess: &[u8],
        longest: usize,
    ) -> Result<Vec<u8>, Corrupt> {
        if self.history.len() > LONGEST_HISTORY {
            (self.history, self.matches) = (Vec::new(), [None; 2]);
            self.places.iter_mut().for_each(|places| places.fill(0));
        }
        let (mut coded, mut follows, mut in_name) = (Vec::new(), !guess.is_empty(), 0);
        let mut folders = guess.iter().filter(|&&byte| byte == b'/').count();
        while coded.len() < longest {
            coder.check()?;
            let (at, given) = (coded.len(), symbol_of(value, coded.len()));
            let expected = follows.then(|| symbol_of(guess, at));
            let by_parting = &mut self.follows_guess[folders.min(2)][in_name.min(3)];
            let bit = &mut by_parting[(at.cmp(&self.parting) as isize + 1) as usize];
            let symbol = match expected {
                Some(expected) if bit.code(coder, given == expected) => expected,
                missed => {
                    if std::mem::take(&mut follows) {
                        self.parting = at;
                    }
                    self.spell(coder, given, &coded, missed)
                }
            };
            self.remember(symbol);
            let Ok(byte) = u8::try_from(symbol) else {
                break;
            };
            coded.push(byte);
            in_name = if byte == b'/' { 0 } else { in_name + 1 };
            folders = folders.saturating_sub(usize::from(byte == b'/'));
        }
        Ok(coded)
    }

    fn remember(&mut self, symbol: u16) {
        self.history.push(symbol);
        let history = &self.history;
        for ((found, places), order) in self
            .matches
            .iter_mut()
            .zip(&mut self.places)
            .zip(MATCH_ORDERS)
        {
            let passage = &history[history.len().saturating_sub(order)..];
            let key = passage.iter().fold(0, |key, &it| hash(key, it.into()));
            let place = &mut places[(key >> (32 - PLACE_BITS)) as usize];
            let earlier = std::mem::replace(place, history.len() as u32) as usize;
            let kept = found.filter(|&(at, _)| history[at] == symbol);
            let new = || {
                history[..earlier]
                    .ends_with(passage)
                    .then_some((earlier, 0))
            };
            *found = kept.map(|(at, hits)| (at + 1, hits + 1)).or_else(new);
        }
    }

    /// `missed` is the symbol of the guess, where the string has just left it. In a sorted tar, this
    /// one is a little greater.
    fn spell(&mut self, coder: &mut Coder, given: u16, before: &[u8], missed: Option<u16>) -> u16 {
        let last = |order: usize| &before[before.len().saturating_sub(order)..];
        let hashed = |seed, bytes: &[u8]| bytes.iter().fold(seed, |key, &it| hash(key, it.into()));
        let mut word = 5;
        for &byte in last(24)
            .iter()
            .rev()
            .take_while(|it| it.is_ascii_alphabetic())
        {
            word = hash(word, (byte | 0x20).into());
            if byte.is_ascii_uppercase() {
                break;
            }
        }
        let mut contexts = [word; 6];
        for (order, context) in contexts[..5].iter_mut().enumerate() {
            *context = hashed(hash(order as u32, 1), last(order));
        }
        let [short, long] = self
            .matches
            .map(|it| it.map(|(at, hits)| (self.history[at], hits.min(6))));
        let forecasts = [missed.map(|symbol| (symbol, 0)), short, long];
        let mut node = 1u16;
        for place in (0..9).rev() {
            let (mut agreeing, mut keys) = (forecasts, [0; INPUTS]);
            for (key, &context) in keys.iter_mut().zip(&contexts) {
                *key = hash(context, node.into());
            }
            let by_forecast = keys[contexts.len()..].iter_mut().zip(&mut agreeing);
            for (seed, (key, forecast)) in (10..).zip(by_forecast) {
                forecast.take_if(|(symbol, _)| (*symbol | 512) >> (place + 1) != node);
                let state =
                    |(symbol, hits): (u16, u32)| 1 + u32::from(symbol >> place & 1) + 2 * hits;
                let detail = if seed == 10 { place } else { 0 };
                *key = hash(
                    hash(seed, forecast.map_or(0, state)),
                    detail + 16 * u32::from(missed.is_some()),
                );
            }
            let slots = keys.map(|key| (key >> (32 - COUNTER_BITS)) as usize);
            let kind = match agreeing {
                _ if missed.is_some() => 0,
                [_, _, Some(_)] => 1,
                [_, Some(_), _] => 2,
                _ => 3,
            };
            let bit = self.mix(coder, given >> place & 1 == 1, slots, kind);
            node = node << 1 | u16::from(bit);
            if node == 0b11 {
                return END;
            }
        }
        node & 0xff
    }

    /// Codes a bit by the counters in these slots, and updates them and the mixer.
    fn mix(&mut self, coder: &mut Coder, bit: bool, slots: [usize; INPUTS], kind: usize) -> bool {
        let mut inputs = [(0, 0); INPUTS];
        for (input, slot) in inputs.iter_mut().zip(slots) {
            let Counter { lean, count } = self.counters[slot];
            let logit = i32::from(self.stretch[(i32::from(lean) + 32_768) as usize / 16]);
            *input = (logit, [0, 0, 1, 2, 2, 2, 3][usize::from(count.min(6))]);
        }
        let weights = &mut self.weights[kind];
        let weighed = inputs.iter().zip(&*weights);
        let sum: i64 = weighed
            .map(|(&(logit, trust), it)| i64::from(logit) * i64::from(it[trust]))
            .sum();
        let chance = squash((sum >> 16).clamp(-2047, 2047) as i32);
        let bit = coder.bit(bit, chance as u16);
        let error = (i32::from(bit) << 16) - chance;
        for ((logit, trust), weights) in inputs.into_iter().zip(weights) {
            let step = (logit * error + (1 << 13)) >> 14;
            weights[trust] = (weights[trust] + step).clamp(-1 << 20, 1 << 20);
        }
        for slot in slots {
            let Counter { lean, count } = &mut self.counters[slot];
            let distance = if bit { 32_767 } else { -32_768 } - i32::from(*lean);
            *lean = (i32::from(*lean) + 2 * distance / (2 * i32::from(*count) + 3)) as i16;
            *count = (*count + 1).min(60);
        }
        bit
    }
}

fn symbol_of(bytes: &[u8], at: usize) -> u16 {
    bytes.get(at).map_or(END, |&byte| byte.into())
}

/// The logistic function, from 256ths to 2^16ths.
fn squash(logit: i32) -> i32 {
    /// At each half, from 0.
    const POINTS: [i32; 17] = [
        32768, 40793, 47911, 53581, 57724, 60565, 62428, 63615, 64357, 64816, 65097, 65269, 65374,
        65438, 65476, 65500, 65514,
    ];
    let (index, part) = (logit.unsigned_abs() as usize / 128, logit.abs() % 128);
    let above = POINTS[index] + (POINTS[index + 1] - POINTS[index]) * part / 128;
    if logit < 0 { 65_536 - above } else { above }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::string_model::tests::assert_strings_come_back;

    #[test]
    fn strings_come_back_whatever_was_guessed() {
        assert_strings_come_back(b"aB/\0\xff", PathModel::code);
    }
}
