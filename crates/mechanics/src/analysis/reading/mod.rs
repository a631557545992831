//! What a run has shown: whether and how the structure fails, what it can be relied on to carry, and its state in service.

mod code_chord;
mod code_widths;
mod crossings;
mod envelope;
mod failure;
mod fall;
pub mod headline;
mod member;
mod punching;
mod revolution;
mod section;
mod signs;
mod web;
mod widths;

use std::collections::BTreeSet;

use crackel_laws::tensor::{norm, sub};

use super::structure::Structure;
use crate::{Crack, CriticalSection, Extremes, Mode, Step};

use envelope::Envelope;
use failure::DIPPED;
pub(super) use fall::Fall;
use member::{Member, middle};
pub use punching::PunchingLimit;
use section::Section;

/// An arch that raises the load at a diagonal crack by more than this factor adds more than another mesh would.
const ARCHED: f64 = 1.1;

/// Below this fraction of its peak, what is left in a member with a ruptured bar says nothing of its shear span.
const TORN: f64 = 0.5;

/// The verdict on a run. Its numbers are those of steps.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// The index of the load that it is read by.
    pub load: usize,
    pub peak: usize,
    /// Where that load is greatest before the member fails under it, and where it can last be relied on.
    pub failure: Option<usize>,
    pub resistance: Option<usize>,
    /// How it fails, also if that is not under a rising load, and the index of the crack at which it does.
    pub mode: Option<Mode>,
    pub critical_crack: Option<usize>,
    pub diagonal: Option<Diagonal>,
    /// Where a bar has first debonded.
    pub debonding: Option<usize>,
    /// Whether the load is down when the run ends, though bars may yet make that up.
    pub awaits_bars: bool,
    /// The height of the section in which the main bars have yielded, in cells, if it is a hinge.
    pub hinge_cells: Option<f64>,
    /// The same for a slab that is punched.
    pub cone_cells: Option<f64>,
    /// Where a slab's rotation ends its resistance before the model fails.
    pub punching_limit: Option<PunchingLimit>,
    /// Whether it is a slab that fails, and whose rotation could not be held against the criterion for slabs without shear steel.
    pub is_unchecked_slab: bool,
    /// The section at its critical crack, or else at the widest, if it has failed.
    pub section: Option<CriticalSection>,
}

/// The greatest load before a diagonal crack takes over, and the web there.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Diagonal {
    pub step: usize,
    pub span_ratio: Option<f64>,
    pub has_stirrups: bool,
    pub relies_on_fibres: bool,
    /// Whether it is slender and has none, so that only an arch carries more.
    pub gives_way: bool,
    /// Its height in cells.
    pub cells: f64,
}

