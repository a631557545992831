//! What a step can give cause to warn of. Each kind is raised once.

use super::Analysis;
use crate::Warning;
use crate::error::short;
use crate::tensor::principal_stresses;

/// A residual beyond this shows in the load curve.
const LARGE_RESIDUAL: f64 = 1e-3;

/// Stabilisation beyond this part of the fracture energy moves the result as much as the mesh does.
const STABILISATION: f64 = 0.03;

/// The gap in the energy account, over the external work, that puts the result in doubt.
const ENERGY_GAP: f64 = 0.02;

impl Analysis {
    pub(super) fn raise_warnings(&mut self) {
        type Check = fn(&Analysis) -> Option<String>;
        let checks: [(&str, Check); 5] = [
            ("residual", Self::residual),
            ("jump", Self::jump),
            ("crushing", Self::crushing),
            ("stabilisation", Self::stabilisation),
            ("energy", Self::energy),
        ];
        for (code, check) in checks {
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

    fn crushing(&self) -> Option<String> {
        let model = self.model();
        model
            .materials
            .iter()
            .find_map(|material| material.compressive_strength)?;
        let loads = (0..self.specimen.cell_count()).filter_map(|cell| {
            let strength = self.specimen.material(cell).compressive_strength?;
            Some((cell, -principal_stresses(self.stress(cell))[1], strength))
        });
        let (cell, pressure, strength) = loads
            .filter(|load| load.1 > load.2)
            .max_by(|a, b| (a.1 / a.2).total_cmp(&(b.1 / b.2)))?;
        Some(format!(
            "the compression in {} is {}, beyond its strength of {}; crushing is not modelled, so later loads may be too high",
            model.describe_cell(cell),
            short(pressure),
            short(strength),
        ))
    }

    /// Whether this is the last step. Early in a run, a few cracked cells make any ratio to their energy large.
    fn ended(&self) -> bool {
        self.progress() >= 1.0
    }

    fn stabilisation(&self) -> Option<String> {
        let energy = self.state.row.energy;
        let matters = energy.stabilisation > 0.1 * STABILISATION * self.state.work_scale;
        let large = energy.stabilisation > STABILISATION * energy.fracture;
        (self.ended() && matters && large).then(|| {
            let share = 100.0 * energy.stabilisation / energy.fracture.max(energy.stabilisation);
            let mut cells = self.model().mesh.cells.iter();
            let advice = if cells.any(|cell| cell.corners().len() == 4) {
                "triangles usually absorb less"
            } else {
                "compare with another mesh"
            };
            format!("stabilisation absorbed {share:.1} % as much work as fracture; {advice}")
        })
    }

    fn energy(&self) -> Option<String> {
        let gap = self.state.row.energy.gap().abs() / self.state.work_scale;
        (self.ended() && gap > ENERGY_GAP).then(|| {
            format!(
                "the energy account is off by {:.1} % of the external work",
                100.0 * gap
            )
        })
    }
}
