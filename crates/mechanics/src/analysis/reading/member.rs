//! The main bars of a member, against which a crack is diagonal or not.

use crackel_laws::tensor::{add_scaled, dot, norm, sub, unit};
use crackel_mesh::Point;

use crate::{Bar, Course, Crack, Model};

/// Two directions run along each other if the square of their cosine is above this: within 55°.
const INCLINED: f64 = 1.0 / 3.0;

/// The chords of a curved bar meet at a cosine above this, as those of a dodecagon do. Hooks and bends are sharper.
const GENTLE_TURN: f64 = 0.86;

/// The bars of the table whose one line has the most steel.
pub(super) struct Member<'a> {
    bars: &'a [Bar],
    main: &'a Bar,
    /// Whether they turn with the member, as in a ring or an arch.
    pub is_curved: bool,
}

fn legs(path: &[Point]) -> impl Iterator<Item = Point> + Clone {
    path.windows(2).map(|ends| sub(ends[1], ends[0]))
}

/// The way that a bar runs: from end to end, or along its longest leg if it turns back, as a U or a loop does.
fn course(path: &[Point]) -> Point {
    let chord = sub(path[path.len() - 1], path[0]);
    let turns_back = 2.0 * norm(chord) < legs(path).map(norm).sum();
    (legs(path).filter(|_| turns_back))
        .max_by(|a, b| norm(*a).total_cmp(&norm(*b)))
        .unwrap_or(chord)
}

fn is_curved(path: &[Point]) -> bool {
    let cosines = || (legs(path).zip(legs(path).skip(1))).map(|(a, b)| dot(unit(a), unit(b)));
    let turn: f64 = cosines().map(|it| it.min(1.0).acos()).sum();
    // A draped tendon turns by less, in a member that is straight.
    cosines().all(|it| it > GENTLE_TURN) && turn > std::f64::consts::FRAC_PI_4
}

/// The volume of a bar between its ends, or round its curve.
fn steel(bar: &Bar) -> f64 {
    if bar.course != Course::Along {
        return bar.volume();
    }
    bar.area
        * match is_curved(&bar.path) {
            true => legs(&bar.path).map(norm).sum(),
            false => norm(course(&bar.path)),
        }
}

/// Whether a direction is within 35° of an axis.
pub(super) fn runs_along(direction: Point, axis: Point) -> bool {
    dot(direction, axis).powi(2) >= 1.0 - INCLINED
}

/// Whether a crack runs at less than 55° to an axis, where it is wide.
pub(super) fn is_inclined(crack: &Crack, axis: Point) -> bool {
    let (mut along, mut whole) = (0.0, 0.0);
    for (leg, widths) in legs(&crack.path).zip(crack.widths.windows(2)) {
        if leg != [0.0; 2] {
            along += (widths[0] + widths[1]) * dot(leg, axis).powi(2) / norm(leg);
            whole += (widths[0] + widths[1]) * norm(leg);
        }
    }
    along > INCLINED * whole
}

/// The point of a crack's path that has half of its open area on either side.
pub(super) fn middle(crack: &Crack) -> Point {
    let areas = || {
        (legs(&crack.path).zip(crack.widths.windows(2)))
            .map(|(leg, it)| norm(leg) * (it[0] + it[1]))
    };
    let mut left = 0.5 * areas().sum::<f64>();
    for ((area, leg), &start) in areas().zip(legs(&crack.path)).zip(&crack.path) {
        if area > left {
            return add_scaled(start, left / area, leg);
        }
        left -= area;
    }
    crack.path[0]
}

impl<'a> Member<'a> {
    pub fn of(model: &'a Model) -> Option<Self> {
        let steels = model
            .bars
            .iter()
            .rev()
            .filter(|bar| !bar.goes_round())
            .map(|bar| (bar, steel(bar)));
        let main = steels.max_by(|a, b| a.1.total_cmp(&b.1))?.0;
        Some(Self {
            bars: &model.bars,
            main,
            is_curved: is_curved(&main.path),
        })
    }

    pub fn is_main(&self, bar: usize) -> bool {
        self.bars[bar].name == self.main.name
    }

    /// Whether a bar has steel enough to be the main one of another member. Stirrups have far less.
    pub fn is_heavy(&self, bar: usize) -> bool {
        steel(&self.bars[bar]) > 0.25 * steel(self.main)
    }

    /// The direction of the main bars near a point.
    pub fn axis_at(&self, point: Point) -> Point {
        let path = &self.main.path;
        let distance =
            |leg: &&[Point]| norm(sub(add_scaled(leg[0], 0.5, sub(leg[1], leg[0])), point));
        let nearest = (path.windows(2).filter(|_| self.is_curved))
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        unit(nearest.map_or_else(|| course(path), |leg| sub(leg[1], leg[0])))
    }
}
