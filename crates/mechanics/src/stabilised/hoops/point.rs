//! The gap of one cell's hoop during a step.

use crackel_laws::cohesion::Cohesion;
use crackel_laws::confinement::Confinement;
use crackel_laws::crushing::{CrushLaw, Lateral, ONSET, kupfer};
use crackel_laws::hoop::{Compression, HoopLaw, HoopResponse};
use crackel_stepping::{InternalWork, PathWork};
use serde::{Deserialize, Serialize};

use crate::body::Body;
use crate::domain::Domain;
use crate::stabilised::constants::{
    FLOOR, REGULARISATION, SLIGHT_CONFINEMENT, STALE, TRANSITION_RATIO,
};
use crate::stabilised::lag::{ConstitutiveResidual, StaggeredIteration};
use crate::stabilised::term::ForceUpdate;

/// A tangent counts as changed only beside this fraction of the modulus, which is that of the least hoop steel.
const SOFT: f64 = 0.003;

/// The slope at a frozen strength in compression, over the modulus, as in the plane.
const CRUSHING_SLOPE: f64 = 1e-4;

/// The state at the end of the last step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct History {
    pub cell: usize,
    pub stress: f64,
    pub crack_strain: f64,
    /// The greatest so far, and its growth in the last step.
    pub max_crack_strain: f64,
    growth: f64,
    /// The fraction of the tensile strength that the compression in the plane has taken.
    weakened: f64,
    /// Whether its cracks have lost as much of their strength as a mature one in the plane.
    pub is_mature: bool,
    /// The permanent shortening, and the part of it that has come after the peak.
    pub crushed: f64,
    beyond_peak: f64,
    /// The strength that the compressions in the plane add, and the lesser of those, both over the strength.
    biaxial: f64,
    pressure: f64,
    /// The free strain by which crushing in the plane has spread the material, and its growth in the last step.
    spread: f64,
    spread_growth: f64,
}

#[derive(Debug)]
pub(super) struct HoopPoint {
    pub history: History,
    volume: f64,
    radius: f64,
    spacing: f64,
    crush_law: Option<CrushLaw>,
    confinement: Confinement,
    law: HoopLaw,
    /// The crack strain and the shortening beyond the peak that set the strengths for now.
    frozen: [f64; 2],
    /// The spread that is in use, and that which is due.
    pub spread: f64,
    pub due_spread: f64,
    gap: f64,
    pub response: HoopResponse,
    /// Its tangent in the present factorisation, and the change of its gap along the last direction.
    factorised: f64,
    pub change: f64,
    /// What it adds to the stress of an elastic gap, as that is counted among the forces out of balance.
    counted: [f64; 1],
    /// Whether it was taken up in this step, so that its history has no stress.
    pub is_fresh: bool,
}

impl HoopPoint {
    pub fn new(body: &Body, history: History) -> Self {
        let (domain, cell) = (body.domain(), history.cell);
        let hoop = body.hoop(cell).expect("the body goes round an axis");
        let mut point = Self {
            history,
            volume: hoop.volume,
            radius: domain.shape(cell).centre()[0],
            spacing: domain.radial_spacings[cell],
            crush_law: domain.crushing(cell),
            confinement: Confinement::NONE,
            law: HoopLaw {
                modulus: hoop.elasticity.gap,
                strength: f64::INFINITY,
                max_crack_strain: 0.0,
                hardening: 0.0,
                crushed: 0.0,
                compression: None,
            },
            frozen: [0.0; 2],
            spread: 0.0,
            due_spread: 0.0,
            gap: 0.0,
            response: HoopResponse::default(),
            factorised: f64::NAN,
            change: 0.0,
            counted: [0.0],
            is_fresh: false,
        };
        point.begin(body);
        point
    }

