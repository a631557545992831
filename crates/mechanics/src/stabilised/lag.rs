//! The constitutive residual, or lag: how far the frozen quantities are from their laws. And their relaxation towards them.

use crackel_laws::cohesion::Cohesion;

use crate::system::relative;

/// A tail is followed as closely as a peak, down to this fraction of the strength.
const LEAST_TRACTION: f64 = 0.05;

/// The bounds on the share of a change that a round takes. Under arc-length control the widths overshoot by about
/// their own size over Gf/ft, which stays below ten. Beyond twice the change, nothing more is gained.
const RELAXATION_BOUNDS: [f64; 2] = [0.1, 2.0];

/// At its pace, confinement has made up 95 % of a lag after so many rounds.
const CONFINING_ROUNDS: usize = 8;

/// What the terms have found in one state.
#[derive(Clone, Debug, Default)]
pub(super) struct ConstitutiveResidual {
    /// Each strength in use less the law's, over the tensile strength.
    excesses: Vec<f64>,
    /// The law's traction in the strongest crack, likewise.
    strongest: f64,
    /// The sums of the squares of the forces by which friction is off, and by which it is too large.
    friction: [f64; 2],
    /// The longest jump across any crack, and the greatest growth of one since the last step.
    pub widest: f64,
    pub stride: f64,
    /// The error of the deflections that the frozen virials of second order leave.
    pub virials: f64,
    /// The work of the differences in this increment, whatever their signs, and that of those that are too large.
    work: [f64; 2],
}

impl ConstitutiveResidual {
    /// Notes a crack that holds the strength `used` where `due` is, and has grown from one width to another.
    /// Its faces have `opened` by this volume.
    pub fn add_strength(
        &mut self,
        cohesion: Cohesion<'_>,
        [used, due]: [f64; 2],
        [earlier, width]: [f64; 2],
        opened: f64,
    ) {
        self.add_work(used - due, opened);
        self.excesses.push((used - due) / cohesion.strength);
        self.strongest = self.strongest.max(due / cohesion.strength);
        self.widest = self.widest.max(width);
        self.stride = self.stride.max(width - earlier);
    }

    /// Notes a force that is too large by `excess`, or too small, and has acted over a `travel`.
    pub fn add_force(&mut self, excess: f64, travel: f64) {
        self.add_work(excess, travel);
        self.friction[0] += excess * excess;
        self.friction[1] += excess.max(0.0).powi(2);
    }

    fn add_work(&mut self, excess: f64, travel: f64) {
        self.work[0] += (excess * travel).abs();
        self.work[1] += excess.max(0.0) * travel.abs();
    }

    /// `scale` is that of the forces. Once what is frozen `only_falls`, too little of it is no lag.
    pub fn sizes(&self, scale: f64, only_falls: bool) -> Sizes {
        let excesses = self.excesses.iter();
        let strength = excesses.fold(0.0, |most: f64, &excess| {
            most.max(if only_falls { excess } else { excess.abs() })
        });
        let [all, too_large] = self.friction;
        Sizes {
            strength: strength / self.strongest.max(LEAST_TRACTION),
            force: relative(if only_falls { too_large } else { all }.sqrt(), scale)
                .max(2.0 * self.virials),
            work: self.work[usize::from(only_falls)],
        }
    }
}

/// The size of a lag.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizes {
    /// The greatest of any strength, over the traction of the strongest crack.
    pub strength: f64,
    /// The norm of those of friction, interlock, bond, crushing and water, over the forces.
    pub force: f64,
    /// The work of them all. Over that of the loads, it is about the error of the load.
    pub work: f64,
}

/// One update of the frozen quantities.
#[derive(Clone, Copy, Debug)]
pub(super) struct StaggeredIteration {
    /// The rounds since a cell last changed.
    number: usize,
    /// Whether so many have passed that strengths and friction may only fall.
    only_falls: bool,
    relaxation: f64,
}

impl StaggeredIteration {
    /// Whether confinement and the spread of crushing still follow each other. They need not settle, as concrete dilates less
    /// than its friction would have it. So what is left of their lag after a few rounds passes to the next increment.
    pub fn follows_confinement(self) -> bool {
        self.number < CONFINING_ROUNDS
    }

    /// The width to freeze next, given the frozen one, the one measured, and that of the last step.
    pub fn width(self, frozen: f64, measured: f64, earlier: f64) -> f64 {
        let least = if self.only_falls { frozen } else { earlier };
        (frozen + self.relaxation * (measured - frozen)).max(least)
    }

    /// The same for a limit of friction.
    pub fn limit(self, local_relaxation: &mut LocalRelaxation, frozen: f64, due: f64) -> f64 {
        let next = self.relaxed(local_relaxation, frozen, due);
        if self.only_falls {
            next.min(frozen)
        } else {
            next
        }
    }

    /// The same for a load that grows as cracks open.
    pub fn load(self, frozen: f64, due: f64) -> f64 {
        if self.only_falls {
            due.max(frozen)
        } else {
            due
        }
    }

    /// The next value of a quantity that may oscillate about its solution.
    pub fn relaxed(self, local_relaxation: &mut LocalRelaxation, frozen: f64, due: f64) -> f64 {
        let change = due - frozen;
        if self.number == 0 {
            (local_relaxation.relaxation, local_relaxation.change) =
                (1.0, if change.is_finite() { change } else { 0.0 });
            return due;
        }
        // A share that recovers quickly can keep a swing alive for ever.
        let [most, recovery] = if self.only_falls {
            [0.5, 1.1]
        } else {
            [1.0, 1.5]
        };
        local_relaxation.relaxation = if change * local_relaxation.change < 0.0 {
            local_relaxation.relaxation
                * (local_relaxation.change / (local_relaxation.change - change))
                    .clamp(RELAXATION_BOUNDS[0], most)
        } else {
            (recovery * local_relaxation.relaxation).min(1.0)
        };
        local_relaxation.change = change;
        frozen + local_relaxation.relaxation * change
    }
}

/// The last change that one frozen quantity was due, and the share of it that was taken.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LocalRelaxation {
    change: f64,
    relaxation: f64,
}

/// Aitken's relaxation: the share of each change that would end the lag, judged from the last two rounds.
#[derive(Debug, Default)]
pub(super) struct Relaxation {
    excesses: Vec<f64>,
    relaxation: f64,
}

impl Relaxation {
    pub fn next(
        &mut self,
        number: usize,
        patience: usize,
        lag: ConstitutiveResidual,
    ) -> StaggeredIteration {
        let (mut along, mut square) = (0.0, 0.0);
        for (old, new) in self.excesses.iter().zip(&lag.excesses) {
            (along, square) = (along + old * (old - new), square + (old - new).powi(2));
        }
        self.excesses = lag.excesses;
        // A lag that grows is a snap, which is followed at the plain pace.
        let shrinks = number > 0 && along > 0.0;
        // Widths that can no longer fall must not overshoot.
        let most = if number < patience {
            RELAXATION_BOUNDS[1]
        } else {
            1.0
        };
        self.relaxation = if shrinks {
            (self.relaxation * along / square).clamp(RELAXATION_BOUNDS[0], most)
        } else {
            1.0
        };
        StaggeredIteration {
            number,
            only_falls: number >= patience,
            relaxation: self.relaxation,
        }
    }
}
