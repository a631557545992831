//! The rows and cells of a text.

use super::heading::OPENING;
use super::number::{is_missing, is_number};

/// A space stands for any run of blanks. The comma is last, since decimal commas mimic it.
const DELIMITERS: [u8; 5] = *b"\t;| ,";

/// Enough of a file to see past any preamble, when trying delimiters and finding the columns.
pub(super) const SAMPLE_ROWS: usize = 2000;

/// A record with its cells trimmed, and without empty cells at its end.
pub(super) struct Row {
    /// Where it starts in the text.
    pub start: usize,
    pub cells: Vec<String>,
}

impl Row {
    fn new<'a>(start: usize, cells: impl Iterator<Item = &'a str>) -> Self {
        let mut cells: Vec<String> = cells.map(|cell| narrow(bare(cell))).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Self { start, cells }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn numeric_columns(&self) -> Vec<usize> {
        let columns = 0..self.cells.len();
        columns.filter(|&it| is_number(self.cell(it))).collect()
    }

    pub fn is_remark(&self) -> bool {
        let first = self.cell(0);
        !is_missing(first) && (first.starts_with(['#', '%']) || first.starts_with("//"))
    }
}

/// A cell without blanks and quotes, be they those of CSV or those that force text in a spreadsheet.
fn bare(cell: &str) -> &str {
    let cell = cell.trim();
    let cell = cell.strip_prefix("=\"").unwrap_or(cell);
    cell.trim_matches(|it: char| it.is_whitespace() || "\"'\u{200b}\u{feff}".contains(it))
}

/// East Asian keyboards type wide forms of digits, letters and brackets, and units as single signs.
pub(super) fn narrow(text: &str) -> String {
    let mut narrow = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '！'..='～' => narrow.extend(char::from_u32(character as u32 - 0xfee0)),
            '㎛' => narrow += "µm",
            '㎜' => narrow += "mm",
            '㎝' => narrow += "cm",
            '㎏' => narrow += "kg",
            _ => narrow.push(character),
        }
    }
    narrow
}

pub(super) fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let rows: Box<dyn Iterator<Item = Row>> = if delimiter == b' ' {
        let mut start = 0;
        Box::new(text.split_inclusive('\n').map(move |line| {
            start += line.len();
            Row::new(start - line.len(), line.split_ascii_whitespace())
        }))
    } else {
        let records = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .from_reader(text.as_bytes())
            .into_records();
        // Reading valid text from memory, with rows of any length, cannot fail.
        Box::new(records.flatten().map(|record| {
            let start = record.position().map_or(0, |at| at.byte() as usize);
            let empty_lines = text.bytes().skip(start).take_while(|&byte| byte == b'\n');
            Row::new(start + empty_lines.count(), record.iter())
        }))
    };
    rows.filter(|row| !row.cells.is_empty())
}

pub(super) fn find_delimiter(text: &str) -> Option<u8> {
    let scores = DELIMITERS.map(|delimiter| {
        let sample = rows(text, delimiter).take(SAMPLE_ROWS);
        let is_data = |row: &Row| !row.is_remark() && row.numeric_columns().len() >= 2;
        // In `0, 12, 3` the comma parts the columns, and is no decimal mark before a blank.
        let hides_commas = |row: &Row| delimiter == b' ' && row.cell(0).ends_with(',');
        sample
            .filter(|row| is_data(row) && !hides_commas(row))
            .count()
    });
    let best = scores.into_iter().max().filter(|&best| best > 0)?;
    let mut candidates = DELIMITERS.into_iter().zip(scores);
    let found = candidates.find(|(_, score)| 2 * score > best);
    found.map(|(delimiter, _)| delimiter)
}

/// Splits a header whose columns are parted by blanks, and whose names may hold blanks too. It may name more
/// columns than have numbers, as one of notes is mostly empty.
pub(super) fn split_at_blanks(line: &str, columns: usize) -> Vec<String> {
    let split = |separator: &str| -> Vec<String> {
        let names = line
            .split(separator)
            .map(|name| name.trim().trim_matches('"'));
        names
            .filter(|name| !name.is_empty())
            .map(str::to_owned)
            .collect()
    };
    let mut with_units: Vec<String> = Vec::new();
    for word in split(" ") {
        match with_units.last_mut() {
            Some(name) if word.starts_with(OPENING) && !name.starts_with(OPENING) => {
                *name += &format!(" {word}")
            }
            _ => with_units.push(word),
        }
    }
    let wide = [split("\t"), split("\""), split("  ")]
        .into_iter()
        .find(|names| names.len() >= columns);
    wide.unwrap_or(with_units)
}
