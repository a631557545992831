//! Either scheme behind one interface.

use std::sync::Arc;

use crackel_laws::tensor::Voigt;
use crackel_stepping::{Attempt, Failure, InternalWork, Outcome};
use serde::{Deserialize, Serialize};

use crate::body::Body;
use crate::domain::Domain;
use crate::published::{self, Published};
use crate::stabilised::{self, Stabilised};
use crate::system::BorderedSystem;
use crate::{Crack, Scheme, Segment};

/// A change in which cells were divided will not come again. This fraction of it only tells the tangents which cracks
/// go on opening.
const PREDICTOR_AFTER_DIVISION: f64 = 0.01;

#[derive(Debug)]
pub(super) enum Engine {
    Stabilised(Box<Stabilised>),
    Published(Published),
}

/// What the cracked cells remember, in the order in which they cracked.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Histories {
    /// As format 1 stored the stabilised scheme, in which no crack matured.
    #[serde(rename = "stabilised")]
    AllYoung(Vec<stabilised::YoungHistory>),
    #[serde(rename = "cracks")]
    Stabilised(stabilised::Histories),
    Published(Vec<published::History>),
}

impl Histories {
    pub fn has_mature_crack(&self) -> bool {
        matches!(self, Self::Stabilised(it) if it.has_mature_crack())
    }

    pub fn has_cracks(&self) -> bool {
        !self.cells().is_empty() || matches!(self, Self::Stabilised(it) if it.has_radial_cracks())
    }

    pub fn cells(&self) -> Vec<usize> {
        match self {
            Self::AllYoung(histories) => histories.iter().map(|history| history.cell).collect(),
            Self::Stabilised(histories) => {
                let young = histories.young.iter().map(|history| history.cell);
                young
                    .chain(histories.mature.iter().map(|history| history.cell))
                    .collect()
            }
            Self::Published(histories) => histories.iter().map(|history| history.cell).collect(),
        }
    }
}

impl Engine {
    pub fn new(domain: &Arc<Domain>) -> Self {
        match domain.model.method.scheme {
            Scheme::Stabilised => Self::Stabilised(Box::new(Stabilised::new(domain.clone()))),
            Scheme::Published => Self::Published(Published::new(domain.clone())),
        }
    }

    /// Gives a body at rest its contacts, flaws and joints.
    pub fn start(&mut self, body: &mut Body) {
        if let Self::Stabilised(scheme) = self {
            scheme.start(body);
        }
        self.cut_flaws(body);
    }

    pub fn stabilised(&self) -> Option<&Stabilised> {
        match self {
            Self::Stabilised(scheme) => Some(scheme),
            Self::Published(_) => None,
        }
    }

    pub fn cut_flaws(&mut self, body: &mut Body) {
        if let Self::Stabilised(scheme) = self {
            scheme.cut_flaws(body);
        }
    }

    pub fn histories(&self) -> Histories {
        match self {
            Self::Stabilised(scheme) => Histories::Stabilised(scheme.histories()),
            Self::Published(scheme) => Histories::Published(scheme.histories()),
        }
    }

    pub fn restore(&mut self, body: &mut Body, histories: &Histories) {
        match (self, histories) {
            (Self::Stabilised(scheme), Histories::Stabilised(histories)) => {
                scheme.restore(body, histories)
            }
            (Self::Published(scheme), Histories::Published(histories)) => {
                scheme.restore(body, histories)
            }
            _ => unreachable!("a checkpoint of another scheme is refused"),
        }
    }

    /// Finds the state that follows the solution `before`. A predictor repeats the change since that `earlier`.
    pub fn equilibrate(
        &mut self,
        system: &mut BorderedSystem,
        attempt: &Attempt<'_>,
        [earlier, before]: [&[f64]; 2],
    ) -> Result<Outcome, Failure> {
        match self {
            Self::Stabilised(scheme) => {
                scheme.prepare(system, before)?;
                if let Some(predictor) = attempt.predictor {
                    scheme.extrapolate(predictor.scale);
                    let scale = predictor.scale
                        * if predictor.has_divided {
                            PREDICTOR_AFTER_DIVISION
                        } else {
                            1.0
                        };
                    system.body.extrapolate(earlier, scale);
                    system.body.set_passing(scale / predictor.scale);
                    system.loading.factor +=
                        scale * (system.loading.factor - predictor.earlier_factor);
                }
                scheme.equilibrate(system, attempt, before)
            }
            Self::Published(scheme) => scheme.equilibrate(system, attempt, before),
        }
    }

    /// Finds the forces of a state that has just been restored.
    pub fn find_forces(&mut self, system: &mut BorderedSystem) -> Result<(), Failure> {
        match self {
            Self::Stabilised(scheme) => scheme.find_forces(system),
            Self::Published(_) => unreachable!("only the stabilised scheme evolves"),
        }
    }

    /// Whether the present increment has divided a cell.
    pub fn has_divided(&self) -> bool {
        matches!(self, Self::Stabilised(scheme) if scheme.has_divided())
    }

    pub fn account(&self, body: &Body, before: &[f64]) -> InternalWork {
        match self {
            Self::Stabilised(scheme) => scheme.account(body, before),
            Self::Published(scheme) => scheme.account(body, before),
        }
    }

    pub fn commit(&mut self, body: &mut Body) {
        match self {
            Self::Stabilised(scheme) => scheme.commit(body),
            Self::Published(scheme) => scheme.commit(),
        }
    }

    /// The stress of a cracked cell.
    pub fn stress(&self, body: &Body, cell: usize) -> Option<Voigt> {
        match self {
            Self::Stabilised(scheme) => scheme.stress(body, cell),
            Self::Published(scheme) => scheme.stress(cell),
        }
    }

    pub fn segments(&self, body: &Body) -> Vec<Segment> {
        match self {
            Self::Stabilised(scheme) => scheme.segments(body),
            Self::Published(scheme) => scheme.segments(),
        }
    }

    pub fn cracks(&self, body: &Body) -> Vec<Crack> {
        match self {
            Self::Stabilised(scheme) => scheme.cracks(body),
            Self::Published(scheme) => scheme.cracks(),
        }
    }
}
