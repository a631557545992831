//! Closed shapes.

use std::f64::consts::PI;

use super::curve::Curve;
use crate::Point;
use crate::vector::{bounds, distance, distance_to_box, left, show, step, sub, unit};

/// A closed chain of lines and arcs, in either direction. A line closes it if it does not end at its start.
///
/// ```
/// # use crackel_mesh::Outline;
/// let plate_with_round_end = Outline::starting_at([0.0, 0.0])
///     .line_to([100.0, 0.0])
///     .arc_to([125.0, 25.0], [100.0, 50.0])
///     .line_to([0.0, 50.0]);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    /// Each corner, with a point on the arc that leads to it.
    corners: Vec<(Option<Point>, Point)>,
}

impl Outline {
    /// The first corner of an outline.
    pub fn starting_at(start: Point) -> Self {
        Self::polygon([start])
    }

    /// Continues with a line.
    #[must_use]
    pub fn line_to(mut self, end: Point) -> Self {
        self.corners.push((None, end));
        self
    }

    /// Continues with the circular arc that passes through `via`.
    #[must_use]
    pub fn arc_to(mut self, via: Point, end: Point) -> Self {
        self.corners.push((Some(via), end));
        self
    }

    /// Lines through the corners.
    pub fn polygon(corners: impl IntoIterator<Item = Point>) -> Self {
        Self {
            corners: corners.into_iter().map(|corner| (None, corner)).collect(),
        }
    }

    /// A rectangle, given by two opposite corners.
    pub fn rectangle(corner: Point, opposite: Point) -> Self {
        Self::polygon([
            corner,
            [opposite[0], corner[1]],
            opposite,
            [corner[0], opposite[1]],
        ])
    }

    /// A circle.
    pub fn disc([x, y]: Point, diameter: f64) -> Self {
        let radius = 0.5 * diameter;
        Self::starting_at([x + radius, y])
            .arc_to([x, y + radius], [x - radius, y])
            .arc_to([x, y - radius], [x + radius, y])
    }

    /// A rectangle at any angle, given by its centre line and its width.
    pub fn slot(from: Point, to: Point, width: f64) -> Self {
        let across = if from == to {
            [0.0; 2]
        } else {
            left(unit(sub(to, from)))
        };
        let corners = [(from, -0.5), (to, -0.5), (to, 0.5), (from, 0.5)];
        Self::polygon(corners.map(|(end, side)| step(end, across, side * width)))
    }

    pub(crate) fn corner_count(&self) -> usize {
        self.corners.len()
    }

    pub(crate) fn contour(&self) -> Result<Contour, String> {
        let points = || {
            self.corners
                .iter()
                .flat_map(|&(via, end)| via.into_iter().chain([end]))
        };
        // The bound keeps every product of coordinates finite.
        if !points().flatten().all(|x| x.abs() < 1e15) {
            return Err("has a coordinate that is not a number of sensible size".into());
        }
        let [low, high] = bounds(points());
        let mut curves = Vec::new();
        for (i, &(_, from)) in self.corners.iter().enumerate() {
            let (via, to) = self.corners[(i + 1) % self.corners.len()];
            match via {
                _ if low == high => {}
                Some(via) => curves.push(Curve::arc(from, via, to).ok_or_else(|| {
                    let [from, via, to] = [from, via, to].map(show);
                    format!("has an arc from {from} through {via} to {to}, but these points lie on a line")
                })?),
                None if from != to => curves.push(Curve::line(from, to)),
                None => {}
            }
        }
        let contour = Contour::new(curves);
        // A figure of eight also sums to nothing, and is told apart later by its crossing.
        let swept: f64 = contour
            .curves
            .iter()
            .map(|curve| curve.swept_area(self.corners[0].1).abs())
            .sum();
        if swept <= 1e-12 * distance(low, high).powi(2) {
            return Err("encloses no area".into());
        }
        Ok(contour)
    }
}

/// An outline that was checked, as curves.
#[derive(Clone, Debug)]
pub(crate) struct Contour {
    pub curves: Vec<Curve>,
    pub bounds: [Point; 2],
}

impl Contour {
    pub fn new(curves: Vec<Curve>) -> Self {
        Self {
            bounds: bounds(curves.iter().flat_map(Curve::bounds)),
            curves,
        }
    }

    /// Positive if the contour runs anticlockwise.
    pub fn signed_area(&self) -> f64 {
        self.curves
            .iter()
            .map(|curve| curve.swept_area(self.bounds[0]))
            .sum()
    }

    pub fn contains(&self, point: Point) -> bool {
        distance_to_box(self.bounds, point) == 0.0
            && self
                .curves
                .iter()
                .map(|curve| curve.swept_angle(point))
                .sum::<f64>()
                .abs()
                > PI
    }

    /// The distance to the curves, from inside or outside.
    pub fn distance(&self, point: Point) -> f64 {
        self.curves
            .iter()
            .map(|curve| curve.distance(point))
            .fold(f64::INFINITY, f64::min)
    }
}
