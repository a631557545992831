//! The mature cracks as straight legs: for the results, and as ways for water.

use crackel_laws::tensor::add_scaled;
use crackel_laws::tensor::{dot, scaled, sub, turned};
use crackel_mesh::Point;

use super::MatureCracks;
use super::cell::Mature;
use crate::body::Body;
use crate::stabilised::faces::{CrackEnd, CrackSegment, End, FacePoint};
use crate::stabilised::flow_path::{FlowPath, PressurePoint, PressurePointId};

impl MatureCracks {
    /// Each leg's cell, and its two points with their indices, where they meet others and where they lie.
    fn each_leg<'a>(
        &'a self,
        body: &'a Body,
    ) -> impl Iterator<Item = (&'a Mature, [(usize, CrackEnd, Point); 2])> + 'a {
        self.cells.iter().flat_map(move |mature| {
            let (cell, cut) = (mature.cell, mature.pieces(body).cut);
            let shape = self.domain.shape(cell);
            let sides = cut.sides().take(if cut.junction.is_some() { 4 } else { 1 });
            sides.map(move |side| {
                let ends = mature.leg_indices(side).map(|index| {
                    let history = &mature.points[index].history;
                    let edge = self.domain.topology.cell_edges[cell][history.side] as usize;
                    match cut.junction.filter(|_| history.at_junction) {
                        Some(junction) => (index, CrackEnd::Junction(cell), junction),
                        None => (index, CrackEnd::Edge(edge), cut.point(&shape, history.side)),
                    }
                });
                (mature, ends)
            })
        })
    }

    fn is_joint(&self, point: &FacePoint) -> bool {
        (point.history.flaw).is_some_and(|flaw| self.domain.joint(flaw).is_some())
    }

    pub fn legs(&self, body: &Body) -> Vec<CrackSegment> {
        let leg = |(mature, ends): (&Mature, [(usize, CrackEnd, Point); 2])| {
            let points = ends.map(|end| &mature.points[end.0]);
            let parted = self.is_joint(points[0]) && points.iter().any(|point| point.has_parted());
            CrackSegment {
                cell: mature.cell,
                ends: ends.map(|(index, meeting, at)| End {
                    meeting,
                    at,
                    jump: mature.points[index].shown_jump(),
                }),
                greatest: points[0].history.width,
                initial: points[0].history.flaw.is_some() && !parted,
            }
        };
        self.each_leg(body).map(leg).collect()
    }

    pub fn flow_paths(&self, body: &Body) -> Vec<FlowPath> {
        let flow_path = |(mature, ends): (&Mature, [(usize, CrackEnd, Point); 2])| {
            let (cell, first) = (mature.cell, &mature.points[ends[0].0]);
            // Water presses on the leg as it lies, however its faces have parted.
            let area = scaled(
                turned(sub(ends[1].2, ends[0].2)),
                0.5 * self.domain.face_thickness(
                    cell,
                    scaled(add_scaled(ends[0].2, 1.0, ends[1].2), 0.5),
                    first.history.flaw,
                ),
            );
            let point = |(index, _, at): (usize, CrackEnd, Point)| {
                let point = &mature.points[index];
                let area = scaled(area, dot(area, point.history.drawn).signum());
                let is_flaw = point.history.flaw.is_some() && !self.is_joint(point);
                PressurePoint {
                    id: PressurePointId::Cut(cell, point.history.side, point.history.at_junction),
                    at,
                    openness: if is_flaw {
                        1.0
                    } else {
                        point.openness(point.history.law(&self.domain, cell))
                    },
                    volumes: mature.volumes(body, index, area),
                }
            };
            FlowPath {
                cell,
                ends: ends.map(|end| end.1),
                points: ends.map(point).into(),
                is_joint: self.is_joint(first),
                edge: None,
            }
        };
        self.each_leg(body).map(flow_path).collect()
    }
}
