//! Hierarchical shape functions: a linear field plus one quadratic mode for each edge.
//!
//! They span the same space as the paper's folded functions. An edge mode is the distance of the
//! edge node from the mean of its corners, so a new node starts at zero and changes nothing.

use crackel_laws::tensor::{add_scaled, cross, dot, norm, scaled, sub, turned};
use crackel_mesh::{Cell, Mesh, Point};

/// One value for each corner (0 to 3) and each edge (4 to 7). A triangle leaves out 3 and 7.
pub(crate) type PerMode<T> = [T; 8];

/// The index of the first edge mode.
pub(crate) const EDGE: usize = 4;

/// The geometry of a cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub sides: usize,
    /// The corners, and the offset of each edge's middle from its chord.
    pub coordinates: PerMode<Point>,
    curved: bool,
}

/// The shape functions at one point.
pub(crate) struct Sample {
    pub values: PerMode<f64>,
    pub gradients: PerMode<Point>,
    /// The area that the point stands for.
    pub area: f64,
}

/// Exact for quadratics, and so for the stiffness of a straight six-node triangle.
const TRIANGLE_RULE: [(Point, f64); 3] = [
    ([1.0 / 6.0, 1.0 / 6.0], 1.0 / 6.0),
    ([2.0 / 3.0, 1.0 / 6.0], 1.0 / 6.0),
    ([1.0 / 6.0, 2.0 / 3.0], 1.0 / 6.0),
];

/// Gauss's 3 × 3 points for every quadrilateral, so that adding a node changes no existing entry.
const QUAD_RULE: [(Point, f64); 9] = {
    const LINE: [(f64, f64); 3] = [
        (-0.774_596_669_241_483_4, 5.0 / 9.0),
        (0.0, 8.0 / 9.0),
        (0.774_596_669_241_483_4, 5.0 / 9.0),
    ];
    let mut rule = [([0.0; 2], 0.0); 9];
    let mut i = 0;
    while i < 9 {
        rule[i] = (
            [LINE[i % 3].0, LINE[i / 3].0],
            LINE[i % 3].1 * LINE[i / 3].1,
        );
        i += 1;
    }
    rule
};

impl Shape {
    pub fn new(mesh: &Mesh, cell: &Cell) -> Self {
        let mut shape = Self {
            sides: cell.corners().len(),
            coordinates: [[0.0; 2]; 8],
            curved: false,
        };
        for (coordinate, &node) in shape.coordinates.iter_mut().zip(cell.corners()) {
            *coordinate = mesh.nodes[node];
        }
        if !mesh.curved_edges.is_empty() {
            for (side, edge) in cell.edges().enumerate() {
                if let Some(&middle) = mesh.curved_edges.get(&edge) {
                    let [a, b] = shape.side(side);
                    shape.coordinates[EDGE + side] =
                        sub(middle, scaled(add_scaled(a, 1.0, b), 0.5));
                    shape.curved = true;
                }
            }
        }
        shape
    }

    pub fn corners(&self) -> &[Point] {
        &self.coordinates[..self.sides]
    }

    pub fn side(&self, side: usize) -> [Point; 2] {
        [
            self.coordinates[side],
            self.coordinates[(side + 1) % self.sides],
        ]
    }

    /// The natural coordinates of the centre.
    pub fn natural_centre(&self) -> Point {
        if self.sides == 3 {
            [1.0 / 3.0; 2]
        } else {
            [0.0; 2]
        }
    }

    /// The mean of the corners.
    pub fn centre(&self) -> Point {
        let sum = self
            .corners()
            .iter()
            .fold([0.0; 2], |sum, &corner| add_scaled(sum, 1.0, corner));
        scaled(sum, 1.0 / self.sides as f64)
    }

    /// The distance from the centre to the farthest corner.
    pub fn radius(&self) -> f64 {
        let centre = self.centre();
        self.corners()
            .iter()
            .map(|&corner| norm(sub(corner, centre)))
            .fold(0.0, f64::max)
    }

    /// The edge length of a like cell with equal sides.
    pub fn size(&self) -> f64 {
        let area = self.mean_gradients().0;
        (if self.sides == 3 { 2.0 * area } else { area }).sqrt()
    }

