//! One cracked cell: its history, its forces and its tangent.

use crackel_mesh::Point;
use serde::{Deserialize, Serialize};

use super::band::{self, Answer, Ramp};
use super::flaws::Cut;
use super::friction::Friction;
use super::higher::{self, HigherModes};
use crate::FlawKind;
use crate::element::{Element, Local};
use crate::specimen::Cohesion;
use crate::tensor::{Elasticity, Frame, Matrix3, Voigt, add_scaled, dot, scaled, sub, times};

/// The traction left in an open crack, over the strength. It keeps loose pieces in place,
/// and is a tenth of the force tolerance.
const RESIDUAL_STRENGTH: f64 = 1e-5;

/// The rise of the traction within a step over an opening of Gf/ft, as a part of itself.
/// It makes the split of an opening between cells unique, and stays below the tolerance on the law.
const HARDENING: f64 = 1e-3;

/// A crack with less than this part of its strength is spent. It would still keep rigid struts between its faces,
/// which Newton's method switches on and off. So, while the faces are clear of each other, no axis of its cells is
/// stiffer than `STIFFEST` secants of the crack. At a few hundred and below, that bound starts to move paths.
const SPENT: f64 = 0.01;
const STIFFEST: f64 = 1000.0;

/// Added to the tangent but not to the forces, over the elastic stiffness.
/// It keeps half the digits of a pivot, and is below the stiffness that the residual strength leaves.
const FLOOR: f64 = 1e-7;

/// The stiffness left across a flaw and in its higher modes, over the elastic one.
/// At the strains of 1 % that a flaw reaches, it gives about a thousandth of a concrete's strength.
const FLAW_STIFFNESS: f64 = 1e-5;

/// What a cracked cell remembers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct History {
    pub cell: usize,
    /// Whether it was still elastic at the end of the last step.
    pub fresh: bool,
    /// The crack's normal when the cell cracked.
    pub normal: Option<Point>,
    /// The greatest crack strains so far, along the two axes.
    pub reach: [f64; 2],
    /// The greatest width of the crack here so far.
    pub width: f64,
    /// How much that grew in the last step.
    pub growth: f64,
    /// How far the faces were from touching.
    pub clearance: f64,
    /// The friction at the end of the last step, and of the one before.
    pub friction: Friction,
    pub earlier_friction: Friction,
    /// The compression along each axis, as a negative stress.
    pub bearing: [f64; 2],
    /// The crack strains, the slip, the stress and the forces of the higher modes at the end of the last step.
    pub crack_strain: [f64; 2],
    pub slip: f64,
    pub stress: Voigt,
    pub higher_forces: Local,
}

impl History {
    /// A cell that was elastic, with the displacements `before`, at the end of the last step.
    pub fn fresh(cell: usize, element: &Element, elasticity: Elasticity, before: &Local) -> Self {
        Self {
            cell,
            fresh: true,
            normal: None,
            reach: [0.0; 2],
            width: 0.0,
            growth: 0.0,
            clearance: 0.0,
            friction: Friction::default(),
            earlier_friction: Friction::default(),
            bearing: [0.0; 2],
            crack_strain: [0.0; 2],
            slip: 0.0,
            stress: elasticity.stress(element.mean.strain(before)),
            higher_forces: element.higher_order_forces(before, elasticity),
        }
    }
}

/// A cracked cell during a step.
#[derive(Clone, Debug)]
pub(crate) struct Cracked {
    pub history: History,
    pub cut: Option<Cut>,
    pub elasticity: Elasticity,
    /// The width that sets the strength for now, and the law's traction at it.
    pub width: f64,
    pub traction: f64,
    pub friction: Friction,
    /// How far the faces are taken to be from touching.
    pub clearance: f64,
    pub ramps: [Ramp; 2],
    /// `None` until the cell's window has been aimed.
    pub higher: Option<HigherModes>,
    /// The stiffness of the higher modes, over the elastic one.
    stiffness: f64,
    pub strain: Voigt,
    pub answer: Answer,
}

impl Cracked {
    /// The cell with its crack shut, until it is given a width.
    pub fn new(history: History, elasticity: Elasticity, cut: Option<Cut>, strain: Voigt) -> Self {
        let ramps = [Ramp::unbreakable(elasticity); 2];
        Self {
            width: history.width,
            traction: 0.0,
            clearance: history.clearance,
            friction: history.friction,
            history,
            cut,
            elasticity,
            ramps,
            higher: cut.map(|_| HigherModes::WHOLE),
            stiffness: 1.0,
            strain,
            answer: band::rotating(strain, elasticity, ramps),
        }
    }

