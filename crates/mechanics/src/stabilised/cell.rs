//! The cracked element of the stabilised scheme.

use crackel_mesh::Point;
use serde::{Deserialize, Serialize};

use super::Knobs;
use super::band::{self, Answer, Ramp};
use super::flaws::Cut;
use super::higher::HigherModes;
use crate::FlawKind;
use crate::cracking::CrackWork;
use crate::cracking::width::Window;
use crate::element::{Element, Local};
use crate::specimen::Cohesion;
use crate::tensor::{Elasticity, Frame, Matrix3, Voigt, add_scaled, dot, dyad, scaled, sub, times};

/// The traction left in an open crack, over the strength. It keeps loose pieces in place,
/// and is a tenth of the force tolerance.
const RESIDUAL_STRENGTH: f64 = 1e-5;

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
pub normal: Point,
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
    /// What the solver's matrix holds for this cell.
    pub linearised: Option<Linearisation>,
}

/// All that a cracked cell's matrix depends on.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Linearisation {
    /// The axes, and in them the tangent of the mean stress: its normal part and its shear modulus.
    frame: Frame,
    normal_part: [[f64; 2]; 2],
    shear: f64,
    /// The stiffness of the higher modes over the elastic one, and the normal that they take.
    stiffness: f64,
    normal: Point,
}

impl Linearisation {
    pub fn tangent(&self) -> Matrix3 {
        self.frame.global_tangent(self.normal_part, self.shear)
    }

    /// Whether each stiffness is within a factor of the other's, so that one can stand in for the other.
    pub fn resembles(&self, other: &Self, elasticity: Elasticity, factor: f64) -> bool {
        let near = |a: f64, b: f64| a <= factor * b && b <= factor * a;
        let floor = 0.1 * self.stiffness * elasticity.direct;
        let (along, turn) = (self.normal_part[1][1].max(self.normal_part[0][0]), self.frame.turn_to(other.frame));
        near(self.stiffness, other.stiffness)
            && (0..2).all(|i| near(self.normal_part[i][i] + floor, other.normal_part[i][i] + floor))
            && near(self.shear + floor, other.shear + floor)
            // A turn lets the stiff axis leak into the shear.
            && along * turn * turn < (factor - 1.0).powi(2) * (self.shear + floor)
    }
}

/// A cracked cell during a step.
#[derive(Clone, Debug)]
pub(crate) struct Cracked {
    pub history: History,
    pub cut: Option<Cut>,
    pub elasticity: Elasticity,
    /// The width that sets the strength for now.
    pub width: f64,
    /// The shear that friction can carry for now.
    pub grip: f64,
/// How far the faces are taken to be from touching, and whether they were found to touch in this step.
pub clearance: f64,
pub touched: bool,

    ramps: [Ramp; 2],
    pub higher: HigherModes,
    /// The stiffness of the higher modes, over the elastic one.
    stiffness: f64,
    pub strain: Voigt,
    pub answer: Answer,
}

impl History {
    /// A cell that was elastic, with the displacements `before`, at the end of the last step.
    pub fn fresh(cell: usize, element: &Element, elasticity: Elasticity, before: &Local) -> Self {
        Self {
            cell,
            fresh: true, normal: [0.0; 2],
            reach: [0.0; 2],
            width: 0.0,
            growth: 0.0, clearance: 0.0, bearing: [0.0; 2],
            crack_strain: [0.0; 2],
            slip: 0.0,
            stress: elasticity.stress(element.mean.strain(before)),
            higher_forces: element.higher_order_forces(before, elasticity),
            linearised: None,
        }
    }
}

impl Cracked {
    /// The cell with its crack shut, until it is given a width.
    pub fn new(history: History, elasticity: Elasticity, cut: Option<Cut>, strain: Voigt) -> Self {
        let ramps = [unbreakable(elasticity); 2];
        Self {
            width: history.width, clearance: history.clearance, touched: false, history,
            cut,
            elasticity,
            grip: 0.0, 
            ramps,
            higher: HigherModes::default(),
            stiffness: 1.0,
            strain,
            answer: band::rotating(strain, elasticity, ramps),
        }
    }

