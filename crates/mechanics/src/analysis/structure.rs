//! The plane body with its cracks and bars, as stepping sees it.

use super::start::program;
use std::sync::{Arc, OnceLock};

use crackel_stepping::{
    Attempt, Discretisation, Ending, Failure, Globals, Program, Row, Solved, State,
};

use super::engine::{Engine, Histories};
use super::evolution::Evolution;
use super::reading::Fall;
use crate::body::{Datum, Layout, Seating};
use crate::domain::Domain;
use crate::life::Past;
use crate::system::BorderedSystem;
use crate::{Model, Scheme, Step};

/// The rotation of each cell in a few shapes of the uncracked body. Each has a strain energy of a half, and none does work on another.
pub(super) type Modes = Vec<Vec<f64>>;

#[derive(Debug)]
pub(crate) struct Structure {
    pub(super) domain: Arc<Domain>,
    pub(super) system: BorderedSystem,
    pub(super) engine: Engine,
    /// The stage that its supports and loads were made for.
    pub(super) stage: usize,
    /// The steps that have been reported.
    pub(super) steps: Vec<Step>,
    /// The displacements of the mesh's nodes once the concrete had cured; empty if it has not shrunk.
    pub(super) rest: Arc<Vec<f64>>,
    /// The vector of an earlier state, to be used again. A new one for each increment would fragment the heap.
    spare: Arc<Vec<f64>>,
    /// For each stage in which the supports change, the shapes in which the body sways most easily.
    pub(super) sway_modes: Vec<OnceLock<Modes>>,
    /// `None` unless time passes, or parts come and go.
    pub(super) evolution: Option<Evolution>,
}

/// A converged state of a structure.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    /// States that follow each other share their vectors, which are long.
    pub(super) solution: Arc<Vec<f64>>,
    /// That of one increment earlier.
    pub(super) earlier_solution: Arc<Vec<f64>>,
    pub(super) layout: Layout,
    pub(super) histories: Histories,
    /// The displacements at which later loads took hold of unknowns, and the factors at which tendons were anchored.
    pub(super) positions: Vec<(usize, f64)>,
    /// What gauges and loads made of forces read once the concrete had cured.
    pub(super) zeros: Vec<(usize, f64)>,
    pub(super) past: Option<Arc<Past>>,
    pub(super) seating: Arc<Seating>,
    /// The solution at the start of a later stage, if there is water on the outline.
    pub(super) stage_start: Arc<Vec<f64>>,
}

impl Structure {
    pub(super) fn new(
        domain: Arc<Domain>,
        system: BorderedSystem,
        engine: Engine,
        stage: usize,
    ) -> Self {
        Self {
            sway_modes: vec![OnceLock::new(); domain.model.stages.len()],
            evolution: Evolution::of(&domain),
            domain,
            system,
            engine,
            stage,
            steps: Vec::new(),
            rest: Arc::default(),
            spare: Arc::default(),
        }
    }

    pub(super) fn model(&self) -> &Model {
        &self.domain.model
    }

    pub(super) fn program(&self) -> Program {
        program(self.model(), self.evolution.as_ref().map(|it| &it.life))
    }

    /// The present state, with no increment before it.
    pub(super) fn snapshot_at_rest(&self) -> Snapshot {
        let solution = Arc::new(self.system.body.solution.clone());
        Snapshot {
            earlier_solution: solution.clone(),
            solution,
            layout: self.system.body.layout.clone(),
            histories: self.engine.histories(),
            positions: Vec::new(),
            zeros: Vec::new(),
            past: self
                .evolution
                .as_ref()
                .map(|it| Arc::new(it.life.at_start())),
            seating: Arc::default(),
            stage_start: Arc::default(),
        }
    }

    /// Starts the water's next increment from the present state, in a stage that began at a solution.
    fn start_water(&mut self, stage_start: &[f64]) {
        let datum = Datum {
            rest: &self.rest,
            stage: if stage_start.is_empty() {
                &self.rest
            } else {
                stage_start
            },
        };
        self.system.body.start_water(&self.system.loading, datum);
    }

    /// A solution to keep as that at the start of a stage, which only water needs.
    pub(super) fn stage_start(&self, solution: &Arc<Vec<f64>>) -> Arc<Vec<f64>> {
        match self.system.body.boundary().water_loads.is_empty() {
            true => Arc::default(),
            false => solution.clone(),
        }
    }

    /// The step of the present state, whose `row` is given.
    pub(super) fn step(&self, row: &Row, snapshot: &Snapshot) -> Step {
        let cracked = snapshot.histories.cells().len();
        let mut step = Step {
            nodes: self.model().mesh.nodes.len() + snapshot.layout.enriched.len() + cracked,
            cracked,
            radial_cracks: self.radial_cracks(),
            slab_rotation: self.slab_rotation(),
            ..Step::of(row)
        };
        self.describe_bars(&mut step);
        self.read_sections(&mut step);
        self.describe_life(&mut step, snapshot);
        step.sway = self.sway(&step);
        step
    }
}

