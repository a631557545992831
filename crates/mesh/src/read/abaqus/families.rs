//! What the name of an element type says.

/// The families whose elements are triangles and quadrilaterals. The number that follows counts their nodes.
const FLAT: [&str; 16] = [
    "CPEG", "CPS", "CPE", "DC2D", "DCC2D", "AC2D", "EMC2D", "QEC2D", "WARP2D", "M3D", "SFM3D",
    "R3D", "F3D", "STRI", "DS", "S",
];

/// The same, for the section of a body of revolution.
const AXISYMMETRIC: [&str; 5] = ["CAX", "CGAX", "DCAX", "DCCAX", "ACAX"];

/// Layers between two faces.
const LAYERS: [&str; 6] = ["COH2D", "COHAX", "COD2D", "GKPS", "GKPE", "GKAX"];

/// Bars, beams, pipes and links, with a number that counts their nodes.
const LINES: [&str; 9] = [
    "T2D", "T3D", "R2D", "RB2D", "RB3D", "RAX", "DC1D", "FRAME", "F2D",
];

/// What lies beside a mesh, and is no part of it.
const OTHERS: [&str; 16] = [
    "MASS", "ROTARYI", "HEATCAP", "SPRING", "DASHPOT", "CONN", "DCOUP", "JOINT", "GAP", "DGAP",
    "CINP", "CINAX", "ACIN2D", "ITS", "SAX", "MAX",
];

const SOLIDS: [&str; 14] = [
    "C3D", "DC3D", "DCC3D", "AC3D", "EC3D", "EMC3D", "Q3D", "QEC3D", "COH3D", "GK3D", "CIN3D",
    "CSS", "SC", "CCL",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Cell,
    /// The element of a user's subroutine, which is a cell if it has an area.
    User,
    /// A cohesive element or a gasket, which is a cell if it has a thickness.
    Layer,
    /// A bar or a beam. It only marks an edge, as in the files that Gmsh exports.
    Line,
    /// A mass, a spring or the like, which is left out.
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct Family {
    pub shape: Shape,
    /// The least and the greatest number of nodes.
    pub nodes: [usize; 2],
    pub axisymmetric: bool,
}

impl Family {
    pub fn new(shape: Shape, nodes: [usize; 2]) -> Self {
        Self {
            shape,
            nodes,
            axisymmetric: false,
        }
    }

    /// `name` is in capitals. The error completes a sentence about it.
    pub fn of(name: &str) -> Result<Self, &'static str> {
        let count = |prefixes: &[&str]| {
            let digit = |prefix: &&str| name.strip_prefix(prefix)?.chars().next()?.to_digit(10);
            prefixes.iter().find_map(digit).map(|digit| digit as usize)
        };
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
        let is_beam = count(&["B", "PIPE"]).is_some();
        Ok(
            match (
                count(&FLAT).or(count(&AXISYMMETRIC)),
                count(&LAYERS),
                count(&LINES),
            ) {
                _ if starts(&SOLIDS) => {
                    return Err(
                        "is a solid, and the mesh must be 2D; mesh a section of the body with triangles or quadrilaterals",
                    );
                }
                (Some(nodes @ (3 | 4 | 6 | 8 | 9)), ..) => Self {
                    axisymmetric: starts(&AXISYMMETRIC),
                    ..Self::new(Shape::Cell, [nodes; 2])
                },
                // Pore pressure adds two nodes inside a layer.
                (_, Some(4), _) => Self::new(Shape::Layer, [4, 6]),
                (.., Some(2 | 3)) => Self::new(Shape::Line, [2, 3]),
                _ if is_beam => Self::new(Shape::Line, [2, 4]),
                _ if starts(&OTHERS) => Self::new(Shape::Other, [0, usize::MAX]),
                _ if count(&["U", "VU"]).is_some() => {
                    return Err(
                        "needs its *User Element before it, which gives the number of its nodes",
                    );
                }
                _ => {
                    return Err(
                        "is not known as a triangle or a quadrilateral; the mesh must be 2D, of elements such as CPS3, CPE4 or S4R",
                    );
                }
            },
        )
    }
}

/// The number of corners of a cell with this many nodes.
pub(super) fn corners(nodes: usize) -> usize {
    if nodes == 3 || nodes == 6 { 3 } else { 4 }
}
