use crackel_mesh::{Cell, DefectKind, Mesh};

use crate::support::unit_grid;

fn kinds(change: impl FnOnce(&mut Mesh)) -> Vec<(DefectKind, usize)> {
    let mut mesh = unit_grid(2, 2);
    change(&mut mesh);
    mesh.defects()
        .iter()
        .map(|defect| (defect.kind, defect.count))
        .collect()
}

#[test]
fn each_fault_is_found_and_a_sound_mesh_has_none() {
    assert_eq!(kinds(|_| {}), []);
    assert_eq!(
        kinds(|mesh| mesh.nodes[4] = [0.3, 0.3]),
        [(DefectKind::TangledCell, 1)]
    );
    assert_eq!(
        kinds(|mesh| _ = mesh.curved_edges.insert([0, 1], [0.9, 0.0])),
        [(DefectKind::TangledCell, 1)]
    );
    assert_eq!(
        kinds(|mesh| mesh.cells.push(Cell::Triangle([0, 1, 3]))),
        [(DefectKind::OverlappingCells, 1)]
    );
    let doubled = |mesh: &mut Mesh| {
        mesh.nodes.push([1.0, 1e-7]);
        mesh.cells[1] = Cell::Quad([9, 2, 5, 4]);
    };
    assert_eq!(kinds(doubled), [(DefectKind::DuplicateNodes, 1)]);
    let merged = |mesh: &mut Mesh| {
        mesh.cells.truncate(2);
        mesh.cells.push(Cell::Quad([3, 5, 8, 6]));
    };
    assert_eq!(kinds(merged), [(DefectKind::HangingNode, 1)]);
}

#[test]
fn a_message_gives_the_id_from_the_file_and_the_place() {
    let mut mesh = unit_grid(1, 1);
    mesh.cell_ids = vec![70];
    mesh.cells[0] = Cell::Quad([0, 1, 2, 3]);
    assert!(
        mesh.defects()[0]
            .message
            .starts_with("element 70 is tangled at (0.5, 0.5)")
    );
}
