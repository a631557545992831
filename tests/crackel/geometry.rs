//! Specimens that are drawn in the problem file.

use std::f64::consts::PI;

use crackel::Problem;
use crackel::mechanics::{FlawKind, Model};

use crate::fixture::{assert_contains, assert_near, bar_model};

const PLATE: &str = r#"units = { length = "mm", force = "N" }
model = { plane = "stress", thickness = 10 }
supports = [{ on = { y = 0 }, fix = ["x", "y"] }]
loads.pull = { on = { x = [31, 47], y = 60 }, displacement = { y = 1 } }
materials.concrete = { young = 30000, poisson = 0.2 }

[geometry]
outline = { x = [0, 100], y = [0, 60] }

[mesh]
size = 10
"#;

fn plate(assignments: &[&str]) -> Model {
    let mut problem = Problem::parse(PLATE).unwrap();
    assignments
        .iter()
        .for_each(|assignment| problem.assign(assignment).unwrap());
    problem.model().unwrap()
}

fn area(model: &Model, group: &str) -> f64 {
    let cells = &model.mesh.group(group).unwrap().cells;
    cells.iter().map(|&cell| model.mesh.cell_area(cell)).sum()
}

#[test]
fn places_given_by_coordinates_get_their_nodes_and_edges() {
    for cells in ["quads", "triangles", "grid"] {
        let model = plate(&[
            &format!("mesh.cells={cells}"),
            "materials.steel={ regions = { x = [0, 17] }, young = 2e5, poisson = 0.3 }",
            "supports.0.on=[{ x = 3.3, y = 0 }, 'pin']",
            "groups.pin={ x = '7.1 cm', y = 22 }",
        ]);
        let mesh = &model.mesh;
        let mut held: Vec<_> = model.supports[0]
            .on
            .nodes
            .iter()
            .map(|&node| mesh.nodes[node])
            .collect();
        held.sort_by(|a, b| a[0].total_cmp(&b[0]));
        for (found, expected) in held.as_flattened().iter().zip([3.3, 0.0, 71.0, 22.0]) {
            assert_near(*found, expected, 1e-12);
        }
        let loaded = model.loads[0]
            .on
            .edges
            .iter()
            .map(|&[a, b]| (mesh.nodes[a][0] - mesh.nodes[b][0]).abs());
        assert_near(loaded.sum(), 16.0, 1e-12);
        let steel = (0..mesh.cells.len()).filter(|&cell| model.cell_materials[cell] == 1);
        assert_near(
            steel.map(|cell| mesh.cell_area(cell)).sum(),
            17.0 * 60.0,
            1e-12,
        );
        assert!(
            mesh.groups
                .iter()
                .map(|group| &group.name)
                .eq(["body", "pin"])
        );
    }
}

#[test]
fn a_line_with_rounded_ends_takes_the_whole_slanted_side() {
    let model = plate(&[
        "geometry.outline={ corners = [[0, 0], [100, 0], [100, 60], [17.3205, 60]] }",
        "supports.0.on={ line = [[0, 0], [17.4, 60]] }",
        "mesh.size=2",
    ]);
    let rises = model.supports[0]
        .on
        .edges
        .iter()
        .map(|&[a, b]| (model.mesh.nodes[a][1] - model.mesh.nodes[b][1]).abs());
    assert_near(rises.sum(), 60.0, 1e-12);
}

#[test]
fn each_form_of_a_shape_has_its_area() {
    for (shape, expected) in [
        ("x = [10, '3 cm']", 1200.0),
        ("x = [90, 150], y = [10, 20]", 100.0),
        ("centre = [50, 30], diameter = '0.04 m'", 400.0 * PI),
        ("from = [10, 10], to = [40, 50], width = 4", 200.0),
        ("corners = [[10, 10], [40, 10], [10, 50]]", 600.0),
        (
            "corners = [[30, 10], [70, 10], { via = [50, 30] }]",
            200.0 * PI,
        ),
    ] {
        let model = plate(&[
            &format!("geometry.regions={{ name = 'a', {shape} }}"),
            "mesh.size=2",
        ]);
        assert_near(area(&model, "a"), expected, 2e-3);
    }
}

