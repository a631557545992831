//! The element and the iteration of the paper: centre strain, the matrices K and S, and Gf0 = 0.01 Gf.
//!
//! The two openings of a cell touch no other cell, so they are condensed out of each solve.
//! That gives the same iterates as the paper's centre node.

mod cell;
mod law;

use std::sync::Arc;

use crackel_laws::tensor::{Frame, Voigt, add_scaled, dot, dyad, norm, scaled, sub, turned};
use crackel_stepping::{Attempt, Failure, InternalWork, Outcome};

use crate::body::Body;
use crate::cracking::join::join;
use crate::cracking::line_angle;
use crate::cracking::search::{Search, rankine};
use crate::cracking::width::Windows;
use crate::domain::Domain;
use crate::element::Local;
use crate::system::{BorderedSystem, relative};

use crate::{Crack, Enrichment, Segment};
pub(crate) use cell::History;
use cell::{Cracked, centre_map, chord};
use law::Law;

/// The paper gives no stopping rule. Its iteration often has no limit in forces,
/// so it ends on a small relative change of the elastic energy, or at a fixed count.
const ENERGY_TOLERANCE: f64 = 1e-5;
const MOST_ITERATIONS: usize = 60;

#[derive(Debug)]
pub(crate) struct Published {
    domain: Arc<Domain>,
    search: Search,
    /// The cells that share an edge with a cracked one.
    region: Vec<usize>,
    cells: Vec<Cracked>,
}

impl Published {
    pub fn new(domain: Arc<Domain>) -> Self {
        let enrichment = domain
            .model
            .method
            .enrichment
            .unwrap_or(Enrichment::Cracked);
        Self {
            region: Vec::new(),
            search: Search::new(&domain, enrichment),
            domain,
            cells: Vec::new(),
        }
    }

