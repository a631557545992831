//! The law between the faces of a mature crack, a joint or a bearing, at one point.
//!
//! Cohesion, contact, friction and interlock add up. With the strength, the limit of friction and the jump
//! that interlock sees all frozen, their sum is the slope of a convex function of the jump.

use crackel_laws::cohesion::Cohesion;
use crackel_laws::interlock::{InterlockCurve, InterlockLaw};
use crackel_laws::tensor::{add_scaled, dot, norm, scaled, sub, turned};

use super::history::{CrackInitialState, Pair, PointHistory};
use crate::stabilised::constants::{FLOOR, REGULARISATION, STALE};
use crate::stabilised::lag::{ConstitutiveResidual, LocalRelaxation, StaggeredIteration};
use crate::stabilised::term::ForceUpdate;

/// Faces that have not parted have this many times the friction of those that have, and lose the excess with their
/// cohesion. So a compressed ligament does not slide for having been cut; it fails when the cells beside it do.
const INTACT: f64 = 10.0;

/// A trace of the strength, well below the tolerance on the forces, keeps loose pieces in place.
const LEAST_COHESION: f64 = 1e-5;

/// Faces whose shear is below this fraction of their limit of friction are taken to go on sticking.
const STICKS: f64 = 0.8;

/// What the faces are made of.
#[derive(Clone, Copy, Debug)]
pub(in crate::stabilised) struct Faces {
    /// `None` where they never touch.
    pub friction: Option<f64>,
    pub interlock: Option<InterlockLaw>,
    /// The traction per jump while they hold together or press on each other.
    pub stiffness: f64,
    /// Whether they were there from the start. They keep their plane, and have no more friction while they cohere.
    pub pre_existing: bool,
    /// How far such faces part before their cohesion starts to fail.
    pub elastic_opening: f64,
}

impl Faces {
    /// Those of a flaw, a joint, a notch or a bearing.
    pub fn pre_existing(friction: Option<f64>, stiffness: f64, law: Option<Cohesion<'_>>) -> Self {
        Self {
            friction,
            interlock: None,
            stiffness,
            pre_existing: true,
            elastic_opening: law.map_or(0.0, |law| law.strength / stiffness),
        }
    }
}

/// What is frozen during Newton's method, and then brought to the law.
#[derive(Clone, Copy, Debug, Default)]
struct Frozen {
    /// The width that sets the strength, that strength, and its slight rise with the jump.
    width: f64,
    strength: f64,
    hardening: f64,
    /// The part of that rise which is the law's own.
    rise: f64,
    /// The shear that friction can carry.
    friction_limit: f64,
    /// The jump that interlock sees, and its shear at that width.
    jump: Pair,
    curve: InterlockCurve,
    local_relaxation: [LocalRelaxation; 3],
}

/// The answer to a jump.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::stabilised) struct TractionResponse {
    pub jump: Pair,
    pub cohesive: Pair,
    /// The pressure of contact, as a negative traction, and the shear of friction.
    pub contact: Pair,
    pub interlock: Pair,
    /// The slopes nn, tt and nt of their sum.
    pub tangent: [f64; 3],
}

impl TractionResponse {
    pub fn traction(&self) -> Pair {
        add_scaled(
            add_scaled(self.cohesive, 1.0, self.contact),
            1.0,
            self.interlock,
        )
    }
}

/// A point of a crack during a step.
#[derive(Clone, Debug)]
pub(in crate::stabilised) struct FacePoint {
    pub history: PointHistory,
    pub area: f64,
    pub faces: Faces,
    /// The traction that holds a fragment in place.
    pub holding_traction: f64,
    frozen: Frozen,
    pub response: TractionResponse,
    /// The mean of the greatest jumps so far at the two ends of its leg. One strength for both keeps a leg from
    /// opening at one end alone, which no mesh resolves.
    pub width: f64,
    /// The width from which its loss of strength in this step counts.
    pub earlier_width: f64,
    /// Its tangent in the present factorisation, and the change of its jump along the last direction.
    pub factorised: [f64; 3],
    pub change: Pair,
    /// Its traction as that is counted among the forces out of balance.
    counted: Pair,
}

/// The length of the part of a jump that pulls on the cohesion.
pub(super) fn parting([opening, slip]: Pair) -> f64 {
    norm([opening.max(0.0), slip])
}

impl FacePoint {
    pub fn new(history: PointHistory, area: f64, faces: Faces) -> Self {
        Self {
            history,
            area,
            faces,
            holding_traction: 0.0,
            frozen: Frozen::default(),
            response: TractionResponse::default(),
            width: history.width,
            earlier_width: history.width,
            factorised: [f64::NAN; 3],
            change: [0.0; 2],
            counted: [0.0; 2],
        }
    }

