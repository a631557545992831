//! The control, the steps and the tolerances do not decide the answer for a reinforced member.

use crackel::{Outcome, Problem, Status, Summary};

use crate::block::{checked, column};
use crate::fixture::{assert_contains, assert_near};

/// A small beam that is lightly reinforced, three cells deep.
const BEAM: &str = "
    units = { length = 'mm', force = 'kN' }
    model = { plane = 'stress', thickness = 150 }
    geometry.outline = { x = [0, 1000], y = [0, 150] }
    materials.concrete.preset = 'C80/95'
    mesh = { size = 50, cells = 'quads' }
    supports = [
        { on = { x = [25, 75], y = 0 }, fix = ['x', 'y'], platen = 'rotating' },
        { on = { x = [925, 975], y = 0 }, fix = 'y', platen = 'rotating' },
    ]
    bars.main = { line = [[10, 30], [990, 30]], diameter = 10, count = 2, preset = 'B500B', anchored = true }
    loads.jack = { on = { x = [475, 525], y = 150 }, platen = 'rotating', displacement.y = -1.5 }
    gauges.sag = { displacement = [500, 0], along = '-y' }
    control.steps = 40";

/// A column under 400 kN that is pushed over.
const COLUMN: &str = "
    units = { length = 'mm', force = 'kN' }
    model = { plane = 'stress', thickness = 300 }
    geometry.outline = { x = [0, 300], y = [0, 1500] }
    mesh.size = 25
    materials.concrete = { preset = 'C30/37', autogenous_shrinkage = 0 }
    bars.main = { line = [[45, 0], [45, 1480]], repeat = { count = 2, step = [210, 0] }, diameter = 16, count = 3, preset = 'B500B', anchored = true }
    supports = [{ on = { y = 0 }, fix = ['x', 'y'] }]
    loads.push = { on = { y = 1500 }, displacement.x = 4 }
    loads.axial = { on = { y = 1500 }, force.y = -400 }
    stages = [{ loads = 'axial', steps = 1 }, { loads = 'push', steps = 2 }]";

/// Six cells deep, and driven well past the yield of its bars.
const YIELDING: [&str; 3] = [
    "mesh={ size = 25, cells = 'grid' }",
    "materials.concrete.preset=C30/37",
    "loads.jack.displacement.y=-4",
];

fn problem(text: &str, assignments: &[&str]) -> Problem {
    let mut problem = Problem::parse(text).unwrap();
    (assignments.iter()).for_each(|it| problem.assign(it).unwrap());
    problem
}

/// A run that ends, can be trusted, closes its account and goes on from a checkpoint.
#[track_caller]
fn finished(text: &str, assignments: &[&str]) -> Outcome {
    let outcome = checked(&problem(text, assignments));
    assert_eq!(outcome.summary.status, Status::Finished, "{assignments:?}");
    outcome
}

fn yielding(assignments: &[&str]) -> Summary {
    finished(BEAM, &[&YIELDING, assignments].concat()).summary
}

#[test]
fn a_gauge_and_arc_length_carry_a_beam_as_far_as_its_displacement_does() {
    for bars in ["bars.main.diameter=10", "bars.main.diameter=16"] {
        let reference = finished(BEAM, &[bars]).summary;
        for control in [
            "control={ steps = 40, gauge = 'sag', to = 1.5 }",
            "control={ steps = 40, arc_length = true }",
        ] {
            let outcome = finished(BEAM, &[bars, control]);
            assert!(column(&outcome, "force").iter().all(|&it| it > -1e-6));
            assert_eq!(outcome.summary.failure_load, None);
            // With three cells over the depth, one crack more or less moves the load by a tenth.
            assert_near(outcome.summary.peak_force, reference.peak_force, 0.1);
            assert!(outcome.summary.fracture_energy > 0.5 * reference.fracture_energy);
        }
    }
}

#[test]
fn arc_length_never_loads_a_heavily_reinforced_beam_backwards() {
    let outcome = finished(
        BEAM,
        &[
            "materials.concrete.preset=C30/37",
            "bars.main.diameter=25",
            "bars.main.count=3",
            "loads.jack.displacement.y=-10",
            "control={ steps = 10, arc_length = true, stop.crack_width = 0.05 }",
        ],
    );
    assert!(column(&outcome, "force").iter().all(|&it| it > -1e-6));
    assert!(outcome.summary.greatest_crack_width >= 0.05);
}

