//! The control equations that follow from the state in which an increment starts.

use crate::balance::{Loading, Target};
use crate::body::Boundary;

/// That state.
pub(super) struct Start<'a> {
    pub boundary: &'a Boundary,
    pub loading: &'a Loading,
    pub values: &'a [f64],
    pub conjugates: &'a [f64],
    /// The greatest external work so far.
    pub work: f64,
}

impl Start<'_> {
    /// The displacement and the force of each global unknown.
    pub fn responses(&self) -> Vec<[f64; 2]> {
        let pairs = self.boundary.conjugates(self.values, self.conjugates);
        pairs.map(|it| [it.displacement, it.force]).collect()
    }

    /// Brings a gauge to a reading, by a `change`.
    pub fn gauge(&self, gauge: usize, value: f64, change: f64) -> Target {
        let (global, sign) = self.boundary.gauges[gauge];
        Target {
            factor: 0.0,
            globals: vec![(global - self.boundary.first, 0.0, sign)],
            value,
            tolerance: 1e-6 * change.abs(),
        }
    }

    /// Moves the driven forces on by a `fraction` of the way that they have come since their `origins`, as a stiff
    /// testing machine would. There is no such target before they have moved.
    pub fn stroke(&self, origins: &[[f64; 2]], fraction: f64) -> Option<Target> {
        let (mut target, mut work) = (Target::default(), 0.0);
        let globals = self.boundary.roles.iter().zip(self.responses()).enumerate();
        for (g, (role, [displacement, force])) in globals {
            if role.load().is_some_and(|load| self.loading.driven[load]) {
                let origin = origins.get(g).copied().unwrap_or_default();
                let weight = force - origin[1];
                work += weight * (displacement - origin[0]);
                (target.globals).push(if role.is_force() {
                    (g, 0.0, -weight)
                } else {
                    (g, weight, 0.0)
                });
            }
        }
        target.value = target.reading(0.0, self.values, self.conjugates) + fraction * work;
        target.tolerance = 1e-3 * fraction * work;
        (work > 0.0).then_some(target)
    }

    /// Asks that the rise of the factor over `rise`, plus the dissipation over its own allowance, be one. That is load
    /// control while nothing cracks, and dissipation control while much does. `dissipation` is over the work so far.
    pub fn arc(&self, rise: f64, dissipation: f64) -> Target {
        let mut target = Target {
            factor: rise.recip(),
            globals: Vec::new(),
            value: self.loading.factor / rise + 1.0,
            tolerance: 0.02,
        };
        if self.work > 0.0 {
            // Bodies that unload along secants dissipate half of F₀ u − F u₀.
            let weight = 0.5 / (dissipation * self.work);
            let pairs = self.conjugates.iter().zip(self.values).enumerate();
            target.globals = pairs
                .map(|(g, (conjugate, value))| (g, weight * conjugate, -weight * value))
                .collect();
        }
        target
    }
}
