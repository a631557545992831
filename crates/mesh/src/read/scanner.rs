//! The words and numbers of an MSH file, whether it is text or binary.

use std::path::Path;
use std::str::FromStr;

use super::text;
use crate::{Location, MeshError, limits};

type Result<T> = std::result::Result<T, MeshError>;

/// How a binary file stores its numbers.
#[derive(Clone, Copy)]
pub(super) struct Binary {
    pub big_endian: bool,
    /// Whether counts and ids take eight bytes, not four.
    pub wide: bool,
}

pub(super) struct Scanner<'a> {
    bytes: &'a [u8],
    file: &'a Path,
    position: usize,
    /// Where the item that was read last began.
    start: usize,
    pub binary: Option<Binary>,
}

impl<'a> Scanner<'a> {
    pub fn new(bytes: &'a [u8], file: &'a Path) -> Self {
        Self {
            bytes,
            file,
            position: 0,
            start: 0,
            binary: None,
        }
    }

    /// An error at the item that was read last.
    pub fn error(&self, message: impl Into<String>) -> MeshError {
        let location = match self.binary {
            Some(_) => Location::Byte(self.start),
            None => Location::Line(text::line_of(self.bytes, self.start)),
        };
        MeshError::at(self.file, location, message)
    }

    fn advance_while(&mut self, keep: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.position..];
        let length = rest
            .iter()
            .position(|&byte| !keep(byte))
            .unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    /// The next run of characters without white space; empty at the end of the file.
    pub fn word(&mut self) -> &'a [u8] {
        self.advance_while(|byte| byte.is_ascii_whitespace());
        if self.position < self.bytes.len() {
            self.start = self.position;
        }
        self.advance_while(|byte| !byte.is_ascii_whitespace())
    }

    /// The rest of the line. Exactly one line end is passed, as binary data may follow it.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let line = self.advance_while(|byte| byte != b'\n' && byte != b'\r');
        for end in [b'\r', b'\n'] {
            self.position += usize::from(self.bytes.get(self.position) == Some(&end));
        }
        line.trim_ascii()
    }

    /// Ends a record. In a text file, this catches a missing or extra number on the line that has it.
    pub fn end_record(&mut self, what: &str) -> Result<()> {
        if self.binary.is_none() && !self.rest_of_line().is_empty() {
            return Err(self.error(format!(
                "{what} on this line or the one before has too many or too few numbers"
            )));
        }
        Ok(())
    }

    /// Whether the next word starts or ends a section.
    pub fn at_keyword(&self) -> bool {
        self.bytes[self.position..]
            .trim_ascii_start()
            .starts_with(b"$")
    }

    pub fn expect(&mut self, keyword: &str) -> Result<()> {
        let word = self.word();
        if word == keyword.as_bytes() {
            return Ok(());
        }
        Err(self.unexpected(keyword, word))
    }

    /// Moves past the next `keyword`, if there is one.
    pub fn skip_past(&mut self, keyword: &[u8]) -> bool {
        let mut windows = self.bytes[self.position..].windows(keyword.len());
        let found = windows.position(|window| window == keyword);
        self.position += found.map_or(0, |offset| offset + keyword.len());
        found.is_some()
    }

    fn unexpected(&self, what: &str, word: &[u8]) -> MeshError {
        self.error(match word {
            [] => format!("the file ends where {what} should follow"),
            _ => format!("expected {what}, found {}", text::quote(word)),
        })
    }

    /// A number that is written as text even in a binary file.
    pub fn written<T: FromStr>(&mut self, what: &str) -> Result<T> {
        let word = self.word();
        let value = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
        value.ok_or_else(|| self.unexpected(what, word))
    }

    /// The next `N` bytes, in little-endian order.
    pub fn raw<const N: usize>(&mut self, what: &str) -> Result<[u8; N]> {
        self.start = self.position;
        let mut bytes = *self.bytes[self.position..]
            .first_chunk()
            .ok_or_else(|| self.unexpected(what, b""))?;
        self.position += N;
        if self.binary.is_some_and(|binary| binary.big_endian) {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub fn integer(&mut self, what: &str) -> Result<i64> {
        match self.binary {
            None => self.written(what),
            Some(_) => Ok(i32::from_le_bytes(self.raw(what)?).into()),
        }
    }

    pub fn id(&mut self, what: &str) -> Result<u64> {
        match self.binary {
            None => self.written(what),
            Some(Binary { wide: true, .. }) => Ok(u64::from_le_bytes(self.raw(what)?)),
            Some(_) => Ok(u32::from_le_bytes(self.raw(what)?).into()),
        }
    }

    pub fn real(&mut self, what: &str) -> Result<f64> {
        match self.binary {
            None => self.written(what),
            Some(_) => Ok(f64::from_le_bytes(self.raw(what)?)),
        }
    }

    /// The number of `things` that follow.
    pub fn count(&mut self, things: &str) -> Result<usize> {
        let count = self.id(&format!("the number of {things}"))?;
        self.believable(count, things)
    }

    /// Like [`Self::count`], for one that is written as text even in a binary file.
    pub fn written_count(&mut self, things: &str) -> Result<usize> {
        let count = self.written(&format!("the number of {things}"))?;
        let count = self.believable(count, things)?;
        self.rest_of_line();
        Ok(count)
    }

    fn believable(&self, count: u64, things: &str) -> Result<usize> {
        let limit = limits::FILE_ENTITIES;
        if count > limit as u64 {
            return Err(self.error(format!(
                "the file claims {count} {things}; the limit is {limit}"
            )));
        }
        if count as usize > self.bytes.len() - self.position {
            return Err(self.error(format!(
                "the file claims {count} {things}, but is too short to hold them"
            )));
        }
        Ok(count as usize)
    }
}
