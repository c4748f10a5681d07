//! What is remembered of each place for a token: a site in the grammar, under a label or in a column.

use bytemuck::{Pod, Zeroable};
use synz_coder::{LargeTable, reduce};

use super::history::Word;
use crate::spell::Spelled;

/// How a source's word has fared, below 16: the times in a row that it was right, up to 7, plus 8
/// if it has ever been wrong.
#[inline(always)]
pub fn after(run: u8, is_right: bool) -> u8 {
    match is_right {
        true => run + u8::from(run % 8 < 7),
        false => 8,
    }
}

#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Place {
    /// The last text here: where it is, a hash of it without case, and its tag.
    start: u32,
    pub text: u32,
    tag: u16,
    check: u8,
    /// 1 if the next text here is best coded as a difference.
    pub is_gradual: u8,
    /// How many tokens before that text the same word had stood, or 0.
    pub distance: u16,
    /// How the last text has fared as a forecast, and how the word at that distance has.
    pub run: u8,
    pub copy_run: u8,
}

impl Place {
    #[inline(always)]
    pub fn word(self) -> Word {
        Word {
            start: self.start,
            tag: self.tag,
        }
    }
}

pub struct Places(LargeTable<Place>);

impl Places {
    pub fn new(slots: usize) -> Places {
        Places(LargeTable::new(slots))
    }

    /// `key` is a well-mixed hash.
    #[inline(always)]
    pub fn get(&self, key: u32) -> Place {
        let place = self.0[reduce(key, self.0.len())];
        if place.check == key as u8 {
            place
        } else {
            Place::default()
        }
    }

    /// Records the token that came to the `place` under `key`. `copy` is the word that stood at the
    /// place's distance, and `distance` that of the token's last use, or 0.
    #[inline(always)]
    pub fn update(&mut self, key: u32, place: Place, spelled: Spelled, copy: Word, distance: u32) {
        let (word, text) = (spelled.word, spelled.folded);
        let is_copy = copy.start != 0 && copy.tag == word.tag;
        // A distance that has served outlasts one failure.
        let keeps = is_copy || place.copy_run % 8 >= 2;
        let index = reduce(key, self.0.len());
        self.0[index] = Place {
            start: word.start,
            text,
            tag: word.tag,
            check: key as u8,
            is_gradual: spelled.is_gradual.map_or(place.is_gradual, u8::from),
            distance: if keeps {
                place.distance
            } else {
                u16::try_from(distance).unwrap_or(0)
            },
            run: if place.start == 0 {
                0
            } else {
                after(place.run, place.tag == word.tag)
            },
            copy_run: if place.distance == 0 {
                0
            } else {
                after(place.copy_run, is_copy)
            },
        };
    }
}
