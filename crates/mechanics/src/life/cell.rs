//! What one cell remembers of its creep.
//!
//! Poisson's ratio is the same in creep as at once. So the law needs no strains: it acts alike on each displacement of
//! the cell, those of its higher modes and of its pieces too.

use crackel_laws::ageing::nonlinear_creep;
use crackel_laws::creep::{Decay, PerUnit, UNITS};
use crackel_laws::tensor::{add_scaled, dot, scaled};
use crackel_mesh::Point;
use serde::{Deserialize, Serialize};

use crate::body::{HOOP, PerPlace};
use crate::stabilised::Strained;

/// A corner, an edge node, a jump or the hoop.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Site {
    /// Its displacement if the cell had no stress.
    free: Point,
    /// The displacement that would give the cell its stress at the modulus of 28 days, and the force of that stress.
    stress: Point,
    force: Point,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct CellHistory {
    /// As many as it has needed, in the order of [`PerPlace`].
    sites: Vec<Site>,
    /// The creep that each unit has yet to give at each of those.
    units: Vec<[Point; UNITS]>,
    /// The modulus that the free displacements go with, over that at 28 days.
    pub modulus: f64,
    /// The mean strain that heat and shrinkage have imposed so far.
    pub imposed: f64,
    /// The greatest factor of nonlinear creep so far, and the factor on the stress that has driven the units.
    magnification: [f64; 2],
}

impl CellHistory {
    /// A cell with no stress.
    pub fn new(modulus: f64) -> Self {
        Self {
            modulus,
            magnification: [1.0; 2],
            ..Self::default()
        }
    }

    pub fn is_sound(&self) -> bool {
        self.sites.len() <= HOOP + 1 && self.units.len() <= self.sites.len() && self.modulus > 0.0
    }

    pub fn free(&self) -> PerPlace {
        std::array::from_fn(|place| self.sites.get(place).map_or([0.0; 2], |it| it.free))
    }

    /// Twice its strain energy, if it had the modulus of 28 days.
    pub fn doubled_energy(&self) -> f64 {
        self.sites.iter().map(|it| dot(it.stress, it.force)).sum()
    }

    /// The work of its forces on some displacements.
    pub fn work(&self, displacements: &PerPlace) -> f64 {
        (self.sites.iter().zip(displacements))
            .map(|(site, &it)| dot(site.force, it))
            .sum()
    }

    /// Goes over to another modulus, at the same stress.
    pub fn rebase(&mut self, modulus: f64) {
        let change = self.modulus.recip() - modulus.recip();
        self.sites
            .iter_mut()
            .for_each(|it| it.free = add_scaled(it.free, change, it.stress));
        self.modulus = modulus;
    }

    /// Lets it be free of stress as it lies.
    pub fn forget(&mut self) {
        self.rebase(f64::INFINITY);
        self.sites
            .iter_mut()
            .for_each(|it| (it.stress, it.force) = Default::default());
        *self = Self {
            sites: std::mem::take(&mut self.sites),
            ..Self::new(1.0)
        };
    }

    /// The creep in a time step under the stress that it has had so far.
    pub fn creep(&self, decay: &Decay) -> PerPlace {
        let mut creep = PerPlace::default();
        for (sum, units) in creep.iter_mut().zip(&self.units) {
            (units.iter().zip(decay.given))
                .for_each(|(unit, given)| *sum = add_scaled(*sum, given, *unit));
        }
        creep
    }

    /// Adds to its free displacements.
    pub fn strain(&mut self, displacements: &PerPlace) {
        let needed = displacements
            .iter()
            .rposition(|it| *it != [0.0; 2])
            .map_or(0, |last| last + 1);
        self.make_room(needed);
        (self.sites.iter_mut().zip(displacements))
            .for_each(|(site, &it)| site.free = add_scaled(site.free, 1.0, it));
    }

    fn make_room(&mut self, sites: usize) {
        self.sites
            .reserve_exact(sites.saturating_sub(self.sites.len()));
        self.sites
            .resize(sites.max(self.sites.len()), Site::default());
    }

    /// Takes the stress that it has come to in a time step, at some `places` of its sites. If it creeps, it has the
    /// amplitudes of its units and its present compressive strength.
    pub fn take(
        &mut self,
        strained: &Strained,
        places: impl Iterator<Item = usize>,
        decay: &Decay,
        creep: Option<(PerUnit, f64)>,
    ) {
        let mut now = [([0.0; 2], [0.0; 2]); HOOP + 1];
        let sites = places.zip(strained.displacements.into_iter().zip(strained.forces));
        for (place, (displacement, force)) in sites.chain(strained.hoop.map(|it| (HOOP, it))) {
            now[place] = (scaled(displacement, self.modulus), force);
            self.make_room(place + 1);
        }
        if let Some((amplitudes, strength)) = creep {
            let ([greatest, before], [effective, compression]) =
                (self.magnification, strained.compressions);
            let greatest = greatest.max(nonlinear_creep(compression / strength));
            // It is the true stress that creeps, and not the one without crushing.
            let factor = greatest
                * if effective > compression.max(0.0) {
                    compression.max(0.0) / effective
                } else {
                    1.0
                };
            self.magnification = [greatest, factor];
            self.units
                .reserve_exact(self.sites.len() - self.units.len());
            self.units.resize(self.sites.len(), Default::default());
            for ((units, site), (stress, _)) in self.units.iter_mut().zip(&self.sites).zip(now) {
                let change = add_scaled(scaled(stress, factor), -before, site.stress);
                for (index, unit) in units.iter_mut().enumerate() {
                    let left = scaled(*unit, 1.0 - decay.given[index]);
                    *unit = add_scaled(left, decay.deferred[index] * amplitudes[index], change);
                }
            }
        }
        (self.sites.iter_mut().zip(now)).for_each(|(site, now)| (site.stress, site.force) = now);
    }
}
