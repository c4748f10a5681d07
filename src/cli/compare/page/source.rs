//! The source text, with the bits that each stretch of it cost under each back end.

use std::ops::Range;

use super::escaped;
use crate::cli::compare::measure::BACKENDS;
use crate::cli::compare::table::grouped;
use crate::cli::failure::printable;
use crate::format::MeteredText;

/// The most text that a page shows. Its markup takes about ten times as much.
const MOST_BYTES: usize = 1 << 20;
/// A chunk ends with the line that brings it to this many bytes, or within a line at four times as
/// many. The browser lays out only the chunks in view.
const CHUNK_BYTES: usize = 4096;
/// A stretch that costs less under every back end needs no element.
const LEAST_BITS: f32 = 0.05;

type Spans = Vec<(Range<u32>, f32)>;
type Bits = [f32; BACKENDS.len()];

#[derive(Default)]
pub struct Listing {
    texts: Vec<Text>,
    file: String,
    /// For each back end, which of `texts` it comes to next.
    next: [usize; BACKENDS.len()],
    shown: usize,
    left_out: usize,
}

struct Text {
    title: String,
    continues: bool,
    bytes: Vec<u8>,
    spans: [Spans; BACKENDS.len()],
}

impl Listing {
    pub fn begin_file(&mut self, name: &str) {
        self.file = name.into();
        self.next.fill(self.texts.len());
    }

    pub fn see(&mut self, backend: usize, text: &MeteredText) {
        if backend == 0 {
            self.add(text);
        }
        if let (Some(shown), Some(costs)) = (self.texts.get_mut(self.next[backend]), &text.costs) {
            let is_shown =
                |(span, _): &&(Range<u32>, f32)| (span.start as usize) < shown.bytes.len();
            shown.spans[backend] = costs.spans.iter().filter(is_shown).cloned().collect();
        }
        self.next[backend] += 1;
    }

    fn add(&mut self, text: &MeteredText) {
        let length = text.text.len().min(MOST_BYTES - self.shown);
        self.shown += length;
        self.left_out += text.text.len() - length;
        let member = text
            .member
            .as_ref()
            .map(|path| format!(": {}", printable(path)));
        self.texts.extend((length > 0).then(|| Text {
            title: self.file.clone() + &member.unwrap_or_default(),
            continues: text.continues,
            bytes: text.text[..length].to_vec(),
            spans: Default::default(),
        }));
    }

    pub fn html(&self) -> String {
        let mut html = String::new();
        for file in self
            .texts
            .chunk_by(|text, next| next.continues && next.title == text.title)
        {
            let mut lines = Lines::default();
            for text in file {
                for (range, bits) in text.cells() {
                    lines.put(&text.bytes[range], bits);
                }
            }
            let (title, lines) = (escaped(&file[0].title), lines.finish());
            html += &format!(
                r#"<details open><summary>{title}</summary><div class="code">{lines}</div></details>"#
            );
        }
        match (self.shown, grouped(self.left_out as u64)) {
            (0, _) => html += "<p>There is no text to show.</p>",
            (_, more) if self.left_out > 0 => {
                html += &format!(
                    "<p>A page shows 1 MiB of text, so {more} bytes are left out here. The tables count them.</p>"
                );
            }
            _ => {}
        }
        html
    }
}

