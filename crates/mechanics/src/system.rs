//! One linear solve towards equilibrium, bordered by the equation that sets the load factor.

use crackel_stepping::{ControlEquation, Failure, Globals, Loading, Role};

use crate::body::Body;

/// The stiffness equations, bordered by the global unknowns and the control equation, with the vectors of an iteration.
#[derive(Debug)]
pub(crate) struct BorderedSystem {
    pub body: Body,
    pub loading: Loading,
    /// The out-of-balance force on each active unknown, and the conjugate of each global one.
    pub forces: Vec<f64>,
    /// The result of the last solve.
    pub direction: Vec<f64>,
    pub factor_change: f64,
    /// The conjugates that it would lead to.
    pub next_conjugates: Vec<f64>,
    /// The number of solves so far.
    pub iterations: usize,
}

impl BorderedSystem {
    pub fn new(body: Body, loading: Loading) -> Self {
        let zeros = vec![0.0; body.solution.len()];
        Self {
            body,
            loading,
            forces: zeros.clone(),
            direction: zeros,
            factor_change: 0.0,
            next_conjugates: Vec::new(),
            iterations: 0,
        }
    }

    pub fn values(&self) -> &[f64] {
        &self.body.solution[self.body.boundary().first..]
    }

    pub fn conjugates(&self) -> &[f64] {
        &self.forces[self.body.boundary().first..]
    }

