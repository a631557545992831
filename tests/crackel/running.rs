//! `crackel run`, and the same run from the library.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crackel::mechanics::Stop;
use crackel::{Run, Status};

use crate::fixture::{Desk, assert_contains, assert_near, bar};

#[test]
fn the_files_hold_the_closed_form_of_a_bar_in_tension() {
    let desk = Desk::new();
    let exit = desk
        .crackel("run bar.toml --set control.steps=100 --set materials.weak.softening=linear")
        .expect(0);
    assert_contains(&exit.stdout, "Bar: finished after 100 steps");
    assert_eq!(exit.stderr, "");

    // 3 MPa on 200 mm² after 0.005 mm, and then straight down to nothing at 2 Gf/ft.
    let curve = |name| desk.column("bar.results/curve.csv", name);
    assert!(
        desk.read("bar.results/curve.csv")
            .starts_with("step,displacement,force,")
    );
    assert_eq!(curve("step"), (0..=100).map(f64::from).collect::<Vec<_>>());
    for (displacement, force) in curve("displacement").into_iter().zip(curve("force")) {
        let softened = (0.2 / 3.0 - displacement) / (0.2 / 3.0 - 0.005);
        let exact = 600.0 * softened.min(displacement / 0.005).max(0.0);
        assert!(
            (force - exact).abs() < 6.0,
            "{force} N at {displacement} mm"
        );
    }
    assert_near(curve("external_work")[100], 20.0, 0.01);
    assert_near(curve("fracture_energy")[100], 20.0, 0.01);

    let summary = desk.json("bar.results/summary.json");
    assert_eq!(
        (&summary["format"], &summary["status"], &summary["steps"]),
        (&1.into(), &"finished".into(), &100.into())
    );
    let figure = |name: &str| summary[name].as_f64().unwrap();
    assert_eq!(
        figure("peak_force"),
        curve("force").into_iter().fold(0.0, f64::max)
    );
    assert_near(figure("peak_displacement"), 0.005, 1e-9);
    assert_eq!(
        figure("iterations"),
        curve("iterations").iter().sum::<f64>()
    );
    assert_eq!(
        [figure("nodes_initial"), figure("nodes_final")],
        [18.0, curve("nodes")[100]]
    );
    assert_eq!(
        figure("max_residual"),
        curve("residual").into_iter().fold(0.0, f64::max)
    );

    let pieces = |name| desk.column("bar.results/cracks.csv", name);
    let mut elements = pieces("element");
    elements.sort_by(f64::total_cmp);
    assert_eq!(elements, [105.0, 106.0]);
    for (name, exact) in [
        ("x", 25.0),
        ("angle", 90.0),
        ("length", 10.0),
        ("opening", 0.1),
        ("crack", 1.0),
    ] {
        pieces(name)
            .into_iter()
            .for_each(|found| assert_near(found, exact, 0.01));
    }
    let cracks = desk.json("bar.results/cracks.json");
    assert_eq!(cracks["cracks"].as_array().unwrap().len(), 1);
    assert_near(
        cracks["cracks"][0]["greatest_width"].as_f64().unwrap(),
        0.1,
        0.01,
    );
}

#[test]
fn the_library_and_any_number_of_threads_give_the_numbers_in_the_file() {
    let (desk, outcome) = (Desk::new(), bar(&[]).run().unwrap());
    for threads in [1, 3] {
        desk.crackel(&format!("run bar.toml --threads {threads}"))
            .expect(0);
        for (name, values) in outcome.curve.columns() {
            assert_eq!(desk.column("bar.results/curve.csv", name), values, "{name}");
        }
    }
}

#[test]
fn other_units_give_the_same_test() {
    let usual = bar(&[]).run().unwrap().summary;
    let changes = [
        "units={ length = 'in', force = 'kip' }",
        "mesh.unit=mm",
        "model.thickness=1 cm",
        "materials.sound.young=30 GPa",
        "loads.pull.displacement.x=100 µm",
    ];
    let customary = bar(&changes).run().unwrap().summary;
    assert_near(customary.peak_force * 4448.2216, usual.peak_force, 1e-4);
    assert_near(
        customary.external_work * 4448.2216 * 25.4,
        usual.external_work,
        1e-4,
    );
}

#[test]
fn gauges_and_further_loads_are_columns() {
    let outcome = bar(&[
        "loads.pull.displacement.x=0.002",
        "loads.squeeze={ on = [{ y = 0 }, { y = 20 }], pressure = '1 kPa' }",
        "gauges.gap.opening=[[20, 5], [30, 5]]",
        "gauges.held={ reaction = 'left', along = '-x' }",
    ])
    .run()
    .unwrap();
    let names: Vec<&str> = outcome
        .curve
        .columns()
        .map(|(name, _)| name)
        .take(8)
        .collect();
    assert_eq!(
        names,
        [
            "step",
            "displacement",
            "force",
            "gap",
            "held",
            "squeeze_displacement",
            "squeeze_force",
            "stage"
        ]
    );
    let last = |name| *outcome.curve.column(name).unwrap().last().unwrap();
    assert_near(last("gap"), 0.0004, 1e-6);
    assert_near(last("held"), last("force"), 1e-6);
    assert_near(last("force"), 200.0 * (1.2 - 0.2 * 0.001), 1e-6);
}

