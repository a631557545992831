//! How the virials follow the force of a stage, and how far its loads move as the body bows.
//!
//! The two are one effect: if a unit force gives a cell the virial s, then a turn ω of that cell lets the force move by
//! −s ω²/2. Without it a jack could not follow a column past its peak. The matrix has neither, since each couples all
//! cells to one number. So they are added to each solve, as a change of rank two.

use crackel_stepping::{ControlEquation, Failure, Globals};

use super::SecondOrder;
use super::drive::Drive;
use crate::body::springs::value;
use crate::system::{BorderedSystem, null_vector};

impl SecondOrder {
    /// Starts an increment from the global unknowns of the last one.
    pub fn start(&mut self, start: Option<Globals<'_>>) {
        self.drive = start
            .filter(|_| !self.cells.is_empty())
            .and_then(|it| Drive::new(&self.domain.model, it));
    }

    /// Takes the influences from the first state of a stage in which its force has changed.
    pub(super) fn learn_influences(&mut self) {
        if let Some(drive) = self
            .drive
            .as_mut()
            .filter(|it| it.is_first && (it.force - it.earlier_force).is_normal())
        {
            drive.is_first = false;
            (self.cells.iter_mut()).for_each(|it| {
                it.history.influence =
                    (it.due - it.history.virial) / (drive.force - drive.earlier_force)
            });
        }
    }

    pub(super) fn follows_force(&self) -> bool {
        self.drive.as_ref().is_some_and(|it| !it.is_first)
    }

    /// The bowing since the start of the increment, by the present rotations.
    fn due_bowing(&self) -> f64 {
        let turned = self
            .cells
            .iter()
            .map(|it| it.history.influence * (it.rotation.powi(2) - it.earlier_rotation.powi(2)));
        -0.5 * turned.sum::<f64>()
    }

    /// Reads the force and the bowing of the present state, whose forces are up to date.
    pub fn read_drive(&mut self, system: &mut BorderedSystem) {
        let due = self.due_bowing();
        let Some(drive) = &mut self.drive else { return };
        drive.force = drive.force_of(system.loading.factor, system.conjugates());
        if drive.is_first {
            return;
        }
        (drive.bowing, drive.scale) = match (drive.displaced.first(), drive.bowed.first()) {
            (Some(&(global, rate)), Some(&(load, earlier))) => {
                let [stroke, strained] = [system.loading.of(load), system.values()[global] / rate];
                (
                    stroke - strained - earlier,
                    stroke.abs().max(strained.abs()),
                )
            }
            _ => (due, 0.0),
        };
        drive.set_bowing(system, drive.bowing);
    }

    /// How far the displacements that are prescribed are off, over their size.
    pub(super) fn bowing_error(&self) -> f64 {
        let displacing = self.drive.as_ref().filter(|it| it.scale > 0.0);
        displacing.map_or(0.0, |it| (self.due_bowing() - it.bowing).abs() / it.scale)
    }

    /// As [`BorderedSystem::solve`], with virials that follow the force, and loads that follow the bowing.
    pub fn solve(
        &mut self,
        system: &mut BorderedSystem,
        equation: &ControlEquation,
    ) -> Result<f64, Failure> {
        let Some(drive) = self.drive.as_ref().filter(|it| !it.is_first) else {
            return system.solve(equation);
        };
        let mut per_force = vec![0.0; system.forces.len()];
        for cell in &self.cells {
            let moment = cell.history.influence * cell.rotation;
            (cell.row.iter())
                .for_each(|&(unknown, weight)| per_force[unknown as usize] += moment * weight);
        }
        system.body.boundary().collect(&mut per_force);
        let (forces, solves, due) = (system.forces.clone(), system.iterations, self.due_bowing());
        // Solves for a guess at the two changes. It returns the energy, and what each guess is off by.
        let mut attempt = |[force, bowing]: [f64; 2]| {
            (system.forces.iter_mut().zip(forces.iter().zip(&per_force)))
                .for_each(|(sum, (own, unit))| *sum = own + force * unit);
            drive.set_bowing(system, drive.bowing + bowing);
            let energy = system.solve(equation)?;
            let reached = drive.force_of(
                system.loading.factor + system.factor_change,
                &system.next_conjugates,
            );
            let turned = self
                .cells
                .iter()
                .map(|it| it.history.influence * it.rotation * value(&it.row, &system.direction));
            let misses = [
                reached - drive.frozen_force - force,
                due - turned.sum::<f64>() - drive.bowing - bowing,
            ];
            Ok::<_, Failure>((energy, misses))
        };
        let probes = [
            drive.force.abs().max(drive.earlier_force.abs()),
            drive.scale,
        ];
        let plain = attempt([0.0; 2])?.1;
        let by_force = if probes[0] > 0.0 {
            attempt([probes[0], 0.0])?.1
        } else {
            [plain[0] - 1.0, plain[1]]
        };
        let by_bowing = if probes[1] > 0.0 {
            attempt([0.0, probes[1]])?.1
        } else {
            [plain[0], plain[1] - 1.0]
        };
        let rows = [0, 1].map(|it| {
            vec![
                by_force[it] - plain[it],
                by_bowing[it] - plain[it],
                plain[it],
            ]
        });
        let shares = null_vector(rows.into()).ok_or(Failure::Singular)?;
        let changes = [0, 1].map(|it| shares[it] * probes[it]);
        let energy = attempt(changes)?.0;
        (system.forces, system.iterations) = (forces, solves + 1);
        self.drive.iter_mut().for_each(|it| it.change = changes[0]);
        Ok(energy)
    }

    /// Takes a part of the change that [`Self::solve`] found.
    pub fn advance_bowing(&mut self, step_length: f64) {
        if let Some(drive) = self.drive.as_mut().filter(|it| !it.is_first) {
            let change = step_length * drive.change;
            drive.frozen_force += change;
            (self.cells.iter_mut()).for_each(|it| it.frozen += change * it.history.influence);
        }
    }
}
