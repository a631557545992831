//! Arithmetic on points.

use crate::Point;

pub(crate) fn sub(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

pub(crate) fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub(crate) fn norm(a: Point) -> f64 {
    (a[0] * a[0] + a[1] * a[1]).sqrt()
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    norm(sub(a, b))
}

pub(crate) fn midpoint(a: Point, b: Point) -> Point {
    [0.5 * (a[0] + b[0]), 0.5 * (a[1] + b[1])]
}

/// Positive for an anticlockwise polygon.
pub(crate) fn signed_area(polygon: impl IntoIterator<Item = Point>) -> f64 {
    let mut points = polygon.into_iter();
    let Some(origin) = points.next() else {
        return 0.0;
    };
    // Measuring from a corner keeps the digits of a small polygon far from the origin.
    let mut previous = [0.0; 2];
    let mut twice = 0.0;
    for point in points {
        let arm = sub(point, origin);
        twice += cross(previous, arm);
        previous = arm;
    }
    0.5 * twice
}

/// The lower left and the upper right corner of the box around some points.
pub(crate) fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let empty = [[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]];
    points.into_iter().fold(empty, |[low, high], [x, y]| {
        [
            [low[0].min(x), low[1].min(y)],
            [high[0].max(x), high[1].max(y)],
        ]
    })
}
