//! Faces on the outline that press, rub and part: bearings that cannot pull, joints between parts, and notches
//! that have closed.

use std::sync::Arc;

use crackel_laws::cohesion::Cohesion;
use crackel_laws::tensor::{Voigt, add_scaled, dot, norm, sub, turned, unit};
use crackel_mesh::Facing;
use crackel_stepping::InternalWork;
use serde::{Deserialize, Serialize};

use super::faces::{CrackEnd, CrackSegment, End, FacePoint, Faces, Pair, PointHistory};
use super::flow_path::{FlowPath, PressurePoint, PressurePointId};
use super::lag::{ConstitutiveResidual, StaggeredIteration};
use super::term::{ForceUpdate, NonlinearTerm};
use crate::body::links::{Link, Origin};
use crate::body::{Attachment, Body, Boundary, Tag};
use crate::cracking::Parting;
use crate::domain::Domain;
use crate::system::BorderedSystem;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct History {
    /// The stretch of facing edges that has closed; `None` for the next of the boundary's own links.
    notch: Option<usize>,
    points: Vec<PointHistory>,
}

#[derive(Debug)]
struct Contact {
    tag: Tag,
    link: Link,
    points: Vec<FacePoint>,
    /// Whether the next tangent must be exact, as at the start of a step.
    exact: bool,
}

/// The boundary's contacts, and then the notches in the order in which they closed.
#[derive(Debug)]
pub(super) struct Contacts {
    domain: Arc<Domain>,
    list: Vec<Contact>,
}

fn law<'a>(domain: &'a Domain, link: &Link) -> Option<Cohesion<'a>> {
    let Origin::Joint(joint) = link.origin else {
        return None;
    };
    domain.model.joints[joint]
        .fracture
        .as_ref()
        .map(Cohesion::of)
}

fn own_links(boundary: &Boundary) -> impl Iterator<Item = (usize, &Link)> {
    (boundary.links.iter().enumerate()).filter(|(_, link)| link.friction.is_some())
}

/// Clears the histories of a support's contacts.
pub(super) fn forget(boundary: &Boundary, histories: &mut [History], support: usize) {
    for ((_, link), history) in own_links(boundary).zip(histories) {
        if link.origin == Origin::Support(support) {
            history.points.fill(PointHistory::default());
        }
    }
}

/// Whether histories can belong to a specimen with this boundary and these watched cells.
pub(super) fn fit(
    domain: &Domain,
    boundary: &Boundary,
    histories: &[History],
    is_watched: impl Fn(usize) -> bool,
) -> bool {
    let mut own = own_links(boundary).map(|entry| entry.1.clone());
    let all_fit = histories.iter().all(|history| {
        let link = match history.notch {
            None => own.next(),
            Some(notch) => domain
                .facing
                .get(notch)
                .map(|facing| Link::across(domain, facing, None)),
        };
        link.is_some_and(|link| {
            link.points.len() == history.points.len() && link.cells.into_iter().all(&is_watched)
        })
    });
    all_fit && own.next().is_none()
}

impl Contact {
    fn new(domain: &Domain, tag: Tag, link: Link, histories: &[PointHistory]) -> Self {
        let faces = Faces::pre_existing(link.friction, link.stiffness, law(domain, &link));
        let points = link.points.iter().zip(histories);
        Self {
            tag,
            points: points
                .map(|(point, &history)| FacePoint::new(history, point.area, faces))
                .collect(),
            link,
            exact: true,
        }
    }

    /// One that carries nothing in the state `before`.
    fn unloaded(body: &Body, tag: Tag, link: Link, before: &[f64]) -> Self {
        let history = |point: usize| {
            let jump = jump(body, &link, point, before);
            PointHistory {
                jump,
                slid: jump[1],
                ..PointHistory::default()
            }
        };
        let histories: Vec<PointHistory> = (0..link.points.len()).map(history).collect();
        let mut contact = Self::new(body.domain(), tag, link, &histories);
        let law = law(body.domain(), &contact.link);
        contact
            .points
            .iter_mut()
            .for_each(|point| point.begin(law, 0.0));
        contact
    }

