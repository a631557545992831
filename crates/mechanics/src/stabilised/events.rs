//! The changes that a step makes to cells: they crack, are divided, branch, and heal.

use std::collections::BTreeMap;

use super::constants::{LAW_TOLERANCE, TRANSITION_RATIO};
use super::faces::CrackInitialState;
use super::growth::{self, Growth};
use super::mature::cut_flaws;
use super::{Stabilised, branch};
use crate::body::Body;
use crate::cracking::search::{Candidate, independent, rankine};

/// The stress at which a cell cracks, over its strength. The margin keeps one that has just healed from cracking again.
const FAILURE: f64 = 1.0 + LAW_TOLERANCE;

/// What happens at once.
#[derive(Debug, Default)]
pub(super) struct Events {
    /// The sound cells that crack.
    failing: Vec<usize>,
    growth: Growth,
    /// The stretches of facing edges that meet. Nothing else happens with that.
    closing: Vec<usize>,
    /// The node of a bar from which its steel ruptures.
    rupture: Option<usize>,
    /// The cells that leave the linear range in compression.
    pressed: Vec<usize>,
    /// Those whose hoops do, in compression or in tension.
    hoops: Vec<usize>,
    /// The most by which any of them is beyond its limit, over that limit.
    pub overstress: f64,
    /// The elastic energy that the failing cells hold beyond that at their strengths.
    pub energy: f64,
}

impl Events {
    pub fn divides(&self) -> bool {
        !self.growth.cuts.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        self.failing.is_empty()
            && self.growth.cuts.is_empty()
            && self.closing.is_empty()
            && self.rupture.is_none()
            && self.pressed.is_empty()
            && self.hoops.is_empty()
    }
}

impl Stabilised {
    /// Takes up the contacts and the bars of a body at rest.
    pub fn start(&mut self, body: &mut Body) {
        let mut cells = self.contacts.start(body);
        cells.extend(self.domain.bar_mesh.cells());
        cells.extend(self.second_order.cells_to_watch());
        if !cells.is_empty() {
            body.watch(&cells);
            body.factorise()
                .expect("the same matrix was just factorised");
        }
    }

    /// Divides the cells that initial flaws and joints cross.
    pub fn cut_flaws(&mut self, body: &mut Body) {
        let cuts = cut_flaws(&self.domain).expect("the flaws were checked");
        let cells: Vec<usize> = cuts.iter().map(|(cut, _)| cut.cell).collect();
        self.young.search.enrich(body, &cells);
        self.young.retire(body, &cells);
        for (cut, births) in cuts {
            (self.mature).divide(body, cut, |side| {
                births[side].expect("each crossing has its flaw")
            });
        }
    }

    fn load(&self, body: &Body, cell: usize) -> f64 {
        if body.pieces(cell).is_some() {
            return 0.0;
        }
        rankine(&self.domain, cell, self.hoops.weakening(body, cell), || {
            body.mean_strain(cell, &body.solution)
        })
    }

    /// The fraction of the tensile strength that a new crack in a cell lacks for the compression along it.
    fn weakening(&self, body: &Body, cell: usize) -> f64 {
        self.domain
            .weakening(cell, || body.solid_strain(cell))
            .max(self.hoops.weakening(body, cell))
    }

    /// The same, near a crack. The mean of a coarse cell understates the stress at a tip that has come up to it.
    /// Such a cell turns young early, which frees the edge at the tip. It still opens only at its strength.
    fn load_at_edge(&self, body: &Body, cell: usize) -> f64 {
        let (domain, load) = (&self.domain, self.load(body, cell));
        let softened = |other| body.pieces(other).is_some() || self.young.has_softened(other);
        let reached =
            load > TRANSITION_RATIO && domain.topology.edge_neighbours(cell).any(softened);
        let coarse = reached
            && (domain.resolving_size(cell)).is_some_and(|size| domain.shape(cell).size() > size);
        if coarse {
            load / TRANSITION_RATIO
        } else {
            load
        }
    }

    /// The growth of mature cracks, and the cells and pieces beside any crack that fail.
    /// Until the state `is_settled`, a crack that is growing may yet relieve those that are about to start.
    pub(super) fn events_near_cracks(&self, body: &Body, is_settled: bool) -> Events {
        let mut growth = growth::plan(&self.young, &self.mature, body, &self.numerics, !is_settled);
        let branches: BTreeMap<usize, _> = (self.mature.cells.iter())
            .filter_map(|cell| {
                Some((
                    cell.cell,
                    branch::find(
                        &self.young,
                        body,
                        cell,
                        self.hoops.weakening(body, cell.cell),
                        FAILURE,
                    )?,
                ))
            })
            .collect();
        let load = |cell| {
            branches
                .get(&cell)
                .map_or_else(|| self.load_at_edge(body, cell), |branch| branch.load)
        };
        let candidates = self.young.search.among(&body.layout.watched, FAILURE, load);
        // They all crack together, so that the smeared band does not depend on an order. Should one be relieved, it heals.
        let mut failing: Vec<usize> = candidates.iter().map(|candidate| candidate.cell).collect();
        for cell in failing.extract_if(.., |cell| branches.contains_key(cell)) {
            // Two cracks that are drawn at once must not cross one edge in two places.
            let mut near = self.domain.topology.edge_neighbours(cell).chain([cell]);
            if !near.any(|other| growth.cuts.iter().any(|(cut, ..)| cut.cell == other)) {
                growth.cuts.push((
                    branches[&cell].cut,
                    branches[&cell].side,
                    branches[&cell].initial,
                ));
            }
        }
        let (pressed, overpressure) =
            (self.crushing).pressed(body, body.layout.watched.iter().copied());
        let overstress = candidates.first().map_or(0.0, |worst| worst.load - 1.0);
        Events {
            overstress: overstress
                .max(growth.overdue / (TRANSITION_RATIO * TRANSITION_RATIO))
                .max(overpressure),
            energy: candidates.iter().map(|it| self.excess_energy(it)).sum(),
            failing,
            growth,
            pressed,
            ..Events::default()
        }
    }

