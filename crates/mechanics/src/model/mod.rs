//! What is analysed: plain data in any one consistent set of units.

mod alteration;
mod bars;
mod gauges;
mod heat;
mod history;
mod loading;
mod place;
mod profile;
mod supports;

use crackel_laws::material::{Material, Plane};
use crackel_mesh::{Mesh, Point};
use crackel_stepping::{Numerics, Stage};

use crate::error::short;
use crate::shape::Shape;
pub use alteration::{Alteration, Part};
pub use bars::{Bar, BarEnd, Course, Duct, Prestress};
pub use gauges::{Gauge, Measure, SectionForce};
pub use heat::{Air, Surface};
pub use loading::{Action, Drive, Load, Platen, Spreader, Water};
pub use place::Place;
pub use profile::Profile;
pub use supports::{Bearing, Joint, Stiffness, Support};

/// Rings and cylinders that split show two to four cracks, and it takes three to free them in every direction.
const FEWEST_RADIAL_CRACKS: usize = 3;

/// A specimen, its materials and the test that it undergoes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Model {
    /// The mesh. Its groups are not used here: supports and loads carry their own places.
    pub mesh: Mesh,
    /// Plane stress, plane strain, or a body of revolution.
    pub plane: Plane,
    /// The extent out of the plane, where a material has none of its own. A body of revolution does not use it.
    pub thickness: f64,
    /// The least number of radial cracks round the axis of a body of revolution. Hoops bring more.
    pub radial_cracks: usize,
    /// Whether equilibrium is found on the deformed shape, so that the body can buckle.
    pub second_order: bool,
    /// The materials.
    pub materials: Vec<Material>,
    /// The index of each cell's material.
    pub cell_materials: Vec<usize>,
    /// A factor on the tensile strength of each cell, or empty for none.
    pub strength_factors: Vec<f64>,
    /// Cracks that exist before loading.
    pub flaws: Vec<Flaw>,
    /// Planes of weakness.
    pub joints: Vec<Joint>,
    /// The reinforcement.
    pub bars: Vec<Bar>,
    /// The supports.
    pub supports: Vec<Support>,
    /// The loads. The first one gives the load curve. A model in which time passes needs none.
    pub loads: Vec<Load>,
    /// Further quantities to record at each step.
    pub gauges: Vec<Gauge>,
    /// The stages of the test, in order.
    pub stages: Vec<Stage>,
    /// The parts that come and go in those stages.
    pub alterations: Vec<Alteration>,
    /// Where heat is exchanged with the air.
    pub surfaces: Vec<Surface>,
    /// The days on which the curve must have a row.
    pub wanted_days: Vec<f64>,
    /// The numerical scheme.
    pub method: Method,
    /// Loads, each with a force. The curve gets a row where the load first reaches it.
    #[doc(hidden)]
    pub wanted_forces: Vec<(usize, f64)>,
}

impl Model {
    /// Whether any material can crush.
    #[doc(hidden)]
    pub fn crushes(&self) -> bool {
        self.materials.iter().any(|it| it.crushing.is_some())
    }

    /// A body of one material, with no supports, loads or stages yet.
    pub fn new(mesh: Mesh, plane: Plane, thickness: f64, material: Material) -> Self {
        Self {
            cell_materials: vec![0; mesh.cells.len()],
            mesh,
            plane,
            thickness,
            second_order: false,
            radial_cracks: FEWEST_RADIAL_CRACKS,
            materials: vec![material],
            strength_factors: Vec::new(),
            flaws: Vec::new(),
            joints: Vec::new(),
            bars: Vec::new(),
            supports: Vec::new(),
            loads: Vec::new(),
            gauges: Vec::new(),
            stages: Vec::new(),
            alterations: Vec::new(),
            surfaces: Vec::new(),
            wanted_days: Vec::new(),
            method: Method::default(),
            wanted_forces: Vec::new(),
        }
    }

    /// Whether it is a body of revolution.
    #[doc(hidden)]
    pub fn is_axisymmetric(&self) -> bool {
        self.plane == Plane::Axisymmetric
    }

