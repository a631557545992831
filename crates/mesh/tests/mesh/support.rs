use crackel_mesh::{Cell, Cells, Geometry, Mesh, MeshSettings, Outline, Point, Selection};
use proptest::test_runner::{Config, RngSeed};

pub const KINDS: [Cells; 3] = [Cells::Triangles, Cells::Quads, Cells::Grid];

/// The same cases on every run. `PROPTEST_CASES` asks for more.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub fn square(side: f64) -> Geometry {
    Geometry::new(Outline::rectangle([0.0; 2], [side; 2]))
}

pub fn panel() -> Geometry {
    let corners = [
        [0.0, 0.0],
        [250.0, 0.0],
        [250.0, 250.0],
        [500.0, 250.0],
        [500.0, 500.0],
        [0.0, 500.0],
    ];
    let mut panel = Geometry::new(Outline::polygon(corners));
    panel.add_region("arm", Outline::rectangle([425.0, 0.0], [600.0, 600.0]));
    panel.add_group("load", Selection::Points(vec![[470.0, 250.0]]));
    panel.add_group("base", Selection::Line(vec![[0.0, 0.0], [250.0, 0.0]]));
    panel
}

/// A grid of unit squares, numbered row by row.
pub fn unit_grid(columns: usize, rows: usize) -> Mesh {
    let nodes = (0..=rows).flat_map(|y| (0..=columns).map(move |x| [x as f64, y as f64]));
    let firsts = (0..rows).flat_map(|y| (0..columns).map(move |x| y * (columns + 1) + x));
    let cells = firsts.map(|n| Cell::Quad([n, n + 1, n + columns + 2, n + columns + 1]));
    Mesh::new(nodes.collect(), cells.collect())
}

/// The area of a group, with each curved edge as a parabola.
pub fn area(mesh: &Mesh, group: &str) -> f64 {
    let mut total = 0.0;
    for &cell in &mesh.group(group).unwrap().cells {
        total += mesh.cell_area(cell);
        let corners = mesh.cells[cell].corners();
        for (i, ends) in mesh.cells[cell].edges().enumerate() {
            if let Some(m) = mesh.curved_edges.get(&ends) {
                let [a, b] =
                    [corners[i], corners[(i + 1) % corners.len()]].map(|node| mesh.nodes[node]);
                total +=
                    2.0 / 3.0 * ((m[0] - a[0]) * (b[1] - a[1]) - (m[1] - a[1]) * (b[0] - a[0]));
            }
        }
    }
    total
}

pub fn length(mesh: &Mesh, edges: &[[usize; 2]]) -> f64 {
    edges
        .iter()
        .map(|&[a, b]| distance(mesh.nodes[a], mesh.nodes[b]))
        .sum()
}

/// Meshes a geometry, and checks what must hold for any mesh.
pub fn sound_mesh(geometry: &Geometry, settings: &MeshSettings) -> Mesh {
    let mesh = geometry.mesh(settings).unwrap();
    assert_sound(&mesh);
    mesh
}

pub fn assert_sound(mesh: &Mesh) {
    let fatal: Vec<_> = mesh
        .defects()
        .into_iter()
        .filter(|defect| defect.kind.is_fatal())
        .collect();
    assert_eq!(fatal, []);
    assert!(mesh.angle_range()[1] < 180.0);
    let mut regions = vec![0; mesh.cells.len()];
    mesh.groups
        .iter()
        .flat_map(|group| &group.cells)
        .for_each(|&cell| regions[cell] += 1);
    assert!(
        regions.iter().all(|&count| count == 1),
        "each cell has one region"
    );
    let mut used = vec![false; mesh.nodes.len()];
    mesh.cells
        .iter()
        .flat_map(Cell::corners)
        .for_each(|&node| used[node] = true);
    assert!(!used.contains(&false), "each node has a cell");
}
