//! Concrete under pressure from all sides of its thrust, by Model Code 2010, 7.2.3.1.6.

/// The code's ultimate strain is that at which this fraction of the strength is lost, as in Model Code 1990.
const LOST_AT_ULTIMATE: f64 = 0.15;

/// The code's strength starts upright, which would turn noise into strength. It is cut off at twice the slope that Richart,
/// Brandtzaeg and Brown (1928) measured, and so is up to 3 % lower under pressures below 0.03 fc.
const STEEPEST: f64 = 8.2;

/// What a confining pressure does to the curve in compression.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Confinement {
    /// The least pressure across the thrust, over the cylinder strength.
    pub pressure: f64,
    /// The strength that this adds, likewise.
    pub gain: f64,
}

impl Confinement {
    pub const NONE: Self = Self {
        pressure: 0.0,
        gain: 0.0,
    };

    #[inline]
    pub fn new(pressure: f64) -> Self {
        if pressure > 0.0 {
            Self {
                pressure,
                gain: (3.5 * pressure.sqrt() * pressure.sqrt().sqrt()).min(STEEPEST * pressure),
            }
        } else {
            Self::NONE
        }
    }

    /// What it adds to the strain at the peak, over that strain without it.
    #[inline]
    pub fn further_peak_strain(self) -> f64 {
        5.0 * self.gain
    }

    /// How much further concrete is strained while it loses its strength, if it has this `peak_strain` unconfined.
    #[inline]
    pub fn further_strain(self, peak_strain: f64) -> f64 {
        (0.2 * self.pressure - self.further_peak_strain() * peak_strain).max(0.0) / LOST_AT_ULTIMATE
    }
}

/// The effective pressure of round hoops of one `force` each, at a `spacing`, on a core of some diameter.
pub fn of_round_hoops(force: f64, spacing: f64, core: f64) -> f64 {
    2.0 * force / (spacing * core) * (1.0 - spacing / core).max(0.0)
}

/// The same for a rectangular core. Each of its two sides is held by some `legs`, at even distances.
pub fn of_links(force: f64, spacing: f64, core: [f64; 2], legs: [f64; 2]) -> f64 {
    let pressure = (force / spacing) * (legs[0] / core[0]).min(legs[1] / core[1]);
    // The concrete arches from each bar that is held to the next, and from hoop to hoop.
    let arches: f64 = (0..2)
        .map(|side| 2.0 * core[side].powi(2) / (legs[side] - 1.0))
        .sum();
    let shares = [
        1.0 - spacing / core[0],
        1.0 - spacing / core[1],
        1.0 - arches / (6.0 * core[0] * core[1]),
    ];
    pressure * shares.iter().map(|it| it.max(0.0)).product::<f64>()
}
