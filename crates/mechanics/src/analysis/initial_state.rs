//! The state in which a reinforced body starts: its concrete has shrunk on its bars, before any load took hold.
//!
//! Displacements, gauges and energy count from that state, as they do in a test.

use std::sync::atomic::AtomicBool;

use crackel_stepping::{Attempt, Converged, Discretisation, Role, State};

use super::structure::{Snapshot, Structure};
use crate::{Measure, ModelError, Subject};

impl Structure {
    /// Finds that state from the one at rest, in a body whose loads have been released.
    pub(super) fn cure(
        &mut self,
        mut state: State,
        at_rest: &Snapshot,
    ) -> Result<Converged<Snapshot>, ModelError> {
        self.restore(&state, at_rest);
        let (force, never) = (
            self.system.body.boundary().curing_force,
            AtomicBool::new(false),
        );
        let solved = self.solve(&Attempt::at_rest(force, &never), at_rest).map_err(|_| {
            let materials = &self.domain.model.materials;
            let shrinking = materials.iter().position(|it| it.autogenous_shrinkage != 0.0);
            ModelError::new(
                Subject::Material(shrinking.unwrap_or(0)),
                "no equilibrium is found under the `autogenous_shrinkage` alone; check it, or set it to 0",
            )
        })?;
        self.engine.commit(&mut self.system.body);

        let (body, mut snapshot) = (&self.system.body, self.snapshot_at_rest());
        let (boundary, first) = (body.boundary(), body.boundary().first);
        let ties = (boundary.ties.iter()).map(|tie| (tie.unknown, body.solution[tie.unknown]));
        snapshot.past.clone_from(&at_rest.past);
        snapshot.positions = ties.filter(|tie| tie.1 != 0.0).collect();
        let mut solution = body.solution.clone();
        solution[first + 1..].fill(0.0);
        (boundary.passing)
            .into_iter()
            .for_each(|it| solution[it] = 1.0);
        self.rest = (solution[..2 * self.model().mesh.nodes.len()].to_vec()).into();
        state.values = solution[first..].to_vec();
        snapshot.solution = solution.into();
        snapshot.earlier_solution.clone_from(&snapshot.solution);
        state.conjugates = self.system.conjugates().to_vec();
        for (g, role) in boundary.roles.iter().enumerate() {
            let gauge = boundary.gauges.iter().position(|gauge| gauge.0 == g);
            let is_a_reaction =
                |it: &usize| matches!(self.model().gauges[*it].measure, Measure::Reaction { .. });
            // A support may go later, and must read zero then.
            if let Some(gauge) = gauge
                .filter(is_a_reaction)
                .filter(|_| self.model().evolves())
            {
                state.row.gauges[gauge] = boundary.gauges[gauge].1 * state.conjugates[g];
            } else if (role.is_force() && !matches!(role, Role::Varying(_))) || gauge.is_some() {
                (snapshot.zeros).push((first + g, std::mem::take(&mut state.conjugates[g])));
            }
        }
        state.force_scale = solved.outcome.force_scale;
        [state.work_scale, state.locked_energy] = [solved.strain_energy(); 2];
        self.rebuild(0, &snapshot)?;
        Ok(Converged { state, snapshot })
    }
}
