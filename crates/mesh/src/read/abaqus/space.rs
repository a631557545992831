//! Points in space, and the ways in which a deck places them.

use super::origin::{Origin, Result};

pub(super) type Vector = [f64; 3];

pub(super) fn step(from: Vector, along: Vector, factor: f64) -> Vector {
    [0, 1, 2].map(|i| from[i] + factor * along[i])
}

pub(super) fn between(from: Vector, to: Vector) -> Vector {
    step(to, from, -1.0)
}

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn cross(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

pub(super) fn length(a: Vector) -> f64 {
    a[0].hypot(a[1]).hypot(a[2])
}

pub(super) fn unit(a: Vector) -> Option<Vector> {
    length(a).is_normal().then(|| a.map(|x| x / length(a)))
}

/// The points whose coordinates stand in a row.
pub(super) fn points<const N: usize>(values: &[f64]) -> [Vector; N] {
    std::array::from_fn(|point| [0, 1, 2].map(|axis| values[3 * point + axis]))
}

/// From coordinates in the system "r", "c" or "s", with angles in degrees.
pub(super) fn rectangular([radius, around, third]: Vector, system: &str) -> Vector {
    let (sine, cosine) = around.to_radians().sin_cos();
    match system {
        "c" => [radius * cosine, radius * sine, third],
        "s" => {
            let (up, flat) = third.to_radians().sin_cos();
            [flat * cosine, flat * sine, up].map(|x| radius * x)
        }
        _ => [radius, around, third],
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rotation {
    pub centre: Vector,
    pub axis: Vector,
    pub radians: f64,
}

impl Rotation {
    /// From two points on the axis and an angle in degrees; `None` if that is zero.
    pub fn read(values: [f64; 7], origin: &Origin) -> Result<Option<Self>> {
        let [centre, other] = points(&values);
        match unit(between(centre, other)) {
            _ if values[6] == 0.0 => Ok(None),
            Some(axis) => Ok(Some(Self {
                centre,
                axis,
                radians: values[6].to_radians(),
            })),
            None => Err(origin.error("the two points of the axis of rotation are the same")),
        }
    }

    pub fn turn(&self, point: Vector) -> Vector {
        let arm = between(self.centre, point);
        let (along, across) = (dot(self.axis, arm), cross(self.axis, arm));
        let (sine, cosine) = self.radians.sin_cos();
        [0, 1, 2].map(|i| {
            self.centre[i]
                + arm[i] * cosine
                + across[i] * sine
                + self.axis[i] * along * (1.0 - cosine)
        })
    }
}

/// A translation, and the rotation that follows it.
#[derive(Clone, Copy, Default)]
pub(super) struct Placement {
    pub translation: Vector,
    pub rotation: Option<Rotation>,
}

impl Placement {
    pub fn place(&self, point: Vector) -> Vector {
        let point = step(point, self.translation, 1.0);
        self.rotation.map_or(point, |rotation| rotation.turn(point))
    }
}

/// The axes of a `*System`.
#[derive(Clone, Copy)]
pub(super) struct Axes {
    origin: Vector,
    directions: [Vector; 3],
}

impl Axes {
    /// From its origin, a point on its x axis, and one in its x-y plane. Without the last, z stays as it is.
    pub fn new(origin: Vector, on_x: Option<Vector>, in_plane: Option<Vector>) -> Option<Self> {
        let x = on_x.map_or([1.0, 0.0, 0.0], |point| between(origin, point));
        let z = in_plane.map_or(Some([0.0, 0.0, 1.0]), |point| {
            unit(cross(x, between(origin, point)))
        })?;
        let y = unit(cross(z, x))?;
        Some(Self {
            origin,
            directions: [cross(y, z), y, z],
        })
    }

    pub fn place(&self, local: Vector) -> Vector {
        (0..3).fold(self.origin, |sum, axis| {
            step(sum, self.directions[axis], local[axis])
        })
    }
}
