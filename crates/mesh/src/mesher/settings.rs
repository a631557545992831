//! What kind of mesh is wanted.

use crate::{GeometryError, Outline, Part, Point};

/// The kind and size of cells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshSettings {
    /// The kind of cells.
    pub cells: Cells,
    /// The usual length of an edge. Cells are smaller where details of the geometry need it.
    pub size: f64,
    /// Places with smaller cells. In a grid they refine whole rows and columns.
    pub refinements: Vec<Refinement>,
    /// How much larger a cell may be than its neighbour nearer to a refinement.
    /// It is 1.25 at first: faster growth costs good angles, and slower growth costs cells.
    pub growth: f64,
    /// The angle of a grid's rows from x, in degrees.
    pub angle: f64,
    /// Moves each inner node at random by up to this fraction of its shortest edge, in x and in y.
    pub jitter: f64,
    /// Another seed gives another mesh of the same kind and size.
    pub seed: u64,
    /// Whether edges along arcs get their middle point on the arc; `true` at first.
    pub curved: bool,
    /// Points with a size each, for refinements too many to take one by one. A grid has none.
    #[doc(hidden)]
    pub spots: Vec<(Point, f64)>,
}

/// The kind of cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cells {
    /// Triangles with no preferred direction.
    Triangles,
    /// Quadrilaterals with no preferred direction, and a few triangles.
    #[default]
    Quads,
    /// Rectangles in rows and columns. Other cells join them to curves and oblique lines.
    Grid,
}

/// A place with smaller cells.
#[derive(Clone, Debug)]
pub struct Refinement {
    pub(super) zone: Zone,
    pub(super) size: f64,
}

#[derive(Clone, Debug)]
pub(super) enum Zone {
    Inside(Outline),
    Along(Vec<Point>),
}

impl Refinement {
    /// Cells of this size inside a shape.
    pub fn inside(outline: Outline, size: f64) -> Self {
        Self {
            zone: Zone::Inside(outline),
            size,
        }
    }

    /// Cells of this size along a polyline, or at a single point.
    pub fn along(points: Vec<Point>, size: f64) -> Self {
        Self {
            zone: Zone::Along(points),
            size,
        }
    }
}

impl MeshSettings {
    /// Cells of one size.
    pub fn new(cells: Cells, size: f64) -> Self {
        Self {
            cells,
            size,
            refinements: Vec::new(),
            growth: 1.25,
            angle: 0.0,
            jitter: 0.0,
            seed: 0,
            curved: true,
            spots: Vec::new(),
        }
    }

    pub(super) fn check(&self) -> Result<(), GeometryError> {
        let positive = |size: f64| size.is_finite() && size > 0.0;
        if let Some(index) = self
            .refinements
            .iter()
            .position(|refinement| !positive(refinement.size))
        {
            return Err(Part::Refinement(index).error("needs a positive size"));
        }
        Err(if !positive(self.size) {
            Part::Size.error("must be positive")
        } else if !(1.02..=2.0).contains(&self.growth) {
            Part::Growth.error("must lie between 1.02 and 2")
        } else if !self.angle.is_finite() {
            Part::Angle.error("must be a finite number")
        } else if self.angle != 0.0 && self.cells != Cells::Grid {
            Part::Angle.error("applies only to a grid")
        } else if !(0.0..=0.4).contains(&self.jitter) {
            // Neighbours that both move by half an edge would meet.
            Part::Jitter.error("must lie between 0 and 0.4")
        } else {
            return Ok(());
        })
    }

    pub(super) fn finest_size(&self) -> f64 {
        self.refinements
            .iter()
            .map(|refinement| refinement.size)
            .chain(self.spots.iter().map(|spot| spot.1))
            .fold(self.size, f64::min)
    }
}