    /// The least and greatest coordinate of the corners along a unit vector, from `origin`.
    pub fn span(&self, origin: Point, direction: Point) -> [f64; 2] {
        let along = self
            .corners()
            .iter()
            .map(|&corner| dot(sub(corner, origin), direction));
        along.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], s| {
            [low.min(s), high.max(s)]
        })
    }

    /// Where a line enters and leaves the straight-sided cell, in multiples of `direction` from `origin`.
    pub fn clip(&self, origin: Point, direction: Point) -> Option<[f64; 2]> {
        let mut range = [f64::NEG_INFINITY, f64::INFINITY];
        for side in 0..self.sides {
            let [a, b] = self.side(side);
            let inward = turned(sub(b, a));
            let (depth, rate) = (dot(sub(origin, a), inward), dot(direction, inward));
            if rate > 0.0 {
                range[0] = range[0].max(-depth / rate);
            } else if rate < 0.0 {
                range[1] = range[1].min(-depth / rate);
            } else if depth < 0.0 {
                return None;
            }
        }
        (range[0] < range[1]).then_some(range)
    }

    /// Whether the corners turn left, or at worst run straight, and the map from natural coordinates does not fold.
    pub fn is_sound(&self) -> bool {
        let turns_left = |side: usize| {
            let ([a, b], [_, c]) = (self.side(side), self.side((side + 1) % self.sides));
            let (first, second) = (sub(b, a), sub(c, b));
            cross(first, second) > -1e-9 * norm(first) * norm(second)
        };
        let area = self.mean_gradients().0;
        area > 1e-12 * self.radius().powi(2)
            && (0..self.sides).all(turns_left)
            && (!self.curved || self.quadrature().all(|sample| sample.area > 0.0))
    }

    pub fn quadrature(&self) -> impl Iterator<Item = Sample> + '_ {
        let rule: &[(Point, f64)] = if self.sides == 3 {
            &TRIANGLE_RULE
        } else {
            &QUAD_RULE
        };
        rule.iter()
            .map(|&(point, weight)| self.sample(point, weight))
    }

    /// The area and the mean gradient of each function, by the divergence theorem.
    pub fn mean_gradients(&self) -> (f64, PerMode<Point>) {
        let mut sums = [[0.0; 2]; 8];
        let mut area = 0.0;
        for side in 0..self.sides {
            let [a, b] = self.side(side);
            let outward = turned(sub(a, b));
            let bow = turned(self.coordinates[EDGE + side]);
            let next = (side + 1) % self.sides;
            sums[side] = add_scaled(add_scaled(sums[side], 0.5, outward), -2.0 / 3.0, bow);
            sums[next] = add_scaled(add_scaled(sums[next], 0.5, outward), 2.0 / 3.0, bow);
            sums[EDGE + side] = scaled(outward, 2.0 / 3.0);
            let origin = self.coordinates[0];
            area += 0.5 * cross(sub(a, origin), sub(b, origin));
            area += 2.0 / 3.0 * dot(self.coordinates[EDGE + side], outward);
        }
        (area, sums.map(|sum| scaled(sum, area.recip())))
    }

    pub fn sample(&self, natural: Point, weight: f64) -> Sample {
        let (values, slopes) = functions(self.sides, natural);
        let [along_r, along_s] = self.jacobian(&slopes);
        let determinant = cross(along_r, along_s);
        let inverse = determinant.recip();
        let (r, s) = (
            scaled(turned(along_s), -inverse),
            scaled(turned(along_r), inverse),
        );
        Sample {
            values,
            gradients: slopes.map(|slope| add_scaled(scaled(r, slope[0]), slope[1], s)),
            area: weight * determinant,
        }
    }

    pub fn position(&self, sample: &Sample) -> Point {
        (sample.values.iter().zip(self.coordinates))
            .fold([0.0; 2], |sum, (&value, it)| add_scaled(sum, value, it))
    }

    /// The centre of its area.
    pub fn centroid(&self) -> Point {
        let (area, moment) = self.quadrature().fold((0.0, [0.0; 2]), |sum, it| {
            (
                sum.0 + it.area,
                add_scaled(sum.1, it.area, self.position(&it)),
            )
        });
        scaled(moment, area.recip())
    }

    fn jacobian(&self, slopes: &PerMode<Point>) -> [Point; 2] {
        let modes = if self.curved { 8 } else { EDGE };
        [0, 1].map(|k| {
            (0..modes).fold([0.0; 2], |sum, m| {
                add_scaled(sum, slopes[m][k], self.coordinates[m])
            })
        })
    }

    /// The natural coordinates of a point, and how far outside the cell they lie.
    pub fn locate(&self, point: Point) -> (Point, f64) {
        let mut natural = self.natural_centre();
        // Newton's method; a convex cell needs four or five iterations.
        for _ in 0..12 {
            let (values, slopes) = functions(self.sides, natural);
            let miss = (0..8).fold(point, |miss, m| {
                add_scaled(miss, -values[m], self.coordinates[m])
            });
            let [along_r, along_s] = self.jacobian(&slopes);
            let step = [cross(miss, along_s), cross(along_r, miss)];
            natural = add_scaled(natural, cross(along_r, along_s).recip(), step);
        }
        let [r, s] = natural;
        let outside = if self.sides == 3 {
            (-r).max(-s).max(r + s - 1.0)
        } else {
            0.5 * (r.abs().max(s.abs()) - 1.0)
        };
        (
            natural,
            if r.is_finite() && s.is_finite() {
                outside
            } else {
                f64::INFINITY
            },
        )
    }
}

/// The values and natural derivatives of all functions.
fn functions(sides: usize, [r, s]: Point) -> (PerMode<f64>, PerMode<Point>) {
    if sides == 3 {
        let q = 1.0 - r - s;
        let values = [q, r, s, 0.0, 4.0 * q * r, 4.0 * r * s, 4.0 * s * q, 0.0];
        let slopes = [
            [-1.0, -1.0],
            [1.0, 0.0],
            [0.0, 1.0],
            [0.0; 2],
            [4.0 * (q - r), -4.0 * r],
            [4.0 * s, 4.0 * r],
            [-4.0 * s, 4.0 * (q - s)],
            [0.0; 2],
        ];
        return (values, slopes);
    }
    let (west, east, south, north) = (
        0.5 * (1.0 - r),
        0.5 * (1.0 + r),
        0.5 * (1.0 - s),
        0.5 * (1.0 + s),
    );
    let (bow_r, bow_s) = (1.0 - r * r, 1.0 - s * s);
    let values = [
        west * south,
        east * south,
        east * north,
        west * north,
        bow_r * south,
        bow_s * east,
        bow_r * north,
        bow_s * west,
    ];
    let slopes = [
        [-0.5 * south, -0.5 * west],
        [0.5 * south, -0.5 * east],
        [0.5 * north, 0.5 * east],
        [-0.5 * north, 0.5 * west],
        [-2.0 * r * south, -0.5 * bow_r],
        [0.5 * bow_s, -2.0 * s * east],
        [-2.0 * r * north, 0.5 * bow_r],
        [-0.5 * bow_s, -2.0 * s * west],
    ];
    (values, slopes)
}
