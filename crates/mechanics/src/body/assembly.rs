//! The elements of the body, as the solver sees them.

use crackel_sparse::System;

use super::boundary::Boundary;
use crate::element::{Element, Local, Modes};
use crate::specimen::Specimen;
use crate::tensor::{add_scaled, dot};

/// An element near a crack, which is assembled once and then kept.
#[derive(Debug)]
pub(crate) struct Kept {
    pub element: Element,
    /// The matrix that replaces the elastic one in a cracked cell.
    pub tangent: Option<Box<[Local; 16]>>,
}

#[derive(Debug)]
pub(crate) struct Assembly {
    pub specimen: std::sync::Arc<Specimen>,
    pub boundary: Boundary,
    /// Whether each edge has a node.
    pub enriched: Vec<bool>,
    pub kept: Vec<Option<Box<Kept>>>,
}

impl Assembly {
    pub fn modes(&self, cell: usize) -> Modes {
        self.specimen.modes(cell, &self.enriched)
    }

    /// The forces of each coupling on the cell's modes, with its global unknown.
    pub fn couplings(
        &self,
        cell: usize,
        modes: Modes,
    ) -> impl Iterator<Item = (usize, Local)> + '_ {
        self.boundary.couplings(cell).iter().map(move |coupling| {
            let forces = modes.select(&coupling.forces);
            (
                coupling.global,
                std::array::from_fn(|slot| forces[slot / 2][slot % 2]),
            )
        })
    }

    /// Adds what the loads and gauges on a cell contribute to the matrix times `input`.
    pub fn add_coupled_product(
        &self,
        cell: usize,
        modes: Modes,
        input: &[f64],
        output: &mut [f64],
    ) {
        for (global, forces) in self.couplings(cell, modes) {
            output[global] -= dot(forces, modes.gather(input));
            modes.scatter(&add_scaled([0.0; 16], -input[global], forces), output);
        }
    }

    /// Calls `visit` with the local slot, the unknown and the weight of each term, ties resolved.
    fn for_terms(&self, modes: Modes, mut visit: impl FnMut(usize, usize, f64)) {
        for slot in 0..modes.size() {
            let unknown = modes.unknown(slot);
            match self.boundary.terms(unknown) {
                None => visit(slot, unknown, 1.0),
                Some(terms) => terms
                    .iter()
                    .for_each(|&(global, weight)| visit(slot, global, weight)),
            }
        }
    }

    fn write_matrix(&self, cell: usize, modes: Modes, rows: &[Local; 16], matrix: &mut Vec<f64>) {
        let size = modes.size();
        let tied = (0..size).any(|slot| self.boundary.terms(modes.unknown(slot)).is_some());
        let couplings = self.boundary.couplings(cell).len();
        if !tied && couplings == 0 {
            rows[..size]
                .iter()
                .for_each(|row| matrix.extend_from_slice(&row[..size]));
            return;
        }
        self.for_terms(modes, |row, _, scale| {
            self.for_terms(modes, |column, _, weight| {
                matrix.push(scale * weight * rows[row][column])
            });
            matrix.extend(
                self.couplings(cell, modes)
                    .map(|(_, forces)| -scale * forces[row]),
            );
        });
        for (_, forces) in self.couplings(cell, modes) {
            self.for_terms(modes, |column, _, weight| {
                matrix.push(-weight * forces[column])
            });
            matrix.extend(std::iter::repeat_n(0.0, couplings));
        }
    }
}

impl System for Assembly {
    fn unknowns(&self, cell: usize, unknowns: &mut Vec<u32>) {
        self.for_terms(self.modes(cell), |_, unknown, _| {
            unknowns.push(unknown as u32)
        });
        unknowns.extend(
            self.boundary
                .couplings(cell)
                .iter()
                .map(|coupling| coupling.global as u32),
        );
    }

    fn matrix(&self, cell: usize, matrix: &mut Vec<f64>) {
        if let Some(kept) = &self.kept[cell] {
            let rows = kept.tangent.as_deref().unwrap_or(&kept.element.stiffness);
            self.write_matrix(cell, kept.element.modes, rows, matrix);
        } else {
            let element = self.specimen.element(cell, &self.enriched);
            self.write_matrix(cell, element.modes, &element.stiffness, matrix);
        }
    }

    fn valence(&self, unknown: u32) -> Option<u32> {
        let (site, topology) = (unknown as usize / 2, &self.specimen.topology);
        let count = match site.checked_sub(self.specimen.model.mesh.nodes.len()) {
            None => topology.cells_at(site).len(),
            Some(edge) if edge < topology.edges.len() => topology.cells_on(edge).count(),
            Some(_) => return None,
        };
        Some(count as u32)
    }
}
