//! What a step can give cause to warn of. Each kind is raised once.

use super::Analysis;
use crate::error::short;
use crate::tensor::principal_stresses;
use crate::{Control, Energy, Material, Scheme, Step, Warning};

/// A residual beyond this shows in the load curve.
const LARGE_RESIDUAL: f64 = 1e-3;

/// Stabilisation beyond this part of the fracture energy moves the result as much as the mesh does.
const STABILISATION: f64 = 0.03;

/// The gap in the energy account, over the external work, that puts the result in doubt.
const ENERGY_GAP: f64 = 0.02;

/// A result cannot be trusted once stabilisation has absorbed or put in this part of the fracture energy, as long
/// as that also matters beside the external work. That is twice what structures on different meshes may differ by.
/// Where it has done more than fracture, it counts as a gap in the account does.
const UNTRUSTED: f64 = 0.1;

impl Analysis {
    /// Early in a run, a few cracked cells make any ratio to their energy large, so some wait until it has `ended`.
    pub(super) fn raise_warnings(&mut self, ended: bool) {
        type Check = fn(&Analysis) -> Option<String>;
        let checks: [(&str, Check); 6] = [
            ("residual", Self::residual),
            ("jump", Self::jump),
            ("dissipation", Self::dissipation),
            ("crushing", Self::overloaded),
            ("stabilisation", Self::stabilisation),
            ("energy", |analysis| analysis.present_account().gap()),
        ];
        for (code, check) in checks.into_iter().take(if ended { 6 } else { 4 }) {
            if !self.has_warned(code) {
                let step = self.state.row.number;
                self.warnings.extend(check(self).map(|message| Warning {
                    code: code.into(),
                    step,
                    message,
                }));
            }
        }
        if ended && !self.has_warned("untrusted") {
            self.warnings.extend(self.untrusted());
        }
    }

    fn has_warned(&self, code: &str) -> bool {
        self.warnings.iter().any(|warning| warning.code == code)
    }

    fn residual(&self) -> Option<String> {
        let residual = self.state.row.residual;
        (residual > LARGE_RESIDUAL).then(|| {
            format!("the published iteration ended out of equilibrium, with a residual of {residual:.1e}; the stabilised scheme converges at every step")
        })
    }

    fn jump(&self) -> Option<String> {
        let advice = match self.stage().control {
            Control::Factor { .. } => "arc-length control traces the snap-back",
            _ => "the control could not trace the way there",
        };
        self.state.row.jump.then(|| {
            format!("the specimen snapped to a distant state, and the curve passes that as a jump; {advice}")
        })
    }

    fn overloaded(&self) -> Option<String> {
        let limit = |material: &Material| {
            material
                .compressive_strength
                .filter(|_| material.crushing.is_none())
        };
        let model = self.model();
        model.materials.iter().find_map(limit)?;
        let loads = (0..self.specimen.cell_count()).filter_map(|cell| {
            let strength = limit(self.specimen.material(cell))?;
            Some((cell, -principal_stresses(self.stress(cell))[1], strength))
        });
        let (cell, pressure, strength) = loads
            .filter(|load| load.1 > load.2)
            .max_by(|a, b| (a.1 / a.2).total_cmp(&(b.1 / b.2)))?;
        Some(format!(
            "the compression in {} is {}, beyond its strength of {}; without a `crushing_energy` it does not crush, so later loads may be too high",
            model.describe_cell(cell),
            short(pressure),
            short(strength),
        ))
    }

    fn dissipation(&self) -> Option<String> {
        self.state.controller.has_left_its_gauge(self.stage()).then(|| {
            "the controlling gauge stopped growing, as the path turned back or another crack took over; the run goes on by dissipation until the gauge grows again or the specimen is broken".into()
        })
    }

    fn present_account(&self) -> Account {
        Account {
            energy: self.state.row.energy,
            work: self.state.work_scale,
        }
    }

    /// The verdict on the figures that a result is read by: those at the peak of the present stage, and at the end.
    /// An error that later work has outgrown by then does not touch them.
    fn untrusted(&self) -> Option<Warning> {
        // The published scheme is there to be compared with, and says itself where it is out of equilibrium.
        if self.model().method.scheme == Scheme::Published {
            return None;
        }
        let mut work = self.state.locked_energy;
        let causes: Vec<Option<String>> = (self.steps.iter())
            .map(|row| {
                work = work.max(row.energy.external).max(self.least_work(row));
                let account = Account {
                    energy: row.energy,
                    work,
                };
                (account.stabilised_beyond(UNTRUSTED, 2.0 * ENERGY_GAP))
                    .or_else(|| account.stabilised_beyond(1.0, ENERGY_GAP))
                    .or_else(|| account.gap())
            })
            .collect();
        let by_force = |a: &&Step, b: &&Step| self.force_of(a).total_cmp(&self.force_of(b));
        let peak = self.rows_of_stage().max_by(by_force).map(|row| row.number);
        let mut read = peak.into_iter().chain([causes.len() - 1]);
        let doubted = read.find(|&step| causes[step].is_some())?;
        let step = causes[..doubted]
            .iter()
            .rposition(Option::is_none)
            .map_or(0, |sound| sound + 1);
        let cause = causes[doubted].as_ref()?;
        let place = if doubted + 1 == causes.len() {
            "end"
        } else {
            "peak"
        };
        Some(Warning {
            code: "untrusted".into(),
            step,
            message: format!(
                "the result cannot be trusted from step {step} on; at the {place}, {cause}; try a finer mesh"
            ),
        })
    }

    fn stabilisation(&self) -> Option<String> {
        let mut cells = self.model().mesh.cells.iter();
        let has_absorbed = self.state.row.energy.stabilisation > 0.0;
        let advice = if has_absorbed && cells.any(|cell| cell.corners().len() == 4) {
            "triangles usually absorb less"
        } else {
            "compare with another mesh"
        };
        Some(format!(
            "{}; {advice}",
            self.present_account()
                .stabilised_beyond(STABILISATION, 0.1 * STABILISATION)?
        ))
    }
}

/// The energies at a step, and the greatest external work up to it.
struct Account {
    energy: Energy,
    work: f64,
}

impl Account {
    /// What stabilisation has done, if that is more than a fraction of the fracture energy and one of the external work.
    fn stabilised_beyond(&self, of_fracture: f64, of_work: f64) -> Option<String> {
        let Self { energy, work } = *self;
        // Yielding would dwarf it, though it distorts the cracks no less.
        let (amount, fracture) = (energy.stabilisation.abs(), energy.fracture - energy.steel);
        let verb = if energy.stabilisation > 0.0 {
            "absorbed"
        } else {
            "put in"
        };
        (amount > of_fracture * fracture && amount > of_work * work).then(|| {
            if fracture > amount {
                let share = 100.0 * amount / fracture;
                format!("stabilisation {verb} {share:.1} % as much work as fracture")
            } else {
                let share = 100.0 * amount / work;
                format!(
                    "stabilisation {verb} {share:.1} % of the external work, more than fracture did"
                )
            }
        })
    }

    fn gap(&self) -> Option<String> {
        let gap = 100.0 * self.energy.gap().abs() / self.work;
        (gap > 100.0 * ENERGY_GAP)
            .then(|| format!("the energy account is off by {gap:.1} % of the external work"))
    }
}
