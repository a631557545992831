//! Concrete in compression.
//!
//! The law acts on each principal strain, and takes stress off what the material would otherwise carry along it.
//! The inelastic strain that goes with this spreads sideways by Poisson's ratio, so the stress across is as it was.
//! That holds in sound and cracked concrete alike, and the sum of the energies stays convex.

use crate::bulk::BulkLaw;
use crate::confinement::Confinement;
use crate::elasticity::Elasticity;
use crate::material::Material;
use crate::tensor::{Frame, Matrix3, Voigt, scaled};

/// Concrete is linear up to this fraction of its strength. Beyond, it follows Model Code 2010 within 3 % of the strength.
pub const ONSET: f64 = 1.0 / 3.0;

/// What crushed concrete still carries, over its strength. It keeps the rubble in place.
const RESIDUAL: f64 = 0.02;

/// The slope at a frozen strength, over the modulus. It makes the split of a shortening between cells unique.
const REGULARISATION: f64 = 1e-4;

/// The least that cracks leave of the strength, as in the Dutch guideline RTD 1016. It lies above the onset.
const LEAST_BESIDE_CRACKS: f64 = 0.4;

/// The fraction of the inelastic shortening that stays when the stress is gone, after Birtel and Mark (2006). The rest
/// is lost stiffness.
const PERMANENT: f64 = 0.7;

/// A permanent shortening is taken once its effective stress is this fraction of the strength: about 0.05 ‰. That spares
/// the many cells which are only just beyond the onset.
const LEAST_PERMANENT: f64 = 0.05;

/// An *effective stress* is a shortening times the modulus: the stress that it would cause if all were elastic.
#[derive(Clone, Copy, Debug)]
pub struct CrushLaw {
    pub strength: f64,
    /// The effective stress at the peak, over the strength.
    ratio: f64,
    pub modulus: f64,
    poisson: f64,
    /// The shortening after the peak over which the strength is lost.
    travel: f64,
    pub length: f64,
    /// The pressure of hoops that are not in the model, over the strength.
    stated_pressure: f64,
    elasticity: Elasticity,
}

/// What is fixed during Newton's method.
#[derive(Clone, Copy, Debug)]
pub struct Frozen {
    /// The strength under the stress across, and what cracks and softening leave of it.
    pub peak: f64,
    pub limit: f64,
    /// The effective stress at that peak.
    pub effective_peak: f64,
    /// The parts of the peak that are due to confinement: that of the pressure itself, which is elastic, and the rest.
    pub confined: [f64; 2],
    /// The greatest effective stress up to the last step. Below it the stress follows a secant.
    pub max_effective_stress: f64,
    /// The part of that which has become permanent, and is no longer in the strain that the law is given.
    pub permanent: f64,
}

/// The stresses across a thrust, as they bear on its strength.
#[derive(Clone, Copy, Debug)]
pub struct Lateral {
    /// The peak under the greater of them, less the lesser.
    pub peak: f64,
    /// The lesser, over the strength.
    pub pressure: f64,
}

/// A shortening that has become permanent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settlement {
    /// Its effective stress.
    pub growth: f64,
    /// Its strain in the plane, and that out of it.
    pub strain: Voigt,
    pub spread: f64,
    /// What the material must swell each way across the thrust beyond that, if the shortening is to keep its volume.
    pub dilation: f64,
}

/// The response to a strain. Pairs are along the greater and the lesser principal strain.
#[derive(Clone, Copy, Debug)]
pub struct StressCorrection {
    pub frame: Frame,
    pub effective_stresses: [f64; 2],
    /// The compression that is taken off.
    pub corrections: [f64; 2],
    /// The greater effective stress, with its permanent part and that from the spreading along the other axis.
    pub max_effective_stress: f64,
    /// The slopes of the corrections with the effective stresses.
    slopes: [[f64; 2]; 2],
}

