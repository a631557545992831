//! `crackel fit`.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crackel::fit::Fit;
use crackel::{Problem, Status};

use crate::fixture::{Desk, assert_contains, assert_near};

/// The bar with its closed-form curve for E = 30 GPa, ft = 3 MPa and Gf = 100 N/m, up to `reach`.
fn desk_with_test(reach: f64) -> Desk {
    let mut test = "Displacement (mm),Load (kN)\n0,0\n".to_owned();
    for opening in (0..=100).map(|i| reach * f64::from(i) / 100.0) {
        let stress = 3.0 * (-3.0 * opening / 0.1_f64).exp();
        let displacement = opening + 50.0 * stress / 30_000.0;
        writeln!(test, "{displacement},{}", stress * 200.0 / 1000.0).unwrap();
    }
    let desk = Desk::new();
    desk.write("test.csv", test);
    desk
}

const OFF: &str = "--set control.steps=100 --set materials.weak.tensile_strength=1.5MPa \
                   --set materials.weak.fracture_energy=200N/m";

#[test]
fn recovers_the_bar_and_writes_a_problem_that_gives_the_fitted_curve() {
    let desk = desk_with_test(0.1);
    let fit = format!("fit bar.toml test.csv --vary ft,Gf {OFF} --out fits/a --threads 2");
    assert_contains(desk.crackel(&fit).expect(0).stdout, "N/mm², from 1.5");
    let summary = desk.json("fits/a/fit.json");
    let value = |index: usize| summary["parameters"][index]["value"].as_f64().unwrap();
    assert_near(value(0), 3.0, 0.02);
    assert_near(value(1), 0.1, 0.02);
    assert_eq!(summary["warnings"], serde_json::json!([]));
    assert_eq!(
        summary["runs"],
        desk.column("fits/a/runs.csv", "misfit").len()
    );

    let fitted = desk.read("fits/a/fitted.toml");
    assert_contains(&fitted, &format!("\"{} MPa\"", value(0)));
    assert_contains(&fitted, "# as measured");
    desk.crackel("run fits/a/fitted.toml").expect(0);
    assert_eq!(
        desk.column("fitted.results/curve.csv", "force"),
        desk.column("fits/a/fit.csv", "force")
    );

    desk.crackel(&fit.replace("--threads 2", "--threads 1"))
        .expect(0);
    assert_eq!(desk.json("fits/a/fit.json"), summary);
}

#[test]
fn warns_of_parameters_that_act_alike_and_of_a_test_that_goes_further() {
    let desk = desk_with_test(0.2);
    let vary = "--vary materials.weak.young,materials.sound.young --set control.steps=100";
    let stderr = desk
        .crackel(&format!("fit bar.toml test.csv {vary}"))
        .expect(0)
        .stderr;
    assert_contains(
        &stderr,
        "cannot tell `materials.weak.young` from `materials.sound.young`",
    );
    assert_contains(&stderr, "only the first 50 % of the measured range");
}

#[test]
fn a_fit_that_is_cut_short_keeps_its_best_values() {
    let desk = desk_with_test(0.1);
    let exit = desk.crackel(&format!(
        "fit bar.toml test.csv --vary ft,Gf {OFF} --max-runs 7"
    ));
    assert_contains(exit.expect(3).stderr, "not converged within 7 runs");
    let summary = desk.json("bar.fit/fit.json");
    assert!(summary["misfit"].as_f64() < summary["start_misfit"].as_f64());

    let mut problem = Problem::load(desk.path("bar.toml")).unwrap();
    problem.set("measured.file", "test.csv").unwrap();
    let flag = Arc::new(AtomicBool::new(false));
    let fit = Fit::new(&problem, ["Gf"]).interrupt_on(Arc::clone(&flag));
    let fitted = fit.on_run(|_| flag.store(true, Ordering::Relaxed)).start();
    let summary = fitted.unwrap().summary;
    assert_eq!((summary.status, summary.runs), (Status::Stopped, 1));
    assert_eq!(summary.parameters[0].value, 0.1);
}

#[test]
fn bad_input_is_named_and_no_file_is_lost() {
    let desk = desk_with_test(0.1);
    desk.write("mine/fitted.toml", "mine");
    desk.write("metres.csv", "u (m),F (N)\n0,0\n0.005,600\n0.1,30\n");
    for (arguments, message) in [
        ("--vary ft", "no measured curve"),
        (
            "test.csv --vary tensile_strenght",
            "did you mean `tensile_strength`?",
        ),
        ("test.csv --vary ft,tensile_strength", "varied twice"),
        (
            "test.csv --vary model.plane",
            "does not start with a finite number",
        ),
        (
            "test.csv --vary E --set materials.sound.young=4e4",
            "the materials differ in `young`",
        ),
        (
            "test.csv --vary materials.weak.poisson --set materials.weak.poisson=0",
            "starts at 0",
        ),
        ("test.csv --vary ft --out mine", "which no fit wrote"),
        ("metres.csv --vary ft", "check the units"),
    ] {
        let exit = desk.crackel(&format!("fit bar.toml {arguments}")).expect(2);
        assert_contains(exit.stderr, message);
    }
    assert_eq!(desk.read("mine/fitted.toml"), "mine");
}

#[test]
#[ignore = "takes a minute; `.ci/run` runs it"]
fn recovers_the_beam_from_a_cohesive_solution_and_a_start_off_by_two() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/cases");
    let mut problem = Problem::load(cases.join("beam.toml")).unwrap();
    for assignment in [
        "measured.file=beam-cohesive.csv",
        "materials.concrete.young=40000",
        "materials.ends.young=40000",
        "materials.concrete.tensile_strength=1.2",
        "materials.concrete.fracture_energy=0.226",
    ] {
        problem.assign(assignment).unwrap();
    }
    let summary = Fit::new(&problem, ["E", "ft", "Gf"])
        .start()
        .unwrap()
        .summary;
    assert_eq!(summary.status, Status::Finished);
    for (estimate, truth) in summary.parameters.iter().zip([20_000.0, 2.4, 0.113]) {
        assert_near(estimate.value, truth, 0.1);
    }
}
