//! Smooth curves as arcs, which the mesher can follow.

use crate::chain::{Leg, Point, extent};

/// How far the arcs may stray from a curve, over its extent. That is a tenth of what typed coordinates may be off.
const DEVIATION: f64 = 1e-4;

/// Each halving brings an arc eight times closer, so only a cusp goes this deep.
const DEEPEST: usize = 8;

/// The arcs along a curve, which may have a kink only at its `breaks`.
pub(crate) fn arcs(curve: &dyn Fn(f64) -> Point, breaks: &[f64]) -> Vec<Leg> {
    let samples = breaks
        .windows(2)
        .flat_map(|ends| (0..=8).map(move |k| ends[0] + (ends[1] - ends[0]) * f64::from(k) / 8.0));
    let (tolerance, mut legs) = (DEVIATION * extent(samples.map(curve)), Vec::new());
    for ends in breaks.windows(2).filter(|ends| ends[0] < ends[1]) {
        follow(curve, [ends[0], ends[1]], (tolerance, DEEPEST), &mut legs);
    }
    legs
}

fn follow(
    curve: &dyn Fn(f64) -> Point,
    [from, to]: [f64; 2],
    (tolerance, depth): (f64, usize),
    legs: &mut Vec<Leg>,
) {
    let at = |fraction: f64| curve(from + fraction * (to - from));
    let leg = Leg::arc(curve(from), at(0.5), curve(to));
    let strays = |fraction: f64| leg.distance(at(fraction)) > tolerance;
    if depth > 0
        && [0.1, 0.22, 0.35, 0.5, 0.65, 0.78, 0.9]
            .into_iter()
            .any(strays)
    {
        let middle = 0.5 * (from + to);
        for half in [[from, middle], [middle, to]] {
            follow(curve, half, (tolerance, depth - 1), legs);
        }
    } else {
        legs.push(leg);
    }
}