#[test]
fn the_first_crack_is_found_however_few_the_steps() {
    let cracking = |steps: &str| {
        let summary = finished(COLUMN, &[steps]).summary;
        summary.first_crack.unwrap().force
    };
    let fine = cracking("stages.1.steps=200");
    // Beam theory puts the tensile strength at the face under 23.7 kN, before the crack reaches a bar.
    assert!((23.7..35.0).contains(&fine), "{fine}");
    assert_near(cracking("stages.1.steps=2"), fine, 0.02);
}

#[test]
fn the_first_yield_and_the_forces_of_widths_are_found_in_two_steps() {
    let outcome = finished(
        BEAM,
        &[
            &YIELDING[..],
            &["control.steps=2", "crack_widths.at=[5, 25]"],
        ]
        .concat(),
    );
    let (summary, forces) = (&outcome.summary, column(&outcome, "force"));
    assert_eq!(summary.crack_widths.len(), 2);
    for widths in &summary.crack_widths {
        assert_near(forces[widths.step], widths.force, 0.02);
    }
    assert_eq!(summary.crack_widths[0].state.cracks, 0);
    assert!(summary.crack_widths[1].state.cracks > 0);
    let first_yield = summary.first_yield.unwrap();
    let stress = column(&outcome, "steel_stress")[first_yield.step];
    assert!((0.55..0.552).contains(&stress), "{stress}");
    let fine = yielding(&["control.steps=100"]).first_yield.unwrap();
    assert_near(first_yield.force, fine.force, 0.05);
}

#[test]
fn a_bar_on_the_edges_of_cells_carries_what_one_beside_them_does() {
    let peaks = [25.0, 25.001, 24.999].map(|y| {
        let line = format!("bars.main.line=[[10, {y}], [990, {y}]]");
        let rest = ["bars.main.diameter=8", "loads.jack.displacement.y=-3"];
        yielding(&[&line, rest[0], rest[1], "control.steps=20"]).peak_force
    });
    peaks.iter().for_each(|&it| assert_near(it, peaks[0], 0.05));
}

#[test]
fn a_hinge_of_few_cells_is_warned_of() {
    let warns = |summary: Summary| summary.warnings.iter().any(|it| it.code == "bending_mesh");
    assert!(warns(yielding(&[])));
    assert!(!warns(yielding(&["mesh.size=15"])));
    assert!(!warns(yielding(&["loads.jack.displacement.y=-1"])));
}

#[test]
fn a_cut_to_a_wanted_force_just_before_the_end_of_a_step_is_kept() {
    // The elastic force of this step is 4.5 kN or so, and the cut keeps most of it.
    let reached = finished(BEAM, &["control={ steps = 1, to = 0.025 }"]).summary;
    let wanted = format!("crack_widths.at=[{}]", 0.88 * reached.peak_force);
    let outcome = finished(BEAM, &["control={ steps = 1, to = 0.025 }", &wanted]);
    let widths = &outcome.summary.crack_widths[0];
    assert_near(column(&outcome, "force")[widths.step], widths.force, 0.01);
}

#[test]
fn tolerances_ten_times_as_tight_move_a_peak_by_under_two_per_cent() {
    let text = include_str!("../../examples/beam.toml");
    let common = [
        "mesh={ size = 10, refine = { x = [210, 240], y = [45, 100], size = 3 } }",
        "control={ steps = 25, to = 0.25 }",
    ];
    let tight = "method.tolerances={ force = 1e-4, lag = 5e-4, overstress = 0.01, increment = 0.005, peak = 6e-4, event = 0.0017 }";
    let usual = finished(text, &common).summary;
    let tight = finished(text, &[common[0], common[1], tight]).summary;
    assert_near(usual.peak_force, tight.peak_force, 0.02);
    assert!(tight.max_residual <= 1e-4 && tight.iterations > usual.iterations);
}

#[test]
fn a_tolerance_out_of_its_range_is_refused() {
    for value in ["0.01", "0", "-1", "nan"] {
        let mut problem = problem(BEAM, &[]);
        let assigned = problem.assign(&format!("method.tolerances.force={value}"));
        let error = assigned
            .and_then(|()| problem.model().map(drop))
            .unwrap_err();
        assert_contains(error, "method.tolerances.force");
    }
}
