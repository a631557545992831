//! The stabilised scheme.
//!
//! A cracked cell is a rotating crack on its mean strain. Its strength follows from the width of the
//! crack, measured over the cells that share it. A step alternates three things until none changes:
//! equilibrium at given strengths, strengths from the widths, and the cracking of further cells.

mod band;
mod cell;
mod describe;
mod flaws;
mod higher;
mod newton;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::balance::{Balance, Failure};
use crate::body::Body;
use crate::cracking::search::{Search, Touch, independent, rankine};
use crate::cracking::width::Windows;
use crate::cracking::{Attempt, CrackWork, Outcome};
use crate::specimen::Specimen;
use crate::tensor::{Matrix3, Voigt, norm};
use crate::{Enrichment, ModelError, knob};
use cell::Cracked;
pub(crate) use cell::History;
use flaws::Cut;
pub(crate) use flaws::cut_cells;

/// The largest out-of-balance force that counts as equilibrium, over the largest reaction.
pub(crate) const FORCE_TOLERANCE: f64 = 1e-4;

/// How far a cell's strength may lag behind its law, over the tensile strength.
/// It is well below what a test resolves, and the work of the difference is booked as stabilisation.
const LAW_TOLERANCE: f64 = 2e-3;

/// The loss of traction in one step, over the strength, beyond which the order of events is in doubt.
const GREATEST_SOFTENING: f64 = 0.35;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Knobs {
    beta: f64,
    cap: f64,
    hard: f64,
    lm: f64,
    trace: f64,
    loose: f64,
    a: f64,
    b: f64,
    c: f64, g: f64, e: f64, s: f64, smax: f64, d: f64,
}

#[derive(Debug)]
pub(crate) struct Stabilised {
    specimen: Arc<Specimen>,
    cuts: BTreeMap<usize, Cut>,
    search: Search,
    cells: Vec<Cracked>,
    windows: Windows,
    /// The tangent of each cell in the present factorisation.
    tangents: Vec<Matrix3>,
    /// Each cell's change of strain along the last direction, and its volume.
    changes: Vec<(Voigt, f64)>,
    /// Each cell's cohesive crack strain, and the greatest width so far that follows from those.
    crack_strains: Vec<f64>,
    widths: Vec<f64>, clearances: Vec<f64>,
    imbalance: f64, k: Knobs, }

/// How far the strengths in use are from the law.
#[derive(Clone, Copy, Debug, Default)]
struct Lag {
    either_way: f64,
    too_strong: f64,
    /// The loss of traction since the last step.
    softening: f64,
    widest: f64, touching: bool,
}

impl Stabilised {
    pub fn new(specimen: Arc<Specimen>) -> Result<Self, ModelError> {
        let enrichment = specimen
            .model
            .method
            .enrichment
            .unwrap_or(Enrichment::Cracked);
        Ok(Self {
            cuts: cut_cells(&specimen)?,
            search: Search::new(&specimen, Touch::Node, enrichment),
            specimen,
            cells: Vec::new(),
            windows: Windows::default(),
            tangents: Vec::new(),
            changes: Vec::new(),
            crack_strains: Vec::new(),
            widths: Vec::new(), clearances: Vec::new(), imbalance: 0.0,
            k: Knobs {
                beta: knob("BETA", 0.3),
                cap: knob("CAP", 0.03),
                hard: knob("HARD", 1e-3),
                lm: knob("LM", 1e-7),
                trace: knob("TRACE", 0.0),
                loose: knob("LOOSE", 0.3),
                a: knob("A", 0.003),
                b: knob("B", 0.0),
                d: knob("D", 2.5), e: knob("E", 0.5), s: knob("S", 0.0), smax: knob("SMAX", 0.01), g: knob("G", 30.0), c: knob("C", 1.0),
            },
        })
    }

    /// Cracks the cells that initial flaws cross.
    pub fn cut_flaws(&mut self, body: &mut Body) {
        let cells: Vec<usize> = self.cuts.keys().copied().collect();
        if !cells.is_empty() {
            self.crack(body, &cells, &body.solution.clone());
        }
    }

    pub fn histories(&self) -> Vec<History> {
        self.cells.iter().map(|cell| cell.history.clone()).collect()
    }

