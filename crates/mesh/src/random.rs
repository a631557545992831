//! Random numbers that a seed repeats.

use rand_pcg::Pcg64;
use rand_pcg::rand_core::{Rng, SeedableRng};

/// PCG promises the same stream in every release, which the distributions of `rand` do not.
pub(crate) struct Random(Pcg64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64::seed_from_u64(seed))
    }

    /// Uniform from `low` up to, but without, `high`.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        let fraction = (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
        low + fraction * (high - low)
    }

    /// Uniform in a box.
    pub fn point(&mut self, [low, high]: [crate::Point; 2]) -> crate::Point {
        [0, 1].map(|axis| self.between(low[axis], high[axis]))
    }
}
