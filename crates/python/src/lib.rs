//! `crackel._core`: thin bindings, on which `python/crackel` builds the package.

mod arrays;
mod errors;
mod job;
mod mesh;
mod outcome;
mod problem;
mod values;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use std::ffi::OsString;

    use crackel::plot::{Chart, Figure, Series};
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::errors::InputError;
    #[pymodule_export]
    use crate::mesh::read_mesh;
    #[pymodule_export]
    use crate::problem::Problem;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `crackel` program, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| crackel::cli::main(arguments))
    }

    /// A mean curve in its band, from rows of x, mean, lower and upper.
    #[pyfunction]
    fn band_svg(axis_labels: [String; 2], labels: [String; 2], rows: Vec<[f64; 4]>) -> String {
        let ([x_label, y_label], [mean, band]) = (axis_labels, labels);
        let sides = rows.iter().map(|&[x, _, lower, upper]| [x, lower, upper]);
        let chart = Chart::new(x_label, y_label)
            .series(Series::line(mean, rows.iter().map(|row| [row[0], row[1]])))
            .series(Series::band(band, sides).colour(0));
        Figure::new().chart(chart).to_svg()
    }
}
