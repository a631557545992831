//! The row of a solved increment, with its energy account.

use super::Analysis;
use crate::cracking::{CrackWork, Outcome};
use crate::{Energy, Response, Scheme, Step};

/// The account after an increment whose path is unknown. The faces take what a straight path would give them, as
/// far as there is energy for it. What is then left over was released. What is missing, dividing cells has put in.
pub(super) fn after_jump(old: Energy, smooth: Energy, cracks: &CrackWork) -> Energy {
    let works = [
        cracks.fracture,
        cracks.friction,
        cracks.bond,
        cracks.steel,
        cracks.crushing,
    ];
    let mut energy = Energy {
        fracture: works
            .iter()
            .fold(old.fracture, |sum, work| sum + work.least),
        stabilisation: old.stabilisation + cracks.stabilisation.least,
        ..smooth
    };
    let spare = energy.gap() - old.gap();
    // On any path that is at most twice what it is on a straight one. The rest stays a gap.
    energy.stabilisation += spare.max(2.0 * cracks.handover).min(0.0);
    let mut left = spare.max(0.0);
    let further = works.map(|work| {
        let taken = left.min(work.smooth - work.least).max(0.0);
        left -= taken;
        taken
    });
    energy.fracture += further.iter().sum::<f64>();
    energy.friction = old.friction + works[1].least + further[1];
    energy.bond = old.bond + works[2].least + further[2];
    energy.steel = old.steel + works[3].least + further[3];
    energy.crushing = old.crushing + works[4].least + further[4];
    energy.released += left;
    energy
}

impl Analysis {
    pub(super) fn row(&self, outcome: Outcome, cracks: &CrackWork) -> Step {
        let (state, boundary) = (&self.state, self.balance.body.boundary());
        let old: Vec<Response> = boundary
            .conjugates(&state.solution[boundary.first..], &state.conjugates)
            .collect();
        let new: Vec<Response> = boundary
            .conjugates(self.balance.values(), self.balance.conjugates())
            .collect();
        let work = |g: usize| {
            0.5 * (old[g].force + new[g].force) * (new[g].displacement - old[g].displacement)
        };
        let response = |load: usize| {
            let own = (0..new.len()).filter(|&g| boundary.roles[g].load() == Some(load));
            let in_cracks = cracks.water.get(&load).unwrap_or(&0.0);
            Response {
                factor: self.balance.loading.of(load),
                work: state.row.loads[load].work + own.map(work).sum::<f64>() + in_cracks,
                ..boundary.response(load, &new)
            }
        };
        let external = (0..new.len())
            .map(work)
            .chain(cracks.water.values().copied());
        Step {
            number: self.steps.len(),
            stage: state.controller.stage,
            factor: self.balance.loading.factor,
            loads: (0..state.row.loads.len()).map(response).collect(),
            gauges: boundary
                .gauges
                .iter()
                .map(|&(global, sign)| sign * self.balance.forces[global])
                .collect(),
            energy: self.energy_after(external.sum(), cracks),
            residual: outcome.residual,
            ..Step::default()
        }
    }

    /// The work against which errors are judged, up to a row: the greatest so far.
    pub(super) fn work_scale(&self, row: &Step) -> f64 {
        (self.state.work_scale.max(row.energy.external)).max(self.least_work(row))
    }

    /// An imposed strain that nothing resists does no work, and leaves only rounding, which is below this.
    pub(super) fn least_work(&self, row: &Step) -> f64 {
        1e-8 * (self.balance.body.boundary()).restrained_energy(|load| row.loads[load].factor)
    }

    /// The account after an increment along a straight path, in which the loads did `work`.
    fn energy_after(&self, work: f64, cracks: &CrackWork) -> Energy {
        let (state, body) = (&self.state, &self.balance.body);
        let before = state.row.energy;
        let mut energy = Energy {
            external: before.external + work,
            elastic: 0.5 * (body.doubled_energy(&self.balance.forces) - cracks.product)
                + cracks.elastic
                - state.locked_energy,
            bearings: body.bearing_energy() + cracks.bearings,
            fracture: before.fracture
                + cracks.fracture.smooth
                + cracks.friction.smooth
                + cracks.steel.smooth
                + cracks.bond.smooth
                + cracks.crushing.smooth,
            crushing: before.crushing + cracks.crushing.smooth,
            steel: before.steel + cracks.steel.smooth,
            bond: before.bond + cracks.bond.smooth,
            friction: before.friction + cracks.friction.smooth,
            stabilisation: before.stabilisation + cracks.stabilisation.smooth + cracks.handover,
            released: before.released,
        };
        // New edge nodes set energy free. The paper's element takes that as the crack's advance through the cell.
        let freed = body.enrichment_release(state.layout.enriched.len(), &state.solution);
        match self.specimen.model.method.scheme {
            Scheme::Published => energy.fracture += freed,
            Scheme::Stabilised => energy.stabilisation += freed,
        }
        energy
    }
}
