//! The global unknowns: the few through which loads act on a structure, and gauges read it.
//!
//! Each has a value and a work conjugate. For a prescribed displacement those are the displacement and its reaction, and
//! for a load made of forces its factor and minus its work per unit factor. Stepping needs nothing else of a solution.

use crate::roles::{Role, Term};
use crate::row::Response;

/// The factor of every load.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Loading {
    /// What earlier stages left.
    pub held: Vec<f64>,
    /// Whether the present stage drives it.
    pub driven: Vec<bool>,
    /// The factor of the present stage.
    pub factor: f64,
    /// Under second order, how far each load has moved because the body has bowed: in units of its factor if it is a
    /// displacement, and else as work per unit factor. It is empty otherwise.
    #[serde(default)]
    pub bowing: Vec<f64>,
    /// Whether the factor drives no load, but the transfer of forces that a stage starts with.
    #[serde(default)]
    pub is_transferring: bool,
}

impl Loading {
    /// That before any load, in a stage which has some `driven`.
    pub fn at_rest(driven: Vec<bool>) -> Self {
        Self {
            held: vec![0.0; driven.len()],
            driven,
            ..Self::default()
        }
    }

    pub fn of(&self, load: usize) -> f64 {
        self.held[load] + if self.driven[load] { self.factor } else { 0.0 }
    }

    /// The part of a role's displacement that is bowing, and so is not in its unknown.
    pub fn bowed(&self, role: Role) -> f64 {
        let Some(&bowing) = role.load().and_then(|load| self.bowing.get(load)) else {
            return 0.0;
        };
        match role {
            Role::Driven { rate, .. } => rate * bowing,
            Role::ForceDriven { rate, .. } if rate != 0.0 => bowing / rate,
            Role::Multiplier { .. } => bowing,
            _ => 0.0,
        }
    }

    /// What a role prescribes (a value, or the conjugate if it is free), and its change with the factor.
    pub fn prescribed(&self, role: Role) -> (f64, f64) {
        let (load, rate) = match role {
            Role::Driven { load, rate } | Role::ForceDriven { load, rate } => (load, rate),
            Role::Multiplier { load } | Role::CrackWater { load } => (load, 1.0),
            Role::Varying(it) => {
                let Term::Rate { expected } = it.term else {
                    return (1.0, 0.0);
                };
                return (self.of(it.load) - expected, f64::from(self.driven[it.load]));
            }
            Role::SpreaderForce { load, rate, origin } => {
                let (moved, rate) = self.prescribed(Role::Driven { load, rate });
                return (-origin - moved, -rate);
            }
            Role::Loss { load, rate, origin } => {
                let (moved, change) = self.prescribed(Role::Driven { load, rate });
                return (moved - rate * origin, change);
            }
            Role::Restraint { .. } => return (0.0, 0.0),
            Role::Past | Role::Passing => return (1.0, 0.0),
            Role::Transfer if self.is_transferring => return (1.0 - self.factor, -1.0),
            Role::Transfer => return (0.0, 0.0),
            Role::Constant(value) => return (value, 0.0),
        };
        (
            rate * self.of(load)
                - if matches!(role, Role::Driven { .. }) {
                    self.bowed(role)
                } else {
                    0.0
                },
            if self.driven[load] { rate } else { 0.0 },
        )
    }
}

/// The global unknowns in one state.
#[derive(Clone, Copy, Debug)]
pub struct Globals<'a> {
    pub roles: &'a [Role],
    pub values: &'a [f64],
    pub conjugates: &'a [f64],
    pub loading: &'a Loading,
    /// For each load, the length of its displacement or the sum of the sizes of its forces.
    pub magnitudes: &'a [f64],
    /// For each load, the energy of its imposed strain in a body that is held still.
    pub restrained_energies: &'a [f64],
    /// The same for the strains that time has brought.
    pub restrained_in_time: f64,
    /// Each gauge's global unknown, and the sign that turns its conjugate into the reading.
    pub gauges: &'a [(usize, f64)],
    /// Whether it is the state from which the structure's present increment starts.
    pub is_start: bool,
}

impl<'a> Globals<'a> {
    /// The conjugate of one. A load that has changed its shape since the start has brought its own for that state.
    pub(crate) fn conjugate(&self, g: usize) -> f64 {
        match self.roles[g] {
            Role::Varying(it) if self.is_start => -it.work_at_start,
            _ => self.conjugates[g],
        }
    }

    /// The displacement and the force of each, whose product is work.
    pub fn pairs(self) -> impl Iterator<Item = Response> + 'a {
        self.roles.iter().enumerate().map(move |(g, &role)| {
            let mut pair = role.pair(self.values[g], self.conjugate(g));
            pair.displacement += self.loading.bowed(role);
            pair
        })
    }

    /// An imposed strain that nothing resists does no work, and leaves only rounding. That is below this, for the
    /// `loads` of a row.
    pub fn least_work(&self, loads: &[Response]) -> f64 {
        let energies = self.restrained_energies.iter().zip(loads);
        let of_loads: f64 = energies
            .map(|(energy, it)| energy * it.factor.powi(2))
            .sum();
        1e-8 * (of_loads + self.restrained_in_time)
    }

    /// The displacement and force of a load along its own direction, from [`Self::pairs`].
    pub fn response(&self, index: usize, pairs: &[Response]) -> Response {
        let magnitude = self.magnitudes[index];
        let driven = |role: &Role| matches!(*role, Role::Driven { load, rate } if load == index && rate != 0.0);
        let by_displacement = self.roles.iter().any(driven);
        let (mut sum, mut varies) = (Response::default(), false);
        for (role, pair) in self.roles.iter().zip(pairs) {
            let [displacement, force] = match *role {
                Role::Driven { load, rate } if load == index && by_displacement => {
                    [rate / magnitude; 2]
                }
                Role::ForceDriven { load, rate }
                    if load == index && !by_displacement && rate != 0.0 =>
                {
                    [rate / magnitude; 2]
                }
                Role::Multiplier { load } if load == index && magnitude > 0.0 => {
                    [magnitude.recip(), magnitude]
                }
                Role::SpreaderForce { load, .. } if load == index => [1.0; 2],
                // It comes after the load's own unknown, whose force it replaces.
                Role::Restraint { load } if load == index => {
                    sum.force = 0.0;
                    [0.0, 1.0]
                }
                Role::Varying(it) if it.load == index => {
                    varies = true;
                    [pair.force, it.force]
                }
                _ => continue,
            };
            sum.displacement += displacement * pair.displacement;
            sum.force += force * pair.force;
        }
        if varies && sum.force != 0.0 {
            sum.displacement /= sum.force;
        }
        sum
    }
}
