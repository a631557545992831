//! What each key of the problem file puts into the model.

use std::path::Path;

use crackel::Problem;
use crackel::mechanics::{Action, Control, Drive, Enrichment, Measure, Place, Plane, Scheme};
use crackel::mesh::Mesh;

use crate::fixture::{BAR, Desk, assert_near, bar, bar_mesh, bar_model, on_bar_mesh};

#[test]
fn the_panel_case_resolves() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/cases/panel.toml");
    let model = Problem::load(path).unwrap().model().unwrap();
    assert_eq!(
        (model.plane, model.thickness, model.mesh.cells.len()),
        (Plane::Stress, 100.0, 1200)
    );
    let fracture = model.materials[0].fracture.as_ref().unwrap();
    assert_eq!(
        (
            model.materials[0].young,
            fracture.tensile_strength,
            fracture.fracture_energy
        ),
        (25850.0, 2.7, 0.095)
    );
    assert!(model.materials[1].fracture.is_none());
    assert_eq!(model.supports[0].fix, [true, true]);
    assert_eq!(
        model.loads[0].action,
        Action::Displacement([None, Some(1.0)])
    );
    assert_eq!(
        (model.stages[0].steps, &model.stages[0].loads),
        (100, &vec![0])
    );
}

#[test]
fn every_example_in_the_manual_resolves() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let manual = std::fs::read_to_string(root.join("docs/problem-file.md")).unwrap();
    let mut examples = manual
        .split("```toml\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let whole = Problem::parse(examples.next().unwrap())
        .unwrap()
        .with_folder(root.join("examples/cases"));
    assert_eq!(whole.model().unwrap().materials.len(), 2);
    for example in examples {
        let crackel::Value::Table(sections) = Problem::parse(example).unwrap().to_value() else {
            panic!()
        };
        let mut problem = whole.clone();
        problem.remove("control");
        for (section, value) in sections {
            problem.set(&section, value).unwrap();
        }
        assert_eq!(problem.model().err(), None, "{example}");
    }
}

#[test]
fn loads_keep_the_order_of_the_file() {
    let text =
        format!("{BAR}[loads.z]\non = 2\nforce = {{ y = 1 }}\n[loads.a]\non = 2\npressure = 1\n");
    let mut problem = on_bar_mesh(&text).unwrap();
    problem
        .assign("loads.b={ on = 2, traction = { x = '2 kPa' } }")
        .unwrap();
    problem.assign("loads.pull.displacement.y=0").unwrap();
    for problem in [on_bar_mesh(&problem.to_toml()).unwrap(), problem] {
        let loads: Vec<_> = problem
            .model()
            .unwrap()
            .loads
            .into_iter()
            .map(|load| (load.name, load.action))
            .collect();
        let expected = [
            ("pull", Action::Displacement([Some(0.1), Some(0.0)])),
            ("z", Action::Force([0.0, 1.0])),
            ("a", Action::Pressure(1.0)),
            ("b", Action::Traction([0.002, 0.0])),
        ];
        assert_eq!(
            loads,
            expected.map(|(name, action)| (name.to_owned(), action))
        );
    }
}

fn place(on: &str) -> (Place, Mesh) {
    let model = bar_model(&[&format!("loads.pull.on={on}")]);
    (model.loads[0].on.clone(), model.mesh)
}

#[test]
fn a_place_is_the_same_by_name_number_and_coordinates() {
    let (right, mesh) = place("right");
    assert_eq!(right, Place::from(mesh.group("right").unwrap()));
    for on in [
        "2",
        "'2'",
        "{ x = 50 }",
        "{ x = '5 cm', y = [20, 0] }",
        "{ x = [45, 60] }",
        "{ line = [[50, 0], [50, 20]] }",
        "[{ x = 50, y = [0, 10] }, { x = 50, y = [10, 20] }, 'right']",
    ] {
        assert_eq!(place(on).0, right, "{on}");
    }
    let (corner, _) = place("{ x = 50, y = 20 }");
    assert_eq!(
        (
            corner.nodes.len(),
            mesh.nodes[corner.nodes[0]],
            corner.edges.len()
        ),
        (1, [50.0, 20.0], 0)
    );
    assert_eq!(place("{ line = [[20, 0], [20, 20]] }").0.edges.len(), 2);
}

#[test]
fn a_material_without_regions_takes_the_other_cells() {
    let mut problem = bar(&["materials.weak.regions={ x = [20, 30] }"]);
    assert!(problem.remove("materials.sound.regions"));
    assert_eq!(
        problem.model().unwrap().cell_materials,
        [1, 1, 1, 1, 0, 0, 1, 1, 1, 1]
    );
}

#[test]
fn a_mesh_in_another_unit_is_scaled() {
    let desk = Desk::new();
    desk.write("meshes/metres.msh", bar_mesh(1e-3));
    let mut problem = Problem::load(desk.path("bar.toml")).unwrap();
    problem
        .assign(r"mesh={ file = 'meshes\metres.msh', unit = 'm' }")
        .unwrap();
    assert_eq!(
        problem.model().unwrap().mesh.bounds(),
        [[0.0, 0.0], [50.0, 20.0]]
    );
}

#[test]
fn each_law_has_its_own_shape() {
    for (law, traction) in [
        ("exponential", 0.367_879),
        ("linear", 0.5),
        ("bilinear", 0.309_524),
        ("hordijk", 0.305_889),
    ] {
        let model = bar_model(&[&format!("materials.weak.softening={law}")]);
        assert_near(
            model.materials[0]
                .fracture
                .as_ref()
                .unwrap()
                .softening
                .traction(1.0),
            traction,
            1e-3,
        );
    }
}

