//! The rows that make the curve, from all blocks of a table, and those that are left out.

use super::header::Header;
use super::number::{is_missing, is_number};
use super::rows::Row;
use super::table::Table;
use crate::Diagnostic;

/// Rows under one header.
pub(super) struct Stretch<'a> {
    pub header: &'a Header,
    /// The chosen columns, as that header has them.
    pub columns: Vec<usize>,
    pub rows: Vec<&'a Row>,
}

/// The stretches whose headers have the `chosen` columns of the main one.
pub(super) fn stretches<'a>(
    table: &'a Table,
    chosen: &[usize],
    doubts: &mut Vec<Diagnostic>,
) -> Result<Vec<Stretch<'a>>, Diagnostic> {
    let mut stretches: Vec<Stretch> = Vec::new();
    let (mut lacking, mut foreign, mut belongs) = (Vec::new(), Vec::new(), false);
    for (index, block) in table.blocks.iter().enumerate() {
        let header = block
            .header
            .as_ref()
            .or((index == table.main).then_some(&table.header));
        if let Some(header) = header {
            let columns = chosen
                .iter()
                .map(|&at| header.counterpart(&table.header.headings[at], at));
            // Before the main block, a single row is one of settings or of results.
            let columns = columns
                .collect::<Option<Vec<_>>>()
                .filter(|_| index >= table.main || block.rows.len() > 1);
            belongs = columns.is_some();
            stretches.extend(columns.map(|columns| Stretch {
                header,
                columns,
                rows: Vec::new(),
            }));
        }
        let Some(stretch) = stretches.last_mut().filter(|_| belongs) else {
            foreign.extend(&block.rows);
            continue;
        };
        let after_header = |row: &&Row| {
            header.is_none_or(|header| header.starts.last().is_none_or(|&last| row.start > last))
        };
        let (is_inside, between) = (
            header.is_none(),
            Vec::from_iter(block.above.iter().filter(after_header)),
        );
        for (place, row) in between.iter().enumerate() {
            let cells = || table.numeric.iter().map(|&column| row.cell(column));
            let is_mixed = !row.is_remark() && cells().any(is_number) && table.delimiter != b' ';
            // A word before a number is a setting above a table, but a slip of the keys inside it.
            let is_setting = !is_inside
                && (row.cell(0).chars().filter(|it| it.is_alphabetic()).count() > 2
                    || place + 1 < between.len());
            match cells().find(|cell| !is_number(cell) && !is_missing(cell)) {
                Some(cell) if is_mixed && !is_setting => return Err(table.not_a_number(row, cell)),
                _ if (is_inside || is_mixed)
                    && row
                        .cells
                        .iter()
                        .any(|cell| cell.contains(|it: char| it.is_ascii_digit())) =>
                {
                    lacking.push(*row)
                }
                _ => {}
            }
        }
        for row in &block.rows {
            table.check_width(row, stretch.header)?;
            // Between blanks, nothing tells which cell of a short row is missing.
            let is_short = table.delimiter == b' '
                && table
                    .numeric
                    .last()
                    .is_some_and(|&last| row.cells.len() <= last);
            let mut others = stretch
                .columns
                .iter()
                .map(|&column| row.cell(column))
                .filter(|cell| !is_number(cell))
                .peekable();
            if others.peek().is_none() && !is_short {
                stretch.rows.push(row);
            } else if let Some(cell) = others.find(|cell| !is_missing(cell)) {
                return Err(table.not_a_number(row, cell));
            } else {
                lacking.push(row);
            }
        }
    }
    lacking.extend(
        table
            .below
            .iter()
            .filter(|row| !row.is_remark() || !row.numeric_columns().is_empty()),
    );
    let count = |rows: &[&Row], one: &str, many: &str| {
        let message = if rows.len() == 1 {
            format!("one row {one}")
        } else {
            format!("{} rows {many}", rows.len())
        };
        rows.first().map(|first| table.fault(first, message))
    };
    doubts.extend(count(
        &lacking,
        "of the measured curve lacks a number, and was left out",
        "of the measured curve lack a number, and were left out",
    ));
    doubts.extend(count(
        &foreign,
        "of numbers stands outside the table of the curve, and was left out",
        "of numbers stand outside the table of the curve, and were left out",
    ));
    Ok(stretches)
}
