//! A specimen as it is drawn, and its reduction to the curves that a mesh must follow.

mod aggregates;
mod arrangement;
mod curve;
mod error;
mod layout;
mod outline;
mod scatter;

pub use aggregates::{AggregateShape, Aggregates, Rim};
pub(crate) use curve::Curve;
pub use error::{GeometryError, Part};
pub(crate) use layout::{Layout, Piece};
pub(crate) use outline::Contour;
pub use outline::Outline;

use crate::select::TYPING_ERROR;
use crate::vector::{distance, midpoint, step, sub, unit};
use crate::{Point, Selection};

/// A specimen: an outline, what is cut from it, the regions of its materials, and named places.
///
/// Every cell of its mesh belongs to exactly one region. Each name becomes a group of the mesh.
///
/// ```
/// use crackel_mesh::{Cells, Geometry, MeshSettings, Outline, Refinement, Selection};
///
/// let mut beam = Geometry::new(Outline::rectangle([0.0, 0.0], [450.0, 100.0]));
/// beam.add_notch([225.0, 0.0], [225.0, 50.0], 5.0);
/// beam.add_region("ends", Outline::rectangle([0.0, 0.0], [75.0, 100.0]));
/// beam.add_region("ends", Outline::rectangle([375.0, 0.0], [450.0, 100.0]));
/// beam.add_group("pin", Selection::Points(vec![[0.0, 0.0]]));
/// beam.add_group("load", Selection::Line(vec![[220.0, 100.0], [230.0, 100.0]]));
///
/// let mut settings = MeshSettings::new(Cells::Quads, 12.0);
/// settings.refinements.push(Refinement::inside(Outline::rectangle([205.0, 45.0], [245.0, 100.0]), 2.5));
/// let mesh = beam.mesh(&settings)?;
/// assert_eq!(mesh.group("load").unwrap().edges.len(), 4);
/// # Ok::<(), crackel_mesh::GeometryError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Geometry {
    /// The outer boundary.
    pub outline: Outline,
    /// The name of the region that is left when all others are taken out; `"body"` at first.
    pub region: String,
    /// Cut-outs that lie inside the outline and apart from each other.
    pub holes: Vec<Cutout>,
    /// Cut-outs that may cross the outline, holes and each other.
    pub notches: Vec<Cutout>,
    /// Parts of the body. They may reach beyond it, and a later one covers an earlier one.
    pub regions: Vec<Region>,
    /// Parts of the body that cover regions, and must not overlap each other.
    pub inclusions: Vec<Region>,
    /// Random inclusions.
    pub aggregates: Vec<Aggregates>,
    /// Named places. Their points become nodes, their lines become edges, and so do the sides
    /// of a box of cells. The boundary gets a node wherever it leaves a box.
    pub groups: Vec<(String, Selection)>,
}

/// A hole or a notch.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cutout {
    /// The name of the group of the edges that it leaves, if one is wanted.
    pub name: Option<String>,
    /// The shape.
    pub outline: Outline,
}

impl Cutout {
    /// A cut-out without a name.
    pub fn new(outline: Outline) -> Self {
        Self {
            name: None,
            outline,
        }
    }
}

/// A named part of the body. Several may share a name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Region {
    /// The name of the group of its cells.
    pub name: String,
    /// The shape.
    pub outline: Outline,
}

impl Region {
    /// A named shape.
    pub fn new(name: impl Into<String>, outline: Outline) -> Self {
        Self {
            name: name.into(),
            outline,
        }
    }
}

impl Geometry {
    /// A body of one region.
    pub fn new(outline: Outline) -> Self {
        Self {
            outline,
            region: "body".into(),
            holes: Vec::new(),
            notches: Vec::new(),
            regions: Vec::new(),
            inclusions: Vec::new(),
            aggregates: Vec::new(),
            groups: Vec::new(),
        }
    }

    /// The lower left and the upper right corner of the box around the outline.
    pub fn bounds(&self) -> Result<[Point; 2], GeometryError> {
        let contour = self.outline.contour();
        Ok(contour
            .map_err(|predicate| Part::Outline.error(predicate))?
            .bounds)
    }

    /// Twice the area within the outline over its length, which is the depth of a slender body.
    #[doc(hidden)]
    pub fn breadth(&self) -> Result<f64, GeometryError> {
        let contour = self.outline.contour();
        let contour = contour.map_err(|predicate| Part::Outline.error(predicate))?;
        Ok(2.0 * contour.signed_area().abs()
            / contour.curves.iter().map(Curve::length).sum::<f64>())
    }

    /// The area within the outline, less the whole of each hole and notch.
    #[doc(hidden)]
    pub fn least_area(&self) -> Option<f64> {
        let area = |outline: &Outline| Some(outline.contour().ok()?.signed_area().abs());
        let cut = self
            .holes
            .iter()
            .chain(&self.notches)
            .map(|cutout| area(&cutout.outline));
        Some(area(&self.outline)? - cut.sum::<Option<f64>>()?)
    }

    /// Adds a hole, and returns it so that it can be named.
    pub fn add_hole(&mut self, outline: Outline) -> &mut Cutout {
        let index = self.holes.len();
        self.holes.push(Cutout::new(outline));
        &mut self.holes[index]
    }

    /// Adds a saw cut with a square tip, and returns it so that it can be named.
    /// An end on the outline is opened fully, even where the outline is curved or oblique to the cut.
    pub fn add_notch(&mut self, mouth: Point, tip: Point, width: f64) -> &mut Cutout {
        let body = self.outline.contour().ok();
        let opened = |end: Point, other: Point| match &body {
            Some(body)
                if end != other
                    && body.contains(midpoint(end, other))
                    && body.distance(end)
                        <= TYPING_ERROR * distance(body.bounds[0], body.bounds[1]) =>
            {
                // Two widths clear an outline that meets the cut at 15° or more.
                step(end, unit(sub(end, other)), 2.0 * width.abs())
            }
            _ => end,
        };
        let slot = Outline::slot(opened(mouth, tip), opened(tip, mouth), width);
        self.add_shaped_notch(slot)
    }

    /// Adds a notch of any shape, and returns it so that it can be named.
    pub fn add_shaped_notch(&mut self, outline: Outline) -> &mut Cutout {
        let index = self.notches.len();
        self.notches.push(Cutout::new(outline));
        &mut self.notches[index]
    }

    /// Adds a region.
    pub fn add_region(&mut self, name: impl Into<String>, outline: Outline) {
        self.regions.push(Region::new(name, outline));
    }

    /// Adds an inclusion.
    pub fn add_inclusion(&mut self, name: impl Into<String>, outline: Outline) {
        self.inclusions.push(Region::new(name, outline));
    }

    /// Adds a named place.
    pub fn add_group(&mut self, name: impl Into<String>, selection: Selection) {
        self.groups.push((name.into(), selection));
    }
}
