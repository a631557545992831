//! Whether a member has failed, and how. It has if it can no longer carry its load while it is driven on, if it has
//! collapsed, if it has become a mechanism, or if it has lost a bar.

use crackel_laws::tensor::{Frame, cross, dot, turned};

use super::envelope::Envelope;
use super::fall::Fall;
use super::member::Member;
use super::revolution::most_open;
use crate::analysis::structure::Structure;
use crate::{Crack, Energy, Mode, Step};

/// A member has failed once it carries less than this fraction of its peak, as is usual in reading tests.
const FALLEN: f64 = 0.85;

/// A fall has started at this fraction of the peak: by twice what the peak itself may be missed.
pub(super) const DIPPED: f64 = 0.98;

/// A strut is steeper than this to the main bars: the flattest of EN 1992-1-1, as a tangent.
const FLATTEST_STRUT: f64 = 0.4;

/// What takes this fraction of the work, and gives none back, has become a mechanism.
const FLOWING: f64 = 0.8;

#[derive(Clone, Copy)]
pub(super) struct Failure<'a> {
    /// The step with the greatest load up to it, if that load was being driven on.
    pub top: Option<&'a Step>,
    /// The step that shows it.
    pub shown: &'a Step,
}

impl Structure {
    /// The failure in a run that may have collapsed in a stage. The `envelope` is that of a load which the member has to carry.
    pub(super) fn failure<'a>(
        &'a self,
        envelope: Option<&Envelope<'a>>,
        collapsed_in: Option<usize>,
    ) -> Option<Failure<'a>> {
        let last = &self.steps[self.steps.len() - 1];
        let driven = |step: &Step| envelope.filter(|it| it.has(step.number));
        let lost = (self.steps.iter().find(|it| it.has_lost_a_bar())).map(|shown| Failure {
            top: driven(shown).and_then(|it| it.highest_up_to(shown.number)),
            shown,
        });
        let fallen = envelope.and_then(|envelope| {
            let shown = self.fallen(envelope).or_else(|| self.mechanism(envelope))?;
            let top = Some(envelope.peak);
            Some(Failure { top, shown })
        });
        // A member that gives way as its load starts to come off was on the brink.
        let is_under = |it: &Envelope, stage: usize| {
            let drives = (self.model().stages.get(stage))
                .is_some_and(|stage| stage.loads.contains(&it.load));
            drives && (it.has(last.number) || it.share(last) > DIPPED)
        };
        let collapse = collapsed_in.map(|stage| Failure {
            top: envelope.filter(|it| is_under(it, stage)).map(|it| it.peak),
            shown: last,
        });
        let first =
            ([lost, fallen, collapse].into_iter().flatten()).min_by_key(|it| it.shown.number);
        // What it carries with such a strain is an artefact, and under forces has no end.
        let is_in_time =
            |step: &&Step| first.is_none_or(|it| step.number <= it.top.unwrap_or(it.shown).number);
        let stretched = self
            .steps
            .iter()
            .find(|it| it.signs.overstretched)
            .filter(is_in_time);
        let bounded = stretched.map(|step| Failure {
            top: driven(step).and_then(|it| it.highest_up_to(step.number - 1)),
            shown: first.map_or(step, |it| it.shown),
        });
        bounded.or(first)
    }

    /// Whether the load in a step is as far below its peak as after a failure.
    pub(super) fn is_down(&self, envelope: &Envelope, step: &Step) -> bool {
        let stop = self.model().stages[envelope.peak.stage].stop_at_peak_fraction;
        // The rule that stops a stage also sees a peak between two steps.
        envelope.share(step) < stop.map_or(0.0, |it| it / DIPPED).max(FALLEN)
            && step.energy.fracture > envelope.peak.energy.fracture
    }

    /// The first step in which the load is down for good.
    fn fallen<'a>(&self, envelope: &Envelope<'a>) -> Option<&'a Step> {
        let is_final = |to: &&Step| {
            let from = envelope.peak;
            self.is_down(envelope, to) && !Fall { from, to }.may_be_made_up(envelope.share(to))
        };
        // A load that has come back may go on to a new peak.
        envelope.after_peak().last().copied().filter(is_final)?;
        envelope.after_peak().iter().copied().find(is_final)
    }

    /// What one `kind` of work has grown by in each of some steps, the last first.
    fn works(&self, steps: &[&Step], kind: fn(&Energy) -> f64) -> impl Iterator<Item = f64> {
        (steps.iter().rev())
            .map(move |it| kind(&it.energy) - kind(&self.steps[it.number - 1].energy))
    }

    /// The last steps of an envelope that hold half its work. Work in cycles does not count.
    fn last_half<'a, 'b>(&self, envelope: &'b Envelope<'a>) -> &'b [&'a Step] {
        let works = || self.works(&envelope.steps, |it| it.external);
        let (half, mut external) = (0.5 * works().sum::<f64>(), 0.0);
        let last = works().position(|work| {
            external += work;
            external >= half
        });
        &envelope.steps[last.map_or(0, |it| envelope.steps.len() - 1 - it)..]
    }

    /// The fraction of the work in some steps that one `kind` has taken.
    fn fraction(&self, steps: &[&Step], kind: fn(&Energy) -> f64) -> f64 {
        let taken: f64 = self.works(steps, kind).sum();
        let external: f64 = self.works(steps, |it| it.external).sum();
        if taken > 0.0 {
            taken / external.max(0.0)
        } else {
            0.0
        }
    }

    /// Whether the steel alone has taken most of the last half of the work.
    fn flows(&self, envelope: &Envelope) -> bool {
        self.fraction(self.last_half(envelope), |it| it.steel) > FLOWING
    }

    /// The last step, if a hinge or sliding has taken most of the last half of the work. A hinge crushes a little as its
    /// steel flows. Friction also acts while a load still rises, so it counts only under a level one.
    fn mechanism<'a>(&self, envelope: &Envelope<'a>) -> Option<&'a Step> {
        let steps = self.last_half(envelope);
        let steel = self.fraction(steps, |it| it.steel);
        let crushing = self.fraction(steps, |it| it.crushing);
        let friction = self.fraction(steps, |it| it.friction);
        let hinges = steel > crushing && steel + crushing > FLOWING;
        let is_level = steps.len() > 1 && steps.iter().all(|it| envelope.share(it) > DIPPED);
        (steps.last().copied()).filter(|_| hinges || (friction > FLOWING && is_level))
    }

    /// Whether what has crushed was pressed at an angle to the main bars, and not along them as in bending.
    fn has_crushed_a_strut(&self) -> bool {
        let Some(member) = Member::of(self.model()) else {
            return false;
        };
        let (mut across, mut along) = (0.0, 0.0);
        for (cell, extent) in (self.crushing().into_iter().enumerate()).filter(|it| it.1 > 1.0) {
            let [xx, yy, xy] = self.stress(cell);
            let thrust = turned(Frame::principal([xx, yy, 2.0 * xy]).0.normal());
            let weight = (extent - 1.0) * self.domain.volume(cell);
            let axis = member.axis_at(self.centre(cell));
            across += weight * cross(thrust, axis).abs();
            along += weight * dot(thrust, axis).abs();
        }
        across > FLATTEST_STRUT * along
    }

    /// How a member with bars or crushing has failed.
    pub(super) fn mode(
        &self,
        envelope: Option<&Envelope>,
        failure: Failure,
        cracks: &[Crack],
    ) -> Option<Mode> {
        let mode = self.mode_in_the_plane(envelope, failure, cracks)?;
        if !self.model().is_axisymmetric() {
            return Some(mode);
        }
        let is_a_mechanism = envelope.is_some_and(|it| self.flows(it));
        Some(self.round_mode(mode, failure.shown, is_a_mechanism, cracks))
    }

    fn mode_in_the_plane(
        &self,
        envelope: Option<&Envelope>,
        Failure { top, shown: to }: Failure,
        cracks: &[Crack],
    ) -> Option<Mode> {
        let model = self.model();
        let (envelope, top) = (envelope.filter(|_| top.is_some()), top.unwrap_or(to));
        let from = &self.steps[top.number.min(to.number.saturating_sub(2))];
        let fall = Fall { from, to };
        if model.second_order && (top.sway.euler > DIPPED || self.loses_stability(envelope, top)) {
            return Some(Mode::Buckling);
        }
        if model.bars.is_empty() && !model.crushes() {
            return None;
        }
        let (cracking, crushing) = (fall.cracking(), fall.crushing());
        let is_a_mechanism = envelope.is_some_and(|it| self.flows(it));
        let flows = is_a_mechanism || fall.steel() > cracking + crushing + fall.bond();
        // Yielding cannot end the rise of a load that a strip helps to carry. Under forces, no step shows the strip come off.
        let yielding = if to.signs.glued && !is_a_mechanism {
            Mode::Debonding
        } else {
            Mode::Yield
        };
        Some(if to.reinforced.is_some_and(|it| it.ruptured) {
            Mode::Rupture
        } else if to.signs.debonded || (fall.slips_out() && to.signs.peeled) {
            Mode::Debonding
        } else if fall.slips_out() {
            Mode::Anchorage
        } else if flows && envelope.is_none_or(|it| it.share(to) >= FALLEN) {
            yielding
        } else if crushing > cracking {
            self.kind_of_crushing(envelope, top, fall)
        } else if fall.opens_diagonally() || from.signs.is_diagonal() {
            Mode::DiagonalTension
        } else if (cracks.is_empty() && self.radial_width() == 0.0)
            || (model.bars.is_empty() && fall.friction() > 0.5 * cracking)
        {
            // It has slid or toppled, which the reason for the stop tells.
            return None;
        } else if top.number == to.number && to.signs.bar_use.is_some_and(|it| it > DIPPED) {
            // Under forces it collapses as soon as its steel yields, so no step shows that.
            yielding
        } else {
            Mode::Cracking
        })
    }

    /// Whether the load stops rising for the sway alone: that, and not the material, takes the work around the peak.
    fn loses_stability(&self, envelope: Option<&Envelope>, top: &Step) -> bool {
        let after = envelope.and_then(|it| it.after_peak().first().copied());
        Fall {
            from: &self.steps[top.number.saturating_sub(1)],
            to: after.unwrap_or(top),
        }
        .sways()
    }

    fn kind_of_crushing(&self, envelope: Option<&Envelope>, top: &Step, fall: Fall) -> Mode {
        let yielded = (self.steps[..=top.number].iter()).any(|step| step.signs.main_yields);
        // What crushes after cracks have started the fall is a remnant.
        let falls_by_cracking = envelope.is_some_and(|envelope| {
            let mut after = envelope.after_peak().iter();
            let start = after.find(|step| envelope.share(step) < DIPPED);
            (start.map(|to| Fall { from: top, to })).is_some_and(|it| it.cracking() > it.crushing())
        });
        // A bar may yield at one crack and leave the strut to decide.
        if yielded && top.energy.steel > top.energy.crushing {
            Mode::YieldThenCrushing
        } else if fall.opens_diagonally() && falls_by_cracking {
            Mode::DiagonalTension
        } else if fall.opens_diagonally() || self.has_crushed_a_strut() {
            Mode::CrushedStrut
        } else if yielded {
            Mode::YieldThenCrushing
        } else {
            Mode::Crushing
        }
    }

    pub(super) fn widest_diagonal(&self, cracks: &[Crack]) -> Option<usize> {
        let (member, all) = (
            Member::of(self.model())?,
            self.crossings(&self.bars(), cracks),
        );
        (0..cracks.len()).find(|&index| member.is_diagonal(index, &cracks[index], &all))
    }

    /// The index of the crack at which a member has failed.
    pub(super) fn critical_crack(&self, mode: Mode, cracks: &[Crack]) -> Option<usize> {
        match mode {
            Mode::Crushing | Mode::Buckling | Mode::Splitting => None,
            Mode::Punching => self.widest_diagonal(cracks).or_else(|| most_open(cracks)),
            Mode::Cone => most_open(cracks),
            Mode::DiagonalTension | Mode::CrushedStrut => self.widest_diagonal(cracks),
            _ => (!cracks.is_empty()).then_some(0),
        }
    }
}