    /// The radius within which a node of such a body lies on the axis. It allows for the digits of a mesh file.
    #[doc(hidden)]
    pub fn axis_radius(&self) -> f64 {
        let [low, high] = self.mesh.bounds();
        1e-6 * (high[0] - low[0]).max(high[1] - low[1])
    }

    /// The extent of a cell out of the plane. In a body of revolution, that is the way of its centroid round the axis.
    pub fn thickness_of(&self, cell: usize) -> f64 {
        if self.is_axisymmetric() {
            return std::f64::consts::TAU
                * Shape::new(&self.mesh, &self.mesh.cells[cell]).centroid()[0];
        }
        (self.materials[self.cell_materials[cell]].thickness).unwrap_or(self.thickness)
    }

    /// Whether any material has a thickness of its own.
    #[doc(hidden)]
    pub fn varies_in_thickness(&self) -> bool {
        self.materials.iter().any(|it| it.thickness.is_some())
    }

    /// The y of the surface of a water load at a load factor; `None` for any other load.
    pub fn water_level(&self, load: usize, factor: f64) -> Option<f64> {
        let Action::Water(water) = &self.loads.get(load)?.action else {
            return None;
        };
        let nodes = self.loads[load].on.nodes.iter();
        let heights = nodes.filter_map(|&node| Some(self.mesh.nodes.get(node)?[1]));
        let foot = heights.fold(water.level, f64::min);
        Some(water.level + (factor - 1.0) * (water.level - foot))
    }

    /// Where an end of a bar lies, if the model has that bar.
    pub fn end_of(&self, end: BarEnd) -> Option<Point> {
        let path = &self.bars.get(end.bar)?.path;
        if end.last { path.last() } else { path.first() }.copied()
    }

    pub(crate) fn describe_support(&self, support: usize) -> String {
        match self.supports[support].name.as_str() {
            "" => format!("support {}", support + 1),
            name => format!("`{name}`"),
        }
    }

    pub(crate) fn describe_node(&self, node: usize) -> String {
        let [x, y] = self.mesh.nodes[node].map(short);
        format!("node {} at ({x}, {y})", self.mesh.node_id(node))
    }

    pub(crate) fn describe_cell(&self, cell: usize) -> String {
        let [x, y] = Shape::new(&self.mesh, &self.mesh.cells[cell])
            .centre()
            .map(short);
        format!("element {} at ({x}, {y})", self.mesh.cell_id(cell))
    }
}

/// An initial crack, which divides the cells that it crosses. It has no cohesion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Flaw {
    /// The polyline.
    pub path: Vec<Point>,
    /// How its faces interact.
    pub kind: FlawKind,
}

impl Flaw {
    /// A flaw along a polyline.
    pub fn new(path: Vec<Point>, kind: FlawKind) -> Self {
        Self { path, kind }
    }
}

/// How the faces of a flaw interact.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FlawKind {
    /// The faces never touch.
    Open,
    /// The faces carry compression, and shear up to Coulomb's limit.
    Closed {
        /// The coefficient of friction.
        friction: f64,
    },
}

/// The numerical scheme.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Method {
    /// The element and the iteration.
    pub scheme: Scheme,
    /// Where edge nodes are added; `None` for the scheme's own choice.
    pub enrichment: Option<Enrichment>,
    /// Refactorise the whole matrix at every iteration. It is slow, and is there to check the fast path.
    pub plain_refactorisation: bool,
    /// The tolerances.
    pub numerics: Numerics,
}

/// The element and the iteration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Newton's method on an energy, with every step converged.
    #[default]
    Stabilised,
    /// The element and iteration of the paper.
    Published,
}

/// Which cells get edge nodes when a cell cracks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Enrichment {
    /// Level 0: the cracked cell.
    Cracked,
    /// Level 1: also the cells that share an edge with it.
    EdgeNeighbours,
    /// Level 2: also the cells that share a node with it.
    NodeNeighbours,
    /// Every cell, from the start.
    All,
}
