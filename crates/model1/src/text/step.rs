//! The steps that a gap between tokens is cut into: some blanks, and what ends them.

/// Tabs, then spaces.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Blank {
    pub(super) tabs: u8,
    pub(super) spaces: u8,
}

impl Blank {
    pub(super) const SPACE: Blank = Blank { tabs: 0, spaces: 1 };

    pub(super) fn leading(text: &[u8]) -> Blank {
        let count = |text: &[u8], blank| {
            text.iter()
                .take(255)
                .take_while(|&&byte| byte == blank)
                .count()
        };
        let tabs = count(text, b'\t');
        Blank {
            tabs: tabs as u8,
            spaces: count(&text[tabs..], b' ') as u8,
        }
    }

    pub(super) fn len(self) -> usize {
        usize::from(self.tabs) + usize::from(self.spaces)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Run {
    Empty,
    /// One space within a line, and the expected indentation at its start.
    Usual,
    Other,
}

/// What ends a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Token,
    Newline,
    CrLf,
    Extra,
    /// Any other byte.
    Odd,
    /// The token is not there: recovery invented it.
    Missing,
}

/// The steps within a line and at its start, commonest first.
pub const STEPS: [[(Run, Ending); 16]; 2] = {
    use {Ending::*, Run::*};
    let within = [
        (Empty, Token),
        (Usual, Token),
        (Empty, Newline),
        (Other, Token),
        (Usual, Extra),
        (Other, Extra),
        (Empty, Extra),
        (Usual, Newline),
        (Other, Newline),
        (Empty, CrLf),
        (Empty, Missing),
        (Usual, CrLf),
        (Other, CrLf),
        (Empty, Odd),
        (Usual, Odd),
        (Other, Odd),
    ];
    let mut at_start = within;
    (at_start[0], at_start[1], at_start[2]) = ((Usual, Token), (Empty, Newline), (Other, Token));
    (at_start[3], at_start[4], at_start[5]) = ((Usual, Extra), (Empty, Token), (Empty, Extra));
    at_start[6] = (Other, Extra);
    [within, at_start]
};
