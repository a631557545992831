//! Concrete that has shrunk on its bars before it is loaded.

use crackel::Problem;
use crackel::mechanics::Analysis;

use crate::block::{CRACKING, THICK, YOUNG, block, checked, column, finished, last};
use crate::fixture::{assert_contains, assert_near};

const SHRUNK: &str = "materials.concrete.autogenous_shrinkage=2e-4";
const AREA: f64 = 200.0;

/// The steel's stiffness over the concrete's.
const SHARE: f64 = 200e3 * AREA / (YOUNG * THICK * 100.0);

fn tie(assignments: &[&str]) -> Problem {
    let keys = format!(
        "bars.main = {{ line = [[0, 50], [2000, 50]], diameter = 8, area = {AREA}, bond = 'perfect' }}
        supports = [{{ on = {{ x = 0 }}, fix = 'x' }}, {{ on = {{ x = 0, y = 0 }}, fix = 'y' }}]
        loads.pull = {{ on = {{ x = 2000 }}, displacement.x = 0.1 }}
        control.steps = 2"
    );
    block([2000.0, 100.0], 25.0, &keys, assignments)
}

fn beam(load: &str, assignments: &[&str]) -> Problem {
    let keys = format!(
        "bars.main = {{ line = [[10, 30], [1390, 30]], diameter = 12, area = 600, bond = 'perfect' }}
        supports = [{{ on = {{ x = [10, 90], y = 0 }}, fix = ['x', 'y'], platen = 'rotating' }}, {{ on = {{ x = 1350, y = 0 }}, fix = 'y' }}]
        loads.jack = {{ {load} }}
        gauges.sag = {{ displacement = [700, 0], along = 'y' }}
        control.steps = 2"
    );
    block([1400.0, 200.0], 40.0, &keys, assignments)
}

#[test]
fn a_tie_starts_with_the_stresses_of_its_section() {
    let start = Analysis::new(tie(&[SHRUNK]).model().unwrap()).unwrap();
    let bars = start.bars();
    assert_near(
        bars[bars.len() / 2].stress,
        -200e3 * 2e-4 / (1.0 + SHARE),
        0.01,
    );
    let mut stresses: Vec<f64> = start.fields().stresses.iter().map(|it| it[0]).collect();
    stresses.sort_by(f64::total_cmp);
    assert_near(
        stresses[stresses.len() / 2],
        YOUNG * 2e-4 * SHARE / (1.0 + SHARE),
        0.01,
    );
}

#[test]
fn a_tie_cracks_earlier_by_the_force_in_its_bars() {
    let pulled = ["loads.pull.displacement.x=0.22", "control.steps=110"];
    let [plain, shrunk] = [&[][..], &[SHRUNK]].map(|more| {
        let outcome = checked(&tie(&[&CRACKING[..], &pulled, more].concat()));
        let cracked = column(&outcome, "cracked")
            .iter()
            .position(|&cells| cells > 0.0);
        column(&outcome, "force")[cracked.unwrap() - 1]
    });
    assert_near(plain, 3.0 * THICK * 100.0 * (1.0 + SHARE), 0.03);
    assert_near(plain - shrunk, 200e3 * 2e-4 * AREA, 0.15);
}

#[test]
fn an_elastic_curve_is_the_same_whatever_drives_it() {
    let plate = "on = { x = [660, 740], y = 200 }";
    let pair = "on = [{ x = [500, 580], y = 200 }, { x = [820, 900], y = 200 }], shares = [1, 1]";
    let loads = [
        format!("{plate}, displacement.y = -0.1"),
        format!("{plate}, displacement.y = -0.1, platen = 'rotating'"),
        format!("{plate}, force.y = -5000"),
        format!("{plate}, force.y = -5000, platen = 'rotating'"),
        format!("{pair}, displacement.y = -0.1"),
    ];
    for load in &loads {
        let [plain, shrunk] = [&[][..], &[SHRUNK]].map(|more| checked(&beam(load, more)));
        for name in [
            "force",
            "displacement",
            "sag",
            "external_work",
            "elastic_energy",
        ] {
            assert_near(last(&shrunk, name), last(&plain, name), 1e-4);
        }
    }
}

#[test]
fn a_body_that_only_its_load_holds_hardens_too() {
    let hung = ["supports=[{ on = { x = 0, y = 0 }, fix = 'y' }]", SHRUNK];
    for outcome in finished(&tie(&hung)) {
        assert!(last(&outcome, "force").abs() < 1.0);
    }
}

#[test]
fn a_preset_shrinks_as_the_model_code_says_but_only_on_bars() {
    let mut problem = tie(&["materials.concrete={ preset = 'C50/60' }"]);
    let shrinkage = |problem: &Problem| problem.model().unwrap().materials[0].autogenous_shrinkage;
    // From structuralcodes 0.7.2, for a cement of class 42.5 N.
    assert_near(shrinkage(&problem), 1.1857e-4, 1e-3);
    problem.remove("bars");
    assert_eq!(shrinkage(&problem), 0.0);
}

#[test]
fn a_shrinkage_in_other_units_is_refused() {
    let error = tie(&["materials.concrete.autogenous_shrinkage=0.2"])
        .model()
        .unwrap_err();
    assert_contains(error, "between 0 and 0.002");
}

#[test]
fn cracks_that_settle_after_a_stage_are_no_peak_of_the_next() {
    let assignments = [
        "materials.concrete={ preset = 'concrete', compressive_strength = 63 }",
        "bars.main={ line = [[10, 30], [1390, 30]], diameter = 20, area = 600, anchored = true }",
        "mesh.size=20",
        "loads.drying={ shrinkage = 3e-4 }",
        "stages=[{ loads = 'drying', steps = 2 }, { loads = 'jack', steps = 10, stop.peak_fraction = 0.75 }]",
    ];
    let mut problem = beam(
        "on = { x = [660, 740], y = 200 }, displacement.y = -0.2",
        &assignments,
    );
    problem.remove("control");
    let summary = problem.run().unwrap().summary;
    assert_near(summary.peak_displacement, 0.2, 1e-9);
}
