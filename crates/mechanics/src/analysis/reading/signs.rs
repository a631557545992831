//! Reads the signs of a failure from the cracks and bars of one step.

use super::crossings::Crossing;
use super::member::{Member, is_inclined, middle, runs_along};
use super::section::Section;
use crate::analysis::structure::Structure;
use crate::signs::Signs;
use crate::{Bar, BarPoint, Bond, Crack};
use crackel_laws::tensor::{add_scaled, sub, turned, unit};

/// A diagonal crack has taken over once it is this many times as wide as any crack of bending.
const DOMINANT: f64 = 2.0;

/// A bar that a crack crosses at less than this fraction of its greatest width lies near its hinge, and holds little.
const OPEN: f64 = 0.2;

/// No bar survives this strain. The trace of hardening that all steel is given has added about 1 % by then.
const OVERSTRETCHED: f64 = 0.25;

impl Signs {
    pub(super) fn is_diagonal(self) -> bool {
        self.diagonal_width > DOMINANT * self.bending_width && self.bending_width > 0.0
    }
}

/// A strip carries a load from this strain on, which is half of that at which steel yields.
const TAUT: f64 = 1.25e-3;

/// The slip at which a bar has no bond left, if there is one.
fn parting_slip(bar: &Bar) -> Option<f64> {
    let Bond::Curve(points) = &bar.bond else {
        return None;
    };
    let last_grip = points.iter().rposition(|point| point[1] > 0.0)?;
    Some(points.get(last_grip + 1)?[0])
}

impl Member<'_> {
    /// Whether a crack is inclined to the main bars. In a frame, one that bends another member is not.
    pub(super) fn is_diagonal(&self, index: usize, crack: &Crack, crossings: &[Crossing]) -> bool {
        let axis = self.axis_at(middle(crack));
        let mut own = crossings.iter().filter(|it| it.crack == index);
        let bends = |it: &Crossing| self.is_heavy(it.point.bar) && !is_inclined(crack, it.along);
        is_inclined(crack, axis)
            && (own.clone().any(|it| runs_along(it.along, axis)) || !own.any(bends))
    }
}

impl Structure {
    pub(super) fn signs(&self, points: &[BarPoint], cracks: &[Crack], all: &[Crossing]) -> Signs {
        let Some(member) = Member::of(self.model()) else {
            return self.signs_of_bars(|_| true, points);
        };
        let mut signs = self.signs_of_bars(
            |bar| member.is_main(bar) || self.model().bars[bar].goes_round(),
            points,
        );
        // Cracks along the bars of a column split it, and have nothing to do with shear.
        let main = points.iter().filter(|it| member.is_main(it.bar));
        let is_pulled = main.map(|it| it.stress).sum::<f64>() > 0.0;
        let widest = |diagonal: bool| {
            let is_diagonal = |index| is_pulled && member.is_diagonal(index, &cracks[index], all);
            (0..cracks.len()).find(|&index| is_diagonal(index) == diagonal)
        };
        let width = |crack: Option<usize>| crack.map_or(0.0, |it| cracks[it].greatest_width);
        let mut diagonal = widest(true);
        signs.bending_width = width(widest(false));
        if let Some(crack) = diagonal.filter(|_| width(diagonal) > 0.5 * signs.bending_width) {
            signs.web = self.web(&member, &cracks[crack], points);
            if signs.web.is_none() {
                signs.bending_width = signs.bending_width.max(width(diagonal.take()));
            }
        }
        signs.diagonal_width = width(diagonal);
        // The main bars do not hold a diagonal crack shut.
        let holds = |it: &&Crossing| {
            let is_main = runs_along(it.along, member.axis_at(it.point.at));
            it.crack == 0
                && it.width > OPEN * cracks[0].greatest_width
                && !(diagonal == Some(0) && is_main)
        };
        let is_bound_for_bars = || diagonal != Some(0) && self.heads_for_a_bar(&cracks[0], points);
        signs.bar_use = (self.bar_use(all.iter().filter(holds)))
            .or_else(|| (!cracks.is_empty() && is_bound_for_bars()).then_some(0.0));
        signs
    }

    fn bar_use<'a>(&self, crossings: impl Iterator<Item = &'a Crossing>) -> Option<f64> {
        let (mut work, mut capacity) = (0.0, 0.0);
        for crossing in crossings.filter(|it| it.width > 0.0) {
            let bar = &self.model().bars[crossing.point.bar];
            work +=
                crossing.width * bar.area_at(crossing.point.at) * crossing.point.stress.max(0.0);
            capacity += crossing.width * bar.area_at(crossing.point.at) * bar.steel.strength();
        }
        (capacity > 0.0).then_some(work / capacity)
    }

    /// Whether a crack from a face has yet to open at bars in its own half of the section, and is far from running through.
    fn heads_for_a_bar(&self, crack: &Crack, points: &[BarPoint]) -> bool {
        let [mouth, tip] = [crack.path[0], crack.path[crack.path.len() - 1]];
        let (at, axis) = (
            add_scaled(mouth, 0.5, sub(tip, mouth)),
            turned(unit(sub(mouth, tip))),
        );
        Section::through(&self.domain, at, axis, points).is_some_and(|section| {
            // The section is cut through the middle of the crack. A bar may lie a little beyond its own middle.
            let half = 0.55 * section.height;
            section.depth < 0.6 * half && section.layers.iter().any(|layer| layer.depth < half)
        })
    }

    fn signs_of_bars(&self, is_main: impl Fn(usize) -> bool, points: &[BarPoint]) -> Signs {
        let mut signs = Signs {
            debonded: self.steps.last().is_some_and(|it| it.signs.debonded),
            ..Signs::default()
        };
        for own in points.chunk_by(|a, b| a.bar == b.bar) {
            let bar = &self.model().bars[own[0].bar];
            let most = own.iter().map(|it| it.stress).fold(0.0, f64::max);
            let yield_strength = (bar.steel.yield_strength).filter(|_| is_main(own[0].bar));
            signs.main_yields |= yield_strength.is_some_and(|it| most >= it);
            signs.overstretched |= yield_strength.is_some()
                && bar.steel.rupture.is_none()
                && own.iter().any(|it| it.strain > OVERSTRETCHED);
            let ends = [own[0], own[own.len() - 1]];
            let free = (0..2)
                .filter(|&end| !bar.is_anchored(end) && !bar.is_closed() && !bar.goes_round());
            let loose = (free.map(|end| ends[end])).filter(|end| end.stress.abs() < 0.1 * most);
            signs.end_slip = (loose.map(|end| end.slip.abs())).fold(signs.end_slip, f64::max);
            if let Some(parting) = parting_slip(bar) {
                let is_off = |point: &BarPoint| point.slip.abs() >= parting;
                // An end that is pulled, or that a crack has cut off, slips while the rest of the bar still holds.
                let is_freed = |end: &BarPoint| is_off(end) && end.stress.abs() <= 0.1 * most;
                let bare = own.iter().filter(|it| is_off(it)).count();
                signs.peeled |= bare > 0;
                signs.glued |= most > TAUT * bar.steel.young;
                signs.debonded |=
                    bare == own.len() || (4 * bare > own.len() && ends.iter().any(is_freed));
            }
        }
        signs
    }
}