    pub fn globals(&self) -> Globals<'_> {
        let boundary = self.body.boundary();
        Globals {
            roles: &boundary.roles,
            values: self.values(),
            conjugates: self.conjugates(),
            loading: &self.loading,
            magnitudes: &boundary.magnitudes,
            restrained_energies: &boundary.restrained_energies,
            restrained_in_time: boundary.restraint_in_time[1],
            gauges: &boundary.gauges,
            is_start: false,
        }
    }

    pub fn meets(&self, equation: &ControlEquation) -> bool {
        let reading = equation.reading(self.globals());
        (reading - equation.value).abs() <= equation.tolerance && self.follows_factor()
    }

    /// Whether spreaders and time are where the factor puts them. One solve may not get them there.
    pub fn follows_factor(&self) -> bool {
        let globals = self.values().iter().zip(self.conjugates());
        (self.body.boundary().roles.iter().zip(globals)).all(|(&role, (value, conjugate))| {
            match role {
                Role::Passing | Role::Transfer => {
                    (value - self.loading.prescribed(role).0).abs() <= 1e-9
                }
                Role::SpreaderForce { rate, .. } => {
                    (conjugate - self.loading.prescribed(role).0).abs() <= 1e-7 * rate.abs()
                }
                _ => true,
            }
        })
    }

    /// Gives water the shape that it has where an equation leads, as far as that is known. Says whether that has changed.
    pub fn follow_water(&mut self, equation: &ControlEquation) -> Result<bool, Failure> {
        let has_changed = self
            .body
            .follow_water(&self.loading, equation.prescribed_factor());
        if has_changed {
            self.body.factorise().map_err(|_| Failure::Singular)?;
        }
        Ok(has_changed)
    }

    /// The norm of the out-of-balance forces.
    pub fn residual_norm(&self) -> f64 {
        let field = self
            .body
            .active_unknowns()
            .iter()
            .map(|&unknown| self.forces[unknown]);
        let roles = self.body.boundary().roles.iter().zip(self.conjugates());
        let floating = roles
            .filter(|(role, _)| matches!(role, Role::ForceDriven { .. }))
            .map(|(&role, conjugate)| conjugate - self.loading.prescribed(role).0);
        field
            .chain(floating)
            .map(|force| force * force)
            .sum::<f64>()
            .sqrt()
    }

    /// Finds the change that would balance `forces` and meet `equation`. Returns its energy, δᵀ K δ.
    pub fn solve(&mut self, equation: &ControlEquation) -> Result<f64, Failure> {
        self.iterations += 1;
        let (first, size) = (self.body.boundary().first, self.body.boundary().size());
        for unknown in self
            .body
            .active_unknowns()
            .iter()
            .copied()
            .chain(first..size)
        {
            self.direction[unknown] = -self.forces[unknown];
        }
        self.body.forward(&mut self.direction);
        let (body, roles) = (&self.body, &self.body.boundary().roles);

        // The unknowns of the small system are the change of the factor and of each free global.
        // Each global's change, and its new conjugate, is a row over those and a constant.
        let floating: Vec<usize> = (0..roles.len()).filter(|&g| roles[g].is_free()).collect();
        let constant = floating.len() + 1;
        let mut changes = vec![vec![0.0; constant + 1]; roles.len()];
        for (g, change) in changes.iter_mut().enumerate() {
            if let Some(index) = floating.iter().position(|&other| other == g) {
                change[1 + index] = 1.0;
            } else {
                let (value, rate) = self.loading.prescribed(roles[g]);
                (change[0], change[constant]) = (rate, value - self.values()[g]);
            }
        }
        let conjugate = |g: usize| {
            let mut row = vec![0.0; constant + 1];
            row[constant] = -self.direction[first + g];
            changes
                .iter()
                .enumerate()
                .for_each(|(h, change)| add_row(&mut row, body.global_stiffness(g, h), change));
            row
        };
        let conjugates: Vec<Vec<f64>> = (0..roles.len()).map(conjugate).collect();
        let mut control = vec![0.0; constant + 1];
        control[0] = equation.factor;
        control[constant] = equation.factor * self.loading.factor - equation.value;
        for (g, value, conjugate) in equation.weights(roles) {
            control[constant] += value * self.values()[g];
            add_row(&mut control, value, &changes[g]);
            add_row(&mut control, conjugate, &conjugates[g]);
        }
        let mut rows = vec![control];
        for &g in &floating {
            let (force, rate) = self.loading.prescribed(roles[g]);
            let mut row = conjugates[g].clone();
            row[0] -= rate;
            row[constant] -= force;
            rows.push(row);
        }
        let unknowns = null_vector(rows).ok_or(Failure::Singular)?;
        let evaluate = |row: &[f64]| row.iter().zip(&unknowns).map(|(a, b)| a * b).sum::<f64>();

        self.factor_change = unknowns[0];
        self.next_conjugates = conjugates.iter().map(|row| evaluate(row)).collect();
        let mut energy = 0.0;
        for (g, change) in changes.iter().enumerate() {
            let change = evaluate(change);
            self.direction[first + g] = change;
            energy += change * (self.next_conjugates[g] - self.forces[first + g]);
        }
        self.body.backward(&mut self.direction);
        energy -= self
            .body
            .active_unknowns()
            .iter()
            .map(|&u| self.direction[u] * self.forces[u])
            .sum::<f64>();
        if energy.is_finite() {
            Ok(energy)
        } else {
            Err(Failure::Singular)
        }
    }

    /// The larger of the norm of the reactions and that of the applied forces, after a recovery.
    pub fn force_scale(&mut self, cracks: impl FnOnce(&Body, &mut [f64])) -> f64 {
        let boundary = self.body.boundary();
        // The forces of a lever go with its own unknown, not with its factor.
        let lever = |load: usize| {
            (boundary.roles.iter()).position(
                |role| matches!(*role, Role::SpreaderForce { load: own, .. } if own == load),
            )
        };
        let applied = boundary
            .applied_norm(|load| lever(load).map_or(self.loading.of(load), |g| self.values()[g]));
        self.body
            .reaction_norm(cracks, &mut self.direction)
            .max(applied)
    }

    /// Whether a crack of this width, which has grown by a `stride` in one increment, shows a piece running off.
    pub fn opens_without_bound(&self, width: f64, stride: f64) -> bool {
        // No specimen is tested to a tenth of its size, or snaps by a hundredth and comes to rest.
        // No lever in one is more than ten to one.
        let globals = self.values().iter().zip(self.conjugates());
        let strokes =
            (self.body.boundary().roles.iter().zip(globals)).map(|(role, (value, conjugate))| {
                match role {
                    Role::Driven { .. } => value.abs(),
                    Role::SpreaderForce { .. } => conjugate.abs(),
                    _ => 0.0,
                }
            });
        let levered = 10.0 * strokes.fold(0.0, f64::max);
        let size = self.body.domain().diameter;
        width >= 0.1 * size + levered || stride >= 0.01 * size + levered
    }

    /// Takes a part of the change that [`Self::solve`] found.
    pub fn advance(&mut self, step_length: f64) {
        self.body.advance(step_length, &self.direction);
        self.loading.factor += step_length * self.factor_change;
    }

    /// Changes the forces as that part would if the tangents were true.
    pub fn predict_forces(&mut self, step_length: f64) {
        for &unknown in self.body.active_unknowns() {
            self.forces[unknown] *= 1.0 - step_length;
        }
        let conjugates = self.forces[self.body.boundary().first..].iter_mut();
        (conjugates.zip(&self.next_conjugates))
            .for_each(|(it, next)| *it += step_length * (next - *it));
    }
}

/// An imbalance over a force, which is zero in a body at rest.
pub(crate) fn relative(residual_norm: f64, scale: f64) -> f64 {
    if residual_norm == 0.0 {
        0.0
    } else {
        residual_norm / scale
    }
}

fn add_row(row: &mut [f64], scale: f64, other: &[f64]) {
    row.iter_mut()
        .zip(other)
        .for_each(|(value, other)| *value += scale * other);
}

/// The vector, ending in one, that n rows of n + 1 entries annihilate. Gauss-Jordan with row pivoting.
pub(crate) fn null_vector(mut rows: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let size = rows.len();
    for row in &mut rows {
        let largest = row[..size]
            .iter()
            .fold(0.0, |largest: f64, value| largest.max(value.abs()));
        row.iter_mut().for_each(|value| *value /= largest);
    }
    for column in 0..size {
        let best = (column..size)
            .max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
        rows.swap(column, best);
        let pivot = rows[column].clone();
        for (_, row) in rows
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| *index != column)
        {
            let scale = -row[column] / pivot[column];
            add_row(row, scale, &pivot);
        }
    }
    let vector: Vec<f64> = rows
        .iter()
        .enumerate()
        .map(|(i, row)| -row[size] / row[i])
        .chain([1.0])
        .collect();
    vector
        .iter()
        .all(|value| value.is_finite())
        .then_some(vector)
}
