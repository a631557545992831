//! The unit of each column. It is assumed only where nothing in the file names one.

use super::blocks::Stretch;
use super::columns::Reading;
use super::heading::Heading;
use super::number::{MARKS, is_number};
use super::rows::Row;
use super::table::Table;
use super::vocabulary::{SCALE_WORDS, has_word, parse_unit, words};
use crate::units::{FORCE, LENGTH, Powers, Unit};
use crate::{Diagnostic, Units};

const HINT: &str = "correct the header, or give the file's `units`";
const SCALE_HINT: &str =
    "give the file's `units`, and as `scale` what its numbers must be multiplied by, if anything";

/// A unit, and how to tell the user of it.
pub(super) struct ColumnUnit {
    pub unit: Unit,
    pub words: String,
}

/// The rows of text above the numbers that are not the header.
fn settings<'a>(table: &'a Table) -> impl Iterator<Item = &'a Row> {
    let rows = table.blocks[..=table.main]
        .iter()
        .flat_map(|block| &block.above);
    rows.filter(|row| !table.header.starts.contains(&row.start))
}

/// Refuses a file with a row of scale factors, which may or may not have been applied to its numbers.
pub(super) fn refuse_row_of_factors(table: &Table, reading: &Reading) -> Result<(), Diagnostic> {
    let is_factor = |text: &str| {
        MARKS
            .iter()
            .find_map(|mark| mark.read(text))
            .is_some_and(|value| value != 1.0 && value != 0.0)
    };
    let has_factors = |row: &&Row| {
        let all = row.cells.join(" ");
        let words = words(&all);
        let speaks_of_scale = has_word(&words, SCALE_WORDS)
            || words
                .first()
                .is_some_and(|word| ["factor", "faktor"].contains(&&**word));
        speaks_of_scale && !has_word(&words, "full") && all.split([' ', '=', ':']).any(is_factor)
    };
    match settings(table).find(has_factors).filter(|_| reading.scale == [None; 2]) {
        Some(row) => Err(table.fault(row, "this row gives a scale factor, and it is not clear whether the numbers have it already").with_hint("give as `scale` what they must be multiplied by, as in { force = 1 }")),
        None => Ok(()),
    }
}

/// The units of one dimension that the settings name, with their rows, and whether each follows a number.
fn mentions<'a>(table: &'a Table, powers: Powers) -> Vec<(&'a Row, String, Unit, bool)> {
    let mut found = Vec::new();
    for row in settings(table) {
        let all = row.cells.join(" ");
        let tokens: Vec<&str> = all
            .split(|it: char| it.is_whitespace() || "()[]{}=:;,_".contains(it))
            .filter(|it| !it.is_empty())
            .collect();
        for (at, &token) in tokens.iter().enumerate() {
            // As words these are seldom units.
            let is_word = ["in", "n", "M", "dan", "Dan"].contains(&token) && at + 1 < tokens.len();
            if let Some(unit) = parse_unit(token).filter(|unit| unit.powers == powers && !is_word) {
                let beside =
                    [at.checked_sub(1), Some(at + 1)].map(|at| at.and_then(|at| tokens.get(at)));
                found.push((
                    row,
                    token.to_owned(),
                    unit,
                    beside.into_iter().flatten().any(|it| is_number(it)),
                ));
            }
        }
    }
    found
}

/// The unit of each chosen column of a stretch.
pub(super) fn find(
    table: &Table,
    stretch: &Stretch,
    reading: &Reading,
    problem: &Units,
    doubts: &mut Vec<Diagnostic>,
) -> Result<Vec<ColumnUnit>, Diagnostic> {
    let headings: Vec<&Heading> = stretch
        .columns
        .iter()
        .map(|&at| &stretch.header.headings[at])
        .collect();
    let any_named = headings.iter().any(|heading| heading.unit.is_some());
    let fault =
        |message: String, hint: &str| table.fault_in(stretch.header, message).with_hint(hint);
    let mut units = Vec::new();
    for (position, heading) in headings.into_iter().enumerate() {
        let (side, label) = (position.min(1), heading.label());
        let (powers, quantity, usual) = [
            (LENGTH, "length", problem.length()),
            (FORCE, "force", problem.force()),
        ][side];
        let (unit, words) = match (reading.units[side], &heading.unit) {
            (Some(unit), _) => (unit, "in the given unit".to_owned()),
            (None, Some((written, Some(unit)))) if unit.powers == powers => {
                (*unit, format!("in {written}"))
            }
            (None, Some((written, _))) => {
                return Err(fault(
                    format!("`{written}` in {label} is not a known unit of {quantity}"),
                    HINT,
                ));
            }
            (None, None) => {
                let mentions = mentions(table, powers);
                let mut stated = mentions.iter().filter(|it| !it.3);
                match (stated.next(), stated.next_back()) {
                    (Some((row, one, unit, _)), Some((_, other, other_unit, _)))
                        if unit != other_unit =>
                    {
                        return Err(table.fault(row, format!("{label} names no unit, and the rows above it name both {one} and {other}")).with_hint(HINT));
                    }
                    (Some((row, written, unit, _)), _) => {
                        doubts.push(
                            table
                                .fault(
                                    row,
                                    format!(
                                        "{label} was taken to be in {written}, which this row names"
                                    ),
                                )
                                .with_hint(HINT),
                        );
                        (*unit, format!("in {written}"))
                    }
                    _ => {
                        if any_named || mentions.iter().any(|it| it.2 != problem.of(powers)) {
                            doubts.push(fault(
                                format!("{label} names no unit, and was taken to be in {usual}"),
                                HINT,
                            ));
                        }
                        (problem.of(powers), format!("taken to be in {usual}"))
                    }
                }
            }
        };
        units.push(match (reading.scale[side], heading.scale.as_ref().filter(|_| reading.units[side].is_none())) {
            (Some(factor), _) => ColumnUnit { unit: unit.scaled(factor, 0), words: format!("{words} times {factor}") },
            (None, None) => ColumnUnit { unit, words },
            (None, Some(scale)) => {
                let unclear = || fault(format!("{label} has the scale `{}`, which could multiply its unit or its numbers", scale.written), SCALE_HINT);
                let decades = scale.decades.ok_or_else(unclear)?;
                ColumnUnit { unit: unit.scaled(1.0, decades), words: format!("{words} times 1e{decades}") }
            }
        });
    }
    Ok(units)
}
