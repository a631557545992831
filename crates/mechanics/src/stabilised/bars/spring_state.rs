//! One spring of the bars during a step.

use crackel_laws::bar_springs::{Bounds, ConvergedState, Frozen};
use crackel_stepping::{InternalWork, PathWork};

use crate::body::springs::{Kind, Row, Spring, value};
use crate::stabilised::constants::{FLOOR, STALE};
use crate::stabilised::lag::{ConstitutiveResidual, StaggeredIteration};
use crate::stabilised::term::ForceUpdate;

#[derive(Clone, Debug)]
pub(super) struct BarSpringState {
    pub spring: Spring,
    pub converged: ConvergedState,
    /// Its row at the start of the step, if its cell has changed since.
    pub earlier_row: Option<Row>,
    frozen: Frozen,
    /// The tension beyond which steel slides out of its anchorage.
    pub limit: f64,
    /// The strain at which it has ruptured in this step.
    pub rupture: Option<f64>,
    pub strain: f64,
    pub stress: f64,
    tangent: f64,
    /// Its tangent in the present factorisation, and the change of its strain along the last direction.
    pub factorised: f64,
    pub change: f64,
    /// Its stress as that is counted among the forces out of balance.
    counted: [f64; 1],
}

impl BarSpringState {
    pub fn new(spring: Spring, mut converged: ConvergedState) -> Self {
        if !spring.acts {
            // It may just have been removed.
            converged.stress = 0.0;
        }
        Self {
            frozen: spring.law.freeze(&converged, converged.max_strain, 1.0),
            spring,
            converged,
            earlier_row: None,
            limit: f64::INFINITY,
            rupture: None,
            strain: converged.strain,
            stress: converged.stress,
            tangent: 0.0,
            factorised: f64::NAN,
            change: 0.0,
            counted: [0.0],
        }
    }

    /// Starts a step with a `share` of its grip.
    pub fn begin(&mut self, share: f64) {
        (self.earlier_row, self.rupture) = (None, None);
        self.frozen = self
            .spring
            .law
            .freeze(&self.converged, self.converged.max_strain, share);
    }

    pub fn acts(&self) -> bool {
        self.spring.acts && !self.converged.broken && self.rupture.is_none()
    }

    fn respond(&self, strain: f64) -> [f64; 2] {
        if !self.acts() {
            return [0.0; 2];
        }
        match self
            .spring
            .law
            .respond(&self.converged, &self.frozen, strain)
        {
            [stress, _] if stress > self.limit => [self.limit, 0.0],
            response => response,
        }
    }

    /// The strain from which its law counts now. For steel, that is how far it has slid out of its anchorage.
    pub fn origin(&self) -> f64 {
        let is_sliding = self.stress >= self.limit && self.acts();
        let slid = is_sliding
            .then(|| self.strain - self.spring.law.strain_at(&self.converged, self.limit));
        self.converged.origin + slid.unwrap_or(0.0).max(0.0)
    }

    pub fn set_strain(&mut self, strain: f64) {
        self.strain = strain;
        [self.stress, self.tangent] = self.respond(strain);
    }

    /// Takes the present tangent for the matrix, unless the one there is near enough, and says whether it did.
    pub fn renew_tangent(&mut self, exact: bool) -> bool {
        let tangent = self.tangent + FLOOR * self.spring.law.stiffness;
        let near = (tangent - self.factorised).abs() <= if exact { 0.0 } else { STALE * tangent };
        if !near {
            self.factorised = tangent;
        }
        !near
    }

    /// The work of the stress on the last direction after a step length along it, less what the tangent predicts.
    pub fn slope_correction(&self, share: f64) -> f64 {
        let stress = self.respond(self.strain + share * self.change)[0];
        self.spring.weight
            * self.change
            * (stress - self.stress - share * self.factorised * self.change)
    }

    pub fn advance(&mut self, step_length: f64) {
        self.counted[0] += step_length * self.factorised * self.change;
        self.set_strain(self.strain + step_length * self.change);
    }

