//! Bars against closed forms, on quadrilaterals and triangles of two sizes, and askew to the mesh.

use std::f64::consts::FRAC_PI_4;

use crackel::mechanics::{BarPoint, Mode};
use crackel::{Outcome, Problem};

use crate::block::{CRACKING, THICK, YOUNG, block, checked, column, finished, last};
use crate::fixture::assert_near;

pub const STEEL: f64 = 200e3;
pub const STRENGTH: &str = "materials.concrete.compressive_strength=38";
const DIAMETER: f64 = 12.0;
const AREA: f64 = FRAC_PI_4 * DIAMETER * DIAMETER;

/// n ρ of one such bar in 100 × 100.
const SHARE: f64 = STEEL / YOUNG * AREA / (100.0 * THICK);

/// The slip of a long bar at a face or a crack, with Model Code 2010's good bond in concrete of 38 MPa.
fn slip(stress: f64, share: f64) -> f64 {
    (1.4 * DIAMETER * stress * stress / (8.0 * 2.5 * 38_f64.sqrt() * STEEL * (1.0 + share)))
        .powf(1.0 / 1.4)
}

fn transfer_length(stress: f64) -> f64 {
    2.0 * slip(stress, SHARE) * STEEL / (0.6 * stress)
}

/// A prism of 100 × 100 with one bar, which is pulled at both ends. It lies at an angle to the grid.
fn tie(length: f64, size: f64, degrees: f64, assignments: &[&str]) -> Problem {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let at = |x: f64, y: f64| format!("[{}, {}]", cos * x - sin * y, sin * x + cos * y);
    let keys = format!(
        "bars.main = {{ line = [{}, {}], diameter = {DIAMETER} }}
        supports = [{{ on = 'main.start', fix = ['x', 'y'] }}]
        loads.pull = {{ on = 'main.end', displacement = {{ x = {cos}, y = {sin} }} }}",
        at(0.0, 50.0),
        at(length, 50.0),
    );
    let corners = [
        at(0.0, 0.0),
        at(length, 0.0),
        at(length, 100.0),
        at(0.0, 100.0),
    ]
    .join(", ");
    let outline = format!("geometry.outline={{ corners = [{corners}] }}");
    block(
        [1.0; 2],
        size,
        &keys,
        &[&[STRENGTH, &outline], assignments].concat(),
    )
}

/// The points with the least and the greatest slip.
fn extremes(outcome: &Outcome) -> [BarPoint; 2] {
    let mut points = outcome.analysis.bars();
    points.sort_by(|a, b| a.slip.total_cmp(&b.slip));
    [points[0], points[points.len() - 1]]
}

#[test]
fn a_long_bar_slips_out_as_the_closed_form_says() {
    for (size, degrees) in [(25.0, 0.0), (12.5, 0.0), (25.0, 27.0)] {
        for outcome in finished(&tie(
            1000.0,
            size,
            degrees,
            &["control={ steps = 3, to = 0.45 }"],
        )) {
            let stress = last(&outcome, "force") / AREA;
            assert!(stress > 250.0);
            for end in extremes(&outcome) {
                assert_near(end.slip.abs(), slip(stress, SHARE), 0.05);
                assert_near(end.stress, stress, 0.01);
            }
        }
    }
}

#[test]
fn one_crack_in_a_long_tie_is_as_wide_as_the_closed_form_says() {
    let flaw = "flaws=[{ line = [[703, -1], [703, 101]], faces = 'open' }]";
    for size in [25.0, 12.5] {
        for outcome in finished(&tie(
            1400.0,
            size,
            0.0,
            &[flaw, "control={ steps = 3, to = 0.7 }"],
        )) {
            let (stress, segments) = (last(&outcome, "force") / AREA, outcome.analysis.segments());
            let width = segments
                .iter()
                .map(|it| it.opening * it.length)
                .sum::<f64>()
                / 100.0;
            assert_near(width, 2.0 * slip(stress, SHARE), 0.05);
            assert_near(last(&outcome, "steel_stress"), stress, 0.01);
        }
    }
}

#[test]
fn a_long_tie_cracks_one_crack_at_a_time_at_the_spacing_of_its_bond() {
    let transfer = transfer_length(3.0 * (1.0 + SHARE) * 100.0 * THICK / AREA);
    let mut widths = Vec::new();
    for (size, degrees, cells) in [
        (25.0, 0.0, "quads"),
        (25.0, 27.0, "triangles"),
        (12.5, 0.0, "triangles"),
    ] {
        let cells = format!("mesh.cells={cells}");
        let outcome = checked(&tie(
            2000.0,
            size,
            degrees,
            &[CRACKING[0], CRACKING[1], &cells, "control.to=3"],
        ));
        let counts = column(&outcome, "main_cracks");
        // Hairlines come and go before the first crack. After it, two stretches that are alike may crack together.
        let (first, forces) = (outcome.summary.jumps[0], column(&outcome, "force"));
        assert_eq!(counts[first], 1.0);
        assert!(
            counts[first..]
                .windows(2)
                .all(|pair| pair[1] <= pair[0] + 2.0),
            "{counts:?}"
        );
        assert!(outcome.summary.jumps.len() >= 3);
        assert_near(
            outcome.summary.first_crack.unwrap().force,
            3.0 * (1.0 + SHARE) * 100.0 * THICK,
            0.05,
        );
        let formed = forces
            .iter()
            .position(|&force| force > 1.02 * forces[first - 1])
            .unwrap()
            - 1;
        assert!(
            (1.0..2.0).contains(&(2000.0 / (counts[formed] + 1.0) / transfer)),
            "{counts:?}"
        );
        assert!(outcome.summary.stabilisation_work.abs() < 0.05 * outcome.summary.fracture_energy);
        widths.push(last(&outcome, "mean_width"));
    }
    widths
        .iter()
        .for_each(|&width| assert_near(width, widths[0], 0.25));
}

