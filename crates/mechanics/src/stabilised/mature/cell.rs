//! The cracks of one divided cell: their jumps, their forces and their tangent.

use crackel_laws::interlock::InterlockLaw;
use crackel_laws::tensor::{add_scaled, dot, norm, scaled, sub, turned, unit};
use crackel_mesh::Point;

use super::history::History;
use crate::FlawKind;
use crate::body::Body;
use crate::body::pieces::{PerSite, Pieces, Weights, combine};
use crate::stabilised::faces::{CrackInitialState, FacePoint, Faces, Pair, PointHistory};
use crate::stabilised::term::ForceUpdate;

/// A divided cell during a step.
#[derive(Clone, Debug)]
pub(in crate::stabilised) struct Mature {
    pub cell: usize,
    pub points: Vec<FacePoint>,
    /// The jump at each point.
    weights: Vec<Weights>,
    /// Without a junction, that is the jump of the point's edge: its first unknown, and its sense.
    on_edges: Option<[(usize, f64); 2]>,
    /// The point at the other end of each point's leg.
    partners: Vec<usize>,
    /// The cell's own stiffness, as a traction per jump.
    stiffness: f64,
    /// Whether the next tangent must be exact, as at the start of a step.
    pub exact: bool,
}

/// A vector given across and along a crack, in x and y.
fn global(point: &FacePoint, [across, along]: Pair) -> Point {
    add_scaled(
        scaled(point.history.normal, across),
        along,
        turned(point.history.normal),
    )
}

fn local(point: &FacePoint, vector: Point) -> Pair {
    [
        dot(vector, point.history.normal),
        dot(vector, turned(point.history.normal)),
    ]
}

impl Mature {
    pub fn new(body: &Body, history: &History) -> Self {
        let (domain, cell) = (body.domain(), history.cell);
        let pieces = body.pieces(cell).expect("a mature cell is divided");
        let (shape, material) = (domain.shape(cell), domain.material(cell));
        let modulus = domain.elasticity(cell).uniaxial();
        let points = history.points.iter().map(|&point| {
            let weights = pieces.jumps[point.side][usize::from(point.at_junction)];
            let start = pieces.cut.point(&shape, point.side);
            let leg = sub(pieces.cut.far_end(&shape, point.side), start);
            // Where the thickness varies, each end stands for that a third of the way to the other.
            let at = add_scaled(
                start,
                if point.at_junction {
                    2.0 / 3.0
                } else {
                    1.0 / 3.0
                },
                leg,
            );
            // At a junction the jump is extrapolated, and the farther, the less sure it is.
            let stiffness = domain.face_stiffness(cell) / dot(weights, weights).max(1.0);
            let friction = |flaw: usize| match domain.model.flaws.get(flaw).map(|flaw| flaw.kind) {
                Some(FlawKind::Open) => None,
                Some(FlawKind::Closed { friction }) => Some(friction),
                None => domain.joint(flaw).map(|joint| joint.friction),
            };
            let faces = match point.flaw {
                Some(flaw) => {
                    Faces::pre_existing(friction(flaw), stiffness, domain.law(cell, point.flaw))
                }
                None => Faces {
                    friction: Some(material.friction),
                    interlock: InterlockLaw::of(material),
                    stiffness,
                    pre_existing: false,
                    elastic_opening: 0.0,
                },
            };
            (
                FacePoint::new(
                    point,
                    0.5 * norm(leg) * domain.face_thickness(cell, at, point.flaw),
                    faces,
                ),
                weights,
            )
        });
        let (points, weights): (_, Vec<Weights>) = points.unzip();
        let on_edge = |point: usize| {
            let mut sites = pieces.unknowns.iter().zip(weights[point]);
            let (&unknown, sense) = sites
                .find(|site| site.1 != 0.0)
                .expect("a point has a jump");
            (unknown as usize, sense)
        };
        let partner = |point: &PointHistory| {
            let other = match pieces.cut.junction {
                Some(_) => (point.side, !point.at_junction),
                None => (pieces.cut.next_side(point.side), false),
            };
            (history
                .points
                .iter()
                .position(|point| (point.side, point.at_junction) == other))
            .expect("a leg has two ends")
        };
        Self {
            cell,
            partners: history.points.iter().map(partner).collect(),
            on_edges: (pieces.cut.junction.is_none()).then(|| [0, 1].map(on_edge)),
            points,
            weights,
            stiffness: modulus / shape.size(),
            exact: true,
        }
    }

    pub fn history(&self) -> History {
        History {
            cell: self.cell,
            points: self.points.iter().map(|point| point.history).collect(),
        }
    }

