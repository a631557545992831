//! Numbers with a decimal point or a decimal comma, and with or without groups of thousands.

use schemars::JsonSchema;
use serde::Deserialize;

use super::table::{Row, Table};
use crate::Diagnostic;

/// What parts the whole from the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DecimalMark {
    /// As in 1,234.5
    Point,
    /// As in 1.234,5
    Comma,
}

const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];

impl DecimalMark {
    fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }

    fn read(self, cell: &str) -> Option<f64> {
        let (mark, grouping) = match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        };
        // Fortran writes its exponents with a D.
        let cell = cell.replace('−', "-").replace(['D', 'd'], "e");
        let (digits, exponent) = cell.split_at(cell.find(['e', 'E']).unwrap_or(cell.len()));
        let unsigned = digits.strip_prefix(['+', '-']).unwrap_or(digits);
        let sign = &digits[..digits.len() - unsigned.len()];
        let (whole, fraction) = unsigned.split_once(mark).unwrap_or((unsigned, ""));
        let parts = |it: char| it == grouping || it.is_whitespace() || it == '\'' || it == '’';
        let groups: Vec<&str> = whole.split(parts).collect();
        if let [first, rest @ ..] = &groups[..]
            && !rest.is_empty()
        {
            let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
            if !leads || !exponent.is_empty() || rest.iter().any(|group| group.len() != 3) {
                return None;
            }
        }
        let whole = groups.concat();
        if !(whole.bytes().chain(fraction.bytes())).all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        format!("{sign}{whole}.{fraction}{exponent}").parse().ok()
    }
}

/// Whether a cell is a number with either mark.
pub(super) fn is_number(cell: &str) -> bool {
    MARKS.iter().any(|mark| mark.read(cell).is_some())
}

/// Whether a cell stands for a value that was not recorded.
pub(super) fn is_missing(cell: &str) -> bool {
    const SPELLINGS: [&str; 10] = [
        "", "-", "--", "–", "nan", "na", "n/a", "#n/a", "null", "none",
    ];
    // Such as #DIV/0! and #NAME?.
    let is_spreadsheet_error =
        cell.starts_with('#') && cell.ends_with(['!', '?']) && !cell.contains(' ');
    is_spreadsheet_error || SPELLINGS.iter().any(|it| it.eq_ignore_ascii_case(cell))
}

/// The values of some columns, row by row, with the one mark that suits them all.
pub(super) fn read_all(
    table: &Table,
    rows: &[&Row],
    columns: &[usize],
    given: Option<DecimalMark>,
) -> Result<Vec<f64>, Diagnostic> {
    let cells = || {
        let rows = rows.iter().copied();
        rows.flat_map(|row| columns.iter().map(move |&column| (row, row.cell(column))))
    };
    let read = |mark: DecimalMark| -> Result<Vec<f64>, (&Row, &str)> {
        let values = cells().map(|(row, cell)| mark.read(cell).ok_or((row, cell)));
        values.collect()
    };
    if let Some(mark) = given {
        return read(mark).map_err(|(row, cell)| {
            let message = format!("`{cell}` is not a number with a decimal {}", mark.name());
            table.fault(row, message)
        });
    }
    match MARKS.map(read) {
        [Ok(values), Err(_)] | [Err(_), Ok(values)] => Ok(values),
        [Err((comma_row, comma)), Err((point_row, point))] => {
            let later = std::cmp::max_by_key(comma_row, point_row, |row| row.start);
            Err(table.fault(
                later,
                format!(
                    "`{comma}` in line {} has a decimal comma, but `{point}` in line {} has a decimal point",
                    table.line(comma_row),
                    table.line(point_row)
                ),
            ))
        }
        [Ok(with_point), Ok(with_comma)] => {
            // Those who write decimal commas do not part their columns with commas.
            let doubtful = |cell: &str| table.delimiter != b',' || cell.contains(',');
            let mut readings = cells().zip(with_point.iter().zip(&with_comma));
            match readings.find(|((_, cell), (one, other))| one != other && doubtful(cell)) {
                None => Ok(with_point),
                Some(((row, cell), (one, other))) => Err(table
                    .fault(row, format!("`{cell}` could be {one} or {other}"))
                    .with_hint("set `decimal` to \"point\" or \"comma\"")),
            }
        }
    }
}