#[test]
fn cutouts_aggregates_and_settings_reach_the_mesher() {
    let model = plate(&[
        "geometry.notches={ name = 'cut', from = [0, 30], to = [20, 30], width = 2 }",
        "geometry.holes=[{ x = [70, 80], y = [20, 30] }]",
        "geometry.aggregates={ fraction = 0.2, diameters = [6, 12], shape = 'polygons', rim = { thickness = 1 } }",
    ]);
    let [body, stone, rims] = ["body", "aggregates", "rims"].map(|name| area(&model, name));
    assert_near(body + stone + rims, 5860.0, 1e-9);
    assert_near(stone, 0.2 * 5860.0, 0.015);
    assert!(!model.mesh.group("cut").unwrap().edges.is_empty());

    let plain = plate(&[]).mesh;
    for zone in [
        "x = 50, y = 30",
        "y = 30",
        "line = [[0, 0], [50, 30]]",
        "centre = [50, 30], diameter = 9",
    ] {
        let refined = plate(&[&format!("mesh.refine={{ size = 1, {zone} }}")]).mesh;
        let near = refined
            .nodes
            .iter()
            .filter(|[x, y]| (x - 50.0).hypot(y - 30.0) < 4.0);
        assert!(near.count() > 12, "{zone}");
    }
    assert_ne!(plate(&["mesh.jitter=0.2"]).mesh, plain);
    assert_ne!(
        plate(&["mesh.seed=2", "mesh.size=4"]).mesh,
        plate(&["mesh.size=4"]).mesh
    );
}

#[test]
fn flaws_and_groups_apply_to_a_mesh_from_elsewhere_too() {
    let model = bar_model(&[
        "groups.left={ y = 0 }",
        "flaws=[{ centre = [25, 10], length = '1 cm', angle = 90, faces = 'open' }, { line = [[1, 2], [3, 4]], faces = 'closed', friction = 0.6 }]",
    ]);
    assert_eq!(model.supports[0].on.edges.len(), 5);
    assert_near(model.flaws[0].path[1][1], 15.0, 1e-12);
    assert_eq!(model.flaws[0].kind, FlawKind::Open);
    assert_eq!(model.flaws[1].kind, FlawKind::Closed { friction: 0.6 });
}

#[test]
fn an_error_points_at_its_line() {
    const OUTLINE: &str = "outline = { x = [0, 100], y = [0, 60] }";
    let added = |line: &str| PLATE.replace(OUTLINE, &format!("{OUTLINE}\n{line}"));
    for (text, line, says) in [
        (PLATE.replace(", y = [0, 60]", ""), 8, "both `x` and `y`"),
        (
            PLATE.replace(
                OUTLINE,
                "outline.corners = [[0, 0], [100, 60], [100, 0], [0, 60]]",
            ),
            8,
            "itself at (50, 30)",
        ),
        (
            added("holes = { center = [5, 5], diameter = 3 }"),
            9,
            "did you mean `centre`?",
        ),
        (
            added("holes = { centre = [5, 5], width = 3 }"),
            9,
            "mixes the keys",
        ),
        (
            added("holes = { centre = [5, 5], diameter = -3 }"),
            9,
            "positive",
        ),
        (
            added(
                "holes = [\n{ centre = [20, 20], diameter = 9 },\n{ centre = [25, 20], diameter = 9 }]",
            ),
            11,
            "overlaps hole 1",
        ),
        (
            added("aggregates = { fraction = 40, diameters = [4, 8] }"),
            9,
            "write 40 % as 0.4",
        ),
        (
            added("aggregates = { fraction = 0.58, diameters = [9, 9] }"),
            9,
            "cannot be reached",
        ),
        (
            added("aggregates = { fraction = 0.3, diameters = [4, 8], within = 'core' }"),
            9,
            "no region \"core\"",
        ),
        (
            PLATE.replace("{ y = 0 }", "{ x = 120, y = 0 }"),
            3,
            "the nearest point of the body is (100, 0)",
        ),
        (
            PLATE.replace("size = 10", "size = '10 µm'"),
            11,
            "6.0e7 cells",
        ),
        (
            PLATE.replace("size = 10", "tolerance = 2"),
            11,
            "must lie between",
        ),
        (
            PLATE.replace("size = 10", "file = 'a.msh'"),
            11,
            "both a mesh file and",
        ),
        (format!("{PLATE}angle = 30"), 12, "only to a grid"),
        (
            format!("{PLATE}[[flaws]]\nline = [[1, 1], [2, 2]]\nfaces = 'closed'"),
            14,
            "need `friction`",
        ),
        (
            PLATE.replace("[geometry]", "").replace(OUTLINE, "") + "file = 'a.msh'",
            11,
            "applies only to a `[geometry]`",
        ),
    ] {
        let error = Problem::parse(&text).unwrap().model().unwrap_err();
        assert_contains(&error, says);
        assert_eq!(
            error.span.as_ref().map(|span| span.line),
            Some(line),
            "{error}"
        );
    }
}

