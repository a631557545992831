//! Materials.

use crate::ageing::{Ageing, AgeingLaw};
use crate::heat::Thermal;
use std::sync::Arc;

use crate::softening::{Exponential, Softening};

/// An isotropic elastic material that may crack.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Material {
    /// The name used in messages.
    pub name: String,
    /// Young's modulus.
    pub young: f64,
    /// Poisson's ratio.
    pub poisson: f64,
    /// Weight per volume, which acts only under `Action::SelfWeight`.
    pub unit_weight: f64,
    /// How it cracks; `None` for a material that never does.
    pub fracture: Option<Fracture>,
    /// The mean cylinder strength. Without `crushing`, compression beyond it only raises a warning.
    pub compressive_strength: Option<f64>,
    /// Coulomb's coefficient between the faces of a crack that has shut.
    pub friction: f64,
    /// The shear and the pressure across open cracks that slip. It needs a `compressive_strength`.
    pub interlock: Option<Interlock>,
    /// How it fails in compression. It needs a `compressive_strength`.
    pub crushing: Option<Crushing>,
    /// Strain per unit of temperature, which `Action::Temperature` needs.
    pub expansion: Option<f64>,
    /// How far it has shrunk on its bonded bars before the run starts. Those start compressed, and it starts in tension.
    pub autogenous_shrinkage: f64,
    /// The extent of its cells out of the plane; `None` for that of the model.
    pub thickness: Option<f64>,
    /// How it hardens, creeps and shrinks. It needs a `compressive_strength`.
    pub ageing: Option<Ageing>,
    /// Heat flows if every material has these.
    pub thermal: Option<Thermal>,
}

/// The friction of a rough joint in EN 1992-1-1. Rock has about the same.
const CRACK_FRICTION: f64 = 0.7;

/// Aggregate interlock by Walraven and Reinhardt's formula, which is not free of units.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interlock {
    /// The size of the largest aggregate.
    pub aggregate_size: f64,
    /// A millimetre in the model's unit of length.
    pub millimetre: f64,
    /// A megapascal in the model's unit of stress.
    pub megapascal: f64,
}

impl Interlock {
    /// For a model in which a millimetre and a megapascal have these values: both one with N and mm.
    pub fn new(aggregate_size: f64, millimetre: f64, megapascal: f64) -> Self {
        Self {
            aggregate_size,
            millimetre,
            megapascal,
        }
    }
}

/// Concrete in compression: the curve of Model Code 2010 up to the peak, and linear softening after it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crushing {
    /// The work after the peak that crushes a unit section.
    pub energy: f64,
    /// The shortening at the peak.
    pub peak_strain: f64,
    /// The length over which a crushed zone, and the cracks beside it, are measured.
    pub length: f64,
    /// The effective pressure of hoops that are not in the model, on all sides of the thrust.
    pub confining_pressure: f64,
}

impl Crushing {
    /// For concrete of a mean cylinder `strength`. `units` are a millimetre and a megapascal in those of the model.
    pub fn new(energy: f64, strength: f64, units: [f64; 2]) -> Self {
        let [millimetre, megapascal] = units;
        Self {
            energy,
            // EN 1992-1-1, table 3.1.
            peak_strain: 1e-3 * (0.7 * (strength / megapascal).powf(0.31)).min(2.8),
            // Tests find crushed zones about this long, and the strains of cracked panels were read over it.
            length: 200.0 * millimetre,
            confining_pressure: 0.0,
        }
    }
}

impl Material {
    /// A weightless material that never cracks.
    pub fn elastic(name: impl Into<String>, young: f64, poisson: f64) -> Self {
        Self {
            name: name.into(),
            young,
            poisson,
            unit_weight: 0.0,
            fracture: None,
            compressive_strength: None,
            friction: CRACK_FRICTION,
            interlock: None,
            crushing: None,
            expansion: None,
            autogenous_shrinkage: 0.0,
            thickness: None,
            ageing: None,
            thermal: None,
        }
    }

    #[doc(hidden)]
    pub fn ageing_law(&self) -> Option<AgeingLaw> {
        Some(AgeingLaw::new(self.ageing?, self.compressive_strength?))
    }

    /// The same material, cracking with exponential softening.
    #[must_use]
    pub fn cracking(mut self, tensile_strength: f64, fracture_energy: f64) -> Self {
        self.fracture = Some(Fracture::new(tensile_strength, fracture_energy));
        self
    }
}

/// The cohesive properties of a material.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fracture {
    /// The stress at which a crack forms.
    pub tensile_strength: f64,
    /// The work that separates a unit area.
    pub fracture_energy: f64,
    /// The shape of the softening curve.
    pub softening: Arc<dyn Softening>,
}

impl Fracture {
    /// Exponential softening.
    pub fn new(tensile_strength: f64, fracture_energy: f64) -> Self {
        Self {
            tensile_strength,
            fracture_energy,
            softening: Arc::new(Exponential),
        }
    }
}

/// What happens out of the plane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plane {
    /// There is no stress, as in a thin plate.
    Stress,
    /// There is no strain, as in a long body.
    Strain,
    /// The body goes round the y axis, and x is the radius. Forces and energies are those of the whole ring.
    Axisymmetric,
}