    /// Sets the strength from the crack's width.
    pub fn set_width(&mut self, width: f64, cohesion: Option<Cohesion<'_>>, window: &Window, k: &Knobs) {
        self.width = width;
        let modulus = self.elasticity.uniaxial();
        if let Some(cohesion) = cohesion {
            let strength = cohesion.traction(width).max(RESIDUAL_STRENGTH * cohesion.strength);
            let hardening = k.hard * strength * window.size / cohesion.scale();
            let give = self.clearance / (window.size * k.g * strength);
self.ramps = self.history.reach.map(|reach| Ramp { strength, reach, hardening, give });
            self.stiffness = 1.0 / (1.0 / k.cap + modulus * width / (window.size * k.beta * strength));
            self.higher.relief = (1.0 - k.a) * (strength / cohesion.strength).powf(k.b);
        }
        if let Some(cut) = self.cut {
            let give = if cut.kind == FlawKind::Open { 1.0 / (FLAW_STIFFNESS * modulus) } else { 0.0 };
            self.ramps[0] = Ramp { strength: 0.0, reach: 0.0, hardening: FLAW_STIFFNESS * modulus, give };
            self.stiffness = FLAW_STIFFNESS;
        }
    }

    /// The shear that friction can carry under a stress.
    pub fn grip_under(&self, stress: Voigt) -> f64 {
        match self.cut {
            Some(Cut { kind: FlawKind::Closed { friction }, normal, .. }) => friction * (-dot(stress, dyad(normal, normal))).max(0.0),
            _ => 0.0,
        }
    }

    pub fn respond(&self, strain: Voigt) -> Answer {
        match self.cut {
            None => band::rotating(strain, self.elasticity, self.ramps),
            Some(cut) => band::held(strain, self.elasticity, self.ramps, Frame::of_normal(cut.normal), self.history.slip, self.grip),
        }
    }

    pub fn set_strain(&mut self, strain: Voigt) {
        self.strain = strain;
        self.answer = self.respond(strain);
    }

    /// The part of two crack strains that is cohesive: an initial flaw's own opening is not.
    pub fn cohesive(&self, crack_strain: [f64; 2]) -> [f64; 2] {
        if self.cut.is_some() { [0.0, crack_strain[1]] } else { crack_strain }
    }

    /// The cohesive crack strain as a tensor.
    pub fn crack_tensor(&self) -> Voigt {
        let [nn, tt] = self.cohesive(self.answer.axes.crack_strain).map(|e| e.max(0.0));
        let [xx, yy, xy] = self.answer.frame.global_stress([nn, tt, 0.0]);
        [xx, yy, 2.0 * xy]
    }

    /// The present tangent, made positive where a closing crack turns.
    pub fn linearisation(&self, unbalanced: f64, k: &Knobs) -> Linearisation {
        let direct = self.elasticity.direct;
        let floor = direct * if self.cut.is_some() { FLAW_STIFFNESS } else { k.lm };
        let [[nn, nt], [_, tt]] = self.answer.axes.tangent;
        let caution = self.answer.axes.crack_strain.map(|e| if e > 0.0 { unbalanced / (e + unbalanced / direct) } else { 0.0 });
        Linearisation {
            frame: self.answer.frame,
            normal_part: [[nn + floor + caution[0], nt], [nt, tt + floor + caution[1]]],
            shear: self.answer.shear_modulus.max(0.0) + floor + k.e * caution[0],
            stiffness: self.stiffness + k.lm,
            normal: self.higher.normal,
        }
    }

    /// Writes the element's matrix.
    pub fn fill_matrix(&self, element: &Element, linearised: &Linearisation, rows: &mut [Local]) {
        for (index, (row, &elastic)) in rows.iter_mut().zip(element.rows()).enumerate() {
            *row = scaled(add_scaled(elastic, -self.higher.relief * self.higher.shift[index], self.higher.shift), linearised.stiffness);
        }
        let (tangent, elastic) = (linearised.tangent(), self.elasticity.matrix());
        let excess = std::array::from_fn(|i| scaled(add_scaled(tangent[i], -linearised.stiffness, elastic[i]), element.volume));
        element.mean.add_stiffness(&excess, rows);
    }

    fn higher_forces(&self, element: &Element, local: &Local) -> Local {
        scaled(self.higher.forces(element, self.elasticity, local), self.stiffness)
    }

