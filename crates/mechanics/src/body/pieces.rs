//! A cell that cracks have divided into elastic pieces.
//!
//! An edge that a crack crosses has one further unknown, the jump. The displacement along that edge is
//! straight up to the crossing and straight after it, and has the mean that the edge's node gives it. So a
//! neighbour that is still whole needs to know nothing of the jump, and uniform stress passes between the two.

use crackel_laws::elasticity::Elasticity;
use crackel_laws::tensor::{Voigt, add_scaled, cross, dot, dyad, scaled, sub, times, turned};
use crackel_mesh::Point;

use super::cut::{Cut, PEAK_OF_PARABOLA};
use crate::dense::symmetric_product;
use crate::domain::Domain;
use crate::eigenstrain::Eigenstrains;
use crate::shape::{EDGE, Shape};
use crate::thickness::Thickness;

/// The most sites that a cell has: its corners, then its edge nodes, then its jumps.
pub(crate) const SITES: usize = 12;

/// Where the places of jumps start, after those of the modes.
pub(super) const JUMP: usize = 8;

/// A displacement, as a weight on that of each site.
pub(crate) type Weights = [f64; SITES];

/// A vector at each site.
pub(crate) type PerSite = [Point; SITES];

/// The spring that holds each vertex of a piece to the piece's mean strain, over E and the thickness.
/// With it a square has its exact stiffness in pure bending.
const BENDING: f64 = 1.0 / 3.0;

/// One piece: a polygon with a uniform strain.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// The crossed sides between which it lies, anticlockwise.
    pub between: [usize; 2],
    pub volume: f64,
    pub gradients: PerSite,
    /// The mean of its vertices, and of their displacements.
    centre: (Point, Weights),
    corners: Vec<Point>,
}

impl Piece {
    #[inline]
    pub fn strain(&self, displacements: &PerSite) -> Voigt {
        let terms = self.gradients.iter().zip(displacements);
        terms.fold([0.0; 3], |sum, (&gradient, &displacement)| {
            add_scaled(sum, 1.0, dyad(gradient, displacement))
        })
    }
}

/// The pieces of a cell.
#[derive(Clone, Debug)]
pub(crate) struct Pieces {
    pub cut: Cut,
    /// The first unknown of each site.
    pub unknowns: Vec<u32>,
    pub list: Vec<Piece>,
    /// For each crossed side, the jump at the crossing and at the far end of the crack from there:
    /// the displacement of the piece after the crack, less that of the piece before it.
    pub jumps: [[Weights; 2]; 4],
    /// The elastic stiffness, row after row.
    pub stiffness: Vec<f64>,
    pub imposed: Eigenstrains,
}

/// A vertex of a piece. The side that leaves it may have an edge node, given by its site and its offset.
#[derive(Clone, Copy)]
struct Vertex {
    at: Point,
    weights: Weights,
    bow: Option<(usize, Point)>,
}

fn unit(site: usize) -> Weights {
    std::array::from_fn(|other| f64::from(other == site))
}

impl Pieces {
    pub fn of(domain: &Domain, cut: Cut) -> Self {
        let corners = domain.model.mesh.cells[cut.cell].corners();
        let edges: Vec<usize> = domain.topology.edges_of(cut.cell).collect();
        let unknowns = (corners.iter().map(|&node| 2 * node))
            .chain(edges.iter().map(|&edge| domain.edge_unknown(edge)))
            .chain(cut.sides().map(|side| domain.jump_unknown(edges[side])));
        Self::new(
            &domain.shape(cut.cell),
            cut,
            unknowns.map(|unknown| unknown as u32).collect(),
            |side| domain.topology.edges[edges[side]][0] == corners[side],
            domain.elasticity(cut.cell),
            domain.thickness_in(cut.cell),
        )
    }

