//! A file's figures as JSON. Scripts rely on the keys.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::measure::{Group, Measured, Row};
use super::study::Finding;
use crate::coder::Part;

pub fn line(path: &Path, measured: &Measured) -> Value {
    let (mut methods, mut no_grammar, mut peers) = (Vec::new(), Value::Null, Vec::new());
    for Row {
        group,
        name,
        run,
        parts,
    } in measured.rows()
    {
        let mut row = json!({ "name": name, "bytes": run.bytes });
        if let Some(parts) = parts {
            row["parts"] = rounded(parts).into();
        }
        if let (Group::Backend, Some(parts)) = (group, parts) {
            row["bits_per_production"] = measured
                .bits_per_production(parts[Part::Tree as usize])
                .into();
        }
        row["encode_seconds"] = run.encoding.as_secs_f64().into();
        row["decode_seconds"] = run.decoding.as_secs_f64().into();
        match group {
            Group::Backend => methods.push(row),
            Group::NoGrammar => no_grammar = row,
            Group::Peer => peers.push(row),
        }
    }
    let mut line = json!({
        "file": path.to_string_lossy(),
        "input_bytes": measured.input_bytes,
        "significant_productions": measured.significant_productions,
        "grammars": Vec::from_iter(&measured.grammars),
        "methods": methods,
        "peers": peers,
        "no_grammar": no_grammar,
    });
    for finding in &measured.findings {
        line["studies"][finding.study.name()] = study(measured, finding);
    }
    line
}

/// The parts in whole bits. The running total is what is rounded, and eighths are exact in floating
/// point, so they add up to the archive's length exactly.
fn rounded(parts: &[f64]) -> Map<String, Value> {
    let (mut total, mut shown) = (0.0, 0.0);
    let round = |(part, bytes): (Part, &f64)| {
        total += bytes;
        let before = std::mem::replace(&mut shown, (8.0 * total).round() / 8.0);
        (part.name().into(), (shown - before).into())
    };
    Part::ALL.into_iter().zip(parts).map(round).collect()
}

fn study(measured: &Measured, finding: &Finding) -> Value {
    let row = |(name, bytes): &(String, u64)| {
        json!({
            "name": name,
            "bytes": bytes,
            "bits_per_production": measured.bits_per_production(*bytes as f64),
        })
    };
    finding.rows.iter().map(row).collect()
}
