//! The meshes, problem files and reference curve that the program carries.

use crackel_mechanics::Model;
use crackel_mesh::{Point, read_bytes};

use super::{Fault, specimens};
use crate::Problem;

macro_rules! meshes {
    ($($name:literal),*) => {
        &[$(($name, include_bytes!(concat!("../../examples/cases/meshes/", $name, ".msh")))),*]
    };
}

const MESHES: &[(&str, &[u8])] = meshes!(
    "panel-grid-12.5",
    "panel-grid-5",
    "panel-quad-11",
    "panel-quad-8",
    "panel-quad-6",
    "panel-tri-12",
    "panel-tri-9",
    "panel-tri-7",
    "beam-grid-2.5",
    "beam-quad-3",
    "beam-quad-2",
    "beam-tri-3.5",
    "beam-tri-2.5"
);

/// The names of the stored meshes that begin with `prefix`.
pub(super) fn names(prefix: &str) -> impl Iterator<Item = &'static str> {
    MESHES
        .iter()
        .map(|mesh| mesh.0)
        .filter(move |name| name.starts_with(prefix))
}

/// The panel or the beam on a stored mesh.
pub(super) fn stored(name: &str) -> Result<Model, Fault> {
    let bytes = MESHES
        .iter()
        .find(|mesh| mesh.0 == name)
        .ok_or("no such mesh")?
        .1;
    let mesh = read_bytes(bytes, name)?.mesh;
    Ok(if name.starts_with("panel") {
        specimens::panel(mesh)
    } else {
        specimens::beam(mesh)
    })
}

/// The model of a problem file's text, with values changed as by `--set`.
pub(super) fn example(text: &str, assignments: &[String]) -> Result<Model, Fault> {
    let mut problem = Problem::parse(text)?;
    assignments
        .iter()
        .try_for_each(|assignment| problem.assign(assignment))?;
    Ok(problem.model()?)
}

/// The beam's curve with the cohesive law placed on its plane of symmetry.
pub(super) fn beam_reference() -> Vec<Point> {
    let rows = include_str!("../../examples/cases/beam-cohesive.csv")
        .lines()
        .filter_map(|line| {
            let (displacement, force) = line.split_once(',')?;
            Some([displacement.parse().ok()?, force.parse().ok()?])
        });
    rows.collect()
}
