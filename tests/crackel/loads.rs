//! Held displacements, varying pressure, imposed strains and spreaders, against closed forms.

use crate::block::{CRACKING, THICK, YOUNG, block, column, finished, last};
use crate::fixture::assert_near;

const HELD_AT_BOTH_ENDS: &str = "
    supports = [{ on = [{ x = 0 }, { x = 400 }], fix = 'x' }, { on = { x = 0, y = 0 }, fix = 'y' }]
    gauges.end = { reaction = { x = 400 }, along = 'x' }";

#[test]
fn a_restrained_bar_that_cools_or_shrinks_pulls_on_its_ends() {
    let stress = YOUNG * 1e-5 * 20.0;
    // In plane strain the bar is held in its depth as well.
    for (plane, stress) in [("stress", stress), ("strain", stress / 0.8)] {
        for load in [
            "temperature=-20",
            "temperature=-36 °F",
            "shrinkage=2e-4",
            "shrinkage=0.2 mm/m",
        ] {
            let keys = [
                &format!("model.plane={plane}"),
                &format!("loads.cold.{load}"),
                "control.steps=3",
            ];
            for outcome in finished(&block([400.0, 50.0], 25.0, HELD_AT_BOTH_ENDS, &keys)) {
                assert_near(last(&outcome, "end"), stress * 50.0 * THICK, 1e-9);
                if plane == "stress" {
                    assert_near(outcome.summary.peak_force, last(&outcome, "end"), 1e-9);
                    assert_near(
                        last(&outcome, "elastic_energy"),
                        0.5 * stress * stress / YOUNG * 400.0 * 50.0 * THICK,
                        1e-9,
                    );
                }
            }
        }
    }
}

#[test]
fn a_bar_that_cools_in_one_part_cracks_at_its_strength_under_every_control() {
    let keys = "
        loads.cold = { temperature = -200, regions = { x = [0, 100] } }
        gauges.stretch = { opening = [[150, 25], [250, 25]] }
        materials.weak = { regions = { x = [180, 220] }, young = 30000, poisson = 0.2, tensile_strength = 3, fracture_energy = 0.1 }";
    for control in [
        "{ steps = 40 }",
        "{ steps = 40, gauge = 'stretch', to = 0.2 }",
        "{ steps = 40, arc_length = true }",
        "{ to = [0.4, -0.1, 1] }",
    ] {
        let problem = block(
            [400.0, 50.0],
            12.5,
            &format!("{HELD_AT_BOTH_ENDS}{keys}"),
            &[&format!("control={control}")],
        );
        for outcome in finished(&problem) {
            let peak = column(&outcome, "end").iter().copied().fold(0.0, f64::max);
            assert_near(peak, 3.0 * 50.0 * THICK, 0.01);
            assert_near(outcome.summary.fracture_energy, 0.1 * 50.0 * THICK, 0.05);
            assert_near(outcome.summary.greatest_crack_width, 0.2, 0.05);
        }
    }
}

#[test]
fn a_free_beam_that_is_warmer_on_top_curls_without_stress() {
    let keys = "
        supports = [{ on = { x = 0, y = 0 }, fix = ['x', 'y'] }, { on = { x = 1000, y = 0 }, fix = 'y' }]
        loads.sun = { temperature = [-10, 30], over = { y = [0, 100] } }
        gauges.rise = { displacement = { x = 500, y = 0 }, along = 'y' }
        control.steps = 3";
    for outcome in finished(&block([1000.0, 100.0], 50.0, keys, &CRACKING)) {
        assert_near(
            last(&outcome, "rise"),
            1e-5 * 40.0 / 100.0 * 1000.0 * 1000.0 / 8.0,
            1e-6,
        );
        assert!(
            outcome
                .analysis
                .fields()
                .stresses
                .as_flattened()
                .iter()
                .all(|stress| stress.abs() < 1e-6)
        );
        assert_eq!(outcome.summary.warnings, []);
    }
}

