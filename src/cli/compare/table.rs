//! The figures as tables of text, for a terminal and for the page.

use super::measure::{Group, Measured, Row};
use super::study::Finding;
use crate::cli::failure::printable;
use crate::coder::Part;

/// Rows of cells under a row of headings. The first column has names, and the others numbers.
pub struct Table(pub Vec<Vec<String>>);

impl Table {
    pub fn new<'a>(headings: impl IntoIterator<Item = &'a str>) -> Table {
        Table(vec![headings.into_iter().map(String::from).collect()])
    }

    pub fn of_methods(measured: &Measured) -> Table {
        let sizes = ["method", "bytes", "ratio"]
            .into_iter()
            .chain(Part::ALL.map(Part::name));
        let mut table = Table::new(sizes.chain(["bits/prod", "encode ms", "decode ms"]));
        for Row {
            group,
            name,
            run,
            parts,
        } in measured.rows()
        {
            let ratio = measured.input_bytes as f64 / run.bytes as f64;
            let mut row = vec![name.into(), grouped(run.bytes), format!("{ratio:.2}")];
            match parts {
                Some(parts) => {
                    row.extend(parts.iter().map(|bytes| grouped(bytes.round() as u64)));
                    let bits = measured.bits_per_production(parts[Part::Tree as usize]);
                    row.push(fraction(bits.filter(|_| group == Group::Backend)));
                }
                None => row.resize(row.len() + Part::ALL.len() + 1, String::new()),
            }
            let times = [run.encoding, run.decoding];
            row.extend(times.map(|time| format!("{:.1}", 1e3 * time.as_secs_f64())));
            table.0.push(row);
        }
        table
    }

    pub fn of_finding(measured: &Measured, finding: &Finding) -> Table {
        let mut table = Table::new([
            &*finding.study.name(),
            "tree bytes",
            "bits/prod",
            "relative",
        ]);
        table
            .0
            .extend(finding.rows.iter().map(|&(ref name, bytes)| {
                let bits = fraction(measured.bits_per_production(bytes as f64));
                vec![
                    name.clone(),
                    grouped(bytes),
                    bits,
                    fraction(finding.relative(bytes)),
                ]
            }));
        table
    }

    fn aligned(&self) -> String {
        let width = |column: usize| self.0.iter().map(|row| row[column].len()).max();
        let widths: Vec<_> = (0..self.0[0].len()).filter_map(width).collect();
        let mut text = String::new();
        for row in &self.0 {
            text += &format!("{:1$}", row[0], widths[0]);
            for (cell, width) in row.iter().zip(&widths).skip(1) {
                text += &format!("  {cell:>width$}");
            }
            text.push('\n');
        }
        text
    }
}

/// All the tables of one file, or of the totals.
pub fn report(measured: &Measured) -> String {
    let (title, methods) = (title(measured), Table::of_methods(measured).aligned());
    let mut text = format!("{title}: {}\n\n{methods}", description(measured));
    for finding in &measured.findings {
        text += &format!("\n{}", Table::of_finding(measured, finding).aligned());
    }
    text
}

/// The sizes of one file among several. Lines are printed as files are done, so the columns have
/// fixed widths and the name comes last.
pub fn line(measured: &Measured, with_headings: bool) -> String {
    let line = |cells: Vec<String>| {
        let numbers: String = cells[1..]
            .iter()
            .map(|cell| format!("{cell:>10} "))
            .collect();
        format!("{numbers} {}\n", cells[0])
    };
    let headings = with_headings.then(|| line(file_headings(measured)));
    headings.unwrap_or_default() + &line(file_row(measured))
}

pub fn file_headings(measured: &Measured) -> Vec<String> {
    let names = measured.rows().map(|row| row.name);
    ["file", "input"]
        .into_iter()
        .chain(names)
        .map(String::from)
        .collect()
}

pub fn file_row(measured: &Measured) -> Vec<String> {
    let sizes = measured.rows().map(|row| grouped(row.run.bytes));
    [measured.name.clone(), grouped(measured.input_bytes)]
        .into_iter()
        .chain(sizes)
        .collect()
}

pub fn title(measured: &Measured) -> String {
    match measured.files {
        1 => measured.name.clone(),
        files => format!("{} files", grouped(files)),
    }
}

pub fn description(measured: &Measured) -> String {
    let bytes = grouped(measured.input_bytes);
    let grammars: Vec<_> = measured.grammars.iter().map(printable).collect();
    match (&grammars[..], grouped(measured.significant_productions)) {
        ([], _) => format!("{bytes} bytes, with no text to parse"),
        (_, count) => {
            format!(
                "{bytes} bytes, read as {}, {count} significant productions",
                grammars.join(", ")
            )
        }
    }
}

fn fraction(value: Option<f64>) -> String {
    value.map_or_else(|| "-".into(), |value| format!("{value:.3}"))
}

/// With commas between the thousands.
pub fn grouped(number: u64) -> String {
    let mut digits = number.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    digits
}

#[cfg(test)]
mod tests {
    #[test]
    fn thousands_are_grouped() {
        let shown = [0, 999, 1000, 123_456, 1_234_567].map(super::grouped);
        assert_eq!(shown, ["0", "999", "1,000", "123,456", "1,234,567"]);
    }
}
