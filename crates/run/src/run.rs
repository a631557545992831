//! Running a problem, in memory or into a folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crackel_input::{Diagnostic, Error};
use crackel_mechanics::{Analysis, Model, Stop, Subject};
use crackel_problem::{Outcome, Problem, Setting, Status, Summary, as_diagnostic};
use crackel_results::checkpoint::{self, Saved};
use crackel_results::folder::{self, Folder};

use crate::writer::Writer;

/// The most work that a kill can cost. Shorter runs write no checkpoint at all.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(5);

type Callback<'a, T> = Box<dyn FnMut(&T) + 'a>;

/// A run of a problem, with its options. Work is spread over the current rayon pool.
#[must_use = "a run does nothing until it is started"]
pub struct Run<'a> {
    problem: &'a Problem,
    folder: Option<PathBuf>,
    resume: bool,
    checkpoint_interval: Duration,
    interrupt: Option<Arc<AtomicBool>>,
    on_step: Callback<'a, Analysis>,
    on_warning: Callback<'a, Diagnostic>,
}

impl<'a> Run<'a> {
    /// A run that writes no files.
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            folder: None,
            resume: false,
            checkpoint_interval: CHECKPOINT_INTERVAL,
            interrupt: None,
            on_step: Box::new(|_| ()),
            on_warning: Box::new(|_| ()),
        }
    }

    /// Writes the results into a folder as the run goes, in place of those of an earlier run.
    pub fn folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folder = Some(folder.into());
        self
    }

    /// Goes on from the checkpoint in the folder. Where there is none, the run starts from the beginning.
    pub fn resume(mut self, resume: bool) -> Self {
        self.resume = resume;
        self
    }

    /// Sets the least time between checkpoints; the default is five seconds.
    pub fn checkpoint_every(mut self, interval: Duration) -> Self {
        self.checkpoint_interval = interval;
        self
    }

    /// Stops the run, with every converged step kept, soon after the flag is raised.
    pub fn interrupt_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.interrupt = Some(flag);
        self
    }

    /// Calls back at the start and after each step. See [`Analysis::progress`] and [`Analysis::steps`].
    pub fn on_step(mut self, callback: impl FnMut(&Analysis) + 'a) -> Self {
        self.on_step = Box::new(callback);
        self
    }

    /// Calls back with each warning as it arises. The summary lists them all as well.
    pub fn on_warning(mut self, callback: impl FnMut(&Diagnostic) + 'a) -> Self {
        self.on_warning = Box::new(callback);
        self
    }

    /// Checks the problem and runs it to its end.
    pub fn start(mut self) -> Result<Outcome, Error> {
        let started = Instant::now();
        let problem = self.problem;
        let resumed = self.folder.as_deref().filter(|_| self.resume);
        let saved = resumed.map(Saved::read).transpose()?.flatten();
        let (model, setting) = resolve(problem, saved.as_ref())?;
        let input_hash = problem.input_hash(&model);
        let doubts = problem.doubts(&setting);
        doubts.iter().for_each(&mut self.on_warning);

        let seconds_before = saved.as_ref().map(|saved| saved.seconds);
        let mut analysis = self.prepare(model, &setting, saved, &input_hash)?;
        // A faulty model must not leave a new folder behind, so that waits until the model has passed.
        let open = |path| Folder::open(path, !analysis.model().bars.is_empty());
        let folder = self.folder.as_deref().map(open).transpose()?;
        let seconds = || seconds_before.unwrap_or(0.0) + started.elapsed().as_secs_f64();
        let saved = |analysis: &Analysis| {
            Saved::new(analysis, (problem.to_toml(), input_hash.clone()), seconds())
        };
        let writer = folder
            .map(|folder| Writer::start(folder, &setting, &analysis, seconds_before.is_some()));
        let mut writer = writer.transpose()?;
        if let Some(lost @ [first, ..]) = writer.as_ref().map(|writer| writer.lost.as_slice()) {
            let message = format!(
                "the field files of {} earlier steps, from step {first}, are lost or damaged, and are left out",
                lost.len()
            );
            (self.on_warning)(&Diagnostic::new(message).into_warning("lost_fields"));
        }

        let (mut warned, mut last_saved) = (0, Instant::now());
        let stop = loop {
            self.pass_on_warnings(&analysis, &mut warned);
            (self.on_step)(&analysis);
            match analysis.advance() {
                Ok(Some(_)) => {}
                Ok(None) => break None,
                Err(stop) => break Some(stop),
            }
            let Some(writer) = &mut writer else { continue };
            writer.record(&analysis)?;
            if last_saved.elapsed() >= self.checkpoint_interval {
                writer.save(saved(&analysis))?;
                last_saved = Instant::now();
            }
        };
        self.pass_on_warnings(&analysis, &mut warned);
        if let (Some(writer), Some(Stop::Interrupted)) = (&mut writer, &stop) {
            writer.save(saved(&analysis))?;
        }

        let outcome = Outcome::new(&setting, &doubts, analysis, stop, input_hash, seconds());
        for notice in outcome.summary.afterthoughts() {
            (self.on_warning)(&Diagnostic::new(&notice.message).into_warning(&notice.code));
        }
        if let Some(writer) = writer {
            writer.finish(&outcome, problem)?;
        }
        Ok(outcome)
    }

    /// Sets up the analysis, from the checkpoint if one is resumed.
    fn prepare(
        &mut self,
        model: Model,
        setting: &Setting,
        saved: Option<Saved>,
        input_hash: &str,
    ) -> Result<Analysis, Diagnostic> {
        let folder = self.folder.clone().unwrap_or_default();
        let analysis = match saved {
            Some(saved)
                if saved.input_hash != input_hash
                    && !self
                        .problem
                        .has_values_of(&saved.input, &saved.input_hash, &model) =>
            {
                return Err(checkpoint::of_another_problem(&folder));
            }
            Some(saved) => Analysis::resume(model, saved.analysis),
            None => Analysis::new(model),
        };
        let mut analysis = analysis.map_err(|error| match error.subject {
            Subject::Checkpoint => checkpoint::refusal(&folder, &error.message),
            _ => self.problem.blame(setting, &error),
        })?;
        if let Some(flag) = self.interrupt.take() {
            analysis.interrupt_on(flag);
        }
        Ok(analysis)
    }

    fn pass_on_warnings(&mut self, analysis: &Analysis, passed: &mut usize) {
        for warning in analysis.warnings().iter().skip(*passed) {
            (self.on_warning)(&as_diagnostic(warning));
            *passed += 1;
        }
    }
}

/// A resumed run goes on with the mesh of its checkpoint, which a later mesher might not give again.
/// Where the problem does not fit that mesh, it has changed, and is judged on its own.
fn resolve(problem: &Problem, saved: Option<&Saved>) -> Result<(Model, Setting), Diagnostic> {
    let kept = saved.and_then(Saved::mesh);
    let on_kept = kept.and_then(|mesh| problem.resolve_on(Some(&mesh)).ok());
    on_kept.map_or_else(|| problem.resolve(), Ok)
}

/// The summary in a folder where this very problem has run to its end.
pub fn finished_in(folder: &Path, problem: &Problem) -> Option<Summary> {
    let summary: Summary =
        serde_json::from_slice(&fs::read(folder.join(folder::SUMMARY)).ok()?).ok()?;
    let is_complete =
        summary.status == Status::Finished && !folder.join(folder::CHECKPOINT).exists();
    (is_complete && summary.input_hash == problem.input_hash(&problem.model().ok()?))
        .then_some(summary)
}
