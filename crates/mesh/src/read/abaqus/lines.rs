//! The keyword lines and data lines of an input file, with included files spliced in.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::keyword::{Keyword, fields};
use super::origin::{Origin, Result};
use crate::limits;
use crate::read::file::{in_any_case, load};
use crate::read::text;

struct OpenFile {
    bytes: Vec<u8>,
    position: usize,
    origin: Origin,
}

impl OpenFile {
    /// The next line that is neither empty nor a comment.
    fn next_line(&mut self, notes: &mut Vec<String>) -> Option<String> {
        while self.position < self.bytes.len() {
            let rest = &self.bytes[self.position..];
            let length = rest
                .iter()
                .position(|byte| b"\r\n".contains(byte))
                .unwrap_or(rest.len());
            self.position += length
                + if rest[length..].starts_with(b"\r\n") {
                    2
                } else {
                    1
                };
            self.origin.line += 1;
            let line = rest[..length].trim_ascii();
            if !line.is_empty() && !line.starts_with(b"**") {
                // Only names on keyword lines are worth a note; a heading may be in any code page.
                return Some(if line.starts_with(b"*") {
                    text::name(line, notes)
                } else {
                    text::name(line, &mut Vec::new())
                });
            }
        }
        None
    }
}

enum Line {
    Keyword(Keyword),
    Data(String, Origin),
}

pub(super) struct Lines {
    main: PathBuf,
    /// The main file, then each file that the one before includes.
    open: Vec<OpenFile>,
    /// The keyword that ended the last run of data lines.
    waiting: Option<Keyword>,
    included_files: usize,
    /// What `*Parameter` has set to plain values.
    parameters: HashMap<String, String>,
    bytes_left: u64,
    pub notes: Vec<String>,
}

impl Lines {
    pub fn new(bytes: &[u8], path: &Path) -> Self {
        let mut lines = Self {
            main: path.to_owned(),
            open: Vec::new(),
            waiting: None,
            included_files: 0,
            parameters: HashMap::new(),
            bytes_left: limits::FILE_BYTES,
            notes: Vec::new(),
        };
        lines.push(bytes, path);
        lines
    }

    fn push(&mut self, bytes: &[u8], path: &Path) {
        self.bytes_left = self.bytes_left.saturating_sub(bytes.len() as u64);
        let bytes = text::without_wide_encoding(bytes).into_owned();
        self.open.push(OpenFile {
            bytes,
            position: 0,
            origin: Origin {
                file: path.into(),
                line: 0,
            },
        });
    }

    /// Continues with the file that a keyword names in `input=`.
    pub fn include(&mut self, keyword: &Keyword) -> Result<()> {
        let (origin, name) = (
            &keyword.origin,
            keyword.require("input")?.replace('\\', "/"),
        );
        self.included_files += 1;
        if self.open.len() > limits::INCLUDE_DEPTH {
            let limit = limits::INCLUDE_DEPTH;
            return Err(origin.error(format!(
                "files are included more than {limit} deep; does {name:?} include itself?"
            )));
        }
        if self.included_files > limits::INCLUDED_FILES {
            return Err(origin.error(format!(
                "more than {} files are included",
                limits::INCLUDED_FILES
            )));
        }
        // Abaqus looks in the folder of the job, and other programs beside the including file.
        let folders =
            [&*self.main, &*origin.file].map(|file| file.parent().unwrap_or(Path::new("")));
        let exact = folders
            .iter()
            .map(|folder| folder.join(&name))
            .find(|path| path.is_file());
        // A deck from Windows may name its files in any letter case.
        let path = exact.or_else(|| folders.iter().find_map(|folder| in_any_case(folder, &name)));
        let path = &path.ok_or_else(|| {
            origin.error(format!(
                "the included file {:?} was not found",
                folders[0].join(&name)
            ))
        })?;
        let bytes = load(path, self.bytes_left).map_err(|error| {
            origin.error(format!(
                "the included file {path:?} cannot be read: {error}"
            ))
        })?;
        self.push(&bytes, path);
        Ok(())
    }

    fn next_line(&mut self) -> Result<Option<Line>> {
        while let Some(file) = self.open.last_mut() {
            let Some(mut line) = file.next_line(&mut self.notes) else {
                self.open.pop();
                continue;
            };
            let origin = file.origin.clone();
            if !line.starts_with('*') {
                return Ok(Some(Line::Data(
                    substituted(line, &self.parameters),
                    origin,
                )));
            }
            line = substituted(line, &self.parameters);
            let mut keyword = Keyword::parse(&line, origin)?;
            while line.ends_with(',') {
                let before = (file.position, file.origin.line);
                match file
                    .next_line(&mut Vec::new())
                    .filter(|next| keyword.is_continued_by(next))
                {
                    Some(next) => line = substituted(next, &self.parameters),
                    None => {
                        (file.position, file.origin.line) = before;
                        break;
                    }
                }
                keyword.add_parameters(fields(&line))?;
            }
            if keyword.name != "include" {
                return Ok(Some(Line::Keyword(keyword)));
            }
            self.include(&keyword)?;
        }
        Ok(None)
    }

    /// The next data line of the current keyword.
    pub fn data(&mut self) -> Result<Option<(String, Origin)>> {
        if self.waiting.is_none() {
            match self.next_line()? {
                Some(Line::Data(line, origin)) => return Ok(Some((line, origin))),
                Some(Line::Keyword(keyword)) => self.waiting = Some(keyword),
                None => {}
            }
        }
        Ok(None)
    }

    /// Reads the lines of `*Parameter`. An expression leaves its name unset, to be refused where the mesh needs it.
    pub fn read_parameters(&mut self) -> Result<()> {
        while let Some((line, _)) = self.data()? {
            for assignment in line.split('#').take(1).flat_map(|code| code.split(';')) {
                let Some((name, value)) = assignment.split_once('=') else {
                    continue;
                };
                let (name, value) = (
                    name.trim_matches(|it: char| !it.is_alphanumeric() && it != '_'),
                    value.trim(),
                );
                let is_word = |text: &&str| text.len() <= 80 && !text.contains(['"', '\'']);
                let text = ['"', '\'']
                    .iter()
                    .find_map(|&mark| value.strip_prefix(mark)?.strip_suffix(mark))
                    .filter(is_word);
                let number =
                    Some(value).filter(|value| is_word(value) && value.parse::<f64>().is_ok());
                let plain = text
                    .or(number)
                    .map(str::to_owned)
                    .or_else(|| self.parameters.get(value).cloned());
                // As in `length += 10`.
                let changes = ["+=", "-=", "*=", "/="]
                    .iter()
                    .any(|sign| assignment.contains(sign));
                match plain.filter(|_| !changes) {
                    Some(value) => self.parameters.insert(name.to_owned(), value),
                    None => self.parameters.remove(name),
                };
            }
        }
        Ok(())
    }

    /// The next keyword; data lines before it are passed over.
    pub fn keyword(&mut self) -> Result<Option<Keyword>> {
        while self.data()?.is_some() {}
        Ok(self.waiting.take())
    }
}

/// A line with the values of the parameters that it names, as in `<length>`.
fn substituted(line: String, parameters: &HashMap<String, String>) -> String {
    if parameters.is_empty() {
        return line;
    }
    let mut pieces = line.split('<');
    let mut whole = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece
            .split_once('>')
            .and_then(|(name, rest)| Some((parameters.get(name.trim())?, rest)))
        {
            Some((value, rest)) => whole.extend([value, rest]),
            None => whole.extend(["<", piece]),
        }
    }
    whole
}
