//! The values of a problem file as Python objects, and back.

use std::path::PathBuf;

use crackel::Value;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyInt, PyList, PyMapping, PyString};

use crate::errors::InputError;

/// Beyond the library's own limit. It ends the descent into a list that holds itself.
const MOST_LEVELS: usize = 64;

pub fn from_python(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    convert(object, 0)
}

fn convert(object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    if depth > MOST_LEVELS {
        return Err(InputError::new_err(
            "tables and lists are nested too deeply",
        ));
    }
    let inner = |object: &Bound<'_, PyAny>| convert(object, depth + 1);
    if object.is_instance_of::<PyBool>() {
        Ok(Value::Boolean(object.extract()?))
    } else if object.is_instance_of::<PyInt>() {
        Ok(Value::Integer(object.extract()?))
    } else if object.is_instance_of::<PyString>() {
        Ok(Value::Text(object.extract()?))
    } else if object.hasattr("tolist")? {
        // The arrays and scalars of NumPy.
        inner(&object.call_method0("tolist")?)
    } else if let Ok(number) = object.extract() {
        Ok(Value::Float(number))
    } else if let Ok(table) = object.cast::<PyMapping>() {
        let entry = |entry: Bound<'_, PyAny>| {
            let (key, value): (String, Bound<'_, PyAny>) = entry.extract()?;
            Ok((key, inner(&value)?))
        };
        let entries: PyResult<_> = table.items()?.iter().map(entry).collect();
        entries.map(Value::Table)
    } else if object.hasattr("__fspath__")? {
        let path: PathBuf = object.extract()?;
        Ok(Value::Text(path.to_string_lossy().into_owned()))
    } else if !object.is_instance_of::<PyBytes>()
        && let Ok(items) = object.extract::<Vec<Bound<'_, PyAny>>>()
    {
        items
            .iter()
            .map(inner)
            .collect::<PyResult<_>>()
            .map(Value::List)
    } else {
        let kind = object.get_type().name()?;
        Err(PyTypeError::new_err(format!(
            "a problem holds numbers, strings, booleans, lists and dicts, but no {kind}"
        )))
    }
}

pub fn to_python<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    match value {
        Value::Boolean(flag) => flag.into_bound_py_any(py),
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::Float(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::List(items) => {
            let items: PyResult<Vec<_>> = items.iter().map(|item| to_python(py, item)).collect();
            Ok(PyList::new(py, items?)?.into_any())
        }
        Value::Table(entries) => {
            let table = PyDict::new(py);
            for (key, value) in entries {
                table.set_item(key, to_python(py, value)?)?;
            }
            Ok(table.into_any())
        }
        other => other.to_string().into_bound_py_any(py),
    }
}
