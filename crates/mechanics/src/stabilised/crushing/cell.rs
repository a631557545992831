//! One cell that is compressed beyond the linear range.

use crackel_laws::bulk::BulkLaw;
use crackel_laws::confinement::Confinement;
use crackel_laws::crushing::{CrushLaw, Frozen, StressCorrection};
use crackel_laws::elasticity::Elasticity;
use crackel_laws::tensor::{Matrix3, Voigt, add_scaled, dot, dyad, sub, times, turned};
use crackel_stepping::{InternalWork, PathWork};

use super::history::{ConvergedState, History};
use crate::body::strain_rows::StrainRow;
use crate::body::{Attachment, Body, Form, Tag};
use crate::stabilised::constants::STALE;
use crate::stabilised::lag::LocalRelaxation;
use crate::stabilised::term::ForceUpdate;

/// A tangent counts as changed only beside this fraction of the modulus, which the higher modes of a cell keep at least.
const SOFT: f64 = 0.03;

/// A whole cell or a piece, with one strain.
#[derive(Clone, Debug)]
pub(super) struct MaterialPoint {
    pub row: StrainRow,
    pub converged: ConvergedState,
    pub frozen: Frozen,
    pub correction: StressCorrection,
    /// The compression out of the plane in the present state.
    pub out_of_plane: f64,
    /// The confining pressure that is in use, and that of the present state.
    pub pressure: f64,
    pub due_pressure: f64,
    pub relaxation: LocalRelaxation,
    pub strain: Voigt,
    change: Voigt,
    factorised: Option<Matrix3>,
    /// Its correction of the stress, as that is counted among the forces out of balance.
    counted: Voigt,
}

#[derive(Debug)]
pub(super) struct CrushingCell {
    pub history: History,
    pub law: CrushLaw,
    /// That of its mean pressure.
    pub confinement: Confinement,
    pub points: Vec<MaterialPoint>,
    form: Form,
    /// Whether it has swollen in this step.
    pub has_dilated: bool,
    /// Its material points at the start of the step, if the cell has changed since.
    earlier: Option<Vec<MaterialPoint>>,
    /// The fraction of the strength that cracks leave in this step.
    pub beside_cracks: f64,
    /// The shortening that sets the strength for now, and that which has been measured.
    pub frozen: f64,
    pub shortening: f64,
    /// The cells along its line of thrust, each with its length of that. It is found once a step, if needed.
    pub line: Vec<(usize, f64)>,
    /// The cells that share its confinement, itself included. They are found once, if needed.
    pub around: Vec<usize>,
}

impl MaterialPoint {
    fn new(row: StrainRow, converged: ConvergedState, law: &CrushLaw, solution: &[f64]) -> Self {
        let (frozen, strain) = (converged.frozen(law), row.strain(solution));
        Self {
            correction: law.evaluate(strain, &frozen),
            row,
            converged,
            frozen,
            strain,
            change: [0.0; 3],
            out_of_plane: 0.0,
            pressure: converged.pressure,
            due_pressure: converged.pressure,
            relaxation: LocalRelaxation::default(),
            factorised: None,
            counted: [0.0; 3],
        }
    }

    pub fn add_forces(&mut self, update: ForceUpdate, forces: &mut [f64]) {
        let stress = update.take(&mut self.counted, self.correction.stress());
        if stress != [0.0; 3] {
            self.row.add_forces(stress, forces);
        }
    }

    pub fn max_effective_stress(&self) -> f64 {
        self.converged
            .max_effective_stress
            .max(self.correction.max_effective_stress)
    }

    /// The inelastic strain that has come after the peak.
    fn crushed(&self, law: &CrushLaw) -> f64 {
        let beyond = self.max_effective_stress() - self.frozen.effective_peak;
        // As the stress falls, elastic strain turns inelastic.
        (beyond + (self.frozen.peak - self.frozen.limit).min(beyond)).max(0.0) / law.modulus
    }
}

impl CrushingCell {
    /// A cell that was linear in the state `before`.
    pub fn fresh(body: &Body, cell: usize, before: &[f64]) -> Self {
        let law = body.domain().crushing(cell).expect("the cell can crush");
        let frozen = law.curve(law.unconfined());
        let converged = |row: &StrainRow| ConvergedState {
            peak: law.strength,
            effective_stresses: law.evaluate(row.strain(before), &frozen).effective_stresses,
            ..ConvergedState::default()
        };
        let points = body.strain_rows(cell).iter().map(converged).collect();
        let mut fresh = Self::new(
            body,
            History {
                cell,
                points,
                beside_cracks: 1.0,
                shortening: 0.0,
                growth: 0.0,
                permanent: None,
                spread: 0.0,
            },
        );
        // A cell that was divided in this step has no strain of its pieces from before.
        fresh.earlier = Some(Vec::new());
        fresh
    }