    fn law(domain: &Domain, cell: usize) -> Law<'_> {
        Law(domain
            .cohesion(cell)
            .expect("only cells with a strength crack"))
    }

    pub fn histories(&self) -> Vec<History> {
        self.cells.iter().map(|cell| cell.history.clone()).collect()
    }

    pub fn restore(&mut self, body: &Body, histories: &[History]) {
        self.search.clear();
        self.region.clear();
        self.cells.clear();
        histories
            .iter()
            .for_each(|history| self.add(body, history.clone()));
    }

    fn add(&mut self, body: &Body, history: History) {
        let (cell, shape) = (history.cell, self.domain.shape(history.cell));
        self.search.add(cell);
        for other in self.domain.topology.edge_neighbours(cell) {
            if !self.region.contains(&other) {
                self.region.push(other);
            }
        }
        self.cells.push(Cracked {
            centre: centre_map(&shape, self.domain.modes(cell, body.enriched())),
            elasticity: self.domain.elasticity(cell),
            jump: history.jump,
            normal: history.normal,
            area: 0.0,
            stress: history.stress,
            misfit: [0.0; 2],
            relief: [[0.0; 3]; 2],
            flexibility: [[0.0; 2]; 2],
            shape,
            history,
        });
    }

    fn centre_strain(&self, body: &Body, cell: usize) -> Voigt {
        let modes = self.domain.modes(cell, body.enriched());
        centre_map(&self.domain.shape(cell), modes).strain(&modes.gather(&body.solution))
    }

    fn update_cells(&mut self, body: &mut Body) {
        for cell in &mut self.cells {
            let element = &body.cache(cell.history.cell).element.clone();
            let law = Self::law(&self.domain, cell.history.cell);
            cell.update(
                element,
                &element.modes.gather(&body.solution),
                law,
                self.domain.thickness(cell.history.cell),
            );
        }
    }

    fn factorise(&self, body: &mut Body) -> Result<(), Failure> {
        for cell in &self.cells {
            body.set_tangent(cell.history.cell, true, |element, rows| {
                rows.copy_from_slice(&element.stiffness);
                let lost = [0, 1, 2].map(|i| {
                    scaled(
                        cell.yielding([cell.relief[0][i], cell.relief[1][i]]),
                        -element.volume.powi(2),
                    )
                });
                element.mean.add_stiffness(&lost, rows);
            });
        }
        body.factorise().map_err(|_| Failure::Singular)
    }

    /// Sets the forces from S, and returns twice the elastic energy.
    fn update_forces(&self, system: &mut BorderedSystem) -> f64 {
        let BorderedSystem { body, forces, .. } = system;
        body.elastic_product(&body.solution, forces);
        let mut energy = body.doubled_energy(forces);
        for cell in &self.cells {
            let element = body.element(cell.history.cell);
            element.modes.scatter(&cell.forces(element), forces);
            energy += element.volume * dot(cell.stress, cell.elasticity.strain(cell.stress));
        }
        body.boundary().collect(forces);
        energy
    }

    fn iterate(
        &mut self,
        system: &mut BorderedSystem,
        attempt: &Attempt<'_>,
    ) -> Result<(), Failure> {
        let mut previous = f64::NAN;
        for iteration in 0.. {
            attempt.check_interrupt()?;
            self.update_cells(&mut system.body);
            self.factorise(&mut system.body)?;
            let has_risen = system.follow_water(&attempt.equation)?;
            let energy = self.update_forces(system);
            let steady = (energy - previous).abs() <= ENERGY_TOLERANCE * energy
                || (self.cells.is_empty() && iteration > 0);
            if (steady && !has_risen && system.follows_factor()) || iteration == MOST_ITERATIONS {
                break;
            }
            previous = if iteration == 0 { f64::NAN } else { energy };
            for cell in &self.cells {
                let element = system.body.element(cell.history.cell);
                let condensed = scaled(cell.yielding(cell.misfit), element.volume);
                element
                    .modes
                    .scatter(&element.mean.forces(condensed), &mut system.forces);
            }
            system.body.boundary().collect(&mut system.forces);
            system.solve(&attempt.equation)?;
            system.advance(1.0);
            for cell in &mut self.cells {
                let element = system.body.element(cell.history.cell);
                let change = element
                    .mean
                    .strain(&element.modes.gather(&system.direction));
                let pull =
                    [0, 1].map(|i| element.volume * dot(cell.relief[i], change) - cell.misfit[i]);
                cell.jump = add_scaled(cell.jump, 1.0, cell.flexibility.map(|row| dot(row, pull)));
            }
        }
        Ok(())
    }

    /// Iterates, cracks the worst cell, and repeats until none fails.
    pub fn equilibrate(
        &mut self,
        system: &mut BorderedSystem,
        attempt: &Attempt<'_>,
        before: &[f64],
    ) -> Result<Outcome, Failure> {
        loop {
            self.iterate(system, attempt)?;
            let load = |body: &Body, cell| {
                rankine(&self.domain, cell, 0.0, || self.centre_strain(body, cell))
            };
            let mut candidates = self
                .search
                .among(&self.region, 1.0, |cell| load(&system.body, cell));
            if candidates.is_empty() {
                system.body.recover();
                candidates = self.search.anywhere(1.0, |cell| load(&system.body, cell));
            }
            let Some(worst) = candidates.first() else {
                break;
            };
            let (cell, body) = (worst.cell, &mut system.body);
            self.search.enrich(body, &[cell]);
            let normal = Frame::principal(self.centre_strain(body, cell)).0.normal();
            let stress = self
                .domain
                .elasticity(cell)
                .stress(body.mean_strain(cell, before));
            self.add(
                body,
                History {
                    cell,
                    jump: [0.0; 2],
                    greatest: 0.0,
                    normal,
                    stress,
                    fresh: true,
                },
            );
        }
        let cracked = |body: &Body, forces: &mut [f64]| {
            for cell in &self.cells {
                let element = body.element(cell.history.cell);
                element.modes.scatter(&cell.forces(element), forces);
            }
        };
        let force_scale = system.force_scale(cracked).max(attempt.force_scale);
        let residual_norm = self.cells.iter().fold(system.residual_norm(), |sum, cell| {
            sum.hypot(norm(cell.misfit))
        });
        Ok(Outcome {
            force_scale,
            residual: relative(residual_norm, force_scale),
            forces: force_scale,
        })
    }

    /// The cracked cells' part in the step from `before`.
    pub fn account(&self, body: &Body, before: &[f64]) -> InternalWork {
        let mut work = InternalWork::default();
        for cell in &self.cells {
            let (history, element) = (&cell.history, body.element(cell.history.cell));
            let [old, new] =
                [before, &body.solution].map(|solution| element.modes.gather(solution));
            let law = Self::law(&self.domain, history.cell);
            work.product += dot(cell.forces(element), new);
            work.elastic +=
                0.5 * element.volume * dot(cell.stress, cell.elasticity.strain(cell.stress));
            work.fracture.smooth += cell.area
                * (law.work(norm(cell.jump), history.greatest)
                    - law.work(norm(history.jump), history.greatest));
            // The stress works on the mean strain but follows from that at the centre.
            let unseen = |local: &Local| sub(element.mean.strain(local), cell.centre.strain(local));
            let change = if history.fresh {
                unseen(&new)
            } else {
                sub(unseen(&new), unseen(&old))
            };
            work.stabilisation.smooth +=
                0.5 * element.volume * dot(add_scaled(history.stress, 1.0, cell.stress), change);
            if history.fresh {
                work.fracture.smooth +=
                    0.5 * dot(element.higher_order_forces(&old, cell.elasticity), new);
            }
        }
        work
    }

    pub fn commit(&mut self) {
        for Cracked {
            history,
            jump,
            normal,
            stress,
            ..
        } in &mut self.cells
        {
            let greatest = history.greatest.max(norm(*jump));
            *history = History {
                cell: history.cell,
                jump: *jump,
                greatest,
                normal: *normal,
                stress: *stress,
                fresh: false,
            };
        }
    }

    pub fn stress(&self, cell: usize) -> Option<Voigt> {
        Some(self.cells[self.search.index(cell)?].history.stress)
    }

    pub fn segments(&self) -> Vec<Segment> {
        let segment = |Cracked { history, shape, .. }: &Cracked| Segment {
            cell: history.cell,
            centre: shape.centre(),
            angle: line_angle(history.normal),
            length: chord(shape, turned(history.normal)),
            opening: history.jump[0],
            slip: history.jump[1],
            initial: false,
        };
        self.cells.iter().map(segment).collect()
    }

    pub fn cracks(&self) -> Vec<Crack> {
        let (segments, mut windows) = (self.segments(), Windows::default());
        segments.iter().for_each(|segment| {
            windows.push(&self.domain, segment.cell, |cell| self.search.index(cell))
        });
        let strains: Vec<[f64; 1]> = segments
            .iter()
            .zip(&windows.list)
            .map(|(s, window)| [s.opening.max(0.0) * s.length / window.area])
            .collect();
        let direction = |index: usize| {
            dyad(
                self.cells[index].history.normal,
                self.cells[index].history.normal,
            )
        };
        for index in 0..segments.len() {
            windows.aim(
                index,
                |other| scaled(direction(other), strains[other][0]),
                scaled(direction(index), 1e-9),
                |_| true,
            );
        }
        let widths: Vec<f64> = (0..segments.len())
            .map(|index| windows.width(index, &strains)[0])
            .collect();
        join(&segments, &windows, &widths)
    }
}
