//! The stored meshes, problem files and reference curve.

use crackel_mechanics::Model;
use crackel_mesh::{Point, read_bytes};
use crackel_problem::Problem;

use crate::{Fault, specimens};

/// Files of the folder `examples`, which the program carries and hands to the studies.
#[derive(Clone, Copy)]
pub struct Cases {
    /// Each mesh of the panel and of the beam, by name.
    pub meshes: &'static [(&'static str, &'static [u8])],
    /// The text of the problem file with a name.
    pub problem: fn(&str) -> Option<&'static str>,
    /// The beam's curve with the cohesive law placed on its plane of symmetry, as CSV.
    pub beam_curve: &'static str,
}

impl Cases {
    /// The names of the stored meshes that begin with `prefix`.
    pub(crate) fn names(self, prefix: &str) -> impl Iterator<Item = &'static str> {
        let names = self.meshes.iter().map(|mesh| mesh.0);
        names.filter(move |name| name.starts_with(prefix))
    }

    /// The panel or the beam on a stored mesh.
    pub(crate) fn stored(self, name: &str) -> Result<Model, Fault> {
        let found = self.meshes.iter().find(|mesh| mesh.0 == name);
        let mesh = read_bytes(found.ok_or("no such mesh")?.1, name)?.mesh;
        Ok(if name.starts_with("panel") {
            specimens::panel(mesh)
        } else {
            specimens::beam(mesh)
        })
    }

    /// The model of an example on a mesh that was refined by hand, with values changed as by `--set`.
    pub(crate) fn example(self, name: &str, assignments: &[String]) -> Result<Model, Fault> {
        let mut problem = Problem::parse((self.problem)(name).ok_or("no such example")?)?;
        let meshes = Problem::parse(include_str!("hand-meshes.toml"))?;
        problem.set("mesh", meshes.get(name).ok_or("no mesh for that example")?)?;
        assignments
            .iter()
            .try_for_each(|assignment| problem.assign(assignment))?;
        Ok(problem.model()?)
    }

    pub(crate) fn beam_reference(self) -> Vec<Point> {
        let rows = self.beam_curve.lines().filter_map(|line| {
            let (displacement, force) = line.split_once(',')?;
            Some([displacement.parse().ok()?, force.parse().ok()?])
        });
        rows.collect()
    }
}
