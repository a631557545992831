//! What a step can give cause to warn of. Each kind is raised once.

use super::Analysis;
use crate::error::short;
use crate::tensor::principal_stresses;
use crate::{Material, Scheme, Warning};

/// A residual beyond this shows in the load curve.
const LARGE_RESIDUAL: f64 = 1e-3;

/// Stabilisation beyond this part of the fracture energy moves the result as much as the mesh does.
const STABILISATION: f64 = 0.03;

/// The gap in the energy account, over the external work, that puts the result in doubt.
const ENERGY_GAP: f64 = 0.02;

/// A result cannot be trusted once stabilisation has absorbed or put in this part of the fracture energy, as long
/// as that also matters beside the external work. That is twice what structures on different meshes may differ by.
const UNTRUSTED: f64 = 0.1;

impl Analysis {
    /// Early in a run, a few cracked cells make any ratio to their energy large, so some wait until it has `ended`.
    pub(super) fn raise_warnings(&mut self, ended: bool) {
        type Check = fn(&Analysis) -> Option<String>;
        let checks: [(&str, Check); 7] = [
            ("untrusted", Self::untrusted),
            ("residual", Self::residual),
            ("jump", Self::jump),
            ("dissipation", Self::dissipation),
            ("crushing", Self::overloaded),
            ("stabilisation", Self::stabilisation),
            ("energy", Self::energy),
        ];
        for (code, check) in checks.into_iter().take(if ended { 7 } else { 5 }) {
            if self.warnings.iter().all(|warning| warning.code != code) {
                let step = self.state.row.number;
                self.warnings.extend(check(self).map(|message| Warning {
                    code: code.into(),
                    step,
                    message,
                }));
            }
        }
    }

    fn residual(&self) -> Option<String> {
        let residual = self.state.row.residual;
        (residual > LARGE_RESIDUAL).then(|| {
            format!("the published iteration ended out of equilibrium, with a residual of {residual:.1e}; the stabilised scheme converges at every step")
        })
    }

    fn jump(&self) -> Option<String> {
        self.state.row.jump.then(|| {
            "the specimen snapped to a distant state, and the curve passes that as a jump; arc-length control traces the snap-back".into()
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
        self.state.controller.is_on_detour().then(|| {
            "the controlling gauge stopped growing, as the path turned back or another crack took over; the run goes on by dissipation until the gauge grows again or the specimen is broken".into()
        })
    }

    /// What stabilisation has done, if that is more than a part of the fracture energy and one of the external work.
    fn stabilised_beyond(&self, of_fracture: f64, of_work: f64) -> Option<String> {
        let energy = self.state.row.energy;
        // Yielding would dwarf it, though it distorts the cracks no less.
        let (amount, fracture) = (energy.stabilisation.abs(), energy.fracture - energy.steel);
        (amount > of_fracture * fracture && amount > of_work * self.state.work_scale).then(|| {
            let verb = if energy.stabilisation > 0.0 {
                "absorbed"
            } else {
                "put in"
            };
            if fracture > 0.0 {
                format!(
                    "stabilisation {verb} {:.1} % as much work as fracture",
                    100.0 * amount / fracture
                )
            } else {
                format!(
                    "stabilisation {verb} {:.1} % of the external work",
                    100.0 * amount / self.state.work_scale
                )
            }
        })
    }

    fn untrusted(&self) -> Option<String> {
        // The published scheme is there to be compared with, and says itself where it is out of equilibrium.
        if self.model().method.scheme == Scheme::Published {
            return None;
        }
        let cause = self
            .stabilised_beyond(UNTRUSTED, 2.0 * ENERGY_GAP)
            .or_else(|| self.energy())?;
        let step = self.state.row.number;
        Some(format!(
            "the result cannot be trusted from step {step} on, where {cause}; try a finer mesh"
        ))
    }

    fn stabilisation(&self) -> Option<String> {
        let mut cells = self.model().mesh.cells.iter();
        let advice = if cells.any(|cell| cell.corners().len() == 4) {
            "triangles usually absorb less"
        } else {
            "compare with another mesh"
        };
        Some(format!(
            "{}; {advice}",
            self.stabilised_beyond(STABILISATION, 0.1 * STABILISATION)?
        ))
    }

    fn energy(&self) -> Option<String> {
        let gap = self.state.row.energy.gap().abs() / self.state.work_scale;
        (gap > ENERGY_GAP).then(|| {
            format!(
                "the energy account is off by {:.1} % of the external work",
                100.0 * gap
            )
        })
    }
}