#[test]
fn the_examples_in_the_manual_are_valid() {
    let manual = include_str!("../../docs/geometry.md");
    let mut examples = manual
        .split("```toml")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    let whole = Problem::parse(examples.next().unwrap()).unwrap();
    assert!(!whole.model().unwrap().mesh.cells.is_empty());
    for example in examples {
        let mut problem = whole.clone();
        let crackel::Value::Table(tables) = Problem::parse(example).unwrap().to_value() else {
            unreachable!()
        };
        tables
            .into_iter()
            .for_each(|(key, table)| problem.set(&key, table).unwrap());
        problem
            .model()
            .unwrap_or_else(|error| panic!("{error}\n{example}"));
    }
}

#[test]
fn curved_edges_bring_a_hole_closer_to_the_closed_form() {
    // A quarter of a plate a hundred times as wide as its hole.
    const QUARTER: &str = r#"units = { length = "mm", force = "N" }
    model = { plane = "stress", thickness = 1 }
    geometry.outline = { x = [0, 1000], y = [0, 1000] }
    geometry.notches = { centre = [0, 0], diameter = 20 }
    mesh = { size = 150, refine = { centre = [0, 0], diameter = 30, size = 2.5 } }
    materials.plate = { young = 1000, poisson = 0.2 }
    supports = [{ on = { x = 0 }, fix = "x" }, { on = { y = 0 }, fix = "y" }]
    loads.pull = { on = { y = 1000 }, traction = { y = 1 } }
    gauges.crown = { displacement = [0, 10], along = "y" }
    control.steps = 1
    method.enrichment = "all"
    "#;
    let [straight, curved] = [false, true].map(|curved| {
        let mut problem = Problem::parse(QUARTER).unwrap();
        problem.set("mesh.curved", curved).unwrap();
        let crown = problem.run().unwrap().curve.column("crown").unwrap()[1];
        // Kirsch's solution gives 3 σ a / E.
        (crown / 0.03 - 1.0).abs()
    });
    assert!(curved < 5e-4 && straight > 3e-3, "{curved} and {straight}");
}

#[test]
fn an_extreme_number_anywhere_gives_a_mesh_or_an_error() {
    const DRAWING: &str = "
    geometry.outline = { corners = [[0, 0], [100, 0], { via = [120, 30] }, [100, 60], [0, 60]] }
    geometry.notches = { from = [0, 30], to = [20, 30], width = 4 }
    geometry.holes = { centre = [80, 30], diameter = 16 }
    geometry.regions = { name = 'core', x = [30, 60] }
    geometry.aggregates = { within = 'core', fraction = 0.1, diameters = [10, 12], gap = 3, exponent = 1, rim = { thickness = 2 } }
    groups = { a = { x = 90, y = 10 }, b = { line = [[5, 5], [25, 15]] }, c = { x = [70, 90], y = [50, 70] } }
    mesh = { size = 15, growth = 1.5, jitter = 0.1, refine = [{ x = 10, y = 50, size = 8 }, { centre = [80, 30], diameter = 30, size = 9 }] }
    ";
    let test = PLATE.split("[geometry]").next().unwrap();
    let numbers = DRAWING
        .split(|c: char| !c.is_ascii_digit() && c != '.')
        .filter(|word| word.parse::<f64>().is_ok());
    let mut outcomes = [0; 2];
    for (index, number) in numbers.enumerate() {
        let start = number.as_ptr().addr() - DRAWING.as_ptr().addr();
        for extreme in ["0", "-1", "1e-300", "1e-9", "1e9", "-1e14", "1e308"] {
            let text = [
                test,
                &DRAWING[..start],
                extreme,
                &DRAWING[start + number.len()..],
            ]
            .concat();
            let mut problem = Problem::parse(&text).unwrap();
            problem
                .set("mesh.cells", ["quads", "triangles", "grid"][index % 3])
                .unwrap();
            let mesh = problem.mesh();
            outcomes[usize::from(mesh.is_ok())] += 1;
            let defects = mesh.map(|mesh| mesh.defects()).unwrap_or_default();
            assert!(
                defects.iter().all(|defect| !defect.kind.is_fatal()),
                "{defects:?} in {text}"
            );
        }
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}