    /// The force on each unknown, from some tractions.
    fn forces<'a>(
        &'a self,
        body: &'a Body,
        traction: impl Fn(&FacePoint) -> Pair + 'a,
    ) -> impl Iterator<Item = (usize, f64)> + 'a {
        let unknowns = self
            .link
            .unknowns
            .iter()
            .enumerate()
            .filter(|entry| body.has(*entry.1));
        unknowns.map(move |(slot, &unknown)| {
            let points = self.points.iter().zip(&self.link.points);
            let forces =
                points.map(|(point, place)| point.area * dot(traction(point), place.row[slot]));
            (unknown as usize, forces.sum())
        })
    }

    fn ends(&self, domain: &Domain) -> [End; 2] {
        [0, self.points.len() - 1].map(|index| {
            let at = self.link.points[index].at;
            End {
                meeting: CrackEnd::on_outline(domain, at),
                at,
                jump: self.points[index].shown_jump(),
            }
        })
    }
}

fn jump(body: &Body, link: &Link, point: usize, vector: &[f64]) -> Pair {
    let terms = link
        .unknowns
        .iter()
        .zip(&link.points[point].row)
        .filter(|term| body.has(*term.0));
    terms.fold([0.0; 2], |sum, (&unknown, &row)| {
        add_scaled(sum, vector[unknown as usize], row)
    })
}

/// What is left of the gap between facing edges, over the length of the first, and the part of it that is left.
fn narrowest(domain: &Domain, facing: &Facing, solution: &[f64]) -> [f64; 2] {
    let (moves, [a, b]) = (
        solution.as_chunks::<2>().0,
        facing.edges[0].map(|node| domain.model.mesh.nodes[node]),
    );
    let left = [0, 1].map(|end| {
        let [own, other] = [0, 1].map(|side| {
            let [from, to] = facing.edges[side].map(|node| moves[node]);
            add_scaled(from, facing.parts[side][end], sub(to, from))
        });
        facing.gaps[end] + dot(sub(own, other), unit(turned(sub(b, a))))
    });
    [
        left[0].min(left[1]) / norm(sub(b, a)),
        (left[0] / facing.gaps[0]).min(left[1] / facing.gaps[1]),
    ]
}

impl Contacts {
    pub fn new(domain: Arc<Domain>) -> Self {
        Self {
            domain,
            list: Vec::new(),
        }
    }

    /// Takes up the boundary's contacts in a body at rest, and returns the cells to watch for them.
    pub fn start(&mut self, body: &Body) -> Vec<usize> {
        let unloaded = |(index, link): (usize, &Link)| {
            Contact::unloaded(body, Tag::Link(index), link.clone(), &body.solution)
        };
        self.list = own_links(body.boundary()).map(unloaded).collect();
        self.list
            .iter()
            .flat_map(|contact| contact.link.cells)
            .collect()
    }

    pub fn histories(&self) -> Vec<History> {
        let history = |contact: &Contact| History {
            notch: if let Tag::Notch(notch) = contact.tag {
                Some(notch)
            } else {
                None
            },
            points: contact.points.iter().map(|point| point.history).collect(),
        };
        self.list.iter().map(history).collect()
    }

    pub fn restore(&mut self, body: &Body, histories: &[History]) {
        let (domain, mut own) = (&self.domain, own_links(body.boundary()));
        let contact = |history: &History| {
            let (tag, link) = match history.notch {
                Some(notch) => (
                    Tag::Notch(notch),
                    Link::across(domain, &domain.facing[notch], None),
                ),
                None => own
                    .next()
                    .map(|(index, link)| (Tag::Link(index), link.clone()))
                    .expect("the histories fit"),
            };
            Contact::new(domain, tag, link, &history.points)
        };
        self.list = histories.iter().map(contact).collect();
    }

