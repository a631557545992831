//! Loads and gauges on elastic bodies, against closed forms.

use crackel_mechanics::{
    Action, Drive, Enrichment, Gauge, Load, Material, Measure, Model, Place, Platen, Stage, Support,
};
use crackel_mesh::Cells;

use crate::specimens::*;

const AREA: f64 = 20.0 * THICKNESS;

fn elastic_bar(action: Action, enrichment: Enrichment) -> Model {
    let mesh = irregular(&rectangle([100.0, 20.0]), Cells::Quads, 4.0);
    let mut model = bar(mesh, Material::elastic("steel", YOUNG, 0.25), action, 1);
    model.method.enrichment = Some(enrichment);
    model
}

#[test]
fn every_kind_of_end_load_gives_the_same_uniform_stress() {
    let elongation = 2.0 * 100.0 / YOUNG;
    let platen = |drive, rotates| Action::Platen(Platen::new([Some(drive), None], rotates));
    let actions = [
        pull(elongation),
        Action::Force([2.0 * AREA, 0.0]),
        Action::Traction([2.0, 0.0]),
        Action::Pressure(-2.0),
        platen(Drive::Force(2.0 * AREA), false),
        platen(Drive::Force(2.0 * AREA), true),
        platen(Drive::Displacement(elongation), true),
    ];
    for (action, enrichment) in actions.into_iter().flat_map(|action| {
        [Enrichment::Cracked, Enrichment::All].map(|level| (action.clone(), level))
    }) {
        let mut model = elastic_bar(action.clone(), enrichment);
        model.gauges = vec![
            Gauge::new(
                "point",
                Measure::Displacement {
                    at: [25.0, 7.0],
                    along: [3.0, 0.0],
                },
            ),
            Gauge::new(
                "across",
                Measure::Opening {
                    from: [50.0, 2.0],
                    to: [50.0, 12.0],
                    along: None,
                },
            ),
            Gauge::new(
                "wall",
                Measure::Reaction {
                    on: line(&model.mesh, 0, 0.0),
                    along: [1.0, 0.0],
                },
            ),
        ];
        let analysis = run(model);
        for stress in analysis.fields().stresses {
            assert!(
                (stress[0] - 2.0).hypot(stress[1]).hypot(stress[2]) < 1e-9,
                "{action:?}: {stress:?}"
            );
        }
        let step = last(&analysis);
        assert_near(step.loads[0].force, 2.0 * AREA, 1e-9);
        assert_near(step.loads[0].displacement, elongation, 1e-9);
        assert_near(step.energy.elastic, AREA * elongation, 1e-9);
        assert_near(step.energy.external, AREA * elongation, 1e-9);
        for (&reading, expected) in
            step.gauges
                .iter()
                .zip([0.25 * elongation, -0.025 * elongation, -2.0 * AREA])
        {
            assert_near(reading, expected, 1e-9);
        }
    }
}

#[test]
fn a_pinned_platen_off_the_axis_bends_the_bar() {
    let mut platen = Platen::new([Some(Drive::Force(400.0)), None], true);
    platen.pivot = Some([100.0, 15.0]);
    let analysis = run(elastic_bar(Action::Platen(platen), Enrichment::All));
    let inertia = AREA * 20.0 * 20.0 / 12.0;
    assert_near(
        last(&analysis).loads[0].displacement,
        400.0 * 100.0 / YOUNG * (1.0 / AREA + 25.0 / inertia),
        1e-3,
    );
}

#[test]
fn a_hanging_bar_stretches_under_its_weight() {
    let mut model = elastic_bar(Action::SelfWeight([1.0, 0.0]), Enrichment::All);
    (
        model.materials[0].unit_weight,
        model.materials[0].poisson,
        model.loads[0].on,
    ) = (0.01, 0.0, Place::default());
    model.gauges.push(Gauge::new(
        "tip",
        Measure::Displacement {
            at: [100.0, 10.0],
            along: [1.0, 0.0],
        },
    ));
    let analysis = run(model);
    assert_near(
        last(&analysis).gauges[0],
        0.01 * 100.0 * 100.0 / (2.0 * YOUNG),
        1e-5,
    );
    assert_near(last(&analysis).loads[0].force, 0.01 * 100.0 * AREA, 1e-9);
}

#[test]
fn a_load_is_held_while_the_next_stage_takes_hold_where_the_body_then_is() {
    let mut model = elastic_bar(Action::Traction([2.0, 0.0]), Enrichment::Cracked);
    model
        .supports
        .push(Support::new(line(&model.mesh, 1, 0.0), [false, true]));
    model.loads.push(Load::new(
        "top",
        line(&model.mesh, 1, 20.0),
        Action::Displacement([None, Some(20.0 / YOUNG)]),
    ));
    model.stages.push(Stage::new(vec![1], 2));
    let analysis = run(model);
    for stress in analysis.fields().stresses {
        assert!(
            (stress[0] - 2.0).hypot(stress[1] - 1.0) < 1e-9,
            "{stress:?}"
        );
    }
    assert_eq!(
        analysis
            .steps()
            .iter()
            .map(|step| step.stage)
            .collect::<Vec<_>>(),
        [0, 0, 1, 1]
    );
    assert_balanced(&analysis);
}

#[test]
fn nodes_added_on_a_support_or_a_driven_edge_inherit_it() {
    let analysis = run(bar(grid([1, 1], 10.0), concrete(), pull(0.02), 10));
    let fields = analysis.fields();
    assert_eq!(fields.points.len(), 8);
    for (point, displacement) in fields
        .points
        .iter()
        .zip(&fields.displacements)
        .filter(|(point, _)| point[0] != 5.0)
    {
        assert!((displacement[0] - 0.002 * point[0]).abs() < 1e-14);
    }
}
