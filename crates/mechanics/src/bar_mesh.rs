//! The bars, divided into short straight pieces between nodes of their own.
//!
//! Each node has one unknown, the steel's displacement along the bar. Across the bar the steel goes with the
//! concrete. An end has two, x and y, so that it can be held and loaded as a node of the mesh is.

use std::collections::BTreeMap;
use std::ops::Range;

use crackel_laws::tensor::{add_scaled, norm, scaled, sub, unit};
use crackel_mesh::{CellFinder, Point};

use crate::error::short;
use crate::shape::{PerMode, Shape};
use crate::{Bar, BarEnd, Course, Model, ModelError, Subject};

/// The distance between nodes, in cells. With two to a cell, bond reaches every cell evenly.
const PITCH: f64 = 0.5;

/// In large cells it is at most this many diameters, since bond changes over a few, but at least an eighth of a cell.
const MOST_DIAMETERS: f64 = 2.0;

/// A point typed on a curved outline may miss its parabola by this fraction of a cell.
const SLACK: f64 = 0.05;

/// Far more than any mesh that can be solved has room for.
const MOST_NODES: usize = 10_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub bar: usize,
    pub at: Point,
    pub distance: f64,
    pub cell: usize,
    /// The values of the cell's modes there.
    pub values: PerMode<f64>,
    /// The mean direction of the pieces that meet in it, and half their length. Steel that goes round the axis has no
    /// direction, and this length of its path.
    pub along: Point,
    pub length: f64,
    /// Its first unknown, counted from the first of all bars. Steel that goes round the axis has none of its own.
    pub unknown: usize,
    /// Which end of its bar it is, if any.
    pub end: Option<usize>,
    pub goes_round: bool,
    /// In a square grid, the node at which the radial piece starts that these hoops are one with.
    pub grid: Option<usize>,
}

/// The stretch of one bar in one cell. To the solver it is an element of its own, so that many bars in a cell do not
/// make one large dense matrix.
#[derive(Clone, Debug)]
pub(crate) struct Embedded {
    pub cell: usize,
    /// The nodes in the cell, and those whose next pieces pass through it.
    pub nodes: Vec<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct BarMesh {
    pub nodes: Vec<Node>,
    /// The nodes of each bar.
    pub bars: Vec<Range<usize>>,
    /// The stretches of bar in each cell, bar after bar.
    pub embedded: Vec<Embedded>,
    /// The number of unknowns.
    pub size: usize,
}

struct BarMesher<'a> {
    model: &'a Model,
    finder: CellFinder,
}

impl BarMesher<'_> {
    fn shape(&self, cell: usize) -> Shape {
        Shape::new(&self.model.mesh, &self.model.mesh.cells[cell])
    }

    fn locate(&self, point: Point) -> Option<(usize, Point)> {
        let near = self
            .finder
            .near([point; 2])
            .into_iter()
            .map(|cell| (cell, self.shape(cell).locate(point)));
        let (cell, (natural, outside)) = near.min_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
        (outside < SLACK).then_some((cell, natural))
    }

    /// The points of a bar's nodes. It may pass through the air for a distance of `gap`, as across a notch.
    fn points(&self, bar: usize, gap: f64) -> Result<Vec<Point>, Point> {
        let (path, diameter) = (&self.model.bars[bar].path, self.model.bars[bar].diameter);
        let pitch = |point: Point| {
            let size = self.shape(self.locate(point)?.0).size();
            Some((PITCH * size).min((MOST_DIAMETERS * diameter).max(size / 8.0)))
        };
        let mut points = vec![path[0]];
        let mut step = pitch(path[0]).ok_or(path[0])?;
        for leg in path.windows(2) {
            let (whole, mut marks) = (norm(sub(leg[1], leg[0])), vec![0.0]);
            let at = |mark: f64| add_scaled(leg[0], mark / whole, sub(leg[1], leg[0]));
            // A corner that is nearer than this to the last node would make a piece too stiff.
            if norm(sub(leg[1], points[points.len() - 1])) < 1e-3 * step {
                continue;
            }
            let mut inside = 0.0;
            while let Some(&last) = marks
                .last()
                .filter(|&&last| last + 0.5 * step < whole || marks.len() == 1)
            {
                match pitch(at(last)) {
                    Some(local) => (step, inside) = (local, last),
                    None if last - inside > gap + step => return Err(at(inside + step)),
                    None => {}
                }
                marks.push(last + step);
            }
            let stretch = whole / marks[marks.len() - 1];
            self.locate(leg[1]).ok_or(leg[1])?;
            points.extend(
                marks[1..]
                    .iter()
                    .map(|mark| at(stretch * mark))
                    .filter(|&point| self.locate(point).is_some()),
            );
        }
        let bars = &self.model.bars;
        let meets = |it: &Bar| it.joined.contains(&Some(BarEnd::new(bar, true)));
        // Rounding must not put two ends that are joined in different cells.
        if points.len() > 1
            && (bars[bar].is_closed()
                || bars[bar].joined[1].is_some()
                || bars[bar..].iter().any(meets))
        {
            points.pop();
            points.push(path[path.len() - 1]);
        }
        Ok(points)
    }
}