    /// The stretches of facing edges that must now bear on each other. The body's solution must be complete.
    pub fn closing(&self, body: &Body) -> Vec<usize> {
        let domain = &self.domain;
        let gaps = domain
            .facing
            .iter()
            .map(|facing| narrowest(domain, facing, &body.solution));
        let taken = |notch: usize| {
            let edges = domain.facing[notch]
                .edges
                .map(|edge| domain.topology.find_edge(edge));
            let cells = edges.map(|edge| edge.map(|edge| domain.owner(edge).0));
            self.list.iter().any(|it| match it.link.origin {
                Origin::Joint(_) => it.link.edge == edges[0] && it.link.cells.map(Some) == cells,
                _ => it.tag == Tag::Notch(notch),
            })
        };
        // An overlap must be more than rounding. Faces that have come half way are taken along, as they are next.
        let overlaps = |gap: &[f64; 2]| gap[0] < -1e-10;
        let near = gaps
            .enumerate()
            .filter(|(notch, gap)| (overlaps(gap) || gap[1] < 0.5) && !taken(*notch));
        let near: Vec<(usize, [f64; 2])> = near.collect();
        let any = near.iter().any(|it| overlaps(&it.1));
        near.into_iter().filter(|_| any).map(|it| it.0).collect()
    }

    /// Lets stretches bear on each other that were apart in the state `before`.
    pub fn close(&mut self, body: &mut Body, notches: &[usize], before: &[f64]) {
        let known = self.list.len();
        for &notch in notches {
            let link = Link::across(&self.domain, &self.domain.facing[notch], None);
            self.list
                .push(Contact::unloaded(body, Tag::Notch(notch), link, before));
        }
        body.watch(
            &self.list[known..]
                .iter()
                .flat_map(|it| it.link.cells)
                .collect::<Vec<_>>(),
        );
    }

    /// The joints between parts.
    pub fn legs(&self) -> impl Iterator<Item = CrackSegment> + '_ {
        let joints = self
            .list
            .iter()
            .filter(|it| matches!(it.link.origin, Origin::Joint(_)));
        joints.map(|contact| CrackSegment {
            cell: contact.link.cells[0],
            ends: contact.ends(&self.domain),
            greatest: contact.points[1].history.width,
            initial: !contact.points.iter().any(FacePoint::has_parted),
        })
    }

    pub fn flow_paths<'a>(&'a self, body: &'a Body) -> impl Iterator<Item = FlowPath> + 'a {
        self.list.iter().filter_map(|contact| {
            let (Tag::Link(index), link) = (contact.tag, &contact.link) else {
                return None;
            };
            let point = |(number, point): (usize, &FacePoint)| {
                let rows = link.unknowns.iter().zip(&link.points[number].row);
                let field = rows
                    .filter(|term| body.has(*term.0) && (*term.0 as usize) < body.boundary().first);
                PressurePoint {
                    id: PressurePointId::Link(index, number),
                    at: link.points[number].at,
                    openness: point.openness(law(&self.domain, link)),
                    volumes: field
                        .map(|(&unknown, row)| (unknown, point.area * row[0]))
                        .collect(),
                }
            };
            Some(FlowPath {
                cell: link.cells[0],
                ends: contact.ends(&self.domain).map(|end| end.meeting),
                points: contact.points.iter().enumerate().map(point).collect(),
                is_joint: false,
                edge: Some(link.edge?),
            })
        })
    }

    /// How the body has left the bearing from which it has moved farthest.
    pub fn parting(&self) -> Option<Parting> {
        let on_supports = self
            .list
            .iter()
            .filter_map(|contact| match contact.link.origin {
                Origin::Support(support) if contact.link.is_there() => Some(
                    contact
                        .points
                        .iter()
                        .map(move |point| (support, point.response.jump)),
                ),
                _ => None,
            });
        let (support, jump) = on_supports
            .flatten()
            .max_by(|a, b| norm(a.1).total_cmp(&norm(b.1)))?;
        Some(Parting { support, jump })
    }

    fn change_points(&mut self, mut change: impl FnMut(&mut FacePoint, Option<Cohesion<'_>>)) {
        for contact in &mut self.list {
            let law = law(&self.domain, &contact.link);
            contact
                .points
                .iter_mut()
                .for_each(|point| change(point, law));
        }
    }
}