#[test]
fn earth_pressure_has_the_resultant_and_the_moment_of_its_diagram() {
    let keys = "
        supports = [{ on = { x = 0, y = 0 }, fix = ['x', 'y'] }, { on = { x = 300, y = 0 }, fix = 'y' }]
        gauges.shear = { reaction = { x = 0, y = 0 }, along = '-x' }
        gauges.toe = { reaction = { x = 300, y = 0 }, along = 'y' }
        control.steps = 1";
    for load in [
        "pressure = [0, '20 kPa', '30 kPa']",
        "traction = [{ x = 0 }, { x = 0.02 }, { x = 0.03 }]",
    ] {
        // The ground's surface and its layer lie within cells.
        let load =
            format!("loads.earth={{ on = {{ x = 0 }}, {load}, over = {{ y = [1730, 530, 0] }} }}");
        for outcome in finished(&block([300.0, 2000.0], 200.0, keys, &[&load])) {
            let parts = [
                (0.01 * 1200.0, 930.0),
                (0.02 * 530.0, 265.0),
                (0.005 * 530.0, 530.0 / 3.0),
            ];
            assert_near(
                last(&outcome, "shear"),
                THICK * parts.iter().map(|it| it.0).sum::<f64>(),
                1e-9,
            );
            assert_near(
                300.0 * last(&outcome, "toe"),
                THICK * parts.iter().map(|it| it.0 * it.1).sum::<f64>(),
                1e-9,
            );
        }
    }
}

#[test]
fn a_load_that_holds_carries_the_weight_before_its_stage_and_gives_the_headline() {
    let keys = "
        supports = [{ on = { x = 0, y = 0 }, fix = ['x', 'y'] }, { on = { x = 1000, y = 0 }, fix = 'y' }]
        loads.floor = { on = { y = 100 }, pressure = 0.1 }
        loads.prop = { on = { x = 500, y = 0 }, displacement = { y = -1 }, hold = true }
        stages = [{ loads = 'floor', steps = 1 }, { loads = 'prop', steps = 2 }, { loads = 'floor', to = -1, steps = 1 }]";
    for outcome in finished(&block([1000.0, 100.0], 20.0, keys, &[])) {
        // The middle support of two spans carries five eighths.
        assert_near(
            column(&outcome, "prop_force")[1],
            -0.625 * 0.1 * 1000.0 * THICK,
            0.02,
        );
        assert_eq!(
            (
                outcome.summary.peak_load.as_str(),
                outcome.summary.peak_step
            ),
            ("prop", 3)
        );
        assert_eq!(
            outcome.summary.peak_force,
            column(&outcome, "prop_force")[3]
        );
    }
}

#[test]
fn a_spreader_keeps_its_ratio_past_the_peak_under_every_control() {
    let keys = "
        geometry.notches = { from = [200, 0], to = [200, 30], width = 4 }
        mesh.refine = { x = [160, 240], size = 6 }
        materials.ends = { regions = [{ x = [0, 160] }, { x = [240, 400] }], young = 30000, poisson = 0.2 }
        supports = [{ on = { x = 0, y = 0 }, fix = ['x', 'y'] }, { on = { x = 400, y = 0 }, fix = 'y' }]
        loads.jack = { on = [{ x = [90, 110], y = 100 }, { x = 300, y = 100 }], shares = [3, 1], displacement = { y = -0.2 } }
        loads.dead = { on = { x = 400, y = 100 }, force = { y = -1000 } }
        gauges.right = { reaction = { x = 400, y = 0 }, along = 'y' }
        gauges.mouth = { opening = [[190, 0], [210, 0]] }";
    let mut peaks = Vec::new();
    for control in [
        "steps = 30",
        "steps = 30, gauge = 'mouth', to = 0.3",
        "steps = 30, arc_length = true",
        "to = [0.5, 0.1, 1], steps = 40",
    ] {
        let stages =
            format!("stages=[{{ loads = 'dead', steps = 1 }}, {{ loads = 'jack', {control} }}]");
        for outcome in finished(&block(
            [400.0, 100.0],
            20.0,
            keys,
            &[CRACKING[0], CRACKING[1], &stages],
        )) {
            let [force, moved, right, factor] =
                ["force", "displacement", "right", "factor"].map(|name| column(&outcome, name));
            for step in 2..force.len() {
                assert!(
                    (right[step] - 1000.0 - force[step] * (0.75 * 0.25 + 0.25 * 0.75)).abs()
                        < 1e-3 * outcome.summary.peak_force
                );
                assert!((moved[step] - moved[1] - 0.2 * factor[step]).abs() < 1e-6);
            }
            assert!(last(&outcome, "force") < 0.5 * outcome.summary.peak_force);
            peaks.push(outcome.summary.peak_force);
        }
    }
    peaks
        .iter()
        .for_each(|&peak| assert_near(peak, peaks[0], 0.05));
}