    /// The greatest length of the jump so far.
    pub fn reach(&self) -> f64 {
        self.history.reach.max(parting(self.response.jump))
    }

    /// What of that has broken its cohesion.
    pub fn damage(&self) -> f64 {
        (self.reach() - self.faces.elastic_opening).max(0.0)
    }

    /// Whether the faces of a joint had broken, opened or slid at the last step.
    pub fn has_parted(&self) -> bool {
        let PointHistory {
            jump, slid, width, ..
        } = self.history;
        if self.faces.elastic_opening > 0.0 {
            width > 0.0
        } else {
            jump[0] > 0.0 || slid.abs() > 0.5 * jump[1].abs()
        }
    }

    /// The jump at the last step. Only the faces of an open flaw can come nearer than they were.
    pub fn shown_jump(&self) -> Pair {
        let [opening, slip] = self.history.jump;
        let shut = self.faces.friction.is_some() && opening < 0.0;
        [if shut { 0.0 } else { opening }, slip]
    }

    /// The part of the faces that water can reach: what cohesion no longer bridges, or all if dry faces are open.
    pub fn openness(&self, law: Option<Cohesion<'_>>) -> f64 {
        match law {
            Some(law) => 1.0 - law.matrix_traction(self.width) / law.traction(0.0),
            None => f64::from(self.response.jump[0] > 0.0),
        }
    }

    /// Takes the present tangent for the matrix, unless the one there is near enough, and says whether it did.
    /// `stiffness` is that of its cell, as a traction per jump.
    pub fn renew_tangent(&mut self, stiffness: f64, exact: bool) -> bool {
        let (floor, tolerance) = (FLOOR * stiffness, if exact { 0.0 } else { STALE });
        let [nn, tt, nt] = self.response.tangent;
        let [nn, tt, nt] = if nn + tt < floor {
            [floor, floor, 0.0]
        } else {
            [nn + floor, tt + floor, nt]
        };
        // An opening crack is soft along its jump, and a slight turn of that must not count as a change.
        let soft = |other: f64| other.min(0.01 * stiffness);
        let scales = [nn.max(soft(tt)), tt.max(soft(nn)), nn.max(tt)];
        let changes = sub([nn, tt, nt], self.factorised);
        let near = (0..3).all(|entry| changes[entry].abs() <= tolerance * scales[entry]);
        if !near {
            self.factorised = [nn, tt, nt];
        }
        !near
    }

    fn strength(&self, law: Cohesion<'_>, width: f64) -> f64 {
        (law.traction(width))
            .max(LEAST_COHESION * law.strength)
            .max(self.holding_traction)
    }

    /// Derives the rest of what is frozen from its width and its jump.
    pub fn hold(&mut self, cohesion: Option<Cohesion<'_>>) {
        if let Some(law) = cohesion {
            let (strength, growth) = (
                self.strength(law, self.frozen.width),
                self.frozen.width - self.history.width,
            );
            // Where the law rises, Newton's method follows its tangent. A level would let forces run away.
            self.frozen.rise = law
                .hardening(self.frozen.width)
                .min(0.9 * strength / growth.abs());
            self.frozen.strength = strength - self.frozen.rise * growth;
            self.frozen.hardening = self.frozen.rise + REGULARISATION * strength / law.scale();
        }
        if let Some(interlock) = self.faces.interlock {
            self.frozen.curve = interlock.curve(self.frozen.jump[0]);
        }
    }

    /// Starts a step, with the guess that `repeat` times the last one's changes come again.
    pub fn begin(&mut self, cohesion: Option<Cohesion<'_>>, repeat: f64) {
        let history = &self.history;
        // A limit that was too low could let a whole block slide off.
        let at_rest =
            self.faces.pre_existing && self.faces.friction != Some(0.0) && history.jump == [0.0; 2];
        let sticks = at_rest || history.contact[1].abs() < STICKS * history.friction_limit;
        self.frozen = Frozen {
            width: history.width + repeat * history.growth,
            friction_limit: if sticks {
                f64::INFINITY
            } else {
                (history.friction_limit + repeat * history.grip_growth).max(0.0)
            },
            jump: add_scaled(history.jump, repeat, history.jump_growth),
            ..Frozen::default()
        };
        self.hold(cohesion);
    }

    /// Starts as a new leg, within a step.
    pub fn start(&mut self, cohesion: Option<Cohesion<'_>>, initial: CrackInitialState) {
        (self.frozen.width, self.earlier_width) = (initial.width, initial.earlier_width);
        self.frozen.jump = [initial.width, 0.0];
        // A new leg may cut the last ligament that carries a block.
        self.frozen.friction_limit = f64::INFINITY;
        self.hold(cohesion);
    }