    fn cohesion<'a>(&self, domain: &'a Domain) -> Option<Cohesion<'a>> {
        Some(
            domain
                .cohesion(self.history.cell)?
                .weakened(self.history.weakened),
        )
    }

    pub fn begin(&mut self, body: &Body) {
        let history = self.history;
        self.law.compression = self.crush_law.map(|law| {
            self.confinement = law.confinement(history.pressure);
            let peak = law.strength * (1.0 + history.biaxial + self.confinement.gain);
            let lateral = Lateral {
                peak: law.strength * (1.0 + history.biaxial),
                pressure: history.pressure,
            };
            Compression {
                onset: ONSET * law.strength,
                peak,
                peak_shortening: (law.curve(lateral).effective_peak - peak) / law.modulus,
                limit: peak,
                hardening: CRUSHING_SLOPE * law.modulus,
            }
        });
        (self.law.max_crack_strain, self.law.crushed) = (history.max_crack_strain, history.crushed);
        (self.spread, self.due_spread, self.factorised, self.is_fresh) =
            (history.spread, history.spread, f64::NAN, false);
        self.gap = body.hoop_strains(history.cell, &body.solution)[1];
        self.extrapolate(body.domain(), 0.0);
    }

    pub fn extrapolate(&mut self, domain: &Domain, repeat: f64) {
        let History {
            max_crack_strain,
            growth,
            beyond_peak,
            spread,
            spread_growth,
            ..
        } = self.history;
        self.spread = spread + repeat * spread_growth;
        self.freeze(domain, [max_crack_strain + repeat * growth, beyond_peak]);
    }

    fn left_after(&self, beyond_peak: f64) -> f64 {
        (self.crush_law).map_or(1.0, |law| {
            law.left_after(beyond_peak * law.length, self.confinement)
        })
    }

    fn freeze(&mut self, domain: &Domain, frozen: [f64; 2]) {
        self.frozen = frozen;
        if let Some(cohesion) = self.cohesion(domain) {
            self.law.strength = cohesion.traction(frozen[0] * self.spacing);
            self.law.hardening =
                REGULARISATION * self.law.strength * self.spacing / cohesion.scale();
        }
        let left = self.left_after(frozen[1]);
        (self.law.compression.iter_mut()).for_each(|curve| curve.limit = left * curve.peak);
        self.set_gap(self.gap);
    }

    pub fn set_gap(&mut self, gap: f64) {
        (self.gap, self.response) = (gap, self.law.respond(gap - self.spread));
    }

    /// What it has to add to the stress of an elastic gap.
    pub fn take_correction(&mut self, update: ForceUpdate) -> f64 {
        update.take(
            &mut self.counted,
            [self.response.stress - self.law.modulus * self.gap],
        )[0]
    }

    pub fn advance(&mut self, step_length: f64) {
        let change = step_length * self.change;
        self.counted[0] += (self.factorised - self.law.modulus) * change;
        self.set_gap(self.gap + change);
    }

    /// The tangent for the matrix, unless the one there is near enough.
    pub fn renew_tangent(&mut self) -> Option<f64> {
        let tangent = self.response.tangent.max(FLOOR * self.law.modulus);
        let is_near =
            (tangent - self.factorised).abs() <= STALE * (tangent + SOFT * self.law.modulus);
        (!is_near).then(|| {
            self.factorised = tangent;
            tangent
        })
    }

    pub fn slope_correction(&self, step_length: f64) -> f64 {
        let change = step_length * self.change;
        let stress = self.law.respond(self.gap - self.spread + change).stress;
        self.volume * self.change * (stress - self.response.stress - self.factorised * change)
    }

    /// The greatest crack strain, and the shortening beyond the peak, with those of the present state.
    fn measured(&self) -> [f64; 2] {
        let beyond = (self.law.compression).map_or(0.0, |it| {
            self.response.crushed - it.peak_shortening.max(self.history.crushed)
        });
        [
            self.history
                .max_crack_strain
                .max(self.response.crack_strain),
            self.history.beyond_peak + beyond.max(0.0),
        ]
    }

    /// A stress in the hoop acts on the section as a force outwards, over the radial displacement.
    pub fn add_law_residual(&self, domain: &Domain, lag: &mut ConstitutiveResidual) {
        let (
            History {
                crack_strain,
                crushed,
                ..
            },
            now,
            [cracked, beyond],
        ) = (self.history, self.response, self.measured());
        let mut add = |stress: f64, strain: f64| {
            lag.add_force(stress * self.volume / self.radius, strain * self.radius)
        };
        if self.due_spread != self.spread {
            let due = self.law.respond(self.gap - self.due_spread).stress;
            let (excess, slight) = (
                due - now.stress,
                SLIGHT_CONFINEMENT * self.crush_law.map_or(0.0, |it| it.strength),
            );
            add(
                0.5 * (excess - excess.clamp(-slight, slight)),
                self.due_spread - self.history.spread,
            );
        }
        if let Some(curve) = self
            .law
            .compression
            .filter(|_| beyond.max(self.frozen[1]) > 0.0 && now.crushed > crushed)
        {
            add(
                curve.limit - curve.peak * self.left_after(beyond),
                now.crushed - crushed,
            );
            lag.stride = lag.stride.max((now.crushed - crushed) * self.radius);
        }
        if now.crack_strain > 0.0
            && let Some(cohesion) = self.cohesion(domain)
        {
            let excess = (self.law.strength - cohesion.traction(cracked * self.spacing))
                * now.crack_strain
                / cracked;
            lag.add_force(
                excess * self.volume / self.radius,
                (now.crack_strain - crack_strain) * self.radius,
            );
            lag.widest = lag.widest.max(now.crack_strain * self.radius);
            lag.stride = lag
                .stride
                .max((now.crack_strain - crack_strain) * self.radius);
        }
    }

    pub fn update_frozen_state(&mut self, domain: &Domain, round: StaggeredIteration) {
        let (measured, earlier) = (
            self.measured(),
            [self.history.max_crack_strain, self.history.beyond_peak],
        );
        if measured != self.frozen || self.spread != self.due_spread {
            self.spread = self.due_spread;
            self.freeze(
                domain,
                [0, 1].map(|it| round.width(self.frozen[it], measured[it], earlier[it])),
            );
        }
    }

    /// Adds its part in a step that started with some stress.
    pub fn add_work(&self, domain: &Domain, earlier_stress: f64, work: &mut InternalWork) {
        let (old, now, volume) = (&self.history, self.response, self.volume);
        work.product += volume * now.stress * self.gap;
        work.elastic += 0.5 * volume * now.stress * now.stress / self.law.modulus;
        let flow = self.spread - old.spread - (now.crushed - old.crushed);
        let smooth = 0.5 * volume * (earlier_stress + now.stress) * flow;
        work.crushing += PathWork {
            smooth,
            least: smooth.min(volume * now.stress * flow),
        };
        if now.crack_strain.max(old.crack_strain) > 0.0
            && let Some(cohesion) = self.cohesion(domain)
        {
            let reach = old.max_crack_strain;
            // The integral of the stress over the strength, along the secant and beyond it.
            let stroke = |strain: f64| {
                if strain < reach {
                    0.5 * strain * strain / reach
                } else {
                    strain - 0.5 * reach
                }
            };
            let stroke = volume * (stroke(now.crack_strain) - stroke(old.crack_strain));
            let [start, width] = [reach, self.measured()[0]].map(|it| it * self.spacing);
            let (mean, last) = (
                cohesion.mean_traction(start, width),
                cohesion.traction(width),
            );
            work.fracture += PathWork {
                smooth: mean * stroke,
                least: (last * stroke).min(mean * stroke),
            };
            work.stabilisation +=
                PathWork::exactly((self.law.strength.max(now.stress) - last) * stroke);
        }
    }

    /// Makes the present state the history, under the lesser and the greater compression in the plane.
    pub fn commit(&mut self, domain: &Domain, [least, most]: [f64; 2]) {
        let (old, now, [max_crack_strain, beyond_peak]) =
            (self.history, self.response, self.measured());
        self.history = History {
            stress: now.stress,
            crack_strain: now.crack_strain,
            max_crack_strain,
            growth: max_crack_strain - old.max_crack_strain,
            is_mature: self.cohesion(domain).is_some_and(|law| {
                law.matrix_traction(max_crack_strain * self.spacing)
                    < TRANSITION_RATIO * law.strength
            }),
            crushed: now.crushed,
            beyond_peak,
            spread: self.spread,
            spread_growth: self.spread - old.spread,
            ..old
        };
        let Some(law) = self.crush_law else { return };
        if max_crack_strain == 0.0 {
            self.history.weakened = law.weakening_under(most);
        }
        if -now.stress > ONSET * law.strength {
            self.history.pressure = least / law.strength;
            if beyond_peak == 0.0 {
                let ratio = if -now.stress > least {
                    ((most - least) / (-now.stress - least)).min(1.0)
                } else {
                    1.0
                };
                self.history.biaxial = kupfer(ratio) - 1.0;
            }
        }
    }

    /// Its greatest shortening so far, over that at its peak.
    pub fn extent(&self) -> f64 {
        self.law
            .compression
            .zip(self.crush_law)
            .map_or(0.0, |(curve, law)| match self.history.crushed {
                0.0 => 0.0,
                crushed => {
                    let before_peak = if self.history.beyond_peak > 0.0 {
                        1.0
                    } else {
                        (crushed / curve.peak_shortening).sqrt().min(1.0)
                    };
                    before_peak
                        + self.history.beyond_peak
                            / (curve.peak_shortening + curve.peak / law.modulus)
                }
            })
    }
}
