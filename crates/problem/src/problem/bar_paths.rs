//! Where the bars of one table run.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use crackel_input::Units;
use crackel_mesh::Point;
use schemars::JsonSchema;
use serde::Deserialize;

use super::forms::OrList;
use super::key::{Fault, Key};
use super::places::{Parts, Scope};
use super::quantity::{Length, point};

/// An arc is laid as chords of 5°, which are 0.03 % too short.
const CHORD: f64 = TAU / 72.0;

/// Far above real use; it catches a slip before the bars fill the memory.
const MOST_BARS: usize = 10_000;

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct RepeatTable {
    /// How many there are, the first included.
    #[schemars(range(min = 1, max = MOST_BARS))]
    count: usize,
    /// From each to the next.
    step: [Length; 2],
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct MatTable {
    /// The distance between bars: one value, or that between those along x and that between those along y.
    spacing: OrList<Length, [Length; 2]>,
    /// From the edges of the region to the ends of the bars, and at least to the middle of the outer ones.
    cover: Length,
    /// The cells that it fills. The default is the whole body.
    pub regions: Option<Parts>,
    /// Turns it, in degrees anticlockwise.
    #[serde(default)]
    angle: f64,
}

/// The chords of the arc from the first of three points through the second to the third.
pub(super) fn arc([a, b, c]: [Point; 3], key: &Key) -> Result<Vec<Point>, Fault> {
    let [[bx, by], [cx, cy]] = [b, c].map(|[x, y]| [x - a[0], y - a[1]]);
    let (turn, [b2, c2]) = (
        2.0 * (bx * cy - by * cx),
        [bx * bx + by * by, cx * cx + cy * cy],
    );
    if turn.abs() <= 1e-9 * (b2 + c2) {
        return Err(key
            .fault("the three points of an arc cannot lie on a straight line")
            .hint("use `line` for a straight bar"));
    }
    let [x, y] = [(cy * b2 - by * c2) / turn, (bx * c2 - cx * b2) / turn];
    let (start, end) = ((-y).atan2(-x), (cy - y).atan2(cx - x));
    let sweep = turn.signum() * (turn.signum() * (end - start)).rem_euclid(TAU);
    // A shallow arc, such as a tendon's, still needs its shape.
    let count = (sweep.abs() / CHORD).ceil().max(24.0);
    let at = |index: usize| {
        let (sin, cos) = (start + sweep * index as f64 / count).sin_cos();
        [a[0] + x + x.hypot(y) * cos, a[1] + y + x.hypot(y) * sin]
    };
    Ok([a]
        .into_iter()
        .chain((1..count as usize).map(at))
        .chain([c])
        .collect())
}

impl RepeatTable {
    pub fn copies(
        &self,
        path: &[Point],
        units: &Units,
        key: &Key,
    ) -> Result<Vec<Vec<Point>>, Fault> {
        let [dx, dy] = point(&self.step, units);
        if !(1..=MOST_BARS).contains(&self.count) {
            return Err(key
                .join("count")
                .fault(format!("the count must be from 1 to {MOST_BARS}")));
        }
        if self.count > 1 && [dx, dy] == [0.0; 2] {
            return Err(key
                .join("step")
                .fault("the step is zero")
                .hint("for bars side by side through the thickness, use the bar's own `count`"));
        }
        let copy = |index: usize| {
            path.iter()
                .map(|[x, y]| [x + index as f64 * dx, y + index as f64 * dy])
                .collect()
        };
        Ok((0..self.count).map(copy).collect())
    }
}

impl MatTable {
    pub fn paths(&self, key: &Key, scope: Scope) -> Result<Vec<Vec<Point>>, Fault> {
        let (mesh, mut cells) = (scope.mesh, BTreeSet::new());
        match &self.regions {
            None => cells.extend(0..mesh.cells.len()),
            Some(regions) => {
                for (key, region) in regions.keyed(&key.join("regions")) {
                    cells.extend(scope.cells(region, &key)?);
                }
            }
        }
        let mut border = BTreeSet::new();
        for edge in cells.into_iter().flat_map(|cell| mesh.cells[cell].edges()) {
            if !border.remove(&edge) {
                border.insert(edge);
            }
        }
        let spacings = match self.spacing {
            OrList::Single(spacing) => [spacing; 2],
            OrList::List(pair) => pair,
        };
        let (cover, mut paths) = (
            self.cover.positive(scope.units, &key.join("cover"))?,
            Vec::new(),
        );
        for (spacing, turn) in spacings.into_iter().zip([0.0, 90.0]) {
            let spacing = spacing.positive(scope.units, &key.join("spacing"))?;
            // Rounding would give bars along an axis a trace of the other one.
            let [sin, cos] = <[f64; 2]>::from((self.angle + turn).to_radians().sin_cos())
                .map(|it| if it.abs() < 1e-12 { 0.0 } else { it });
            let turned = |[x, y]: Point| [cos * x + sin * y, cos * y - sin * x];
            let edges: Vec<[Point; 2]> = border
                .iter()
                .map(|edge| edge.map(|node| turned(mesh.nodes[node])))
                .collect();
            let lines = layer(&edges, spacing, cover).ok_or_else(|| {
                key.join("spacing")
                    .fault(format!("the mat would have more than {MOST_BARS} bars"))
            })?;
            paths.extend(lines.into_iter().map(|line| {
                line.map(|[x, y]| [cos * x - sin * y, sin * x + cos * y])
                    .to_vec()
            }));
        }
        if paths.is_empty() {
            return Err(key
                .join("cover")
                .fault("this cover leaves no room for a bar"));
        }
        Ok(paths)
    }
}

/// Lines along x within a border, centred on it; `None` if they are too many.
fn layer(edges: &[[Point; 2]], spacing: f64, cover: f64) -> Option<Vec<[Point; 2]>> {
    let heights = || edges.iter().flatten().map(|point| point[1]);
    let (low, high) = (
        heights().fold(f64::INFINITY, f64::min),
        heights().fold(f64::NEG_INFINITY, f64::max),
    );
    let gaps = Some(((high - low - 2.0 * cover) / spacing + 1e-9).floor())
        .filter(|&gaps| gaps < MOST_BARS as f64)?;
    let mut lines = Vec::new();
    for y in (0..(gaps + 1.0).max(0.0) as usize)
        .map(|index| 0.5 * (low + high) + (index as f64 - 0.5 * gaps) * spacing)
    {
        let crossing = |&[[x0, y0], [x1, y1]]: &[Point; 2]| {
            ((y0 > y) != (y1 > y)).then(|| x0 + (x1 - x0) * (y - y0) / (y1 - y0))
        };
        let mut crossings: Vec<f64> = edges.iter().filter_map(crossing).collect();
        crossings.sort_by(f64::total_cmp);
        let stretches = crossings
            .chunks_exact(2)
            .filter(|ends| ends[1] - ends[0] > 3.0 * cover);
        lines.extend(stretches.map(|ends| [[ends[0] + cover, y], [ends[1] - cover, y]]));
    }
    Some(lines)
}