impl CrushLaw {
    pub fn of(material: &Material, elasticity: Elasticity) -> Option<Self> {
        let (crushing, strength) = (material.crushing?, material.compressive_strength?);
        let modulus = elasticity.uniaxial();
        Some(Self {
            strength,
            // The curve must lie below its first tangent.
            ratio: (modulus * crushing.peak_strain / strength).max(1.1),
            modulus,
            poisson: (elasticity.cross / elasticity.direct).clamp(0.0, 0.5),
            travel: 2.0 * crushing.energy / strength,
            length: crushing.length,
            stated_pressure: crushing.confining_pressure / strength,
            elasticity,
        })
    }

    /// The same curve for a modulus and a strength that are some multiples of its own.
    #[inline]
    pub fn scaled(self, modulus: f64, strength: f64) -> Self {
        Self {
            strength: strength * self.strength,
            stated_pressure: self.stated_pressure / strength,
            modulus: modulus * self.modulus,
            elasticity: self.elasticity.times(modulus),
            ..self
        }
    }

    /// The greater effective stress of a strain, over that at the onset.
    #[inline]
    pub fn load(&self, strain: Voigt) -> f64 {
        -self.modulus * Frame::principal(strain).1[1] / (ONSET * self.strength)
    }

    /// What a `pressure` across the thrust, over the strength, does together with that of the stated hoops.
    #[inline]
    pub fn confinement(&self, pressure: f64) -> Confinement {
        Confinement::new(pressure + self.stated_pressure)
    }

    /// The curve of a point that has yet to be loaded, under some stresses across it.
    #[inline]
    pub fn curve(&self, lateral: Lateral) -> Frozen {
        let confinement = self.confinement(lateral.pressure);
        // The law limits the stress along less Poisson's ratio times that across.
        let confined = [
            (1.0 - self.poisson) * lateral.pressure,
            (confinement.gain - lateral.pressure).max(0.0),
        ]
        .map(|it| it * self.strength);
        let peak = lateral.peak + confined[0] + confined[1];
        Frozen {
            peak,
            limit: peak,
            effective_peak: self.ratio
                * (lateral.peak + confinement.further_peak_strain() * self.strength),
            confined,
            max_effective_stress: 0.0,
            permanent: 0.0,
        }
    }

    /// The rising curve of a point, and its slope. What confinement adds comes as a parabola, so that more of it never
    /// lowers the stress.
    #[inline]
    fn confined_rising(&self, frozen: &Frozen, effective_stress: f64) -> [f64; 2] {
        let [pressed, gain] = frozen.confined;
        let [value, slope] = self.rising(frozen.peak - pressed - gain, effective_stress - pressed);
        if gain == 0.0 {
            return [value + pressed, slope];
        }
        let span = frozen.effective_peak - pressed - ONSET * self.strength;
        let left = ((frozen.effective_peak - effective_stress) / span).clamp(0.0, 1.0);
        [
            value + pressed + gain * (1.0 - left * left),
            slope + 2.0 * gain * left / span,
        ]
    }

    /// No stress across.
    #[inline]
    pub fn unconfined(&self) -> Lateral {
        Lateral {
            peak: self.strength,
            pressure: 0.0,
        }
    }

    /// The rising curve to a peak, and its slope. It is shifted to meet the straight line at the onset.
    #[inline]
    fn rising(&self, peak: f64, effective_stress: f64) -> [f64; 2] {
        let (k, onset, effective_peak) = (self.ratio, ONSET * self.strength, self.ratio * peak);
        if effective_stress <= onset {
            return [effective_stress, 1.0];
        } else if effective_stress >= effective_peak {
            return [peak, 0.0];
        }
        let curve = |effective_stress: f64| {
            let eta = effective_stress / effective_peak;
            let below = 1.0 + (k - 2.0) * eta;
            [
                peak * eta * (k - eta) / below,
                (1.0 - eta) * (k + (k - 2.0) * eta) / (k * below * below),
            ]
        };
        let ([value, slope], shift) = (curve(effective_stress), onset - curve(onset)[0]);
        let left = (effective_peak - effective_stress) / (effective_peak - onset);
        [
            value + shift * left * left,
            slope - 2.0 * shift * left / (effective_peak - onset),
        ]
    }

