//! Where the next increment should end, and how long it should be.
//!
//! Every control has a usual quantity that it prescribes, which is as stable as a prescribed displacement. Gauge and arc-length control leave
//! it for a *fallback*, control by dissipation, where the path turns back, and return to a prescribed displacement if that fails.

use serde::{Deserialize, Serialize};

use crate::equation::ControlEquation;
use crate::globals::Globals;
use crate::numerics::Numerics;
use crate::program::{Control, Program, Stage};
use crate::row::Row;

/// An increment this much shorter than a step is not cut for the sake of a smoother curve.
const SHORTEST_SMOOTH: f64 = 1.0 / 64.0;

/// Adaptive steps grow to this many nominal steps where the curve is straight.
const LONGEST_ADAPTIVE: f64 = 4.0;

/// A whole step under forces moves them by at least this fraction of their way so far, or yielding would never end.
const STROKE: f64 = 0.04;

/// The greatest dissipation of an increment on a fallback, over the work so far.
/// Below the second value it drowns in the tolerances.
const DISSIPATION: f64 = 0.02;
const LEAST_DISSIPATION: f64 = 2e-5;

/// A fallback that has taken this many times the work of all before it will not come back to its gauge.
const LONGEST_FALLBACK: f64 = 10.0;

/// A fallback is given up after so many tries that do not converge. A clean snap-back has one or two.
const MOST_FAILURES: usize = 8;

/// The stage that is controlled, and what else of the model decides how.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub stage: &'a Stage,
    pub numerics: &'a Numerics,
    /// Whether no load of the stage prescribes a displacement.
    pub by_force: bool,
    pub is_published: bool,
}

impl<'a> Rules<'a> {
    pub fn of(program: &'a Program, controller: &Controller) -> Self {
        Self {
            stage: program.phase(controller.stage, controller.is_transferring),
            numerics: &program.numerics,
            by_force: controller.is_transferring || program.is_by_force(controller.stage),
            is_published: program.is_published,
        }
    }

    /// Whether each increment is a step of the curve, whose bends then set its length.
    pub fn adapts(self) -> bool {
        self.stage.adaptive || self.stage.control == Control::ArcLength
    }
}

/// What an increment prescribes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ControlMode {
    /// The factor or the gauge's reading, as the stage has them.
    Schedule,
    /// The displacement of the loads.
    Stroke,
    Dissipation,
}

/// Control by dissipation, through a stretch in which the controlled quantity does not grow.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct DissipationFallback {
    /// The factor and the greatest work at its start.
    factor: f64,
    work: f64,
    /// Where it ends: the position that could not be reached, or under arc-length control the first load's displacement
    /// there, from the start of the stage.
    goal: f64,
    /// The length of the increment that could not be taken.
    #[serde(default)]
    length: f64,
    #[serde(default)]
    failures: usize,
    /// Whether dissipation has been given up for the displacement of the loads.
    #[serde(default)]
    by_stroke: bool,
}

/// The progress of a stage.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Controller {
    pub stage: usize,
    /// The nominal steps done, with the part of the next.
    position: f64,
    /// The length of the next increment, in nominal steps.
    length: f64,
    /// What the next increment dissipates if that is prescribed, over the work so far.
    dissipation: f64,
    /// The gauge's reading at the start of the stage, or without one the displacement of its first load.
    origin: f64,
    /// The change of the controlled quantity in the last increment; zero if it is no guide to the next.
    last_change: f64,
    pub finished: bool,
    #[serde(default)]
    #[serde(rename = "detour")]
    fallback: Option<DissipationFallback>,
    /// Whether a fallback has just failed, so that the next increment may jump.
    #[serde(default)]
    #[serde(rename = "no_detour")]
    no_fallback: bool,
    /// The displacement and the force of each global unknown at the start of the stage, unless all were zero.
    #[serde(default)]
    origins: Vec<[f64; 2]>,
    /// How far the loads have moved while their stroke was prescribed, in steps of the elastic body.
    #[serde(default)]
    stroke: f64,
    /// What is left of the last increment that was too long. Increments do not grow until they have passed it.
    #[serde(default)]
    #[serde(rename = "hurdle")]
    rejected_length: f64,
    /// The solves of the tries that have not converged since a step last ended.
    #[serde(default)]
    pub(crate) wasted: usize,
    /// Whether it is at the transfer that its stage starts with.
    #[serde(default)]
    pub(crate) is_transferring: bool,
}

