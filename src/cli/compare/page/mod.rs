//! The report as one HTML page that needs no other file.
//!
//! All that comes from a user's files and their names passes through [`escaped`].

mod ranking;
mod source;

use super::measure::{BACKENDS, Group, Measured, Observer, Row};
use super::table::{self, Table, grouped};
use crate::coder::Part;
use crate::format::{Backend, MeteredText};
use ranking::Ranking;
use source::Listing;

/// The page runs its own style and script, and loads nothing.
const HEAD: &str = r#"<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">"#;

#[derive(Default)]
pub struct Page {
    listing: Listing,
    rankings: [Ranking; BACKENDS.len()],
}

impl Observer for Page {
    fn begin_file(&mut self, name: &str) {
        self.listing.begin_file(name);
    }

    fn see(&mut self, backend: usize, text: &MeteredText) {
        self.listing.see(backend, text);
        self.rankings[backend].add(text);
    }
}

impl Page {
    pub fn finish(self, files: Vec<Measured>) -> String {
        let (mut total, mut by_file) = (Measured::default(), Table(Vec::new()));
        by_file.0.push(table::file_headings(&total));
        for file in files {
            by_file.0.push(table::file_row(&file));
            total.add(file);
        }
        let mut sizes = bars(&total) + &key();
        sizes += &format!(
            "<details><summary>The parts and times as a table</summary>{}</details>",
            html_table(&Table::of_methods(&total))
        );
        if total.files > 1 {
            sizes += &format!(
                "<details><summary>Each file</summary>{}</details>",
                html_table(&by_file)
            );
        }
        if !total.findings.is_empty() {
            let tables = total
                .findings
                .iter()
                .map(|it| html_table(&Table::of_finding(&total, it)));
            let tables: String = tables.collect();
            sizes += &format!("<h2>The tree alone</h2><div class=\"columns\">{tables}</div>");
        }
        let (mut switch, mut rankings) = (String::new(), String::new());
        for (backend, ranking) in BACKENDS.into_iter().zip(&self.rankings) {
            let (name, is_first) = (backend.name(), backend == Backend::default());
            let (checked, hidden) = if is_first {
                (" checked", "")
            } else {
                ("", " hidden")
            };
            switch += &format!(
                r#"<label><input type="radio" name="backend" value="{name}"{checked}>{name}</label>"#
            );
            rankings += &format!(
                r#"<div class="ranking columns"{hidden}>{}</div>"#,
                ranking.html()
            );
        }
        format!(
            include_str!("page.html"),
            head = HEAD,
            style = include_str!("page.css"),
            script = include_str!("page.js"),
            title = escaped(&table::title(&total)),
            description = escaped(&table::description(&total)),
            sizes = sizes,
            switch = switch,
            rankings = rankings,
            source = self.listing.html(),
        )
    }
}

/// A bar for each method, on one scale, stacked by part.
fn bars(measured: &Measured) -> String {
    let longest = measured.rows().map(|row| row.run.bytes).max();
    let segment = |name: &str, bytes: f64| {
        let width = 100.0 * bytes / longest.unwrap_or(1) as f64;
        let bytes = grouped(bytes.round() as u64);
        format!(
            r#"<span class="{name}" style="width:{width:.3}%" title="{name}: {bytes} bytes"></span>"#
        )
    };
    let (mut html, mut latest) = (String::from(r#"<div class="bars">"#), None);
    for Row {
        group,
        name,
        run,
        parts,
    } in measured.rows()
    {
        if latest.replace(group) != Some(group) {
            html += match group {
                Group::Backend => "<h3>synz, with each of its back ends for the tree</h3>",
                Group::NoGrammar => {
                    "<h3>synz on plain text: the size that a grammar has to beat</h3>"
                }
                Group::Peer => "<h3>Other compressors</h3>",
            };
        }
        let is_default = name == Backend::default().name();
        let remark = if is_default { " <b>(default)</b>" } else { "" };
        let segments = match parts {
            None => segment("whole", run.bytes as f64),
            Some(parts) => {
                let named = Part::ALL.into_iter().zip(parts);
                named
                    .map(|(part, &bytes)| segment(part.name(), bytes))
                    .collect()
            }
        };
        html += &format!(
            "<span>{name}{remark}</span><div>{segments}</div><data value=\"{}\">{}</data>",
            run.bytes,
            grouped(run.bytes)
        );
    }
    html + "</div>"
}

/// Each part's colour, and what it counts.
fn key() -> String {
    let entry = |part: Part| {
        let meaning = match part {
            Part::Tree => "which alternative each rule took",
            Part::Names => "names, labels and keywords' letter case",
            Part::Literals => "numbers, strings and binary data",
            Part::Prose => "comments and running text",
            Part::Layout => "white space",
            Part::Header => "frame, carried grammar and tar headers",
        };
        format!(
            r#"<li><b class="{0}"></b>{0}: <span>{meaning}</span></li>"#,
            part.name()
        )
    };
    format!(
        r#"<ul class="parts">{}</ul>"#,
        Part::ALL.map(entry).concat()
    )
}

fn html_table(table: &Table) -> String {
    let mut html = String::from(r#"<div class="table"><table>"#);
    for (index, row) in table.0.iter().enumerate() {
        let tag = if index == 0 { "th" } else { "td" };
        html += "<tr>";
        html.extend(
            row.iter()
                .map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell))),
        );
        html += "</tr>\n";
    }
    html + "</table></div>"
}

/// Printable text as the content of an element or of a quoted attribute.
fn escaped(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => html += "&amp;",
            '<' => html += "&lt;",
            '>' => html += "&gt;",
            '"' => html += "&quot;",
            '\'' => html += "&#39;",
            _ => html.push(letter),
        }
    }
    html
}
