//! How the material of a cell is strained in the present state, whatever cracks it has.

use crackel_laws::tensor::{Voigt, add_scaled, principal_stresses, scaled, sub};

use super::Stabilised;
use crate::body::Body;
use crate::body::pieces::PerSite;
use crate::element::{Element, StrainMap};
use crate::shape::EDGE;

/// Both lists are in the order of [`Body::site_places`].
#[derive(Default)]
pub(crate) struct Strained {
    /// The displacements that would give the cell its stresses if it were elastic and did not crush.
    pub displacements: PerSite,
    /// The forces of the stresses that it has.
    pub forces: PerSite,
    /// Its greatest mean compression, without crushing and with it.
    pub compressions: [f64; 2],
    /// The same two for the stretch and the gap of its hoop, if it has one.
    pub hoop: Option<([f64; 2], [f64; 2])>,
}

fn compression(stress: Voigt) -> f64 {
    -principal_stresses(stress)[1]
}

fn set(sites: &mut PerSite, values: &[f64]) {
    sites.as_flattened_mut()[..values.len()].copy_from_slice(values);
}

impl Stabilised {
    pub fn strained(&self, body: &Body, cell: usize) -> Strained {
        let mut strained = self.strained_in_plane(body, cell);
        if let Some(hoop) = body.hoop(cell) {
            let (stretch, stress) = (
                body.hoop_strains(cell, &body.solution)[0],
                self.hoops.stress_in(body, cell),
            );
            let forces = [hoop.elasticity.stretch * stretch, stress].map(|it| it * hoop.volume);
            strained.hoop = Some(([stretch, stress / hoop.elasticity.gap], forces));
            if -stress > strained.compressions[1] {
                strained.compressions = [-stress; 2];
            }
        }
        strained
    }

    fn strained_in_plane(&self, body: &Body, cell: usize) -> Strained {
        let Some(pieces) = body.pieces(cell) else {
            return body.with_element(cell, |element| self.strained_whole(body, cell, element));
        };
        let displacements = pieces.gather(&body.solution);
        let effective = self
            .domain
            .elasticity(cell)
            .stress(pieces.mean_strain(&displacements));
        let (mut forces, mut stress) = (pieces.forces(&displacements), effective);
        let volume: f64 = pieces.list.iter().map(|it| it.volume).sum();
        for (piece, correction) in pieces
            .list
            .iter()
            .zip(self.crushing.present_corrections(cell))
        {
            let [xx, yy, xy] = scaled(correction, piece.volume);
            for (force, [x, y]) in forces.iter_mut().zip(piece.gradients) {
                *force = add_scaled(*force, 1.0, [x * xx + y * xy, y * yy + x * xy]);
            }
            stress = add_scaled(stress, piece.volume / volume, correction);
        }
        Strained {
            displacements,
            forces,
            compressions: [effective, stress].map(compression),
            hoop: None,
        }
    }

    fn strained_whole(&self, body: &Body, cell: usize, element: &Element) -> Strained {
        let (elasticity, mut strained) = (self.domain.elasticity(cell), Strained::default());
        let of_mean =
            |stress: Voigt| StrainMap::forces(&element.mean, scaled(stress, element.volume));
        let (effective, mut forces) = if let Some(stress) = self.young.present_stress(cell) {
            // Neither the crack of a young cell creeps, nor the hourglass modes that it opens with.
            let ([xx, yy, xy], shape) = (elasticity.strain(stress), self.domain.shape(cell));
            for (site, mode) in strained
                .displacements
                .iter_mut()
                .zip(body.site_places(cell))
            {
                let [x, y] = sub(
                    shape.coordinates[mode],
                    if mode < EDGE {
                        shape.centre()
                    } else {
                        [0.0; 2]
                    },
                );
                *site = [xx * x + 0.5 * xy * y, yy * y + 0.5 * xy * x];
            }
            (stress, of_mean(stress))
        } else {
            let local = element.gather(&body.solution);
            set(&mut strained.displacements, &local);
            (
                elasticity.stress(element.mean.strain(&local)),
                element.forces(&local),
            )
        };
        let correction = self
            .crushing
            .present_corrections(cell)
            .next()
            .unwrap_or_default();
        forces = add_scaled(forces, 1.0, of_mean(correction));
        set(&mut strained.forces, &forces);
        strained.compressions =
            [effective, add_scaled(effective, 1.0, correction)].map(compression);
        strained
    }

    /// The present stress of the steel from each node of the bars on.
    pub fn steel_stresses(&self) -> Vec<f64> {
        self.bars.steel_stresses()
    }
}
