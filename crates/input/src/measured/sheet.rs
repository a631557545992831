//! A sheet of an Excel or OpenDocument workbook, as text with tabs.

use std::io::{self, Cursor, Read};

use calamine::{Data, Ods, Reader, Xlsx};

use super::number::is_number;
use super::table::Table;
use crate::Diagnostic;
use crate::diagnostic::{listing, suggestion};

/// What a workbook may unpack to. A full sheet of ten columns takes about half of it.
const MOST_MEBIBYTES: u64 = 1024;

/// Those of all sheets together, the empty ones before the last of a row counted in.
const MOST_CELLS: usize = 20_000_000;

pub(super) struct Sheet {
    pub name: String,
    pub text: String,
    /// Whether some numbers are stored as text, in which the decimal mark is not known.
    pub has_typed_numbers: bool,
    /// The row and the column that the text has reached.
    reached: [usize; 2],
}

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

impl Sheet {
    fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: String::new(),
            has_typed_numbers: false,
            reached: [0; 2],
        }
    }

    fn add(
        &mut self,
        [row, column]: [usize; 2],
        value: &Data,
        cells: &mut usize,
    ) -> Result<(), String> {
        let text = match value {
            Data::Empty => return Ok(()),
            Data::Float(_) | Data::Int(_) | Data::Error(_) => value.to_string(),
            // It is stored as a number, which would pass for a measurement.
            Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => "time".to_owned(),
            _ => {
                let text = value
                    .to_string()
                    .replace(char::is_control, " ")
                    .replace('"', "");
                self.has_typed_numbers |= is_number(text.trim()) && text.contains(['.', ',']);
                text
            }
        };
        if [row, column] < self.reached {
            return Err("its cells are not in order".into());
        }
        let [down, across] = [
            row - self.reached[0],
            if row > self.reached[0] {
                column
            } else {
                column - self.reached[1]
            },
        ];
        *cells += down + across;
        if *cells > MOST_CELLS || self.text.len() as u64 > MOST_MEBIBYTES << 20 {
            return Err(format!("it has more than the limit of {MOST_CELLS} cells"));
        }
        self.text
            .extend(std::iter::repeat_n('\n', down).chain(std::iter::repeat_n('\t', across)));
        self.text += &text;
        self.reached = [row, column];
        Ok(())
    }
}

/// Whether the archive is one of OpenDocument. The sizes that it states may be false, so they are measured.
fn survey(bytes: &[u8]) -> Result<bool, String> {
    let mut archive =
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(|cause| cause.to_string())?;
    let mut left = MOST_MEBIBYTES << 20;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|cause| cause.to_string())?;
        let size = if entry.size() > left {
            entry.size()
        } else {
            io::copy(&mut entry.take(left + 1), &mut io::sink())
                .map_err(|cause| cause.to_string())?
        };
        left = left.checked_sub(size).ok_or(format!(
            "it unpacks to more than the limit of {MOST_MEBIBYTES} MiB"
        ))?;
    }
    Ok(archive.index_for_name("content.xml").is_some())
}

fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, String> {
    let (mut sheets, mut cells) = (Vec::new(), 0);
    if survey(bytes)? {
        for (name, range) in Ods::new(Cursor::new(bytes))
            .map_err(|cause| cause.to_string())?
            .worksheets()
        {
            let (mut sheet, (top, left)) = (Sheet::new(&name), range.start().unwrap_or_default());
            for (row, column, value) in range.used_cells() {
                sheet.add(
                    [row + top as usize, column + left as usize],
                    value,
                    &mut cells,
                )?;
            }
            sheets.push(sheet);
        }
        return Ok(sheets);
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| cause.to_string())?;
    for name in workbook.sheet_names() {
        // One that holds only a chart has no cells to read.
        let Ok(mut reader) = workbook.worksheet_cells_reader(&name) else {
            continue;
        };
        let mut sheet = Sheet::new(&name);
        while let Some(cell) = reader.next_cell().map_err(|cause| cause.to_string())? {
            let (row, column) = cell.get_position();
            sheet.add(
                [row as usize, column as usize],
                &cell.get_value().clone().into(),
                &mut cells,
            )?;
        }
        sheets.push(sheet);
    }
    Ok(sheets)
}

/// The sheet with this name or number, or else the only one that has a table of numbers.
pub(super) fn read(bytes: &[u8], asked: Option<&str>) -> Result<Sheet, Diagnostic> {
    if !bytes.starts_with(b"PK") {
        return Err(Diagnostic::new(
            "this is a spreadsheet in the old format of Excel, or one with a password",
        )
        .with_hint("save it as .xlsx, .ods or CSV, without a password"));
    }
    let unreadable = |cause| {
        Diagnostic::new(format!("this cannot be read as a spreadsheet: {cause}"))
            .with_hint("save its sheet as CSV")
    };
    let mut sheets = sheets(bytes).map_err(unreadable)?;
    let names = |sheets: &[Sheet]| listing(sheets.iter().map(|sheet| &*sheet.name));
    if let Some(asked) = asked {
        let by_name = sheets
            .iter()
            .position(|sheet| sheet.name.trim().to_lowercase() == asked.trim().to_lowercase());
        let by_number = || {
            asked
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|&index| index < sheets.len())
        };
        let missing = || {
            Diagnostic::new(format!("there is no sheet `{asked}`"))
                .with_hint(suggestion(asked, sheets.iter().map(|sheet| &*sheet.name)))
        };
        let index = by_name.or_else(by_number).ok_or_else(missing)?;
        return Ok(sheets.swap_remove(index));
    }
    let all = names(&sheets);
    sheets.retain(|sheet| {
        Table::find(&sheet.text, Some(b'\t'))
            .is_ok_and(|table| table.blocks.iter().any(|block| block.rows.len() > 1))
    });
    match sheets.len() {
        0 => Err(Diagnostic::new(format!(
            "none of the sheets of this spreadsheet has a table of numbers: {all}"
        ))
        .with_hint("formulas have values only once a spreadsheet program has saved them")),
        1 => Ok(sheets.remove(0)),
        _ => Err(Diagnostic::new(format!(
            "several sheets have a table of numbers: {}",
            names(&sheets)
        ))
        .with_hint("choose one with `sheet`")),
    }
}
