//! The uniform strains of a cell or of its pieces, as sums over the unknowns.

use crackel_laws::tensor::{Matrix3, Voigt, add_scaled, dot, dyad, scaled, times};
use crackel_mesh::Point;

use super::Body;
use super::pieces::{PerSite, SITES};
use crate::eigenstrain::Eigenstrains;

/// The strain that a unit value of each unknown gives to a volume.
#[derive(Clone, Debug)]
pub(crate) struct StrainRow {
    pub volume: f64,
    /// The first unknown of so many sites, and the gradient of each.
    count: usize,
    sites: [u32; SITES],
    gradients: PerSite,
    /// The global unknowns that impose strains.
    imposed: Vec<(u32, Voigt)>,
}

impl StrainRow {
    fn new(volume: f64, sites: &[u32], gradients: &[Point], imposed: &Eigenstrains) -> Self {
        let strain = |free: &[f64]| {
            let terms = gradients.iter().zip(free.as_chunks().0);
            terms.fold([0.0; 3], |sum, (&gradient, &free)| {
                add_scaled(sum, -1.0, dyad(gradient, free))
            })
        };
        Self {
            volume,
            count: sites.len(),
            sites: std::array::from_fn(|site| sites.get(site).copied().unwrap_or(0)),
            gradients: std::array::from_fn(|site| gradients.get(site).copied().unwrap_or_default()),
            imposed: (imposed.0.iter())
                .map(|(global, free)| (*global as u32, strain(free)))
                .collect(),
        }
    }

    fn sites(&self) -> impl Iterator<Item = (usize, Point)> {
        (self.sites[..self.count].iter().map(|&it| it as usize)).zip(self.gradients.iter().copied())
    }

    /// Each unknown, with the strain of a unit value of it.
    pub fn terms(&self) -> impl Iterator<Item = (u32, Voigt)> {
        let pair = |(first, gradient): (usize, Point)| {
            [
                (first as u32, dyad(gradient, [1.0, 0.0])),
                (first as u32 + 1, dyad(gradient, [0.0, 1.0])),
            ]
        };
        self.sites()
            .flat_map(pair)
            .chain(self.imposed.iter().copied())
    }

    pub fn strain(&self, vector: &[f64]) -> Voigt {
        let own = self.sites().fold([0.0; 3], |sum, (first, gradient)| {
            add_scaled(sum, 1.0, dyad(gradient, [vector[first], vector[first + 1]]))
        });
        (self.imposed.iter()).fold(own, |sum, &(global, strain)| {
            add_scaled(sum, vector[global as usize], strain)
        })
    }

    pub fn add_forces(&self, stress: Voigt, forces: &mut [f64]) {
        let stress @ [xx, yy, xy] = scaled(stress, self.volume);
        for (first, [x, y]) in self.sites() {
            forces[first] += x * xx + y * xy;
            forces[first + 1] += y * yy + x * xy;
        }
        (self.imposed.iter())
            .for_each(|&(global, strain)| forces[global as usize] += dot(stress, strain));
    }

    /// Adds Bᵀ D B to a matrix over the first of its [`Self::terms`].
    pub fn add_stiffness(&self, tangent: &Matrix3, matrix: &mut [f64]) {
        for (row, term) in matrix
            .chunks_exact_mut(matrix.len().isqrt())
            .zip(self.terms())
        {
            let stress @ [xx, yy, xy] = scaled(times(tangent, term.1), self.volume);
            let (own, globals) = row.split_at_mut(2 * self.count);
            for (pair, &[x, y]) in own.as_chunks_mut().0.iter_mut().zip(&self.gradients) {
                *pair = add_scaled(*pair, 1.0, [x * xx + y * xy, y * yy + x * xy]);
            }
            (globals.iter_mut().zip(&self.imposed))
                .for_each(|(entry, term)| *entry += dot(stress, term.1));
        }
    }
}

impl Body {
    /// One row for a whole cell that is active, or one for each of its pieces. They have the same unknowns.
    pub fn strain_rows(&self, cell: usize) -> Vec<StrainRow> {
        let Some(pieces) = self.pieces(cell) else {
            let element = self.element(cell);
            return vec![StrainRow::new(
                element.volume,
                element.modes.sites(),
                &element.mean.0,
                &element.imposed,
            )];
        };
        let rows = pieces.list.iter().map(|piece| {
            StrainRow::new(
                piece.volume,
                &pieces.unknowns,
                &piece.gradients,
                &pieces.imposed,
            )
        });
        rows.collect()
    }
}
