//! A running analysis: its public face.

mod checkpoint;
mod engine;
mod evolution;
mod evolving;
mod initial_state;
mod life_signs;
mod messages;
mod output;
mod reading;
mod section_forces;
mod stability;
mod stages;
mod start;
mod structure;
mod trust;
mod warnings;

use std::sync::{Arc, atomic::AtomicBool};

use crackel_stepping::{Converged, Discretisation, Loading, State, Stepper};

use crate::error::misfit;
use crate::system::BorderedSystem;
use crate::{
    Action, BarPoint, Crack, Diagram, Extremes, Fields, Model, ModelError, Segment, Step, Stop,
    Warning,
};
pub use checkpoint::Checkpoint;
use checkpoint::StoredState;
use engine::Engine;
pub use reading::{Diagonal, PunchingLimit, Reading, headline};
use start::{new_body, release_loads};
use structure::Structure;

/// A running analysis.
#[derive(Debug)]
pub struct Analysis {
    stepper: Stepper<Structure>,
    warnings: Vec<Warning>,
    /// How many of those are about the state in which the run stopped, and go if it is taken up again.
    closing: usize,
}

impl Analysis {
    /// Checks the model and prepares step zero. Work is spread over the current rayon pool.
    ///
    /// # Errors
    /// As [`Model::check`].
    pub fn new(model: Model) -> Result<Self, ModelError> {
        let (domain, mut boundary, warnings) = crate::check::admit(model)?;
        let cures = boundary.curing_force > 0.0;
        if cures {
            release_loads(&domain, &mut boundary);
        }
        let domain = Arc::new(domain);
        let (mut body, mut engine) = (new_body(&domain, boundary)?, Engine::new(&domain));
        engine.start(&mut body);
        let driven =
            (0..domain.model.loads.len()).map(|it| domain.model.stages[0].loads.contains(&it));
        let system = BorderedSystem::new(body, Loading::at_rest(driven.collect()));
        let mut structure = Structure::new(domain, system, engine, 0);
        let (program, mut state, snapshot) = (
            structure.program(),
            State::at_rest(structure.globals()),
            structure.snapshot_at_rest(),
        );
        state.row.time = structure.model().days_of(0)[0];
        let cracked = snapshot.histories.cells().len();
        let mut first = Step {
            nodes: structure.model().mesh.nodes.len() + snapshot.layout.enriched.len() + cracked,
            cracked,
            diagrams: structure
                .diagrams()
                .iter()
                .map(|it| vec![[0.0; 3]; it.stations.len()])
                .collect(),
            reinforced: (!structure.model().bars.is_empty()).then(Default::default),
            radial_cracks: structure.radial_cracks(),
            slab_rotation: structure.slab_rotation(),
            ..Step::of(&state.row)
        };
        let start = match cures {
            true => structure.cure(state, &snapshot)?,
            false => Converged { state, snapshot },
        };
        let mut stepper = Stepper::new(structure, program, start, Vec::new());
        // Heavy bars in strong concrete can crack it before any load.
        if cures && stepper.structure.has_cracked_to_a_bar() {
            stepper.structure.describe_bars(&mut first);
        }
        stepper
            .structure
            .describe_life(&mut first, &stepper.snapshot);
        stepper.structure.steps.push(first);
        Ok(Self {
            stepper,
            warnings,
            closing: 0,
        })
    }

    /// Continues from a checkpoint of the same model. The run goes on exactly as it would have.
    ///
    /// # Errors
    /// As [`Model::check`], or if the checkpoint does not fit the model.
    pub fn resume(model: Model, checkpoint: Checkpoint) -> Result<Self, ModelError> {
        let Checkpoint {
            mut state,
            steps,
            warnings,
            mut ahead,
            mut rest,
        } = checkpoint;
        // Format 2 kept only what each level of water read once the concrete had cured, and not the displacements then.
        let has_water = (model.loads.iter()).any(|it| matches!(it.action, Action::Water(_)));
        if has_water && rest.is_empty() && !state.zeros.is_empty() {
            rest = Self::new(model.clone())?.stepper.structure.rest;
        }
        let domain = Arc::new(crate::check::admit(model)?.0);
        let uncut = state.migrate(&domain) && !domain.model.flaws.is_empty();
        state.complete(&domain)?;
        let body = new_body(&domain, state.fit(&domain)?)?;
        for later in &mut ahead {
            later.complete(&domain)?;
            later.fit(&domain)?;
        }
        let has_first_nodes =
            |it: &StoredState| it.layout.enriched.starts_with(&body.layout.enriched);
        if steps.is_empty() || !ahead.iter().chain([&state]).all(has_first_nodes) {
            return Err(misfit());
        }
        let rows = steps.iter().map(Step::row).collect();
        let (system, engine) = (
            BorderedSystem::new(body, state.loading.clone()),
            Engine::new(&domain),
        );
        let mut structure = Structure::new(domain, system, engine, state.controller.stage);
        (structure.steps, structure.rest) = (steps, rest);
        let program = structure.program();
        let mut stepper = Stepper::new(structure, program, state.open(), rows);
        stepper.ahead = ahead.into_iter().map(StoredState::open).collect();
        let mut analysis = Self {
            stepper,
            warnings,
            closing: 0,
        };
        if uncut {
            analysis.cut_flaws_anew()?;
        }
        Ok(analysis)
    }

    /// Makes `advance` return [`Stop::Interrupted`] soon after the flag is raised.
    pub fn interrupt_on(&mut self, flag: Arc<AtomicBool>) {
        self.stepper.interrupt = flag;
    }

