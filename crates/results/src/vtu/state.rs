//! The cracks and the bars of a step as plain arrays, which a resumed run reads back.

use crackel_mechanics::{BarPoint, Segment};

use crate::frame::{Frame, PathPoint};

/// The array that holds what a resumed run needs and the grid lacks: the step, the number of
/// points that are nodes, and then the segments.
pub(super) const STATE: &str = "crackel_state";

/// The same for the joined cracks: the number of their points, and then the points.
pub(super) const PATHS: &str = "crackel_paths";

/// The points of the bars, if there are any.
pub(super) const BARS: &str = "crackel_bars";

pub(super) fn state(frame: &Frame) -> Vec<f64> {
    let mut state = vec![frame.step as f64, frame.fields.points.len() as f64];
    for &Segment {
        cell,
        centre: [x, y],
        angle,
        length,
        opening,
        slip,
        initial,
        ..
    } in &frame.segments
    {
        state.extend([
            cell as f64,
            x,
            y,
            angle,
            length,
            opening,
            slip,
            initial.into(),
        ]);
    }
    state
}

pub(super) fn segment(&[cell, x, y, angle, length, opening, slip, initial]: &[f64; 8]) -> Segment {
    let mut segment = Segment::default();
    (segment.cell, segment.centre, segment.initial) = (cell as usize, [x, y], initial != 0.0);
    (segment.angle, segment.length, segment.opening, segment.slip) = (angle, length, opening, slip);
    segment
}

pub(super) fn paths(frame: &Frame) -> Vec<f64> {
    let row = |it: &PathPoint| [it.crack as f64, it.at[0], it.at[1], it.width];
    let count = std::iter::once(frame.paths.len() as f64);
    count.chain(frame.paths.iter().flat_map(row)).collect()
}

pub(super) fn path_point(&[crack, x, y, width]: &[f64; 4]) -> PathPoint {
    PathPoint {
        crack: crack as usize,
        at: [x, y],
        width,
    }
}

pub(super) fn bars(frame: &Frame) -> Vec<f64> {
    let row = |it: &BarPoint| {
        [
            it.bar as f64,
            it.cell as f64,
            it.at[0],
            it.at[1],
            it.distance,
            it.stress,
            it.strain,
            it.slip,
            it.bond_stress,
        ]
    };
    frame.bars.iter().flat_map(row).collect()
}

pub(super) fn bar_point(
    &[bar, cell, x, y, distance, stress, strain, slip, bond_stress]: &[f64; 9],
) -> BarPoint {
    let mut point = BarPoint::default();
    (point.bar, point.cell, point.at, point.distance) =
        (bar as usize, cell as usize, [x, y], distance);
    (point.stress, point.strain, point.slip, point.bond_stress) =
        (stress, strain, slip, bond_stress);
    point
}