    /// `forward` tells whether a side runs as its edge does, which gives the sense of the edge's jump.
    pub fn new(
        shape: &Shape,
        cut: Cut,
        unknowns: Vec<u32>,
        forward: impl Fn(usize) -> bool,
        elasticity: Elasticity,
        thickness: Thickness,
    ) -> Self {
        let sides = shape.sides;
        let mut jumps = [[[0.0; SITES]; 2]; 4];
        // The two faces at each crossing: before the crack, and after it.
        let mut faces = jumps;
        for (rank, side) in cut.sides().enumerate() {
            let fraction = cut.crossings[side].expect("the side is crossed");
            let jump = scaled(
                unit(2 * sides + rank),
                if forward(side) { 1.0 } else { -1.0 },
            );
            let mut middle = scaled(unit(sides + side), PEAK_OF_PARABOLA);
            (middle[side], middle[(side + 1) % sides]) = (1.0 - fraction, fraction);
            faces[side] = [fraction - 1.0, fraction].map(|share| add_scaled(middle, share, jump));
            jumps[side][0] = jump;
        }
        let size = 2 * unknowns.len();
        let mut pieces = Self {
            cut,
            unknowns,
            list: Vec::new(),
            jumps,
            stiffness: vec![0.0; size * size],
            imposed: Eigenstrains::default(),
        };
        for first in cut.sides() {
            let last = cut.next_side(first);
            let plain = |at, weights| Vertex {
                at,
                weights,
                bow: None,
            };
            let mut vertices = vec![plain(cut.point(shape, first), faces[first][1])];
            vertices.extend((1..=(last + sides - first) % sides).map(|step| {
                let corner = (first + step) % sides;
                Vertex {
                    bow: (corner != last)
                        .then_some((sides + corner, shape.coordinates[EDGE + corner])),
                    ..plain(shape.coordinates[corner], unit(corner))
                }
            }));
            vertices.push(plain(cut.point(shape, last), faces[last][0]));
            if let Some(junction) = cut.junction {
                let weights = extrapolate(&vertices, junction);
                pieces.jumps[first][1] = add_scaled(pieces.jumps[first][1], 1.0, weights);
                pieces.jumps[last][1] = sub(pieces.jumps[last][1], weights);
                vertices.push(plain(junction, weights));
            } else {
                pieces.jumps[first][1] = scaled(jumps[last][0], -1.0);
            }
            pieces.add([first, last], &vertices, elasticity, thickness);
        }
        pieces
    }

    /// The number of unknowns.
    pub fn size(&self) -> usize {
        2 * self.unknowns.len()
    }

    /// Adds a piece. Its mean strain follows from its outline, and springs resist all else: a virtual element.
    fn add(
        &mut self,
        between: [usize; 2],
        vertices: &[Vertex],
        elasticity: Elasticity,
        thickness: Thickness,
    ) {
        let (mut gradients, mut area) = ([[0.0; 2]; SITES], 0.0);
        let origin = vertices[0].at;
        for (index, from) in vertices.iter().enumerate() {
            let to = &vertices[(index + 1) % vertices.len()];
            let outward = turned(sub(from.at, to.at));
            let mut mean = scaled(add_scaled(from.weights, 1.0, to.weights), 0.5);
            area += 0.5 * cross(sub(from.at, origin), sub(to.at, origin));
            if let Some((site, bow)) = from.bow {
                mean[site] += 2.0 / 3.0;
                area += 2.0 / 3.0 * dot(bow, outward);
                let rise = sub(to.weights, from.weights);
                for (gradient, weight) in gradients.iter_mut().zip(rise) {
                    *gradient = add_scaled(*gradient, 2.0 / 3.0 * weight, turned(bow));
                }
            }
            for (gradient, weight) in gradients.iter_mut().zip(mean) {
                *gradient = add_scaled(*gradient, weight, outward);
            }
        }
        let gradients = gradients.map(|sum| scaled(sum, area.recip()));
        let (centre, mean) = centroid(vertices);
        let (gradients, thickness) = match thickness {
            Thickness::Uniform(thickness) => (gradients, thickness),
            Thickness::Circumference => round_the_axis(vertices, gradients, area),
        };
        let beyond = |weights: Weights, offset: Point| {
            sub(weights, gradients.map(|gradient| dot(gradient, offset)))
        };
        let misfits: Vec<Weights> = (vertices.iter())
            .map(|vertex| beyond(sub(vertex.weights, mean), sub(vertex.at, centre)))
            .chain(
                vertices
                    .iter()
                    .filter_map(|vertex| vertex.bow.map(|(site, bow)| beyond(unit(site), bow))),
            )
            .collect();

        let (volume, size) = (area * thickness, self.size());
        let (matrix, spring) = (
            elasticity.matrix(),
            BENDING * elasticity.uniaxial() * thickness,
        );
        let strain = |slot: usize| dyad(gradients[slot / 2], [[1.0, 0.0], [0.0, 1.0]][slot % 2]);
        for row in 0..size {
            let stress = scaled(times(&matrix, strain(row)), volume);
            for column in 0..size {
                let mut entry = dot(stress, strain(column));
                if row % 2 == column % 2 {
                    let products = misfits
                        .iter()
                        .map(|misfit| misfit[row / 2] * misfit[column / 2]);
                    entry += spring * products.sum::<f64>();
                }
                self.stiffness[row * size + column] += entry;
            }
        }
        self.list.push(Piece {
            between,
            volume,
            gradients,
            centre: (centre, mean),
            corners: vertices.iter().map(|vertex| vertex.at).collect(),
        });
    }

