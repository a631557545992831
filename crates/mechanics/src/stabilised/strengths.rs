//! The strengths of the cracked cells, which follow the widths that their windows measure.

use super::Stabilised;
use crate::tensor::norm;

/// Rounds of strengths after which widths may only grow, which must come to an end.
const PATIENCE: usize = 16;

/// The bounds on the share of a change that a round takes. Under arc-length control the widths overshoot by about
/// their own size over Gf/ft, which stays below ten. Beyond twice the change, nothing more is gained.
const SHARES: [f64; 2] = [0.1, 2.0];

/// A crack counts as clear of contact while it keeps the first part of its greatest width, and as
/// touching below the second. The gap between them keeps it from changing sides at each round.
const CLEAR: f64 = 0.25;
const TOUCHING: f64 = 0.05;

/// The lag is measured against the strongest crack, so that a tail is followed as closely as a peak,
/// down to this part of the strength, where the tolerance on the law meets that on the forces.
const WEAKEST: f64 = 0.05;

/// The width of the crack at one cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Width {
    /// The greatest so far.
    pub greatest: f64,
    /// The present one, less what is squeezed.
    net: f64,
}

impl Width {
    pub fn clearance(self) -> f64 {
        (self.net - CLEAR * self.greatest).max(0.0)
    }

    fn touches(self) -> bool {
        self.net < TOUCHING * self.greatest
    }
}

/// How far the strengths in use are from the law.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lag {
    pub either_way: f64,
    too_strong: f64,
    /// The loss of traction since the last step.
    pub softening: f64,
    pub widest: f64,
    /// Whether faces touch that were taken to be clear.
    touching: bool,
}

impl Lag {
    pub fn within(self, tolerance: f64, rounds: usize) -> bool {
        let lag = if rounds < PATIENCE {
            self.either_way
        } else {
            self.too_strong
        };
        lag <= tolerance && !self.touching
    }
}

/// Aitken's relaxation: the share of each change that would end the lag, judged from the last two rounds.
#[derive(Debug, Default)]
pub(super) struct Relaxation {
    lags: Vec<f64>,
    share: f64,
}

impl Relaxation {
    fn next(&mut self, rounds: usize, lags: impl ExactSizeIterator<Item = f64>) -> f64 {
        self.lags.resize(lags.len(), 0.0);
        let (mut along, mut square) = (0.0, 0.0);
        for (old, new) in self.lags.iter_mut().zip(lags) {
            (along, square) = (along + *old * (*old - new), square + (*old - new).powi(2));
            *old = new;
        }
        // A lag that grows is a snap, which is followed at the plain pace.
        let shrinks = rounds > 0 && along > 0.0;
        // Widths that can no longer fall must not overshoot.
        let most = if rounds < PATIENCE { SHARES[1] } else { 1.0 };
        self.share = if shrinks {
            (self.share * along / square).clamp(SHARES[0], most)
        } else {
            1.0
        };
        self.share
    }
}

impl Stabilised {
    /// Measures the widths, and compares the strengths in use with the law.
    pub(super) fn measure(&mut self) -> Lag {
        self.strains.clear();
        self.strains.extend(self.cells.iter().map(|cell| {
            let [a, b] = cell.cohesive(cell.answer.axes.crack_strain);
            [a.max(0.0) + b.max(0.0), a + b]
        }));
        let flaws = self.cells.iter().filter(|cell| cell.cut.is_some());
        let pressure = flaws
            .map(|cell| norm(cell.answer.stress()))
            .fold(0.0, f64::max);
        let (mut lag, mut strongest) = (Lag::default(), WEAKEST);
        self.widths.clear();
        for (index, cell) in self.cells.iter().enumerate() {
            let [open, net] = self.windows.width(index, &self.strains);
            let width = Width {
                greatest: open.max(cell.history.width),
                net,
            };
            self.widths.push(width);
            lag.widest = lag.widest.max(width.greatest);
            lag.touching |= cell.clearance > 0.0 && width.touches();
            let mut excess = 0.0;
            if let Some(cohesion) = self.specimen.cohesion(cell.history.cell) {
                let traction = cohesion.traction(width.greatest);
                excess = (cell.traction - traction) / cohesion.strength;
                strongest = strongest.max(traction / cohesion.strength);
                // A cell that joins an open crack takes over its strength; that is no softening of the crack.
                let own = self.strains[index][0] * self.windows.list[index].size;
                if width.greatest > cell.history.width
                    && (!cell.history.fresh || own > 0.5 * width.greatest)
                {
                    let loss = cohesion.traction(cell.history.width) - traction;
                    lag.softening = lag.softening.max(loss / cohesion.strength);
                }
            }
            if cell.cut.is_some() && pressure > 0.0 {
                excess = excess.max(cell.grip_error(self.coulomb(index).grip) / pressure);
            }
            lag.either_way = lag.either_way.max(excess.abs());
            lag.too_strong = lag.too_strong.max(excess);
        }
        if pressure == 0.0 {
            (lag.either_way, lag.too_strong) =
                (lag.either_way / strongest, lag.too_strong / strongest);
        }
        lag
    }

    /// Moves the strengths to the law.
    pub(super) fn follow_law(&mut self, rounds: usize) {
        let lags = self.cells.iter().zip(&self.widths).map(|(cell, width)| {
            let cohesion = self.specimen.cohesion(cell.history.cell);
            cohesion.map_or(0.0, |cohesion| {
                (cell.traction - cohesion.traction(width.greatest)) / cohesion.strength
            })
        });
        let share = self.relaxation.next(rounds, lags);
        // Friction may swing about its answer. Ever smaller shares damp any swing out, but must still arrive.
        let grip_share = (4.0 / rounds as f64).clamp(0.1, 1.0);
        for index in 0..self.cells.len() {
            let coulomb = self.coulomb(index);
            let (cell, measured) = (&mut self.cells[index], self.widths[index]);
            cell.friction = cell.friction.towards(coulomb, grip_share);
            if measured.touches() {
                cell.clearance = 0.0;
            }
            let (old, new) = (cell.width, measured.greatest);
            let least = if rounds < PATIENCE {
                cell.history.width
            } else {
                old
            };
            let width = (old + share * (new - old)).max(least);
            self.set_width(index, width);
        }
        self.cells
            .iter_mut()
            .for_each(|cell| cell.set_strain(cell.strain));
    }
}
