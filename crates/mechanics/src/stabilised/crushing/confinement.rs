//! The pressure that confines crushing cells, and how the one in use follows it.

use crackel_laws::crushing::{CrushLaw, Frozen, Lateral};
use crackel_laws::tensor::add_scaled;

use super::Crushing;
use super::cell::{CrushingCell, MaterialPoint};
use super::history::ConvergedState;
use crate::stabilised::constants::SLIGHT_CONFINEMENT;
use crate::stabilised::lag::{ConstitutiveResidual, StaggeredIteration};

/// The share of a change of confinement that is taken at once. A strength grows several times as fast as its pressure, and
/// lowers that pressure as it does, so the whole would overshoot.
const CONFINING_PACE: f64 = 0.3;

/// Below this fraction of its greatest thrust, the stresses of a point say too little of those that it would have again.
const UNLOADED: f64 = 0.3;

impl MaterialPoint {
    fn under(&self, law: &CrushLaw, pressure: f64) -> Frozen {
        ConvergedState {
            pressure,
            ..self.converged
        }
        .frozen(law)
    }

    /// Its thrust over the greatest so far.
    fn loading(&self) -> f64 {
        let permanent = self.frozen.permanent;
        (self.correction.max_effective_stress - permanent)
            / (self.max_effective_stress() - permanent)
    }

    /// The stresses across its thrust in the present state.
    pub fn lateral(&self, law: &CrushLaw) -> Lateral {
        let found = law.lateral(law.compressions(&self.correction), self.out_of_plane);
        let (reach, loaded) = (self.max_effective_stress(), self.loading());
        Lateral {
            // Beyond the peak the stress across tells no more, as the concrete has spread.
            peak: if reach < self.frozen.effective_peak {
                found.peak
            } else {
                self.converged.peak
            },
            // The pressure of a point that unloads falls with its thrust, and comes back with it.
            pressure: if loaded > UNLOADED {
                found.pressure / loaded
            } else {
                self.converged.pressure
            },
        }
    }

    /// The pressure to use next.
    pub fn next_pressure(&self) -> f64 {
        self.pressure + CONFINING_PACE * (self.due_pressure - self.pressure)
    }
}

impl CrushingCell {
    /// How much of it is inelastic, and that times its present confining pressure.
    pub fn weighted_pressure(&self) -> [f64; 2] {
        self.points.iter().fold([0.0; 2], |sum, it| {
            let weight = it.row.volume * (it.correction.corrections[1] + it.frozen.permanent);
            if weight > 0.0 {
                add_scaled(sum, weight, [1.0, it.lateral(&self.law).pressure])
            } else {
                sum
            }
        })
    }

    /// Notes how far the strength under the confinement that is in use is from that under the present one.
    pub fn add_confinement_residual(
        &mut self,
        pressure: f64,
        size: f64,
        lag: &mut ConstitutiveResidual,
    ) {
        let law = &self.law;
        for point in self
            .points
            .iter_mut()
            .filter(|it| it.correction.corrections[1] > 0.0)
        {
            point.due_pressure = pressure;
            if point.due_pressure != point.pressure {
                let mut due = point.under(law, point.due_pressure);
                due.limit *= point.frozen.limit / point.frozen.peak;
                let thrust = point.correction.max_effective_stress - point.frozen.permanent;
                let excess = law.carried(&point.frozen, thrust)[0] - law.carried(&due, thrust)[0];
                let excess = excess
                    - excess.clamp(
                        -SLIGHT_CONFINEMENT * law.strength,
                        SLIGHT_CONFINEMENT * law.strength,
                    );
                let shortening = (point.correction.effective_stresses[1]
                    - point.converged.effective_stresses[1])
                    / law.modulus;
                lag.add_force(excess * point.row.volume / size, shortening * size);
            }
        }
    }

    /// Moves the confinement that is in use towards the present one. The cell must be frozen afterwards.
    pub fn follow_confinement(&mut self, round: StaggeredIteration) {
        for point in &mut self.points {
            let due = point.next_pressure();
            let next = round.relaxed(&mut point.relaxation, point.pressure, due);
            if next != point.pressure {
                (point.pressure, point.frozen) = (next, point.under(&self.law, next));
            }
        }
        self.confinement = self.law.confinement(self.mean(|it| it.pressure));
    }

    /// Whether it has lost a good part of its greatest thrust.
    pub fn is_unloaded(&self) -> bool {
        self.mean(MaterialPoint::loading) < 1.0 - UNLOADED
    }
}

impl Crushing {
    /// Notes the compression out of the plane of each point, given its cell and its two compressions in the plane.
    pub fn confine(&mut self, out_of_plane: impl Fn(usize, [f64; 2]) -> f64) {
        for CrushingCell {
            points,
            law,
            history,
            ..
        } in &mut self.cells
        {
            (points.iter_mut()).for_each(|it| {
                it.out_of_plane = out_of_plane(history.cell, law.compressions(&it.correction))
            });
        }
    }

    /// The pressure is a mean over the cells that crush around each. That of one cell alone would feed on its own dilation.
    pub(super) fn add_confinement_residual(&mut self, lag: &mut ConstitutiveResidual) {
        let (domain, own) = (
            &self.domain,
            Vec::from_iter(self.cells.iter().map(CrushingCell::weighted_pressure)),
        );
        let mut ignored = ConstitutiveResidual::default();
        let lag = if self.holds_confinement {
            &mut ignored
        } else {
            lag
        };
        for cell in &mut self.cells {
            if cell.around.is_empty() {
                cell.around = domain.surround(&[cell.history.cell], 1);
            }
            let near = cell
                .around
                .iter()
                .filter_map(|&other| own.get(self.index[other] as usize));
            let [weight, sum] = near.fold([0.0; 2], |sum, &it| add_scaled(sum, 1.0, it));
            if weight > 0.0 {
                cell.add_confinement_residual(
                    sum / weight,
                    domain.shape(cell.history.cell).size(),
                    lag,
                );
            }
        }
    }
}
