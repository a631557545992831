//! The quick part of the validation: the two standard cases, some studies, and a few random specimens.

use std::path::Path;

use crackel::{Outcome, Problem, Status};

use crate::fixture::{Desk, assert_contains, assert_near};

/// The peak and the work of `examples/cases/beam-cohesive.csv`.
const BEAM_PEAK: f64 = 1490.0;
const BEAM_WORK: f64 = 500.0;

fn case(name: &str, assignments: &[&str]) -> Outcome {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("examples/cases/{name}.toml"));
    let mut problem = Problem::load(path).unwrap();
    assignments
        .iter()
        .for_each(|assignment| problem.assign(assignment).unwrap());
    let outcome = problem.run().unwrap();
    assert_eq!(outcome.summary.status, Status::Finished);
    outcome
}

#[test]
fn the_panel_peaks_near_the_test_under_both_schemes() {
    for scheme in ["stabilised", "published"] {
        let summary = case("panel", &[&format!("method.scheme={scheme}")]).summary;
        assert!(
            (7200.0..8000.0).contains(&summary.peak_force),
            "{summary:?}"
        );
        let warned = summary
            .warnings
            .iter()
            .any(|warning| warning.code == "residual");
        assert_eq!(
            (warned, summary.max_residual > 1e-3),
            (scheme == "published", scheme == "published")
        );
    }
}

#[test]
fn the_panel_gives_one_curve_and_a_rising_crack_on_three_kinds_of_mesh() {
    let runs = ["grid-12.5", "quad-8", "tri-9"]
        .map(|mesh| case("panel", &[&format!("mesh.file=meshes/panel-{mesh}.msh")]));
    for run in &runs {
        assert_near(run.summary.peak_force, runs[1].summary.peak_force, 0.05);
        assert_near(
            run.summary.external_work,
            runs[1].summary.external_work,
            0.05,
        );
        let path = &run.cracks[0].path;
        let [_, height] = path.iter().find(|point| point[0] < 140.0).unwrap();
        assert!((260.0..290.0).contains(height), "{path:?}");
    }
}

#[test]
fn the_beam_follows_the_cohesive_solution() {
    for mesh in ["grid-2.5", "quad-3", "tri-3.5"] {
        let summary = case("beam", &[&format!("mesh.file=meshes/beam-{mesh}.msh")]).summary;
        assert_near(summary.peak_force, BEAM_PEAK, 0.03);
        assert_near(summary.external_work, BEAM_WORK, 0.03);
    }
}

#[test]
fn the_quick_studies_meet_their_references() {
    let desk = Desk::new();
    let exit = desk
        .crackel("validate strips snap-back cycles --out pictures")
        .expect(0);
    assert_contains(&exit.stdout, "at most");
    assert_contains(desk.read("pictures/snap-back.svg"), "<svg");
    assert_contains(desk.crackel("validate strip").expect(2).stderr, "strips");
}

#[test]
fn a_few_random_specimens_reach_their_end() {
    let exit = Desk::new().crackel("soak --count 6").expect(0);
    assert_eq!(
        exit.stderr.matches("finished").count(),
        6,
        "{}",
        exit.stderr
    );
}
