//! Ties with all their steel on their axis.
//!
//! Such a tie has no stiffness in bending once it cracks, so the least noise of the mesh opens each crack from one face,
//! as a wedge. Where nothing in the model bends it, its bars are kept straight. That does no work, by symmetry.

use crackel_laws::tensor::{add_scaled, cross, dot, norm, sub, turned, unit};
use crackel_mesh::{CellFinder, Point};

use crate::domain::Domain;
use crate::{Action, Control, Drive, Load, Model, Place, Profile};

/// What is off the axis by less than this fraction of the depth is on it.
const ON_AXIS: f64 = 2e-3;

struct Axis<'a> {
    model: &'a Model,
    middle: Point,
    along: Point,
    slack: f64,
}

impl Axis<'_> {
    fn offset(&self, point: Point) -> f64 {
        cross(self.along, sub(point, self.middle))
    }

    /// The middle of a place, if that lies on the axis.
    fn middle_of(&self, place: &Place) -> Option<Point> {
        let nodes = place.nodes.iter().map(|&node| self.model.mesh.nodes[node]);
        let points = nodes.chain(
            place
                .bar_ends
                .iter()
                .filter_map(|&end| self.model.end_of(end)),
        );
        let [low, high] = [
            points
                .clone()
                .min_by(|a, b| self.offset(*a).total_cmp(&self.offset(*b)))?,
            points.max_by(|a, b| self.offset(*a).total_cmp(&self.offset(*b)))?,
        ];
        Some(add_scaled(low, 0.5, sub(high, low))).filter(|&it| self.offset(it).abs() <= self.slack)
    }

    fn is_pulled_by(&self, load: &Load) -> bool {
        let is_even = |profile: &Profile, sense: f64| {
            load.cells.is_empty()
                && profile.stations.len() == 1
                && sense * profile.stations[0][1] > 0.0
        };
        let vector = match &load.action {
            Action::Displacement(vector) => vector.map(Option::unwrap_or_default),
            Action::Force(vector) | Action::Traction(vector) => *vector,
            Action::Platen(platen)
                if platen
                    .pivot
                    .is_none_or(|it| self.offset(it).abs() <= self.slack) =>
            {
                platen.drive.map(|it| {
                    it.map_or(0.0, |(Drive::Displacement(value) | Drive::Force(value))| {
                        value
                    })
                })
            }
            Action::Shrinkage(profile) => return is_even(profile, 1.0),
            Action::Temperature(profile) => return is_even(profile, -1.0),
            Action::Prestress(_) | Action::Idle => return true,
            _ => return false,
        };
        cross(self.along, vector).abs() <= 1e-6 * norm(vector)
            && self
                .middle_of(&load.on)
                .is_some_and(|at| dot(vector, sub(at, self.middle)) >= 0.0)
    }

    fn mirrors_the_body(&self, domain: &Domain) -> bool {
        let finder = CellFinder::new(&self.model.mesh);
        (0..domain.cell_count()).all(|cell| {
            let centre = domain.shape(cell).centre();
            let image = add_scaled(centre, -2.0 * self.offset(centre), turned(self.along));
            let mut near = finder.near([image; 2]).into_iter();
            near.any(|other| {
                self.model.cell_materials[other] == self.model.cell_materials[cell]
                    && domain.shape(other).locate(image).1 < 0.05
            })
        })
    }
}

/// Whether all bars lie on one line, about which the body and its test are symmetric, and the loads only pull.
pub(crate) fn is_central(domain: &Domain) -> bool {
    let model = &domain.model;
    let Some(first) = model.bars.first().filter(|_| {
        !model.second_order
            && !model.is_axisymmetric()
            && model.flaws.is_empty()
            && model.joints.is_empty()
            && model.alterations.is_empty()
            && !model.conducts_heat()
    }) else {
        return false;
    };
    let [from, to] = [first.path[0], first.path[first.path.len() - 1]];
    let (along, count) = (unit(sub(to, from)), model.mesh.nodes.len() as f64);
    let mean: f64 = model
        .mesh
        .nodes
        .iter()
        .map(|&node| dot(sub(node, from), along) / count)
        .sum();
    let axis = Axis {
        model,
        middle: add_scaled(from, mean, along),
        along,
        slack: ON_AXIS * domain.stockiness * domain.diameter,
    };
    let never_reverses = model.stages.iter().all(|stage| match &stage.control {
        Control::Factor { history } | Control::Gauge { history, .. } => {
            history.iter().all(|&it| it >= 0.0)
        }
        _ => true,
    });
    // A support that holds only across the axis may lie anywhere.
    let holds_along = |fix: [bool; 2]| (0..2).any(|it| fix[it] && along[it].abs() > 1e-6);
    (model.bars.iter().flat_map(|bar| &bar.path))
        .all(|&point| axis.offset(point).abs() <= axis.slack)
        && never_reverses
        && model.loads.iter().all(|load| axis.is_pulled_by(load))
        && (model
            .supports
            .iter()
            .filter(|it| holds_along(it.fix) || it.bearing.is_some()))
        .all(|it| axis.middle_of(&it.on).is_some())
        && axis.mirrors_the_body(domain)
}
