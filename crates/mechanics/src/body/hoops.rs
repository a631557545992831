//! The hoop of each cell in a body of revolution: the two springs of its elasticity, on the cell's mean hoop strain.
//!
//! That strain is taken from the corners and the edge nodes, as a load is. So the hoop need not know of cracks in the plane.

use crackel_sparse::Change;

use super::Body;
use super::assembly::{Assembly, Hoop};
use crate::element::ElementDofs;

impl Assembly {
    /// Each unknown of a cell's hoop, with the stretch and the gap that a unit value of it gives: the modes, and then what is imposed.
    fn hoop_terms<'a>(
        &'a self,
        cell: usize,
        modes: &'a ElementDofs,
    ) -> impl Iterator<Item = (usize, [f64; 2])> + 'a {
        let weights = &self.hoops[cell].weights;
        let radial = (modes.sites().iter().zip(modes.indices))
            .map(|(&site, mode)| (site as usize, [0.0, weights[mode as usize]]));
        radial.chain(
            self.boundary
                .eigenstrains(cell)
                .iter()
                .map(|it| (it.global, it.hoop.map(|free| -free))),
        )
    }

    fn hoop_strains(&self, cell: usize, modes: &ElementDofs, vector: &[f64]) -> [f64; 2] {
        self.hoop_terms(cell, modes)
            .fold([0.0; 2], |[stretch, gap], (unknown, term)| {
                [
                    stretch + vector[unknown] * term[0],
                    gap + vector[unknown] * term[1],
                ]
            })
    }

    fn add_hoop_forces(
        &self,
        cell: usize,
        modes: &ElementDofs,
        stresses: [f64; 2],
        forces: &mut [f64],
    ) {
        let [stretch, gap] = stresses.map(|it| it * self.hoops[cell].volume);
        (self.hoop_terms(cell, modes))
            .for_each(|(unknown, term)| forces[unknown] += stretch * term[0] + gap * term[1]);
    }

    /// Adds the elastic forces of a cell's hoop, if it has one.
    pub(super) fn add_hoop_product(
        &self,
        cell: usize,
        modes: &ElementDofs,
        input: &[f64],
        output: &mut [f64],
    ) {
        if let Some(Hoop { elasticity, .. }) = self.hoops.get(cell) {
            let [stretch, gap] = self.hoop_strains(cell, modes, input);
            self.add_hoop_forces(
                cell,
                modes,
                [elasticity.stretch * stretch, elasticity.gap * gap],
                output,
            );
        }
    }

    /// Adds its stiffness to the cell's matrix, in which what is imposed starts at a row.
    pub(super) fn add_hoop_stiffness(
        &self,
        cell: usize,
        modes: &ElementDofs,
        first_imposed: usize,
        matrix: &mut [f64],
    ) {
        let Some(hoop) = self.hoops.get(cell) else {
            return;
        };
        let (width, slots) = (
            matrix.len().isqrt(),
            (0..modes.size()).step_by(2).chain(first_imposed..),
        );
        let terms: Vec<(usize, [f64; 2])> = slots
            .zip(self.hoop_terms(cell, modes).map(|it| it.1))
            .collect();
        for &(row, [stretch, gap]) in &terms {
            let [stretch, gap] =
                [hoop.elasticity.stretch * stretch, hoop.tangent * gap].map(|it| it * hoop.volume);
            (terms.iter()).for_each(|&(column, term)| {
                matrix[row * width + column] += stretch * term[0] + gap * term[1]
            });
        }
    }
}

impl Body {
    /// `None` in a plane body.
    pub fn hoop(&self, cell: usize) -> Option<&Hoop> {
        self.assembly.hoops.get(cell)
    }

    /// The stretch and the gap of a cell's hoop in a vector of all unknowns, less what is imposed.
    pub fn hoop_strains(&self, cell: usize, vector: &[f64]) -> [f64; 2] {
        match &self.assembly.cached[cell] {
            Some(cached) => self
                .assembly
                .hoop_strains(cell, &cached.element.modes, vector),
            None => self
                .assembly
                .hoop_strains(cell, &self.assembly.modes(cell), vector),
        }
    }

    /// Adds the forces of a stress in the gap of an active cell.
    pub fn add_gap_forces(&self, cell: usize, stress: f64, forces: &mut [f64]) {
        (self.assembly).add_hoop_forces(cell, &self.element(cell).modes, [0.0, stress], forces);
    }

    /// Gives the gap of a watched cell its slope in the matrix.
    pub fn set_gap_tangent(&mut self, cell: usize, tangent: f64) {
        if std::mem::replace(&mut self.assembly.hoops[cell].tangent, tangent) != tangent {
            self.changes.push((cell, Change::Values));
        }
    }

    pub(super) fn clear_gap_tangents(&mut self) {
        for cell in 0..self.assembly.hoops.len() {
            self.set_gap_tangent(cell, self.assembly.hoops[cell].elasticity.gap);
        }
    }

    /// The work of a cell's hoop stress in the state `before` on the radial motion of an edge node since.
    pub(super) fn hoop_work(&self, cell: usize, unknown: usize, before: &[f64]) -> f64 {
        let Some(hoop) = self.hoop(cell) else {
            return 0.0;
        };
        let (element, elasticity) = (self.element(cell), self.domain().elasticity(cell));
        // The gap may be cracked, but the stretch and the plane tell the stress that it carries.
        let [xx, yy, _] = elasticity.stress(element.mean.strain(&element.gather(before)));
        let stress = hoop.elasticity.stretch * self.hoop_strains(cell, before)[0]
            + hoop.elasticity.spread * (xx + yy);
        let own = self
            .assembly
            .hoop_terms(cell, &element.modes)
            .filter(|it| it.0 == unknown);
        own.map(|it| hoop.volume * stress * it.1[1] * self.solution[unknown])
            .sum()
    }
}