impl Discretisation for Structure {
    type Snapshot = Snapshot;

    fn globals(&self) -> Globals<'_> {
        self.system.globals()
    }

    fn solve(&mut self, attempt: &Attempt<'_>, from: &Snapshot) -> Result<Solved, Failure> {
        let before = (self.evolution.as_ref().and_then(Evolution::start)).unwrap_or(&from.solution);
        let solutions = [&from.earlier_solution[..], before];
        let outcome = self
            .engine
            .equilibrate(&mut self.system, attempt, solutions)?;
        if self.is_beyond_euler() {
            return Err(Failure::Separated);
        }
        let body = &self.system.body;
        let freed = body.enrichment_release(from.layout.enriched.len(), before);
        let mut work = self.engine.account(body, before);
        self.end_passage(&mut work);
        let body = &self.system.body;
        Ok(Solved {
            outcome,
            work,
            doubled_energy: body.doubled_energy(&self.system.forces),
            bearing_energy: body.bearing_energy(),
            // New edge nodes set energy free. The paper's element takes that as the crack's advance through the cell.
            freed: match self.model().method.scheme {
                Scheme::Published => [freed, 0.0],
                Scheme::Stabilised => [0.0, freed],
            },
        })
    }

    fn commit(&mut self, previous: &Snapshot) -> Snapshot {
        self.engine.commit(&mut self.system.body);
        self.start_water(&previous.stage_start);
        let body = &self.system.body;
        let mut solution = std::mem::replace(&mut self.spare, previous.earlier_solution.clone());
        Arc::make_mut(&mut solution).clone_from(&body.solution);
        Snapshot {
            stage_start: match self.system.loading.is_transferring {
                true => self.stage_start(&solution),
                false => previous.stage_start.clone(),
            },
            solution,
            earlier_solution: previous.solution.clone(),
            layout: body.layout.clone(),
            histories: self.engine.histories(),
            positions: previous.positions.clone(),
            zeros: previous.zeros.clone(),
            past: self
                .evolution
                .as_mut()
                .and_then(|it| it.commit(&previous.past)),
            seating: previous.seating.clone(),
        }
    }

    fn restore(&mut self, state: &State, snapshot: &Snapshot) {
        if self.stage != state.controller.stage {
            (self.rebuild(state.controller.stage, snapshot))
                .expect("this stage's body was made before");
        }
        (self.system.body).restore(&snapshot.layout, &snapshot.solution);
        self.install_past(snapshot);
        self.system.loading.clone_from(&state.loading);
        self.start_water(&snapshot.stage_start);
        self.engine
            .restore(&mut self.system.body, &snapshot.histories);
    }

    fn pass_time(&mut self, clock: [f64; 2], from: &Snapshot) -> Result<(), Failure> {
        self.begin_passage(clock, from)
    }

    fn begin_stage(&mut self, state: &mut State, snapshot: &mut Snapshot) -> Result<(), String> {
        self.take_hold(state, snapshot)
            .map_err(|error| error.message)
    }

    fn solves(&self) -> usize {
        self.system.iterations
    }

    fn diagnose(&self, failure: Failure, from: &Snapshot) -> Ending {
        self.ending_after(failure, from)
    }

    fn has_divided(&self) -> bool {
        self.engine.has_divided()
    }

    /// The events are the first crack that reaches a bar, the first yield and the first rupture. With a clock, so is the
    /// first crack that matures.
    fn has_met_event(&self, now: &Snapshot) -> bool {
        let was_whole =
            (self.steps.last().and_then(|it| it.hardening)).is_some_and(|it| !it.has_cracked);
        if was_whole && now.histories.has_mature_crack() {
            return true;
        }
        let Some(scheme) = (self.engine.stabilised()).filter(|_| !self.model().bars.is_empty())
        else {
            return false;
        };
        let mut states = self.steps.iter().rev().filter_map(|step| step.reinforced);
        let last = states.clone().next().unwrap_or_default();
        scheme.steel_damage() != [last.yielded, last.ruptured]
            || (states.all(|state| state.cracks == 0)
                && now.histories.has_cracks()
                && self.has_cracked_to_a_bar())
    }

    fn may_recover(&self, peak: usize, row: &Row, fraction: f64) -> bool {
        let (from, mut to) = (&self.steps[peak], Step::of(row));
        self.describe_bars(&mut to);
        to.sway = self.sway(&to);
        let fall = Fall { from, to: &to };
        fall.may_be_made_up(fraction) || fall.is_of_the_mesh()
    }

    fn widest_crack(&self) -> f64 {
        let grown = self.segments().into_iter().filter(|it| !it.initial);
        let radial = self.radial_cracks().map(|it| it.width);
        grown
            .map(|it| it.opening)
            .chain(radial)
            .fold(f64::NEG_INFINITY, f64::max)
    }
}
