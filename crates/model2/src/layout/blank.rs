//! A run of blanks.

use synz_coder::Corrupt;

use crate::page::Page;

/// Tabs, then spaces. Arithmetic on it wraps.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Blank {
    pub tabs: u8,
    pub spaces: u8,
}

impl Blank {
    pub const NONE: Blank = Blank::spaces(0);

    pub const fn spaces(spaces: u8) -> Blank {
        Blank { tabs: 0, spaces }
    }

    /// The longest that `text` starts with.
    #[inline(always)]
    pub fn leading(text: &[u8]) -> Blank {
        let run = |text: &[u8], blank: u8| {
            text.iter()
                .take(255)
                .take_while(|&&byte| byte == blank)
                .count()
        };
        let tabs = run(text, b'\t');
        Blank {
            tabs: tabs as u8,
            spaces: run(&text[tabs..], b' ') as u8,
        }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        usize::from(self.tabs) + usize::from(self.spaces)
    }

    #[inline(always)]
    pub fn plus(self, other: Blank) -> Blank {
        Blank {
            tabs: self.tabs.wrapping_add(other.tabs),
            spaces: self.spaces.wrapping_add(other.spaces),
        }
    }

    #[inline(always)]
    pub fn minus(self, other: Blank) -> Blank {
        Blank {
            tabs: self.tabs.wrapping_sub(other.tabs),
            spaces: self.spaces.wrapping_sub(other.spaces),
        }
    }

    #[inline]
    pub fn put(self, page: &mut Page) -> Result<(), Corrupt> {
        if self.tabs > 0 {
            page.put_in_line(&[b'\t'; 255][..self.tabs.into()])?;
        }
        page.put_in_line(&[b' '; 255][..self.spaces.into()])
    }
}
