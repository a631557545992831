//! Beddings, springs, rollers, lifting and sliding, against closed forms.

use crate::block::{CRACKING, THICK, YOUNG, block, column, finished, last, on_both};
use crate::fixture::{assert_contains, assert_near};

/// Hetényi's beam of endless length.
#[test]
fn a_beam_on_a_bedding_sinks_as_winklers_does() {
    let keys = "
        supports = [{ on = { y = 0 }, bedding = '50 MPa/m' }, { on = { x = 0, y = 0 }, fix = 'x' }]
        loads.wheel = { on = { x = 4000, y = 100 }, force = { y = -1000 } }
        gauges.sag = { displacement = [4000, 0], along = '-y' }
        gauges.ground = { reaction = { y = 0 }, along = 'y' }
        method.enrichment = 'all'
        control.steps = 3";
    let (bed, bending) = (0.05 * THICK, YOUNG * THICK * 1e6 / 12.0);
    for outcome in finished(&block([8000.0, 100.0], 50.0, keys, &[])) {
        assert_near(
            last(&outcome, "sag"),
            1000.0 * (bed / (4.0 * bending)).powf(0.25) / (2.0 * bed),
            0.01,
        );
        assert_near(last(&outcome, "ground"), 1000.0, 1e-6);
        assert_near(
            last(&outcome, "bearing_energy"),
            0.75 * last(&outcome, "elastic_energy"),
            0.01,
        );
    }
}

#[test]
fn springs_share_a_load_with_the_body() {
    for place in ["{ x = 400 }", "[{ x = 400, y = 0 }, { x = 400, y = 50 }]"] {
        let keys = format!(
            "supports = [{{ on = {place}, spring = {{ x = '2 kN/mm', y = 500 }} }}]
            loads.push = {{ on = {{ x = 0 }}, force.x = 1000 }}
            control.steps = 1"
        );
        for outcome in finished(&block([400.0, 50.0], 25.0, &keys, &[])) {
            assert_near(
                last(&outcome, "displacement"),
                1000.0 / 2000.0 + 1000.0 * 400.0 / (YOUNG * 50.0 * THICK),
                0.002,
            );
            assert_near(last(&outcome, "bearing_energy"), 250.0, 1e-3);
        }
    }
}

#[test]
fn an_inclined_roller_pushes_along_its_direction() {
    let slanted =
        "geometry.outline={ corners = [[0, 0], [980, 0], [1020, 20], [1020, 100], [0, 100]] }";
    for (roller, outline) in [
        ("on = { x = 1000, y = 0 }, fix.along = [-1, 2]", None),
        ("on = 'seat', fix = 'normal'", Some(slanted)),
    ] {
        let seat = if outline.is_some() {
            "[[980, 0], [1020, 20]]"
        } else {
            "[[990, 0], [1010, 0]]"
        };
        let keys = format!(
            "groups.seat.line = {seat}
            supports = [{{ on = {{ x = 0, y = 0 }}, fix = ['x', 'y'] }}, {{ {roller} }}]
            loads.jack = {{ on = {{ x = 500, y = 100 }}, force.y = -1000 }}
            gauges.up = {{ reaction = 'seat', along = 'y' }}
            gauges.thrust = {{ reaction = {{ x = 0, y = 0 }}, along = 'x' }}
            control.steps = 1"
        );
        for outcome in finished(&block([1020.0, 100.0], 20.0, &keys, outline.as_slice())) {
            assert_near(last(&outcome, "thrust"), 0.5 * last(&outcome, "up"), 1e-6);
            if outline.is_none() {
                assert_near(last(&outcome, "up"), 500.0, 1e-6);
            }
        }
    }
}

/// Outside the middle third it bears on three times the distance from the load to the edge.
#[test]
fn a_rigid_block_lifts_off_its_bedding_and_comes_down_again() {
    let keys = "
        supports = [{ on = { y = 0 }, bedding = '20 MPa/m', tension = false }, { on = { x = 0, y = 0 }, fix = 'x' }]
        loads.edge = { on = { x = 1000, y = 1000 }, force.y = -15000 }
        loads.middle = { on = { x = 500, y = 1000 }, force.y = -10000 }
        gauges.toe = { displacement = [1000, 0], along = '-y' }
        gauges.heel = { displacement = [0, 0], along = '-y' }
        stages = [{ loads = 'middle', steps = 1 }, { loads = 'edge', to = [1, 0], steps = 20 }]";
    for outcome in finished(&block(
        [1000.0, 1000.0],
        100.0,
        keys,
        &["materials.concrete.young=3e5"],
    )) {
        let (toe, heel, bearing) = (
            column(&outcome, "toe"),
            column(&outcome, "heel"),
            3.0 * 200.0,
        );
        let sunk = 2.0 * 25_000.0 / (0.02 * THICK * bearing);
        assert_near(toe[11], sunk, 0.01);
        assert_near(heel[11], sunk * (1.0 - 1000.0 / bearing), 0.01);
        assert_near(
            last(&outcome, "heel"),
            10_000.0 / (0.02 * THICK * 1000.0),
            0.001,
        );
    }
}

