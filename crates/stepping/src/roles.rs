//! What the global unknowns stand for.

use crate::row::Response;

/// What a global unknown stands for.
#[derive(Clone, Copy, Debug)]
pub enum Role {
    /// A displacement of `rate` times the load's factor.
    Driven { load: usize, rate: f64 },
    /// A displacement that is free, under a force of `rate` times the load's factor.
    ForceDriven { load: usize, rate: f64 },
    /// The factor of a load made of forces; its conjugate is minus their work per unit factor.
    Multiplier { load: usize },
    /// The same for one term of a load whose shape changes with its factor, as that of rising water does.
    Varying(Varying),
    /// The force of a spreader, which is free. Its displacement is `origin` plus `rate` times the load's factor.
    SpreaderForce { load: usize, rate: f64, origin: f64 },
    /// How far grouted tendons have relaxed: `rate` times the change of their load's factor since it was `origin`.
    Loss { load: usize, rate: f64, origin: f64 },
    /// Zero. Its conjugate reads the force that restrains an imposed strain in the plane.
    Restraint { load: usize },
    /// The factor of water in cracks and joints, which books its own work.
    CrackWater { load: usize },
    /// One, in place of that constant, in a body that changes with time. It also bears the free strains so far.
    Past,
    /// The fraction of an increment's time that has passed, which bears the free strains of that increment.
    Passing,
    /// The fraction that is left of the forces of parts that have come or gone.
    Transfer,
    /// A constant: zero for a gauge, and one for gaps and for the positions at which loads took hold.
    Constant(f64),
}

/// A term of a load whose shape changes. The structure gives it new forces in each increment, and sets these figures.
#[derive(Clone, Copy, Debug)]
pub struct Varying {
    pub load: usize,
    pub term: Term,
    /// The resultant of its forces.
    pub force: f64,
    /// The work of those on the displacements at rest, and on those at the start of the increment.
    pub work_at_rest: f64,
    pub work_at_start: f64,
}

/// The three terms add up to the load, to first order about the factor at which the increment is expected to end.
#[derive(Clone, Copy, Debug)]
pub enum Term {
    /// The load at the start of the increment. Its value is one. At the start of the stage, it had the displacement
    /// and the fraction of its resultant that are its `origin`.
    Standing { origin: [f64; 2] },
    /// What is added up to the expected factor. Its value is zero at the start, and one in a trial.
    Added,
    /// The rate with the factor there. Its value is what the factor is beyond the `expected` one.
    Rate { expected: f64 },
}

impl Role {
    /// The load whose work it counts.
    pub fn load(self) -> Option<usize> {
        match self {
            Self::Driven { load, .. }
            | Self::ForceDriven { load, .. }
            | Self::Multiplier { load }
            | Self::Varying(Varying { load, .. })
            | Self::Loss { load, .. }
            | Self::SpreaderForce { load, .. } => Some(load),
            Self::CrackWater { .. }
            | Self::Restraint { .. }
            | Self::Past
            | Self::Passing
            | Self::Transfer
            | Self::Constant(_) => None,
        }
    }

    /// Whether its value multiplies forces.
    pub fn is_force(self) -> bool {
        matches!(
            self,
            Self::Multiplier { .. }
                | Self::Varying(_)
                | Self::SpreaderForce { .. }
                | Self::Transfer
        )
    }

    /// Whether its conjugate is prescribed, and its value follows.
    pub fn is_free(self) -> bool {
        matches!(self, Self::ForceDriven { .. } | Self::SpreaderForce { .. })
    }

    /// Its displacement and force, whose product is work.
    pub fn pair(self, value: f64, conjugate: f64) -> Response {
        let (displacement, force) = match self {
            Self::Restraint { .. } => (0.0, conjugate),
            Self::CrackWater { .. } | Self::Constant(_) => (0.0, 0.0),
            Self::Varying(it) => (-conjugate - it.work_at_rest, value),
            _ if self.is_force() => (-conjugate, value),
            _ => (value, conjugate),
        };
        Response {
            displacement,
            force,
            ..Response::default()
        }
    }
}