#[test]
fn a_table_gives_strength_and_energy_unless_they_are_stated() {
    let table = "softening=[[0, '2 MPa'], ['50 µm', 0]]";
    let model = bar_model(&[
        &format!("materials.weak.{table}"),
        &format!("materials.sound.{table}"),
    ]);
    let [weak, sound] = [0, 1].map(|index| model.materials[index].fracture.as_ref().unwrap());
    assert_eq!((weak.tensile_strength, weak.fracture_energy), (3.0, 0.1));
    assert_eq!((sound.tensile_strength, sound.fracture_energy), (2.0, 0.05));
    assert_near(weak.softening.traction(1.0), 0.5, 1e-12);
}

#[test]
fn scatter_follows_its_seed_and_stays_in_its_material() {
    let factors = |seed: &str| {
        bar_model(&[&format!(
            "materials.weak.strength_scatter={{ variation = 0.1, length = 5, seed = {seed} }}"
        )])
        .strength_factors
    };
    let scattered: Vec<bool> = factors("1").iter().map(|&factor| factor != 1.0).collect();
    assert_eq!(
        scattered,
        (0..10)
            .map(|cell| cell == 4 || cell == 5)
            .collect::<Vec<_>>()
    );
    assert_eq!(factors("1"), factors("1.0"));
    assert_ne!(factors("1"), factors("2"));
    assert!(bar_model(&[]).strength_factors.is_empty());
}

#[test]
fn platens_mix_drives_and_a_rocking_support_holds_from_the_first_stage() {
    let model = bar_model(&[
        "loads.pull.platen=rotating",
        "loads.pull.force.y=0",
        "loads.pull.pivot=['6 cm', 5]",
        "supports.0.platen=rotating",
    ]);
    let [Action::Platen(pull), Action::Platen(seat)] =
        [&model.loads[0].action, &model.loads[1].action]
    else {
        panic!()
    };
    assert_eq!(
        pull.drive,
        [Some(Drive::Displacement(0.1)), Some(Drive::Force(0.0))]
    );
    assert_eq!((pull.rotates, pull.pivot), (true, Some([60.0, 5.0])));
    assert_eq!(
        (seat.drive, seat.rotates, seat.pivot),
        ([Some(Drive::Displacement(0.0)), None], true, None)
    );
    assert_eq!(
        (model.supports.len(), &model.stages[0].loads),
        (1, &vec![0, 1])
    );
}

#[test]
fn gauges_take_points_and_places() {
    let model = bar_model(&[
        "gauges.tip={ displacement = 'right', along = '-y' }",
        "gauges.gap={ opening = [[20, 0], { x = 30, y = 20 }] }",
        "gauges.held={ reaction = 'left', along = [1, 1] }",
    ]);
    let measures: Vec<_> = model.gauges.iter().map(|gauge| &gauge.measure).collect();
    assert!(matches!(
        measures[0],
        Measure::Displacement {
            at: [50.0, 10.0],
            along: [0.0, -1.0]
        }
    ));
    assert!(matches!(
        measures[1],
        Measure::Opening {
            from: [20.0, 0.0],
            to: [30.0, 20.0],
            along: None
        }
    ));
    assert!(
        matches!(measures[2], Measure::Reaction { on, along: [1.0, 1.0] } if on.nodes.len() == 3)
    );
}

#[test]
fn stages_carry_their_loads_controls_and_stop_rules() {
    let mut problem = bar(&[
        "materials.weak.density=2400 kg/m3",
        "loads.weight.self_weight.y=-1",
        "gauges.gap.opening=[[20, 0], [30, 0]]",
        "stages=[{ loads = 'weight', steps = 1 }, { loads = ['pull'], to = [0, 0.5, 0.5, 0], adaptive = true }, { loads = 'pull', gauge = 'gap', to = '20 µm' }, { arc_length = true }]",
        "stages[3].stop={ peak_fraction = 0.05, crack_width = '1 cm' }",
    ]);
    assert!(problem.remove("control"));
    let model = problem.model().unwrap();
    assert_eq!(model.loads[1].action, Action::SelfWeight([0.0, -1.0]));
    let stages: Vec<_> = model
        .stages
        .iter()
        .map(|stage| {
            (
                &stage.loads[..],
                stage.steps,
                stage.adaptive,
                stage.control.clone(),
            )
        })
        .collect();
    assert_eq!(
        stages,
        [
            (&[1][..], 1, false, Control::Factor { history: vec![1.0] }),
            (
                &[0],
                100,
                true,
                Control::Factor {
                    history: vec![0.5, 0.0]
                }
            ),
            (
                &[0],
                100,
                false,
                Control::Gauge {
                    gauge: 0,
                    history: vec![0.02]
                }
            ),
            (&[0, 1], 100, false, Control::ArcLength),
        ]
    );
    assert_eq!(
        (
            model.stages[3].stop_at_peak_fraction,
            model.stages[3].stop_at_crack_width
        ),
        (Some(0.05), Some(10.0))
    );
}

#[test]
fn the_method_is_chosen_as_the_interface_says() {
    let usual = bar_model(&[]).method;
    assert_eq!(
        (usual.scheme, usual.enrichment, usual.plain_refactorisation),
        (Scheme::Stabilised, None, false)
    );
    let method = bar_model(&[
        "method.scheme=published",
        "method.plain_refactorisation=true",
    ])
    .method;
    assert_eq!(
        (method.scheme, method.plain_refactorisation),
        (Scheme::Published, true)
    );
    for (level, enrichment) in [
        ("0", Enrichment::Cracked),
        ("1", Enrichment::EdgeNeighbours),
        ("2", Enrichment::NodeNeighbours),
        ("all", Enrichment::All),
    ] {
        assert_eq!(
            bar_model(&[&format!("method.enrichment={level}")])
                .method
                .enrichment,
            Some(enrichment)
        );
    }
}
