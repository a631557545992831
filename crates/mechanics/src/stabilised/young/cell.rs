//! One young cell: its history, its forces and its tangent.

use crackel_laws::cohesion::Cohesion;
use crackel_laws::elasticity::Elasticity;
use crackel_laws::tensor::{Matrix3, Voigt, add_scaled, dot, dyad, scaled, sub, times, turned};
use serde::{Deserialize, Serialize};

use super::band::{self, Ramp, StressResponse};
use crate::body::Body;
use crate::element::{Element, Local};
use crate::stabilised::constants::{FLOOR, REGULARISATION, STALE, TRANSITION_RATIO};
use crate::stabilised::term::ForceUpdate;

/// The stiffness of the modes that the mean strain does not see, over the elastic one, in a crack that has just
/// formed. Stiff, they would lock it onto mesh lines. The error in a cell's stress is of this order.
const AT_FIRST: f64 = 0.03;

/// Their stiffness in an open crack, over the crack's secant stiffness. Their work is least near this value:
/// softer, they strain more, and stiffer, they carry more.
const OF_SECANT: f64 = 0.3;

/// What a young cell remembers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct History {
    pub cell: usize,
    /// Whether it was still elastic at the end of the last step.
    pub fresh: bool,
    /// The greatest crack strains so far, along the two axes.
    #[serde(rename = "reach")]
    pub max_crack_strain: [f64; 2],
    /// The greatest width of the crack here so far.
    pub width: f64,
    /// How much that grew in the last step.
    pub growth: f64,
    /// The crack strains, the stress and the forces of the higher modes at the end of the last step.
    pub crack_strain: [f64; 2],
    pub stress: Voigt,
    pub higher_forces: Local,
    /// The work so far on the faces of its crack.
    #[serde(default)]
    pub work: f64,
    /// The fraction of its strength that the compression along its crack has taken.
    #[serde(default)]
    pub weakened: f64,
}

impl History {
    /// A cell that was elastic, with the displacements `before`, at the end of the last step.
    pub fn fresh(cell: usize, element: &Element, elasticity: Elasticity, before: &Local) -> Self {
        Self {
            cell,
            fresh: true,
            max_crack_strain: [0.0; 2],
            width: 0.0,
            growth: 0.0,
            crack_strain: [0.0; 2],
            stress: elasticity.stress(element.mean.strain(before)),
            higher_forces: element.higher_order_forces(before, elasticity),
            work: 0.0,
            weakened: 0.0,
        }
    }

    /// Gives a cell of `volume` the work that its crack would have taken at an even width. Format 1 kept none.
    pub fn estimate_work(&mut self, cohesion: Cohesion<'_>, volume: f64) {
        let axes = self.max_crack_strain.into_iter().zip(self.crack_strain);
        for (max_crack_strain, strain) in
            axes.filter(|&(max_crack_strain, _)| max_crack_strain > 0.0 && self.width > 0.0)
        {
            let given_back = 0.5
                * (max_crack_strain - strain * strain / max_crack_strain)
                * cohesion.traction(self.width);
            self.work +=
                volume * (max_crack_strain / self.width * cohesion.work(self.width) - given_back);
        }
    }
}

/// A young cell during a step.
#[derive(Clone, Debug)]
pub(in crate::stabilised) struct Young {
    pub history: History,
    pub elasticity: Elasticity,
    /// The width that sets the strength for now, and that strength.
    pub width: f64,
    pub traction: f64,
    /// The slope of a law that rises, and the crack strain at which the cell has that strength.
    rise: f64,
    anchor: f64,
    pub ramps: [Ramp; 2],
    /// The stiffness of the higher modes, over the elastic one.
    stiffness: f64,
    pub strain: Voigt,
    pub response: StressResponse,
    /// The tangent and that stiffness in the present factorisation.
    factorised: Option<(Matrix3, f64)>,
    /// Its change of strain along the last direction, and its volume.
    change: (Voigt, f64),
    /// Its displacements along that direction.
    direction: Local,
    /// The forces that it would have if it were elastic.
    elastic_forces: Local,
    /// Its forces as they are counted among those out of balance.
    counted: Local,
}

/// The strength of a young crack. Once it is overdue to be divided it softens no further, and so is never a soft hole.
pub(super) fn strength(cohesion: Cohesion<'_>, width: f64) -> f64 {
    cohesion
        .traction(width)
        .max(TRANSITION_RATIO * TRANSITION_RATIO * TRANSITION_RATIO * cohesion.strength)
}

