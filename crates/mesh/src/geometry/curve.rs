//! Lines and circular arcs.

use std::f64::consts::{PI, TAU};

use crate::Point;
use crate::vector::{
    angle_between, bounds, circumcentre, cross, distance, dot, heading, left, nearest_along,
    rotate, step, sub, unit, widen,
};

/// A line or an arc, followed by a parameter from zero to one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve {
    pub from: Point,
    pub to: Point,
    pub arc: Option<Arc>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub centre: Point,
    pub radius: f64,
    /// The angle that it turns through; positive anticlockwise.
    pub sweep: f64,
}

impl Curve {
    pub fn line(from: Point, to: Point) -> Self {
        Self {
            from,
            to,
            arc: None,
        }
    }

    /// The arc through three points; `None` if they lie on a line.
    pub fn arc(from: Point, via: Point, to: Point) -> Option<Self> {
        let turn = angle_between(sub(via, from), sub(to, via));
        // Flatter than this, the centre is too far away to compute the arc from it.
        if turn.sin().abs() < 1e-6 {
            return None;
        }
        let centre = circumcentre(from, via, to);
        let arc = Arc {
            centre,
            radius: distance(centre, from),
            sweep: 2.0 * turn,
        };
        Some(Self {
            from,
            to,
            arc: Some(arc),
        })
    }

    pub fn at(&self, t: f64) -> Point {
        match self.arc {
            None => step(self.from, sub(self.to, self.from), t),
            Some(arc) => step(
                arc.centre,
                rotate(sub(self.from, arc.centre), heading(t * arc.sweep)),
                1.0,
            ),
        }
    }

    pub fn length(&self) -> f64 {
        self.arc.map_or_else(
            || distance(self.from, self.to),
            |arc| arc.radius * arc.sweep.abs(),
        )
    }

    /// The part between two parameters.
    pub fn part(&self, start: f64, end: f64) -> Self {
        let arc = self.arc.map(|arc| Arc {
            sweep: arc.sweep * (end - start),
            ..arc
        });
        Self {
            from: self.at(start),
            to: self.at(end),
            arc,
        }
    }

    /// How far the middle lies from the chord; positive to the right.
    pub fn bulge(&self) -> f64 {
        self.arc.map_or(0.0, |arc| {
            arc.radius * (1.0 - (0.5 * arc.sweep).cos()) * arc.sweep.signum()
        })
    }

    /// The parameter of the point that is nearest to `point`.
    pub fn nearest(&self, point: Point) -> f64 {
        match self.arc {
            None => nearest_along([self.from, self.to], point),
            Some(arc) => {
                let from_middle =
                    angle_between(sub(self.at(0.5), arc.centre), sub(point, arc.centre));
                (0.5 + from_middle / arc.sweep).clamp(0.0, 1.0)
            }
        }
    }

    pub fn distance(&self, point: Point) -> f64 {
        distance(point, self.at(self.nearest(point)))
    }

    pub fn bounds(&self) -> [Point; 2] {
        let Some(arc) = self.arc else {
            return bounds([self.from, self.to]);
        };
        let [low, high] = widen([arc.centre; 2], arc.radius);
        let [x, y] = arc.centre;
        let extremes = [[low[0], y], [high[0], y], [x, low[1]], [x, high[1]]];
        bounds(
            extremes
                .map(|point| self.at(self.nearest(point)))
                .into_iter()
                .chain([self.from, self.to]),
        )
    }

    /// The signed area that a ray from `origin` sweeps as it follows the curve.
    pub fn swept_area(&self, origin: Point) -> f64 {
        let beyond_chord = self.arc.map_or(0.0, |arc| {
            arc.radius.powi(2) * (arc.sweep - arc.sweep.sin())
        });
        0.5 * (cross(sub(self.from, origin), sub(self.to, origin)) + beyond_chord)
    }

    /// The signed angle that a ray from `origin` sweeps as it follows the curve.
    pub fn swept_angle(&self, origin: Point) -> f64 {
        let angle = angle_between(sub(self.from, origin), sub(self.to, origin));
        match self.arc {
            // Seen from inside its circle, an arc never turns back.
            Some(arc) if distance(origin, arc.centre) < arc.radius && angle * arc.sweep < 0.0 => {
                angle + TAU.copysign(arc.sweep)
            }
            _ => angle.clamp(-PI, PI),
        }
    }

    /// Where two curves cross or touch. Curves that run along each other give nothing.
    pub fn crossings(&self, other: &Self, tolerance: f64) -> Vec<Point> {
        let mut points = match (self.arc, other.arc) {
            (None, None) => self.line_crossing(other).into_iter().collect(),
            (None, Some(arc)) => {
                arc.cut_by_line(self.from, unit(sub(self.to, self.from)), tolerance)
            }
            (Some(_), None) => return other.crossings(self, tolerance),
            (Some(first), Some(second)) => first.cut_by_circle(second, tolerance),
        };
        points.retain(|&point| {
            self.distance(point) <= tolerance && other.distance(point) <= tolerance
        });
        points
    }

    fn line_crossing(&self, other: &Self) -> Option<Point> {
        let (along, across) = (sub(self.to, self.from), unit(sub(other.to, other.from)));
        // The crossing of lines that are parallel but for rounding would fall anywhere.
        (cross(unit(along), across).abs() > 1e-7)
            .then(|| self.at(cross(sub(other.from, self.from), across) / cross(along, across)))
    }
}

impl Arc {
    fn cut_by_line(self, through: Point, direction: Point, tolerance: f64) -> Vec<Point> {
        let foot = step(
            through,
            direction,
            dot(sub(self.centre, through), direction),
        );
        let offset = distance(foot, self.centre);
        if offset >= self.radius - tolerance {
            return vec![foot];
        }
        let half_chord = (self.radius.powi(2) - offset.powi(2)).sqrt();
        vec![
            step(foot, direction, -half_chord),
            step(foot, direction, half_chord),
        ]
    }

    fn cut_by_circle(self, other: Self, tolerance: f64) -> Vec<Point> {
        let apart = distance(self.centre, other.centre);
        if apart <= tolerance {
            return Vec::new();
        }
        let axis = unit(sub(other.centre, self.centre));
        let to_chord = (apart.powi(2) + self.radius.powi(2) - other.radius.powi(2)) / (2.0 * apart);
        self.cut_by_line(step(self.centre, axis, to_chord), left(axis), tolerance)
    }
}