    pub fn new(body: &Body, history: History) -> Self {
        let law = body
            .domain()
            .crushing(history.cell)
            .expect("the cell can crush");
        let rows = body
            .strain_rows(history.cell)
            .into_iter()
            .zip(&history.points);
        let mut cell = Self {
            confinement: Confinement::NONE,
            points: rows
                .map(|(row, &converged)| MaterialPoint::new(row, converged, &law, &body.solution))
                .collect(),
            law,
            form: body.form(history.cell),
            earlier: None,
            has_dilated: false,
            beside_cracks: history.beside_cracks,
            frozen: history.shortening,
            shortening: history.shortening,
            line: Vec::new(),
            around: Vec::new(),
            history,
        };
        cell.confinement = law.confinement(cell.mean(|it| it.converged.pressure));
        cell
    }

    /// Follows a change of the cell. New pieces start as the cell was on average.
    pub fn refit(&mut self, body: &Body) {
        let form = body.form(self.history.cell);
        if std::mem::replace(&mut self.form, form) == form {
            return;
        }
        let mean = ConvergedState {
            max_effective_stress: self.mean(|it| it.converged.max_effective_stress),
            peak: self.mean(|it| it.converged.peak),
            permanent: self.mean(|it| it.converged.permanent),
            pressure: self.mean(|it| it.converged.pressure),
            effective_stresses: [0, 1]
                .map(|axis| self.mean(|it| it.converged.effective_stresses[axis])),
            corrections: [0, 1].map(|axis| self.mean(|it| it.converged.corrections[axis])),
            ..ConvergedState::default()
        };
        let rows = body.strain_rows(self.history.cell).into_iter();
        let points = rows
            .map(|row| MaterialPoint::new(row, mean, &self.law, &body.solution))
            .collect();
        let earlier = std::mem::replace(&mut self.points, points);
        self.earlier.get_or_insert(earlier);
        self.freeze(self.frozen);
    }

    pub fn mean(&self, value: impl Fn(&MaterialPoint) -> f64) -> f64 {
        let volume: f64 = self.points.iter().map(|it| it.row.volume).sum();
        self.points
            .iter()
            .map(|it| it.row.volume * value(it))
            .sum::<f64>()
            / volume
    }

    pub fn crushed(&self) -> f64 {
        self.mean(|it| it.crushed(&self.law))
    }

    /// The direction of the compression in its most loaded material point.
    pub fn thrust(&self) -> [f64; 2] {
        let most = self.points.iter().max_by(|a, b| {
            (a.row.volume * a.correction.max_effective_stress)
                .total_cmp(&(b.row.volume * b.correction.max_effective_stress))
        });
        turned(most.expect("a cell has a grain").correction.frame.normal())
    }

    /// The fraction of the strength that is left after a shortening.
    pub fn left(&self, shortening: f64) -> f64 {
        // Cracks take nothing from what confinement adds.
        let gain = self.confinement.gain;
        (self.beside_cracks + gain) / (1.0 + gain)
            * self.law.left_after(shortening, self.confinement)
    }

    pub fn freeze(&mut self, shortening: f64) {
        let left = self.left(shortening);
        self.frozen = shortening;
        for point in &mut self.points {
            point.frozen.limit = left * point.frozen.peak;
            point.correction = self.law.evaluate(point.strain, &point.frozen);
        }
    }

    pub fn begin(&mut self, body: &Body) {
        (self.earlier, self.beside_cracks, self.shortening) =
            (None, self.history.beside_cracks, self.history.shortening);
        self.line.clear();
        self.has_dilated = false;
        self.forget_tangent();
        self.confinement = self.law.confinement(self.mean(|it| it.converged.pressure));
        for point in &mut self.points {
            (point.strain, point.frozen) = (
                point.row.strain(&body.solution),
                point.converged.frozen(&self.law),
            );
            [point.pressure, point.due_pressure] = [point.converged.pressure; 2];
        }
        self.freeze(self.shortening);
    }

    pub fn update(&mut self, body: &Body) {
        for point in &mut self.points {
            point.strain = point.row.strain(&body.solution);
            point.correction = self.law.evaluate(point.strain, &point.frozen);
        }
    }

    pub fn advance(&mut self, step_length: f64) {
        for point in &mut self.points {
            let predicted = times(
                &point.factorised.expect("it is in the matrix"),
                point.change,
            );
            point.counted = add_scaled(point.counted, step_length, predicted);
            point.strain = add_scaled(point.strain, step_length, point.change);
            point.correction = self.law.evaluate(point.strain, &point.frozen);
        }
    }

    pub fn is_linear(&self) -> bool {
        self.points.iter().all(|it| {
            it.correction.corrections == [0.0; 2]
                && it.factorised.is_none_or(|it| it == [[0.0; 3]; 3])
        })
    }

