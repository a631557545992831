//! Water on the outline: the sides that it may wet, and its forces at any level.

use std::collections::BTreeMap;

use crackel_laws::tensor::{dot, norm};
use crackel_mesh::Point;

use super::forces::{magnitude, press_side};
use crate::domain::Domain;
use crate::reservoir::Reservoir;
use crate::shape::{EDGE, PerMode};

/// How a side of a cell is wet. Only the face counts towards the load's resultant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Wetting {
    Face,
    Notch,
    Uplift,
}

/// The forces on each cell that the water may reach, and their resultant on the face.
#[derive(Clone, Debug, Default)]
pub(super) struct Forces {
    pub(super) cells: Vec<PerMode<Point>>,
    pub(super) resultant: f64,
}

/// The displacements from which the work of water counts.
#[derive(Clone, Copy)]
pub(crate) struct Datum<'a> {
    /// Those before any load, and at the start of the stage. What is missing from either is zero.
    pub rest: &'a [f64],
    pub stage: &'a [f64],
}

#[derive(Debug)]
pub(crate) struct WaterLoad {
    pub reservoir: Reservoir,
    /// The global unknown of the first of its terms.
    pub global: usize,
    /// The wet sides of each cell.
    pub(super) sides: BTreeMap<usize, Vec<(usize, Wetting)>>,
    /// The load factor at the start of the increment, and the one expected at its end.
    pub(super) factors: [f64; 2],
    pub(super) standing: Forces,
    /// The displacements of each cell's modes at rest, and at the start of the increment.
    pub(super) displacements: Vec<[PerMode<Point>; 2]>,
}

impl WaterLoad {
    /// The norm of its nodal forces at a load factor of one.
    pub(super) fn full_norm(&self, domain: &Domain) -> f64 {
        let [full, _] = self.forces_at(domain, 1.0);
        let nodal = full.cells.iter().flat_map(|forces| &forces[..EDGE]);
        nodal.fold(0.0, |sum: f64, &force| sum.hypot(norm(force)))
    }

    /// Its forces at a load factor, and their rate.
    pub(super) fn forces_at(&self, domain: &Domain, factor: f64) -> [Forces; 2] {
        let (reservoir, surface) = (&self.reservoir, self.reservoir.surface(factor));
        let mut all = [(); 2].map(|()| Forces::default());
        for (&cell, sides) in &self.sides {
            let (mut own, mut on_face) = ([PerMode::default(); 2], [0.0; 2]);
            // The sides of the face come first.
            for &(side, wetting) in sides {
                let pressures = |at: Point| match wetting {
                    Wetting::Uplift => reservoir.uplift(at, factor),
                    Wetting::Face | Wetting::Notch => reservoir.pressure(at, factor),
                };
                press_side(domain, (cell, side), &surface, pressures, &mut own);
                if wetting == Wetting::Face {
                    on_face = own.each_ref().map(magnitude);
                }
            }
            for ((all, own), on_face) in all.iter_mut().zip(own).zip(on_face) {
                all.cells.push(own);
                all.resultant += on_face;
            }
        }
        all
    }
}

impl Forces {
    /// Their work on some displacements of each cell's modes.
    pub(super) fn work<'a>(
        &self,
        displacements: impl IntoIterator<Item = &'a PerMode<Point>>,
    ) -> f64 {
        let pairs = self
            .cells
            .as_flattened()
            .iter()
            .zip(displacements.into_iter().flatten());
        pairs
            .map(|(&force, &displacement)| dot(force, displacement))
            .sum()
    }
}
