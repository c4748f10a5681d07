//! The labels that a table's header gives to its fields.

use std::ops::Range;

use synz_grammar::{Column, Grammar, Symbol, Tree};

/// The header is among so many rows at the start.
pub const HEADER_ROWS: usize = 16;
/// The column of a field that has no label.
const NONE: u32 = u32::MAX;

/// The header's labels, and for each field in preorder its index among them. The header's own fields
/// have none, and nor have those of a title above it or of an empty line.
pub fn labels(grammar: &Grammar, text: &[u8], tree: &Tree) -> (Vec<Vec<u8>>, Vec<u32>) {
    let fields = fields(grammar, tree);
    let bytes = |field: &Field| {
        let tokens = &tree.tokens[field.tokens.start as usize..field.tokens.end as usize];
        let ends = tokens.first().zip(tokens.last());
        ends.map_or(&[][..], |(first, last)| {
            text[first.start as usize..last.end as usize].trim_ascii()
        })
    };
    let rows = || fields.chunk_by(|one, next| one.row == next.row);
    let filled = |row: &[Field]| row.iter().filter(|it| !bytes(it).is_empty()).count();
    // A title fills a field or two, and a header nearly all.
    let most = rows().take(HEADER_ROWS).map(filled).max().unwrap_or(0);
    let Some(header) = rows().take(HEADER_ROWS).find(|row| 2 * filled(row) > most) else {
        return Default::default();
    };
    let columns = rows().flat_map(|row| {
        let is_data = row[0].row > header[0].row && (row.len() > 1 || filled(row) > 0);
        row.iter()
            .map(move |field| if is_data { field.column } else { NONE })
    });
    (
        header.iter().map(bytes).map(unquoted).collect(),
        columns.collect(),
    )
}

struct Field {
    /// Rows are numbered from 1, as they start.
    row: u32,
    column: u32,
    tokens: Range<u32>,
}

enum Work<'g> {
    Symbols(&'g [Symbol]),
    EndField(usize),
    /// With the row and the column to go on with.
    EndRow(u32, u32),
}

fn fields(grammar: &Grammar, tree: &Tree) -> Vec<Field> {
    let root = [Symbol::Nonterminal(grammar.start)];
    let (mut pending, mut productions) = (vec![Work::Symbols(&root)], tree.productions.iter());
    let mut fields: Vec<Field> = Vec::new();
    let (mut rows, mut row, mut column, mut tokens) = (0, 0, 0, 0);
    while let Some(work) = pending.pop() {
        match work {
            Work::EndField(index) => fields[index].tokens.end = tokens,
            Work::EndRow(outer, next) => (row, column) = (outer, next),
            Work::Symbols([]) => {}
            Work::Symbols([symbol, rest @ ..]) => {
                pending.extend((!rest.is_empty()).then_some(Work::Symbols(rest)));
                let &Symbol::Nonterminal(id) = symbol else {
                    tokens += 1;
                    continue;
                };
                match grammar.nonterminal(id).column {
                    Column::None => {}
                    Column::Row => {
                        pending.push(Work::EndRow(row, column));
                        rows += 1;
                        (row, column) = (rows, 0);
                    }
                    Column::Field => {
                        pending.push(Work::EndField(fields.len()));
                        fields.push(Field {
                            row,
                            column,
                            tokens: tokens..tokens,
                        });
                        column += 1;
                    }
                }
                let production = productions.next().map(|&it| grammar.production(it));
                pending.extend(production.map(|it| Work::Symbols(&it.right)));
            }
        }
    }
    fields
}

/// As in RFC 4180, where a quote within quotes is doubled.
fn unquoted(field: &[u8]) -> Vec<u8> {
    let [b'"', inner @ .., b'"'] = field else {
        return field.to_vec();
    };
    let mut is_second = false;
    let is_kept = |&byte: &u8| {
        is_second = byte == b'"' && !is_second;
        !is_second
    };
    inner.iter().copied().filter(is_kept).collect()
}