/// One increment.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub equation: ControlEquation,
    pub means: ControlMode,
    /// The multiple of the last increment that is its first guess.
    pub predictor_scale: f64,
    /// Whether it is long enough to be cut for a smoother path, to bracket something sudden, and at all.
    pub may_shorten: bool,
    pub may_bracket: bool,
    pub may_halve: bool,
    /// The day at its end, if time passes.
    pub day: Option<f64>,
    /// Whether it ends on a step that is to be reported.
    pub ends_step: bool,
    /// The change of the controlled quantity, and whether that takes it away from zero.
    pub change: f64,
    is_outward: bool,
    position: f64,
    /// Its length in nominal steps, and the length of a bracket.
    length: f64,
    bracket: f64,
}

/// The legs of a history: their end values, and their numbers of steps.
fn legs(history: &[f64], steps: usize) -> impl Iterator<Item = ([f64; 2], f64)> + Clone + '_ {
    let ends = || {
        [0.0]
            .into_iter()
            .chain(history.iter().copied())
            .zip(history)
            .map(|(from, &to)| [from, to])
    };
    let travel: f64 = ends().map(|[from, to]| (to - from).abs()).sum();
    let (mut travelled, mut counted) = (0.0, 0.0);
    ends()
        .filter(|[from, to]| from != to)
        .map(move |[from, to]| {
            travelled += (to - from).abs();
            let count = ((steps as f64 * travelled / travel).round() - counted).max(1.0);
            counted += count;
            ([from, to], count)
        })
}

fn history(stage: &Stage) -> &[f64] {
    match &stage.control {
        // Its timetable has the turns of its factor.
        _ if stage.takes_time() => &[1.0],
        Control::Factor { history } | Control::Gauge { history, .. } => history,
        Control::ArcLength => &[1.0],
    }
}

fn total_steps(stage: &Stage) -> f64 {
    legs(history(stage), stage.steps).map(|leg| leg.1).sum()
}

impl Controller {
    pub fn new(stage: usize, origin: f64, origins: Vec<[f64; 2]>) -> Self {
        Self {
            stage,
            position: 0.0,
            length: 1.0,
            dissipation: DISSIPATION,
            origin,
            last_change: 0.0,
            finished: false,
            fallback: None,
            no_fallback: false,
            origins,
            stroke: 0.0,
            rejected_length: 0.0,
            wasted: 0,
            is_transferring: false,
        }
    }

    pub fn progress(&self, stage: &Stage) -> f64 {
        if self.finished {
            1.0
        } else if self.is_transferring {
            0.0
        } else {
            self.position / total_steps(stage)
        }
    }

    pub(crate) fn origin(&self) -> f64 {
        self.origin
    }

    /// Whether its transfer is over, and the stage itself is still to come.
    pub(crate) fn has_transferred(&self) -> bool {
        self.is_transferring && self.position >= 1.0 && !self.finished
    }

    /// What each global unknown had at the start of the stage, for a migration that numbers them anew.
    pub fn origins_mut(&mut self) -> &mut Vec<[f64; 2]> {
        &mut self.origins
    }

    /// Makes the last increment no guide to the next.
    pub fn forget_last_change(&mut self) {
        self.last_change = 0.0;
    }

    pub(crate) fn means(&self, rules: Rules<'_>) -> ControlMode {
        match (self.fallback, &rules.stage.control) {
            (Some(fallback), _) if fallback.by_stroke => ControlMode::Stroke,
            (Some(_), _) => ControlMode::Dissipation,
            // The published scheme rejects no increment, and so could not find where a fallback should start.
            (None, Control::ArcLength) if rules.is_published => ControlMode::Dissipation,
            (None, Control::ArcLength) if rules.by_force => ControlMode::Stroke,
            (None, _) => ControlMode::Schedule,
        }
    }

