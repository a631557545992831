//! Isotropic elasticity.

use crate::material::{Material, Plane};
use crate::tensor::{Matrix3, Voigt, times};

/// Isotropic elasticity in the plane.
#[derive(Clone, Copy, Debug)]
pub struct Elasticity {
    /// The normal stress from a unit strain along it.
    pub direct: f64,
    /// The normal stress from a unit strain across it.
    pub cross: f64,
    /// Whether the strain out of the plane is prescribed. Otherwise the stress there is zero.
    pub is_confined: bool,
}

impl Elasticity {
    pub fn new(material: &Material, plane: Plane) -> Self {
        let (young, poisson) = (material.young, material.poisson);
        let shear = young / (2.0 + 2.0 * poisson);
        let cross = match plane {
            Plane::Stress => 2.0 * shear * poisson / (1.0 - poisson),
            Plane::Strain => 2.0 * shear * poisson / (1.0 - 2.0 * poisson),
            Plane::Axisymmetric => {
                let HoopElasticity {
                    stretch, spread, ..
                } = HoopElasticity::new(material);
                // The compliance of plane stress, less what the stretch of the hoop adds to it.
                let areal = (1.0 - poisson) / young - 2.0 * spread * spread / stretch;
                0.5 / areal - shear
            }
        };
        Self {
            direct: cross + 2.0 * shear,
            cross,
            is_confined: plane == Plane::Strain,
        }
    }

    /// The same with its modulus times a factor.
    #[inline]
    pub fn times(self, factor: f64) -> Self {
        Self {
            direct: factor * self.direct,
            cross: factor * self.cross,
            ..self
        }
    }

    #[inline]
    pub fn shear(self) -> f64 {
        0.5 * (self.direct - self.cross)
    }

    /// The stiffness in uniaxial stress.
    #[inline]
    pub fn uniaxial(self) -> f64 {
        self.direct - self.cross * self.cross / self.direct
    }

    #[inline]
    pub fn matrix(self) -> Matrix3 {
        [
            [self.direct, self.cross, 0.0],
            [self.cross, self.direct, 0.0],
            [0.0, 0.0, self.shear()],
        ]
    }

    #[inline]
    pub fn stress(self, strain: Voigt) -> Voigt {
        times(&self.matrix(), strain)
    }

    #[inline]
    pub fn strain(self, [xx, yy, xy]: Voigt) -> Voigt {
        let (ratio, modulus) = (self.cross / self.direct, self.uniaxial());
        [
            (xx - ratio * yy) / modulus,
            (yy - ratio * xx) / modulus,
            xy / self.shear(),
        ]
    }
}

/// The elasticity round the axis of a body of revolution, as two springs in series.
///
/// The first is the *stretch* of the hoop, which strains the plane by Poisson's effect. The second, the *gap*, takes the
/// rest of the hoop strain and knows nothing of the plane, so radial cracks can open in it. With [`Elasticity`] in the
/// plane, the two give Hooke's law exactly.
#[derive(Clone, Copy, Debug)]
pub struct HoopElasticity {
    /// The moduli of the two springs.
    pub stretch: f64,
    pub gap: f64,
    /// How far the plane shrinks in each direction for a unit stretch.
    pub spread: f64,
}

impl HoopElasticity {
    pub fn new(material: &Material) -> Self {
        let (young, poisson) = (material.young, material.poisson);
        // Half of the most that leaves the plane stable. A stiffer gap would cost iterations, as cracks open and shut.
        let share = 0.5 * (1.0 + poisson) * (1.0 - 2.0 * poisson) / (1.0 - poisson);
        Self {
            stretch: young / (1.0 - share),
            gap: young / share,
            spread: poisson / (1.0 - share),
        }
    }

    /// The same with its modulus times a factor.
    #[inline]
    pub fn times(self, factor: f64) -> Self {
        Self {
            stretch: factor * self.stretch,
            gap: factor * self.gap,
            ..self
        }
    }
}
