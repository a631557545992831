//! The permanent strains of crushed cells, as displacements that they take without stress.
//!
//! They go with the unknown that is always one. So they change forces alone, and the matrix need not know of them.

use crackel_laws::tensor::{Voigt, sub};

use super::Body;
use super::assembly::Permanent;
use super::pieces::PerSite;
use crate::element::StrainMap;
use crate::shape::EDGE;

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
        let [xx, yy, xy] = strains[0];
        for mode in (0..shape.sides).flat_map(|side| [side, EDGE + side]) {
            let [x, y] = sub(
                shape.coordinates[mode],
                if mode < EDGE {
                    shape.centre()
                } else {
                    [0.0; 2]
                },
            );
            places[mode] = [xx * x + 0.5 * xy * y, yy * y + 0.5 * xy * x];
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