    /// Goes on from a point of the same leg, before its cell was cut further.
    pub fn take_over(&mut self, known: &Self) {
        (self.frozen, self.earlier_width) = (known.frozen, known.earlier_width);
    }

    pub fn answer_to(&self, jump: Pair) -> TractionResponse {
        let mut response = TractionResponse {
            jump,
            ..TractionResponse::default()
        };
        if self.frozen.strength > 0.0 {
            self.add_cohesion(&mut response);
        }
        if self.faces.friction.is_some() {
            self.add_contact(&mut response);
        }
        if let Some(interlock) = &self.faces.interlock
            && jump[1].abs().max(self.frozen.jump[1].abs()) > self.frozen.curve.play
        {
            self.add_interlock(
                interlock,
                (self.frozen.jump, &self.frozen.curve),
                &mut response,
            );
        }
        response
    }

    /// The traction lies along the jump. It follows the secant up to the greatest width so far, and is level beyond.
    fn add_cohesion(&self, response: &mut TractionResponse) {
        let Frozen {
            strength,
            hardening,
            ..
        } = self.frozen;
        let (jump, length) = (
            [response.jump[0].max(0.0), response.jump[1]],
            parting(response.jump),
        );
        let reach = (self.history.reach.max(self.faces.elastic_opening))
            .max(strength / self.faces.stiffness);
        let (mut secant, mut along, mut softer) = (strength / reach, [0.0; 2], 0.0);
        if length > reach {
            secant = (strength + hardening * (length - reach)) / length;
            (along, softer) = (scaled(jump, length.recip()), secant - hardening);
        }
        let ([n, t], open) = (along, f64::from(response.jump[0] > 0.0));
        response.cohesive = scaled(jump, secant);
        response.tangent = [
            open * secant - softer * n * n,
            secant - softer * t * t,
            -softer * n * t,
        ];
    }

    fn add_contact(&self, response: &mut TractionResponse) {
        let (stiffness, friction_limit) = (self.faces.stiffness, self.frozen.friction_limit);
        if response.jump[0] <= 0.0 {
            response.contact[0] = stiffness * response.jump[0];
            response.tangent[0] += stiffness;
        }
        let trial = self.sticking(response.jump);
        response.contact[1] = trial.clamp(-friction_limit, friction_limit);
        if trial.abs() < friction_limit {
            response.tangent[1] += stiffness;
        }
    }

    /// The shear of friction if the faces did not slide in this step.
    fn sticking(&self, jump: Pair) -> f64 {
        self.faces.stiffness * (jump[1] - self.history.slid)
    }

    fn add_interlock(
        &self,
        interlock: &InterlockLaw,
        (frozen, curve): (Pair, &InterlockCurve),
        response: &mut TractionResponse,
    ) {
        let [pressure, fall] = interlock.pressure(response.jump[0], frozen, curve);
        let [shear, slope] = curve.shear(
            response.jump[1],
            [self.history.jump[1], self.history.interlock[1]],
        );
        response.interlock = [-pressure, shear];
        response.tangent = add_scaled(response.tangent, 1.0, [fall, slope, 0.0]);
    }

    /// Coulomb's limit under the present pressure.
    fn friction_limit(&self, cohesion: Option<Cohesion<'_>>) -> f64 {
        let pressure = -self.response.contact[0];
        let law = cohesion.filter(|_| pressure > 0.0 && !self.faces.pre_existing);
        // What sticking faces give is no parting.
        let elastic_opening = self.history.contact[1].abs() / self.faces.stiffness;
        let parted = (self.history.reach - elastic_opening).max(0.0);
        let intact = law.map_or(0.0, |law| law.matrix_traction(parted) / law.strength);
        self.faces.friction.unwrap_or(0.0) * pressure / (1.0 - intact * (1.0 - INTACT.recip()))
    }

    pub fn add_law_residual(&self, cohesion: Option<Cohesion<'_>>, lag: &mut ConstitutiveResidual) {
        let (jump, width) = (self.response.jump, self.width);
        lag.widest = lag.widest.max(norm(jump));
        if let Some(law) = cohesion {
            lag.add_strength(
                law,
                [
                    self.frozen.strength + self.frozen.rise * (width - self.history.width),
                    self.strength(law, width),
                ],
                [self.earlier_width, width],
                self.area * (parting(jump) - parting(self.history.jump)),
            );
        }
        let due = self.sticking(jump).abs().min(self.friction_limit(cohesion));
        lag.add_force(
            self.area * (self.response.contact[1].abs() - due),
            jump[1] - self.history.jump[1],
        );
        if let Some(interlock) = &self.faces.interlock {
            let mut due = TractionResponse {
                jump,
                ..TractionResponse::default()
            };
            if !interlock.are_clear(jump) {
                self.add_interlock(interlock, (jump, &interlock.curve(jump[0])), &mut due);
            }
            lag.add_force(
                self.area * norm(sub(due.interlock, self.response.interlock)),
                norm(sub(jump, self.history.jump)),
            );
        }
    }

