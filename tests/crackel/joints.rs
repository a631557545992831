//! Joints inside a body and between its parts, and notches that close.

use crackel::mesh::{Cell, Mesh};

use crate::block::{CRACKING, THICK, YOUNG, block, checked, column, finished, last};
use crate::fixture::assert_near;

const PULLED: &str = "
    supports = [{ on = { y = 0 }, fix = 'y' }, { on = { x = 0, y = 0 }, fix = 'x' }, { on = { x = 0, y = 200 }, fix = 'x' }]
    joints.lift = { between = [{ y = [0, 100] }, { y = [100, 200] }], friction = 0.7, tensile_strength = 1.5, fracture_energy = 0.05 }
    loads.pull = { on = { y = 200 }, displacement.y = 0.3 }
    control = { to = [0.02, 0.2, -0.05, 1], steps = 80 }";

/// Two grids of three and of four columns, one on the other, which share no nodes.
fn two_parts() -> Mesh {
    let (mut nodes, mut cells) = (Vec::new(), Vec::new());
    for (columns, bottom) in [(3, 0.0), (4, 100.0)] {
        let first = nodes.len();
        for (row, column) in (0..=2).flat_map(|row| (0..=columns).map(move |column| (row, column)))
        {
            nodes.push([
                100.0 * column as f64 / columns as f64,
                bottom + 50.0 * row as f64,
            ]);
            let corner = first + row * (columns + 1) + column;
            cells.extend((row < 2 && column < columns).then_some(Cell::Quad([
                corner,
                corner + 1,
                corner + columns + 2,
                corner + columns + 1,
            ])));
        }
    }
    Mesh::new(nodes, cells)
}

#[test]
fn a_joint_parts_at_its_own_strength_and_energy_and_bears_when_shut() {
    let problem = block([100.0, 200.0], 25.0, PULLED, &CRACKING);
    let parts = checked(&problem.clone().with_mesh(two_parts()));
    for outcome in finished(&problem).iter().chain([&parts]) {
        let (area, forces) = (100.0 * THICK, column(outcome, "force"));
        assert_eq!(outcome.stop, None);
        assert!(column(outcome, "fracture_energy")[1].abs() < 1e-9);
        assert_near(outcome.summary.peak_force, 1.5 * area, 0.01);
        assert_near(outcome.summary.fracture_energy, 0.05 * area, 0.01);
        assert_near(
            forces.iter().copied().fold(0.0, f64::min),
            -0.015 / 200.0 * YOUNG * area,
            0.01,
        );
        assert_eq!(outcome.cracks.len(), 1);
        assert_near(outcome.cracks[0].greatest_width, 0.3, 0.01);
        assert_near(outcome.cracks[0].length, 100.0, 0.03);
    }
}

#[test]
fn a_slanted_joint_slides_by_mohr_and_coulomb() {
    let keys = "
        supports = [{ on = { y = 0 }, fix = 'y' }, { on = { x = 0, y = 0 }, fix = 'x' }]
        joints.seam = { on.line = [[0, 100], [100, 200]], friction = 0.5, tensile_strength = 1, fracture_energy = 1 }
        loads.press = { on = { y = 300 }, displacement.y = -0.1 }
        control.steps = 20";
    for outcome in finished(&block([100.0, 300.0], 25.0, keys, &[])) {
        // At 45°, half of the stress is shear and half is pressure.
        assert_near(
            outcome.summary.peak_force,
            1.0 / (0.5 - 0.5 * 0.5) * 100.0 * THICK,
            0.01,
        );
    }
}

#[test]
fn a_joint_around_an_inclusion_leaves_a_hole_in_tension() {
    let keys = "
        geometry.inclusions = { name = 'stone', centre = [100, 100], diameter = 60 }
        supports = [{ on = { x = 0 }, fix = 'x' }, { on = { x = 0, y = 0 }, fix = 'y' }]
        joints.bond = { between = ['stone', 'body'], friction = 0, tensile_strength = 0.01, fracture_energy = 1e-5 }
        loads.pull = { on = { x = 200 }, displacement.x = 0.1 }
        loads.spread = { on = { y = 200 }, displacement.y = 0.1 }
        control.steps = 5";
    let mut problem = block(
        [200.0, 200.0],
        6.0,
        keys,
        &["supports.1={ on = { y = 0 }, fix = 'y' }"],
    );
    let loose = finished(&problem);
    assert!(problem.remove("joints") && problem.remove("geometry.inclusions"));
    problem
        .assign("geometry.holes={ centre = [100, 100], diameter = 60 }")
        .unwrap();
    for (loose, hole) in loose.iter().zip(finished(&problem)) {
        assert_near(last(loose, "force"), last(&hole, "force"), 0.01);
    }
}

