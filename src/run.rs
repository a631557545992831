//! Running a problem, in memory or into a folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crackel_mechanics::{Analysis, Crack, Model, Stop, Subject, Warning};

use crate::output::Writer;
use crate::output::checkpoint::{self, Saved};
use crate::output::folder::{self, Folder};
use crate::problem::Setting;
use crate::{Curve, Diagnostic, Error, Problem, Status, Summary};

/// The result of a run, whether it finished or stopped early.
#[non_exhaustive]
pub struct Outcome {
    /// The headline figures and the warnings.
    pub summary: Summary,
    /// The load curve, with gauges and energies.
    pub curve: Curve,
    /// The cracks at the last step, the widest first.
    pub cracks: Vec<Crack>,
    /// Why the run ended early, if it did.
    pub stop: Option<Stop>,
    /// The analysis at its last converged step, which gives the fields and the crack segments.
    pub analysis: Analysis,
}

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

impl Problem {
    /// Runs the problem in memory. [`Run`] has the further options.
    pub fn run(&self) -> Result<Outcome, Error> {
        Run::new(self).start()
    }

    /// Makes, without solving, every check that a run starts with, and returns the warnings.
    pub fn check(&self) -> Result<Vec<Diagnostic>, Diagnostic> {
        let (model, setting) = self.resolve()?;
        let warnings = model
            .check()
            .map_err(|error| self.diagnose(setting.blame(&error)))?;
        Ok(self
            .doubts(&setting)
            .into_iter()
            .chain(warnings.iter().map(as_diagnostic))
            .collect())
    }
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
        let (model, setting) = problem.resolve()?;
        let input_hash = problem.input_hash(&model);
        let doubts = problem.doubts(&setting);
        doubts.iter().for_each(&mut self.on_warning);

        let Start {
            mut analysis,
            folder,
            seconds_before,
        } = self.prepare(model, &setting, &input_hash)?;
        let seconds = || seconds_before.unwrap_or(0.0) + started.elapsed().as_secs_f64();
        let saved = |analysis: &Analysis| Saved {
            input_hash: input_hash.clone(),
            seconds: seconds(),
            analysis: analysis.checkpoint(),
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

        let cracks = analysis.cracks();
        let outcome = Outcome {
            summary: Summary::new(
                &setting,
                &doubts,
                &analysis,
                &cracks,
                stop.as_ref(),
                input_hash,
                seconds(),
            ),
            curve: Curve::new(&setting, &analysis),
            cracks,
            stop,
            analysis,
        };
        if let Some(writer) = writer {
            writer.finish(&outcome, problem)?;
        }
        Ok(outcome)
    }

    /// Sets up the analysis, from the checkpoint if one is to be resumed, and takes the folder.
    fn prepare(
        &mut self,
        model: Model,
        setting: &Setting,
        input_hash: &str,
    ) -> Result<Start, Diagnostic> {
        // A faulty model must not leave a new folder behind, so that waits until the model has passed.
        let existing = self
            .folder
            .as_deref()
            .filter(|path| path.is_dir() && self.resume);
        let mut folder = existing.map(Folder::open).transpose()?;
        let saved = folder
            .as_ref()
            .map(|folder| Saved::read(folder, input_hash))
            .transpose()?
            .flatten();
        let seconds_before = saved.as_ref().map(|saved| saved.seconds);
        let analysis = match saved {
            Some(saved) => Analysis::resume(model, saved.analysis),
            None => Analysis::new(model),
        };
        let mut analysis = analysis.map_err(|error| match (error.subject, &folder) {
            (Subject::Checkpoint, Some(folder)) => checkpoint::refusal(folder, &error.message),
            _ => self.problem.diagnose(setting.blame(&error)),
        })?;
        if let Some(flag) = self.interrupt.take() {
            analysis.interrupt_on(flag);
        }
        if folder.is_none() {
            folder = self.folder.as_deref().map(Folder::open).transpose()?;
        }
        Ok(Start {
            analysis,
            folder,
            seconds_before,
        })
    }

    fn pass_on_warnings(&mut self, analysis: &Analysis, passed: &mut usize) {
        for warning in analysis.warnings().iter().skip(*passed) {
            (self.on_warning)(&as_diagnostic(warning));
            *passed += 1;
        }
    }
}

struct Start {
    analysis: Analysis,
    folder: Option<Folder>,
    /// The time taken up to the checkpoint, if one is resumed.
    seconds_before: Option<f64>,
}

/// The summary in a folder where this very problem has run to its end.
pub(crate) fn finished_in(folder: &Path, problem: &Problem) -> Option<Summary> {
    let summary: Summary =
        serde_json::from_slice(&fs::read(folder.join(folder::SUMMARY)).ok()?).ok()?;
    let is_complete =
        summary.status == Status::Finished && !folder.join(folder::CHECKPOINT).exists();
    (is_complete && summary.input_hash == problem.input_hash(&problem.model().ok()?))
        .then_some(summary)
}

fn as_diagnostic(warning: &Warning) -> Diagnostic {
    Diagnostic::new(&warning.message).into_warning(&warning.code)
}
