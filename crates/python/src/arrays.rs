//! Slices as NumPy arrays, and back.

use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub fn vector<T: Element>(
    py: Python<'_>,
    values: impl IntoIterator<Item = T>,
) -> Bound<'_, PyArray1<T>> {
    PyArray1::from_iter(py, values)
}

pub fn matrix<T: Element, const N: usize>(
    py: Python<'_>,
    rows: impl IntoIterator<Item = [T; N]>,
) -> PyResult<Bound<'_, PyArray2<T>>> {
    let values: Vec<T> = rows.into_iter().flatten().collect();
    let shape = [values.len() / N, N];
    PyArray1::from_vec(py, values).reshape(shape)
}

/// NumPy's indices are signed, and −1 stands for none.
pub fn index(index: impl Into<Option<usize>>) -> i64 {
    index.into().map_or(-1, |index| index as i64)
}

/// Takes a copy of an array. One that Dask has unpickled lies at any byte of its message, where
/// Rust may not read it.
pub fn aligned<'py, T: FromPyObjectOwned<'py>>(array: &Bound<'py, PyAny>) -> PyResult<T> {
    if array.is_none() {
        return array.extract().map_err(Into::into);
    }
    array.call_method0("copy")?.extract().map_err(Into::into)
}

pub fn rows<T: Element + Copy, const N: usize>(
    array: &PyReadonlyArray2<'_, T>,
) -> PyResult<Vec<[T; N]>> {
    let array = array.as_array();
    if array.ncols() != N {
        return Err(PyValueError::new_err(format!(
            "an array must have {N} columns"
        )));
    }
    let row = |row: usize| std::array::from_fn(|column| array[[row, column]]);
    Ok((0..array.nrows()).map(row).collect())
}