impl NonlinearTerm for Contacts {
    fn begin(&mut self, body: &Body) {
        self.extrapolate(0.0);
        self.list
            .iter_mut()
            .for_each(|contact| contact.exact = true);
        self.update(body);
    }

    fn extrapolate(&mut self, repeat: f64) {
        self.change_points(|point, law| point.begin(law, repeat));
    }

    fn update(&mut self, body: &Body) {
        for Contact { link, points, .. } in &mut self.list {
            for (index, point) in points.iter_mut().enumerate() {
                point.response = point.answer_to(jump(body, link, index, &body.solution));
                point.width = point.damage();
            }
        }
    }

    fn part_count(&self) -> usize {
        self.list.len()
    }

    fn add_forces(&mut self, part: usize, body: &Body, update: ForceUpdate, forces: &mut [f64]) {
        let contact = &mut self.list[part];
        let own = contact.forces(body, |point| point.uncounted(update));
        own.for_each(|(unknown, force)| forces[unknown] += force);
        contact.points.iter_mut().for_each(FacePoint::count);
    }

    fn set_tangents(&mut self, body: &mut Body) {
        for Contact {
            tag,
            link,
            points,
            exact,
        } in &mut self.list
        {
            let cell = link.cells[0];
            let own = self.domain.elasticity(cell).uniaxial() / self.domain.shape(cell).size();
            let (exact, mut changed) = (std::mem::take(exact), false);
            for point in points.iter_mut() {
                changed |= point.renew_tangent(own.min(link.stiffness), exact);
            }
            if changed {
                let attachment = Attachment {
                    unknowns: link.unknowns.clone(),
                    matrix: link.matrix(points.iter().map(|point| point.factorised)),
                    linear: false,
                };
                body.attach(cell, *tag, Some(attachment));
            }
        }
    }

    fn set_search_direction(&mut self, part: usize, system: &BorderedSystem) {
        let Contact { link, points, .. } = &mut self.list[part];
        for (index, point) in points.iter_mut().enumerate() {
            point.change = jump(&system.body, link, index, &system.direction);
        }
    }

    fn slope_correction(&self, part: usize, step_length: f64) -> f64 {
        let points = self.list[part].points.iter();
        points
            .map(|point| point.slope_correction(step_length))
            .sum()
    }

    fn advance(&mut self, part: usize, _: &Body, step_length: f64) {
        for point in &mut self.list[part].points {
            point.advance(step_length);
            point.width = point.damage();
        }
    }

    fn add_law_residual(&mut self, lag: &mut ConstitutiveResidual) {
        self.change_points(|point, law| point.add_law_residual(law, lag));
    }

    fn update_frozen_state(&mut self, round: StaggeredIteration) {
        self.change_points(|point, law| point.update_frozen_state(law, round));
    }

    fn account(
        &self,
        body: &Body,
        before: &[f64],
        _: &dyn Fn(usize) -> bool,
        work: &mut InternalWork,
    ) {
        let edge_nodes = self.domain.edge_unknown(0)..self.domain.jump_unknown(0);
        for contact in &self.list {
            for point in &contact.points {
                point.add_work(law(&self.domain, &contact.link), false, work);
                if matches!(contact.link.origin, Origin::Support(_)) {
                    work.bearings += point.stored(&point.present());
                }
            }
            // What a new edge node sets free is reckoned from all the forces that were on it.
            let earlier = contact.forces(body, |point| {
                add_scaled(point.history.cohesive, 1.0, point.history.contact)
            });
            for (unknown, force) in
                earlier.filter(|it| edge_nodes.contains(&it.0) && before[it.0] == 0.0)
            {
                work.transition_energy -= 0.5 * force * body.solution[unknown];
            }
        }
    }

    fn commit(&mut self, _: &Body) {
        self.change_points(FacePoint::commit);
    }

    fn stress(&self, _: &Body, _: usize) -> Option<Voigt> {
        None
    }
}