impl Young {
    /// The cell with its crack shut, until it is given a width.
    pub fn new(history: History, elasticity: Elasticity, strain: Voigt) -> Self {
        let ramps = [Ramp::unbreakable(elasticity); 2];
        Self {
            width: history.width,
            anchor: history.max_crack_strain[0],
            traction: 0.0,
            rise: 0.0,
            history,
            elasticity,
            ramps,
            stiffness: 1.0,
            strain,
            response: band::rotating(strain, elasticity, ramps),
            factorised: None,
            change: ([0.0; 3], 0.0),
            direction: Local::default(),
            elastic_forces: Local::default(),
            counted: Local::default(),
        }
    }

    /// Sets the strength from the crack's width, in a cell with edges of about `size`. The crack is spread over a `band`.
    pub fn set_width(&mut self, width: f64, cohesion: Cohesion<'_>, [size, band]: [f64; 2]) {
        let strength = strength(cohesion, width);
        let reached = self.history.max_crack_strain[0];
        // Where the law rises, Newton's method follows its tangent. A level would let forces run away.
        let is_on_law = strength == cohesion.traction(width);
        self.rise = (f64::from(is_on_law) * cohesion.hardening(width) * band)
            .min(0.9 * strength / (self.anchor - reached));
        (self.width, self.traction) = (width, strength);
        self.ramps = self.history.max_crack_strain.map(|max_crack_strain| Ramp {
            strength,
            max_crack_strain,
            hardening: self.rise + REGULARISATION * strength * size / cohesion.scale(),
        });
        self.ramps[0].strength -= self.rise * (self.anchor - reached);
        let softness = self.elasticity.uniaxial() * width / (size * strength);
        self.stiffness = (AT_FIRST.recip() + softness / OF_SECANT).recip();
    }

    /// Makes the next width hold at the present crack strain, or else at that of the last step.
    pub fn anchor_law(&mut self, at_present: bool) {
        let present = if at_present {
            self.response.axes.crack_strain[0]
        } else {
            0.0
        };
        self.anchor = self.history.max_crack_strain[0].max(present);
    }

    /// The strength that it has in its present state.
    pub fn strength_in_use(&self) -> f64 {
        let strain = self.response.axes.crack_strain[0].max(self.history.max_crack_strain[0]);
        self.traction + self.rise * (strain - self.anchor)
    }

    pub fn set_strain(&mut self, strain: Voigt) {
        self.strain = strain;
        self.response = band::rotating(strain, self.elasticity, self.ramps);
    }

    /// The crack strain as a tensor.
    pub fn crack_tensor(&self) -> Voigt {
        let [nn, tt] = self.response.axes.crack_strain.map(|e| e.max(0.0));
        let [xx, yy, xy] = self.response.frame.global_stress([nn, tt, 0.0]);
        [xx, yy, 2.0 * xy]
    }

    /// The tangent of the mean stress, made positive where a closing crack turns.
    fn tangent(&self) -> Matrix3 {
        let floor = FLOOR * self.elasticity.direct;
        let [[nn, nt], [_, tt]] = self.response.axes.tangent;
        let shear = self.response.shear_modulus.max(0.0) + floor;
        self.response
            .frame
            .global_tangent([[nn + floor, nt], [nt, tt + floor]], shear)
    }

    pub fn forget_tangent(&mut self) {
        self.factorised = None;
    }

    pub fn has_tangent(&self) -> bool {
        self.factorised.is_some()
    }

    /// Gives the body the cell's tangent, unless the one that it has is near enough.
    pub fn set_tangent(&mut self, body: &mut Body) {
        let (tangent, normal) = (self.tangent(), self.response.frame.normal());
        let along = turned(normal);
        // A change that is small beside the stiffness of the higher modes does not matter.
        let least = AT_FIRST * self.stiffness * self.elasticity.direct;
        let near = self.factorised.is_some_and(|(old, stiffness)| {
            let mut strains = [
                dyad(normal, normal),
                dyad(along, along),
                dyad(normal, along),
            ]
            .into_iter();
            (stiffness - self.stiffness).abs() <= STALE * self.stiffness
                && strains.all(|strain| {
                    let [old, new] =
                        [&old, &tangent].map(|matrix| dot(strain, times(matrix, strain)));
                    (old - new).abs() <= STALE * (new + least)
                })
        });
        if !near {
            self.factorised = Some((tangent, self.stiffness));
            let mut strains = self
                .response
                .axes
                .crack_strain
                .into_iter()
                .zip(self.history.max_crack_strain);
            let opening = strains.any(|(strain, max_crack_strain)| strain > max_crack_strain);
            body.set_tangent(self.history.cell, opening, |element, rows| {
                self.fill_matrix(element, &tangent, rows)
            });
        }
    }

