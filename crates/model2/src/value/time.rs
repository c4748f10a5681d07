//! The usual spellings of dates and times, as seconds.

use super::calendar::Date;

/// `Y`, `M`, `D`, `h`, `m` and `s` are digits, and `N` the letters of a month's name. A dot is any
/// byte but a digit. Of two that can fit at the same place, the fuller comes first.
const PATTERNS: [&[u8]; 14] = [
    b"YYYY.MM.DD.hh:mm:ss",
    b"DD.NNN.YYYY.hh:mm:ss",
    b"NNN.DD.YYYY.hh:mm:ss",
    b"NNN.DD.hh:mm:ss",
    b"MM/DD/YYYY.hh:mm:ss",
    b"DD.MM.YYYY.hh:mm:ss",
    b"YY.MM.DD.hh:mm:ss",
    b"hh:mm:ss",
    b"YYYY.MM.DD.hh:mm",
    // These have no colon.
    b"YYYYMMDDThhmmss",
    b"YYYY.MM.DD.hh.mm.ss",
    b"YYYY.MM.DD",
    b"MM/DD/YYYY",
    b"DD.MM.YYYY",
];
const WITH_COLON: u8 = 9;
const MONTHS: [&[u8; 3]; 12] = [
    b"Jan", b"Feb", b"Mar", b"Apr", b"May", b"Jun", b"Jul", b"Aug", b"Sep", b"Oct", b"Nov", b"Dec",
];
const DAY: i64 = 24 * 60 * 60;

/// One of the spellings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Pattern(pub u8);

impl Pattern {
    fn bytes(self) -> &'static [u8] {
        PATTERNS[usize::from(self.0) % PATTERNS.len()]
    }

    pub fn len(self) -> usize {
        self.bytes().len()
    }

    pub fn has_seconds(self) -> bool {
        self.bytes().ends_with(b"s")
    }

    /// The first time in `text`, whose first digit is at `first_digit`: its spelling, where it
    /// starts, and its seconds.
    #[inline]
    pub fn find(text: &[u8], first_digit: usize) -> Option<(Pattern, usize, i64)> {
        let at =
            |pattern: Pattern, start: usize| Some((pattern, start, pattern.read(&text[start..])?));
        let is_clock =
            |it: &[u8]| it[2] == b':' && [0, 1, 3, 4].iter().all(|&at| it[at].is_ascii_digit());
        let is_run_start = |&at: &usize| at == 0 || !text[at - 1].is_ascii_digit();
        let mut clocks = (0..).zip(text.windows(5)).filter(|(_, it)| is_clock(it));
        if let Some(hour) = clocks.find_map(|(at, _)| Some(at).filter(is_run_start)) {
            return (0..WITH_COLON).map(Pattern).find_map(|pattern| {
                let before = pattern.len() - if pattern.has_seconds() { 8 } else { 5 };
                at(pattern, hour.checked_sub(before)?)
            });
        }
        let &[_, _, third, _, fifth, sixth, _, eighth, ninth, _] =
            text[first_digit..].first_chunk()?;
        let has_marks = [[third, sixth], [fifth, eighth]]
            .iter()
            .any(|&[a, b]| a == b && !a.is_ascii_digit());
        let mut patterns =
            (WITH_COLON..PATTERNS.len() as u8).filter(|_| has_marks || ninth == b'T');
        patterns.find_map(|pattern| at(Pattern(pattern), first_digit))
    }

    /// The seconds since 1970 that `text` starts with.
    fn read(self, text: &[u8]) -> Option<i64> {
        let pattern = self.bytes();
        let text = text.get(..pattern.len())?;
        let (mut fields, mut name) = ([0; 6], [0; 3]);
        for (&letter, &byte) in pattern.iter().zip(text) {
            match (field_of(letter), byte) {
                (Some(field), b'0'..=b'9') => {
                    fields[field] = fields[field] * 10 + i64::from(byte - b'0')
                }
                (Some(2), b' ') if name[0] != 0 && fields[2] == 0 => {}
                (None, _) if letter == b'N' => name = [name[1], name[2], byte],
                (None, _) if letter == byte || letter == b'.' && !byte.is_ascii_digit() => {}
                _ => return None,
            }
        }
        let [year, mut month, day, hour, minute, second] = fields;
        if name != [0; 3] {
            month = MONTHS.iter().position(|&month| *month == name)? as i64 + 1;
        }
        let has_date = pattern[0] != b'h';
        if hour > 23
            || minute > 59
            || second > 59
            || has_date && !((1..=12).contains(&month) && (1..=31).contains(&day))
        {
            return None;
        }
        // Without its century, a year has the same leap days in this one.
        let year = if year < 100 { year + 2000 } else { year };
        let days = if has_date {
            Date { year, month, day }.days()
        } else {
            0
        };
        Some(days * DAY + (hour * 60 + minute) * 60 + second)
    }

    /// Changes the time that `text` starts with into `seconds`.
    pub fn write(self, text: &mut [u8], seconds: i64) {
        let Date { year, month, day } = Date::of_days(seconds.div_euclid(DAY));
        let clock = seconds.rem_euclid(DAY);
        let mut fields = [
            year.abs(),
            month,
            day,
            clock / 3600,
            clock / 60 % 60,
            clock % 60,
        ];
        let (pattern, mut name) = (self.bytes(), MONTHS[month as usize - 1].iter().rev());
        // After a month's name, syslog pads the day with a space. Two digits leave that open.
        let is_padded = pattern[0] == b'N' && text.get(4) != Some(&b'0');
        for (&letter, byte) in pattern.iter().zip(text.iter_mut()).rev() {
            if let Some(field) = field_of(letter) {
                let is_blank = is_padded && letter == b'D' && fields[field] == 0;
                *byte = if is_blank {
                    b' '
                } else {
                    b'0' + (fields[field] % 10) as u8
                };
                fields[field] /= 10;
            } else if letter == b'N' {
                *byte = name.next().copied().unwrap_or(*byte);
            }
        }
    }
}

#[inline(always)]
fn field_of(letter: u8) -> Option<usize> {
    static FIELDS: [u8; 128] = {
        let (mut fields, mut field) = ([u8::MAX; 128], 0);
        while field < 6 {
            fields[b"YMDhms"[field] as usize] = field as u8;
            field += 1;
        }
        fields
    };
    Some(usize::from(FIELDS[usize::from(letter) % 128])).filter(|&field| field < 6)
}
