//! Running a problem, in memory or into a folder.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use crackel_mechanics::{Analysis, Crack, Stop, Warning};

use crate::output::Writer;
use crate::output::folder::Folder;
use crate::{Curve, Diagnostic, Error, Problem, Summary};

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

type Callback<'a, T> = Box<dyn FnMut(&T) + 'a>;

/// A run of a problem, with its options. Work is spread over the current rayon pool.
#[must_use = "a run does nothing until it is started"]
pub struct Run<'a> {
    problem: &'a Problem,
    folder: Option<PathBuf>,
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
        let clock = Instant::now();
        let problem = self.problem;
        let (model, setting) = problem.resolve()?;
        let doubts = problem.doubts(&setting);
        doubts.iter().for_each(&mut self.on_warning);
        let mut analysis =
            Analysis::new(model).map_err(|error| problem.diagnose(setting.blame(&error)))?;
        if let Some(flag) = self.interrupt {
            analysis.interrupt_on(flag);
        }
        let folder = self.folder.as_deref().map(Folder::open).transpose()?;
        let mut writer = folder
            .as_ref()
            .map(|folder| Writer::start(folder, &setting))
            .transpose()?;

        let mut warned = 0;
        let stop = loop {
            if let Some(writer) = &mut writer {
                writer.record(&analysis)?;
            }
            (self.on_step)(&analysis);
            let advanced = analysis.advance().map(|step| step.is_some());
            for warning in analysis.warnings().iter().skip(warned) {
                (self.on_warning)(&as_diagnostic(warning));
                warned += 1;
            }
            if advanced != Ok(true) {
                break advanced.err();
            }
        };

        let cracks = analysis.cracks();
        let seconds = clock.elapsed().as_secs_f64();
        let outcome = Outcome {
            summary: Summary::new(
                &setting,
                &doubts,
                &analysis,
                &cracks,
                stop.as_ref(),
                seconds,
            ),
            curve: Curve::new(&setting.columns, analysis.steps()),
            cracks,
            stop,
            analysis,
        };
        if let Some(writer) = writer {
            writer.finish(&outcome)?;
        }
        Ok(outcome)
    }
}

fn as_diagnostic(warning: &Warning) -> Diagnostic {
    Diagnostic::new(&warning.message).into_warning(&warning.code)
}
