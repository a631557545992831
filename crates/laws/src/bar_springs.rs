//! The laws of steel, of bond and of dowel action. Each is elastic between two bounds that never fall as it is
//! strained, so each is the slope of a convex energy.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::steel::{Bond, Ribs, Steel};

/// A curve that starts upright is cut off by its secant at this fraction of the slip at its peak: 0.002 mm in good bond.
/// That is a fiftieth of the slip at a crack in service.
const START: f64 = 0.002;

/// When slip turns back, friction holds this fraction of the stress that was reached, after Eligehausen, Popov and
/// Bertero (1983).
const REVERSED_FRICTION: f64 = 0.25;

/// The hardening of steel that has none, over its modulus. It makes the place of yielding unique, and adds
/// 0.2 MPa for each per cent of strain.
const LEAST_HARDENING: f64 = 1e-4;

/// What is left of bond and dowel action where a bar has long yielded, as in Model Code 2010.
const LEAST_GRIP: f64 = 0.15;

/// A resistance as a function of slip.
#[derive(Clone, Debug)]
pub enum Curve {
    Power(Ribs, f64),
    Lines(Arc<[[f64; 2]]>),
}

#[derive(Clone, Debug)]
pub enum Bounds {
    None,
    /// The stress stays within `radius` of `hardening` times the strain.
    Steel {
        radius: f64,
        hardening: f64,
    },
    Grip(Curve),
}

#[derive(Clone, Debug)]
pub struct Law {
    pub stiffness: f64,
    pub bounds: Bounds,
}

/// The state at the end of the last step. Strain stands for slip too.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct ConvergedState {
    pub strain: f64,
    pub stress: f64,
    /// The greatest size of the strain so far, counted from `origin`. That is the slip at which a bond began to act, or the
    /// part of a steel's strain by which it has slid out of a split anchorage.
    #[serde(rename = "reach")]
    pub max_strain: f64,
    pub origin: f64,
    pub broken: bool,
    /// How far below its bound steel starts to yield in tension, and above it in compression, for having yielded the other way.
    #[serde(default, skip_serializing_if = "is_sharp")]
    pub rounding: [f64; 2],
}

fn is_sharp(rounding: &[f64; 2]) -> bool {
    *rounding == [0.0; 2]
}

/// What a grip holds during Newton's method.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frozen {
    /// The slip that sets how far its curve has fallen, and the limit that this puts on it.
    pub max_strain: f64,
    limit: f64,
    friction: f64,
    /// What the yielding of its bar has left of it.
    pub share: f64,
}

impl Curve {
    /// The value at a slip.
    #[inline]
    fn at(&self, slip: f64) -> f64 {
        match self {
            Self::Power(
                Ribs {
                    peak,
                    slips,
                    residual,
                    ..
                },
                _,
            ) if slip > slips[1] => {
                peak + (residual - peak) * ((slip - slips[1]) / (slips[2] - slips[1])).min(1.0)
            }
            Self::Power(..) => self.rising(slip)[0],
            Self::Lines(points) => line(points, slip)[0],
        }
    }

    /// The greatest value up to a slip, and its slope.
    #[inline]
    fn rising(&self, slip: f64) -> [f64; 2] {
        match self {
            Self::Power(ribs, _) if slip >= ribs.slips[0] => [ribs.peak, 0.0],
            Self::Power(ribs, exponent) => {
                let ratio = slip / ribs.slips[0];
                // A root is several times cheaper than a power.
                let value = ribs.peak
                    * if *exponent == 0.5 {
                        ratio.sqrt()
                    } else {
                        ratio.powf(*exponent)
                    };
                [value, exponent * value / slip]
            }
            Self::Lines(points) => {
                let passed = points.iter().take_while(|point| point[0] <= slip);
                let (most, [value, slope]) = (
                    passed.fold(0.0, |most, point| point[1].max(most)),
                    line(points, slip),
                );
                if value >= most {
                    [value, slope.max(0.0)]
                } else {
                    [most, 0.0]
                }
            }
        }
    }

    #[inline]
    fn stiffness(&self) -> f64 {
        match self {
            Self::Power(ribs, _) => self.at(START * ribs.slips[0]) / (START * ribs.slips[0]),
            Self::Lines(points) => {
                let slopes = points
                    .windows(2)
                    .map(|pair| (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]));
                slopes.fold(points[0][1] / (START * points[1][0]), f64::max)
            }
        }
    }
}

