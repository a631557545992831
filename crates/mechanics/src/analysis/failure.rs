//! Whether a member has failed, and how. It is read from where the work went as the load fell, and from the cracks.

use super::Analysis;
use crate::results::Signs;
use crate::tensor::{Frame, cross, dot, norm, sub, turned, unit};
use crate::{BarPoint, Control, Crack, Energy, Mode, Step};

/// A member has failed once it carries less than this part of its peak, as is usual in reading tests.
const FALLEN: f64 = 0.85;

/// The fall has started at this part of the peak: by twice what the peak itself may be missed.
const DIPPED: f64 = 0.98;

/// A crack is diagonal if the mean square of its cosine with the main bars is above this: below 55°.
const INCLINED: f64 = 1.0 / 3.0;

/// A diagonal crack has formed once it is this many times as wide as any crack of bending. Before, it is one of them.
const DOMINANT: f64 = 2.0;

/// A strut is steeper than this to the main bars: the flattest of EN 1992-1-1, as a tangent.
const STRUT: f64 = 0.4;

/// Steel that takes this part of the work has become a mechanism.
const FLOWING: f64 = 0.8;

impl Signs {
    fn is_diagonal(self) -> bool {
        self.diagonal_width > DOMINANT * self.bending_width && self.bending_width > 0.0
    }
}

/// The way that a bar runs: from end to end, or along its longest leg if it turns back, as a U or a loop does.
fn course(path: &[[f64; 2]]) -> [f64; 2] {
    let (legs, chord) = (
        path.windows(2).map(|ends| sub(ends[1], ends[0])),
        sub(path[path.len() - 1], path[0]),
    );
    let turns_back = 2.0 * norm(chord) < legs.clone().map(norm).sum();
    legs.filter(|_| turns_back)
        .max_by(|a, b| norm(*a).total_cmp(&norm(*b)))
        .unwrap_or(chord)
}

impl Analysis {
    /// The direction of the bar with the most steel, and its index.
    fn main_bar(&self) -> Option<([f64; 2], usize)> {
        let bars = &self.model().bars;
        let span = |bar: usize| course(&bars[bar].path);
        let steel = |bar: &usize| bars[*bar].area * norm(span(*bar));
        let main = (0..bars.len())
            .rev()
            .max_by(|a, b| steel(a).total_cmp(&steel(b)))?;
        Some((unit(span(main)), main))
    }

    fn is_diagonal(&self, crack: &Crack) -> bool {
        let Some((axis, _)) = self.main_bar() else {
            return false;
        };
        let (mut along, mut whole) = (0.0, 0.0);
        for (ends, widths) in crack
            .path
            .windows(2)
            .zip(crack.widths.windows(2))
            .filter(|it| it.0[0] != it.0[1])
        {
            let (leg, width) = (sub(ends[1], ends[0]), widths[0] + widths[1]);
            along += width * dot(leg, axis).powi(2) / norm(leg);
            whole += width * norm(leg);
        }
        along > INCLINED * whole
    }

    pub(super) fn signs(&self, points: &[BarPoint], cracks: &[Crack]) -> Signs {
        let bars = &self.model().bars;
        let mut signs = Signs::default();
        let main = self.main_bar().map(|main| &bars[main.1].name);
        // Cracks along the bars of a column split it, and have nothing to do with shear.
        let pulled = points
            .iter()
            .filter(|it| Some(&bars[it.bar].name) == main)
            .map(|it| it.stress)
            .sum::<f64>()
            > 0.0;
        for crack in cracks {
            let width = if pulled && self.is_diagonal(crack) {
                &mut signs.diagonal_width
            } else {
                &mut signs.bending_width
            };
            *width = width.max(crack.greatest_width);
        }

        for own in points.chunk_by(|a, b| a.bar == b.bar) {
            let (bar, most) = (
                &bars[own[0].bar],
                own.iter().map(|it| it.stress).fold(0.0, f64::max),
            );
            signs.main_yields |=
                Some(&bar.name) == main && bar.steel.yield_strength.is_some_and(|it| most >= it);
            let loose = [own[0], own[own.len() - 1]]
                .into_iter()
                .filter(|end| end.stress.abs() < 0.1 * most);
            signs.end_slip = loose
                .map(|end| end.slip.abs())
                .fold(signs.end_slip, f64::max);
        }
        signs
    }

