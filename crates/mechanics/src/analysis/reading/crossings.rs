//! Where cracks and straight cuts cross the bars.

use crackel_laws::tensor::{add_scaled, cross, sub, unit};
use crackel_mesh::Point;

use crate::analysis::structure::Structure;
use crate::{BarPoint, Crack};

/// A point of a bar between two of its own, with the greater of their stresses.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    pub point: BarPoint,
    pub along: Point,
}

/// Where a crack crosses a bar.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub point: BarPoint,
    pub along: Point,
    pub crack: usize,
    pub width: f64,
}

/// The stretches of bar between their points.
pub(super) fn stretches(points: &[BarPoint]) -> impl Iterator<Item = [&BarPoint; 2]> {
    let pairs = points.windows(2).map(|pair| [&pair[0], &pair[1]]);
    pairs.filter(|[from, to]| from.bar == to.bar)
}

/// Where a straight line crosses a stretch of bar, and the part of that line up to there.
pub(super) fn passage([from, to]: [&BarPoint; 2], [a, b]: [Point; 2]) -> Option<(Passage, f64)> {
    let (own, other) = (sub(to.at, from.at), sub(b, a));
    let [fraction, on_line] = [other, own].map(|it| cross(sub(a, from.at), it) / cross(own, other));
    ((0.0..1.0).contains(&fraction) && (0.0..1.0).contains(&on_line)).then(|| {
        let point = BarPoint {
            at: add_scaled(from.at, fraction, own),
            distance: from.distance + fraction * (to.distance - from.distance),
            stress: from.stress.max(to.stress),
            ..*from
        };
        let along = unit(own);
        (Passage { point, along }, on_line)
    })
}

/// The lowest and the highest x, and the same for y.
fn ranges(path: &[Point]) -> [[f64; 2]; 2] {
    [0, 1].map(|axis| {
        let widen = |[low, high]: [f64; 2], at: &Point| [low.min(at[axis]), high.max(at[axis])];
        path.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
    })
}

impl Structure {
    /// Hoops run beside the cracks in the plane, and never cross them.
    pub(super) fn crossings(&self, points: &[BarPoint], cracks: &[Crack]) -> Vec<Crossing> {
        let mut found = crossings(points, cracks);
        found.retain(|it| !self.model().bars[it.point.bar].goes_round());
        found
    }
}

fn crossings(points: &[BarPoint], cracks: &[Crack]) -> Vec<Crossing> {
    let mut found = Vec::new();
    let boxes: Vec<_> = cracks.iter().map(|crack| ranges(&crack.path)).collect();
    for stretch in stretches(points) {
        let own = ranges(&stretch.map(|it| it.at));
        let overlaps = |other: &[[f64; 2]; 2]| {
            (own.iter().zip(other)).all(|(own, other)| own[0] <= other[1] && other[0] <= own[1])
        };
        for (index, crack) in (cracks.iter().enumerate()).filter(|it| overlaps(&boxes[it.0])) {
            for (leg, widths) in crack.path.windows(2).zip(crack.widths.windows(2)) {
                let met = passage(stretch, [leg[0], leg[1]]);
                found.extend(met.map(|(Passage { point, along }, fraction)| Crossing {
                    point,
                    along,
                    crack: index,
                    width: widths[0] + fraction * (widths[1] - widths[0]),
                }));
            }
        }
    }
    found
}