    pub fn add_forces(&mut self, update: ForceUpdate, forces: &mut [f64]) {
        let force = self.spring.weight * update.take(&mut self.counted, [self.stress])[0];
        if force != 0.0 {
            (self.spring.row.iter())
                .for_each(|&(unknown, weight)| forces[unknown as usize] += force * weight);
        }
    }

    /// Whether it may be beyond a peak of its law.
    pub fn softens(&self) -> bool {
        (self.spring.law).may_have_fallen(self.max_strain().max(self.frozen.max_strain))
    }

    fn max_strain(&self) -> f64 {
        self.converged
            .max_strain
            .max((self.strain - self.origin()).abs())
    }

    pub fn add_law_residual(&self, lag: &mut ConstitutiveResidual) {
        let law = &self.spring.law;
        if self.acts() && self.softens() {
            let due = law.respond(
                &self.converged,
                &law.freeze(&self.converged, self.max_strain(), self.frozen.share),
                self.strain,
            )[0];
            lag.add_force(
                self.spring.weight * (self.stress.abs() - due.abs()),
                self.strain - self.converged.strain,
            );
        }
    }

    pub fn update_frozen_state(&mut self, round: StaggeredIteration) {
        let law = &self.spring.law;
        if self.softens() {
            let max_strain = round.width(
                self.frozen.max_strain,
                self.max_strain(),
                self.converged.max_strain,
            );
            self.frozen = law.freeze(&self.converged, max_strain, self.frozen.share);
            self.set_strain(self.strain);
        }
    }

    /// Adds its part in the step from `before` to `now`.
    pub fn add_work(&self, [before, now]: [&[f64]; 2], work: &mut InternalWork) {
        let (
            Spring {
                weight,
                law,
                row,
                kind,
                ..
            },
            converged,
        ) = (&self.spring, &self.converged);
        work.product += weight * self.stress * self.strain;
        work.elastic += 0.5 * weight * self.stress * self.stress / law.stiffness;
        if let Some(earlier) = &self.earlier_row {
            let misfits = converged.stress * (value(earlier, now) - self.strain)
                + self.stress * (converged.strain - value(row, before));
            work.transition_energy += 0.5 * weight * misfits;
        }
        let pulled_out = self.origin() - converged.origin;
        if pulled_out > 0.0 {
            work.bond += PathWork {
                smooth: 0.5 * weight * (converged.stress + self.stress) * pulled_out,
                least: weight
                    * self
                        .stress
                        .min(0.5 * (converged.stress + self.stress))
                        .max(0.0)
                    * pulled_out,
            };
        }
        let slid = self.strain
            - converged.strain
            - pulled_out
            - (self.stress - converged.stress) / law.stiffness;
        let taken = match self.rupture {
            Some(strain) => PathWork::exactly(
                weight * converged.stress * (strain + converged.origin - converged.strain).max(0.0),
            ),
            None if matches!(law.bounds, Bounds::None) => return,
            None => {
                let smooth = 0.5 * weight * (converged.stress + self.stress) * slid;
                PathWork {
                    smooth,
                    // Sliding back takes work too, though the mean of the two stresses may point the other way.
                    least: smooth.min(weight * self.stress * slid).max(0.0),
                }
            }
        };
        *if *kind == Kind::Steel {
            &mut work.steel
        } else {
            &mut work.bond
        } += taken;
    }

    pub fn commit(&mut self) {
        let acts = self.spring.acts;
        self.converged = ConvergedState {
            strain: self.strain,
            stress: self.stress,
            max_strain: if acts { self.max_strain() } else { 0.0 },
            origin: if acts { self.origin() } else { self.strain },
            broken: self.converged.broken || self.rupture.is_some(),
            rounding: match self.acts() && self.stress < self.limit {
                true => (self.spring.law).rounding_after(
                    &self.converged,
                    self.strain - self.converged.origin,
                    self.stress,
                ),
                false => self.converged.rounding,
            },
        };
    }
}