    /// The depth of the body across its main bars, in cells of the size that its widest diagonal crack runs through.
    #[doc(hidden)]
    pub fn cells_across(&self, cracks: &[Crack]) -> Option<f64> {
        self.depth_in_cells(cracks.iter().find(|crack| self.is_diagonal(crack))?)
    }

    /// The same at the widest crack, if that is a hinge: the main bars have yielded, and it opens as a wedge.
    #[doc(hidden)]
    pub fn cells_across_hinge(&self, cracks: &[Crack]) -> Option<f64> {
        let crack = cracks.first()?;
        let narrower_end = crack.widths.first()?.min(*crack.widths.last()?);
        let has_yielded = self.steps.iter().any(|row| row.signs.main_yields);
        let is_hinge = has_yielded && narrower_end < 0.5 * crack.greatest_width;
        is_hinge.then(|| self.depth_in_cells(crack))?
    }

    fn depth_in_cells(&self, crack: &Crack) -> Option<f64> {
        let axis = self.main_bar()?.0;
        let levels = || {
            self.model()
                .mesh
                .nodes
                .iter()
                .map(|&node| cross(axis, node))
        };
        let depth = levels().fold(f64::MIN, f64::max) - levels().fold(f64::MAX, f64::min);
        let sizes: f64 = crack
            .cells
            .iter()
            .map(|&cell| self.specimen.shape(cell).size())
            .sum();
        Some(depth * crack.cells.len() as f64 / sizes)
    }

    /// Whether any bar runs across the main ones.
    #[doc(hidden)]
    pub fn has_stirrups(&self) -> bool {
        let mut spans = self.model().bars.iter().map(|bar| unit(course(&bar.path)));
        self.main_bar()
            .is_some_and(|(axis, _)| spans.any(|span| dot(span, axis).powi(2) < 1.0 - INCLINED))
    }

    /// The first step in which a diagonal crack has taken over.
    #[doc(hidden)]
    pub fn diagonal_step(&self) -> Option<usize> {
        self.steps.iter().position(|step| step.signs.is_diagonal())
    }

    /// The step by which the member has failed, given that of the `peak` of a load. It has if its load has fallen
    /// while it was driven on, if it has `collapsed`, or if its steel flows.
    #[doc(hidden)]
    pub fn failed_by(&self, load: usize, peak: usize, collapsed: bool) -> Option<usize> {
        let (top, last) = (&self.steps[peak], self.steps.len() - 1);
        let stage = &self.model().stages[top.stage];
        let goes_on = match &stage.control {
            Control::Factor { history } | Control::Gauge { history, .. } => {
                history.windows(2).all(|pair| pair[1] / pair[0] >= 1.0)
            }
            Control::ArcLength => true,
        };
        let (at, least) = (
            top.loads[load],
            stage.stop_at_peak_fraction.unwrap_or(0.0).max(FALLEN),
        );
        let driven_on = |step: &&Step| {
            (goes_on && step.stage == top.stage)
                || step.loads[load].displacement / at.displacement > 1.0
        };
        let has_fallen = |step: &&Step| {
            step.loads[load].force / at.force < least && step.energy.fracture > top.energy.fracture
        };
        let mut after = self.steps[peak..].iter().filter(driven_on);
        // A load that has come back may go on to a new peak.
        let stays_down = after
            .clone()
            .next_back()
            .is_some_and(|step| has_fallen(&step));
        let fallen = after.find(has_fallen).filter(|_| stays_down);
        (fallen.map(|step| step.number)).or((collapsed || self.flows()).then_some(last))
    }

    /// Whether the steel has taken most of the last half of the work.
    fn flows(&self) -> bool {
        let last = self.steps[self.steps.len() - 1].energy;
        let half = self
            .steps
            .iter()
            .rfind(|step| step.energy.external <= 0.5 * last.external);
        half.is_some_and(|half| {
            last.steel - half.energy.steel > FLOWING * (last.external - half.energy.external)
        })
    }

