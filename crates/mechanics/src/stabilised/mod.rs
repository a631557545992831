//! The stabilised scheme.
//!
//! A crack starts young, as a rotating crack on the mean strain of some cells. That finds its path.
//! Once it has lost a good part of its strength it is mature: one line, with a true jump across it.
//! `docs/theory.md` gives the reasons.

mod bars;
mod branch;
mod cell_snapshots;
mod chains;
mod constants;
mod contacts;
mod crushing;
mod events;
mod faces;
mod flow_path;
mod growth;
mod hoops;
mod lag;
mod mature;
mod newton;
mod out_of_plane;
#[cfg(test)]
mod properties;
mod second_order;
mod step;
mod strained;
mod term;
mod transition;
mod water;
mod young;

use std::collections::BTreeSet;
use std::sync::Arc;

use crackel_laws::tensor::Voigt;
use crackel_stepping::InternalWork;
use serde::{Deserialize, Serialize};

use crate::body::{Body, Boundary, Layout};
use crate::cracking::Parting;
use crate::domain::Domain;
use crate::{BarPoint, Crack, Numerics, Segment};
use bars::Bars;
pub(crate) use bars::Split;
use contacts::Contacts;
use crushing::Crushing;
use faces::CrackSegment;
use hoops::Hoops;
use mature::MatureCracks;
pub(crate) use mature::cut_flaws;
use second_order::SecondOrder;
pub(crate) use strained::Strained;
use term::{NonlinearTerm, each_term};
use water::Water;
pub(crate) use young::History as YoungHistory;
use young::YoungCracks;

/// What the cracks remember.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Histories {
    /// In the order in which they cracked.
    pub young: Vec<young::History>,
    /// In the order of the layout's cuts.
    pub mature: Vec<mature::History>,
    #[serde(default)]
    contacts: Vec<contacts::History>,
    #[serde(default)]
    water: Vec<water::History>,
    #[serde(default)]
    bars: Vec<bars::History>,
    #[serde(default)]
    crushing: Vec<crushing::History>,
    #[serde(default)]
    second_order: Vec<second_order::History>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    hoops: Vec<hoops::History>,
    #[serde(default)]
    is_overdue: bool,
}

impl Histories {
    /// From those of a checkpoint in which every cracked cell was young. It leaves out the cells of flaws.
    pub fn of_format_1(domain: &Domain, mut young: Vec<young::History>) -> Self {
        young.retain_mut(|history| {
            let cell = history.cell;
            let grown = cell < domain.cell_count() && !mature::meets_flaw(domain, cell);
            let cohesion = grown.then(|| domain.cohesion(cell)).flatten();
            (cohesion.map(|cohesion| history.estimate_work(cohesion, domain.volume(cell))))
                .is_some()
        });
        Self {
            young,
            is_overdue: true,
            ..Self::default()
        }
    }

    /// Whether any crack has matured.
    pub fn has_mature_crack(&self) -> bool {
        self.mature
            .iter()
            .flat_map(|it| &it.points)
            .any(|it| it.flaw.is_none())
            || self.hoops.iter().any(|it| it.is_mature)
    }

    pub fn has_radial_cracks(&self) -> bool {
        self.hoops.iter().any(|it| it.crack_strain > 0.0)
    }

    /// Makes the contacts of a support that is added start anew.
    pub fn forget_contacts(&mut self, boundary: &Boundary, support: usize) {
        contacts::forget(boundary, &mut self.contacts, support);
    }

