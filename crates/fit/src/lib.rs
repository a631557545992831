//! Fitting values of a problem to its measured curve.

mod files;
mod optimiser;
mod parameter;
mod result;
mod runs;
mod search;
mod target;
#[cfg(test)]
mod tests;
mod trace;
mod uncertainty;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crackel_input::measured::{Read, extreme};
use crackel_input::{Diagnostic, Error, Measured};
use crackel_problem::Problem;
use crackel_run::Run;

use self::parameter::Parameter;
pub use self::result::{Estimate, FitSummary, Fitted};
use self::runs::Runs;
use self::search::search;

/// Fourteen iterations with three parameters, about twice what they need from a poor start.
#[doc(hidden)]
pub const USUAL_MOST_RUNS: usize = 100;

/// A fit of a problem to the curve that its `[measured]` table names, with its options.
/// Its runs share the threads of the current rayon pool.
#[must_use = "a fit does nothing until it is started"]
pub struct Fit<'a> {
    problem: &'a Problem,
    names: Vec<String>,
    folder: Option<PathBuf>,
    most_runs: usize,
    interrupt: Arc<AtomicBool>,
    on_run: Box<dyn FnMut(usize) + 'a>,
}

impl<'a> Fit<'a> {
    /// A fit that starts from the problem's own values.
    ///
    /// A name is a dotted key, or a property such as `young` that all materials which have it
    /// agree on. Keys joined by `+` change by the same factor.
    pub fn new(problem: &'a Problem, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            problem,
            names: names.into_iter().map(Into::into).collect(),
            folder: None,
            most_runs: USUAL_MOST_RUNS,
            interrupt: Arc::default(),
            on_run: Box::new(|_| ()),
        }
    }

    /// Writes the summary, a figure, the curves and the fitted problem file into a folder.
    pub fn folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folder = Some(folder.into());
        self
    }

    /// Sets the most runs that it may make; the default is 100.
    pub fn most_runs(mut self, count: usize) -> Self {
        self.most_runs = count;
        self
    }

    /// Ends the fit, with the best values so far, soon after the flag is raised.
    pub fn interrupt_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.interrupt = flag;
        self
    }

    /// Calls back after each run with the number made so far.
    pub fn on_run(mut self, callback: impl FnMut(usize) + 'a) -> Self {
        self.on_run = Box::new(callback);
        self
    }

    /// Checks the input and fits.
    pub fn start(mut self) -> Result<Fitted, Error> {
        let (_, setting) = self.problem.resolve()?;
        let Some(Read {
            curve: measured,
            disorder,
            ..
        }) = setting.measured.clone()
        else {
            return Err(Diagnostic::new("there is no measured curve to fit to")
                .with_hint("give its file, or name that as `file` under `[measured]`")
                .into());
        };
        if let Some((fault, true)) = disorder {
            return Err(fault.into());
        }
        let parameters = Parameter::find_all(self.problem, &self.names)?;
        let start = vec![0.0; parameters.len()];
        // A key that takes only whole numbers fails here, and not in every run.
        runs::varied(self.problem, &parameters, &start)?.check()?;
        let least_runs = 2 * parameters.len() + 2;
        if self.most_runs < least_runs {
            let message = format!("this fit needs at least {least_runs} runs for its first step");
            return Err(Diagnostic::new(message).into());
        }
        self.folder.as_deref().map(files::prepare).transpose()?;

        let columns = [measured.x_column.clone(), measured.y_column.clone()];
        let mut runs = Runs {
            problem: self.problem.clone(),
            parameters: &parameters,
            columns: [&columns[0], &columns[1]],
            direction: 1.0,
            most: self.most_runs,
            interrupt: self.interrupt,
            on_run: &mut self.on_run,
            trials: Vec::new(),
        };
        runs.problem.remove("measured");
        // A mesh that changed from one trial to the next would drown their differences.
        if setting.has_passes() {
            let outcome = Run::new(&runs.problem)
                .interrupt_on(runs.interrupt.clone())
                .start()?;
            runs.problem = runs.problem.settled_as(&outcome.passes);
        }
        let measured = first_run(&mut runs, &start, measured)?;
        let search = search(&mut runs, &measured, &start)?;
        let fitted = Fitted::new(self.problem, &setting, &runs, measured, &search)?;
        if let Some(folder) = &self.folder {
            files::write(folder, &fitted, &runs, &search.target)?;
        }
        Ok(fitted)
    }
}

/// Runs the start, and gives the measured curve the signs of its result.
fn first_run(runs: &mut Runs, start: &Vec<f64>, measured: Measured) -> Result<Measured, Error> {
    runs.make(&[start]);
    let first = runs.trials.pop();
    let mut first =
        first.ok_or_else(|| Diagnostic::new("interrupted before the first run ended"))?;
    let (curve, summary) = first.result?;
    let [x, y] = runs
        .columns
        .map(|name| curve.column(name).unwrap_or_default());
    let measured = measured.with_signs_of(x, y);
    runs.direction = extreme(x).signum();
    first.result = Ok((curve, summary));
    runs.trials.push(first);
    Ok(measured)
}
