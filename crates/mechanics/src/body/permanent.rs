//! The permanent strains of crushed cells, as displacements that they take without stress.
//!
//! They go with the unknown that is always one. So they change forces alone, and the matrix need not know of them.

use crackel_laws::tensor::{Voigt, add_scaled, scaled, sub};
use crackel_mesh::Point;

use super::Body;
use super::assembly::Permanent;
use super::cut::PEAK_OF_PARABOLA;
use super::pieces::{PerSite, Pieces};
use crate::element::StrainMap;
use crate::shape::{EDGE, Shape};

/// The displacement that an even strain gives at an offset.
fn motion([xx, yy, xy]: Voigt, [x, y]: Point) -> Point {
    [xx * x + 0.5 * xy * y, yy * y + 0.5 * xy * x]
}

impl Pieces {
    /// The displacements of the sites that give each piece a strain, in a cell of this shape. The pieces part to take them.
    fn straining(&self, shape: &Shape, strains: &[Voigt]) -> PerSite {
        let (mut sites, sides) = (PerSite::default(), shape.sides);
        // The two faces at each crossing: before the crack, and after it.
        let mut faces = [[[0.0; 2]; 2]; 4];
        for (piece, &strain) in self.list.iter().zip(strains) {
            let (at, [first, last]) = (
                |point: Point| motion(strain, sub(point, shape.centre())),
                piece.between,
            );
            faces[first][1] = at(self.cut.point(shape, first));
            faces[last][0] = at(self.cut.point(shape, last));
            for corner in (1..=(last + sides - first) % sides).map(|step| (first + step) % sides) {
                sites[corner] = at(shape.coordinates[corner]);
                sites[sides + corner] = motion(strain, shape.coordinates[EDGE + corner]);
            }
        }
        for (site, side) in (2 * sides..).zip(self.cut.sides()) {
            let (fraction, [before, after]) =
                (self.cut.crossings[side].unwrap_or(0.5), faces[side]);
            let jump = sub(after, before);
            let chord = add_scaled(
                scaled(sites[side], 1.0 - fraction),
                fraction,
                sites[(side + 1) % sides],
            );
            sites[sides + side] = scaled(
                sub(add_scaled(before, 1.0 - fraction, jump), chord),
                PEAK_OF_PARABOLA.recip(),
            );
            sites[site] = scaled(jump, self.jumps[side][0][site]);
        }
        sites
    }
}

impl Body {
    /// The displacements, in the order of [`Body::site_places`], that give these strains to a cell or to its pieces.
    pub fn straining(&self, cell: usize, strains: &[Voigt]) -> PerSite {
        let (shape, mut places) = (self.domain().shape(cell), PerSite::default());
        if let Some(pieces) = self.pieces(cell) {
            (self
                .site_places(cell)
                .zip(pieces.straining(&shape, strains)))
            .for_each(|(place, it)| places[place] = it);
            return places;
        }
        for mode in (0..shape.sides).flat_map(|side| [side, EDGE + side]) {
            places[mode] = motion(
                strains[0],
                sub(
                    shape.coordinates[mode],
                    if mode < EDGE {
                        shape.centre()
                    } else {
                        [0.0; 2]
                    },
                ),
            );
        }
        places
    }

    /// Gives a cell its permanent strain, or takes that away.
    pub fn set_permanent(&mut self, cell: usize, places: Option<PerSite>) {
        if self.assembly.permanent.get(&cell).map(|it| it.places) == places {
            return;
        }
        match places {
            Some(places) => {
                let map = StrainMap(self.domain().mean_gradients(cell).1);
                let mean_strain =
                    map.strain(&std::array::from_fn(|slot| places[slot / 2][slot % 2]));
                self.assembly.permanent.insert(
                    cell,
                    Permanent {
                        places,
                        mean_strain,
                    },
                );
            }
            None => _ = self.assembly.permanent.remove(&cell),
        }
        let assembly = &mut self.assembly;
        if let Some(mut cached) = assembly.cached[cell].take() {
            cached.element.imposed = assembly.imposed(cell, cached.element.modes, None);
            assembly.cached[cell] = Some(cached);
        }
        if let Some(mut divided) = assembly.divided[cell].take() {
            divided.pieces.imposed = assembly.imposed(
                cell,
                assembly.domain.modes_if(cell, |_| true),
                Some(divided.pieces.cut),
            );
            assembly.divided[cell] = Some(divided);
        }
    }

    /// The cells that have a permanent strain.
    pub fn permanently_strained(&self) -> Vec<usize> {
        self.assembly.permanent.keys().copied().collect()
    }
}
