//! The library's errors as exceptions.

use crackel::{Diagnostic, Error};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(
    crackel,
    InputError,
    PyValueError,
    "A problem, a mesh, a measured curve or a result folder cannot be used. Nothing was run."
);

pub fn input(diagnostic: Diagnostic) -> PyErr {
    InputError::new_err(diagnostic.to_string())
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Input(diagnostic) => input(diagnostic),
        // Given the number, Python picks the subclass, such as `PermissionError`.
        Error::Write { cause, .. } => match cause.raw_os_error() {
            Some(number) => PyOSError::new_err((number, message)),
            None => PyOSError::new_err(message),
        },
        _ => PyRuntimeError::new_err(message),
    }
}