    /// Computes the next step; `None` once the last stage has ended.
    ///
    /// # Errors
    /// If no equilibrium is found, or on an interrupt. The analysis is then still at its last step.
    pub fn advance(&mut self) -> Result<Option<&Step>, Stop> {
        if self.stepper.is_finished() {
            return Ok(None);
        }
        (self.warnings).truncate(self.warnings.len() - std::mem::take(&mut self.closing));
        if let Err((ending, stage)) = self.stepper.advance() {
            let lasting = self.warnings.len();
            self.raise_warnings(true);
            self.closing = self.warnings.len() - lasting;
            return Err(self.stop(ending, stage));
        }
        let Stepper {
            structure,
            state,
            snapshot,
            ..
        } = &mut self.stepper;
        let mut step = structure.step(&state.row, snapshot);
        step.extremes = step
            .extremes
            .or_else(|| state.controller.finished.then(|| structure.extremes()));
        structure.steps.push(step);
        self.raise_warnings(self.progress() >= 1.0);
        Ok(self.steps().last())
    }

    /// Computes all steps that are left.
    ///
    /// # Errors
    /// As [`Self::advance`].
    pub fn finish(&mut self) -> Result<&[Step], Stop> {
        while self.advance()?.is_some() {}
        Ok(self.steps())
    }

    /// The model.
    pub fn model(&self) -> &Model {
        self.stepper.structure.model()
    }

    /// Every step so far, from step zero.
    pub fn steps(&self) -> &[Step] {
        &self.stepper.structure.steps
    }

    /// The part of the test that is done, from zero to one.
    pub fn progress(&self) -> f64 {
        self.stepper.progress()
    }

    /// The warnings so far, those of [`Model::check`] included.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A cell's greatest principal stress over its tensile strength, or zero if it never cracks.
    #[doc(hidden)]
    pub fn tension(&self, cell: usize) -> f64 {
        self.stepper.structure.tension(cell)
    }

    /// The size below which a cell resolves the tip of a crack, if it can crack.
    #[doc(hidden)]
    pub fn resolving_size(&self, cell: usize) -> Option<f64> {
        self.stepper.structure.resolving_size(cell)
    }

    /// The mean of a cell's corners.
    #[doc(hidden)]
    pub fn centre(&self, cell: usize) -> [f64; 2] {
        self.stepper.structure.centre(cell)
    }

    /// How many radial cracks a cell of a body of revolution has round the axis, once it has any.
    #[doc(hidden)]
    pub fn radial_count(&self, cell: usize) -> f64 {
        self.stepper.structure.radial_count(cell)
    }

    /// As in [`Fields::crushing`].
    #[doc(hidden)]
    pub fn crushing(&self) -> Vec<f64> {
        self.stepper.structure.crushing()
    }

    /// The least and the greatest of [`Fields::hoop_stresses`] in the cells that are there, in a body of revolution.
    #[doc(hidden)]
    pub fn hoop_stresses(&self) -> Option<[f64; 2]> {
        self.stepper.structure.hoop_stresses()
    }

    /// The fields at the last step.
    pub fn fields(&self) -> Fields {
        self.stepper.structure.fields(&self.stepper.snapshot)
    }

    /// The crack segments at the last step, one for each cracked cell, and three or four where cracks meet in one.
    pub fn segments(&self) -> Vec<Segment> {
        self.stepper.structure.segments()
    }

    /// The points of the bars at the last step, bar after bar and each from its start.
    pub fn bars(&self) -> Vec<BarPoint> {
        self.stepper.structure.bars()
    }

    /// The segments joined into cracks, the widest first. Initial flaws are not among them.
    pub fn cracks(&self) -> Vec<Crack> {
        self.stepper.structure.cracks()
    }

    /// Where the forces in [`Step::diagrams`] act.
    #[doc(hidden)]
    pub fn diagrams(&self) -> Vec<Diagram> {
        self.stepper.structure.diagrams()
    }

    /// The greatest displacement and the widest crack at the last step.
    #[doc(hidden)]
    pub fn extremes(&self) -> Extremes {
        self.stepper.structure.extremes()
    }

    /// Reads the run so far, which has `collapsed` or not, with its present `cracks`.
    #[doc(hidden)]
    pub fn reading(&self, collapsed: bool, cracks: &[Crack]) -> Reading {
        // A run that is at the end of a stage has collapsed in the next.
        let controller = &self.stepper.state.controller;
        let stage = controller.stage + usize::from(controller.finished);
        self.stepper
            .structure
            .reading(collapsed.then_some(stage), cracks)
    }

    /// The state at the last step.
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            state: self.stepper.converged().into(),
            steps: self.steps().to_vec(),
            ahead: self.stepper.ahead.iter().cloned().map(Into::into).collect(),
            rest: self.stepper.structure.rest.clone(),
            warnings: self.warnings[..self.warnings.len() - self.closing].to_vec(),
        }
    }

    /// Makes the flaws of a checkpoint of format 1 true cuts. The next increment restores their equilibrium.
    fn cut_flaws_anew(&mut self) -> Result<(), ModelError> {
        let Stepper {
            structure,
            snapshot,
            ..
        } = &mut self.stepper;
        let body = &mut structure.system.body;
        body.factorise().map_err(|_| misfit())?;
        structure.engine.cut_flaws(body);
        (snapshot.layout, snapshot.histories) = (body.layout.clone(), structure.engine.histories());
        self.stepper.restore();
        Ok(())
    }
}