impl Structure {
    /// Reads the run so far, which may have collapsed in a stage, with its present `cracks`.
    pub(super) fn reading(&self, collapsed_in: Option<usize>, cracks: &[Crack]) -> Reading {
        let (load, peak) = headline::peak(self.model(), &self.steps);
        let envelope = self.envelope(load, collapsed_in);
        let envelope = envelope.as_ref();
        let failure = self.failure(envelope, collapsed_in);
        let top = failure.and_then(|it| Some(it.top?.number));
        let mode = failure.and_then(|failure| self.mode(envelope, failure, cracks));
        let peak = envelope.map_or(peak, |it| it.peak).number;
        // The hoops of a slab carry it past a conical crack, and tests fail only later.
        let diagonal = self.diagonal(peak).map(|it| Diagonal {
            gives_way: it.gives_way && !self.model().is_a_round_slab(),
            span_ratio: it.span_ratio.filter(|_| !self.model().is_a_round_slab()),
            ..it
        });
        let arched = (diagonal.filter(|it| it.gives_way && it.step < peak)).map(|it| it.step);
        let critical_crack = mode.and_then(|mode| self.critical_crack(mode, cracks));
        let punched = (self.punched_step()).filter(|it| {
            failure.is_none_or(|failure| it.number <= failure.top.unwrap_or(failure.shown).number)
        });
        let punching_limit = punched
            .zip(envelope)
            .and_then(|(step, it)| self.punching_limit(it, step));
        let (mode, critical_crack, resistance) = match punched {
            Some(_) => (
                Some(Mode::Punching),
                critical_crack.filter(|_| mode == Some(Mode::Punching)),
                punching_limit.map(|it| it.step),
            ),
            None => (mode, critical_crack, arched.into_iter().chain(top).min()),
        };
        let has_failed = failure.is_some() || arched.is_some() || punched.is_some();
        let (crack, last) = (
            critical_crack.unwrap_or(0),
            &self.steps[self.steps.len() - 1],
        );
        let is_torn =
            mode == Some(Mode::Rupture) && envelope.is_some_and(|it| it.share(last) < TORN);
        let section = (cracks.get(crack).filter(|_| has_failed)).and_then(|it| {
            self.critical_section(it, self.widest_diagonal(cracks) == Some(crack), is_torn)
        });
        Reading {
            section,
            cone_cells: (section.filter(|_| mode == Some(Mode::Punching)))
                .map(|it| it.height / self.cell_size_along(&cracks[crack])),
            load,
            peak,
            failure: top,
            resistance,
            punching_limit,
            is_unchecked_slab: has_failed
                && self.model().is_a_round_slab()
                && last.signs.punching.is_none_or(|it| !it.is_bare),
            mode,
            critical_crack,
            diagonal,
            debonding: self.steps.iter().position(|it| it.signs.debonded),
            awaits_bars: failure.is_none()
                && envelope.is_some_and(|it| {
                    (it.after_peak().last()).is_some_and(|last| self.is_down(it, last))
                }),
            hinge_cells: self.hinge_cells(cracks),
        }
    }

    /// Those of a load which the member has to carry: in the sense in which it first changes, and in the other if it is
    /// driven that way too.
    fn envelopes(&self, load: usize) -> Vec<Envelope<'_>> {
        let model = self.model();
        let sense = headline::sense(model, &self.steps, load);
        let Some(sense) = sense.filter(|_| model.loads[load].action.is_external()) else {
            return Vec::new();
        };
        let [first, other] = [sense, -sense].map(|it| Envelope::new(model, &self.steps, load, it));
        let is_driven_back = other.has(other.peak.number)
            && other.force(other.peak) > 0.0
            && !first.has(other.peak.number);
        [first]
            .into_iter()
            .chain(is_driven_back.then_some(other))
            .collect()
    }

    /// The one in whose sense the member fails first, or else the first.
    fn envelope(&self, load: usize, collapsed_in: Option<usize>) -> Option<Envelope<'_>> {
        self.envelopes(load).into_iter().min_by_key(|envelope| {
            let failure = self.failure(Some(envelope), collapsed_in);
            (failure.filter(|it| it.top.is_some())).map_or(usize::MAX, |it| it.shown.number)
        })
    }

    /// The first diagonal crack under any load that has been raised, in a run with a `peak`.
    fn diagonal(&self, peak: usize) -> Option<Diagonal> {
        let stages = 0..=self.steps[self.steps.len() - 1].stage;
        let loads = BTreeSet::from_iter(stages.map(|stage| headline::load(self.model(), stage)));
        let envelopes = loads.into_iter().flat_map(|load| self.envelopes(load));
        let found =
            envelopes.filter_map(|it| limit_point(&it).or_else(|| diagonal_crack(&it, peak)));
        found.min_by_key(|it| (!it.gives_way, it.step))
    }

    /// The widest crack is a hinge if the main bars have yielded, and it opens as a wedge in a section that is no tie.
    fn hinge_cells(&self, cracks: &[Crack]) -> Option<f64> {
        let (crack, member) = (cracks.first()?, Member::of(self.model())?);
        let narrower_end = crack.widths.first()?.min(*crack.widths.last()?);
        let has_yielded = self.steps.iter().any(|row| row.signs.main_yields);
        let at = middle(crack);
        let section = Section::through(&self.domain, at, member.axis_at(at), &self.bars())?;
        (has_yielded
            && narrower_end < 0.5 * crack.greatest_width
            && !section.is_a_tie(&self.domain))
        .then(|| section.height / self.cell_size_along(crack))
    }

    /// Gives a row of the present state what is known of its bars and their cracks.
    pub(super) fn describe_bars(&self, row: &mut Step) {
        if !self.model().bars.is_empty() {
            let (points, cracks) = (self.bars(), self.cracks());
            let all = self.crossings(&points, &cracks);
            row.reinforced = self.reinforced(&points, &cracks, &all);
            (row.reinforced.iter_mut()).for_each(|it| self.add_radial_cracks(&points, it));
            row.signs = self.signs(&points, &cracks, &all);
            row.signs.punching = row.slab_rotation.and_then(|it| self.punching(it, &points));
            row.signs.bar_use = self
                .hoop_use(&points, &cracks)
                .filter(|_| !self.model().is_a_round_slab())
                .or(row.signs.bar_use);
        }
    }

    /// The greatest displacement and the widest crack of the present state.
    pub(super) fn extremes(&self) -> Extremes {
        let (nodes, cracks) = (&self.model().mesh.nodes, self.cracks());
        let [now, rest] = [&self.system.body.solution, &*self.rest].map(|it| it.as_chunks::<2>().0);
        let moved = |node: usize| sub(now[node], rest.get(node).copied().unwrap_or_default());
        let farthest = (0..nodes.len())
            .filter(|&it| self.domain.has_node(it))
            .max_by(|&a, &b| norm(moved(a)).total_cmp(&norm(moved(b))));
        Extremes {
            displacement: farthest.map(moved).unwrap_or_default(),
            at: farthest.map(|node| nodes[node]).unwrap_or_default(),
            cracks: cracks.len(),
            crack_width: cracks
                .first()
                .map_or(0.0, |it| it.greatest_width)
                .max(self.radial_width()),
        }
    }
}

