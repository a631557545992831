//! What concrete and steel do when their load turns back.

use crackel::Outcome;

use crate::block::{CRACKING, THICK, YOUNG, block, column, finished, last};
use crate::fixture::assert_near;

const PRISM: &str =
    "supports = [{ on = { y = 0 }, fix = 'y' }, { on = { x = 0, y = 0 }, fix = 'x' }]
    loads.press = { on = { y = 200 }, displacement = { y = -1 } }";

/// The displacement at which the force first comes down to some value after a step.
fn where_it_falls_to(outcome: &Outcome, step: usize, force: f64) -> f64 {
    let [x, y] = ["displacement", "force"].map(|it| column(outcome, it));
    let after = (step..y.len()).find(|&it| y[it] <= force).unwrap();
    x[after] + (x[after - 1] - x[after]) * (force - y[after]) / (y[after - 1] - y[after])
}

#[test]
fn crushing_leaves_the_permanent_strain_that_karsan_and_jirsa_measured() {
    let peak = 200.0 * 0.7e-3 * 38_f64.powf(0.31);
    for reach in [0.8, 1.0] {
        let history = format!(
            "control={{ to = [{}, {}], steps = 40 }}",
            reach * peak,
            0.17 * reach * peak
        );
        let assignments = ["materials.concrete={ preset = 'C30/37' }", &history];
        for outcome in finished(&block([100.0, 200.0], 50.0, PRISM, &assignments)) {
            let left = where_it_falls_to(&outcome, outcome.summary.peak_step, 0.0);
            assert_near(left, peak * (0.145 * reach * reach + 0.13 * reach), 0.25);
        }
    }
}

#[test]
fn a_crack_that_closes_gives_the_stiffness_back() {
    let assignments = [
        CRACKING[0],
        CRACKING[1],
        "control={ to = [-0.2, 0.05], steps = 50 }",
    ];
    let keys = format!(
        "{PRISM}\nflaws = [{{ line = [[0, 103], [10, 103]], faces = 'closed', friction = 0.7 }}]"
    );
    for outcome in finished(&block([100.0, 200.0], 10.0, &keys, &assignments)) {
        assert!(outcome.summary.cracks > 0);
        assert_near(
            last(&outcome, "force"),
            YOUNG * 100.0 * THICK * 0.05 / 200.0,
            0.03,
        );
    }
}

#[test]
fn steel_that_has_yielded_turns_back_as_menegotto_and_pinto_have_it() {
    let keys = "supports = [{ on = { y = 0 }, fix = ['x', 'y'] }]
        bars.bar = { line = [[50, 0], [50, 200]], diameter = 10, yield_strength = 500, bond = 'none', anchored = true }
        loads.pull = { on = { y = 200 }, displacement = { x = 0, y = 1 } }
        control = { to = [4, -1], steps = 90 }";
    let assignments = ["materials.concrete={ young = 1e-3, poisson = 0 }"];
    let [outcome, _] = finished(&block([100.0, 200.0], 100.0, keys, &assignments));
    let turn = outcome.summary.peak_step;
    let [x, y] = ["displacement", "force"].map(|it| &column(&outcome, it)[turn..]);
    // The curvature after seven yield strains of flow, by Filippou, Popov and Bertero (1983), is between 1.9 and 2.5.
    for (stretch, force) in x.iter().zip(y) {
        let strain = (4.0 - stretch) / (2.0 * 200.0 * 500.0 / 200e3);
        let expected = 1.0 - 2.0 * strain / (1.0 + strain.abs().powf(2.0)).sqrt();
        assert!(
            (force / y[0] - expected).abs() < 0.2,
            "{stretch}: {} for {expected}",
            force / y[0]
        );
    }
    assert!(where_it_falls_to(&outcome, turn, -0.8 * y[0]) < 4.0 - 1.5);
}
