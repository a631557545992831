use crackel_mechanics::{Material, Model, Plane};
use crackel_mesh::{Cell, Mesh};

use super::grid::{Grid, LINE, QUADRATIC_QUAD, QUADRATIC_TRIANGLE, TRIANGLE};
use super::state::{bar_point, path_point, segment};
use super::{Vtu, decode};
use crate::frame::Frame;

/// A cracked square with two of its four edge nodes, between a triangle that shares one and a plain one.
fn sample() -> (Vtu, Frame) {
    let nodes = vec![
        [0.0, 0.0],
        [2.0, 0.0],
        [2.0, 2.0],
        [0.0, 2.0],
        [4.0, 0.0],
        [1.0, 3.0],
    ];
    let cells = vec![
        Cell::Quad([0, 1, 2, 3]),
        Cell::Triangle([1, 4, 2]),
        Cell::Triangle([3, 2, 5]),
    ];
    let model = Model::new(
        Mesh::new(nodes.clone(), cells),
        Plane::Stress,
        1.0,
        Material::elastic("", 1.0, 0.0),
    );
    let mut frame = Frame {
        step: 7,
        paths: [0.0, 2.0].map(|y| path_point(&[0.0, 1.0, y, 0.1])).into(),
        segments: vec![segment(&[0.0, 1.0, 1.0, 90.0, 2.0, 0.1, 0.01, 0.0])],
        bars: [0.0, 1.5]
            .map(|x| bar_point(&[0.0, 0.0, x, 0.5, x, 200.0, 1e-3, 0.1, 5.0]))
            .into(),
        ..Frame::default()
    };
    let fields = &mut frame.fields;
    fields.points = [nodes, vec![[1.0, 0.0], [2.0, 1.0]]].concat();
    fields.displacements = fields
        .points
        .iter()
        .map(|[x, y]| [0.1 * x, 0.3 * y])
        .collect();
    fields.edge_nodes = vec![
        [Some(6), Some(7), None, None],
        [None, None, Some(7), None],
        [None; 4],
    ];
    fields.stresses = vec![[0.1, 0.2, 0.3], [1.0, 2.0, 3.0], [-1.0, 0.0, 0.7]];
    fields.openings = vec![0.1, 0.0, 0.0];
    frame.round();
    (Vtu::new(&model, String::new()), frame)
}

#[test]
fn cells_with_any_edge_node_become_quadratic() {
    let (vtu, frame) = sample();
    let grid = Grid::new(vtu.cells(), &frame);
    assert_eq!(
        grid.types,
        [QUADRATIC_QUAD, QUADRATIC_TRIANGLE, TRIANGLE, LINE, LINE]
    );
    assert_eq!(grid.offsets, [8, 14, 17, 19, 21]);
    let place = |index: usize| grid.points[grid.connectivity[index] as usize];
    assert_eq!(
        [4, 5, 6, 7].map(place),
        [
            [1.0, 0.0, 0.0],
            [2.0, 1.0, 0.0],
            [1.0, 2.0, 0.0],
            [0.0, 1.0, 0.0]
        ]
    );
    assert_eq!(
        [11, 12, 13].map(place),
        [[3.0, 0.0, 0.0], [3.0, 1.0, 0.0], [2.0, 1.0, 0.0]]
    );
    assert_eq!(
        grid.displacements[grid.connectivity[6] as usize],
        [0.1, 0.6, 0.0]
    );
}

#[test]
fn a_frame_reads_back_exactly_and_damage_is_never_misread() {
    let (mut vtu, frame) = sample();
    let text = vtu.encode(&frame).to_owned();
    assert_eq!(decode(vtu.cells(), &text).as_ref(), Some(&frame));
    for at in 0..text.len() {
        assert_eq!(decode(vtu.cells(), &text[..at]), None);
        let damaged = format!("{}B{}", &text[..at], &text[at + 1..]);
        assert!(
            decode(vtu.cells(), &damaged).is_none_or(|read| read == frame),
            "byte {at}"
        );
    }
}