    /// Sets the strength from the crack's width, in a cell with edges of about `size`.
    pub fn set_width(&mut self, width: f64, cohesion: Option<Cohesion<'_>>, size: f64) {
        self.width = width;
        let modulus = self.elasticity.uniaxial();
        if let Some(cohesion) = cohesion {
            self.traction = cohesion.traction(width);
            let strength = self.traction.max(RESIDUAL_STRENGTH * cohesion.strength);
            let spent = (1.0 - strength / (SPENT * cohesion.strength)).max(0.0);
            let least_reach = spent * self.clearance / (STIFFEST * size);
            self.ramps = self.history.reach.map(|reach| Ramp {
                strength,
                reach: reach.max(least_reach),
                hardening: HARDENING * strength * size / cohesion.scale(),
                give: least_reach / strength,
            });
            self.stiffness = higher::stiffness(modulus * width / (size * strength));
        }
        if let Some(cut) = self.cut {
            let hardening = FLAW_STIFFNESS * modulus;
            let give = if cut.kind == FlawKind::Open {
                hardening.recip()
            } else {
                0.0
            };
            self.ramps[0] = Ramp {
                strength: 0.0,
                reach: 0.0,
                hardening,
                give,
            };
            let Friction { grip, slip } = self.friction;
            let softness = if grip > 0.0 {
                self.elasticity.shear() * slip / grip
            } else {
                f64::INFINITY
            };
            self.stiffness = higher::stiffness_in_flaw(softness).max(FLAW_STIFFNESS);
        }
    }

    /// How far the grip in use is from Coulomb's. It matters only where the flaw slips, or should.
    pub fn grip_error(&self, coulomb: f64) -> f64 {
        let (grip, shear) = (self.friction.grip, self.answer.shear_stress.abs());
        if shear < grip {
            (shear - coulomb).max(0.0)
        } else {
            (coulomb - grip).abs()
        }
    }

    fn respond(&self, strain: Voigt) -> Answer {
        match self.cut {
            None => band::rotating(strain, self.elasticity, self.ramps),
            Some(cut) => band::held(
                strain,
                self.elasticity,
                self.ramps,
                Frame::of_normal(cut.normal),
                self.history.slip,
                self.friction.grip,
            ),
        }
    }

    pub fn set_strain(&mut self, strain: Voigt) {
        self.strain = strain;
        self.answer = self.respond(strain);
    }

    /// The part of two crack strains that is cohesive: an initial flaw's own opening is not.
    pub fn cohesive(&self, crack_strain: [f64; 2]) -> [f64; 2] {
        if self.cut.is_some() {
            [0.0, crack_strain[1]]
        } else {
            crack_strain
        }
    }

    /// The cohesive crack strain as a tensor.
    pub fn crack_tensor(&self) -> Voigt {
        let [nn, tt] = self
            .cohesive(self.answer.axes.crack_strain)
            .map(|e| e.max(0.0));
        let [xx, yy, xy] = self.answer.frame.global_stress([nn, tt, 0.0]);
        [xx, yy, 2.0 * xy]
    }

    /// The tangent of the mean stress, made positive where a closing crack turns.
    pub fn tangent(&self) -> Matrix3 {
        let floor = self.elasticity.direct
            * if self.cut.is_some() {
                FLAW_STIFFNESS
            } else {
                FLOOR
            };
        let [[nn, nt], [_, tt]] = self.answer.axes.tangent;
        let shear = self.answer.shear_modulus.max(0.0) + floor;
        self.answer
            .frame
            .global_tangent([[nn + floor, nt], [nt, tt + floor]], shear)
    }

    fn higher(&self) -> &HigherModes {
        self.higher
            .as_ref()
            .expect("a cell is aimed when it cracks")
    }

    /// Writes the element's matrix, given the tangent of the mean stress.
    pub fn fill_matrix(&self, element: &Element, tangent: &Matrix3, rows: &mut [Local]) {
        let (stiffness, higher) = (self.stiffness + FLOOR, self.higher());
        for (index, (row, &elastic)) in rows.iter_mut().zip(element.rows()).enumerate() {
            *row = scaled(higher.relieve(index, elastic), stiffness);
        }
        let elastic = self.elasticity.matrix();
        let excess = std::array::from_fn(|i| {
            scaled(
                add_scaled(tangent[i], -stiffness, elastic[i]),
                element.volume,
            )
        });
        element.mean.add_stiffness(&excess, rows);
    }

    pub fn higher_forces(&self, element: &Element, local: &Local) -> Local {
        scaled(
            self.higher().forces(element, self.elasticity, local),
            self.stiffness,
        )
    }

    pub fn forces(&self, element: &Element, local: &Local) -> Local {
        add_scaled(
            self.higher_forces(element, local),
            element.volume,
            element.mean.forces(self.answer.stress()),
        )
    }

