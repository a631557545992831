//! Initial flaws, against Coulomb's law and fracture mechanics.

use crackel_mechanics::{Action, Flaw, FlawKind, Load, Material, Stage, Support};
use crackel_mesh::Cells;

use crate::specimens::*;

#[test]
fn a_closed_flaw_carries_compression_and_slips_at_coulombs_limit() {
    let mut model = bar(
        grid([5, 4], 10.0),
        Material::elastic("rock", YOUNG, 0.0),
        pull(-0.01),
        2,
    );
    model.supports = vec![Support::new(line(&model.mesh, 0, 0.0), [true; 2])];
    model.flaws.push(Flaw::new(
        vec![[25.0, 0.0], [25.0, 40.0]],
        FlawKind::Closed { friction: 0.1 },
    ));
    model.loads.push(Load::new(
        "shear",
        line(&model.mesh, 0, 50.0),
        Action::Displacement([None, Some(0.1)]),
    ));
    model.stages.push(Stage::new(vec![1], 40));
    let analysis = run(model);
    let pressure = YOUNG * 0.01 / 50.0 * 40.0 * THICKNESS;
    assert_near(analysis.steps()[2].loads[0].force, pressure, 1e-3);
    assert_near(last(&analysis).loads[1].force, 0.1 * pressure, 0.01);
    assert!(analysis.segments()[0].slip.abs() > 0.01 && last(&analysis).energy.fracture > 0.0);
    assert_balanced(&analysis);
}

#[test]
fn an_open_flaw_in_a_wide_plate_opens_as_griffiths_crack_and_a_closed_one_does_not_shut_further() {
    let opening = |kind, stress: f64| {
        let mesh = irregular(&rectangle([160.0, 160.0]), Cells::Triangles, 2.5);
        let mut model = bar(
            mesh,
            Material::elastic("rock", YOUNG, 0.2),
            Action::Traction([stress, 0.0]),
            1,
        );
        model
            .flaws
            .push(Flaw::new(vec![[80.0, 64.0], [80.0, 96.0]], kind));
        let segments = run(model).segments();
        segments
            .iter()
            .map(|segment| segment.opening * segment.length)
            .sum::<f64>()
    };
    // The area 2 π a² σ / E, and 5 % for a plate five times as wide as the crack.
    // Each tip is known to half a cell, which is 16 % of the area.
    let area = 1.05 * 2.0 * std::f64::consts::PI * 16.0 * 16.0 / YOUNG;
    assert_near(opening(FlawKind::Open, 1.0), area, 0.16);
    assert_near(opening(FlawKind::Open, -1.0), -area, 0.16);
    assert!(opening(FlawKind::Closed { friction: 0.5 }, -1.0).abs() < 0.01 * area);
}

#[test]
fn an_inclined_flaw_slips_under_the_shear_that_friction_leaves() {
    for cells in [Cells::Triangles, Cells::Quads, Cells::Grid] {
        let mesh = irregular(&rectangle([160.0, 160.0]), cells, 2.5);
        let extra_shortening = |friction| {
            let mut model = bar(
                mesh.clone(),
                Material::elastic("rock", YOUNG, 0.2),
                Action::Pressure(1.0),
                2,
            );
            model.flaws.push(Flaw::new(
                vec![[68.0, 68.3], [92.0, 92.3]],
                FlawKind::Closed { friction },
            ));
            last(&run(model)).loads[0].displacement - 160.0 / YOUNG
        };
        // At 45° the shear equals the pressure, so friction takes its own share off.
        let smooth = extra_shortening(0.0);
        for friction in [0.3, 0.6, 1.2] {
            let share = extra_shortening(friction) / smooth;
            assert!(
                (share - f64::max(1.0 - friction, 0.0)).abs() < 0.04,
                "{share} with {friction} on {cells:?}"
            );
        }
    }
}