#[test]
fn a_support_that_rocks_carries_no_moment_and_adds_no_column() {
    let problem = bar(&[
        "supports=[{ on = 'left', fix = ['x', 'y'], platen = 'rotating' }, { on = 'right', fix = 'y' }]",
        "loads.pull={ on = { x = 30, y = 20 }, force = { y = -10 } }",
        "gauges.far={ reaction = 'right', along = 'y' }",
    ]);
    let curve = problem.run().unwrap().curve;
    // The lever rule, for a load at three fifths of the span.
    assert_near(*curve.column("far").unwrap().last().unwrap(), 6.0, 1e-6);
    assert_eq!(curve.columns().nth(4).unwrap().0, "stage");
}

#[test]
fn a_force_beyond_the_strength_stops_the_run_with_its_steps_kept() {
    let desk = Desk::new();
    let exit = desk
        .crackel("run bar.toml --set loads.pull={on='right',force={x=1100}}")
        .expect(3);
    assert_contains(exit.stderr, "by collapse");
    let summary = desk.json("bar.results/summary.json");
    assert_eq!(summary["status"], "stopped");
    assert_contains(&summary["reason"], "no equilibrium");
    let forces = desk.column("bar.results/curve.csv", "force");
    assert_eq!(summary["steps"], forces.len() - 1);
    assert_near(forces[10], 550.0, 1e-6);
    assert!(
        desk.path(&format!(
            "bar.results/fields/step-{:04}.vtu",
            forces.len() - 1
        ))
        .exists()
    );
}

#[test]
fn a_result_that_cannot_be_trusted_says_so_first() {
    let desk = Desk::new();
    desk.crackel("new panel").expect(0);
    // No cell comes near resolving so brittle a material.
    let changes =
        "--set mesh={size=20,cells='triangles'} --set materials.concrete.fracture_energy=1e-4";
    let exit = desk.crackel(&format!("run panel.toml {changes}")).expect(3);
    assert!(
        exit.stdout.starts_with("NOT TO BE TRUSTED"),
        "{}",
        exit.stdout
    );
    let summary = desk.json("panel.results/summary.json");
    let step = summary["untrusted_from_step"].as_u64().unwrap() as usize;
    assert_eq!(summary["warnings"][0]["code"], "untrusted");
    let last = |name| *desk.column("panel.results/curve.csv", name).last().unwrap();
    assert!(last("stabilisation_work").abs() > last("fracture_energy"));
    for text in [exit.stdout, desk.read("panel.results/report.html")] {
        assert_contains(&text, &format!("from step {step} on"));
        assert_contains(&text, "stabilisation absorbed");
    }
}

#[test]
fn the_peak_of_a_cycle_is_in_the_sense_of_its_first_loading() {
    let summary = bar(&["control.to=[0.1, -0.2]", "control.steps=40"])
        .run()
        .unwrap()
        .summary;
    assert_near(summary.peak_force, 600.0, 0.01);
}

#[test]
fn a_snap_back_is_marked_as_a_jump() {
    let outcome = bar(&[
        "materials.sound.young=1 GPa",
        "loads.pull.displacement.x=0.21",
    ])
    .run()
    .unwrap();
    let marked: Vec<usize> = (0..)
        .zip(outcome.curve.column("jump").unwrap())
        .filter(|(_, jump)| **jump == 1.0)
        .map(|(step, _)| step)
        .collect();
    assert_eq!(marked, [outcome.summary.peak_step + 1]);
    assert_eq!(outcome.summary.jumps, marked);
}

#[test]
fn a_run_reports_its_progress_and_can_be_interrupted() {
    let (problem, flag) = (bar(&[]), Arc::new(AtomicBool::new(false)));
    let mut progress = Vec::new();
    let run = Run::new(&problem)
        .interrupt_on(Arc::clone(&flag))
        .on_step(|analysis| {
            progress.push(analysis.progress());
            flag.store(progress.len() == 6, Ordering::Relaxed);
        });
    let outcome = run.start().unwrap();
    assert_eq!(
        (outcome.stop, outcome.summary.status, outcome.summary.steps),
        (Some(Stop::Interrupted), Status::Stopped, 5)
    );
    assert_near(progress[5], 0.25, 1e-9);
}

#[test]
fn bad_input_exits_with_two_and_leaves_no_folder() {
    let desk = Desk::new();
    for (arguments, says) in [
        ("run none.toml --out out", "none.toml"),
        (
            "run bar.toml --out out --set control.step=5",
            "did you mean `steps`?",
        ),
        ("run bar.toml --out out --set supports=[]", "free to"),
        (
            "run bar.toml --out out --resume --set supports=[]",
            "free to",
        ),
        ("run bar.toml --out out --threads 0", "--threads"),
        (
            "run bar.toml --out out --checkpoint-every soon",
            "number of seconds",
        ),
    ] {
        let exit = desk.crackel(arguments).expect(2);
        assert_contains(exit.stderr, says);
        assert!(exit.stdout.is_empty() && !desk.path("out").exists());
    }
}
