//! Where a line comes from, and the numbers on it.

use std::path::Path;
use std::rc::Rc;

use crate::read::text::quote;
use crate::{Location, MeshError};

pub(super) type Result<T> = std::result::Result<T, MeshError>;

/// A line of a file.
#[derive(Clone)]
pub(super) struct Origin {
    pub file: Rc<Path>,
    pub line: usize,
}

impl Origin {
    pub fn error(&self, message: impl Into<String>) -> MeshError {
        MeshError::at(&self.file, Location::Line(self.line), message)
    }

    pub fn expected(&self, what: &str, field: &str) -> MeshError {
        let found = quote(field.as_bytes());
        self.error(if field.contains('<') {
            format!("{found} is not set to a plain value under *Parameter, and expressions are not evaluated; write its value, or use the .pes file that Abaqus makes")
        } else {
            format!("expected {what}, found {found}")
        })
    }

    pub fn id(&self, field: &str, what: &str) -> Result<u64> {
        field.parse().map_err(|_| self.expected(what, field))
    }

    /// A whole number of either sign, which an empty field leaves at its default.
    pub fn whole(&self, field: Option<&str>, default: i64) -> Result<i64> {
        let field = field.filter(|field| !field.is_empty());
        field.map_or(Ok(default), |field| {
            field
                .parse::<i32>()
                .map(i64::from)
                .map_err(|_| self.expected("a whole number", field))
        })
    }

    /// An empty field is zero. Fortran may write D for E, or leave the letter out before the exponent's sign.
    pub fn real(&self, field: &str) -> Result<f64> {
        let bare_exponent = || {
            let sign = field
                .rfind(['+', '-'])
                .filter(|&at| field[..at].contains('.'))?;
            format!("{}e{}", &field[..sign], &field[sign..])
                .parse()
                .ok()
        };
        let value = (field.is_empty().then_some(0.0))
            .or_else(|| field.parse().ok())
            .or_else(|| field.replace(['d', 'D'], "e").parse().ok())
            .or_else(bare_exponent);
        value
            .filter(|value: &f64| value.is_finite())
            .ok_or_else(|| self.expected("a number", field))
    }

    pub fn reals<'a, const N: usize>(
        &self,
        fields: impl Iterator<Item = &'a str>,
    ) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        for (value, field) in values.iter_mut().zip(fields) {
            *value = self.real(field)?;
        }
        Ok(values)
    }
}