    pub fn restore(&mut self, body: &Body, histories: &[History]) {
        self.search.clear();
        self.cells.clear();
        self.windows.list.clear();
        histories
            .iter()
            .for_each(|history| self.add(body, history.clone()));
        self.begin(body);
    }

    fn add(&mut self, body: &Body, history: History) {
        let cell = history.cell;
        self.search.add(&self.specimen, cell);
        self.windows
            .push(&self.specimen, cell, |other| self.search.index(other));
        let strain = body.mean_strain(cell, &body.solution);
        self.cells.push(Cracked::new(history, self.specimen.elasticity(cell),
            self.cuts.get(&cell).copied(),
            strain,
        ));
    }

    fn set_width(&mut self, index: usize, width: f64) {
        let cell = &mut self.cells[index];
        cell.set_width(
            width,
            self.specimen.cohesion(cell.history.cell),
            &self.windows.list[index],
            &self.k,
        );
    }

    fn aim(&mut self, body: &Body, index: usize) {
        self.windows.aim(index, |other| self.cells[other].crack_tensor(), self.cells[index].strain);
        let (cell, window) = (&mut self.cells[index], &self.windows.list[index]);
        if cell.higher.normal == [0.0; 2] { if cell.history.normal == [0.0; 2] { cell.history.normal = window.normal; } cell.higher.aim(&window.shape, body.element(cell.history.cell), cell.elasticity, cell.history.normal); }
    }

    /// Derives from the histories alone all that a step starts with, so that a resumed run is the same run.
    fn begin(&mut self, body: &Body) {
        for index in 0..self.cells.len() {
            self.set_width(index, self.cells[index].history.width);
            let cell = &mut self.cells[index];
            cell.grip = cell.grip_under(cell.history.stress);
            cell.set_strain(body.mean_strain(cell.history.cell, &body.solution));
        }
        (0..self.cells.len()).for_each(|index| self.aim(body, index));
    }

    /// Makes the body's active part known after a restore.
    pub fn prepare(&mut self, balance: &mut Balance) -> Result<(), Failure> {
        if balance.body.is_stale() {
            self.cells.iter_mut().for_each(|cell| cell.history.linearised = None);
            self.factorise(balance)
        } else {
            Ok(())
        }
    }

    /// Guesses that the widths grow by a part of what they did in the last step.
    pub fn extrapolate(&mut self, part: f64) {
        for index in 0..self.cells.len() {
            let history = &self.cells[index].history;
            self.set_width(index, history.width + part * history.growth);
        }
    }

    /// Cracks cells that were elastic in the state `before`.
    fn crack(&mut self, body: &mut Body, cells: &[usize], before: &[f64]) {
        self.search.enrich(body, cells);
        for &cell in cells {
            let element = &body.keep(cell).element;
let history = History::fresh(cell, element, self.specimen.elasticity(cell), &element.modes.gather(before));
            let index = self.cells.len();
            self.add(body, history);
            for member in 0..self.windows.list[index].members.len() {
                self.aim(body, self.windows.list[index].members[member].0);
            }
            self.crack_strains.resize(index + 1, 0.0);
            let width = self.windows.width(index, &self.crack_strains);
self.set_width(index, width);

        }
    }