#[test]
fn the_faces_of_a_notch_bear_on_each_other_once_it_has_closed() {
    let keys = "
        geometry.notches = { x = [0, 80], y = [199.95, 200.05] }
        supports = [{ on = { y = 0 }, fix = 'y' }, { on = { x = 0, y = 0 }, fix = 'x' }]
        loads.press = { on = { y = 400 }, displacement.y = -2 }";
    for control in [
        "{ to = [1, 0], steps = 40 }",
        "{ arc_length = true, steps = 20 }",
    ] {
        for outcome in finished(&block(
            [100.0, 400.0],
            20.0,
            keys,
            &[&format!("control={control}")],
        )) {
            let [moved, force] = ["displacement", "force"].map(|name| column(&outcome, name));
            let (whole, peak) = (YOUNG * 100.0 * THICK / 400.0, outcome.summary.peak_step);
            assert!(force[1] / moved[1] < 0.75 * whole);
            assert_near(
                (force[peak] - force[peak - 1]) / (moved[peak] - moved[peak - 1]),
                whole,
                0.01,
            );
        }
    }
}

/// The joint ends in corners of the outline, where the rock goes on. It may cut the cells of either side.
#[test]
fn a_block_on_wider_rock_slides_whichever_side_is_weaker() {
    let keys = "
        geometry.regions = { name = 'rock', y = [0, 100] }
        materials.rock = { regions = 'rock', young = 30000, poisson = 0.2 }
        supports = [{ on = { y = 0 }, fix = ['x', 'y'] }]
        joints.base = { between = ['body', 'rock'], friction = 0.6 }
        loads.push = { on = { x = 100, y = [120, 160] }, displacement.x = 0.2 }
        loads.press = { on = { y = 200 }, pressure = 1 }
        stages = [{ loads = 'press', steps = 1 }, { loads = 'push', steps = 10 }]";
    let outline = "geometry.outline={ corners = [[0, 0], [600, 0], [600, 100], [500, 100], [500, 200], [100, 200], [100, 100], [0, 100]] }";
    for weaker in ["rock", "concrete"] {
        let [strength, energy] = ["tensile_strength=30", "fracture_energy=10"]
            .map(|key| format!("materials.{weaker}.{key}"));
        for outcome in finished(&block(
            [600.0, 200.0],
            25.0,
            keys,
            &[outline, &strength, &energy],
        )) {
            assert_near(last(&outcome, "force"), 0.6 * 400.0 * THICK, 0.001);
        }
    }
}

#[test]
fn joints_that_meet_set_a_block_free() {
    let keys = "
        supports = [{ on = { y = 0 }, fix = ['x', 'y'] }]
        joints.bed = { on.line = [[0, 100], [300, 100]], friction = 0.5 }
        joints.head = { on.line = [[150, 100], [150, 200]], friction = 0.5 }
        loads.pull = { on = { x = 300, y = [120, 160] }, displacement.x = 0.2 }
        loads.press = { on = { y = 200 }, pressure = 1 }
        stages = [{ loads = 'press', steps = 1 }, { loads = 'pull', steps = 10 }]";
    for outcome in finished(&block([300.0, 200.0], 20.0, keys, &[])) {
        assert_near(last(&outcome, "force"), 0.5 * 150.0 * THICK, 0.01);
    }
}

#[test]
fn cracks_that_pass_each_other_leave_the_strut_between_them() {
    // The upper half is pushed harder from the left than from the right, and leans on the step between the cracks.
    let keys = "flaws = [
            { line = [[0, 46], [60, 46]], faces = 'open' },
            { line = [[140, 54], [200, 54]], faces = 'open' },
        ]
        supports = [{ on = { y = 0 }, fix = 'y' }, { on = { x = 100, y = 0 }, fix = 'x' }]
        loads.left = { on = { x = 0 }, pressure = 15 }
        loads.right = { on = { x = 200 }, pressure = 15 }
        loads.pull = { on = { y = 100 }, displacement = { y = 0.04 } }
        stages = [{ loads = ['left', 'right'], steps = 1 }, { loads = ['pull'], steps = 20 }]";
    let settings = [
        CRACKING[0],
        "materials.concrete.fracture_energy=0.05",
        "mesh.cells=quads",
    ];
    let outcome = block([200.0, 100.0], 5.0, keys, &settings).run().unwrap();
    assert_eq!(outcome.stop, None);
    assert!(outcome.cracks.len() > 1 && outcome.cracks[0].greatest_width > 0.03);
}