    /// Whether they can belong to a specimen with this boundary and layout.
    pub fn fit(&self, domain: &Domain, boundary: &Boundary, layout: &Layout) -> bool {
        let (cuts, watched) = (
            &layout.cuts,
            BTreeSet::from_iter(layout.watched.iter().copied()),
        );
        let mut mature = self.mature.iter().zip(cuts);
        self.mature.len() == cuts.len()
            && mature.all(|(history, cut)| history.fits(domain, cut))
            && (self.young.iter()).all(|history| domain.cohesion(history.cell).is_some())
            && domain.bar_mesh.cells().all(|cell| watched.contains(&cell))
            && (!domain.model.second_order || watched.len() == domain.cell_count())
            && [
                0,
                usize::from(domain.model.second_order) * domain.cell_count(),
            ]
            .contains(&self.second_order.len())
            && (self.second_order.iter().zip(0..)).all(|(it, cell)| it.cell == cell)
            && self.hoops.len()
                <= usize::from(domain.model.is_axisymmetric()) * layout.watched.len()
            && (self.hoops.iter().zip(&layout.watched)).all(|(it, &cell)| it.cell == cell)
            && crushing::fit(domain, &self.crushing, |cell| {
                let cut = cuts.iter().find(|cut| cut.cell == cell);
                cut.map_or(usize::from(watched.contains(&cell)), |cut| {
                    cut.sides().count()
                })
            })
            && contacts::fit(domain, boundary, &self.contacts, |cell| {
                watched.contains(&cell)
            })
    }
}

/// The cracks of a body, and all else in it that is not linear.
#[derive(Debug)]
pub(crate) struct Stabilised {
    domain: Arc<Domain>,
    numerics: Numerics,
    /// Whether cracks that are due to mature are still young, as in a checkpoint of format 1.
    is_overdue: bool,
    young: YoungCracks,
    mature: MatureCracks,
    contacts: Contacts,
    water: Water,
    bars: Bars,
    crushing: Crushing,
    second_order: SecondOrder,
    hoops: Hoops,
    cell_snapshots: cell_snapshots::CellSnapshots,
    relaxation: lag::Relaxation,
}

impl Stabilised {
    pub fn new(domain: Arc<Domain>) -> Self {
        Self {
            numerics: domain.model.method.numerics,
            is_overdue: false,
            young: YoungCracks::new(domain.clone()),
            mature: MatureCracks::new(domain.clone()),
            contacts: Contacts::new(domain.clone()),
            water: Water::default(),
            bars: Bars::new(domain.clone()),
            crushing: Crushing::new(domain.clone()),
            second_order: SecondOrder::new(domain.clone()),
            hoops: Hoops::new(domain.clone()),
            domain,
            cell_snapshots: cell_snapshots::CellSnapshots::default(),
            relaxation: lag::Relaxation::default(),
        }
    }

    pub fn histories(&self) -> Histories {
        Histories {
            young: self.young.histories(),
            mature: self.mature.histories(),
            contacts: self.contacts.histories(),
            water: self.water.histories(),
            bars: self.bars.histories(),
            crushing: self.crushing.histories(),
            second_order: self.second_order.histories(),
            hoops: self.hoops.histories(),
            is_overdue: self.is_overdue,
        }
    }

    pub fn restore(&mut self, body: &mut Body, histories: &Histories) {
        self.is_overdue = histories.is_overdue;
        // This comes first, as it gives cells their permanent strains.
        self.crushing.restore(body, &histories.crushing);
        self.hoops.restore(body, &histories.hoops);
        self.young.restore(body, &histories.young);
        self.mature.restore(body, &histories.mature);
        self.contacts.restore(body, &histories.contacts);
        self.water.restore(&histories.water);
        self.bars.restore(body, &histories.bars);
        self.second_order.restore(body, &histories.second_order);
        self.begin(body);
    }

    /// Makes the present state the history.
    pub fn commit(&mut self, body: &mut Body) {
        self.commit_hoops(body);
        if self.crushing.settle(body) {
            self.young.update(body);
        }
        each_term!(&mut self, |term| term.commit(body));
        self.is_overdue = false;
        self.begin(body);
    }

    /// Derives from the histories alone all that a step starts with, so that a resumed run is the same run.
    fn begin(&mut self, body: &Body) {
        self.cell_snapshots.clear();
        each_term!(&mut self, |term| term.begin(body));
        if !self.crushing.is_empty() {
            self.crushing
                .weaken_beside_cracks(self.segments(body), |cell| self.hoops.crack_strain(cell));
        }
        self.let_water_in(body);
    }

