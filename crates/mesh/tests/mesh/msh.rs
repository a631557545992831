use crackel_mesh::{Cell, Location, Mesh, read, read_bytes};

/// A clockwise cell in two groups, gaps in the ids, an unused node and a constant z.
pub const UNTIDY: &str = "$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
1 7 \"Träger links\"
2 1 \"body\"
$EndPhysicalNames
$Nodes
6
10 0 0 3
20 2 0 3
25 9 9 3
30 2 1 3
40 0 1 3
50 3 0 3
$EndNodes
$Elements
4
1 1 2 7 1 40 10
5 3 2 1 1 10 40 30 20
6 3 2 4 1 10 40 30 20
9 2 2 1 1 20 50 30
$EndElements
";

fn mesh(bytes: impl AsRef<[u8]>) -> Mesh {
    read_bytes(bytes.as_ref(), "a.msh").unwrap().mesh
}

#[test]
fn an_untidy_mesh_is_tidied() {
    let read = read_bytes(UNTIDY.as_bytes(), "a.msh").unwrap();
    let mesh = read.mesh;
    assert_eq!(
        mesh.cells,
        [Cell::Quad([0, 1, 2, 3]), Cell::Triangle([1, 4, 2])]
    );
    assert_eq!(mesh.node_ids, [10, 20, 30, 40, 50]);
    assert_eq!(mesh.cell_ids, [5, 9]);
    assert_eq!(mesh.group("body").unwrap().cells, [0, 1]);
    assert_eq!(mesh.group("4").unwrap().cells, [0]);
    assert_eq!(mesh.group("7").unwrap().edges, [[0, 3]]);
    assert_eq!(mesh.group("7"), mesh.group("Träger links"));
    assert_eq!(read.notes.len(), 2, "{:?}", read.notes);
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let clean = mesh(UNTIDY);
    for text in [
        format!("\u{feff}{UNTIDY}"),
        UNTIDY.replace('\n', "\r\n"),
        UNTIDY.replace('\n', "\r"),
    ] {
        assert_eq!(mesh(&text), clean);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(
                mesh(text.encode_utf16().flat_map(order).collect::<Vec<_>>()),
                clean
            );
        }
    }
    assert_eq!(
        mesh(UNTIDY.chars().map(|c| c as u8).collect::<Vec<_>>()),
        clean
    );
}

#[test]
fn a_curve_and_a_surface_with_one_number_stay_apart() {
    let mesh = mesh(UNTIDY.replace("1 1 2 7", "1 1 2 4"));
    assert_eq!(mesh.group("4"), None);
    assert_eq!(mesh.group("curve 4").unwrap().nodes, [0, 3]);
    assert_eq!(mesh.group("surface 4").unwrap().cells, [0]);
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (from, to, line, cause) in [
        ("2.2 0", "4 0", Some(2), "version \"4\""),
        (
            "\n6\n",
            "\n1000000000\n",
            Some(10),
            "claims 1000000000 nodes",
        ),
        ("\n6\n", "\n1000000\n", Some(10), "too short"),
        ("20 2 0 3", "20 2,5 0 3", Some(12), "found \"2,5\""),
        ("20 2 0 3", "20 NaN 0 3", Some(12), "is NaN"),
        ("20 2 0 3", "20 2 0 3 1", Some(12), "too many"),
        ("25 9 9", "20 9 9", Some(13), "node 20 is defined twice"),
        (
            "20 50 30",
            "20 51 30",
            Some(23),
            "node 51, which is not defined",
        ),
        ("9 2 2", "9 4 2", Some(23), "must be 2D"),
        ("$EndElements", "", Some(23), "the file ends"),
        ("20 50 30", "20 50 20", None, "element 9 uses node 20 twice"),
        ("50 3 0 3", "50 3 0 4", None, "x-y plane"),
    ] {
        let error = read_bytes(UNTIDY.replace(from, to).as_bytes(), "a.msh").unwrap_err();
        assert_eq!(error.location, line.map(Location::Line), "{error}");
        assert!(
            error.to_string().starts_with("a.msh") && error.message.contains(cause),
            "{error}"
        );
    }
    assert!(
        read("no/such.msh")
            .unwrap_err()
            .to_string()
            .starts_with("no/such.msh: cannot be read")
    );
}

/// The files that `tests/data/make.py` has Gmsh write, each with its order.
pub fn gmsh_files() -> Vec<(usize, String)> {
    let forms = ["2.2-text", "2.2-binary", "4.1-text", "4.1-binary"];
    let folder = env!("CARGO_MANIFEST_DIR");
    let of_order = |order| {
        forms.map(|form| {
            (
                order,
                format!("{folder}/tests/data/order{order}-{form}.msh"),
            )
        })
    };
    [1, 2].map(of_order).concat()
}

#[test]
fn every_form_that_gmsh_writes_gives_the_same_mesh() {
    for (order, path) in gmsh_files() {
        let mesh = read(&path).unwrap().mesh;
        let area = |name| {
            mesh.group(name)
                .unwrap()
                .cells
                .iter()
                .map(|&cell| mesh.cell_area(cell))
                .sum::<f64>()
        };
        assert!((area("all") - area("nose") - 8.0).abs() < 1e-9, "{path}");
        // The half disc is cut to four chords.
        assert!((area("nose") - 2.0_f64.sqrt()).abs() < 1e-6, "{path}");
        assert_eq!(mesh.group("all").unwrap().cells.len(), mesh.cells.len());
        assert_eq!(mesh.nodes[mesh.group("tip").unwrap().nodes[0]], [5.0, 1.0]);
        assert_eq!(mesh.group("left").unwrap().edges.len(), 2);
        assert_eq!(mesh.curved_edges.len(), 4 * (order - 1), "{path}");
        for [x, y] in mesh.curved_edges.values() {
            assert!(((x - 4.0).hypot(y - 1.0) - 1.0).abs() < 1e-9);
        }
    }
}