fn diagonal_at(envelope: &Envelope, top: &Step, shown: &Step) -> Option<Diagonal> {
    // The steps from a checkpoint of format 2 do not know their web, so a later one tells it.
    let mut later = envelope.steps.iter().filter(|it| it.number >= shown.number);
    let web = later.find_map(|it| it.signs.web)?;
    Some(Diagonal {
        step: top.number,
        span_ratio: web.span_ratio,
        has_stirrups: web.has_stirrups,
        relies_on_fibres: web.relies_on_fibres,
        gives_way: web.is_slender_and_bare(),
        cells: web.cells,
    })
}

/// One that takes over without a fall of the load. That is a limit point too if much is carried beyond it, up to a
/// `peak`, since coarse steps smooth a small fall away.
fn diagonal_crack(envelope: &Envelope, peak: usize) -> Option<Diagonal> {
    let shown = envelope.steps.iter().find(|it| it.signs.is_diagonal())?;
    let top = envelope.highest_up_to(shown.number)?;
    let mut diagonal = diagonal_at(envelope, top, shown)?;
    diagonal.gives_way &= !envelope.has(peak) || envelope.share(top) * ARCHED < 1.0;
    Some(diagonal)
}

/// The first peak from which the load falls as a diagonal crack opens in a slender web without steel, and becomes the
/// widest crack. Under forces the load cannot fall, and the member jumps instead.
fn limit_point(envelope: &Envelope) -> Option<Diagonal> {
    let mut from = *envelope.steps.first()?;
    envelope.steps.iter().find_map(|&to| {
        let is_down = to.jump || envelope.force(to) < DIPPED * envelope.force(from);
        let opens = Fall { from, to }.opens_diagonally()
            && to.signs.diagonal_width > to.signs.bending_width;
        let found = (is_down && opens)
            .then(|| diagonal_at(envelope, from, to))
            .flatten();
        if envelope.force(to) > envelope.force(from) {
            from = to;
        }
        found.filter(|it| it.gives_way)
    })
}
