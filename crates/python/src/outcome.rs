//! Results as dicts of arrays, from which the package makes its classes.

use std::collections::BTreeMap;

use crackel::fit::Fitted;
use crackel::mechanics::{BarPoint, Crack, Fields, Model, Segment};
use crackel::plot::{Chart, Figure, Pattern, Series, Silhouette};
use crackel::{Curve, Measured, Outcome};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::arrays::{index, matrix, vector};
use crate::mesh;

type Dict<'py> = Bound<'py, PyDict>;

macro_rules! dict {
    ($py:expr, $($key:literal: $value:expr),* $(,)?) => {{
        let dict = PyDict::new($py);
        $(dict.set_item($key, $value)?;)*
        PyResult::Ok(dict)
    }};
}

/// What a result holds besides its curve and cracks. It is worked out without the GIL.
pub struct State {
    fields: Fields,
    segments: Vec<Segment>,
    silhouette: Silhouette,
    svg: String,
}

impl State {
    pub fn of(outcome: &Outcome, measured: Option<&Measured>) -> Self {
        let model = outcome.analysis.model();
        let silhouette = Silhouette::new(&model.mesh, &model.cell_materials);
        let segments = outcome.analysis.segments();
        let pattern = Pattern::new(silhouette.clone(), &outcome.summary.length_unit)
            .segments(segments.iter().filter(|segment| segment.initial))
            .bars(model.bars.iter().map(|bar| bar.path.clone()))
            .crushed(outcome.crushed_cells())
            .cracks(&outcome.cracks);
        let figure = Figure::new().chart(chart(outcome, measured));
        Self {
            fields: outcome.analysis.fields(),
            svg: figure.pattern(pattern).to_svg(),
            segments,
            silhouette,
        }
    }
}

fn chart(outcome: &Outcome, measured: Option<&Measured>) -> Chart {
    let own = outcome.headline_columns();
    let [x, y] = match measured {
        Some(measured) => [measured.x_column.as_str(), &measured.y_column],
        None => own.each_ref().map(String::as_str),
    };
    let label = |name| outcome.curve.label(name).unwrap_or_default();
    let chart = Chart::new(label(x), label(y));
    let [x, y] = [x, y].map(|name| outcome.curve.column(name).unwrap_or_default());
    let points = x.iter().zip(y).map(|(&x, &y)| [x, y]);
    match measured {
        Some(measured) => chart
            .series(measured.series("Measured"))
            .series(Series::line("Computed", points)),
        None => chart.series(Series::line("", points)),
    }
}

pub fn of_run<'py>(
    py: Python<'py>,
    outcome: &Outcome,
    state: Option<State>,
) -> PyResult<Dict<'py>> {
    let cracks: PyResult<Vec<_>> = outcome.cracks.iter().map(|it| crack(py, it)).collect();
    let result = dict!(py,
        "summary": json!(outcome.summary).to_string(),
        "curve": curve(py, &outcome.curve)?,
        "labels": labels(&outcome.curve),
        "cracks": cracks?,
    )?;
    if let Some(state) = state {
        let model = outcome.analysis.model();
        let polygons = |polygons: &[Vec<[f64; 2]>]| -> PyResult<Vec<_>> {
            polygons
                .iter()
                .map(|it| matrix(py, it.iter().copied()))
                .collect()
        };
        let materials = state.silhouette.materials.iter().map(|it| polygons(it));
        result.set_item("mesh", mesh::to_python(py, &model.mesh)?)?;
        result.set_item("fields", fields(py, &state.fields, &model.cell_materials)?)?;
        result.set_item("segments", segments(py, &state.segments)?)?;
        result.set_item("outline", polygons(&state.silhouette.body)?)?;
        result.set_item("regions", materials.collect::<PyResult<Vec<_>>>()?)?;
        result.set_item("svg", state.svg)?;
        result.set_item("axes", outcome.headline_columns())?;
        let points = outcome.analysis.bars();
        let bars = points
            .chunk_by(|a, b| a.bar == b.bar)
            .map(|points| bar(py, model, points));
        result.set_item("bars", bars.collect::<PyResult<Vec<_>>>()?)?;
    }
    Ok(result)
}