    /// Measures the widths, and compares the strengths in use with the law.
    fn measure(&mut self) -> Lag {
        let strains = || self.cells.iter().map(|cell| cell.cohesive(cell.answer.axes.crack_strain));
        self.crack_strains.clear();
        self.crack_strains.extend(strains().map(|[a, b]| a + b));
        self.clearances.clear();
        self.clearances.extend((0..self.cells.len()).map(|index| self.windows.width(index, &self.crack_strains)));
        self.crack_strains.clear();
        self.crack_strains.extend(strains().map(|[a, b]| a.max(0.0) + b.max(0.0)));
        self.widths.clear();
        let mut lag = Lag::default();
        let pressure = self
            .cells
            .iter()
            .filter(|cell| cell.cut.is_some())
            .map(|cell| norm(cell.answer.stress()))
            .fold(0.0, f64::max);
        for (index, cell) in self.cells.iter().enumerate() {
            let width = self
                .windows
                .width(index, &self.crack_strains)
                .max(cell.history.width);
            self.widths.push(width);
            lag.widest = lag.widest.max(width);
            let mut excess = 0.0;
            let normal = self.clearances[index];
            self.clearances[index] = (normal - 0.25 * width).max(0.0);
            lag.touching |= normal < 0.05 * width && cell.clearance > 0.0 && cell.answer.axes.crack_strain[1] < 0.0;
            if let Some(cohesion) = self.specimen.cohesion(cell.history.cell) {
                let traction = cohesion.traction(width);
                excess = (cohesion.traction(cell.width) - traction) / cohesion.strength;
                // A cell that joins an open crack takes over its strength; that is no softening of the crack.
                if !cell.history.fresh
                    || self.crack_strains[index] * self.windows.list[index].size > 0.5 * width
                {
                    lag.softening = lag.softening.max(
                        (cohesion.traction(cell.history.width) - traction) / cohesion.strength,
                    );
                }
            }
            if cell.cut.is_some() && pressure > 0.0 {
                let (grip, shear) = (
                    cell.grip_under(cell.answer.stress()),
                    cell.answer.shear_stress.abs(),
                );
                // Friction matters only where the flaw slips, or should.
                let error = if shear < cell.grip {
                    (shear - grip).max(0.0)
                } else {
                    (grip - cell.grip).abs()
                };
                excess = excess.max(error / pressure);
            }
            lag.either_way = lag.either_way.max(excess.abs());
            lag.too_strong = lag.too_strong.max(excess);
        }
        lag
    }

    /// Moves the strengths to the law. After many rounds widths only grow, which must end.
    fn follow_law(&mut self, rounds: usize) {
        for index in 0..self.cells.len() {
            let cell = &mut self.cells[index];
            let share = if rounds < PATIENCE / 2 { 1.0 } else { 0.5 };
            cell.grip += share * (cell.grip_under(cell.answer.stress()) - cell.grip);
            cell.touched |= cell.clearance > 0.0 && self.clearances[index] == 0.0;
            cell.clearance = if cell.touched { 0.0 } else { self.clearances[index] };
            let (old, new) = (cell.width, self.widths[index]);
            let width = if new >= old {
                new
            } else if rounds < PATIENCE {
                old + share * (new - old)
            } else {
                old
            };
            self.set_width(index, width);
            let cell = &mut self.cells[index];
            cell.set_strain(cell.strain);
        }
    }

    fn near_load(&self, body: &Body, cell: usize) -> f64 {
        let load = self.load(body, cell);
        
        let element = body.element(cell);
        let local = element.modes.gather(&body.solution);
        let el = self.specimen.elasticity(cell);
        let rms = (el.uniaxial() * crate::tensor::dot(element.higher_order_forces(&local, el), local).max(0.0) / element.volume).sqrt();
        load.max((load + rms / self.specimen.cohesion(cell).unwrap().strength) / self.k.d)
    }
    fn load(&self, body: &Body, cell: usize) -> f64 {
        rankine(&self.specimen, cell, || body.mean_strain(cell, &body.solution))
    }

    fn force_scale(&self, balance: &mut Balance) -> f64 {
        balance.body.recover();
        balance.force_scale(|body, cell| {
            let element = body.element(cell);
            Some(
                self.cells[self.search.index(cell)?]
                    .forces(element, &element.modes.gather(&body.solution)),
            )
        })
    }

