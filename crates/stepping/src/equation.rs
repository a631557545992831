//! The control equation, which sets the load factor in an increment, and its forms.

use crate::globals::Globals;
use crate::roles::{Role, Term, Varying};

/// A linear equation in the factor, the global unknowns and their conjugates, which fixes the factor.
#[derive(Clone, Debug, Default)]
pub struct ControlEquation {
    pub factor: f64,
    /// A global unknown counted from the first, and the weights of its value and its conjugate. See [`Self::weights`].
    pub globals: Vec<(usize, f64, f64)>,
    pub value: f64,
    /// How closely it must be met.
    pub tolerance: f64,
}

impl ControlEquation {
    pub fn factor(value: f64) -> Self {
        Self {
            factor: 1.0,
            globals: Vec::new(),
            value,
            tolerance: 1e-12 * value.abs().max(1.0),
        }
    }

    /// Its `globals` as they apply now. The value of a load that changes its shape is weighted by the conjugate that its
    /// present shape has at the start, which is not known when the equation is made.
    pub fn weights<'a>(
        &'a self,
        roles: &'a [Role],
    ) -> impl Iterator<Item = (usize, f64, f64)> + 'a {
        (self.globals.iter()).map(|&(g, value, conjugate)| match roles[g] {
            Role::Varying(it) => (g, -value * it.work_at_start, conjugate),
            _ => (g, value, conjugate),
        })
    }

    /// The left-hand side.
    pub fn reading(&self, at: Globals<'_>) -> f64 {
        let globals = (self.weights(at.roles))
            .map(|(g, value, conjugate)| value * at.values[g] + conjugate * at.conjugate(g));
        self.factor * at.loading.factor + globals.sum::<f64>()
    }

    /// The factor that it prescribes, if it involves nothing else.
    pub fn prescribed_factor(&self) -> Option<f64> {
        self.globals.is_empty().then(|| self.value / self.factor)
    }
}

/// The equations that start from one state.
impl Globals<'_> {
    pub(crate) fn displacements_and_forces(&self) -> Vec<[f64; 2]> {
        (self.pairs().map(|it| [it.displacement, it.force])).collect()
    }

    /// The conjugate and the value of a global unknown, by which an equation weights its value and its conjugate.
    /// A load that changes its shape is taken as it stood at the start.
    fn secant(&self, g: usize) -> [f64; 2] {
        match self.roles[g] {
            Role::Varying(it) => [1.0, f64::from(matches!(it.term, Term::Standing { .. }))],
            _ => [self.conjugates[g], self.values[g]],
        }
    }

    /// The control equation that keeps the driven loads where they are. With a `steepness` of zero it holds their displacement.
    /// Towards one it lets that fall with the force, as along a secant, and so stays stable in a snap-back.
    pub fn hold(&self, steepness: f64) -> ControlEquation {
        let (mut equation, mut scale) = (ControlEquation::default(), 0.0);
        for (g, role) in self.roles.iter().enumerate() {
            if !role.load().is_some_and(|load| self.loading.driven[load]) {
                continue;
            }
            let [conjugate, value] = self.secant(g);
            equation.globals.push(if role.is_force() {
                (g, steepness * conjugate, -value)
            } else {
                (g, conjugate, -steepness * value)
            });
            scale += (value * self.conjugate(g)).abs();
        }
        equation.value = equation.reading(*self);
        equation.tolerance = 1e-6 * scale;
        equation
    }

    /// Brings a gauge to a reading, by a `change`.
    pub(crate) fn gauge(&self, gauge: usize, value: f64, change: f64) -> ControlEquation {
        let (global, sign) = self.gauges[gauge];
        ControlEquation {
            factor: 0.0,
            globals: vec![(global, 0.0, sign)],
            value,
            tolerance: 1e-6 * change.abs(),
        }
    }

    /// Moves the driven forces on by a `fraction` of the way that they have come since their `origins`, as a stiff
    /// testing machine would. There is no such equation before they have moved.
    pub(crate) fn stroke(&self, origins: &[[f64; 2]], fraction: f64) -> Option<ControlEquation> {
        let (mut equation, mut work) = (ControlEquation::default(), 0.0);
        let globals = self
            .roles
            .iter()
            .zip(self.displacements_and_forces())
            .enumerate();
        for (g, (role, [displacement, force])) in globals {
            if role.load().is_some_and(|load| self.loading.driven[load]) {
                let origin = match role {
                    Role::Varying(Varying {
                        term: Term::Standing { origin },
                        ..
                    }) => *origin,
                    _ => origins.get(g).copied().unwrap_or_default(),
                };
                let weight = force - origin[1];
                work += weight * (displacement - origin[0]);
                (equation.globals).push(if role.is_force() {
                    (g, 0.0, -weight)
                } else {
                    (g, weight, 0.0)
                });
            }
        }
        equation.value = equation.reading(*self) + fraction * work;
        equation.tolerance = 1e-3 * fraction * work;
        (work > 0.0).then_some(equation)
    }

    /// Asks that the rise of the factor over `rise`, plus the dissipation over its own allowance, be one. That is load
    /// control while nothing cracks, and dissipation control while much does. `dissipation` is over the `work` so far.
    pub(crate) fn arc(&self, rise: f64, dissipation: f64, work: f64) -> ControlEquation {
        let mut equation = ControlEquation {
            factor: rise.recip(),
            globals: Vec::new(),
            value: self.loading.factor / rise + 1.0,
            tolerance: 0.02,
        };
        if work > 0.0 {
            // Bodies that unload along secants dissipate half of F₀ u − F u₀.
            let weight = 0.5 / (dissipation * work);
            let pairs = (0..self.roles.len()).map(|g| (g, self.secant(g)));
            equation.globals = pairs
                .map(|(g, [conjugate, value])| (g, weight * conjugate, -weight * value))
                .collect();
        }
        equation
    }
}