const PRESSED: &str = "
    loads.push = { on = { x = 0, y = [100, 150] }, displacement.x = 0.5 }
    loads.press = { on = { y = 300 }, pressure = 1 }
    stages = [{ loads = 'press', steps = 1 }, { loads = 'push', to = [1, -1], steps = 60 }]";

const ON_GROUND: [&str; 2] = [
    "geometry.outline.y=[100, 300]",
    "supports=[{ on = { y = 100 }, fix = 'y', friction = 0.6 }]",
];
const ON_JOINT: [&str; 2] = [
    "joints.bed={ between = [{ y = [0, 100] }, { y = [100, 300] }], friction = 0.6 }",
    "supports=[{ on = { y = 0 }, fix = ['x', 'y'] }]",
];

#[test]
fn a_block_slides_at_mu_times_its_load_on_the_ground_and_on_a_joint() {
    let limit = 0.6 * 600.0 * THICK;
    for base in [ON_GROUND, ON_JOINT] {
        let mut problem = block([600.0, 300.0], 50.0, PRESSED, &base);
        problem
            .assign("loads.push.on={ x = 0, y = [150, 200] }")
            .unwrap();
        for outcome in finished(&problem) {
            assert_near(outcome.summary.peak_force, limit, 0.001);
            assert_near(last(&outcome, "force"), -limit, 0.001);
            assert_near(outcome.summary.friction_work, 1.5 * limit, 0.1);
        }
        problem
            .assign("loads.push={ on = { x = 0, y = [150, 200] }, force.x = 50000 }")
            .unwrap();
        for outcome in on_both(&problem) {
            assert!(outcome.summary.collapse);
            assert_near(outcome.summary.peak_force, limit, 0.01);
            if base == ON_GROUND {
                assert_contains(
                    outcome.summary.reason.unwrap(),
                    "the body slides on `supports.0`",
                );
            }
        }
        problem
            .assign("gauges.slip={ displacement = [300, 200], along = 'x' }")
            .unwrap();
        problem
            .assign("stages.1={ loads = 'push', steps = 20, gauge = 'slip', to = 0.5 }")
            .unwrap();
        finished(&problem)
            .iter()
            .for_each(|outcome| assert_near(last(outcome, "force"), limit, 0.001));
    }
}

#[test]
fn a_rough_base_lets_a_block_rock_about_its_toe() {
    let keys = "
        supports = [{ on = { y = 0 }, fix = ['x', 'y'], tension = false }]
        mesh.refine = { x = [580, 600], y = [0, 10], size = 4 }
        loads.push = { on = { x = 0, y = 1200 }, displacement.x = 5 }
        loads.press = { on = { y = 1200 }, pressure = 0.05 }
        stages = [{ loads = 'press', steps = 1 }, { loads = 'push', to = [1, 0], steps = 30 }]";
    for outcome in finished(&block([600.0, 1200.0], 100.0, keys, &[])) {
        assert_near(
            outcome.summary.peak_force,
            0.05 * 600.0 * THICK * 300.0 / 1200.0,
            0.01,
        );
        // The base lands a little off its old place, which leaves a trace of force.
        assert!(last(&outcome, "force").abs() < 0.05 * outcome.summary.peak_force);
    }
}

#[test]
fn a_beam_that_cracks_on_a_bedding_accounts_for_its_energy() {
    for tension in [true, false] {
        let keys = format!(
            "supports = [{{ on = {{ y = 0 }}, bedding = '500 MPa/m', tension = {tension} }}, {{ on = {{ x = 0, y = 0 }}, fix = 'x' }}]
            loads.wheel = {{ on = {{ x = [580, 620], y = 100 }}, shares = [1], displacement.y = -1 }}
            loads.cover = {{ on = {{ y = 100 }}, pressure = 0.05 }}
            stages = [{{ loads = 'cover', steps = 1 }}, {{ loads = 'wheel', steps = 30 }}]"
        );
        let [quads, triangles] = finished(&block([1200.0, 100.0], 20.0, &keys, &CRACKING));
        assert!(quads.summary.greatest_crack_width > 0.3);
        assert_near(
            quads.summary.external_work,
            triangles.summary.external_work,
            0.05,
        );
    }
}

#[test]
fn a_body_that_its_first_loads_tip_over_is_refused_before_it_is_run() {
    let keys = "
        supports = [{ on = { y = 0 }, fix = 'y', friction = 0.5 }]
        loads.press = { on = { y = 400 }, force.y = -1000 }";
    // It tips beyond 250 at the top, and slides beyond 500.
    for (height, force, stands) in [
        (400, 240, true),
        (400, 260, false),
        (40, 490, true),
        (40, 510, false),
    ] {
        let push = format!("loads.push={{ on = {{ x = 0, y = {height} }}, force.x = {force} }}");
        let problem = block([200.0, 400.0], 20.0, keys, &[&push, "control.steps=2"]);
        match problem.check() {
            Ok(_) => assert!(stands && problem.run().unwrap().stop.is_none()),
            Err(error) => {
                assert!(!stands);
                assert_contains(error, "the body tips, lifts or slides off `supports.0`");
            }
        }
    }
}
