//! Arithmetic on points.

/// A position in the plane.
pub type Point = [f64; 2];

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

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// `from` plus `factor` times `direction`.
pub(crate) fn step(from: Point, direction: Point, factor: f64) -> Point {
    [
        from[0] + factor * direction[0],
        from[1] + factor * direction[1],
    ]
}

pub(crate) fn unit(a: Point) -> Point {
    let length = norm(a);
    [a[0] / length, a[1] / length]
}

/// A quarter turn anticlockwise.
pub(crate) fn left(a: Point) -> Point {
    [-a[1], a[0]]
}

/// The unit vector at an angle, in radians, from x.
pub(crate) fn heading(angle: f64) -> Point {
    let (sine, cosine) = angle.sin_cos();
    [cosine, sine]
}

/// Turns `a` by the angle of the unit vector `turn`.
pub(crate) fn rotate(a: Point, turn: Point) -> Point {
    [
        a[0] * turn[0] - a[1] * turn[1],
        a[0] * turn[1] + a[1] * turn[0],
    ]
}

/// The signed angle from `a` to `b`.
pub(crate) fn angle_between(a: Point, b: Point) -> f64 {
    cross(a, b).atan2(dot(a, b))
}

pub(crate) fn centroid(points: impl ExactSizeIterator<Item = Point>) -> Point {
    let share = 1.0 / points.len() as f64;
    points.fold([0.0; 2], |sum, point| step(sum, point, share))
}

/// The centre of the circle through three points; not finite if they lie on a line.
pub(crate) fn circumcentre(a: Point, b: Point, c: Point) -> Point {
    let (u, v) = (sub(b, a), sub(c, a));
    let twice = 2.0 * cross(u, v);
    step(
        step(a, left(u), dot(v, v) / twice),
        left(v),
        -dot(u, u) / twice,
    )
}

/// How far along a segment, from zero to one, it comes nearest to a point.
pub(crate) fn nearest_along([a, b]: [Point; 2], point: Point) -> f64 {
    let along = sub(b, a);
    match dot(along, along) {
        0.0 => 0.0,
        squared => (dot(sub(point, a), along) / squared).clamp(0.0, 1.0),
    }
}

/// The distance of a point from the straight line between two others.
pub fn distance_to_segment([a, b]: [Point; 2], point: Point) -> f64 {
    distance(point, step(a, sub(b, a), nearest_along([a, b], point)))
}

/// Zero inside the box.
pub(crate) fn distance_to_box([low, high]: [Point; 2], point: Point) -> f64 {
    norm([0, 1].map(|axis| {
        (low[axis] - point[axis])
            .max(point[axis] - high[axis])
            .max(0.0)
    }))
}

/// A box grown by `margin` on each side.
pub(crate) fn widen([low, high]: [Point; 2], margin: f64) -> [Point; 2] {
    [low.map(|x| x - margin), high.map(|x| x + margin)]
}

/// A number to six digits, for a message.
pub(crate) fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

/// A point for a message, without the rounding noise of one coordinate beside the other.
pub(crate) fn show(point: Point) -> String {
    let noise = 1e-9 * norm(point);
    let [x, y] = point.map(|x| {
        if x.abs() <= noise && noise.is_finite() {
            0.0
        } else {
            rounded(x)
        }
    });
    format!("({x}, {y})")
}