    /// Makes the present state the history.
    pub fn commit(&mut self, element: &Element, local: &Local, width: f64, clearance: f64) {
        let crack_strain = self.answer.axes.crack_strain;
        self.clearance = clearance;
        self.history = History {
            cell: self.history.cell,
            fresh: false,
            normal: self.history.normal,
            reach: [0, 1].map(|axis| self.history.reach[axis].max(crack_strain[axis])),
            width,
            growth: width - self.history.width,
            clearance,
            friction: self.friction,
            earlier_friction: self.history.friction,
            bearing: self.answer.axes.stress.map(|stress| stress.min(0.0)),
            crack_strain,
            slip: self.answer.slip,
            stress: self.answer.stress(),
            higher_forces: self.higher_forces(element, local),
        };
    }

    /// The work of the stress on a change of strain, less what `tangent` predicts for it.
    pub fn surprise(&self, change: Voigt, part: f64, tangent: &Matrix3) -> f64 {
        let stress = self.respond(add_scaled(self.strain, part, change)).stress();
        dot(
            change,
            add_scaled(
                sub(stress, self.answer.stress()),
                -part,
                times(tangent, change),
            ),
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Exponential;
    use crate::tensor::norm;
    use crate::testing::{any_shape, concrete, element, linear_field, seeded};

    const COHESION: Cohesion<'static> = Cohesion {
        strength: 3.0,
        energy: 0.1,
        softening: &Exponential,
    };

    fn any_cut() -> impl Strategy<Value = Option<Cut>> {
        let cut = |kind| {
            Some(Cut {
                kind,
                normal: [0.6, 0.8],
                centre: [0.0; 2],
                length: 1.0,
            })
        };
        prop::sample::select(vec![
            None,
            None,
            cut(FlawKind::Open),
            cut(FlawKind::Closed { friction: 0.5 }),
        ])
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 500, ..seeded() })]

        #[test]
        fn the_matrix_is_the_derivative_of_the_forces(
            shape in any_shape(),
            cut in any_cut(),
            width in 0.0..0.3,
            reach in prop::array::uniform2(0.0..1e-3_f64),
            gradient in prop::array::uniform2(prop::array::uniform2(-1e-3..1e-3)),
            noise in prop::array::uniform16(-1e-3..1e-3),
            direction in prop::array::uniform16(-1.0..1.0),
        ) {
            let element = element(&shape, 15);
            let [noise, direction] = [noise, direction].map(|local: Local| std::array::from_fn(|slot| if slot < element.modes.size() { local[slot] } else { 0.0 }));
            let history = History { reach: [reach[0].max(reach[1]), reach[0].min(reach[1])], clearance: width, ..History::fresh(0, &element, concrete(), &[0.0; 16]) };
            let mut cell = Cracked::new(history, concrete(), cut, [0.0; 3]);
            cell.higher = Some(HigherModes::new(&shape, &element, concrete(), [0.8, 0.6]));
            cell.set_width(width, Some(COHESION), 10.0);
            cell.friction.grip = 5.0;
            let mut forces = |step: f64| {
                let local = add_scaled(add_scaled(linear_field(&shape, gradient), 1.0, noise), step, direction);
                cell.set_strain(element.mean.strain(&local));
                cell.forces(&element, &local)
            };
            let differences = scaled(sub(forces(1e-9), forces(-1e-9)), 0.5e9);
            forces(0.0);
            // Where a closing crack turns, the tangent is made positive on purpose.
            prop_assume!(cell.answer.shear_modulus >= 0.0);
            let mut rows = [[0.0; 16]; 16];
            cell.fill_matrix(&element, &cell.tangent(), &mut rows[..element.modes.size()]);
            let floors = if cut.is_some() { 20.0 * FLAW_STIFFNESS } else { 50.0 * FLOOR };
            let error = norm(sub(rows.map(|row| dot(row, direction)), differences));
            prop_assert!(error < floors * concrete().direct + 1e-5 * norm(differences), "{error} of {}", norm(differences));
        }

        #[test]
        fn no_direction_carries_more_than_the_strength(width in 0.0..0.1, strain in prop::array::uniform3(-2e-3..2e-3), shape in any_shape()) {
            let mut cell = Cracked::new(History::fresh(0, &element(&shape, 15), concrete(), &[0.0; 16]), concrete(), None, strain);
            cell.set_width(width, Some(COHESION), 10.0);
            cell.set_strain(strain);
            prop_assert!(crate::tensor::principal_stresses(cell.answer.stress())[0] < 1.002 * COHESION.traction(width));
            prop_assert!(cell.answer.axes.crack_strain.iter().all(|&strain| strain > -1e-15), "the faces pass through each other");
        }
    }
}