    fn let_water_in(&mut self, body: &Body) {
        if !body.boundary().reservoirs.is_empty() {
            let mut flow_paths = self.mature.flow_paths(body);
            flow_paths.extend(self.contacts.flow_paths(body));
            self.water.survey(body, &flow_paths);
        }
    }

    /// How the body has left the bearing from which it has moved farthest.
    pub fn parting(&self) -> Option<Parting> {
        self.contacts.parting()
    }

    /// What crushing adds to a cell's mean stress.
    pub fn correction(&self, cell: usize) -> Option<Voigt> {
        self.crushing.correction(cell)
    }

    /// A cell's greatest shortening so far, over that at its peak.
    pub fn crushing(&self, cell: usize) -> f64 {
        self.crushing.extent(cell).max(self.hoops.extent(cell))
    }

    pub fn crack_pressures(&self) -> Vec<f64> {
        let mut pressures = vec![0.0; self.domain.cell_count()];
        self.water
            .pressures()
            .for_each(|(cell, pressure)| pressures[cell] = pressure.max(pressures[cell]));
        pressures
    }

    pub fn bar_points(&self, body: &Body) -> Vec<BarPoint> {
        self.bars.points(&body.boundary().has_bars)
    }

    /// The forces at the last step of the bars' springs, at the nodes that are `wanted`.
    pub fn bar_forces(&self, wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = (usize, f64)> {
        self.bars.forces(wanted)
    }

    /// The cell of each piece of steel, and its force at the last step times its length.
    pub fn bar_virials(&self) -> impl Iterator<Item = (usize, f64)> {
        self.bars.virials(false)
    }

    /// The virial of each cell in the present trial, under `second_order`.
    pub fn virials(&self) -> Vec<f64> {
        self.second_order.virials()
    }

    pub fn has_toppled(&self) -> bool {
        self.second_order.has_toppled()
    }

    pub fn split_anchorage(&self) -> Option<Split> {
        self.bars.split()
    }

    /// Whether any steel has yielded so far, and whether any has ruptured.
    pub fn steel_damage(&self) -> [bool; 2] {
        self.bars.damage()
    }

    fn legs(&self, body: &Body) -> Vec<CrackSegment> {
        let mut legs = self.mature.legs(body);
        legs.extend(self.contacts.legs());
        legs.retain(|leg| self.domain.has(leg.cell));
        legs
    }

    /// Guesses that `repeat` times the last step's changes come again.
    pub fn extrapolate(&mut self, repeat: f64) {
        each_term!(&mut self, |term| term.extrapolate(repeat));
    }

    /// Whether a cell has been divided in this step.
    pub fn has_divided(&self) -> bool {
        self.mature.has_grown
    }

    /// The cracks' part in the step from `before`.
    pub fn account(&self, body: &Body, before: &[f64]) -> InternalWork {
        let mut work = InternalWork::default();
        let changed = |cell| self.cell_snapshots.contains_key(&cell);
        each_term!(&self, |term| term
            .account(body, before, &changed, &mut work));
        self.crushing
            .add_permanent_work(|cell| self.young.present_stress(cell), &mut work);
        self.add_transition_energy(body, before, &mut work);
        work
    }

    /// The mean stress of a cracked cell.
    pub fn stress(&self, body: &Body, cell: usize) -> Option<Voigt> {
        each_term!(&self, |term| term.stress(body, cell))
            .into_iter()
            .flatten()
            .next()
    }

    pub fn segments(&self, body: &Body) -> Vec<Segment> {
        let legs = self.legs(body).into_iter();
        legs.map(|leg| leg.segment())
            .chain(self.young.segments(body))
            .filter(|it| self.domain.has(it.cell))
            .collect()
    }

    pub fn cracks(&self, body: &Body) -> Vec<Crack> {
        let mut young = self.young.cracks(body);
        young.retain(|it| it.cells.iter().any(|&cell| self.domain.has(cell)));
        chains::join(&self.domain, &self.legs(body), young)
    }
}
