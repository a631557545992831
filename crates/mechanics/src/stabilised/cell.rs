//! The cracked element of the stabilised scheme.

use serde::{Deserialize, Serialize};

use super::Knobs;
use super::band::{self, Answer, Ramp};
use super::flaws::Cut;
use crate::FlawKind;
use crate::cracking::CrackWork;
use crate::cracking::width::Window;
use crate::element::{Element, Local};
use crate::specimen::{Cohesion, Specimen};
use crate::tensor::{Elasticity, Frame, Matrix3, Voigt, add_scaled, dot, scaled, sub, times};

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
    /// The greatest crack strains so far, along the two axes.
    pub reach: [f64; 2],
    /// The greatest width of the crack here so far.
    pub width: f64,
    /// How much that grew in the last step.
    pub growth: f64,
    /// The crack strains, the slip and the stress at the end of the last step.
    pub crack_strain: [f64; 2],
    pub slip: f64,
    pub stress: Voigt,
    /// The stiffness that the higher modes had then, over the elastic one.
    pub stiffness: f64,
    pub anchor: [f64; 2],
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
    ramps: [Ramp; 2],
    /// The stiffness of the higher modes, over the elastic one.
    stiffness: f64,
    pub strain: Voigt,
    pub answer: Answer,
    pub bias: f64,
}

impl History {
    /// A cell that was elastic, with `stress`, at the end of the last step.
    pub fn fresh(cell: usize, stress: Voigt) -> Self {
        Self {
            cell,
            reach: [0.0; 2],
            width: 0.0,
            growth: 0.0,
            crack_strain: [0.0; 2],
            slip: 0.0,
            stress,
            stiffness: 1.0,
            anchor: [0.0; 2],
        }
    }
}

impl Cracked {
    /// The cell with its crack shut, until it is given a width.
    pub fn new(specimen: &Specimen, history: History, cut: Option<Cut>, strain: Voigt) -> Self {
        let elasticity = specimen.elasticity(history.cell);
        let ramps = [unbreakable(elasticity); 2];
        Self {
            width: history.width,
            history,
            cut,
            elasticity,
            grip: 0.0,
            ramps,
            stiffness: 1.0,
            strain,
            answer: band::rotating(strain, elasticity, ramps),
            bias: 1.0,
        }
    }