    /// Whether a gauge is to control the stage, and has stopped growing.
    pub fn has_left_its_gauge(&self, stage: &Stage) -> bool {
        self.fallback.is_some() && matches!(stage.control, Control::Gauge { .. })
    }

    pub(crate) fn has_lost_its_gauge(&self, stage: &Stage, work: f64) -> bool {
        self.has_left_its_gauge(stage)
            && (self.fallback).is_some_and(|fallback| work > LONGEST_FALLBACK * fallback.work)
    }

    /// Whether a stage at this factor could turn from a plan to control by dissipation.
    pub(crate) fn may_take_fallback(&self, stage: &Stage, plan: &Plan, factor: f64) -> bool {
        !matches!(stage.control, Control::Factor { .. })
            && plan.is_outward
            && factor != 0.0
            && self.fallback.is_none()
            && !self.no_fallback
    }

    /// Turns to control by dissipation, if it can, until it has got where a plan could not bring it from a row.
    pub(crate) fn take_fallback(
        &mut self,
        stage: &Stage,
        plan: &Plan,
        row: &Row,
        work: f64,
    ) -> bool {
        let takes = self.may_take_fallback(stage, plan, row.factor);
        if takes {
            let goal = match plan.means {
                _ if stage.control != Control::ArcLength => plan.position,
                ControlMode::Stroke => self.moved(stage, row) * (1.0 + plan.change / self.stroke),
                _ => self.moved(stage, row) * plan.position / self.position,
            };
            self.fallback = Some(DissipationFallback {
                factor: row.factor,
                work,
                goal,
                length: plan.length,
                failures: 0,
                by_stroke: false,
            });
            self.start_afresh(1.0);
            self.dissipation = 0.25 * DISSIPATION;
        }
        takes
    }

    /// Takes the next means after that of a fallback that has failed, if it is on one.
    pub(crate) fn abandon_fallback(&mut self, rules: Rules<'_>) -> bool {
        let Some(fallback) = self.fallback.take() else {
            return false;
        };
        if rules.stage.control != Control::ArcLength && !fallback.by_stroke {
            self.fallback = Some(DissipationFallback {
                by_stroke: true,
                ..fallback
            });
            self.stroke = STROKE.recip();
            self.start_afresh(0.9 * rules.numerics.bracket() / STROKE);
        } else {
            self.no_fallback = true;
            self.start_afresh(fallback.length.max(rules.numerics.shortest));
        }
        true
    }

    fn start_afresh(&mut self, length: f64) {
        (
            self.length,
            self.last_change,
            self.rejected_length,
            self.wasted,
        ) = (length, 0.0, 0.0, 0);
    }

    /// A checkpoint may come from a version that did not count the stroke.
    fn stroke_so_far(&self) -> f64 {
        if self.stroke == 0.0 {
            self.position
        } else {
            self.stroke
        }
    }

    /// How far the stage's first load has moved up to a row.
    fn moved(&self, stage: &Stage, row: &Row) -> f64 {
        row.of_lead(stage).displacement - self.origin
    }

    /// The present leg: its end values, its number of steps, and the position at its end.
    fn leg(&self, stage: &Stage) -> ([f64; 2], f64, f64) {
        let mut end = 0.0;
        let (values, count) = legs(history(stage), stage.steps)
            .find(|&(_, count)| {
                end += count;
                self.position < end
            })
            .expect("an unfinished stage has a leg left");
        (values, count, end)
    }

    /// The next increment from a state, up to which the loads have done some `work`.
    pub(crate) fn plan(&self, rules: Rules<'_>, start: Globals<'_>, work: f64) -> Plan {
        match self.means(rules) {
            ControlMode::Schedule => self.plan_schedule(rules, start),
            ControlMode::Stroke => self.plan_stroke(rules, start),
            ControlMode::Dissipation => self.plan_dissipation(rules, start, work),
        }
    }

