//! Many random specimens and reinforced members, each run with default settings.

use crate::lives::give_life;
use crate::revolution::random_body_of_revolution;
use std::ops::Range;

use crackel_mechanics::Stop;
use rayon::prelude::*;

use crate::Findings;
use crate::members::random_member;
use crate::random::random_specimen;
use crate::trial::{Trial, alone, greatest, median};

/// The gap in the energy account, in per cent, that a specimen must stay within.
const GAP: f64 = 1.0;

/// A crack cannot be wider than this many times the travel of the loads. The longest lever in these specimens,
/// that of a short beam, is 1.6, and a piece that breaks out between two cracks may double it.
const WIDEST: f64 = 4.0;

/// What is kept of a run.
struct Soaked {
    finished: bool,
    collapsed: bool,
    trusted: bool,
    width: f64,
    gap: f64,
    residual: f64,
    stabilisation: f64,
    seconds: f64,
}

/// The widest crack at the end, over the sum of the greatest displacements of the loads.
fn relative_width(trial: &Trial) -> f64 {
    let steps = trial.analysis.steps();
    let travel =
        |load: usize| greatest(steps.iter().map(|step| step.loads[load].displacement.abs()));
    let widths = trial
        .analysis
        .segments()
        .into_iter()
        .map(|segment| segment.opening);
    widths.fold(0.0, f64::max) / (0..steps[0].loads.len()).map(travel).sum::<f64>()
}

/// Runs the specimens of some seeds, of which a third are reinforced members and a sixth bodies of revolution.
/// It gives `report` a line for each as it ends.
pub fn soak(seeds: Range<u64>, report: impl Fn(&str) + Sync) -> Findings {
    let run = |seed: u64| {
        let trial = alone(|| {
            let (mut model, description) = match seed % 6 {
                2 | 5 => random_member(seed)?,
                4 => random_body_of_revolution(seed)?,
                _ => random_specimen(seed)?,
            };
            let life = give_life(&mut model, seed);
            Trial::run(description + life, model)
        });
        match trial {
            Ok(trial) => {
                let ending = trial
                    .stop
                    .as_ref()
                    .map_or("finished".into(), ToString::to_string);
                let line = format!(
                    "seed {seed}: {}: {ending}, peak {:.4e}, {} solves, account within {:.2} %, stabilisation {:.1} %, width over travel {:.1}",
                    trial.label,
                    trial.peak(),
                    trial.iterations(),
                    trial.gap(),
                    trial.stabilisation(),
                    relative_width(&trial),
                );
                report(&line);
                let soaked = Soaked {
                    finished: trial.stop.is_none(),
                    collapsed: matches!(
                        trial.stop,
                        Some(Stop::NoEquilibrium { collapse: true, .. })
                    ),
                    trusted: trial
                        .analysis
                        .warnings()
                        .iter()
                        .all(|warning| warning.code != "untrusted"),
                    width: relative_width(&trial),
                    gap: trial.gap(),
                    residual: trial.residual(),
                    stabilisation: trial.stabilisation(),
                    seconds: trial.seconds,
                };
                let trouble = (!soaked.finished
                    || !soaked.trusted
                    || soaked.gap > GAP
                    || soaked.width > WIDEST)
                    .then_some(line);
                (Some(soaked), trouble)
            }
            Err(fault) => (None, Some(format!("seed {seed}: {fault}"))),
        }
    };
    let (runs, troubles): (Vec<_>, Vec<_>) = Vec::from_iter(seeds)
        .into_par_iter()
        .with_max_len(1)
        .map(run)
        .unzip();
    let mut findings = Findings::default();
    troubles
        .into_iter()
        .flatten()
        .for_each(|line| findings.row(line));
    let (count, runs): (_, Vec<Soaked>) = (runs.len(), runs.into_iter().flatten().collect());
    findings.note("specimens", count as f64);
    findings.at_most(
        "that panicked or could not be set up",
        (count - runs.len()) as f64,
        0.0,
    );
    findings.at_least(
        "that reached their end, %",
        100.0 * runs.iter().filter(|run| run.finished).count() as f64 / count as f64,
        99.0,
    );
    findings.note(
        "that collapsed",
        runs.iter().filter(|run| run.collapsed).count() as f64,
    );
    findings.at_least(
        "that can be trusted, %",
        100.0 * runs.iter().filter(|run| run.trusted).count() as f64 / count as f64,
        95.0,
    );
    findings.at_most(
        "widest crack over the travel of the loads",
        greatest(runs.iter().map(|run| run.width)),
        WIDEST,
    );
    findings.at_most(
        "largest residual",
        greatest(runs.iter().map(|run| run.residual)),
        1e-3,
    );
    findings.at_most(
        "largest gap in the energy account, %",
        greatest(runs.iter().map(|run| run.gap)),
        GAP,
    );
    findings.note(
        "median stabilisation over fracture energy, %",
        median(runs.iter().map(|run| run.stabilisation)),
    );
    findings.note(
        "longest run, s",
        greatest(runs.iter().map(|run| run.seconds)),
    );
    findings
}
