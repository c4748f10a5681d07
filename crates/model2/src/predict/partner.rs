//! The fields that tell most about each field of a record: its *partners*.
//!
//! When a field changes to a value that it has had before, each other field scores if it is also as
//! it was then, and loses if it has merely stayed as it was in the last record.

use bytemuck::{Pod, Zeroable};
use synz_coder::{LargeTable, Table, hash, reduce};

/// Fields are told apart by their number modulo this.
const FIELDS: usize = 64;
const PLACES: usize = 512;
/// A place learns from each of its first so many changes, and then from a quarter of its values.
const EAGER: u16 = 512;

/// A byte of the hash of each field's latest value.
type Tags = [u8; FIELDS];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Scores {
    scores: [i16; FIELDS],
    /// The record as it was at this place's last token.
    previous: Tags,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Choice {
    /// The numbers of the two fields, plus 1. 0 is none.
    partners: [u8; 2],
    changes: u16,
}

/// A hash of each field's latest value. Fields count from 1, and 0 is none.
pub struct Fields([u32; FIELDS + 1]);

impl Fields {
    #[inline(always)]
    pub fn value(&self, field: u32) -> u32 {
        self.0[(field as usize).min(FIELDS)]
    }

    /// The next field that has had a value, going round.
    pub fn after(&self, field: u32) -> u32 {
        let mut later = (0..FIELDS as u32).map(|step| (field + step) % FIELDS as u32 + 1);
        later.find(|&field| self.value(field) != 0).unwrap_or(0)
    }
}

pub struct Partners {
    pub fields: Fields,
    tags: Tags,
    choices: Table<Choice>,
    scores: Table<Scores>,
    /// For a place and a value, the record as it was when they last met.
    records: LargeTable<Tags>,
}

impl Partners {
    pub fn new(slots: usize) -> Partners {
        let places = slots.min(PLACES);
        Partners {
            fields: Fields([0; FIELDS + 1]),
            tags: [0; FIELDS],
            choices: Table::new(places),
            scores: Table::new(places),
            records: LargeTable::new(slots),
        }
    }

    /// The hashes of the values of the partners of the place with this key.
    #[inline(always)]
    pub fn of(&self, key: u32) -> [u32; 2] {
        let partners = self.choices[self.choices.index(key)].partners;
        partners.map(|field| self.fields.value(field.into()))
    }

    /// Takes in the hash of a value, which `is_change` if its place had another before.
    #[inline]
    pub fn update(&mut self, key: u32, field: u32, value: u32, is_change: bool) {
        let (field, index) = (field as usize % FIELDS, self.choices.index(key));
        (self.fields.0[field + 1], self.tags[field]) = (value, (value >> 8) as u8 | 1);
        let (choice, tags) = (&mut self.choices[index], &self.tags);
        let Scores { scores, previous } = &mut self.scores[index];
        if is_change
            && (choice.changes < EAGER
                || value
                    .wrapping_add(u32::from(choice.changes) / 256)
                    .is_multiple_of(4))
        {
            let slot = reduce(hash(key, value), self.records.len());
            let earlier = std::mem::replace(&mut self.records[slot], *tags);
            if earlier[field] == tags[field] {
                for other in 0..FIELDS {
                    let score = i16::from(earlier[other] == tags[other])
                        - i16::from(previous[other] == tags[other]);
                    scores[other] += 128 * score - (scores[other] >> 7);
                }
                scores[field] = 0;
                choice.changes = choice.changes.checked_add(1).unwrap_or(EAGER);
                if choice.changes < 32 || choice.changes.is_multiple_of(16) {
                    choice.partners = best_two(scores, choice.partners);
                }
            }
        }
        *previous = *tags;
    }
}

/// The present partners have an advantage, since a change loses what was learned with them.
fn best_two(scores: &[i16; FIELDS], present: [u8; 2]) -> [u8; 2] {
    let mut best = [(200, 0); 2];
    for (field, &score) in (1..).zip(scores) {
        let favour = present
            .iter()
            .position(|&it| it == field)
            .map_or(0, |rank| 2 >> rank);
        let entry = (i32::from(score) * (8 + favour) / 8, field);
        if entry > best[1] {
            best = if entry > best[0] {
                [entry, best[0]]
            } else {
                [best[0], entry]
            };
        }
    }
    best.map(|(_, field)| field)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_finds_the_one_that_it_follows_from() {
        let (mut partners, mut random) = (Partners::new(1024), fastrand::Rng::with_seed(1));
        let mut last = [0; 5];
        for row in 0..300 {
            let city = random.u32(..20);
            let values = [row, city, 7, random.u32(..3), city / 2];
            for (field, value) in (0..).zip(values) {
                partners.update(
                    hash(field, 0),
                    field,
                    hash(field, value),
                    last[field as usize] != value,
                );
            }
            last = values;
        }
        assert_eq!(partners.of(hash(4, 0))[0], hash(1, last[1]));
    }
}
