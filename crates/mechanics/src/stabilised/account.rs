//! The cracked cells' part in the energy account.

use super::Stabilised;
use super::cell::Cracked;
use crate::body::Body;
use crate::cracking::{CrackWork, PathWork};
use crate::element::{Element, Local};
use crate::specimen::Cohesion;
use crate::tensor::{add_scaled, dot, dyad, sub, turned};

impl Stabilised {
    /// Their part in the step from `before`.
    pub fn account(&self, body: &Body, before: &[f64]) -> CrackWork {
        let (mut work, earlier) = (CrackWork::default(), self.committed_widths());
        for (index, cell) in self.cells.iter().enumerate() {
            let element = body.element(cell.history.cell);
            let [before, now] =
                [before, &body.solution].map(|solution| element.modes.gather(solution));
            let stress = cell.answer.stress();
            work.product += dot(cell.forces(element, &now), now);
            work.elastic += 0.5 * element.volume * dot(stress, cell.elasticity.strain(stress));
            add_higher_modes(cell, element, before, now, &mut work);
            add_flaw(cell, element.volume, &mut work);
            if let Some(cohesion) = self.specimen.cohesion(cell.history.cell) {
                let start = if cell.history.fresh {
                    earlier[index]
                } else {
                    cell.history.width
                };
                add_cohesion(
                    cell,
                    element.volume,
                    cohesion,
                    [start, self.widths[index].greatest],
                    &mut work,
                );
            }
        }
        work
    }
}

fn add_higher_modes(
    cell: &Cracked,
    element: &Element,
    before: Local,
    now: Local,
    work: &mut CrackWork,
) {
    let (old, new) = (
        cell.history.higher_forces,
        cell.higher_forces(element, &now),
    );
    let stored = 0.5 * dot(new, now);
    if cell.history.fresh {
        // The mean of the two states' forces on the change between them, plus what was stored, less what is.
        work.shed += 0.5 * (dot(old, now) - dot(new, before));
        work.stabilisation += PathWork::exactly(stored);
    } else {
        work.stabilisation += PathWork {
            smooth: 0.5 * dot(add_scaled(old, 1.0, new), sub(now, before)),
            least: (stored - 0.5 * dot(old, before)).max(0.0),
        };
    }
}

fn add_flaw(cell: &Cracked, volume: f64, work: &mut CrackWork) {
    let Some(cut) = cell.cut else { return };
    let shear = dyad(cut.normal, turned(cut.normal));
    let mean_shear = 0.5
        * dot(
            add_scaled(cell.history.stress, 1.0, cell.answer.stress()),
            shear,
        );
    work.fracture +=
        PathWork::exactly(volume * mean_shear * (cell.answer.slip - cell.history.slip));
    let stored = |strain: [f64; 2]| 0.5 * volume * cell.ramps[0].hardening * strain[0] * strain[0];
    work.stabilisation += PathWork::exactly(
        stored(cell.answer.axes.crack_strain) - stored(cell.history.crack_strain),
    );
}

/// The crack at the cell widened from `start` to `width`.
fn add_cohesion(
    cell: &Cracked,
    volume: f64,
    cohesion: Cohesion<'_>,
    [start, width]: [f64; 2],
    work: &mut CrackWork,
) {
    let last = cohesion.traction(width);
    // Below this, the quotient would lose its digits.
    let mean = if width - start > 1e-6 * cohesion.scale() {
        (cohesion.work(width) - cohesion.work(start)) / (width - start)
    } else {
        last
    };
    for axis in usize::from(cell.cut.is_some())..2 {
        let (ramp, old, new) = (
            cell.ramps[axis],
            cell.history.crack_strain[axis],
            cell.answer.axes.crack_strain[axis],
        );
        let stroke = volume * (ramp.stroke(new) - ramp.stroke(old));
        work.fracture += PathWork {
            smooth: mean * stroke,
            least: (last * stroke).min(mean * stroke),
        };
        let excess = ramp.strength + ramp.hardening * (new - ramp.reach).max(0.0) - last;
        let bearing = 0.5 * (cell.history.bearing[axis] + cell.answer.axes.stress[axis].min(0.0));
        let squeeze = volume * (new.min(0.0) - old.min(0.0));
        work.stabilisation += PathWork {
            smooth: excess * stroke + bearing * squeeze,
            least: excess * stroke,
        };
    }
}
