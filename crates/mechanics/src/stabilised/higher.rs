//! The modes of a cracked cell that its mean strain does not see.

use crackel_mesh::Point;

use crate::element::{Element, Local};
use crate::shape::{EDGE, Shape};
use crate::tensor::{Elasticity, add_scaled, dot, scaled, sub};

/// The elastic stiffness of the higher modes, with one of them relieved: the one that shifts the crack across the cell.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HigherModes {
    pub normal: Point,
    /// The forces of that mode, scaled so that their dyad is its part of the stiffness.
    pub shift: Local,
    pub relief: f64,
}

impl HigherModes {
    pub fn aim(&mut self, shape: &Shape, element: &Element, elasticity: Elasticity, normal: Point) {
        // The displacement y² along the normal, where y is the distance from the centre.
        let centre = shape.centre();
        let mut mode = [[0.0; 2]; 8];
        for side in 0..shape.sides {
            let [a, b] = shape.side(side).map(|corner| dot(sub(corner, centre), normal));
            mode[side] = scaled(normal, a * a);
            mode[EDGE + side] = scaled(normal, -0.25 * (a - b) * (a - b));
        }
        let mode = element.modes.select(&mode);
        let mode: Local = std::array::from_fn(|slot| mode[slot / 2][slot % 2]);
        let forces = element.higher_order_forces(&mode, elasticity);
        (self.normal, self.shift) = (normal, scaled(forces, dot(forces, mode).sqrt().recip()));
    }

    pub fn forces(&self, element: &Element, elasticity: Elasticity, local: &Local) -> Local {
        add_scaled(element.higher_order_forces(local, elasticity), -self.relief * dot(self.shift, *local), self.shift)
    }
}