    /// Sets the strength from the crack's width.
    pub fn set_width(
        &mut self,
        width: f64,
        cohesion: Option<Cohesion<'_>>,
        window: &Window,
        k: &Knobs,
    ) {
        self.width = width;
        let modulus = self.elasticity.uniaxial();
        if let Some(cohesion) = cohesion {
            let strength = cohesion
                .traction(width)
                .max(RESIDUAL_STRENGTH * cohesion.strength)
                * self.bias;
            let hardening = k.hard * strength * window.size / cohesion.scale();
            self.ramps = self.history.reach.map(|reach| Ramp {
                strength,
                reach,
                hardening,
                contact: true,
            });
            self.stiffness =
                1.0 / (1.0 / k.cap + modulus * width / (window.size * k.beta * strength));
        }
        if let Some(cut) = self.cut {
            let contact = cut.kind != FlawKind::Open;
            self.ramps[0] = Ramp {
                strength: 0.0,
                reach: 0.0,
                hardening: FLAW_STIFFNESS * modulus,
                contact,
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
            }) => friction * (-dot(stress, crate::tensor::dyad(normal, normal))).max(0.0),
            _ => 0.0,
        }
    }

    pub fn respond(&self, strain: Voigt) -> Answer {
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
        let [nn, tt] = self.cohesive(self.answer.axes.crack_strain);
        let [xx, yy, xy] = self.answer.frame.global_stress([nn, tt, 0.0]);
        [xx, yy, 2.0 * xy]
    }

    /// The tangent of the stress, made positive where a closing crack turns.
    pub fn tangent(&self, k: &Knobs) -> Matrix3 {
        let answer = Answer {
            shear_modulus: self.answer.shear_modulus.max(0.0),
            ..self.answer
        };
        let (tangent, elastic) = (answer.tangent(), self.elasticity.matrix());
        let floor = if self.cut.is_some() {
            FLAW_STIFFNESS
        } else {
            k.lm * self.stiffness + 1e-12
        };
        std::array::from_fn(|i| add_scaled(tangent[i], floor, elastic[i]))
    }

    /// Writes the element's matrix for a tangent of the mean stress.
    pub fn fill_matrix(&self, element: &Element, tangent: &Matrix3, rows: &mut [Local]) {
        for (row, &elastic) in rows.iter_mut().zip(element.rows()) {
            *row = scaled(elastic, self.stiffness);
        }
        let elastic = self.elasticity.matrix();
        let excess = std::array::from_fn(|i| {
            scaled(
                add_scaled(tangent[i], -self.stiffness, elastic[i]),
                element.volume,
            )
        });
        element.mean.add_stiffness(&excess, rows);
    }

    pub fn forces(&self, element: &Element, local: &Local) -> Local {
        let excess = add_scaled(
            self.answer.stress(),
            -self.stiffness,
            self.elasticity.stress(self.strain),
        );
        add_scaled(
            scaled(element.forces(local), self.stiffness),
            element.volume,
            element.mean.forces(excess),
        )
    }

    /// Adds the cell's share of a step to the account. The crack has reached `width`.
    pub fn account(
        &self,
        element: &Element,
        [before, now]: [Local; 2],
        width: f64,
        cohesion: Option<Cohesion<'_>>,
        work: &mut CrackWork,
    ) {
        let History {
            crack_strain,
            stress,
            slip,
            stiffness,
            ..
        } = self.history;
        let (new_stress, new_crack_strain) = (self.answer.stress(), self.answer.axes.crack_strain);
        work.product += dot(self.forces(element, &now), now);
        work.elastic += 0.5 * element.volume * dot(new_stress, self.elasticity.strain(new_stress));

        let [old_higher, new_higher] =
            [before, now].map(|local| element.higher_order_forces(&local, self.elasticity));
        let mean_higher = add_scaled(
            scaled(old_higher, 0.5 * stiffness),
            0.5 * self.stiffness,
            new_higher,
        );
        work.stabilisation += dot(mean_higher, sub(now, before));
        if stiffness == 1.0 {
            // What the higher modes held leaves the elastic account when the cell cracks.
            work.stabilisation += 0.5 * dot(old_higher, before);
        }

        let mean_stress = scaled(add_scaled(stress, 1.0, new_stress), 0.5);
        if let Some(cut) = self.cut {
            let unit_shear = Frame::of_normal(cut.normal).global_stress([0.0, 0.0, 1.0]);
            let mean_shear = dot(
                mean_stress,
                [0.5 * unit_shear[0], 0.5 * unit_shear[1], unit_shear[2]],
            );
            work.fracture += element.volume * mean_shear * (self.answer.slip - slip);
            let residual = |e: f64| 0.5 * self.ramps[0].hardening * e * e;
            work.stabilisation +=
                element.volume * (residual(new_crack_strain[0]) - residual(crack_strain[0]));
        }
        let Some(cohesion) = cohesion else { return };
        let grown = width - self.history.width;
        let traction = if grown > 1e-6 * cohesion.scale() {
            (cohesion.work(width) - cohesion.work(self.history.width)) / grown
        } else {
            cohesion.traction(width)
        };
        for axis in usize::from(self.cut.is_some())..2 {
            let ramp = self.ramps[axis];
            let stroke = element.volume
                * (ramp.stroke(new_crack_strain[axis]) - ramp.stroke(crack_strain[axis]));
            let excess = ramp.strength
                + ramp.hardening * (new_crack_strain[axis] - ramp.reach).max(0.0)
                - cohesion.traction(width);
            work.fracture += traction * stroke;
            work.stabilisation += excess * stroke;
        }
    }

    /// Makes the present state the history.
    pub fn commit(&mut self, width: f64) {
        let crack_strain = self.answer.axes.crack_strain;
        self.history = History {
            cell: self.history.cell,
            reach: [0, 1].map(|axis| self.history.reach[axis].max(crack_strain[axis])),
            width,
            growth: width - self.history.width,
            crack_strain,
            slip: self.answer.slip,
            stress: self.answer.stress(),
            stiffness: self.stiffness.min(1.0 - f64::EPSILON),
            anchor: self.history.anchor,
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

/// A ramp whose strength no stress reaches.
fn unbreakable(elasticity: Elasticity) -> Ramp {
    Ramp {
        strength: 1e6 * elasticity.direct,
        reach: 0.0,
        hardening: 0.0,
        contact: true,
    }
}