    /// The displacement at a point, in the linear field of the piece that holds it or is nearest.
    pub fn weights_at(&self, point: Point) -> Weights {
        let turns = |piece: &Piece| {
            let arms = || piece.corners.iter().map(|&corner| sub(corner, point));
            let angles = arms()
                .zip(arms().cycle().skip(1))
                .map(|(a, b)| cross(a, b).atan2(dot(a, b)));
            (
                angles.sum::<f64>() > 1.0,
                -dot(sub(piece.centre.0, point), sub(piece.centre.0, point)),
            )
        };
        let piece = (self.list.iter())
            .max_by(|a, b| turns(a).partial_cmp(&turns(b)).expect("they are finite"));
        let Piece {
            gradients, centre, ..
        } = piece.expect("a cut has pieces");
        add_scaled(
            centre.1,
            1.0,
            gradients.map(|gradient| dot(gradient, sub(point, centre.0))),
        )
    }

    /// The displacements of the sites.
    pub fn displacements(&self, vector: &[f64]) -> PerSite {
        let mut local = [[0.0; 2]; SITES];
        for (pair, &unknown) in local.iter_mut().zip(&self.unknowns) {
            pair.copy_from_slice(&vector[unknown as usize..][..2]);
        }
        local
    }

    /// Those that strain the pieces.
    #[inline]
    pub fn gather(&self, vector: &[f64]) -> PerSite {
        let mut local = self.displacements(vector);
        self.imposed.subtract(vector, local.as_flattened_mut());
        local
    }

    /// Adds forces on the sites.
    pub fn add_forces(&self, local: &PerSite, vector: &mut [f64]) {
        for (pair, &unknown) in local.iter().zip(&self.unknowns) {
            vector[unknown as usize] += pair[0];
            vector[unknown as usize + 1] += pair[1];
        }
    }

    /// The same for those of the pieces' material, which also acts on what is imposed.
    pub fn scatter(&self, local: &PerSite, vector: &mut [f64]) {
        self.add_forces(local, vector);
        self.imposed.scatter(local.as_flattened(), vector);
    }

    /// The elastic forces.
    pub fn forces(&self, displacements: &PerSite) -> PerSite {
        let mut forces = [[0.0; 2]; SITES];
        let input = &displacements.as_flattened()[..self.size()];
        symmetric_product(&self.stiffness, input, forces.as_flattened_mut());
        forces
    }