    /// Writes the element's matrix, given the tangent of the mean stress.
    fn fill_matrix(&self, element: &Element, tangent: &Matrix3, rows: &mut [f64]) {
        for (entry, elastic) in rows.iter_mut().zip(&element.stiffness) {
            *entry = elastic * self.stiffness;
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

    pub fn higher_forces(&self, element: &Element, local: &Local) -> Local {
        scaled(
            element.higher_order_forces(local, self.elasticity),
            self.stiffness,
        )
    }

    pub fn forces(&self, element: &Element, local: &Local) -> Local {
        self.blend(
            element,
            self.stiffness,
            [self.strain, self.response.stress()],
            element.forces(local),
        )
    }

    /// The forces of a mean stress at a strain, with a `fraction` of what `elastic` forces have beyond those of that strain.
    fn blend(
        &self,
        element: &Element,
        fraction: f64,
        [strain, stress]: [Voigt; 2],
        elastic: Local,
    ) -> Local {
        let excess = add_scaled(stress, -fraction, self.elasticity.stress(strain));
        add_scaled(
            element.mean.forces(scaled(excess, element.volume)),
            fraction,
            elastic,
        )
    }

    pub fn add_forces(&mut self, body: &Body, update: ForceUpdate, forces: &mut [f64]) {
        let element = body.element(self.history.cell);
        if update == ForceUpdate::Total {
            self.elastic_forces = element.forces(&element.gather(&body.solution));
        }
        let present = self.blend(
            element,
            self.stiffness,
            [self.strain, self.response.stress()],
            self.elastic_forces,
        );
        element.scatter(&update.take(&mut self.counted, present), forces);
    }

    /// Makes the present state the history. Its crack has taken `work` in this step.
    pub fn commit(&mut self, element: &Element, local: &Local, width: f64, work: f64) {
        let crack_strain = self.response.axes.crack_strain;
        self.history = History {
            cell: self.history.cell,
            fresh: false,
            max_crack_strain: [0, 1]
                .map(|axis| self.history.max_crack_strain[axis].max(crack_strain[axis])),
            width,
            growth: width - self.history.width,
            crack_strain,
            stress: self.response.stress(),
            higher_forces: self.higher_forces(element, local),
            work: self.history.work + work,
            weakened: self.history.weakened,
        };
    }

    pub fn set_search_direction(&mut self, element: &Element, direction: &[f64]) {
        self.direction = element.gather(direction);
        self.change = (element.mean.strain(&self.direction), element.volume);
    }

    pub fn advance(&mut self, element: &Element, step_length: f64) {
        let (tangent, stiffness) = self.factorised.expect("it is in the matrix");
        let (change, elastic_change) = (self.change.0, element.forces(&self.direction));
        let predicted = self.blend(
            element,
            stiffness,
            [change, times(&tangent, change)],
            elastic_change,
        );
        self.counted = add_scaled(self.counted, step_length, predicted);
        self.elastic_forces = add_scaled(self.elastic_forces, step_length, elastic_change);
        self.set_strain(add_scaled(self.strain, step_length, change));
    }

    /// The work of the stress on the last direction after a step length along it, less what the tangent predicts.
    pub fn slope_correction(&self, share: f64) -> f64 {
        let ((change, volume), (tangent, _)) =
            (self.change, self.factorised.expect("it is in the matrix"));
        let stress = band::rotating(
            add_scaled(self.strain, share, change),
            self.elasticity,
            self.ramps,
        )
        .stress();
        volume
            * dot(
                change,
                add_scaled(
                    sub(stress, self.response.stress()),
                    -share,
                    times(&tangent, change),
                ),
            )
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{COHESION, any_shape, concrete, element, seeded};

    proptest! {
        #![proptest_config(ProptestConfig { cases: 500, ..seeded() })]

        #[test]
        fn no_direction_carries_more_than_the_strength(width in 0.0..0.02, strain in prop::array::uniform3(-2e-3..2e-3), shape in any_shape()) {
            let mut cell = Young::new(History::fresh(0, &element(&shape, 15), concrete(), &[0.0; 16]), concrete(), strain);
            cell.set_width(width, COHESION, [10.0; 2]);
            cell.set_strain(strain);
            prop_assert!(crackel_laws::tensor::principal_stresses(cell.response.stress())[0] < 1.002 * COHESION.traction(width));
            prop_assert!(cell.response.axes.crack_strain.iter().all(|&strain| strain > -1e-15), "the faces pass through each other");
        }
    }
}
