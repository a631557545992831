//! Passing from one stage to the next.

use crackel_stepping::{Loading, Role, State};

use super::evolution::Evolution;
use super::start::new_body;
use super::structure::{Snapshot, Structure};
use crate::body::{Boundary, Seating, tendons};
use crate::domain::Domain;
use crate::error::misfit;
use crate::system::BorderedSystem;
use crate::{Action, Model, ModelError};

/// Whether a load that moves nodes takes hold of them in a stage.
pub(super) fn takes_hold(model: &Model, stage: usize) -> bool {
    model.stages[stage].loads.iter().any(|load| {
        matches!(
            model.loads[*load].action,
            Action::Displacement(_) | Action::Platen(_) | Action::Spreader(_)
        ) && !model.loads[*load].hold
            && model.stages[..stage]
                .iter()
                .all(|earlier| !earlier.loads.contains(load))
    })
}

/// The boundary in a stage, with the `positions`, the `zeros` and the `seating` of a [`Snapshot`].
pub(super) fn boundary(
    domain: &Domain,
    stage: usize,
    positions: &[(usize, f64)],
    zeros: &[(usize, f64)],
    seating: &Seating,
) -> Result<Boundary, ModelError> {
    let mut boundary = Boundary::new(domain, stage, positions)?;
    if !boundary.fits(domain, seating) {
        return Err(misfit());
    }
    boundary.seat(domain, seating);
    boundary.zeros = zeros.to_vec();
    Ok(boundary)
}

/// Notes the factors from which losses count, for the tendons that a boundary has newly anchored.
pub(super) fn anchor_tendons(
    boundary: &Boundary,
    loading: &Loading,
    positions: &mut Vec<(usize, f64)>,
) {
    for (global, role) in (boundary.first..).zip(&boundary.roles) {
        if let &Role::Loss { load, rate, .. } = role
            && rate != 0.0
            && positions.iter().all(|known| known.0 != global)
        {
            positions.push((global, loading.of(load)));
        }
    }
}

impl Structure {
    /// Lets the loads of a new stage take hold of the body where it is, and its parts come and go.
    pub(super) fn take_hold(
        &mut self,
        state: &mut State,
        snapshot: &mut Snapshot,
    ) -> Result<(), ModelError> {
        let (model, stage) = (self.domain.model.clone(), state.controller.stage);
        let has_stopped_time = self.stop_time(stage, snapshot);
        (self.stage, snapshot.stage_start) = (stage, self.stage_start(&snapshot.solution));
        if takes_hold(&model, stage)
            || model.is_altered(stage)
            || tendons(&model, stage) != tendons(&model, stage - 1)
        {
            self.change_boundary(state, snapshot)?;
        }
        if model.is_altered(stage) {
            self.hold_as_it_was(state, snapshot)?;
        }
        if has_stopped_time {
            self.read_anew(state, snapshot)?;
        }
        Ok(())
    }

    fn change_boundary(
        &mut self,
        state: &State,
        snapshot: &mut Snapshot,
    ) -> Result<(), ModelError> {
        let (old, new, stage) = (
            self.system.body.boundary(),
            Boundary::new(&self.domain, self.stage, &[])?,
            self.stage,
        );
        // A support that is removed may come back elsewhere.
        (snapshot.positions).retain(|it| it.0 >= new.first || new.terms(it.0).is_some());
        self.seat_bearings(&new, stage, snapshot);
        let is_lever =
            |boundary: &Boundary, g: usize| matches!(boundary.roles[g], Role::SpreaderForce { .. });
        let levers = (0..new.roles.len()).filter(|&g| is_lever(&new, g) && !is_lever(old, g));
        (snapshot.positions).extend(levers.map(|g| (new.first + g, -state.conjugates[g])));
        let fresh = (new.ties.iter()).filter(|tie| old.terms(tie.unknown).is_none());
        (snapshot.positions).extend(fresh.map(|tie| (tie.unknown, snapshot.solution[tie.unknown])));
        anchor_tendons(&new, &state.loading, &mut snapshot.positions);
        self.rebuild(stage, snapshot)
    }

    /// Makes the body anew for the supports of a stage. It must be restored afterwards.
    pub(super) fn rebuild(&mut self, stage: usize, snapshot: &Snapshot) -> Result<(), ModelError> {
        let boundary = boundary(
            &self.domain,
            stage,
            &snapshot.positions,
            &snapshot.zeros,
            &snapshot.seating,
        )?;
        self.evolution.iter_mut().for_each(Evolution::forget_body);
        let mut system = BorderedSystem::new(
            new_body(&self.domain, boundary)?,
            self.system.loading.clone(),
        );
        system.iterations = self.system.iterations;
        (self.system, self.stage) = (system, stage);
        Ok(())
    }
}
