//! Small specimens, in N and mm.

use crackel_mechanics::{
    Action, Analysis, Load, Material, Model, Place, Plane, Stage, Step, Support,
};
use crackel_mesh::{Cell, Cells, Geometry, Mesh, MeshSettings, Outline, Point, Selection};

pub const YOUNG: f64 = 30e3;
pub const STRENGTH: f64 = 3.0;
pub const ENERGY: f64 = 0.1;
pub const THICKNESS: f64 = 10.0;

pub fn concrete() -> Material {
    Material::elastic("concrete", YOUNG, 0.2).cracking(STRENGTH, ENERGY)
}

pub fn grid([columns, rows]: [usize; 2], size: f64) -> Mesh {
    let nodes = (0..=rows)
        .flat_map(|row| (0..=columns).map(move |column| [column as f64 * size, row as f64 * size]));
    let firsts = (0..columns * rows).map(|cell| cell + cell / columns);
    Mesh::new(
        nodes.collect(),
        firsts
            .map(|first| Cell::Quad([first, first + 1, first + columns + 2, first + columns + 1]))
            .collect(),
    )
}

pub fn irregular(geometry: &Geometry, cells: Cells, size: f64) -> Mesh {
    let mut settings = MeshSettings::new(cells, size);
    (settings.jitter, settings.seed) = (0.25, 7);
    geometry.mesh(&settings).unwrap()
}

pub fn rectangle(size: Point) -> Geometry {
    Geometry::new(Outline::rectangle([0.0; 2], size))
}

/// The edges on which a coordinate has a value.
pub fn line(mesh: &Mesh, axis: usize, value: f64) -> Place {
    let edges = mesh.cells.iter().flat_map(|cell| cell.edges());
    Place::edges(edges.filter(|edge| {
        edge.iter()
            .all(|&node| (mesh.nodes[node][axis] - value).abs() < 1e-9)
    }))
}

pub fn node(mesh: &Mesh, [x, y]: Point) -> Place {
    Place::nodes(
        mesh.nodes
            .iter()
            .position(|node| (node[0] - x).hypot(node[1] - y) < 1e-9),
    )
}

/// A body held along x = 0, with a load along its far end.
pub fn bar(mesh: Mesh, material: Material, action: Action, steps: usize) -> Model {
    let length = mesh.nodes.iter().map(|node| node[0]).fold(0.0, f64::max);
    let mut model = Model::new(mesh, Plane::Stress, THICKNESS, material);
    model.supports = vec![
        Support::new(line(&model.mesh, 0, 0.0), [true, false]),
        Support::new(node(&model.mesh, [0.0; 2]), [false, true]),
    ];
    model
        .loads
        .push(Load::new("end", line(&model.mesh, 0, length), action));
    model.stages.push(Stage::new(vec![0], steps));
    model
}

pub fn pull(distance: f64) -> Action {
    Action::Displacement([Some(distance), None])
}

/// A clamped plate with a slanted notch, pulled and sheared. It has no symmetry, and its crack curves.
pub fn notched_plate(size: f64) -> Model {
    let mut geometry = rectangle([100.0, 60.0]);
    geometry.add_notch([43.0, 0.0], [47.0, 17.0], 3.0);
    geometry.add_group("middle", Selection::Points(vec![[100.0, 30.0]]));
    let mut model = bar(
        irregular(&geometry, Cells::Quads, size),
        concrete(),
        Action::Displacement([Some(0.08), Some(0.02)]),
        30,
    );
    model.supports = vec![Support::new(line(&model.mesh, 0, 0.0), [true; 2])];
    model
}

pub fn run(model: Model) -> Analysis {
    let mut analysis = Analysis::new(model).unwrap();
    analysis.finish().unwrap();
    analysis
}

pub fn last(analysis: &Analysis) -> &Step {
    analysis.steps().last().unwrap()
}

pub fn forces(analysis: &Analysis) -> Vec<f64> {
    analysis
        .steps()
        .iter()
        .map(|step| step.loads[0].force)
        .collect()
}

pub fn peak(analysis: &Analysis) -> f64 {
    forces(analysis).into_iter().fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() <= tolerance * expected.abs(),
        "{value} is not within {tolerance} of {expected}"
    );
}

#[track_caller]
pub fn assert_balanced(analysis: &Analysis) {
    let work = analysis
        .steps()
        .iter()
        .map(|step| step.energy.external)
        .fold(0.0, f64::max);
    for step in analysis.steps() {
        assert!(
            step.energy.gap().abs() < 0.01 * work && step.residual <= 1e-3,
            "{step:?}"
        );
    }
}
