//! Everything that is carried from one increment to the next.

use crate::control::Controller;
use crate::globals::{Globals, Loading};
use crate::roles::Role;
use crate::row::{Response, Row};

/// A converged increment, as stepping knows it.
#[derive(Clone, Debug)]
pub struct State {
    /// The value of each global unknown, and its work conjugate.
    pub values: Vec<f64>,
    pub conjugates: Vec<f64>,
    pub loading: Loading,
    /// The load factor one increment earlier.
    pub earlier_factor: f64,
    pub controller: Controller,
    /// The strain energy before any load, from which that of the account counts.
    pub locked_energy: f64,
    /// Its row of the curve, whether or not it is reported.
    pub row: Row,
    /// The norm of the reactions, or of the applied forces if that is greater.
    pub forces: Option<f64>,
    /// The largest reaction norm and external work so far.
    pub force_scale: f64,
    pub work_scale: f64,
    /// The largest force of the stage's first load, in this stage.
    pub peak: f64,
    /// The last change of that load's displacement and force.
    pub trend: [f64; 2],
    /// The rate of that force with the controlled quantity, in the stage's last smooth increment.
    pub slope: Option<f64>,
    /// Whether a cell was divided on the way here.
    pub divided: bool,
}

/// The same with all that its discretisation needs to go on from it.
#[derive(Clone, Debug)]
pub struct Converged<S> {
    pub state: State,
    pub snapshot: S,
}

impl State {
    /// The state before the first stage.
    pub fn at_rest(globals: Globals<'_>) -> Self {
        Self {
            values: globals.values.to_vec(),
            conjugates: vec![0.0; globals.roles.len()],
            loading: globals.loading.clone(),
            earlier_factor: 0.0,
            controller: Controller::new(0, 0.0, Vec::new()),
            locked_energy: 0.0,
            row: Row {
                loads: vec![Response::default(); globals.loading.held.len()],
                gauges: vec![0.0; globals.gauges.len()],
                ..Row::default()
            },
            forces: None,
            force_scale: 0.0,
            work_scale: 0.0,
            peak: 0.0,
            trend: [0.0; 2],
            slope: None,
            divided: false,
        }
    }

    /// Takes over the unknowns of time, whose free strains are made anew for each increment.
    pub fn read_time(&mut self, start: Globals<'_>) {
        for (g, role) in start.roles.iter().enumerate() {
            if matches!(role, Role::Past | Role::Passing) {
                (self.values[g], self.conjugates[g]) = (start.values[g], start.conjugates[g]);
            }
        }
    }

    /// Some global unknowns, with the values that they have in this state.
    pub fn read<'a>(&'a self, globals: Globals<'a>) -> Globals<'a> {
        Globals {
            values: &self.values,
            conjugates: &self.conjugates,
            loading: &self.loading,
            is_start: true,
            ..globals
        }
    }
}