#[inline]
fn line(points: &[[f64; 2]], slip: f64) -> [f64; 2] {
    let next = points.partition_point(|point| point[0] <= slip).max(1);
    let [from, stress] = points[next - 1];
    let slope = points
        .get(next)
        .map_or(0.0, |point| (point[1] - stress) / (point[0] - from));
    [stress + slope * (slip - from), slope]
}

impl Law {
    #[inline]
    pub fn linear(stiffness: f64) -> Self {
        Self {
            stiffness,
            bounds: Bounds::None,
        }
    }

    #[inline]
    fn grip(curve: Curve) -> Self {
        Self {
            stiffness: curve.stiffness(),
            bounds: Bounds::Grip(curve),
        }
    }

    #[inline]
    pub fn steel(steel: Steel) -> Self {
        let (young, rupture) = (steel.young, steel.rupture);
        let bounds = steel.yield_strength.map_or(Bounds::None, |strength| {
            let slope = rupture.map_or(0.0, |[strain, stress]| {
                (stress - strength) / (strain - strength / young)
            });
            let hardening = slope.max(LEAST_HARDENING * young);
            Bounds::Steel {
                radius: strength * (1.0 - hardening / young),
                hardening,
            }
        });
        Self {
            stiffness: young,
            bounds,
        }
    }

    /// That of a bar in concrete with a modulus; `None` if it has no bond.
    #[inline]
    pub fn bond(bond: &Bond, diameter: f64, modulus: f64) -> Option<Self> {
        match bond {
            Bond::None => None,
            // As through a layer of concrete a tenth of a diameter thick.
            Bond::Perfect => Some(Self::linear(10.0 * modulus / diameter)),
            Bond::Ribbed(ribs) => Some(Self::grip(Curve::Power(*ribs, 0.4))),
            Bond::Smooth(smooth) => Some(Self::root(smooth.strength, smooth.slip)),
            Bond::Curve(points) => Some(Self::grip(Curve::Lines(points.as_slice().into()))),
        }
    }

    /// The shear across a crack, over the bar's section. It rises with the root of the displacement, as in Model Code
    /// 2010, to Rasmussen's 1.3 Ø² √(fc fy) at a tenth of a diameter. Splitting of the cover is left to the cracks.
    #[inline]
    pub fn dowel(steel: Steel, diameter: f64, compressive_strength: f64) -> Self {
        let strength = steel.nominal_yield();
        let peak = 1.3 * (compressive_strength * strength).sqrt() / std::f64::consts::FRAC_PI_4;
        Self::root(peak, 0.1 * diameter)
    }

    /// A grip that rises with the root of the slip to a level.
    #[inline]
    fn root(peak: f64, slip: f64) -> Self {
        let shape = Ribs {
            peak,
            slips: [slip, f64::INFINITY, f64::INFINITY],
            residual: peak,
            splitting: None,
            link_reach: 0.0,
            concrete_strength: 1.0,
        };
        Self::grip(Curve::Power(shape, 0.5))
    }

    /// Whether a slip may lie beyond a peak of its curve.
    #[inline]
    pub fn may_have_fallen(&self, slip: f64) -> bool {
        match &self.bounds {
            Bounds::Grip(Curve::Power(ribs, _)) => slip > ribs.slips[1],
            Bounds::Grip(Curve::Lines(points)) => slip > points[0][0],
            _ => false,
        }
    }

    /// What is frozen for a slip that has come to `max_strain`.
    #[inline]
    pub fn freeze(&self, converged: &ConvergedState, max_strain: f64, share: f64) -> Frozen {
        let Bounds::Grip(curve) = &self.bounds else {
            return Frozen::default();
        };
        let value = curve.at(max_strain);
        Frozen {
            max_strain,
            limit: if value < curve.rising(max_strain)[0] {
                value
            } else {
                f64::INFINITY
            },
            friction: REVERSED_FRICTION * curve.rising(converged.max_strain)[0],
            share,
        }
    }