    /// What is carried at an effective stress, and its slope.
    #[inline]
    pub fn carried(&self, frozen: &Frozen, effective_stress: f64) -> [f64; 2] {
        if effective_stress <= 0.0 {
            return [effective_stress, 1.0];
        }
        let reach = frozen.max_effective_stress - frozen.permanent;
        let farthest = effective_stress.max(reach);
        let [value, slope] = match self.confined_rising(frozen, farthest + frozen.permanent) {
            // Confinement can lift the curve above the elastic line.
            [value, _] if value.min(frozen.limit) > farthest => [farthest, 1.0],
            [value, slope] if value < frozen.limit => [value, slope],
            _ => [frozen.limit, 0.0],
        };
        // It starts anew in each step, so that it does not add up.
        let (value, slope) = (
            value + REGULARISATION * (farthest - reach.max(value)).max(0.0),
            (slope + REGULARISATION).min(1.0),
        );
        if effective_stress < farthest {
            [value * effective_stress / farthest, value / farthest]
        } else {
            [value, slope]
        }
    }

    /// The compressions across the thrust and along it that a correction leaves. A tension across counts as none.
    #[inline]
    pub fn compressions(&self, correction: &StressCorrection) -> [f64; 2] {
        let [across, along] =
            [0, 1].map(|axis| self.coupled(correction, axis) - correction.corrections[axis]);
        let across =
            ((across + self.poisson * along) / (1.0 - self.poisson * self.poisson)).max(0.0);
        [across, along + self.poisson * across]
    }

    /// The effective stress along an axis, with that from the spreading along the other.
    #[inline]
    fn coupled(&self, correction: &StressCorrection, axis: usize) -> f64 {
        correction.effective_stresses[axis] + self.poisson * correction.corrections[1 - axis]
    }

    /// What the compressions in the plane, and one `out` of it, do to the strength along the greater of the former.
    #[inline]
    pub fn lateral(&self, [across, along]: [f64; 2], out: f64) -> Lateral {
        let least = across.min(out).max(0.0);
        let excess = |stress: f64| {
            if along > least {
                ((stress - least) / (along - least)).clamp(0.0, 1.0)
            } else {
                0.0
            }
        };
        Lateral {
            peak: self.strength
                * kupfer(excess(across.max(out)))
                * (1.0 - self.poisson * excess(across)),
            pressure: least / self.strength,
        }
    }

    /// The fraction of the strength that is left after a shortening beyond the peak.
    #[inline]
    pub fn left_after(&self, shortening: f64, confinement: Confinement) -> f64 {
        let further = confinement.further_strain(self.ratio * self.strength / self.modulus);
        (1.0 - shortening / (self.travel + further * self.length)).max(RESIDUAL)
    }

    /// How much more of the effective stress becomes permanent in a state, and the strain that this leaves. Both are
    /// such that the stress stays as it is.
    pub fn settle(&self, frozen: &Frozen, correction: &StressCorrection) -> Option<Settlement> {
        let reach = frozen
            .max_effective_stress
            .max(correction.max_effective_stress)
            - frozen.permanent;
        let inelastic = frozen.permanent + reach - self.carried(frozen, reach)[0];
        let growth = PERMANENT * inelastic - frozen.permanent;
        (growth > LEAST_PERMANENT * self.strength).then(|| {
            let [across, along] = [0, 1].map(|axis| {
                growth / reach * self.coupled(correction, axis).max(0.0) / self.modulus
            });
            let [xx, yy, xy] = correction.frame.global_stress([
                self.poisson * along - across,
                self.poisson * across - along,
                0.0,
            ]);
            Settlement {
                growth,
                strain: [xx, yy, 2.0 * xy],
                spread: self.poisson * (across + along),
                dilation: (0.5 - self.poisson) * (along - across) / PERMANENT,
            }
        })
    }

    /// How far the shortening that a correction stands for would spread the material out of the plane.
    #[inline]
    pub fn spread(&self, correction: &StressCorrection) -> f64 {
        self.poisson * (correction.corrections[0] + correction.corrections[1]) / self.modulus
    }

