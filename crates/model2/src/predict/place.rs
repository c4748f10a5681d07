//! What is remembered of each place for a token: a site in the grammar, under a label or in a column.

use bytemuck::{Pod, Zeroable};
use synz_coder::{LargeTable, hash, reduce};
use synz_grammar::{Class, Role};

use super::history::Word;
use crate::fact::{Fact, Facts};
use crate::spell::Spelled;

/// How a source's word has fared, below 16: the times in a row that it was right, up to 7, plus 8
/// if it has ever been wrong.
#[inline(always)]
pub fn after(run: u8, is_right: bool) -> u8 {
    static NEXT: [[u8; 2]; 16] = {
        let (mut next, mut run) = ([[8; 2]; 16], 0);
        while run < 16 {
            next[run][1] = run as u8 + (run % 8 < 7) as u8;
            run += 1;
        }
        next
    };
    NEXT[usize::from(run % 16)][usize::from(is_right)]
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

/// Where a token stands.
#[derive(Clone, Copy)]
pub struct Found {
    pub key: u32,
    pub place: Place,
    /// For a place that goes by its cue, the key and the place that it would otherwise have.
    wide: Option<(u32, Place)>,
    /// If the token is a field of a record, what tells that field from the others.
    pub field: Option<u32>,
}

pub struct Places(LargeTable<Place>);

impl Places {
    pub fn new(slots: usize) -> Places {
        Places(LargeTable::new(slots))
    }

    /// The place of the coming token, which has this class, and this role unless it is an extra.
    #[inline(always)]
    pub fn find(&self, facts: &Facts, class: Class, role: Option<Role>) -> Found {
        let key = hash(facts[Fact::Path2], facts[Fact::Label]);
        let (place, is_labelled) = (self.get(key), facts[Fact::Label] != 0);
        if is_labelled || role.is_none() || matches!(class, Class::Name | Class::Prose) {
            let is_field = is_labelled && role == Some(Role::Plain);
            return Found {
                key,
                place,
                wide: None,
                field: is_field.then_some(facts[Fact::Own]),
            };
        }
        // Where there are no labels, as in a log, a value is known by the words before it.
        let cued = hash(facts[Fact::Site], facts[Fact::Cue]);
        Found {
            key: cued,
            place: Some(self.get(cued))
                .filter(|it| it.start != 0)
                .unwrap_or(place),
            wide: Some((key, place)),
            field: Some(cued),
        }
    }

    /// `key` is a well-mixed hash.
    #[inline(always)]
    fn get(&self, key: u32) -> Place {
        let place = self.0[reduce(key, self.0.len())];
        if place.check == key as u8 {
            place
        } else {
            Place::default()
        }
    }

    /// Records the token that came. `copy` is the word that stood at the
    /// place's distance, and `distance` that of the token's last use, or 0.
    #[inline(always)]
    pub fn update(&mut self, found: Found, spelled: Spelled, copy: Word, distance: u32) {
        if let Some((key, place)) = found.wide {
            self.put(key, place, spelled, copy, distance);
        }
        self.put(found.key, found.place, spelled, copy, distance);
    }

    #[inline(always)]
    fn put(&mut self, key: u32, place: Place, spelled: Spelled, copy: Word, distance: u32) {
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
