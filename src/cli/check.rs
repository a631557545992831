//! `crackel check`.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use crackel_findings::describe;
use crackel_input::{Diagnostic, Error};
use crackel_plot::{save_svg, setup};

use super::mesh::ends_in;
use super::options::ProblemOptions;
use super::print;
use super::status::FINISHED;

/// Find the faults of a problem without solving it, and draw its supports and loads
#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    problem: ProblemOptions,
    /// List the supports and loads, and draw them in this file, ending in .svg or .png
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn execute(self) -> Result<u8, Error> {
        let problem = self.problem.load()?;
        let (model, setting) = problem.resolve()?;
        // A picture helps most when the check then fails.
        if let Some(path) = self.out {
            let shown = print::plain(&path.display().to_string());
            if !ends_in(&path, &["svg", "png"]) {
                return Err(Diagnostic::new(format!("{shown} must end in .svg or .png")).into());
            }
            let sketch = setup::sketch(&problem.title(), setting.units.length(), &model);
            save_svg(&sketch, &path).map_err(|cause| Error::writing(path, cause))?;
            for [name, words] in describe::test(&model, &setting.units) {
                print::result(&print::plain(&format!("{name}: {words}")))?;
            }
            print::result(&format!("Wrote {shown}"))?;
        }
        for words in describe::confinement(&model, &setting.units) {
            print::result(&print::plain(&words))?;
        }
        if !setting.presets.is_empty() {
            print::result(&print::presets(&setting.presets))?;
        }
        if let Some(read) = &setting.measured {
            print::result(&format!(
                "Measured curve in {}",
                print::plain(&read.account)
            ))?;
        }
        let mut warnings = problem.check_model(&model, &setting)?;
        // An assessment stresses the tendons in a stage of their own.
        warnings.retain(|it| {
            setting.combinations.is_empty() || it.warning.as_deref() != Some("tendon")
        });
        warnings.iter().for_each(print::diagnostic);
        let verdict = match warnings.len() {
            0 => "ready to run".to_owned(),
            1 => "can run, with 1 warning".to_owned(),
            count => format!("can run, with {count} warnings"),
        };
        print::result(&format!("{}: {verdict}", print::plain(&problem.title())))?;
        Ok(FINISHED)
    }
}