    /// The mean strain of the material, without the cracks.
    pub fn mean_strain(&self, displacements: &PerSite) -> Voigt {
        let volume: f64 = self.list.iter().map(|piece| piece.volume).sum();
        self.list.iter().fold([0.0; 3], |sum, piece| {
            add_scaled(sum, piece.volume / volume, piece.strain(displacements))
        })
    }
}

/// The mean gradients of a piece over its volume round the axis, from those over its `area`, and its mean thickness.
/// Only what departs from a linear field makes a difference.
fn round_the_axis(vertices: &[Vertex], gradients: PerSite, area: f64) -> (PerSite, f64) {
    let (centre, mean) = centroid(vertices);
    let sides = || vertices.iter().zip(vertices.iter().cycle().skip(1));
    let [whole, moment] = sides().fold([0.0; 2], |sum, (from, to)| {
        let own = cross(sub(from.at, centre), sub(to.at, centre));
        add_scaled(sum, own, [1.0, (centre[0] + from.at[0] + to.at[0]) / 3.0])
    });
    let (radius, mut round) = (moment / whole, gradients);
    let beyond =
        |weights: Weights, offset: Point| sub(weights, gradients.map(|it| dot(it, offset)));
    let mut add = |misfit: Weights, vector: Point| {
        for (gradient, weight) in round.iter_mut().zip(misfit) {
            *gradient = add_scaled(*gradient, weight / (area * radius), vector);
        }
    };
    for (from, to) in sides() {
        let outward = turned(sub(from.at, to.at));
        for [own, other] in [[from, to], [to, from]] {
            let lever = (2.0 * own.at[0] + other.at[0]) / 3.0 - radius;
            add(
                beyond(sub(own.weights, mean), sub(own.at, centre)),
                scaled(outward, 0.5 * lever),
            );
        }
        if let Some((site, bow)) = from.bow {
            let lever = 0.5 * (from.at[0] + to.at[0]) - radius;
            // The mode of an edge has a mean of a third over the area.
            add(
                beyond(unit(site), bow),
                add_scaled([-area / 3.0, 0.0], 2.0 / 3.0 * lever, outward),
            );
        }
    }
    (round, std::f64::consts::TAU * radius)
}

/// The displacement that some weights give.
pub(crate) fn combine(weights: &Weights, displacements: &PerSite) -> Point {
    let terms = weights.iter().zip(displacements);
    terms.fold([0.0; 2], |sum, (&weight, &displacement)| {
        add_scaled(sum, weight, displacement)
    })
}

/// The mean position of some vertices, and their mean displacement.
fn centroid(vertices: &[Vertex]) -> (Point, Weights) {
    let share = (vertices.len() as f64).recip();
    vertices
        .iter()
        .fold(([0.0; 2], [0.0; SITES]), |sum, vertex| {
            (
                add_scaled(sum.0, share, vertex.at),
                add_scaled(sum.1, share, vertex.weights),
            )
        })
}

/// The displacement at a point, in the linear field that fits the vertices best.
fn extrapolate(vertices: &[Vertex], point: Point) -> Weights {
    let (centre, mean) = centroid(vertices);
    let [xx, yy, xy] = vertices.iter().fold([0.0; 3], |sum, vertex| {
        let [x, y] = sub(vertex.at, centre);
        add_scaled(sum, 1.0, [x * x, y * y, x * y])
    });
    let [x, y] = sub(point, centre);
    let lever = scaled(
        [yy * x - xy * y, xx * y - xy * x],
        (xx * yy - xy * xy).recip(),
    );
    vertices.iter().fold(mean, |sum, vertex| {
        add_scaled(sum, dot(lever, sub(vertex.at, centre)), vertex.weights)
    })
}

#[cfg(test)]
mod tests {
    use crackel_laws::tensor::norm;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{any_shape, concrete, element, linear_field, seeded};

