//! Finding what lies near a place.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::Point;
use crate::vector::{dot, midpoint, sub, widen};

/// The boxes around the items of a list, searchable by place.
#[derive(Default)]
pub(crate) struct BoxIndex(RTree<GeomWithData<Rectangle<Point>, usize>>);

impl BoxIndex {
    pub fn new(boxes: impl IntoIterator<Item = [Point; 2]>) -> Self {
        let entry = |(index, [low, high]): (usize, [Point; 2])| {
            GeomWithData::new(Rectangle::from_corners(low, high), index)
        };
        Self(RTree::bulk_load(
            boxes.into_iter().enumerate().map(entry).collect(),
        ))
    }

    /// Adds the box of the list's next item.
    pub fn push(&mut self, [low, high]: [Point; 2]) {
        let index = self.0.size();
        self.0
            .insert(GeomWithData::new(Rectangle::from_corners(low, high), index));
    }

    /// The items whose boxes touch this one.
    pub fn touching(&self, [low, high]: [Point; 2]) -> impl Iterator<Item = usize> + '_ {
        let found = self
            .0
            .locate_in_envelope_intersecting(AABB::from_corners(low, high));
        found.map(|entry| entry.data)
    }

    /// The items whose boxes may come within `reach` of a point.
    pub fn near(&self, point: Point, reach: f64) -> impl Iterator<Item = usize> + '_ {
        self.touching(widen([point; 2], reach))
    }
}

/// Points in a quadtree. It fills several times as fast as an R-tree, which rebalances as it grows.
pub(crate) struct PointSet {
    bounds: [Point; 2],
    squares: Vec<Square>,
}

enum Square {
    Leaf(Vec<Point>),
    /// The index of the first of four quarters.
    Split(usize),
}

impl PointSet {
    const LEAF_POINTS: usize = 16;
    /// Halving stops here, so that coinciding points cannot split a square for ever.
    const DEPTH: usize = 40;

    /// Points outside `bounds` are allowed, but slower to find.
    pub fn new([low, high]: [Point; 2]) -> Self {
        let side = (high[0] - low[0]).max(high[1] - low[1]);
        Self {
            bounds: [low, low.map(|x| x + side)],
            squares: vec![Square::Leaf(Vec::new())],
        }
    }

    fn quarter([low, high]: [Point; 2], quarter: usize) -> [Point; 2] {
        let middle = midpoint(low, high);
        let upper = |axis: usize| quarter >> axis & 1 == 1;
        [
            [0, 1].map(|axis| if upper(axis) { middle[axis] } else { low[axis] }),
            [0, 1].map(|axis| {
                if upper(axis) {
                    high[axis]
                } else {
                    middle[axis]
                }
            }),
        ]
    }

    fn quarter_of([low, high]: [Point; 2], point: Point) -> usize {
        let middle = midpoint(low, high);
        usize::from(point[0] >= middle[0]) + 2 * usize::from(point[1] >= middle[1])
    }

    pub fn insert(&mut self, point: Point) {
        let (mut square, mut bounds) = (0, self.bounds);
        for depth in 0.. {
            let next = self.squares.len();
            match &mut self.squares[square] {
                Square::Split(first) => {
                    let quarter = Self::quarter_of(bounds, point);
                    (square, bounds) = (*first + quarter, Self::quarter(bounds, quarter));
                }
                Square::Leaf(points) if points.len() < Self::LEAF_POINTS || depth > Self::DEPTH => {
                    return points.push(point);
                }
                Square::Leaf(points) => {
                    let mut quarters: [Vec<Point>; 4] = Default::default();
                    for &point in points.iter() {
                        quarters[Self::quarter_of(bounds, point)].push(point);
                    }
                    self.squares[square] = Square::Split(next);
                    self.squares.extend(quarters.map(Square::Leaf));
                }
            }
        }
    }

    pub fn has_within(&self, point: Point, reach: f64) -> bool {
        self.search(0, self.bounds, point, reach)
    }

    fn search(&self, square: usize, bounds: [Point; 2], point: Point, reach: f64) -> bool {
        match &self.squares[square] {
            Square::Leaf(points) => points
                .iter()
                .any(|&other| dot(sub(other, point), sub(other, point)) < reach * reach),
            Square::Split(first) => {
                let middle = midpoint(bounds[0], bounds[1]);
                let own = Self::quarter_of(bounds, point);
                let near = [0, 1].map(|axis| (point[axis] - middle[axis]).abs() < reach);
                let reachable = [true, near[0], near[1], near[0] && near[1]];
                (0..4).any(|flip| {
                    reachable[flip]
                        && self.search(
                            first + (own ^ flip),
                            Self::quarter(bounds, own ^ flip),
                            point,
                            reach,
                        )
                })
            }
        }
    }
}