    /// The strain at which steel reaches a tension, on its way up from the last step.
    pub fn strain_at(&self, converged: &ConvergedState, stress: f64) -> f64 {
        let elastic = converged.strain + (stress - converged.stress) / self.stiffness;
        match self.bounds {
            Bounds::Steel { radius, hardening } => {
                elastic.max(converged.origin + (stress - radius) / hardening)
            }
            _ => elastic,
        }
    }

    /// The `rounding` of steel that has come to a stress at a strain, counted from its `origin`.
    pub fn rounding_after(&self, converged: &ConvergedState, strain: f64, stress: f64) -> [f64; 2] {
        let (Bounds::Steel { radius, hardening }, mut rounding) =
            (&self.bounds, converged.rounding)
        else {
            return [0.0; 2];
        };
        let trial =
            converged.stress + self.stiffness * (strain + converged.origin - converged.strain);
        let (over, flow) = (stress - hardening * strain, (trial - stress).abs());
        if flow > 1e-9 * radius {
            let sense = usize::from(over < 0.0);
            rounding[sense] = rounding[sense].min(radius - over.abs()).max(0.0);
            rounding[1 - sense] = (rounding[1 - sense] + flow).min(*radius);
        }
        rounding
    }

    /// The stress at a strain, and its slope.
    #[inline]
    pub fn respond(&self, converged: &ConvergedState, frozen: &Frozen, strain: f64) -> [f64; 2] {
        let trial = converged.stress + self.stiffness * (strain - converged.strain);
        let sense = trial.signum();
        let [bound, slope] = match &self.bounds {
            Bounds::None => return [trial, self.stiffness],
            &Bounds::Steel { radius, hardening } => {
                let strain = strain - converged.origin;
                let over = trial - hardening * strain;
                let rounding = converged.rounding[usize::from(over < 0.0)];
                if over.abs() < radius - rounding {
                    return [trial, self.stiffness];
                }
                let [short, slope] = rounded(rounding, over.abs() - (radius - rounding), radius);
                return [
                    hardening * strain + (radius - short) * over.signum(),
                    hardening + slope * (self.stiffness - hardening),
                ];
            }
            Bounds::Grip(curve) => {
                match curve.rising((sense * (strain - converged.origin)).max(0.0)) {
                    [value, _] if value.max(frozen.friction) > frozen.limit => [frozen.limit, 0.0],
                    [value, _] if value <= frozen.friction => [frozen.friction, 0.0],
                    rising => rising,
                }
            }
        };
        if trial.abs() < frozen.share * bound || trial == 0.0 {
            [trial, self.stiffness]
        } else {
            [
                sense * frozen.share * bound,
                (frozen.share * slope).min(self.stiffness),
            ]
        }
    }
}

/// The Bauschinger effect, with a bounding line as in Dafalias and Popov (1975). Steel that starts to yield some
/// `distance` short of its bound is strained on by an elastic `excess`. This is the distance that is left, and the slope,
/// which is that over the `radius` to the power 1.5. It is within 0.1 fy of Menegotto and Pinto's curve after a long yield.
#[inline]
fn rounded(distance: f64, excess: f64, radius: f64) -> [f64; 2] {
    if distance == 0.0 {
        return [0.0; 2];
    }
    let root = ((radius / distance).sqrt() + 0.5 * excess / radius).recip();
    [radius * root * root, root * root * root]
}

/// What is left of a bar's bond after a strain, by Model Code 2010.
#[inline]
pub fn bond_share(steel: Steel, strain: f64) -> f64 {
    let (Some(strength), Some([last, stress])) = (steel.yield_strength, steel.rupture) else {
        return 1.0;
    };
    let (first, exponent) = (
        strength / steel.young,
        (2.0 - stress / strength).max(0.5).powi(2),
    );
    let plastic = ((strain - first) / (last - first)).max(0.0);
    1.0 - (1.0 - LEAST_GRIP) * (1.0 - (-5.0 * plastic.powf(exponent)).exp())
}

/// What an axial stress leaves of a bar's dowel action.
#[inline]
pub fn dowel_share(steel: Steel, stress: f64) -> f64 {
    let used = steel
        .yield_strength
        .map_or(0.0, |strength| stress / strength);
    (1.0 - used * used).max(LEAST_GRIP * LEAST_GRIP).sqrt()
}
