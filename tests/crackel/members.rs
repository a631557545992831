//! Reinforced beams from their first crack to their failure, and what is written of them.

use crackel::Problem;
use crackel::mechanics::Mode;

use crate::block::{THICK, block, checked, last};
use crate::fixture::{Desk, assert_contains, assert_near};

const STIRRUPS: &str = "bars.stirrups={ line = [[50, 15], [50, 185]], diameter = 8, count = 2, anchored = true, repeat = { count = 14, step = [100, 0] } }";

/// A beam of 100 × 200 on a span of 1,300, with bars of an `area` at a depth of 170.
fn beam(area: f64, assignments: &[&str]) -> Problem {
    let keys = format!(
        "bars.main = {{ line = [[10, 30], [1390, 30]], diameter = 12, area = {area}, yield_strength = 500, anchored = true }}
        supports = [
            {{ on = {{ x = [10, 90], y = 0 }}, fix = ['x', 'y'], platen = 'rotating' }},
            {{ on = {{ x = [1310, 1390], y = 0 }}, fix = 'y', platen = 'rotating' }},
        ]
        loads.jack = {{ on = [{{ x = [500, 580], y = 200 }}, {{ x = [820, 900], y = 200 }}], shares = [1, 1], displacement.y = -30 }}
        control = {{ steps = 60, stop.peak_fraction = 0.8 }}"
    );
    block(
        [1400.0, 200.0],
        30.0,
        &keys,
        &[&["materials.concrete={ preset = 'C30/37' }"], assignments].concat(),
    )
}

/// The load at the moment of the stress block.
fn plastic_load(area: f64) -> f64 {
    2.0 * area * 500.0 * (170.0 - area * 500.0 / (1.7 * 38.0 * THICK)) / 490.0
}

#[test]
fn an_under_reinforced_beam_yields_and_then_crushes() {
    let outcome = checked(&beam(226.0, &[STIRRUPS]));
    let (summary, yields) = (&outcome.summary, outcome.summary.first_yield.unwrap());
    assert_near(yields.force, plastic_load(226.0), 0.05);
    assert!((0.97..1.12).contains(&(summary.failure_load.unwrap() / plastic_load(226.0))));
    assert!(last(&outcome, "displacement") > 2.0 * yields.displacement);
    assert_eq!(summary.failure_mode, Some(Mode::YieldThenCrushing));
}

#[test]
fn an_over_reinforced_beam_crushes_before_it_yields() {
    let summary = beam(1000.0, &[STIRRUPS]).run().unwrap().summary;
    assert_eq!(
        (summary.failure_mode, summary.first_yield),
        (Some(Mode::Crushing), None)
    );
}

#[test]
fn without_stirrups_a_diagonal_crack_comes_first() {
    let outcome = beam(400.0, &[]).run().unwrap();
    let (summary, diagonal) = (&outcome.summary, outcome.summary.diagonal_crack.unwrap());
    // EN 1992-1-1, equation 6.2, which tests exceed by 8 % and scatter about by 17 %.
    assert_near(
        diagonal.force,
        1.08 * 2.0 * 0.36 * (2.0 * 38_f64).cbrt() * THICK * 170.0,
        0.3,
    );
    assert!(
        matches!(
            summary.failure_mode,
            Some(Mode::DiagonalTension | Mode::CrushedStrut)
        ),
        "{summary:?}"
    );
    assert!(summary.warnings.iter().any(|it| it.code == "shear_mesh"));
    let path = &outcome.cracks[summary.critical_crack.unwrap() - 1].path;
    assert!((path[0][0] - path[path.len() - 1][0]).abs() > 170.0);
    let stirrups = beam(400.0, &[STIRRUPS, "control={ steps = 14, to = 0.2 }"])
        .run()
        .unwrap()
        .summary;
    assert!(stirrups.peak_force > 1.2 * summary.peak_force);
}

#[test]
fn a_beam_with_too_little_steel_is_brittle() {
    let summary = beam(10.0, &["control={ steps = 30, to = 0.05 }"])
        .run()
        .unwrap()
        .summary;
    assert_eq!(summary.failure_mode, Some(Mode::Cracking));
}

#[test]
fn the_results_show_the_bars_the_presets_and_the_widths() {
    let (desk, widths) = (
        Desk::new(),
        "crack_widths={ at = [4e4, 1e6], limit = 0.01 }",
    );
    let mut problem = beam(226.0, &[widths, "control={ steps = 8, to = 0.1 }"]);
    desk.write("beam.toml", problem.to_toml().replace("main", "\"=<b>\""));
    let exit = desk.crackel("run beam.toml").expect(0);
    for part in [
        "not design values",
        "young = 33550 MPa",
        "BEYOND the limit of 0.01; EC2 gives",
    ] {
        assert_contains(&exit.stdout, part);
    }
    assert_contains(&exit.stderr, "never reaches 1000000 N");
    assert_contains(desk.read("beam.results/bars.csv"), "\n'=<b>,1,10,30,0,");
    let stress = desk
        .column("beam.results/bars.csv", "stress")
        .into_iter()
        .fold(0.0, f64::max);
    assert_eq!(
        desk.column("beam.results/curve.csv", "steel_stress").last(),
        Some(&stress)
    );
    let report = desk.read("beam.results/report.html");
    assert!(report.contains("<b>exceeded</b>") && !report.contains("=<b>"));

    // A run without bars leaves no table of them, and does not mind a file of that name.
    problem.remove("bars");
    problem.remove("crack_widths");
    problem.assign("control={ steps = 1, to = 0.001 }").unwrap();
    desk.write("beam.toml", problem.to_toml());
    desk.crackel("run beam.toml").expect(0);
    assert!(!desk.path("beam.results/bars.csv").exists());
    desk.write("beam.results/bars.csv", "mine");
    desk.crackel("run beam.toml").expect(0);
    assert_eq!(desk.read("beam.results/bars.csv"), "mine");
}
