//! The forces of water on the outline change their shape as it rises, so they are made anew in each increment.
//!
//! They are the three [`Term`]s of a varying load, each a row of the matrix. The solver takes the new rows in one sweep.

use std::collections::BTreeMap;

use crackel_laws::tensor::{add_scaled, scaled};
use crackel_mesh::Point;
use crackel_stepping::{Loading, Role, Term, Varying};

use super::boundary::Coupling;
use super::water_load::{Datum, Forces, WaterLoad, Wetting};
use super::{Body, Boundary};
use crate::domain::Domain;
use crate::reservoir::{FIRST_WATER, Reservoir};
use crate::shape::PerMode;

/// The forces are made anew once the load factor is this fraction away from the one that they were made for.
/// They are off by about its square, which is far below any tolerance.
const LINEAR_RANGE: f64 = 1e-3;

impl WaterLoad {
    /// Adds its terms to a boundary, with no water yet.
    pub(super) fn new(domain: &Domain, boundary: &mut Boundary, reservoir: Reservoir) -> Self {
        let mut sides: BTreeMap<usize, Vec<(usize, Wetting)>> = BTreeMap::new();
        for (edges, wetting) in [
            (&reservoir.face, Wetting::Face),
            (&reservoir.notches, Wetting::Notch),
            (&reservoir.base, Wetting::Uplift),
        ] {
            for &edge in edges.iter().filter(|&&edge| domain.topology.is_outer(edge)) {
                let (cell, side) = domain.owner(edge);
                sides.entry(cell).or_default().push((side, wetting));
            }
        }
        let first = boundary.size();
        for _ in 0..3 {
            let (global, forces) = (boundary.add_global(Role::Constant(0.0)), PerMode::default());
            (sides.keys())
                .for_each(|&cell| boundary.couplings[cell].push(Coupling { global, forces }));
        }
        let mut water = Self {
            displacements: vec![Default::default(); sides.len()],
            standing: Forces::default(),
            factors: [0.0; 2],
            global: first,
            reservoir,
            sides,
        };
        let datum = Datum {
            rest: &[],
            stage: &[],
        };
        water.start(domain, boundary, [0.0; 2], datum, &[]);
        water
    }

    /// Starts an increment from a `solution` at one load factor, in a stage that began at another.
    fn start(
        &mut self,
        domain: &Domain,
        boundary: &mut Boundary,
        [factor, held]: [f64; 2],
        datum: Datum<'_>,
        solution: &[f64],
    ) {
        let at_modes = |cell: usize, vector: &[f64]| {
            let (modes, mut values) =
                (domain.modes_if(cell, |_| true), PerMode::<Point>::default());
            for slot in 0..modes.size() {
                values[usize::from(modes.indices[slot / 2])][slot % 2] =
                    vector.get(modes.unknown(slot)).copied().unwrap_or(0.0);
            }
            values
        };
        for (own, &cell) in self.displacements.iter_mut().zip(self.sides.keys()) {
            *own = [datum.rest, solution].map(|vector| at_modes(cell, vector));
        }
        let forces = self.forces_at(domain, factor);
        (self.factors[0], self.standing) = (factor, forces[0].clone());
        let at_origin: Vec<_> = self
            .sides
            .keys()
            .map(|&cell| at_modes(cell, datum.stage))
            .collect();
        let at_rest = self.displacements.iter().map(|it| &it[0]);
        let origin = [
            self.standing.work(&at_origin) - self.standing.work(at_rest),
            match self.standing.resultant {
                resultant if held == factor || resultant == 0.0 => 1.0,
                resultant => self.forces_at(domain, held)[0].resultant / resultant,
            },
        ];
        self.set_term(boundary, Term::Standing { origin }, &self.standing);
        self.expect(domain, boundary, factor, forces);
    }

    /// Makes it exact at a load factor, whose forces and their rate are given.
    fn expect(
        &mut self,
        domain: &Domain,
        boundary: &mut Boundary,
        expected: f64,
        [mut added, mut rate]: [Forces; 2],
    ) {
        // With no water the rate is zero, and would not tell a gauge or an arc which way to go.
        if expected <= 0.0 {
            [rate, _] = self.forces_at(domain, FIRST_WATER);
            rate.resultant /= FIRST_WATER;
            (rate.cells.as_flattened_mut().iter_mut())
                .for_each(|it| *it = scaled(*it, FIRST_WATER.recip()));
        }
        added.resultant -= self.standing.resultant;
        for (force, &standing) in
            (added.cells.as_flattened_mut().iter_mut()).zip(self.standing.cells.as_flattened())
        {
            *force = add_scaled(*force, -1.0, standing);
        }
        self.factors[1] = expected;
        self.set_term(boundary, Term::Added, &added);
        self.set_term(boundary, Term::Rate { expected }, &rate);
    }

    fn set_term(&self, boundary: &mut Boundary, term: Term, forces: &Forces) {
        let global = self.global
            + match term {
                Term::Standing { .. } => 0,
                Term::Added => 1,
                Term::Rate { .. } => 2,
            };
        for (&cell, &own) in self.sides.keys().zip(&forces.cells) {
            let couplings = boundary.couplings[cell].iter_mut();
            couplings
                .filter(|it| it.global == global)
                .for_each(|it| it.forces = own);
        }
        let [work_at_rest, work_at_start] =
            [0, 1].map(|state| forces.work(self.displacements.iter().map(|it| &it[state])));
        boundary.roles[global - boundary.first] = Role::Varying(Varying {
            load: self.reservoir.load,
            term,
            force: forces.resultant,
            work_at_rest,
            work_at_start,
        });
    }
}

impl Body {
    /// Makes the present solution, which must be complete, the start of an increment of the water on the outline.
    pub fn start_water(&mut self, loading: &Loading, datum: Datum<'_>) {
        let (domain, boundary) = (&self.assembly.domain, &mut self.assembly.boundary);
        let mut water_loads = std::mem::take(&mut boundary.water_loads);
        for water in &mut water_loads {
            let (load, earlier) = (water.reservoir.load, water.factors);
            let factors = [loading.of(load), loading.held[load]];
            water.start(domain, boundary, factors, datum, &self.solution);
            self.solution[water.global..][..3].copy_from_slice(&[1.0, 0.0, 0.0]);
            self.has_new_loads |= water.factors != earlier;
        }
        boundary.water_loads = water_loads;
    }

    /// Makes that water exact at the factor that the stage is `expected` to reach, or else at the present one, unless it
    /// is nearly so. Says whether its forces have changed. The body must then be factorised.
    pub fn follow_water(&mut self, loading: &Loading, expected: Option<f64>) -> bool {
        let (domain, boundary) = (&self.assembly.domain, &mut self.assembly.boundary);
        let mut water_loads = std::mem::take(&mut boundary.water_loads);
        for water in &mut water_loads {
            let load = water.reservoir.load;
            let (factor, range) = match expected.filter(|_| loading.driven[load]) {
                Some(expected) => (loading.held[load] + expected, 0.0),
                None => (loading.of(load), LINEAR_RANGE),
            };
            if (factor - water.factors[1]).abs() > range * factor.abs() {
                let forces = water.forces_at(domain, factor);
                water.expect(domain, boundary, factor, forces);
                self.has_new_loads = true;
            }
            let beyond = loading.of(load) - water.factors[1];
            self.solution[water.global..][..3].copy_from_slice(&[1.0, 1.0, beyond]);
        }
        boundary.water_loads = water_loads;
        self.has_new_loads
    }
}
