//! What passes between the plane and the direction out of it: confinement, and the spread of crushing.

use crackel_laws::tensor::{add_scaled, principal_stresses};

use super::Stabilised;
use crate::Plane;
use crate::body::Body;

impl Stabilised {
    /// The strengths of the hoops in the next step go by the compressions in the plane.
    pub(super) fn commit_hoops(&mut self, body: &Body) {
        let (domain, young, crushing) = (&self.domain, &self.young, &self.crushing);
        self.hoops.commit_under(|cell| {
            let strain = || body.solid_strain(cell);
            let stress = young
                .present_stress(cell)
                .unwrap_or_else(|| domain.elasticity(cell).stress(strain()));
            principal_stresses(add_scaled(stress, 1.0, crushing.present_correction(cell)))
                .map(|it| (-it).max(0.0))
        });
    }

    /// Tells crushing the present compression out of the plane, and the hoops how far it has spread them.
    pub(super) fn couple_out_of_plane(&mut self, body: &Body) {
        if self.domain.model.plane == Plane::Stress {
            return;
        }
        self.hoops.spread_by(|cell| self.crushing.spread(cell));
        let (domain, hoops) = (&self.domain, &self.hoops);
        self.crushing
            .confine(|cell, [across, along]| match domain.model.plane {
                Plane::Strain => domain.material(cell).poisson * (across + along),
                _ => -hoops.stress_in(body, cell),
            });
    }

    /// The hoop stress of a cell at the last step, and the width of its radial cracks then.
    pub fn hoop(&self, body: &Body, cell: usize) -> [f64; 2] {
        [self.hoops.stress_in(body, cell), self.hoops.width(cell)]
    }
}