    pub fn forget_tangent(&mut self) {
        self.points
            .iter_mut()
            .for_each(|point| point.factorised = None);
    }

    /// Gives the body the tangent, unless the one that it has is near enough.
    pub fn set_tangent(&mut self, body: &mut Body, elasticity: Elasticity) {
        let law = &self.law;
        let is_near = |point: &MaterialPoint| {
            if point.correction.corrections == [0.0; 2] && point.factorised == Some([[0.0; 3]; 3]) {
                return true;
            }
            let (tangent, normal) = (
                law.tangent_correction(&point.correction),
                point.correction.frame.normal(),
            );
            let strains = [
                dyad(normal, normal),
                dyad(turned(normal), turned(normal)),
                dyad(normal, turned(normal)),
            ];
            point.factorised.is_some_and(|old| {
                strains.into_iter().all(|strain| {
                    let [old, new] =
                        [&old, &tangent].map(|matrix| dot(strain, times(matrix, strain)));
                    (old - new).abs()
                        <= STALE
                            * (dot(strain, elasticity.stress(strain))
                                + new
                                + SOFT * SOFT * law.modulus)
                })
            })
        };
        if self.points.iter().all(is_near) {
            return;
        }
        // A permanent strain comes last, and has no part in the matrix.
        let mut unknowns: Vec<u32> = self.points[0].row.terms().map(|term| term.0).collect();
        unknowns.truncate(unknowns.len() - usize::from(self.history.permanent.is_some()));
        let mut matrix = vec![0.0; unknowns.len().pow(2)];
        for point in &mut self.points {
            let tangent = point
                .factorised
                .insert(law.tangent_correction(&point.correction));
            point.row.add_stiffness(tangent, &mut matrix);
        }
        body.attach(
            self.history.cell,
            Tag::Crushing,
            Some(Attachment {
                unknowns,
                matrix,
                linear: false,
            }),
        );
    }

    pub fn set_search_direction(&mut self, direction: &[f64]) {
        self.points
            .iter_mut()
            .for_each(|point| point.change = point.row.strain(direction));
    }

    pub fn slope_correction(&self, share: f64) -> f64 {
        let slope_correction = |point: &MaterialPoint| {
            let stress = self
                .law
                .evaluate(add_scaled(point.strain, share, point.change), &point.frozen)
                .stress();
            let predicted = times(
                &point.factorised.expect("it is in the matrix"),
                point.change,
            );
            point.row.volume
                * dot(
                    point.change,
                    add_scaled(sub(stress, point.correction.stress()), -share, predicted),
                )
        };
        self.points.iter().map(slope_correction).sum()
    }

    /// Adds its part in the step from `before` to `now`. It unloads along a secant, so what it stores is half the
    /// product of its forces and displacements, as in an elastic cell.
    pub fn add_work(&self, [before, now]: [&[f64]; 2], work: &mut InternalWork) {
        let mut taken = PathWork::default();
        for MaterialPoint {
            row,
            converged,
            correction,
            ..
        } in &self.points
        {
            let smooth = 0.5
                * row.volume
                * (dot(correction.corrections, converged.effective_stresses)
                    - dot(converged.corrections, correction.effective_stresses))
                / self.law.modulus;
            let [from, to] = [
                converged.effective_stresses[1] - converged.corrections[1],
                correction.effective_stresses[1] - correction.corrections[1],
            ];
            // On any path the stress is at least its last one.
            taken += PathWork {
                smooth,
                least: smooth.min(smooth * to.max(0.0) / from.max(to).max(f64::MIN_POSITIVE)),
            };
        }
        work.crushing += taken;

        if let Some(earlier) = &self.earlier {
            let old: f64 = earlier
                .iter()
                .map(|it| it.row.volume * dot(it.converged.stress, it.row.strain(now)))
                .sum();
            let new: f64 = self
                .points
                .iter()
                .map(|it| it.row.volume * dot(it.correction.stress(), it.row.strain(before)))
                .sum();
            work.transition_energy += 0.5 * (old - new) - taken.smooth;
        }
    }

    pub fn commit(&mut self) {
        for MaterialPoint {
            converged,
            correction,
            ..
        } in &mut self.points
        {
            (converged.effective_stresses, converged.corrections) =
                (correction.effective_stresses, correction.corrections);
            converged.stress = correction.stress();
        }
        self.history = History {
            cell: self.history.cell,
            points: self.points.iter().map(|point| point.converged).collect(),
            beside_cracks: self.beside_cracks,
            shortening: self.shortening,
            growth: self.shortening - self.history.shortening,
            permanent: self.history.permanent.take(),
            spread: self.history.spread,
        };
    }
}