    pub fn update_frozen_state(
        &mut self,
        cohesion: Option<Cohesion<'_>>,
        round: StaggeredIteration,
    ) {
        let (width, friction_limit, jump) = (
            self.width,
            self.friction_limit(cohesion),
            self.response.jump,
        );
        let frozen = &mut self.frozen;
        frozen.width = round.width(frozen.width, width, self.history.width);
        frozen.friction_limit = round.limit(
            &mut frozen.local_relaxation[2],
            frozen.friction_limit,
            friction_limit,
        );
        frozen.jump = [0, 1].map(|axis| {
            round.relaxed(
                &mut frozen.local_relaxation[axis],
                frozen.jump[axis],
                jump[axis],
            )
        });
        self.hold(cohesion);
        self.response = self.answer_to(jump);
    }

    /// The work of the traction on the last direction after a step length along it, less what the tangent predicts.
    pub fn slope_correction(&self, share: f64) -> f64 {
        let ([nn, tt, nt], [n, t]) = (self.factorised, self.change);
        let traction = self
            .answer_to(add_scaled(self.response.jump, share, self.change))
            .traction();
        let predicted = share * (nn * n * n + tt * t * t + 2.0 * nt * n * t);
        self.area * (dot(sub(traction, self.response.traction()), self.change) - predicted)
    }

    pub fn advance(&mut self, step_length: f64) {
        let ([nn, tt, nt], [n, t]) = (self.factorised, self.change);
        self.counted = add_scaled(
            self.counted,
            step_length,
            [nn * n + nt * t, nt * n + tt * t],
        );
        self.response = self.answer_to(add_scaled(self.response.jump, step_length, self.change));
    }

    /// The traction that is to be added to the forces.
    pub fn uncounted(&self, update: ForceUpdate) -> Pair {
        update.take(&mut { self.counted }, self.response.traction())
    }

    /// Notes that this has been done.
    pub fn count(&mut self) {
        self.counted = self.response.traction();
    }

    /// The history that the present state would leave, with the normal and the limit of friction as they were.
    pub fn present(&self) -> PointHistory {
        let (old, response, width) = (&self.history, &self.response, self.width);
        PointHistory {
            reach: self.reach(),
            width,
            growth: (width - self.earlier_width).max(0.0),
            slid: response.jump[1] - response.contact[1] / self.faces.stiffness,
            jump: response.jump,
            jump_growth: sub(response.jump, old.jump),
            cohesive: response.cohesive,
            contact: response.contact,
            interlock: response.interlock,
            ..*old
        }
    }

    pub fn commit(&mut self, cohesion: Option<Cohesion<'_>>) {
        let mut new = self.present();
        new.friction_limit = self.friction_limit(cohesion);
        new.grip_growth = new.friction_limit - self.history.friction_limit;
        if let Some(law) = cohesion.filter(|_| !self.faces.pre_existing) {
            settle_normal(law, self.history.reach, &mut new);
            if new.normal != self.history.normal {
                self.factorised = [f64::NAN; 3];
            }
        }
        (self.history, self.earlier_width) = (new, new.width);
    }
}

/// Rough faces fit each other in the direction in which they parted, whatever small turns the mesh has given their
/// line. So the normal is the mean of that direction, weighted by the work of cohesion. It rests once that is spent.
fn settle_normal(law: Cohesion<'_>, earlier_reach: f64, point: &mut PointHistory) {
    let [opening, slip] = point.jump_growth;
    if point.reach <= earlier_reach || point.jump[0] <= 0.0 || opening <= slip.abs() {
        return;
    }
    // Of a long stride, as in a snap, only the start did that work, and its direction is unknown.
    let known = (law.matrix_scale() / norm(point.jump_growth)).min(1.0);
    let share = known * (1.0 - law.matrix_work(earlier_reach) / law.matrix_work(point.reach));
    let (sin, cos) = (share * slip.atan2(opening)).sin_cos();
    let turn = |[n, t]: Pair| [cos * n + sin * t, cos * t - sin * n];
    if turn(point.jump)[0] > 0.0 {
        point.normal = add_scaled(scaled(point.normal, cos), sin, turned(point.normal));
        for pair in [&mut point.jump, &mut point.jump_growth, &mut point.cohesive] {
            *pair = turn(*pair);
        }
        point.slid = point.jump[1];
    }
}
