//! A structure that changes: time passes, and parts come and go.

use std::sync::Arc;

use crackel_stepping::{Discretisation, Failure, InternalWork, Solved, State};

use super::engine::{Engine, Histories};
use super::structure::{Snapshot, Structure};
use crate::body::{Boundary, FreeStrains, Layout, Seating};
use crate::domain::Domain;
use crate::error::singular;
use crate::{ModelError, Part};

/// Forces below this fraction of the greatest are not transferred, but come at once. They are within the tolerance.
const NEGLIGIBLE: f64 = 1e-5;

impl Structure {
    /// Gives a body that has just been restored the domain and the free strains of an increment.
    fn install(&mut self, domain: Domain, strains: &impl FreeStrains) {
        self.domain = Arc::new(domain);
        self.system.body.evolve(self.domain.clone(), strains);
        self.engine = Engine::new(&self.domain);
    }

    /// The same for those of a converged state.
    pub(super) fn install_past(&mut self, snapshot: &Snapshot) {
        let Some((evolution, past)) = self.evolution.as_mut().zip(snapshot.past.as_ref()) else {
            return;
        };
        (evolution.passage, evolution.arrived) = (None, None);
        if !evolution
            .installed
            .replace(past.clone())
            .is_some_and(|it| Arc::ptr_eq(&it, past))
        {
            let domain = evolution.life.domain(past);
            self.install(domain, &**past);
        }
    }

    pub(super) fn begin_passage(
        &mut self,
        clock: [f64; 2],
        from: &Snapshot,
    ) -> Result<(), Failure> {
        let (Some(evolution), Some(past), Some(scheme)) =
            (&mut self.evolution, &from.past, self.engine.stabilised())
        else {
            return Ok(());
        };
        let passage = (evolution.life).pass(past, (scheme, &self.system.body), self.stage, clock);
        self.system.body.restore(&from.layout, &from.solution);
        self.install(passage.domain().clone(), &passage);
        self.system.body.set_passing(0.0);
        self.engine.restore(&mut self.system.body, &from.histories);
        if let Some(evolution) = &mut self.evolution {
            (evolution.installed, evolution.passage) =
                (None, Some((passage, self.system.body.solution.clone())));
        }
        self.engine.find_forces(&mut self.system)
    }

    /// Ends the passage, if there is one, in the present state, and books its work.
    pub(super) fn end_passage(&mut self, work: &mut InternalWork) {
        if let Some((evolution, scheme)) = self.evolution.as_mut().zip(self.engine.stabilised())
            && let Some((passage, _)) = evolution.passage.take()
        {
            evolution.arrived = Some(evolution.life.arrive(
                passage,
                (scheme, &self.system.body),
                work,
            ));
        }
    }

    /// Makes a snapshot of the present state ready for what a new stage does at once. Says whether that has changed it.
    pub(super) fn stop_time(&self, stage: usize, snapshot: &mut Snapshot) -> bool {
        let (Some(evolution), Some(past), Some(scheme)) =
            (&self.evolution, &snapshot.past, self.engine.stabilised())
        else {
            return false;
        };
        let changes =
            self.model().is_altered(stage) || !(past.is_instant || self.model().takes_time(stage));
        if changes {
            snapshot.past = Some(Arc::new(evolution.life.at_once(
                past,
                (scheme, &self.system.body),
                stage,
            )));
        }
        changes
    }

    /// Lets the bearings that a stage adds to a `new` boundary start where the body is.
    pub(super) fn seat_bearings(&self, new: &Boundary, stage: usize, snapshot: &mut Snapshot) {
        let mut seating = Seating {
            seats: snapshot.seating.seats.clone(),
            transfer: Vec::new(),
        };
        for alteration in self
            .model()
            .alterations
            .iter()
            .filter(|it| it.stage == stage && it.adds)
        {
            let Part::Support(support) = alteration.part else {
                continue;
            };
            for (index, link) in new.links_of(support) {
                seating.seats.retain(|it| it.0 != index);
                seating.seats.push((index, link.jumps(&snapshot.solution)));
            }
            if let Histories::Stabilised(histories) = &mut snapshot.histories {
                histories.forget_contacts(new, support);
            }
        }
        snapshot.seating = Arc::new(seating);
    }

    /// Finds the forces that keep a body which has just been altered as it was. They come off in the transfer. The
    /// strain energy of what is removed leaves the account with it.
    pub(super) fn hold_as_it_was(
        &mut self,
        state: &mut State,
        snapshot: &mut Snapshot,
    ) -> Result<(), ModelError> {
        let whole = Layout {
            watched: (0..self.domain.cell_count()).collect(),
            zone: Vec::new(),
            wake: Vec::new(),
            ..snapshot.layout.clone()
        };
        self.restore(
            state,
            &Snapshot {
                layout: whole,
                ..snapshot.clone()
            },
        );
        self.engine
            .find_forces(&mut self.system)
            .map_err(|_| singular())?;
        let (body, forces) = (&self.system.body, &self.system.forces);
        let work = self.engine.account(body, &snapshot.solution);
        let energy =
            Solved::strain_energy_of(body.doubled_energy(forces), &work) - state.locked_energy;
        state.row.energy.external +=
            energy - std::mem::replace(&mut state.row.energy.elastic, energy);
        // A jump has no force of its own to speak of.
        let jumps = self.domain.jump_unknown(0)..self.domain.first_of_bars();
        let unknowns = body
            .active_unknowns()
            .iter()
            .copied()
            .filter(|it| !jumps.contains(it));
        let mut transfer: Vec<(usize, f64)> = unknowns.map(|it| (it, forces[it])).collect();
        let greatest = transfer
            .iter()
            .fold(0.0, |most: f64, it| most.max(it.1.abs()));
        transfer.retain(|it| it.1.abs() > NEGLIGIBLE * greatest);
        transfer.sort_by_key(|it| it.0);
        let global = body.boundary().passing.expect("the body evolves") + 1;
        Arc::make_mut(&mut snapshot.seating).transfer = transfer;
        Arc::make_mut(&mut snapshot.solution)[global] = 1.0;
        state.values[global - body.boundary().first] = 1.0;
        self.rebuild(self.stage, snapshot)
    }

    /// Gives a state the conjugates that follow from the displacements alone, for a snapshot that has been changed.
    pub(super) fn read_anew(
        &mut self,
        state: &mut State,
        snapshot: &Snapshot,
    ) -> Result<(), ModelError> {
        self.restore(state, snapshot);
        self.engine
            .find_forces(&mut self.system)
            .map_err(|_| singular())?;
        let start = self.globals();
        state.read_time(start);
        for (g, _) in start.roles.iter().enumerate().filter(|it| it.1.is_force()) {
            state.conjugates[g] = start.conjugates[g];
        }
        Ok(())
    }
}