/// A short bar in a stiff block, which is pulled at its end.
fn pull_out(assignments: &[&str]) -> Problem {
    let keys = "
        bars.main = { line = [[70, 52], [100, 52]], diameter = 12 }
        supports = [{ on = { x = 0 }, fix = ['x', 'y'] }]
        loads.pull = { on = 'main.end', displacement = { x = 10 } }";
    block([100.0; 2], 20.0, keys, &[&[STRENGTH], assignments].concat())
}

#[test]
fn a_short_bar_follows_each_kind_of_bond_and_loses_its_anchorage() {
    let surface = 4.0 * AREA / DIAMETER * 30.0;
    let good = 2.5 * 38_f64.sqrt();
    for (bond, peak, residual) in [
        ("'good'", good, 0.4 * good),
        ("'poor'", 0.5 * good, 0.2 * good),
        ("[[0.1, 5], [2, 1]]", 5.0, 1.0),
    ] {
        for outcome in finished(&pull_out(&[&format!("bars.main.bond={bond}")])) {
            assert_near(outcome.summary.peak_force, peak * surface, 0.01);
            assert_near(last(&outcome, "force"), residual * surface, 0.01);
            assert_near(
                outcome.summary.bond_work,
                outcome.summary.external_work,
                0.01,
            );
            assert_eq!(outcome.summary.failure_mode, Some(Mode::Anchorage));
        }
    }
}

#[test]
fn bond_unloads_stiffly_and_slides_back_on_friction() {
    for outcome in finished(&pull_out(&["control.to=[0.1, 0.05]"])) {
        assert_near(
            last(&outcome, "force"),
            -0.25 * outcome.summary.peak_force,
            0.02,
        );
        assert_eq!(outcome.summary.failure_load, None);
    }
}

/// A loose bar of 100 mm, which is anchored at its start.
fn loose(assignments: &[&str]) -> Problem {
    let bar = "bars.main={ line = [[0, 52], [100, 52]], diameter = 12, bond = 'none', anchored = 'start', \
               yield_strength = 500, tensile_strength = 595, ultimate_strain = 0.05 }";
    let held = "supports=[{ on = { x = 0 }, fix = ['x', 'y'] }]";
    pull_out(&[&[bar, held], assignments].concat())
}

#[test]
fn steel_yields_hardens_and_unloads() {
    for outcome in finished(&loose(&["control.to=[0.2, 0.18]"])) {
        let hardened = 500.0 + 2000.0 * (0.02 - 0.0025);
        assert_near(
            outcome.summary.first_yield.unwrap().force,
            500.0 * AREA,
            0.01,
        );
        assert_near(outcome.summary.peak_force, hardened * AREA, 0.001);
        assert_near(last(&outcome, "force"), (hardened - 400.0) * AREA, 0.01);
        assert_near(
            outcome.summary.steel_work,
            0.5 * (500.0 + hardened) * (0.02 - hardened / STEEL) * 100.0 * AREA,
            0.01,
        );
    }
}

#[test]
fn steel_ruptures_at_its_ultimate_strain() {
    for outcome in finished(&loose(&[])) {
        let rupture = outcome.summary.first_rupture.unwrap();
        assert_near(rupture.force, 595.0 * AREA, 0.01);
        assert_near(rupture.displacement, 5.0, 0.02);
        assert!(last(&outcome, "force").abs() < 1e-3 * rupture.force);
        assert_eq!(outcome.summary.failure_mode, Some(Mode::Rupture));
    }
}

#[test]
fn a_bar_bridges_a_sliding_crack_by_dowel_action() {
    let keys = "
        flaws = [{ line = [[103, -1], [103, 101]], faces = 'open' }]
        bars.main = { line = [[5, 52], [195, 52]], diameter = 12, yield_strength = 500 }
        supports = [{ on = { x = 0 }, fix = ['x', 'y'] }]
        loads.shear = { on = { x = 200 }, displacement = { x = 0, y = 3 } }";
    for outcome in finished(&block(
        [200.0, 100.0],
        20.0,
        keys,
        &[STRENGTH, "control.steps=10"],
    )) {
        assert_near(
            last(&outcome, "force"),
            1.3 * DIAMETER * DIAMETER * (38.0 * 500_f64).sqrt(),
            0.02,
        );
    }
}

#[test]
fn a_mat_resists_shrinkage_both_ways_and_warms_with_the_concrete() {
    let keys = "
        bars.mat = { mat = { spacing = 50, cover = 0.01 }, diameter = 8, bond = 'perfect' }
        supports = [{ on = { x = 0, y = 0 }, fix = ['x', 'y'] }, { on = { x = 1000, y = 0 }, fix = 'y' }]
        control.steps = 1";
    let middle = |load: &str| {
        let outcome = checked(&block([1000.0; 2], 50.0, keys, &[load]));
        let points = outcome.analysis.bars().into_iter();
        let near = points.filter(|it| it.at.iter().all(|x| (x - 500.0).abs() < 100.0));
        near.map(|it| it.stress).collect::<Vec<_>>()
    };
    let share = STEEL * FRAC_PI_4 * 64.0 / (50.0 * THICK) * 0.8 / YOUNG;
    let shrunk = middle("loads.a.shrinkage=4e-4");
    assert!(shrunk.len() > 50);
    shrunk
        .into_iter()
        .for_each(|stress| assert_near(stress, -STEEL * 4e-4 / (1.0 + share), 0.01));
    assert!(
        middle("loads.a.temperature=30")
            .iter()
            .all(|stress| stress.abs() < 0.01)
    );
}