pub fn of_fit<'py>(py: Python<'py>, fitted: &Fitted) -> PyResult<Dict<'py>> {
    dict!(py,
        "summary": json!(fitted.summary).to_string(),
        "curve": curve(py, &fitted.curve)?,
        "labels": labels(&fitted.curve),
        "start": curve(py, &fitted.start)?,
        "measured": measured(py, &fitted.measured)?,
        "svg": fitted.figure().to_svg(),
    )
}

pub fn measured<'py>(py: Python<'py>, measured: &Measured) -> PyResult<Dict<'py>> {
    dict!(py,
        "x_column": &measured.x_column,
        "y_column": &measured.y_column,
        "x": vector(py, measured.x.iter().copied()),
        "lower": vector(py, measured.lower.iter().copied()),
        "upper": vector(py, measured.upper.iter().copied()),
    )
}

fn curve<'py>(py: Python<'py>, curve: &Curve) -> PyResult<Dict<'py>> {
    let columns = PyDict::new(py);
    for (name, values) in curve.columns() {
        columns.set_item(name, vector(py, values.iter().copied()))?;
    }
    Ok(columns)
}

fn labels(curve: &Curve) -> BTreeMap<&str, Option<&str>> {
    let names = curve.columns().map(|(name, _)| name);
    names.map(|name| (name, curve.label(name))).collect()
}

fn crack<'py>(py: Python<'py>, crack: &Crack) -> PyResult<Dict<'py>> {
    dict!(py,
        "path": matrix(py, crack.path.iter().copied())?,
        "widths": vector(py, crack.widths.iter().copied()),
        "slips": vector(py, crack.slips.iter().copied()),
        "length": crack.length,
        "greatest_slip": crack.greatest_slip,
        "greatest_width": crack.greatest_width,
        "cells": vector(py, crack.cells.iter().map(|&cell| index(cell))),
    )
}

fn fields<'py>(py: Python<'py>, fields: &Fields, materials: &[usize]) -> PyResult<Dict<'py>> {
    dict!(py,
        "points": matrix(py, fields.points.iter().copied())?,
        "displacements": matrix(py, fields.displacements.iter().copied())?,
        "edge_nodes": matrix(py, fields.edge_nodes.iter().map(|nodes| nodes.map(index)))?,
        "stresses": matrix(py, fields.stresses.iter().copied())?,
        "openings": vector(py, fields.openings.iter().copied()),
        "temperatures": vector(py, fields.temperatures.iter().copied()),
        "stress_over_strength": vector(py, fields.stress_over_strength.iter().copied()),
        "presence": vector(py, fields.presence.iter().copied()),
        "hoop_stresses": vector(py, fields.hoop_stresses.iter().copied()),
        "radial_widths": vector(py, fields.radial_widths.iter().copied()),
        "crushing": vector(py, (0..materials.len()).map(|cell| *fields.crushing.get(cell).unwrap_or(&0.0))),
        "materials": vector(py, materials.iter().map(|&material| index(material))),
    )
}

fn segments<'py>(py: Python<'py>, segments: &[Segment]) -> PyResult<Dict<'py>> {
    let each = || segments.iter();
    dict!(py,
        "cell": vector(py, each().map(|it| index(it.cell))),
        "centre": matrix(py, each().map(|it| it.centre))?,
        "angle": vector(py, each().map(|it| it.angle)),
        "length": vector(py, each().map(|it| it.length)),
        "opening": vector(py, each().map(|it| it.opening)),
        "slip": vector(py, each().map(|it| it.slip)),
        "initial": vector(py, each().map(|it| it.initial)),
    )
}

fn bar<'py>(py: Python<'py>, model: &Model, points: &[BarPoint]) -> PyResult<Dict<'py>> {
    let (bar, each) = (&model.bars[points[0].bar], || points.iter());
    dict!(py,
        "name": &bar.name,
        "area": bar.area,
        "points": matrix(py, each().map(|it| it.at))?,
        "distance": vector(py, each().map(|it| it.distance)),
        "stress": vector(py, each().map(|it| it.stress)),
        "strain": vector(py, each().map(|it| it.strain)),
        "slip": vector(py, each().map(|it| it.slip)),
        "bond_stress": vector(py, each().map(|it| it.bond_stress)),
    )
}