impl Text {
    /// Stretches that cover the text. Back ends can cut it differently, so the finest cutting is
    /// taken, and a span's bits are shared by length among the stretches that it covers.
    fn cells(&self) -> Vec<(Range<usize>, Bits)> {
        let length = self.bytes.len();
        let finest = self.spans.iter().max_by_key(|spans| spans.len());
        let ends = finest
            .into_iter()
            .flatten()
            .flat_map(|(span, _)| [span.start, span.end]);
        let is_cut = |&at: &usize| at < length && !continues_letter(self.bytes[at]);
        let mut cuts: Vec<_> = ends.map(|at| at as usize).filter(is_cut).collect();
        cuts.extend([0, length]);
        cuts.sort_unstable();
        cuts.dedup();
        let mut cells: Vec<_> = cuts
            .windows(2)
            .map(|ends| (ends[0]..ends[1], Bits::default()))
            .collect();
        for (backend, spans) in self.spans.iter().enumerate() {
            for (span, bits) in spans {
                let (start, end) = (span.start as usize, span.end as usize);
                let first = cells.partition_point(|(cell, _)| cell.end <= start);
                for (cell, sums) in cells[first..]
                    .iter_mut()
                    .take_while(|(cell, _)| cell.start < end)
                {
                    let shared = cell.end.min(end) - cell.start.max(start);
                    sums[backend] += bits * shared as f32 / span.len() as f32;
                }
            }
        }
        cells
    }
}

/// Whether the byte is one of those after the first in a letter of UTF-8.
pub fn continues_letter(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// Numbered lines, in chunks.
#[derive(Default)]
struct Lines {
    html: String,
    chunk: String,
    chunk_bytes: usize,
    chunk_rows: usize,
    line_ends: usize,
    /// Whether the line has begun, and whether its present row has.
    in_line: bool,
    in_row: bool,
}

impl Lines {
    fn put(&mut self, cell: &[u8], bits: Bits) {
        let is_free = bits.iter().all(|&bits| bits < LEAST_BITS);
        let is_blank = cell.iter().all(u8::is_ascii_whitespace);
        let last = cell.iter().filter(|&&byte| byte == b'\n').count();
        // White space is marked once: at its indentation, or else where its first line ends.
        let marked_blank = if cell.ends_with(b"\n") { 0 } else { last };
        for (index, piece) in cell.split(|&byte| byte == b'\n').enumerate() {
            let is_marked = if is_blank {
                index == marked_blank
            } else {
                !piece.is_empty()
            };
            if index < last || !piece.is_empty() {
                self.put_piece(piece, (is_marked && !is_free).then_some(bits));
            }
            if index < last {
                (self.line_ends, self.in_line) = (self.line_ends + 1, false);
                self.end_row();
            }
            if self.chunk_bytes >= CHUNK_BYTES * if self.in_line { 4 } else { 1 } {
                self.end_chunk();
            }
        }
    }

    fn put_piece(&mut self, piece: &[u8], bits: Option<Bits>) {
        match (self.in_row, self.in_line) {
            (true, _) => {}
            (false, true) => self.chunk += "<p>",
            (false, false) => self.chunk += &format!(r#"<p data-line="{}">"#, self.line_ends + 1),
        }
        (self.in_row, self.in_line) = (true, true);
        self.chunk_bytes += piece.len() + 1;
        let between_tabs: Vec<_> = piece.split(|&byte| byte == b'\t').map(printable).collect();
        let text = escaped(&between_tabs.join("\t"));
        self.chunk += &match bits.map(|bits| bits.map(|bits| format!("{bits:.1}")).join(" ")) {
            Some(bits) => format!(r#"<span data-bits="{bits}">{text}</span>"#),
            None => text,
        };
    }

    fn end_row(&mut self) {
        if std::mem::take(&mut self.in_row) {
            self.chunk += "</p>";
            self.chunk_rows += 1;
        }
    }

    fn end_chunk(&mut self) {
        self.end_row();
        let (rows, chunk) = (
            std::mem::take(&mut self.chunk_rows),
            std::mem::take(&mut self.chunk),
        );
        // The height is a guess, for as long as the chunk is out of view.
        let height = rows.max(std::mem::take(&mut self.chunk_bytes) / 160);
        if rows > 0 {
            self.html += &format!("<div style=\"--rows:{height}\">{chunk}</div>\n");
        }
    }

    fn finish(mut self) -> String {
        self.end_chunk();
        self.html
    }
}