    pub fn pieces<'a>(&self, body: &'a Body) -> &'a Pieces {
        body.pieces(self.cell).expect("a mature cell is divided")
    }

    pub fn is_flaw(&self) -> bool {
        self.points.iter().any(|point| point.history.flaw.is_some())
    }

    /// The two points of the leg that starts at a side: that on the side first.
    pub fn leg_indices(&self, side: usize) -> [usize; 2] {
        let mut histories = self.points.iter().map(|point| &point.history);
        let first = (histories.position(|point| point.side == side && !point.at_junction))
            .expect("the side is crossed");
        [first, self.partners[first]]
    }

    /// The volume by which a unit value of each unknown opens an `area` of the faces at a point.
    pub fn volumes(&self, body: &Body, point: usize, area: Point) -> Vec<(u32, f64)> {
        let sites = self.pieces(body).unknowns.iter().zip(self.weights[point]);
        (sites.filter(|site| site.1 != 0.0))
            .flat_map(|(&first, weight)| [(first, weight * area[0]), (first + 1, weight * area[1])])
            .collect()
    }

    /// The direction in which the crack leaves by a side, and what it is there. A flaw has no width of its own.
    pub fn end(&self, side: usize) -> (Point, CrackInitialState) {
        let leg = self.leg_indices(side).map(|index| &self.points[index]);
        let (drawn, heading) = (
            leg[0].history.drawn,
            turned(scaled(leg[0].history.drawn, -1.0)),
        );
        let parting = leg.iter().fold([0.0; 2], |sum, point| {
            let [opening, slip] = point.response.jump;
            add_scaled(
                sum,
                if std::ptr::eq(*point, leg[0]) || point.history.at_junction {
                    1.0
                } else {
                    -1.0
                },
                global(point, [opening.max(0.0), slip]),
            )
        });
        if leg[0].history.flaw.is_some() || norm(parting) == 0.0 {
            return (heading, CrackInitialState::shut(drawn, None));
        }
        let initial = CrackInitialState {
            width: leg[0].reach(),
            earlier_width: leg[0].history.reach,
            ..CrackInitialState::shut(unit(parting), None)
        };
        (heading, initial)
    }

    /// Calls `take` with each point, and its jump in a vector of all unknowns.
    fn read(&mut self, body: &Body, vector: &[f64], mut take: impl FnMut(&mut FacePoint, Pair)) {
        if let Some(edges) = self.on_edges {
            for (point, (first, sense)) in self.points.iter_mut().zip(edges) {
                take(
                    point,
                    local(point, scaled([vector[first], vector[first + 1]], sense)),
                );
            }
            return;
        }
        let displacements = self.pieces(body).displacements(vector);
        for (point, weights) in self.points.iter_mut().zip(&self.weights) {
            take(point, local(point, combine(weights, &displacements)));
        }
    }

    pub fn add_forces(&self, body: &Body, update: ForceUpdate, forces: &mut [f64]) {
        let Some(edges) = self.on_edges else {
            return (self.pieces(body))
                .add_forces(&self.forces(|point| point.uncounted(update)), forces);
        };
        for (point, (first, sense)) in self.points.iter().zip(edges) {
            let [x, y] = scaled(global(point, point.uncounted(update)), sense * point.area);
            forces[first] += x;
            forces[first + 1] += y;
        }
    }

    /// Brings the answers up to date with the body's solution.
    pub fn update(&mut self, body: &Body) {
        self.read(body, &body.solution, |point, jump| {
            point.response = point.answer_to(jump)
        });
        self.measure_widths();
    }

    pub fn advance(&mut self, step_length: f64) {
        self.points
            .iter_mut()
            .for_each(|point| point.advance(step_length));
        self.measure_widths();
    }

    fn measure_widths(&mut self) {
        for (index, &partner) in self.partners.iter().enumerate() {
            self.points[index].width =
                0.5 * (self.points[index].damage() + self.points[partner].damage());
        }
    }

    /// The forces of some tractions on the faces.
    pub fn forces(&self, traction: impl Fn(&FacePoint) -> Pair) -> PerSite {
        let mut forces = PerSite::default();
        for (point, weights) in self.points.iter().zip(&self.weights) {
            let traction = global(point, traction(point));
            for (force, weight) in forces.iter_mut().zip(weights) {
                *force = add_scaled(*force, weight * point.area, traction);
            }
        }
        forces
    }

    /// Gives the body the cell's tangent, unless the one that it has is near enough.
    /// That of a spent crack that stays open never changes.
    pub fn set_tangent(&mut self, body: &mut Body) {
        let (exact, mut changed) = (std::mem::take(&mut self.exact), false);
        for point in &mut self.points {
            changed |= point.renew_tangent(self.stiffness, exact);
        }
        if changed {
            let size = self.pieces(body).size();
            body.set_crack_stiffness(self.cell, |matrix| self.add_stiffness(matrix, size));
        }
    }

    fn add_stiffness(&self, matrix: &mut [f64], size: usize) {
        for (point, weights) in self.points.iter().zip(&self.weights) {
            let [nn, tt, nt] = scaled(point.factorised, point.area);
            let block = [[1.0, 0.0], [0.0, 1.0]].map(|axis| {
                let [n, t] = local(point, axis);
                global(point, [nn * n + nt * t, nt * n + tt * t])
            });
            let sites = || (0..size / 2).filter(|&site| weights[site] != 0.0);
            for (row, column) in sites().flat_map(|row| sites().map(move |column| (row, column))) {
                for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    matrix[(2 * row + i) * size + 2 * column + j] +=
                        weights[row] * weights[column] * block[i][j];
                }
            }
        }
    }

    /// Stores the strains of the direction in which a line search goes.
    pub fn set_search_direction(&mut self, body: &Body, direction: &[f64]) {
        self.read(body, direction, |point, change| point.change = change);
    }
}