    /// Finds the equilibrium at a target, from the state `before` whose predecessor was `earlier`.
    pub fn equilibrate(
        &mut self,
        balance: &mut Balance,
        attempt: &Attempt<'_>,
        before: &[f64],
    ) -> Result<Outcome, Failure> {
        let diameter = self.specimen.diameter;
        let (mut scale, mut reshaped) = (attempt.force_scale, false);
        // Iterations since the strengths last changed, changes of them since a cell last cracked, and roots to try at once.
        let (mut iterations, mut rounds, mut roots) = (0, 0, 1);
        let mut solved = false;
        loop {
            attempt.check_interrupt()?;
            self.update_cells(balance);
            let mut factorised = std::mem::take(&mut reshaped);
            if factorised {
                self.factorise(balance)?;
            }
            self.update_forces(balance);
            if attempt.force_scale == 0.0 && solved {
                scale = self.force_scale(balance);
            }
            let residual = relative(balance.imbalance(), scale);
            self.imbalance = balance.imbalance().min(self.k.smax * scale);
let lag = self.measure();
            if self.k.trace > 1.0 {
                eprint!(
                    "\n r {residual:.1e} lag {:.1e} n {} ",
                    lag.either_way,
                    self.cells.len()
                );
            }
            if lag.widest >= diameter {
                return Err(Failure::Separated);
            }
            // While the strengths are far from the law, a rough equilibrium is enough to improve them.
            let rough = FORCE_TOLERANCE.max(self.k.loose * lag.either_way.min(0.02));
            if balance.meets(&attempt.target)
                && residual <= rough
                && (iterations > 0 || residual <= FORCE_TOLERANCE)
            {
                if attempt.may_shorten && lag.softening > GREATEST_SOFTENING {
                    return Err(Failure::TooLong);
                }
                let settled = (if rounds < PATIENCE {
                    lag.either_way
                } else {
                    lag.too_strong
                }) <= LAW_TOLERANCE && !lag.touching;
                let threshold = 1.0 + LAW_TOLERANCE;
                let mut failing = Vec::new();
                if settled || lag.either_way < 5.0 * LAW_TOLERANCE {
                    let candidates = self
                        .search
                        .near_cracks(threshold, |cell| self.near_load(&balance.body, cell));
                    failing = independent(&self.specimen, &candidates, usize::MAX);
                }
                if failing.is_empty() && settled && residual <= FORCE_TOLERANCE {
                    scale = self.force_scale(balance).max(attempt.force_scale);
                    let candidates = self
                        .search
                        .anywhere(threshold, |cell| self.load(&balance.body, cell));
                    // One root may relieve the others. Where it does not, take more of them each time.
                    failing = independent(&self.specimen, &candidates, roots);
                    roots *= 2;
                    let residual = relative(balance.imbalance(), scale);
                    if failing.is_empty() && residual <= FORCE_TOLERANCE {
                        return Ok(Outcome {
                            force_scale: scale,
                            residual,
                            softening: lag.softening,
                        });
                    }
                }
                if !settled || !failing.is_empty() {
                    self.follow_law(rounds);
                    (iterations, rounds) = (0, rounds + 1);
                    if rounds > MOST_ROUNDS {
                        return Err(Failure::Diverged);
                    }
                    if !failing.is_empty() {
                        self.crack(&mut balance.body, &failing, before);
                        (reshaped, rounds) = (true, 0);
                        continue;
                    }
                    self.update_forces(balance);
                    factorised = false;
                }
            }
            iterations += 1;
            if iterations > MOST_ITERATIONS {
                return Err(Failure::Diverged);
            }
            if !factorised && !self.cells.is_empty() {
                self.factorise(balance)?;
            }
            self.iterate(balance, &attempt.target)?;
            solved = true;
        }
    }

    fn reached(&self, index: usize) -> f64 {
        self.widths[index]
    }

    /// The cracked cells' part in the step from `before`.
    pub fn account(&self, body: &Body, before: &[f64]) -> CrackWork {
        let (mut work, earlier) = (CrackWork::default(), self.committed_widths());
        for (index, cell) in self.cells.iter().enumerate() {
            let element = body.element(cell.history.cell);
            let locals = [before, &body.solution].map(|solution| element.modes.gather(solution));
            cell.account(
                element,
                locals, [if cell.history.fresh { earlier[index] } else { cell.history.width }, self.reached(index)],
                self.specimen.cohesion(cell.history.cell),
                &mut work,
            );
        }
        work
    }

    pub fn commit(&mut self, body: &Body) {
        for index in 0..self.cells.len() {
            let width = self.reached(index); let cell = &mut self.cells[index]; cell.clearance = if std::mem::take(&mut cell.touched) { 0.0 } else { self.clearances[index] }; let element = body.element(self.cells[index].history.cell);
self.cells[index].commit(element, &element.modes.gather(&body.solution), width);
        }
        self.begin(body);
    }
}

/// Rounds of strengths after which widths may only grow.
const PATIENCE: usize = 16;
/// A snap moves the strengths by about the tolerance in each round at its slowest.
const MOST_ROUNDS: usize = 2000;
/// Newton's method takes two to ten iterations; beyond this a shorter step is quicker.
const MOST_ITERATIONS: usize = 200;

pub(crate) fn relative(imbalance: f64, scale: f64) -> f64 {
    if imbalance == 0.0 {
        0.0
    } else {
        imbalance / scale
    }
}
