//! The strengths of the cracked cells, which follow the widths that their windows measure.

use super::Stabilised;
use crate::tensor::norm;

/// Rounds of strengths after which widths may only grow, which must come to an end.
/// Half-way there the changes are halved, which settles most swings.
pub(super) const PATIENCE: usize = 16;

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
        let share = if rounds < PATIENCE / 2 { 1.0 } else { 0.5 };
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
            let width = if new >= old {
                new
            } else if rounds < PATIENCE {
                old + share * (new - old)
            } else {
                old
            };
            self.set_width(index, width);
        }
        self.cells
            .iter_mut()
            .for_each(|cell| cell.set_strain(cell.strain));
    }
}
