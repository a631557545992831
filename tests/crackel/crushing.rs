//! Concrete in compression, against Model Code 2010, its crushing energy, and Kupfer's tests.

use crackel::Problem;
use crackel::mechanics::Mode;

use crate::block::{THICK, block, checked, column, finished, last};
use crate::fixture::assert_near;

const CONCRETE: &str = "materials.concrete={ preset = 'C30/37' }";

/// A prism between greased platens.
fn prism(height: f64, size: f64, assignments: &[&str]) -> Problem {
    let keys = format!(
        "supports = [{{ on = {{ y = 0 }}, fix = 'y' }}, {{ on = {{ x = 0, y = 0 }}, fix = 'x' }}]
        loads.press = {{ on = {{ y = {height} }}, displacement = {{ y = -4 }} }}"
    );
    block(
        [100.0, height],
        size,
        &keys,
        &[&[CONCRETE], assignments].concat(),
    )
}

#[test]
fn the_curve_is_that_of_the_model_code() {
    let (peak, young) = (0.7e-3 * 38_f64.powf(0.31), 21_500.0 * 3.8_f64.cbrt());
    let (k, history) = (
        young * peak / 38.0,
        format!("control.to=[{}, {}]", 50.0 * peak, 25.0 * peak),
    );
    for outcome in finished(&prism(200.0, 50.0, &[&history, "control.steps=30"])) {
        let curve = column(&outcome, "displacement")
            .iter()
            .zip(column(&outcome, "force"));
        for (shortening, force) in curve.take(outcome.summary.peak_step + 1) {
            let eta = shortening / 200.0 / peak;
            assert!(
                (force / (38.0 * 100.0 * THICK) - (k * eta - eta * eta) / (1.0 + (k - 2.0) * eta))
                    .abs()
                    < 0.03
            );
        }
        assert_near(outcome.summary.peak_force, 38.0 * 100.0 * THICK, 0.002);
        let stress = last(&outcome, "force") / (100.0 * THICK);
        assert!(stress > 0.0 && stress < 0.4 * 38.0);
        assert_near(outcome.analysis.fields().stresses[0][1], -stress, 0.005);
        assert_eq!(
            (outcome.summary.failure_load, outcome.summary.warnings.len()),
            (None, 0)
        );
    }
}

#[test]
fn the_work_after_the_peak_is_the_crushing_energy_on_any_mesh() {
    let whole = "materials.concrete={ young = 33550, poisson = 0.2, compressive_strength = 38, crushing_energy = 54.25 }";
    for (height, size, concrete) in [
        (200.0, 40.0, whole),
        (200.0, 10.0, whole),
        (400.0, 40.0, whole),
        (400.0, 10.0, whole),
        (400.0, 20.0, CONCRETE),
    ] {
        for outcome in finished(&prism(
            height,
            size,
            &[concrete, "control.stop.peak_fraction=0.05"],
        )) {
            let after = outcome.summary.external_work
                - column(&outcome, "fracture_energy")[outcome.summary.peak_step];
            assert_near(after, 54.25 * 100.0 * THICK, 0.1);
            assert_near(
                outcome.summary.crushing_work,
                outcome.summary.external_work,
                0.1,
            );
            assert_eq!(outcome.summary.failure_mode, Some(Mode::Crushing));
        }
    }
}

/// The peak stress in y of a square plate whose stress in x is a `ratio` of that.
fn biaxial(ratio: f64) -> f64 {
    let keys = format!(
        "supports = [{{ on = {{ y = 0 }}, fix = 'y' }}, {{ on = {{ x = 0 }}, fix = 'x' }}]
        loads.press = {{ on = {{ y = 100 }}, pressure = 60 }}
        loads.across = {{ on = {{ x = 100 }}, pressure = {} }}
        control = {{ loads = ['press', 'across'], steps = 200 }}",
        60.0 * ratio
    );
    let outcome = checked(&block([100.0; 2], 50.0, &keys, &[CONCRETE]));
    assert!(outcome.summary.collapse, "{:?}", outcome.summary.reason);
    outcome.summary.failure_load.unwrap() / (100.0 * THICK)
}

#[test]
fn the_biaxial_strength_is_kupfers() {
    for ratio in [0.2, 0.5, 1.0] {
        assert_near(
            biaxial(ratio),
            38.0 * (1.0 + 3.65 * ratio) / (1.0 + ratio).powi(2),
            0.03,
        );
    }
    let tensile = 0.3 * 30_f64.powf(2.0 / 3.0);
    for ratio in [0.03, 0.1, 0.3] {
        assert_near(
            biaxial(-ratio),
            tensile / (ratio + 0.8 * tensile / 38.0),
            0.1,
        );
    }
}

#[test]
fn cracks_along_the_compression_lower_the_strength() {
    let keys = "
        bars.ties = { line = [[0, 15], [400, 15]], repeat = { count = 10, step = [0, 30] }, diameter = 10, anchored = true }
        supports = [{ on = { y = 0 }, fix = 'y' }, { on = { x = 0 }, fix = 'x' }]
        loads.pull = { on = { x = 400 }, displacement = { x = 1.6 } }
        loads.press = { on = { y = 300 }, displacement = { y = -1 } }
        stages = [{ loads = ['pull'], steps = 10 }, { loads = ['press'], steps = 20 }]";
    let outcome = block([400.0, 300.0], 30.0, keys, &[CONCRETE])
        .run()
        .unwrap();
    assert_near(
        outcome.summary.peak_force / (400.0 * THICK),
        38.0 / (0.8 + 170.0 * 4e-3),
        0.15,
    );
}
