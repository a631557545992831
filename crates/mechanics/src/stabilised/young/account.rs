//! The young cells' part in the energy account.

use crackel_laws::tensor::{Voigt, add_scaled, dot, sub};
use crackel_stepping::{InternalWork, PathWork};

use super::YoungCracks;
use super::cell::Young;
use crate::body::Body;
use crate::element::Element;
use crate::stabilised::cell_snapshots::{CellSnapshot, Moment};

fn strain_energy(cell: &Young, element: &Element, stress: Voigt) -> f64 {
    0.5 * element.volume * dot(stress, cell.elasticity.strain(stress))
}

impl YoungCracks {
    /// Adds one cell's part in the step from `before`. If it has `changed`, only what it holds now.
    pub(super) fn add_work(
        &self,
        body: &Body,
        before: &[f64],
        index: usize,
        changed: bool,
        work: &mut InternalWork,
    ) {
        let (cell, element) = (
            &self.cells[index],
            body.element(self.cells[index].history.cell),
        );
        let [before, now] = [before, &body.solution].map(|solution| element.gather(solution));
        work.product += dot(cell.forces(element, &now), now);
        work.elastic += strain_energy(cell, element, cell.response.stress());
        if changed {
            return;
        }
        let (fracture, lag) = self.cohesive_work(body, index);
        work.fracture += fracture;
        work.stabilisation += lag;
        let (old, new) = (
            cell.history.higher_forces,
            cell.higher_forces(element, &now),
        );
        let mean = 0.5 * dot(add_scaled(old, 1.0, new), sub(now, before));
        let [earlier, stored] = [dot(old, before), dot(new, now)].map(|product| 0.5 * product);
        // What the higher modes of a sound cell had stored leaves the elastic energy as it cracks.
        work.stabilisation += if cell.history.fresh {
            PathWork {
                smooth: earlier + mean,
                least: stored,
            }
        } else {
            PathWork {
                smooth: mean,
                least: (stored - earlier).max(0.0),
            }
        };
    }

    /// A cell, if it is young at that moment.
    pub fn snapshot(&self, body: &Body, cell: usize, moment: Moment) -> Option<CellSnapshot> {
        let index = self.search.index(cell)?;
        let (young, element) = (&self.cells[index], body.element(cell));
        let history = &young.history;
        let (higher, stress, work) = match moment {
            Moment::Before if history.fresh => return None,
            Moment::Before => (history.higher_forces, history.stress, 0.0),
            Moment::Now => (
                young.higher_forces(element, &element.gather(&body.solution)),
                young.response.stress(),
                self.cohesive_work(body, index).0.smooth,
            ),
        };
        let mut snapshot = CellSnapshot {
            forces: Vec::new(),
            elastic: strain_energy(young, element, stress),
            fracture: history.work + work,
        };
        snapshot.add_forces(
            (element.modes.sites(), &element.imposed),
            &add_scaled(higher, element.volume, element.mean.forces(stress)),
        );
        Some(snapshot)
    }

    /// The work of this step on the faces of a cell's crack: that of the law, and that of the lag behind it.
    pub(super) fn cohesive_work(&self, body: &Body, index: usize) -> (PathWork, PathWork) {
        let (cell, cohesion) = (&self.cells[index], self.cohesion(index));
        let (start, width) = (self.earlier_width(index), self.widths[index]);
        let volume = body.element(cell.history.cell).volume;
        let last = cohesion.traction(width);
        let mean = cohesion.mean_traction(start, width);
        let (mut fracture, mut lag) = (PathWork::default(), PathWork::default());
        for axis in 0..2 {
            let (ramp, old, new) = (
                cell.ramps[axis],
                cell.history.crack_strain[axis],
                cell.response.axes.crack_strain[axis],
            );
            let stroke = volume * (ramp.stroke(new) - ramp.stroke(old));
            fracture += PathWork {
                smooth: mean * stroke,
                least: (last * stroke).min(mean * stroke),
            };
            let excess =
                ramp.strength + ramp.hardening * (new - ramp.max_crack_strain).max(0.0) - last;
            lag += PathWork::exactly(excess * stroke);
        }
        (fracture, lag)
    }
}
