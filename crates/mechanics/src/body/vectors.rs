//! Products, solves and sums over the active part of a body.

use crackel_laws::tensor::{Voigt, add_scaled, scaled};

use super::assembly::CachedElement;
use super::{Body, Tag};

impl Body {
    /// Sets the active, tied and global entries of a vector to zero.
    pub fn clear(&self, vector: &mut [f64]) {
        self.active_unknowns()
            .iter()
            .for_each(|&unknown| vector[unknown] = 0.0);
        self.boundary()
            .ties
            .iter()
            .for_each(|tie| vector[tie.unknown] = 0.0);
        vector[self.boundary().first..].fill(0.0);
    }

    /// Sets `output` to the matrix of all that is elastic times `input`, with ties collected.
    pub fn elastic_product(&self, input: &[f64], output: &mut [f64]) {
        self.clear(output);
        self.solver.add_condensed_product(input, output);
        for &cell in &self.active_cells {
            self.add_elastic_product(cell, input, output);
        }
        self.boundary().subtract_zeros(input, output);
        self.boundary().collect(output);
    }

    /// Adds the same for one cell that is kept, with its loads.
    fn add_elastic_product(&self, cell: usize, input: &[f64], output: &mut [f64]) {
        let CachedElement {
            element, tangent, ..
        } = self.assembly.cached[cell]
            .as_deref()
            .expect("the cell is kept");
        if let Some(pieces) = self.pieces(cell) {
            pieces.scatter(&pieces.forces(&pieces.gather(input)), output);
        } else if tangent.is_none() {
            element.scatter(&element.forces(&element.gather(input)), output);
        }
        self.assembly
            .add_hoop_product(cell, &element.modes, input, output);
        self.assembly.add_attached_product(cell, input, output);
        if !self.boundary().couplings(cell).is_empty() {
            self.assembly
                .add_coupled_product(cell, element.modes, input, output);
        }
    }

    /// The forces of any whole cell on its unknowns: those of a mean `stress`, or else the elastic ones.
    pub fn cell_forces(&self, cell: usize, stress: Option<Voigt>) -> Vec<(usize, f64)> {
        let element = self.assembly.element(cell);
        let forces = match stress {
            Some(stress) => element.mean.forces(scaled(stress, element.volume)),
            None => element.forces(&element.gather(&self.solution)),
        };
        (0..element.modes.size())
            .map(|slot| (element.modes.unknown(slot), forces[slot]))
            .collect()
    }

    /// The solution times the forces that it causes, loads left out: twice the energy, if all is elastic.
    pub fn doubled_energy(&self, forces: &[f64]) -> f64 {
        let field = self
            .active_unknowns()
            .iter()
            .map(|&unknown| self.solution[unknown] * forces[unknown]);
        let globals = self
            .boundary()
            .roles
            .iter()
            .zip(self.boundary().first..)
            .map(|(role, unknown)| {
                let product = self.solution[unknown] * forces[unknown];
                // A load made of forces took its work off the field's sum, and its conjugate is minus that work.
                if role.is_force() { -product } else { product }
            });
        field.chain(globals).sum()
    }

    /// The first half of a solve; see [`Solver::forward`].
    pub fn forward(&mut self, vector: &mut [f64]) {
        self.solver.forward(vector);
    }

    /// The second half of a solve, which also sets the tied unknowns.
    pub fn backward(&mut self, vector: &mut [f64]) {
        self.solver.backward(vector);
        self.boundary().spread(vector);
    }

    /// The condensed stiffness between two global unknowns, counted from the first.
    pub fn global_stiffness(&self, row: usize, column: usize) -> f64 {
        let first = self.boundary().first;
        self.solver
            .kept_entry((first + row) as u32, (first + column) as u32)
    }

    /// Adds a multiple of a solve's result to the solution.
    pub fn advance(&mut self, scale: f64, direction: &[f64]) {
        self.shift(|unknown, _| scale * direction[unknown]);
    }

    /// Repeats `times` the change since `before`, in the active part.
    pub fn extrapolate(&mut self, before: &[f64], times: f64) {
        self.shift(|unknown, value| times * (value - before[unknown]));
    }

    /// Adds to each active and global unknown the `change` for its index and value.
    fn shift(&mut self, change: impl Fn(usize, f64) -> f64) {
        let boundary = &self.assembly.boundary;
        for unknown in self
            .solver
            .active_unknowns()
            .iter()
            .copied()
            .chain(boundary.first..boundary.size())
        {
            self.solution[unknown] += change(unknown, self.solution[unknown]);
        }
        boundary.spread(&mut self.solution);
    }

    /// The energy set free by the edge nodes from `first` on, which were not there in the state `before`.
    pub fn enrichment_release(&self, first: usize, before: &[f64]) -> f64 {
        let domain = self.domain();
        let mut release = 0.0;
        for &edge in &self.layout.enriched[first..] {
            let unknown = domain.edge_unknown(edge);
            for cell in domain.topology.cells_on(edge) {
                let element = self.element(cell);
                let mut forces = element.forces(&element.gather(before));
                for (global, coupled) in self.assembly.couplings(cell, element.modes) {
                    forces = add_scaled(forces, -before[global], coupled);
                }
                let slots = (0..element.modes.size())
                    .filter(|&slot| element.modes.unknown(slot) / 2 == unknown / 2);
                release -= 0.5
                    * slots
                        .map(|slot| forces[slot] * self.solution[unknown + slot % 2])
                        .sum::<f64>();
                release -= 0.5 * self.hoop_work(cell, unknown, before);
                for bearing in self.assembly.attachments.linear(cell) {
                    let on_edge = |other: usize| {
                        if other / 2 == unknown / 2 {
                            self.solution[other]
                        } else {
                            0.0
                        }
                    };
                    release -= 0.5 * bearing.product(on_edge, |other| before[other]);
                }
            }
        }
        release
    }

    /// The energy in linear bearings. The solution must be complete.
    pub fn bearing_energy(&self) -> f64 {
        let value = |unknown: usize| self.solution[unknown];
        let linear = self
            .assembly
            .attachments
            .all()
            .filter(|entry| entry.1.linear && matches!(entry.0.1, Tag::Link(_)));
        linear
            .map(|entry| 0.5 * entry.1.product(value, value))
            .sum()
    }

    /// Brings the displacements of the condensed cells up to date.
    pub fn recover(&mut self) {
        self.solver.recover(&mut self.solution);
    }

    /// The norm of the nodal reactions, after a recovery. `cracks` adds the forces of the cracks.
    pub fn reaction_norm(
        &mut self,
        cracks: impl FnOnce(&Self, &mut [f64]),
        scratch: &mut [f64],
    ) -> f64 {
        for index in 0..self.held_cells.len() {
            self.cache(self.held_cells[index]);
        }
        self.clear(scratch);
        for &cell in &self.held_cells {
            self.add_elastic_product(cell, &self.solution, scratch);
        }
        cracks(self, scratch);
        let nodal = self.boundary().ties.iter().filter(|tie| {
            !(self.domain().edge_unknown(0)..self.domain().first_of_bars()).contains(&tie.unknown)
        });
        nodal
            .map(|tie| scratch[tie.unknown].powi(2))
            .sum::<f64>()
            .sqrt()
    }
}