    /// A cell with one crack, or with branches from it as well.
    fn any_pieces() -> impl Strategy<Value = (Shape, Pieces)> {
        let parts = prop::array::uniform4(0.01..0.99);
        (any_shape(), parts, 0..4_usize, 1..3_usize, 0..3_usize).prop_filter_map(
            "a piece has no area",
            |(shape, parts, first, apart, branches)| {
                let ends = [first, first + apart].map(|side| side % shape.sides);
                let mut cut = Cut::between(0, ends.map(|side| (side, parts[side])));
                let others = (0..shape.sides).filter(|side| !ends.contains(side));
                for side in others.take(branches) {
                    let [a, b] = shape.side(side);
                    cut = cut.with_branch(&shape, side, parts[side], turned(sub(b, a)))?;
                }
                let sites = 2 * shape.sides + cut.sides().count();
                let unknowns = (0..sites as u32).map(|site| 2 * site).collect();
                let pieces = Pieces::new(
                    &shape,
                    cut,
                    unknowns,
                    |_| true,
                    concrete(),
                    Thickness::Uniform(1.0),
                );
                Some((shape, pieces))
            },
        )
    }

    fn any_gradient() -> impl Strategy<Value = [Point; 2]> {
        prop::array::uniform2(prop::array::uniform2(-1e-3..1e-3))
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 500, ..seeded() })]

        #[test]
        fn under_uniform_strain_the_pieces_act_as_the_whole_cell((shape, pieces) in any_pieces(), gradient in any_gradient()) {
            let (whole, field) = (element(&shape, 15), linear_field(&shape, gradient));
            let displacements = pieces.gather(&[field, [0.0; 16]].concat());
            let strain = whole.mean.strain(&field);
            for piece in &pieces.list {
                prop_assert!(norm(sub(piece.strain(&displacements), strain)) < 1e-9 * norm(strain));
            }
            // The faces carry the same stress.
            let ([xx, yy, xy], mut forces) = (concrete().stress(strain), pieces.forces(&displacements));
            for side in pieces.cut.sides() {
                let ends = 1 + usize::from(pieces.cut.junction.is_some());
                let area = turned(sub(pieces.cut.point(&shape, side), pieces.cut.far_end(&shape, side)));
                let traction = [dot([xx, xy], area), dot([xy, yy], area)];
                for weights in &pieces.jumps[side][..ends] {
                    prop_assert!(norm(combine(weights, &displacements)) < 1e-12);
                    for (force, weight) in forces.iter_mut().zip(weights) {
                        *force = add_scaled(*force, 0.5 * weight, traction);
                    }
                }
            }
            let expected = whole.forces(&field);
            for (slot, force) in forces.as_flattened().iter().enumerate() {
                let due = if slot < whole.modes.size() { expected[slot] } else { 0.0 };
                prop_assert!((force - due).abs() < 1e-8 * norm(expected), "{force} for {due} at {slot}");
            }
        }

        #[test]
        fn a_piece_moves_off_the_others_without_strain((shape, pieces) in any_pieces(), [x, y] in prop::array::uniform2(-1.0..1.0)) {
            let ([first, last], sides) = (pieces.list[0].between, shape.sides);
            let mut displacements = PerSite::default();
            for step in 1..=(last + sides - first) % sides {
                displacements[(first + step) % sides] = [x, y];
            }
            for (rank, side) in pieces.cut.sides().enumerate() {
                let jump = sub(displacements[(side + 1) % sides], displacements[side]);
                let fraction = pieces.cut.crossings[side].unwrap();
                displacements[2 * sides + rank] = jump;
                // An edge node gives the edge its mean: a parabola's is two thirds of its height.
                displacements[sides + side] = scaled(jump, 1.5 * (0.5 - fraction));
            }
            let forces = pieces.forces(&displacements);
            let stiffest = pieces.stiffness.iter().copied().fold(0.0, f64::max);
            prop_assert!(forces.iter().all(|&force| norm(force) < 1e-10 * stiffest));
            prop_assert!(norm(sub(combine(&pieces.jumps[first][0], &displacements), [x, y])) < 1e-12);
        }
    }
}
