//! The cohesive law: the traction across a crack, from its opening.

use crate::material::Fracture;
use crate::softening::Softening;

/// The cohesive law at one place.
#[derive(Clone, Copy, Debug)]
pub struct Cohesion<'a> {
    pub strength: f64,
    pub energy: f64,
    pub softening: &'a dyn Softening,
}

impl<'a> Cohesion<'a> {
    pub fn of(fracture: &'a Fracture) -> Self {
        Self {
            strength: fracture.tensile_strength,
            energy: fracture.fracture_energy,
            softening: fracture.softening.as_ref(),
        }
    }

    /// The same law with a fraction of its strength gone. Its openings stay as they are.
    #[inline]
    pub fn weakened(self, fraction: f64) -> Self {
        Self {
            strength: (1.0 - fraction) * self.strength,
            energy: (1.0 - fraction) * self.energy,
            ..self
        }
    }

    /// Gf/ft, the opening over which the traction fades.
    #[inline]
    pub fn scale(&self) -> f64 {
        self.energy / self.strength
    }

    #[inline]
    pub fn traction(&self, opening: f64) -> f64 {
        self.strength * self.softening.traction(opening / self.scale())
    }

    /// The mean traction from one opening to a wider one.
    pub fn mean_traction(&self, from: f64, to: f64) -> f64 {
        // Below this, the quotient would lose its digits.
        if to - from > 1e-6 * self.scale() {
            (self.work(to) - self.work(from)) / (to - from)
        } else {
            self.traction(to)
        }
    }

    /// What is left of the matrix at an opening, whatever fibres carry.
    #[inline]
    pub fn matrix_traction(&self, opening: f64) -> f64 {
        self.strength * self.softening.matrix_traction(opening / self.scale())
    }

    /// The traction of the fibres once the matrix is spent.
    pub fn bridging(&self) -> f64 {
        (self.softening.matrix_opening()).map_or(0.0, |_| self.traction(10.0 * self.matrix_scale()))
    }

    /// The scale of the matrix alone.
    #[inline]
    pub fn matrix_scale(&self) -> f64 {
        self.scale() * self.softening.matrix_opening().unwrap_or(1.0)
    }

    /// The work up to an opening, as far as the matrix has a part in it.
    pub fn matrix_work(&self, opening: f64) -> f64 {
        let last =
            (self.softening.matrix_opening()).map_or(f64::INFINITY, |it| 3.0 * it * self.scale());
        self.work(opening.min(last))
    }

    /// The slope where the curve rises, and zero elsewhere.
    #[inline]
    pub fn hardening(&self, opening: f64) -> f64 {
        if self.softening.rises() {
            self.slope(opening).max(0.0)
        } else {
            0.0
        }
    }

    #[inline]
    pub fn slope(&self, opening: f64) -> f64 {
        self.strength / self.scale() * self.softening.slope(opening / self.scale())
    }

    #[inline]
    pub fn work(&self, opening: f64) -> f64 {
        self.energy * self.softening.work(opening / self.scale())
    }
}
