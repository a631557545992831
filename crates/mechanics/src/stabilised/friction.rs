//! Coulomb's limit on closed flaws. Like a strength, it is held during Newton's method and then updated.

use serde::{Deserialize, Serialize};

use super::Stabilised;
use super::cell::Cracked;
use crate::FlawKind;
use crate::tensor::{add_scaled, dot, dyad, norm, sub};

/// The distance, in cells, within which pieces of a flaw are averaged: it takes in the next one each way.
const NEAR: f64 = 1.5;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Friction {
    /// The shear that the faces can carry.
    pub grip: f64,
    /// The shear strain that is slip, without its sign.
    pub slip: f64,
}

impl Friction {
    /// Moves a part of the way to another. A negative part extrapolates.
    pub fn towards(self, other: Self, part: f64) -> Self {
        let [grip, slip] = [(self.grip, other.grip), (self.slip, other.slip)]
            .map(|(own, other)| (own + part * (other - own)).max(0.0));
        Self { grip, slip }
    }
}

impl Stabilised {
    /// The sum, over a cell of a flaw and its neighbours on that flaw, of a quantity and its cell's area.
    pub(super) fn along_flaw<const N: usize>(
        &self,
        index: usize,
        quantity: impl Fn(&Cracked, f64) -> [f64; N],
    ) -> [f64; N] {
        let window = &self.windows.list[index];
        window.members.iter().fold([0.0; N], |sum, &(other, _)| {
            let (cell, place) = (&self.cells[other], &self.windows.list[other]);
            let near =
                cell.cut.is_some() && norm(sub(place.centre, window.centre)) < NEAR * window.size;
            if near {
                add_scaled(sum, 1.0, quantity(cell, place.area))
            } else {
                sum
            }
        })
    }

    /// The friction under the present stresses. A single cell's pressure swings with its neighbours' grip,
    /// so the mean is taken.
    pub(super) fn coulomb(&self, index: usize) -> Friction {
        let Some((FlawKind::Closed { friction }, normal)) =
            self.cells[index].cut.map(|cut| (cut.kind, cut.normal))
        else {
            return Friction::default();
        };
        let [area, pressure, slip] = self.along_flaw(index, |cell, area| {
            [
                1.0,
                -dot(cell.answer.stress(), dyad(normal, normal)),
                cell.answer.slip.abs(),
            ]
            .map(|value| area * value)
        });
        Friction {
            grip: friction * pressure.max(0.0) / area,
            slip: slip / area,
        }
    }
}
