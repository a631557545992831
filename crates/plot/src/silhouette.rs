//! The outline of a specimen and of its materials.

use std::collections::BTreeMap;

use crackel_mesh::{Mesh, Point, edge};
use serde::{Deserialize, Serialize};

/// The closed polygons that bound a specimen and each of its materials.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Silhouette {
    /// The boundary of the body: anticlockwise round its outside, clockwise round its holes.
    pub body: Vec<Vec<Point>>,
    /// The boundary of each material, in the same form, that with the most area first.
    pub materials: Vec<Vec<Vec<Point>>>,
}

impl Silhouette {
    /// Traces a mesh. `cell_materials` has the index of each cell's material, or is empty.
    pub fn new(mesh: &Mesh, cell_materials: &[usize]) -> Self {
        let mut body = Vec::new();
        let mut borders: BTreeMap<usize, Vec<[usize; 2]>> = BTreeMap::new();
        let material = |cell: usize| cell_materials.get(cell).copied().unwrap_or(0);
        for Side { nodes, cell, other } in sides(mesh) {
            if other.is_none() {
                body.push(nodes);
            }
            if other.is_none_or(|other| material(other) != material(cell)) {
                borders.entry(material(cell)).or_default().push(nodes);
            }
        }
        let mut materials: Vec<_> = (borders.into_values())
            .map(|sides| polygons(mesh, sides))
            .collect();
        materials.sort_by(|a, b| area(b).total_cmp(&area(a)));
        Self {
            body: polygons(mesh, body),
            materials,
        }
    }
}

/// An edge as one of its cells passes it, anticlockwise.
pub struct Side {
    pub nodes: [usize; 2],
    pub cell: usize,
    /// The cell on its other side.
    pub other: Option<usize>,
}

/// The sides of every cell.
pub fn sides(mesh: &Mesh) -> Vec<Side> {
    let mut sides = Vec::with_capacity(4 * mesh.cells.len());
    for (cell, corners) in mesh.cells.iter().map(|cell| cell.corners()).enumerate() {
        sides.extend((0..corners.len()).map(|i| Side {
            nodes: [corners[i], corners[(i + 1) % corners.len()]],
            cell,
            other: None,
        }));
    }
    let key = |side: &Side| edge(side.nodes[0], side.nodes[1]);
    sides.sort_unstable_by_key(key);
    for shared in sides.chunk_by_mut(|a, b| key(a) == key(b)) {
        if let [a, b] = shared {
            (a.other, b.other) = (Some(b.cell), Some(a.cell));
        }
    }
    sides
}

/// The polygons around the cells that are `inside`, given the sides of all cells.
pub(crate) fn region_outline(mesh: &Mesh, sides: &[Side], inside: &[bool]) -> Vec<Vec<Point>> {
    let border = (sides.iter())
        .filter(|side| inside[side.cell] && side.other.is_none_or(|other| !inside[other]));
    polygons(mesh, border.map(|side| side.nodes).collect())
}

/// Chains sides into polygons, without the points that lie on a straight line.
fn polygons(mesh: &Mesh, sides: Vec<[usize; 2]>) -> Vec<Vec<Point>> {
    let mut onward: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for &[from, to] in &sides {
        onward.entry(from).or_default().push(to);
    }
    let mut polygons = Vec::new();
    for [mut from, _] in sides {
        let mut points = Vec::new();
        while let Some(to) = onward.get_mut(&from).and_then(Vec::pop) {
            points.push(mesh.nodes[from]);
            points.extend(mesh.curved_edges.get(&edge(from, to)));
            from = to;
        }
        let count = points.len();
        let turns = |&i: &usize| {
            let [a, b, c] = [count - 1, 0, 1].map(|shift| points[(i + shift) % count]);
            let ([ux, uy], [vx, vy]) = ([b[0] - a[0], b[1] - a[1]], [c[0] - b[0], c[1] - b[1]]);
            (ux * vy - uy * vx).abs() >= 1e-6 * (ux * vx + uy * vy)
        };
        if count > 0 {
            polygons.push((0..count).filter(turns).map(|i| points[i]).collect());
        }
    }
    polygons
}

fn area(polygons: &[Vec<Point>]) -> f64 {
    let sides = polygons
        .iter()
        .flat_map(|points| points.iter().zip(points.iter().cycle().skip(1)));
    sides.map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum()
}

#[cfg(test)]
mod tests {
    use crackel_mesh::Cell;

    use super::*;

    #[test]
    fn a_plate_with_a_hole_keeps_its_corners_and_its_area() {
        let nodes = (0..16).map(|i| [f64::from(i % 4), f64::from(i / 4)]);
        let cells = [0, 1, 2, 4, 6, 8, 9, 10].map(|i| Cell::Quad([i, i + 1, i + 5, i + 4]));
        let mesh = Mesh::new(nodes.collect(), cells.to_vec());
        let silhouette = Silhouette::new(&mesh, &[0, 0, 0, 1, 1, 1, 1, 1]);
        let corners: Vec<_> = silhouette.body.iter().map(Vec::len).collect();
        assert_eq!(corners, [4, 4]);
        assert_eq!(area(&silhouette.body), 8.0);
        let areas: Vec<_> = silhouette.materials.iter().map(|it| area(it)).collect();
        assert_eq!(areas, [5.0, 3.0]);
    }
}
