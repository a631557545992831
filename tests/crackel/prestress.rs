//! Pretensioned and post-tensioned beams against beam theory.

use crackel::{Outcome, Problem};

use crate::bars::{STEEL, STRENGTH};
use crate::block::{THICK, YOUNG, block, finished, last};
use crate::fixture::assert_near;

const SPAN: f64 = 4000.0;
const SECTION: f64 = 200.0 * THICK;
const INERTIA: f64 = THICK * 200.0 * 200.0 * 200.0 / 12.0;

/// A beam of 200 mm with a tendon of 100 mm² at 1,000 MPa, 30 mm below its axis.
fn beam(assignments: &[&str]) -> Problem {
    let keys = "
        bars.tendon = { line = [[0, 70], [4000, 70]], diameter = 10, area = 100, bond = [[0, 5], [1, 5]] }
        supports = [{ on = { x = 0, y = 0 }, fix = ['x', 'y'] }, { on = { x = 4000, y = 0 }, fix = 'y' }]
        loads.stressing = { prestress = 1000, bars = 'tendon' }
        gauges.camber = { displacement = [2000, 100], along = 'y' }
        control.steps = 2";
    let mut problem = block([SPAN, 200.0], 20.0, keys, &[STRENGTH]);
    assignments
        .iter()
        .for_each(|it| problem.assign(it).unwrap());
    problem
}

fn stress_at(outcome: &Outcome, x: f64) -> f64 {
    let points = outcome.analysis.bars();
    let pair = points.windows(2).find(|pair| pair[1].at[0] >= x).unwrap();
    pair[0].stress
        + (pair[1].stress - pair[0].stress) * (x - pair[0].at[0]) / (pair[1].at[0] - pair[0].at[0])
}

#[test]
fn pretension_enters_over_its_transfer_length_and_cambers_the_beam() {
    let stress = 1000.0 / (1.0 + STEEL / YOUNG * 100.0 * (1.0 / SECTION + 900.0 / INERTIA));
    let transfer = stress * 10.0 / (4.0 * 5.0);
    for size in ["mesh.size=25", "mesh.size=12.5"] {
        for outcome in finished(&beam(&[size])) {
            assert_near(stress_at(&outcome, 2000.0), stress, 0.005);
            for part in [0.3, 0.9] {
                assert_near(stress_at(&outcome, part * transfer), part * stress, 0.02);
            }
            let curvature = 100.0 * stress * 30.0 / (YOUNG * INERTIA);
            assert_near(
                last(&outcome, "camber"),
                curvature * (SPAN * SPAN / 8.0 - transfer * transfer / 6.0),
                0.05,
            );
        }
    }
}

#[test]
fn a_jack_leaves_its_stress_along_a_curved_tendon_which_lifts_the_beam() {
    let tendon =
        "bars.tendon={ arc = [[0, 100], [2000, 40], [4000, 100]], diameter = 10, area = 100 }";
    for outcome in finished(&beam(&[tendon, "loads.stressing.post_tensioned=true"])) {
        [100.0, 2000.0, 3900.0]
            .into_iter()
            .for_each(|x| assert_near(stress_at(&outcome, x), 1000.0, 0.005));
        assert_near(
            last(&outcome, "camber"),
            5.0 * 1e5 * 60.0 * SPAN * SPAN / (48.0 * YOUNG * INERTIA),
            0.05,
        );
    }
}

#[test]
fn a_grouted_tendon_follows_its_section_and_a_greased_one_the_whole_beam() {
    let local = STEEL * (1e4 * SPAN / 4.0) * 30.0 / (YOUNG * INERTIA);
    for (bond, rise) in [("perfect", 0.9 * local), ("none", 0.5 * local)] {
        let mut problem = beam(&[
            &format!("bars.tendon.bond={bond}"),
            "loads.stressing.post_tensioned=true",
            "loads.jack={ on = { x = 2000, y = 200 }, force = { y = -1e4 } }",
            "stages=[{ loads = ['stressing'], steps = 1 }, { loads = ['jack'], steps = 1 }]",
        ]);
        problem.remove("control");
        for outcome in finished(&problem) {
            // The tendon takes a part of the moment itself.
            let eased = 1.0 + STEEL / YOUNG * 100.0 * (1.0 / SECTION + 900.0 / INERTIA);
            assert_near(stress_at(&outcome, 1800.0) - 1000.0, rise / eased, 0.05);
        }
    }
}
