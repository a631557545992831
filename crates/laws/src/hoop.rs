//! The gap of a hoop in a body of revolution: elastic between radial cracks in tension and crushing in compression.
//!
//! With its strengths frozen, the stress never falls as the strain grows.

/// What is fixed during Newton's method.
#[derive(Clone, Copy, Debug)]
pub struct HoopLaw {
    pub modulus: f64,
    /// The traction of the radial cracks, which is infinite in a material that has none.
    pub strength: f64,
    /// Their greatest strain up to the last step. Below it the stress follows a secant, and beyond it this slope.
    pub max_crack_strain: f64,
    pub hardening: f64,
    /// The permanent shortening up to the last step.
    pub crushed: f64,
    pub compression: Option<Compression>,
}

/// The compression that is carried after a permanent shortening. It rises as a parabola in the root of that, which gives
/// a parabola of stress and strain.
#[derive(Clone, Copy, Debug)]
pub struct Compression {
    /// The stress at which the shortening starts.
    pub onset: f64,
    /// The stress and the shortening at the peak.
    pub peak: f64,
    pub peak_shortening: f64,
    /// What softening leaves of the peak, and a slight slope there.
    pub limit: f64,
    pub hardening: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct HoopResponse {
    pub stress: f64,
    pub tangent: f64,
    pub crack_strain: f64,
    pub crushed: f64,
}

impl Compression {
    /// The compression that a spring of a `modulus` comes to at a `shortening`, and its slope.
    #[inline]
    fn rising(&self, modulus: f64, shortening: f64) -> [f64; 2] {
        let (rise, travel) = (self.peak - self.onset, modulus * self.peak_shortening);
        let excess = modulus * shortening - self.onset;
        if excess <= 0.0 {
            return [modulus * shortening, modulus];
        } else if excess >= rise + travel {
            return [self.peak, 0.0];
        }
        // The root y solves (travel − rise) y² + 2 rise y = excess.
        let slope = (rise * rise + (travel - rise) * excess).sqrt();
        let root = excess / (rise + slope);
        [
            self.onset + rise * root * (2.0 - root),
            modulus * rise * (1.0 - root) / slope,
        ]
    }
}

impl HoopLaw {
    #[inline]
    pub fn respond(&self, strain: f64) -> HoopResponse {
        let (modulus, open) = (self.modulus, strain + self.crushed);
        let elastic = HoopResponse {
            stress: modulus * open,
            tangent: modulus,
            crack_strain: 0.0,
            crushed: self.crushed,
        };
        if open < 0.0 {
            let Some(curve) = &self.compression else {
                return elastic;
            };
            let [value, slope] = match curve.rising(modulus, -strain) {
                [value, slope] if value < curve.limit => [value, slope],
                _ => [curve.limit, 0.0],
            };
            if -elastic.stress <= value {
                return elastic;
            }
            let stress = -value + curve.hardening * (open + value / modulus);
            return HoopResponse {
                stress,
                tangent: slope + curve.hardening * (1.0 - slope / modulus),
                crushed: stress / modulus - strain,
                ..elastic
            };
        }
        let turn = self.max_crack_strain + self.strength / modulus;
        let [stress, tangent] = if open > turn {
            let slope = modulus * self.hardening / (modulus + self.hardening);
            [self.strength + slope * (open - turn), slope]
        } else if self.max_crack_strain > 0.0 {
            [self.strength * open / turn, self.strength / turn]
        } else {
            return elastic;
        };
        HoopResponse {
            stress,
            tangent,
            crack_strain: open - stress / modulus,
            ..elastic
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stress_never_falls_and_the_tangent_is_its_slope() {
        for (max_crack_strain, crushed, limit) in
            [(0.0, 0.0, 30.0), (4e-4, 3e-4, 30.0), (1e-3, 2e-3, 12.0)]
        {
            let compression = Some(Compression {
                onset: 10.0,
                peak: 30.0,
                peak_shortening: 1e-3,
                limit,
                hardening: 3.0,
            });
            let law = HoopLaw {
                modulus: 66e3,
                strength: 2.0,
                max_crack_strain,
                hardening: 1.0,
                crushed,
                compression,
            };
            let mut last = law.respond(-4.01e-3).stress;
            for strain in (-400..300).map(|it| 1e-5 * f64::from(it) + 3e-7) {
                let (at, next) = (law.respond(strain), law.respond(strain + 1e-10));
                assert!(
                    at.stress >= last && at.stress - last <= 66e3 * 1.04e-5,
                    "{strain}"
                );
                assert!(
                    ((next.stress - at.stress) / 1e-10 - at.tangent).abs() < 1.0,
                    "{strain}"
                );
                assert!((at.stress / 66e3 + at.crack_strain - at.crushed - strain).abs() < 1e-15);
                last = at.stress;
            }
        }
    }
}
