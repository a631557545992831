//! The element and the iteration of the paper: centre strain, the matrices K and S, and Gf0 = 0.01 Gf.
//!
//! The two openings of a cell touch no other cell, so they are condensed out of each solve.
//! That gives the same iterates as the paper's centre node.

use std::sync::Arc;

use crackel_mesh::Point;
use serde::{Deserialize, Serialize};

use crate::balance::{Balance, Failure, relative};
use crate::body::Body;
use crate::cracking::join::join;
use crate::cracking::search::{Search, Touch, rankine};
use crate::cracking::width::Windows;
use crate::cracking::{Attempt, CrackWork, Outcome, line_angle};
use crate::element::{Element, Local, Modes, StrainMap};
use crate::shape::Shape;
use crate::specimen::{Cohesion, Specimen};

use crate::tensor::{Elasticity, Frame, Voigt, add_scaled, dot, dyad, norm, scaled, sub, turned};
use crate::{Crack, Enrichment, Segment};

/// Gf0 over Gf.
const THRESHOLD: f64 = 0.01;

/// The paper gives no stopping rule. Its iteration often has no limit in forces,
/// so it ends on a small relative change of the elastic energy, or at a fixed count.
const ENERGY_TOLERANCE: f64 = 1e-5;
const MOST_ITERATIONS: usize = 60;

/// What a cracked cell remembers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct History {
    pub cell: usize,
    /// The opening and the slip.
    jump: [f64; 2],
    /// The greatest equivalent opening so far.
    greatest: f64,
    normal: Point,
    stress: Voigt,
    /// Whether it was still elastic at the end of the last step.
    fresh: bool,
}

/// The paper's mixed-mode law: a stiff first branch, softening, and a secant for unloading.
#[derive(Clone, Copy, Debug)]
struct Law<'a>(Cohesion<'a>);

impl Law<'_> {
    fn onset(&self) -> f64 {
        2.0 * THRESHOLD * self.0.scale()
    }

    fn softening(&self) -> Cohesion<'_> {
        Cohesion {
            energy: (1.0 - THRESHOLD) * self.0.energy,
            ..self.0
        }
    }

    fn envelope(&self, opening: f64) -> f64 {
        // A trace of traction keeps the matrix regular once the faces have parted.
        self.softening()
            .traction(opening - self.onset())
            .max(1e-12 * self.0.strength)
    }

    /// The traction and its derivative D.
    fn traction(&self, jump: [f64; 2], greatest: f64) -> ([f64; 2], [[f64; 2]; 2]) {
        let (opening, limit) = (norm(jump), greatest.max(self.onset()));
        let secant = self.envelope(opening.max(limit)) / opening.max(limit);
        let bend = if opening > limit {
            (self.softening().slope(opening - self.onset()) - secant) / (opening * opening)
        } else {
            0.0
        };
        let row =
            |i: usize| [0, 1].map(|j| bend * jump[i] * jump[j] + if i == j { secant } else { 0.0 });
        (scaled(jump, secant), [row(0), row(1)])
    }

    /// The work done on a unit area so far.
    fn work(&self, opening: f64, greatest: f64) -> f64 {
        let limit = greatest.max(opening).max(self.onset());
        let recovered = 0.5 * self.envelope(limit) * (limit - opening * opening / limit);
        THRESHOLD * self.0.energy + self.softening().work(limit - self.onset()) - recovered
    }
}

#[derive(Clone, Debug)]
struct Cracked {
    history: History,
    shape: Shape,
    centre: StrainMap,
    elasticity: Elasticity,
    jump: [f64; 2],
    normal: Point,
    /// The crack's area.
    area: f64,
    stress: Voigt,
    /// What is out of balance between the stress and the traction.
    misfit: [f64; 2],
    /// The stress that a unit opening and a unit slip relieve.
    relief: [Voigt; 2],
    /// The inverse of the openings' block of K.
    flexibility: [[f64; 2]; 2],
}

fn centre_map(shape: &Shape, modes: Modes) -> StrainMap {
    StrainMap(modes.select(&shape.sample(shape.natural_centre(), 0.0).gradients))
}