    /// The fraction of the `tensile` strength that the compression across has taken at a strain, by Kupfer.
    #[inline]
    pub fn weakening(&self, strain: Voigt, tensile: f64) -> f64 {
        let effective_stress =
            -self.modulus * Frame::principal(strain).1[1] - self.poisson * tensile;
        self.weakening_under(self.rising(self.strength, effective_stress.max(0.0))[0])
    }

    /// The same under a compression.
    #[inline]
    pub fn weakening_under(&self, compression: f64) -> f64 {
        0.8 * compression.clamp(0.0, self.strength) / self.strength
    }
}

impl BulkLaw for CrushLaw {
    type History = Frozen;
    type State = StressCorrection;

    #[inline]
    fn elasticity(&self) -> Elasticity {
        self.elasticity
    }

    #[inline]
    fn evaluate(&self, strain: Voigt, frozen: &Frozen) -> StressCorrection {
        let (frame, principal) = Frame::principal(strain);
        let (effective_stresses, poisson) = (scaled(principal, -self.modulus), self.poisson);
        let (mut corrections, mut rates, mut max_effective_stress) = ([0.0; 2], [0.0; 2], 0.0);
        if effective_stresses[1].max(frozen.max_effective_stress)
            <= (ONSET * self.strength).min(frozen.limit)
        {
            return StressCorrection {
                frame,
                effective_stresses,
                corrections,
                max_effective_stress: effective_stresses[1] + frozen.permanent,
                slopes: [[0.0; 2]; 2],
            };
        }
        // Each pass leaves at most the square of Poisson's ratio of the error.
        for _ in 0..25 {
            let earlier = corrections[0];
            for axis in [1, 0] {
                let effective_stress = effective_stresses[axis] + poisson * corrections[1 - axis];
                let [value, slope] = self.carried(frozen, effective_stress);
                (corrections[axis], rates[axis]) = (effective_stress - value, 1.0 - slope);
                if axis == 1 {
                    max_effective_stress = effective_stress + frozen.permanent;
                }
            }
            if (corrections[0] - earlier).abs() <= 1e-12 * self.strength {
                break;
            }
        }
        let coupling = poisson * rates[0] * rates[1];
        let slopes = [[rates[0], coupling], [coupling, rates[1]]]
            .map(|row| scaled(row, (1.0 - poisson * coupling).recip()));
        StressCorrection {
            frame,
            effective_stresses,
            corrections,
            max_effective_stress,
            slopes,
        }
    }

    #[inline]
    fn stress_correction(&self, correction: &StressCorrection) -> Voigt {
        correction.stress()
    }

    #[inline]
    fn tangent_correction(&self, correction: &StressCorrection) -> Matrix3 {
        let StressCorrection {
            effective_stresses,
            corrections,
            slopes,
            ..
        } = *correction;
        let spread = effective_stresses[1] - effective_stresses[0];
        let turning = if spread > 1e-9 * effective_stresses[1].abs() {
            (corrections[1] - corrections[0]) / spread
        } else {
            slopes[1][1] - slopes[0][1]
        };
        (correction.frame).global_tangent(
            slopes.map(|row| scaled(row, -self.modulus)),
            -0.5 * self.modulus * turning,
        )
    }
}

/// The strength under a second compression of some `ratio` to the first, over that under one, by Kupfer.
#[inline]
pub fn kupfer(ratio: f64) -> f64 {
    (1.0 + 3.65 * ratio) / (1.0 + ratio).powi(2)
}

/// The fraction of the strength that is left beside cracks whose mean strain across is given, by Vecchio and Collins (1986).
#[inline]
pub fn beside_cracks(strain: f64) -> f64 {
    (0.8 + 170.0 * strain)
        .recip()
        .clamp(LEAST_BESIDE_CRACKS, 1.0)
}

impl StressCorrection {
    /// What it adds to the stress.
    #[inline]
    pub fn stress(&self) -> Voigt {
        self.frame
            .global_stress([self.corrections[0], self.corrections[1], 0.0])
    }
}