    fn excess_energy(&self, &Candidate { cell, load }: &Candidate) -> f64 {
        let strength = self.domain.cohesion(cell).map_or(0.0, |law| law.strength);
        let density = 0.5 * strength * strength / self.domain.elasticity(cell).uniaxial();
        density * self.domain.volume(cell) * (load * load - 1.0)
    }

    /// The faces that meet, or the steel that ruptures, or else up to `most` cells that fail far from any crack or bar.
    /// The body's solution must be complete.
    pub(super) fn events_anywhere(&self, body: &Body, most: usize) -> Events {
        let closing = self.contacts.closing(body);
        if !closing.is_empty() {
            return Events {
                closing,
                ..Events::default()
            };
        }
        if let rupture @ Some(_) = self.bars.overstrained() {
            return Events {
                rupture,
                ..Events::default()
            };
        }
        let is_far = |&cell: &usize| !body.is_watched(cell);
        let load = |cell| {
            if is_far(&cell) {
                self.load(body, cell)
            } else {
                0.0
            }
        };
        let candidates = self.young.search.anywhere(FAILURE, load);
        let far = (0..self.domain.cell_count()).filter(is_far);
        let (mut pressed, overpressure) = self.crushing.pressed(body, far.clone());
        // The law of crushing leaves the straight line only slowly.
        if candidates.is_empty() && overpressure <= self.numerics.overstress {
            pressed.clear();
        }
        Events {
            failing: independent(&self.domain, &candidates, most),
            pressed,
            hoops: self.hoops.overstressed(body, far),
            ..Events::default()
        }
    }

    /// Lets cracks mature that were due to mature before this step, as in a checkpoint of format 1, and says whether any did.
    /// They keep their widths.
    pub(super) fn catch_up(&mut self, body: &mut Body, before: &[f64]) -> bool {
        let young = &self.young;
        if !(0..young.cells.len()).any(|index| young.matures_alone(index)) {
            return false;
        }
        let mut numerics = self.numerics;
        (numerics.stride, numerics.transition_ahead) = (1.0, TRANSITION_RATIO);
        let mut growth = growth::plan(young, &self.mature, body, &numerics, false);
        let grew = !growth.cuts.is_empty();
        for (.., initial) in &mut growth.cuts {
            *initial = CrackInitialState {
                remembers: true,
                ..*initial
            };
        }
        let failing = Vec::new();
        self.apply(
            body,
            Events {
                failing,
                growth,
                ..Events::default()
            },
            before,
        );
        grew
    }

    /// `before` is the state at the start of the step. The body must be factorised before its next use.
    pub(super) fn apply(&mut self, body: &mut Body, events: Events, before: &[f64]) {
        if events.is_empty() {
            return;
        }
        let Events {
            mut failing,
            mut growth,
            closing,
            rupture,
            pressed,
            hoops,
            ..
        } = events;
        rupture.into_iter().for_each(|node| self.bars.rupture(node));
        if !closing.is_empty() {
            return self.contacts.close(body, &closing, before);
        }
        if !hoops.is_empty() {
            body.watch(&hoops);
        }
        self.crushing.admit(body, &pressed, before);
        for (cut, _, initial) in &mut growth.cuts {
            initial.weakened = self.weakening(body, cut.cell);
        }
        let divided: Vec<usize> = growth.cuts.iter().map(|(cut, ..)| cut.cell).collect();
        failing.retain(|cell| !divided.contains(cell) && !growth.beside.contains(cell));
        let healed =
            (growth.beside.iter().copied()).filter(|&cell| self.young.search.index(cell).is_some());
        let retired: Vec<usize> = healed
            .chain(self.relieved(body))
            .chain(divided.iter().copied())
            .collect();
        self.young
            .search
            .enrich(body, &[failing.as_slice(), &divided].concat());
        self.note_former(body, &retired, before);
        self.young.retire(body, &retired);
        for (cut, entry, initial) in growth.cuts {
            self.mature.divide(body, cut, |side| {
                if side == entry {
                    initial
                } else {
                    initial.reversed()
                }
            });
        }
        if !divided.is_empty() {
            self.mature.hold_chips(body);
        }
        for cell in failing {
            self.young
                .crack(body, cell, before, self.weakening(body, cell));
        }
    }

    /// The young cells that a mature crack nearby has relieved so far that they would be safe if they were sound.
    fn relieved<'a>(&'a self, body: &'a Body) -> impl Iterator<Item = usize> + 'a {
        let old = self.young.cells.iter().filter(|young| !young.history.fresh);
        old.map(|young| young.history.cell).filter(move |&cell| {
            self.load(body, cell) < TRANSITION_RATIO
                && (self.domain.surround(&[cell], 2).into_iter())
                    .any(|other| body.pieces(other).is_some())
        })
    }
}