impl BarMesh {
    pub fn new(model: &Model, gap: f64) -> Result<Self, ModelError> {
        let mut bar_mesh = Self::default();
        if model.bars.is_empty() {
            return Ok(bar_mesh);
        }
        let mesher = BarMesher {
            model,
            finder: CellFinder::new(&model.mesh),
        };
        for (index, bar) in model.bars.iter().enumerate() {
            let fault = |cause: String| {
                ModelError::new(Subject::Bar(index), format!("bar `{}` {cause}", bar.name))
            };
            let points = mesher.points(index, gap).map_err(|point| {
                let [x, y] = point.map(short);
                fault(format!("lies outside the concrete at ({x}, {y})"))
            })?;
            if points.len() < 2 && bar.course != Course::Ring {
                return Err(fault("has no length".into()));
            }
            if bar_mesh.nodes.len() + points.len() > MOST_NODES {
                return Err(fault(format!("takes the bars beyond {MOST_NODES} nodes")));
            }
            match bar.goes_round() {
                true => bar_mesh.add_hoops(&mesher, index, &points),
                false => bar_mesh.add(&mesher, index, &points),
            }
        }
        bar_mesh.size = bar_mesh.size.next_multiple_of(2);
        Ok(bar_mesh)
    }

    fn add(&mut self, mesher: &BarMesher<'_>, bar: usize, points: &[Point]) {
        let (first, mut distance) = (self.nodes.len(), 0.0);
        let mut touched = BTreeMap::<usize, Vec<usize>>::new();
        for (index, &at) in points.iter().enumerate() {
            let (cell, natural) = mesher.locate(at).expect("it was found before");
            let before = index.checked_sub(1).map(|index| sub(at, points[index]));
            let after = points.get(index + 1).map(|&next| sub(next, at));
            let pieces = || before.into_iter().chain(after);
            let end = [before, after].iter().position(Option::is_none);
            let unknown = self
                .size
                .next_multiple_of(if end.is_some() { 2 } else { 1 });
            self.size = unknown + 1 + usize::from(end.is_some());
            distance += before.map_or(0.0, norm);
            self.nodes.push(Node {
                bar,
                at,
                distance,
                cell,
                values: mesher.shape(cell).sample(natural, 0.0).values,
                along: scaled(
                    pieces().fold([0.0; 2], |sum, piece| add_scaled(sum, 1.0, unit(piece))),
                    1.0 / pieces().count() as f64,
                ),
                length: 0.5 * pieces().map(norm).sum::<f64>(),
                unknown,
                end,
                goes_round: false,
                grid: None,
            });
            let mut cells = after.map_or(Vec::new(), |piece| {
                mesher.finder.near([at, add_scaled(at, 1.0, piece)])
            });
            let passes = |other: usize| {
                let range = after.and_then(|piece| mesher.shape(other).clip(at, piece));
                range.is_some_and(|[enter, leave]| enter.max(0.0) < leave.min(1.0))
            };
            cells.retain(|&other| other != cell && passes(other));
            (cells.into_iter().chain([cell]))
                .for_each(|cell| touched.entry(cell).or_default().push(first + index));
        }
        self.bars.push(first..self.nodes.len());
        (self.embedded).extend(
            touched
                .into_iter()
                .map(|(cell, nodes)| Embedded { cell, nodes }),
        );
    }

