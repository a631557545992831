//! Confined concrete, against Model Code 2010 and tests of narrow plates.

use std::f64::consts::PI;

use crate::block::{THICK, block, checked};
use crate::fixture::{assert_contains, assert_near};
use crate::revolution::ring;

const CONCRETE: &str = "materials.concrete={ preset = 'C30/37' }";

/// The code's strength under a pressure, both over fc, and the strain at which it is reached.
fn by_the_code(pressure: f64) -> [f64; 2] {
    let strength = 1.0 + 3.5 * pressure.powf(0.75);
    [
        strength,
        0.7e-3 * 38_f64.powf(0.31) * (1.0 + 5.0 * (strength - 1.0)),
    ]
}

/// A cylinder of 150 by 200 between greased platens, pressed a little beyond a `strain`. This is its strength over fc.
fn cylinder(strain: f64, assignments: &[&str]) -> f64 {
    let keys = format!(
        "supports = [{{ on = {{ y = 0 }}, fix = 'y' }}]
        loads.press = {{ on = {{ y = 200 }}, displacement = {{ y = {} }} }}
        stages = [{{ loads = 'press', steps = 30 }}]",
        -240.0 * strain
    );
    let outcome = checked(&ring(
        [0.0, 75.0],
        200.0,
        25.0,
        &keys,
        &[&[CONCRETE], assignments].concat(),
    ));
    outcome.summary.peak_force / (PI * 75.0 * 75.0 * 38.0)
}

#[test]
fn a_cylinder_under_pressure_or_in_hoops_has_the_strength_of_the_code() {
    assert_near(cylinder(by_the_code(0.0)[1], &[]), 1.0, 0.05);
    for pressure in [0.05, 0.3] {
        let [strength, strain] = by_the_code(pressure);
        let fluid = format!(
            "loads.cell={{ on = {{ x = 75 }}, pressure = {} }}",
            38.0 * pressure
        );
        let stages = "stages=[{ loads = 'cell', steps = 1 }, { loads = 'press', steps = 30 }]";
        assert_near(cylinder(strain, &[&fluid, stages]), strength, 0.05);
        let hoops = format!(
            "bars.hoops={{ ring = [75, 6.25], repeat = {{ count = 16, step = [0, 12.5] }}, diameter = 6, area = {}, yield_strength = 500 }}",
            38.0 * pressure * 75.0 * 12.5 / 500.0
        );
        assert_near(cylinder(strain, &[&hoops]), strength, 0.1);
    }
}

const PRISM: &str =
    "supports = [{ on = { y = 0 }, fix = 'y' }, { on = { x = 0, y = 0 }, fix = 'x' }]
    loads.press = { on = { y = 200 }, displacement = { y = -7 } }
    control.steps = 100";

#[test]
fn stated_hoops_raise_the_strength_and_the_strains() {
    // 7.2.3.1.6: two legs of 8 every 50 round a core of 200.
    let pressure = 2.0 * PI * 16.0 * 500.0 / (50.0 * 200.0) * (1.0 - 50.0 / 200.0) / 38.0;
    let hoops = "materials.concrete.confinement={ diameter = 8, spacing = 50, yield_strength = 500, core_diameter = 200 }";
    let problem = block(
        [200.0; 2],
        200.0,
        PRISM,
        &[CONCRETE, hoops, "mesh.cells='grid'"],
    );
    let outcome = checked(&problem);
    let ([strength, strain], summary) = (by_the_code(pressure), &outcome.summary);
    assert_near(summary.peak_force, strength * 38.0 * 200.0 * THICK, 0.01);
    assert_near(summary.peak_displacement, 200.0 * strain, 0.06);
    let mut fallen = outcome.analysis.steps()[summary.peak_step..]
        .iter()
        .map(|it| it.loads[0]);
    let ultimate = fallen
        .find(|it| it.force < 0.85 * summary.peak_force)
        .unwrap();
    assert_near(
        ultimate.displacement,
        200.0 * (0.0035 + 0.2 * pressure),
        0.1,
    );
}

#[test]
fn plane_strain_confines_as_a_second_compression_does() {
    let outcome = checked(&block(
        [100.0, 200.0],
        100.0,
        PRISM,
        &[CONCRETE, "model.plane='strain'"],
    ));
    // Kupfer's strength at a ratio of 0.2.
    assert_near(outcome.summary.peak_force, 1.2 * 38.0 * 100.0 * THICK, 0.02);
}

#[test]
fn a_narrow_plate_carries_what_hawkins_found() {
    let keys = "supports = [{ on = { y = 0 }, fix = 'y' }]
        loads.plate = { on = { x = [0, 25], y = 150 }, displacement = { x = 0, y = -0.8 } }
        control = { steps = 30, stop.peak_fraction = 0.9 }";
    let outcome = ring([0.0, 75.0], 150.0, 6.25, keys, &[CONCRETE])
        .run()
        .unwrap();
    // Hawkins (1968): fc + 50 √fc (√(A₂/A₁) − 1), in psi.
    let expected = 38.0 + 4.15 * 38_f64.sqrt() * 2.0;
    assert_near(outcome.summary.peak_force / (PI * 625.0), expected, 0.15);
}

#[test]
fn hoops_that_cannot_be_are_refused() {
    for (hoops, cause) in [
        (
            "pressure = 2, spacing = 50",
            "a `pressure` or its hoops, not both",
        ),
        ("pressure = 2000", "above the concrete's strength"),
        (
            "diameter = 8, spacing = 50, core = [200, 200]",
            "`yield_strength` is missing",
        ),
        (
            "diameter = 8, spacing = 300, yield_strength = 500, core = [200, 200]",
            "confine nothing",
        ),
        (
            "diameter = 8, spacing = 50, yield_strength = 500, core = [200, 200], legs = [1, 2]",
            "two legs or more",
        ),
    ] {
        let hoops = format!("materials.concrete.confinement={{ {hoops} }}");
        assert_contains(
            block([100.0, 200.0], 100.0, PRISM, &[CONCRETE, &hoops])
                .model()
                .unwrap_err(),
            cause,
        );
    }
}

#[test]
fn hoops_that_count_twice_or_do_not_fit_are_doubted() {
    let keys = "supports = [{ on = { y = 0 }, fix = 'y' }]
        bars.hoops = { ring = [70, 100], diameter = 8 }
        loads.press = { on = { y = 200 }, displacement = { y = -0.01 } }
        control.steps = 1";
    let hoops = "materials.concrete.confinement={ diameter = 8, spacing = 50, yield_strength = 500, core_diameter = 1400 }";
    let warnings = ring([0.0, 75.0], 200.0, 25.0, keys, &[CONCRETE, hoops])
        .run()
        .unwrap()
        .summary
        .warnings;
    for cause in ["they count twice", "this core is 1400 mm across"] {
        assert_contains(format!("{warnings:?}"), cause);
    }
}