    /// Whether cracks, rather than crushing, started the fall of a load from its peak. What crushes later is a remnant.
    fn falls_by_cracking(&self, load: usize, peak: usize) -> bool {
        let top = &self.steps[peak];
        let has_dipped = |step: &&Step| step.loads[load].force / top.loads[load].force < DIPPED;
        self.steps[peak..]
            .iter()
            .find(has_dipped)
            .is_some_and(|step| {
                let [before, after] = [top.energy, step.energy];
                let cracking = |it: Energy| it.fracture - it.crushing - it.bond - it.steel;
                cracking(after) - cracking(before) > after.crushing - before.crushing
            })
    }

    /// Whether what has crushed was pressed at an angle to the main bars, and not along them as in bending.
    fn has_crushed_a_strut(&self) -> bool {
        let Some((axis, _)) = self.main_bar() else {
            return false;
        };
        let (mut across, mut along) = (0.0, 0.0);
        for (cell, extent) in self
            .crushing()
            .into_iter()
            .enumerate()
            .filter(|it| it.1 > 1.0)
        {
            let [xx, yy, xy] = self.stress(cell);
            let thrust = turned(Frame::principal([xx, yy, 2.0 * xy]).0.normal());
            let weight = (extent - 1.0) * self.specimen.volume(cell);
            across += weight * cross(thrust, axis).abs();
            along += weight * dot(thrust, axis).abs();
        }
        across > STRUT * along
    }

    /// How a member with bars or crushing has failed between two steps of a load, and the index of its critical crack.
    #[doc(hidden)]
    pub fn mode(
        &self,
        load: usize,
        peak: usize,
        failed: usize,
        cracks: &[Crack],
    ) -> Option<(Mode, Option<usize>)> {
        let model = self.model();
        if model.bars.is_empty() && !model.crushes() {
            return None;
        }
        let [from, to] = [peak.min(failed.saturating_sub(2)), failed].map(|step| &self.steps[step]);
        let grown = |part: fn(&Step) -> f64| part(to) - part(from);
        let (crushing, bond, steel) = (
            grown(|it| it.energy.crushing),
            grown(|it| it.energy.bond),
            grown(|it| it.energy.steel),
        );
        let cracking = grown(|it| it.energy.fracture) - crushing - bond - steel;
        let opens_diagonally =
            grown(|it| it.signs.diagonal_width) > grown(|it| it.signs.bending_width).max(0.0);
        let yielded = self.steps[..=peak]
            .iter()
            .any(|step| step.signs.main_yields);
        let mode = if to.reinforced.is_some_and(|it| it.ruptured) {
            Mode::Rupture
        } else if bond > crushing.max(cracking).max(steel)
            && grown(|it| it.signs.end_slip)
                > 0.25 * grown(|it| it.signs.diagonal_width.max(it.signs.bending_width))
        {
            Mode::Anchorage
        } else if (self.flows() || steel > cracking + crushing + bond)
            && to.loads[load].force / self.steps[peak].loads[load].force >= FALLEN
        {
            Mode::Yield
        } else if crushing > cracking {
            let top = self.steps[peak].energy;
            // A bar may yield at one crack and leave the strut to decide.
            if yielded && top.steel > top.crushing {
                Mode::YieldThenCrushing
            } else if opens_diagonally && self.falls_by_cracking(load, peak) {
                Mode::DiagonalTension
            } else if opens_diagonally || self.has_crushed_a_strut() {
                Mode::CrushedStrut
            } else if yielded {
                Mode::YieldThenCrushing
            } else {
                Mode::Crushing
            }
        } else if opens_diagonally || from.signs.is_diagonal() {
            Mode::DiagonalTension
        } else if cracks.is_empty()
            || (model.bars.is_empty() && grown(|it| it.energy.friction) > 0.5 * cracking)
        {
            // It has slid or toppled, which the reason for the stop tells.
            return None;
        } else {
            Mode::Cracking
        };
        let is_critical = |crack: &Crack| match mode {
            Mode::Crushing => false,
            Mode::DiagonalTension | Mode::CrushedStrut => self.is_diagonal(crack),
            _ => true,
        };
        Some((mode, cracks.iter().position(is_critical)))
    }
}