/// The chord along the crack: through the centre of a quadrilateral, or the longest through the middle of a triangle's edge.
fn chord(shape: &Shape, along: Point) -> f64 {
    let length = |origin: Point| {
        shape
            .clip(origin, along)
            .map_or(0.0, |[enter, leave]| leave - enter)
    };
    if shape.sides == 4 {
        return length(shape.centre());
    }
    let middles = (0..3)
        .map(|side| shape.side(side))
        .map(|[a, b]| scaled(add_scaled(a, 1.0, b), 0.5));
    // Nudged inwards, as a point on the outline may round to either side.
    middles
        .map(|middle| length(add_scaled(middle, 1e-9, sub(shape.centre(), middle))))
        .fold(0.0, f64::max)
}

impl Cracked {
    fn update(&mut self, element: &Element, local: &Local, law: Law<'_>, thickness: f64) {
        let strain = self.centre.strain(local);
        let normal = Frame::principal(strain).0.normal();
        self.normal = scaled(normal, dot(normal, self.normal).signum());
        let along = turned(self.normal);
        self.area = chord(&self.shape, along) * thickness;
        let modes = [dyad(self.normal, self.normal), dyad(self.normal, along)];
        self.relief = modes.map(|mode| {
            self.elasticity
                .stress(scaled(mode, self.area / element.volume))
        });
        self.stress = (0..2).fold(self.elasticity.stress(strain), |stress, i| {
            add_scaled(stress, -self.jump[i], self.relief[i])
        });
        let (traction, slope) = law.traction(self.jump, self.history.greatest);
        self.misfit = [0, 1].map(|i| self.area * (traction[i] - dot(modes[i], self.stress)));
        let [[a, b], [c, d]] = [0, 1]
            .map(|i| [0, 1].map(|j| self.area * (dot(modes[i], self.relief[j]) + slope[i][j])));
        self.flexibility = [[d, -b], [-c, a]].map(|row| scaled(row, (a * d - b * c).recip()));
    }

    /// The stress that openings relieve when they give way to forces.
    fn yielding(&self, forces: [f64; 2]) -> Voigt {
        let jump = self.flexibility.map(|row| dot(row, forces));
        add_scaled(scaled(self.relief[0], jump[0]), jump[1], self.relief[1])
    }

    fn forces(&self, element: &Element) -> Local {
        element.mean.forces(scaled(self.stress, element.volume))
    }
}

#[derive(Debug)]
pub(crate) struct Published {
    specimen: Arc<Specimen>,
    search: Search,
    cells: Vec<Cracked>,
}

impl Published {
    pub fn new(specimen: Arc<Specimen>) -> Self {
        let enrichment = specimen
            .model
            .method
            .enrichment
            .unwrap_or(Enrichment::Cracked);
        Self {
            search: Search::new(&specimen, Touch::Edge, enrichment),
            specimen,
            cells: Vec::new(),
        }
    }