    pub fn forces(&self, element: &Element, local: &Local) -> Local {
        add_scaled(self.higher_forces(element, local), element.volume, element.mean.forces(self.answer.stress()))
    }

    /// Adds the cell's share of a step to the account. The crack widened from `start` to `width`.
    pub fn account(&self, element: &Element, [before, now]: [Local; 2], [start, width]: [f64; 2], cohesion: Option<Cohesion<'_>>, work: &mut CrackWork) {
        let History { crack_strain, stress, slip, higher_forces, fresh, .. } = self.history;
        let (new_stress, new_crack_strain) = (self.answer.stress(), self.answer.axes.crack_strain);
        work.product += dot(self.forces(element, &now), now);
        work.elastic += 0.5 * element.volume * dot(new_stress, self.elasticity.strain(new_stress));
        let new_higher = self.higher_forces(element, &now);
        let [old_energy, new_energy] = [0.5 * dot(higher_forces, before), 0.5 * dot(new_higher, now)];
        if fresh {
            // The mean of the two states' forces, on the change between them, plus what was stored.
            work.shed += 0.5 * (dot(higher_forces, now) - dot(new_higher, before));
            work.stabilisation += new_energy;
            work.least_stabilisation += new_energy;
        } else {
            work.stabilisation += 0.5 * dot(add_scaled(higher_forces, 1.0, new_higher), sub(now, before));
            work.least_stabilisation += (new_energy - old_energy).max(0.0);
        }
        if let Some(Cut { normal, .. }) = self.cut {
            let mean_shear = 0.5 * dot(add_scaled(stress, 1.0, new_stress), dyad(normal, crate::tensor::turned(normal)));
            work.fracture += element.volume * mean_shear * (self.answer.slip - slip);
            let residual = |e: f64| 0.5 * self.ramps[0].hardening * e * e;
            let stored = element.volume * (residual(new_crack_strain[0]) - residual(crack_strain[0]));
work.stabilisation += stored;
work.least_stabilisation += stored;
        }
        let Some(cohesion) = cohesion else { return };
        
let traction = if width - start > 1e-6 * cohesion.scale() {
(cohesion.work(width) - cohesion.work(start)) / (width - start)
        } else {
            cohesion.traction(width)
        };
        for axis in usize::from(self.cut.is_some())..2 {
            let ramp = self.ramps[axis];
            let stroke = element.volume * (ramp.stroke(new_crack_strain[axis]) - ramp.stroke(crack_strain[axis]));
            let excess = ramp.strength + ramp.hardening * (new_crack_strain[axis] - ramp.reach).max(0.0) - cohesion.traction(width);
            let squeeze = element.volume * (new_crack_strain[axis].min(0.0) - crack_strain[axis].min(0.0));
work.fracture += traction * stroke;
work.shed += 0.5 * (self.history.bearing[axis] + self.answer.axes.stress[axis].min(0.0)) * squeeze;
            work.stabilisation += excess * stroke;
work.least_stabilisation += excess * stroke;
        }
    }

    /// Makes the present state the history.
    pub fn commit(&mut self, element: &Element, local: &Local, width: f64) {
        let crack_strain = self.answer.axes.crack_strain;
        self.history = History {
            cell: self.history.cell,
            fresh: false, normal: self.history.normal,
            reach: [0, 1].map(|axis| self.history.reach[axis].max(crack_strain[axis])),
            width,
            growth: width - self.history.width, clearance: self.clearance, bearing: self.answer.axes.stress.map(|stress| stress.min(0.0)),
            crack_strain,
            slip: self.answer.slip,
            stress: self.answer.stress(),
            higher_forces: self.higher_forces(element, local),
            linearised: self.history.linearised,
        };
    }

    /// The work of the stress on a change of strain, less what `tangent` predicts for it.
    pub fn surprise(&self, change: Voigt, part: f64, tangent: &Matrix3) -> f64 {
        let stress = self.respond(add_scaled(self.strain, part, change)).stress();
        dot(change, add_scaled(sub(stress, self.answer.stress()), -part, times(tangent, change)))
    }
}

/// A ramp whose strength no stress reaches.
fn unbreakable(elasticity: Elasticity) -> Ramp {
    Ramp { strength: 1e6 * elasticity.direct, reach: 0.0, hardening: 0.0, give: 0.0 }
}
