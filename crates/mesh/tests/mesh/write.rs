use std::collections::BTreeMap;

use crackel_mesh::{Cells, Group, Mesh, MeshSettings, Outline, read_bytes};

use crate::support::{panel, unit_grid};

fn written_and_read(mesh: &Mesh) -> Mesh {
    let mut bytes = Vec::new();
    mesh.write_msh(&mut bytes).unwrap();
    read_bytes(&bytes, "a.msh").unwrap().mesh
}

#[test]
fn a_written_mesh_reads_back_exactly() {
    for curved in [false, true] {
        let mut geometry = panel();
        geometry.add_hole(Outline::disc([120.0, 380.0], 90.0)).name = Some("Öffnung 1".into());
        let mut settings = MeshSettings::new(Cells::Quads, 40.0);
        settings.curved = curved;
        let mut mesh = geometry.mesh(&settings).unwrap();
        mesh.groups.push(Group::new(
            "shared",
            &mesh,
            vec![1],
            mesh.boundary_edges(),
            (0..mesh.cells.len()).step_by(2).collect(),
        ));
        let back = written_and_read(&mesh);

        assert_eq!(
            (&back.nodes, &back.curved_edges),
            (&mesh.nodes, &mesh.curved_edges)
        );
        assert_eq!(back.groups.len(), mesh.groups.len());
        for group in &mesh.groups {
            let twin = back.group(&group.name).unwrap();
            assert_eq!((&twin.nodes, &twin.edges), (&group.nodes, &group.edges));
            let by_id = |mesh: &Mesh, cells: &[usize]| {
                cells
                    .iter()
                    .map(|&cell| (mesh.cell_id(cell), mesh.cells[cell]))
                    .collect::<BTreeMap<_, _>>()
            };
            assert_eq!(by_id(&back, &twin.cells), by_id(&mesh, &group.cells));
        }
    }
}

#[test]
fn a_name_cannot_break_the_file() {
    let mut mesh = unit_grid(2, 1);
    mesh.groups.push(Group::new(
        "a\"\n$EndPhysicalNames",
        &mesh,
        vec![0],
        vec![],
        vec![],
    ));
    assert_eq!(
        written_and_read(&mesh).groups[0].name,
        "a' $EndPhysicalNames"
    );
}
