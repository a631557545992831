use crackel_mesh::Selection;

use crate::support::unit_grid;

#[test]
fn coordinates_pick_nodes_edges_and_cells() {
    let mesh = unit_grid(3, 2);
    let select = |selection| mesh.select("a", &selection).unwrap();
    assert_eq!(
        select(Selection::Points(vec![[3.0, 2.001], [0.0; 2]])).nodes,
        [0, 11]
    );
    assert_eq!(
        select(Selection::Line(vec![[0.0, 1.0], [2.5, 1.0]])).edges,
        [[4, 5], [5, 6]]
    );
    assert_eq!(
        select(Selection::BoundaryIn([[9.0, 1.0], [2.0, -1.0]])).edges,
        [[2, 3], [3, 7]]
    );
    let cells = select(Selection::CellsIn([[0.0; 2], [1.2, 2.0]]));
    assert_eq!((cells.cells, cells.nodes.len()), (vec![0, 3], 6));
}

#[test]
fn a_miss_says_what_is_there() {
    let miss = |selection| unit_grid(3, 2).select("a", &selection).unwrap_err().message;
    assert!(miss(Selection::Points(vec![[1.2, 0.0]])).contains("the nearest is at (1, 0)"));
    assert!(miss(Selection::Line(vec![[0.0; 2], [1.0; 2]])).contains("from (0, 0) to (3, 2)"));
}