    fn law(specimen: &Specimen, cell: usize) -> Law<'_> {
        Law(specimen
            .cohesion(cell)
            .expect("only cells with a strength crack"))
    }

    pub fn histories(&self) -> Vec<History> {
        self.cells.iter().map(|cell| cell.history.clone()).collect()
    }

    pub fn restore(&mut self, body: &Body, histories: &[History]) {
        self.search.clear();
        self.cells.clear();
        histories
            .iter()
            .for_each(|history| self.add(body, history.clone()));
    }

    fn add(&mut self, body: &Body, history: History) {
        let (cell, shape) = (history.cell, self.specimen.shape(history.cell));
        self.search.add(&self.specimen, cell);
        self.cells.push(Cracked {
            centre: centre_map(&shape, self.specimen.modes(cell, body.enriched())),
            elasticity: self.specimen.elasticity(cell),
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
        let modes = self.specimen.modes(cell, body.enriched());
        centre_map(&self.specimen.shape(cell), modes).strain(&modes.gather(&body.solution))
    }

    fn update_cells(&mut self, body: &mut Body) {
        for cell in &mut self.cells {
            let element = &body.keep(cell.history.cell).element.clone();
            let law = Self::law(&self.specimen, cell.history.cell);
            cell.update(
                element,
                &element.modes.gather(&body.solution),
                law,
                self.specimen.model.thickness,
            );
        }
    }

    fn factorise(&self, body: &mut Body) -> Result<(), Failure> {
        for cell in &self.cells {
            body.set_tangent(cell.history.cell, |element, rows| {
                rows.copy_from_slice(element.rows());
                let lost = [0, 1, 2].map(|i| {
                    scaled(
                        cell.yielding([cell.relief[0][i], cell.relief[1][i]]),
                        -element.volume.powi(2),
                    )
                });
                element.mean.add_stiffness(&lost, rows);
            });
        }
        Ok(body.factorise()?)
    }

    /// Sets the forces from S, and returns twice the elastic energy.
    fn update_forces(&self, balance: &mut Balance) -> f64 {
        let Balance { body, forces, .. } = balance;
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

    fn iterate(&mut self, balance: &mut Balance, attempt: &Attempt<'_>) -> Result<(), Failure> {
        let mut previous = f64::NAN;
        for iteration in 0.. {
            attempt.check_interrupt()?;
            self.update_cells(&mut balance.body);
            self.factorise(&mut balance.body)?;
            let energy = self.update_forces(balance);
            let steady = (energy - previous).abs() <= ENERGY_TOLERANCE * energy
                || (self.cells.is_empty() && iteration > 0);
            if steady || iteration == MOST_ITERATIONS {
                break;
            }
            previous = if iteration == 0 { f64::NAN } else { energy };
            for cell in &self.cells {
                let element = balance.body.element(cell.history.cell);
                let condensed = scaled(cell.yielding(cell.misfit), element.volume);
                element
                    .modes
                    .scatter(&element.mean.forces(condensed), &mut balance.forces);
            }
            balance.body.boundary().collect(&mut balance.forces);
            balance.solve(&attempt.target)?;
            balance.advance(1.0);
            for cell in &mut self.cells {
                let element = balance.body.element(cell.history.cell);
                let change = element
                    .mean
                    .strain(&element.modes.gather(&balance.direction));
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
        balance: &mut Balance,
        attempt: &Attempt<'_>,
        before: &[f64],
    ) -> Result<Outcome, Failure> {
        loop {
            self.iterate(balance, attempt)?;
            let load = |body: &Body, cell| {
                rankine(&self.specimen, cell, || self.centre_strain(body, cell))
            };
            let mut candidates = self
                .search
                .near_cracks(1.0, |cell| load(&balance.body, cell));
            if candidates.is_empty() {
                balance.body.recover();
                candidates = self.search.anywhere(1.0, |cell| load(&balance.body, cell));
            }
            let Some(worst) = candidates.first() else {
                break;
            };
            let (cell, body) = (worst.cell, &mut balance.body);
            self.search.enrich(body, &[cell]);
            let normal = Frame::principal(self.centre_strain(body, cell)).0.normal();
            let stress = self
                .specimen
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
        let cracked = |body: &Body, cell| {
            Some(self.cells[self.search.index(cell)?].forces(body.element(cell)))
        };
        let force_scale = balance.force_scale(cracked).max(attempt.force_scale);
        let imbalance = self.cells.iter().fold(balance.imbalance(), |sum, cell| {
            sum.hypot(norm(cell.misfit))
        });
        Ok(Outcome {
            force_scale,
            residual: relative(imbalance, force_scale),
            softening: 0.0,
        })
    }

    /// The cracked cells' part in the step from `before`.
    pub fn account(&self, body: &Body, before: &[f64]) -> CrackWork {
        let mut work = CrackWork::default();
        for cell in &self.cells {
            let (history, element) = (&cell.history, body.element(cell.history.cell));
            let [old, new] =
                [before, &body.solution].map(|solution| element.modes.gather(solution));
            let law = Self::law(&self.specimen, history.cell);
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
                work.shed += 0.5 * dot(element.higher_order_forces(&old, cell.elasticity), new);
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
            windows.push(&self.specimen, segment.cell, |cell| self.search.index(cell))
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
            );
        }
        let widths: Vec<f64> = (0..segments.len())
            .map(|index| windows.width(index, &strains)[0])
            .collect();
        join(&segments, &windows, &widths)
    }
}