    /// A step of the planned length towards a control equation, by a `change` that is a `fraction` of the way so far.
    fn towards(
        &self,
        rules: Rules<'_>,
        equation: ControlEquation,
        change: f64,
        [length, fraction]: [f64; 2],
    ) -> Plan {
        let bracket = (length * rules.numerics.bracket() / fraction).max(rules.numerics.shortest);
        Plan {
            equation,
            means: self.means(rules),
            predictor_scale: if change * self.last_change > 0.0 {
                change / self.last_change
            } else {
                0.0
            },
            may_shorten: length > SHORTEST_SMOOTH.max(bracket),
            may_bracket: length > bracket,
            may_halve: length > rules.numerics.shortest,
            day: None,
            ends_step: true,
            change,
            is_outward: true,
            position: self.position,
            length,
            bracket,
        }
    }

    fn plan_schedule(&self, rules: Rules<'_>, start: Globals<'_>) -> Plan {
        let ([from, to], count, end) = self.leg(rules.stage);
        let stop = if rules.adapts() {
            end
        } else {
            self.position.floor() + 1.0
        };
        // Equal increments leave no sliver before the stop, but one that has been cut must not grow back.
        let (rest, was_cut) = (stop - self.position, self.rejected_length > 0.0);
        let increments = (rest / self.length - if was_cut { 0.05 } else { 0.25 }).ceil();
        let position = match increments {
            ..=1.0 => stop,
            _ if rules.adapts() || was_cut => self.position + self.length,
            _ => self.position + rest / increments,
        };
        let length = position - self.position;
        let (mut value, mut change) = (
            to - (to - from) * (end - position) / count,
            (to - from) * length / count,
        );
        let timed = rules.stage.after(position);
        if let Some([_, factor]) = timed {
            value = factor;
            // Without a load, the steps of the timetable are what is alike.
            if rules.stage.lead().is_some() {
                change = factor - start.loading.factor;
            }
        }
        let equation = match rules.stage.control {
            Control::Gauge { gauge, .. } => start.gauge(gauge, self.origin + value, change),
            _ => ControlEquation::factor(value),
        };
        Plan {
            day: timed.map(|it| it[0]),
            ends_step: position == stop || rules.adapts(),
            is_outward: value * change > 0.0,
            position,
            ..self.towards(rules, equation, change, [length, length / self.position])
        }
    }

    fn plan_stroke(&self, rules: Rules<'_>, start: Globals<'_>) -> Plan {
        let stroke = self.stroke_so_far();
        let change = self.length * (STROKE * stroke).max(1.0);
        let (factor, fraction) = (start.loading.factor, change / stroke);
        let equation = if rules.by_force {
            let at_first =
                || ControlEquation::factor(factor + self.length / rules.stage.steps as f64);
            (start.stroke(&self.origins, fraction)).unwrap_or_else(at_first)
        } else {
            ControlEquation::factor(factor * (1.0 + fraction))
        };
        self.towards(rules, equation, change, [self.length, fraction])
    }

    fn plan_dissipation(&self, rules: Rules<'_>, start: Globals<'_>, work: f64) -> Plan {
        let rise = match self.fallback {
            Some(fallback) => self.length * DISSIPATION * fallback.factor,
            None => self.length / rules.stage.steps as f64,
        };
        let equation = start.arc(rise, self.dissipation, work);
        let plan = self.towards(rules, equation, self.dissipation, [self.length, 1.0]);
        let may_shorten = self.length > SHORTEST_SMOOTH || self.dissipation > LEAST_DISSIPATION;
        Plan {
            predictor_scale: plan.predictor_scale.min(1.0),
            may_shorten,
            may_bracket: may_shorten,
            may_halve: may_shorten,
            ..plan
        }
    }

    /// The last increment of an arc-length stage, if one that reached `factor` went past the end.
    pub(crate) fn plan_ending(&self, stage: &Stage, plan: &Plan, factor: f64) -> Option<Plan> {
        let overshot = stage.control == Control::ArcLength && factor > 1.0 + 1e-9;
        overshot.then(|| Plan {
            equation: ControlEquation::factor(1.0),
            means: ControlMode::Schedule,
            predictor_scale: 0.0,
            may_shorten: false,
            may_bracket: false,
            may_halve: false,
            is_outward: false,
            ..plan.clone()
        })
    }