    /// Adds a ring at its one point, or else a node in the middle of each piece for the hoops along that.
    fn add_hoops(&mut self, mesher: &BarMesher<'_>, bar: usize, points: &[Point]) {
        let (first, mut distance) = (self.nodes.len(), 0.0);
        let mut touched = BTreeMap::<usize, Vec<usize>>::new();
        let (bars, nodes) = (&mesher.model.bars, &self.nodes);
        let is_its_grid = |(other, own): &(&Bar, &Range<usize>)| {
            matches!(other.course, Course::Spaced(_))
                && other.name == bars[bar].name
                && own.len() == points.len()
                && norm(sub(nodes[own.start].at, points[0])) < other.diameter
        };
        let grid = bars
            .iter()
            .zip(&self.bars)
            .find(is_its_grid)
            .map(|it| it.1.start);
        for (index, piece) in points.windows(points.len().min(2)).enumerate() {
            let (from, along) = (piece[0], sub(piece[piece.len() - 1], piece[0]));
            let (at, length) = (add_scaled(from, 0.5, along), norm(along));
            distance += length;
            if let Some((cell, natural)) = mesher.locate(at).filter(|_| at[0] > 0.0) {
                touched.entry(cell).or_default().push(self.nodes.len());
                self.nodes.push(Node {
                    bar,
                    at,
                    distance: distance - 0.5 * length,
                    cell,
                    values: mesher.shape(cell).sample(natural, 0.0).values,
                    along: [0.0; 2],
                    length,
                    unknown: self.size,
                    end: None,
                    goes_round: true,
                    grid: grid.map(|first| first + index),
                });
            }
        }
        self.bars.push(first..self.nodes.len());
        (self.embedded).extend(
            touched
                .into_iter()
                .map(|(cell, nodes)| Embedded { cell, nodes }),
        );
    }

    /// The volume of the steel that starts at a node of a bar, or goes round the axis there.
    pub fn steel_volume(&self, bar: &Bar, node: usize) -> f64 {
        let Node {
            at,
            length,
            goes_round,
            ..
        } = self.nodes[node];
        match self.piece(node) {
            Some(piece) => bar.volume_at(add_scaled(at, 0.5, piece), norm(piece)),
            None => f64::from(goes_round) * bar.volume_at(at, length),
        }
    }

    /// The length of a bar's steel: from end to end, or round the widest of its hoops.
    pub fn steel_length(&self, bar: usize) -> f64 {
        let reach = |node: &Node| {
            if node.goes_round {
                std::f64::consts::TAU * node.at[0]
            } else {
                node.distance
            }
        };
        self.nodes[self.bars[bar].clone()]
            .iter()
            .map(reach)
            .fold(0.0, f64::max)
    }

    /// The cells that bars touch. Some come more than once.
    pub fn cells(&self) -> impl Iterator<Item = usize> + '_ {
        self.embedded.iter().map(|it| it.cell)
    }

    pub fn end(&self, end: BarEnd) -> &Node {
        let nodes = &self.bars[end.bar];
        &self.nodes[if end.last { nodes.end - 1 } else { nodes.start }]
    }

    /// The part of the length around a node of a bar that lies in no sleeve.
    pub fn bonded_share(&self, bar: &Bar, node: usize) -> f64 {
        let to = self.nodes[node].distance + 0.5 * self.piece(node).map_or(0.0, norm);
        bar.bonded_share([to - self.nodes[node].length, to])
    }

    /// The piece from a node to the next, unless it is the last of its bar or goes round the axis.
    pub fn piece(&self, node: usize) -> Option<Point> {
        (self.nodes[node].end != Some(1) && !self.nodes[node].goes_round)
            .then(|| sub(self.nodes[node + 1].at, self.nodes[node].at))
    }
}
