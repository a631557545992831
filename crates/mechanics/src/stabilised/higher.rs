//! The modes of a cracked cell that its mean strain does not see.
//!
//! Free, they let neighbours trade opening and make the crack wander. Stiff, they lock it onto mesh lines.
//! So they keep a stiffness whose stresses are a part of the cohesive traction, and fade with it.

use crackel_mesh::Point;

use crate::element::{Element, Local};
use crate::shape::{EDGE, Shape};
use crate::tensor::{Elasticity, add_scaled, dot, scaled, sub};

/// Their stiffness in an open crack, over the crack's secant stiffness. Their work is least near this value: softer,
/// they strain more, and stiffer, they carry more. From 0.15 to 2 the panel's median peak moves by 1 %.
const OF_SECANT: f64 = 0.3;

/// Their stiffness in a crack that has just formed, over the elastic one. The secant alone would be stiff
/// just when the path is decided. The error in a cell's stress is of this order.
const AT_FIRST: f64 = 0.03;

/// What is left of that for the mode which shifts the crack across the cell. A real crack pays nothing for
/// its position; this trace keeps the matrix regular.
const FOR_SHIFT: f64 = 0.003;

/// Their stiffness in a flaw that slips, over the secant stiffness of its friction.
/// It adds to the friction by about this part.
const OF_FRICTION: f64 = 0.03;

/// The stiffness over the elastic one, where the crack's secant compliance is `softness` times the cell's own.
pub(super) fn stiffness(softness: f64) -> f64 {
    (AT_FIRST.recip() + softness / OF_SECANT).recip()
}

/// The same in a flaw, from the secant compliance of its friction. Shear that varies along a flaw needs these
/// modes. While the flaw sticks they are whole, as no path is to be decided.
pub(super) fn stiffness_in_flaw(softness: f64) -> f64 {
    (1.0 + softness / OF_FRICTION).recip()
}

/// The elastic stiffness of the higher modes, less nearly all of that of the shift.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HigherModes {
    /// The forces of the shift, scaled so that their dyad is the stiffness that is taken off.
    shift: Local,
}

impl HigherModes {
    /// Those of a flaw, which stays where it is.
    pub const WHOLE: Self = Self { shift: [0.0; 16] };

    pub fn new(shape: &Shape, element: &Element, elasticity: Elasticity, normal: Point) -> Self {
        // The displacement y² along the normal, where y is the distance from the centre.
        let centre = shape.centre();
        let mut mode = [[0.0; 2]; 8];
        for side in 0..shape.sides {
            let [a, b] = shape
                .side(side)
                .map(|corner| dot(sub(corner, centre), normal));
            mode[side] = scaled(normal, a * a);
            mode[EDGE + side] = scaled(normal, -0.25 * (a - b) * (a - b));
        }
        let mode = element.modes.select(&mode);
        let mode: Local = std::array::from_fn(|slot| mode[slot / 2][slot % 2]);
        let forces = element.higher_order_forces(&mode, elasticity);
        Self {
            shift: scaled(forces, ((1.0 - FOR_SHIFT) / dot(forces, mode)).sqrt()),
        }
    }

    /// A row of the elastic stiffness, less the shift's part in it.
    pub fn relieve(&self, index: usize, row: Local) -> Local {
        add_scaled(row, -self.shift[index], self.shift)
    }

    pub fn forces(&self, element: &Element, elasticity: Elasticity, local: &Local) -> Local {
        add_scaled(
            element.higher_order_forces(local, elasticity),
            -dot(self.shift, *local),
            self.shift,
        )
    }
}