    /// Makes the next increment a `fraction` of one that was too long, but little shorter than a bracket, if it was longer.
    pub(crate) fn cut(&mut self, plan: &Plan, fraction: f64) {
        if plan.means == ControlMode::Dissipation {
            self.length *= 0.6;
            self.dissipation = (0.25 * self.dissipation).max(LEAST_DISSIPATION);
        } else {
            self.length = (fraction * plan.length).max(if plan.may_bracket {
                0.75 * plan.bracket
            } else {
                0.0
            });
            self.rejected_length = plan.length;
        }
    }

    /// Makes the next increment shorter than one that did not converge, if it can be.
    pub(crate) fn shorten(&mut self, rules: Rules<'_>, plan: &Plan) -> bool {
        if let Some(fallback) = self.fallback.as_mut().filter(|it| !it.by_stroke) {
            fallback.failures += 1;
            let goes_on = plan.may_shorten && fallback.failures <= MOST_FAILURES;
            self.cut(plan, 0.5);
            return goes_on;
        }
        let may = self.length > rules.numerics.shortest;
        self.length = 0.5 * self.length.min(plan.length);
        may
    }

    /// Moves on. `error` is the length of the increment over the one that it should have had.
    pub(crate) fn accept(
        &mut self,
        rules: Rules<'_>,
        plan: &Plan,
        row: &Row,
        error: f64,
        abrupt: bool,
    ) {
        let means = self.means(rules);
        self.last_change = if abrupt { 0.0 } else { plan.change };
        self.no_fallback &= !abrupt && plan.may_bracket;
        self.rejected_length = if abrupt {
            0.0
        } else {
            (self.rejected_length - 1.01 * plan.length).max(0.0)
        };
        if plan.ends_step {
            self.wasted = 0;
        }
        let growth = match error.recip().clamp(0.5, 2.0) {
            growth if self.rejected_length > 0.0 => growth.min(1.0),
            _ if abrupt && !plan.may_bracket => 2.0,
            growth => growth,
        };
        if means == ControlMode::Dissipation {
            self.length = (self.length * growth.max(1.0)).min(1.0);
            self.dissipation = (self.dissipation * growth).clamp(LEAST_DISSIPATION, DISSIPATION);
        } else {
            let adaptive = rules.stage.adaptive && rules.stage.control != Control::ArcLength;
            let least = plan.bracket.max(2.0 * SHORTEST_SMOOTH).min(self.length);
            self.length = (self.length * growth).max(least).min(if adaptive {
                LONGEST_ADAPTIVE
            } else {
                1.0
            });
        }
        if means == ControlMode::Stroke {
            self.stroke = plan.change + self.stroke_so_far();
        }
        if means == ControlMode::Schedule {
            self.position = plan.position;
            self.finished = self.position >= total_steps(rules.stage);
        } else {
            self.follow(rules.stage, row);
        }
    }

    /// Reads from a row how far the stage has come, and whether its fallback is over.
    fn follow(&mut self, stage: &Stage, row: &Row) {
        let goal = self.fallback.map(|fallback| fallback.goal);
        let is_back = if let Control::Gauge { gauge, .. } = stage.control {
            let ([from, to], count, end) = self.leg(stage);
            let position = end - count * (to - (row.gauges[gauge] - self.origin)) / (to - from);
            let is_back = goal.is_some_and(|goal| position >= goal);
            if is_back {
                self.position = position.min(end);
                self.finished = self.position >= total_steps(stage);
            }
            is_back
        } else {
            self.position = self.position.max(row.factor * stage.steps as f64);
            self.finished = row.factor >= 1.0 - 1e-9;
            goal.is_some_and(|goal| self.moved(stage, row) / goal >= 1.0)
        };
        if is_back {
            self.fallback = None;
            self.start_afresh(0.25 * self.length);
        }
    }
}
