//! The symbols of supports.

use crackel_mechanics::{Bearing, Place, Platen, Stiffness, Support};
use crackel_mesh::Point;

use super::sheet::{Sheet, Spot, along, dot, heading, wedge};
use crate::svg::{INK, Path};

/// The height of a symbol on a single point, and on an edge, where several stand in a row.
const SIZES: [f64; 2] = [13.0, 8.0];

/// The direction in the picture from a spot to the ground, for a support that acts along a line.
fn to_ground(spot: &Spot, line: Point) -> Point {
    let side = dot(line, spot.outward);
    let sense = if side == 0.0 {
        -(line[0] + 2.0 * line[1])
    } else {
        side
    };
    heading(line.map(|it| it * sense.signum()))
}

/// A line across `down`, with hatching beyond it.
fn ground(path: &mut Path, at: Point, down: Point, half: f64) {
    let across = [-down[1], down[0]];
    path.line([along(at, across, -half), along(at, across, half)]);
    for step in 0..=(0.5 * half) as usize {
        let foot = along(at, across, 4.0 * step as f64 - half);
        path.line([foot, along(along(foot, down, 4.0), across, 4.0)]);
    }
}

fn pin(path: &mut Path, at: Point, down: Point) {
    path.polygon(wedge(at, down, SIZES[0]));
    ground(path, along(at, down, SIZES[0]), down, 10.0);
}

/// A triangle that stands on wheels, or just a wheel on an edge.
fn roller(path: &mut Path, spot: &Spot, at: Point, down: Point) {
    let circle = |centre: Point, radius: f64| {
        (0..12).map(move |k| {
            let (sin, cos) = (f64::from(k) * std::f64::consts::FRAC_PI_6).sin_cos();
            along(centre, [cos, sin], radius)
        })
    };
    let size = SIZES[usize::from(spot.on_edge)];
    if spot.on_edge {
        path.polygon(circle(along(at, down, 0.5 * size), 0.5 * size));
        return ground(path, along(at, down, size), down, 6.0);
    }
    path.polygon(wedge(at, down, size));
    for side in [-3.0, 3.0] {
        path.polygon(circle(
            along(along(at, down, size + 2.0), [-down[1], down[0]], side),
            2.0,
        ));
    }
    ground(path, along(at, down, size + 4.0), down, 10.0);
}

fn spring(path: &mut Path, at: Point, down: Point) {
    let swings = [0.0, 0.0, 3.5, -3.5, 3.5, -3.5, 0.0, 0.0]
        .into_iter()
        .zip(0..);
    path.line(swings.map(|(swing, k)| {
        along(
            along(at, down, 2.6 * f64::from(k)),
            [-down[1], down[0]],
            swing,
        )
    }));
    ground(path, along(at, down, 18.2), down, 6.0);
}

impl Sheet<'_> {
    pub(super) fn support(&mut self, support: &Support) {
        for spot in self.spots(&support.on, 12.0) {
            let mut path = Path::default();
            hold(&mut path, &spot, support.fix);
            support
                .bearing
                .into_iter()
                .for_each(|bearing| bear(&mut path, &spot, bearing));
            self.symbol(spot.pixel, path, INK, false);
        }
    }

    /// A plate, on a pin or a roller if it rocks and nothing drives it.
    pub(super) fn plate(&mut self, on: &Place, platen: &Platen) {
        self.drawing
            .stroke(&self.edges(on.edges.iter().copied()), INK, 4.0);
        let mut path = Path::default();
        if let Some(mut spot) = self.middle(on).filter(|_| platen.is_idle()) {
            spot.pixel = platen.pivot.map_or(spot.pixel, |pivot| self.pixel(pivot));
            hold(&mut path, &spot, platen.drive.map(|drive| drive.is_some()));
            self.symbol(spot.pixel, path, INK, false);
        }
    }
}

fn hold(path: &mut Path, spot: &Spot, fix: [bool; 2]) {
    let [x, y] = spot.outward;
    match fix {
        [true, true] if spot.on_edge && spot.outward != [0.0; 2] => {
            ground(path, spot.pixel, heading(spot.outward), 6.0)
        }
        [true, true] => pin(
            path,
            spot.pixel,
            to_ground(
                spot,
                if y.abs() < 0.5 * x.abs() {
                    [1.0, 0.0]
                } else {
                    [0.0, 1.0]
                },
            ),
        ),
        [false, false] => {}
        [x, y] => roller(
            path,
            spot,
            spot.pixel,
            to_ground(spot, [f64::from(x), f64::from(y)]),
        ),
    }
}

/// A bearing that cannot pull stands a little apart from the body.
fn bear(path: &mut Path, spot: &Spot, bearing: Bearing) {
    let down = to_ground(spot, bearing.along.unwrap_or(spot.outward));
    let at = along(spot.pixel, down, if bearing.tension { 0.0 } else { 4.0 });
    match bearing.stiffness {
        Stiffness::Rigid if bearing.friction > 0.0 && spot.on_edge => ground(path, at, down, 6.0),
        Stiffness::Rigid if bearing.friction > 0.0 => pin(path, at, down),
        Stiffness::Rigid => roller(path, spot, at, down),
        _ => spring(path, at, down),
    }
}
