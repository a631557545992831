//! One cracked cell: its history, its forces and its tangent.

use crackel_mesh::Point;
use serde::{Deserialize, Serialize};

use super::band::{self, Answer, Ramp};
use super::flaws::Cut;
use super::higher::{self, HigherModes};
use crate::FlawKind;
use crate::element::{Element, Local};
use crate::specimen::Cohesion;
use crate::tensor::{Elasticity, Frame, Matrix3, Voigt, add_scaled, dot, dyad, scaled, sub, times};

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
    /// The shear that friction can carry for now.
    pub grip: f64,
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
            history,
            cut,
            elasticity,
            grip: 0.0,
            ramps,
            higher: None,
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
            self.stiffness = FLAW_STIFFNESS;
        }
    }

    /// The shear that friction can carry under a stress.
    pub fn grip_under(&self, stress: Voigt) -> f64 {
        match self.cut {
            Some(Cut {
                kind: FlawKind::Closed { friction },
                normal,
                ..
            }) => friction * (-dot(stress, dyad(normal, normal))).max(0.0),
            _ => 0.0,
        }
    }

    /// How far the grip in use is from Coulomb's. It matters only where the flaw slips, or should.
    pub fn grip_error(&self) -> f64 {
        let (grip, shear) = (
            self.grip_under(self.answer.stress()),
            self.answer.shear_stress.abs(),
        );
        if shear < self.grip {
            (shear - grip).max(0.0)
        } else {
            (grip - self.grip).abs()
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
                self.grip,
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
