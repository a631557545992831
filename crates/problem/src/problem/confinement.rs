//! `materials.NAME.confinement`.

use std::f64::consts::FRAC_PI_4;

use crackel_input::Units;
use crackel_mechanics::confinement::{of_links, of_round_hoops};
use schemars::JsonSchema;
use serde::Deserialize;

use super::key::{InputError, Key};
use super::quantity::{Length, Stress};

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "a table, as in { diameter = 8, spacing = 75, yield_strength = 550, core = [300, 150] }"
)]
pub(super) struct ConfinementTable {
    /// The effective pressure on the core, in place of all the other keys.
    pressure: Option<Stress>,
    /// The diameter of a hoop's bar.
    diameter: Option<Length>,
    /// The distance from one hoop to the next.
    spacing: Option<Length>,
    /// The mean yield strength of the hoops.
    yield_strength: Option<Stress>,
    /// The two sides of a rectangular core, between the centres of the hoop's legs.
    core: Option<[Length; 2]>,
    /// How many legs, those of the hoop and of cross-ties, hold each of those sides. The default is [2, 2].
    legs: Option<[u32; 2]>,
    /// The diameter of a round core, in place of `core`.
    core_diameter: Option<Length>,
}

impl ConfinementTable {
    /// The effective pressure on concrete of some `strength`.
    pub fn pressure(&self, key: &Key, units: &Units, strength: f64) -> Result<f64, InputError> {
        let lengths = [self.diameter, self.spacing, self.core_diameter];
        let describes = lengths.iter().any(Option::is_some)
            || self.yield_strength.is_some()
            || self.core.is_some()
            || self.legs.is_some();
        let pressure = match self.pressure {
            Some(_) if describes => {
                return Err(key
                    .join("pressure")
                    .fault("confinement takes a `pressure` or its hoops, not both")
                    .in_name());
            }
            Some(pressure) => pressure.positive(units, &key.join("pressure"))?,
            None => self.pressure_of_hoops(key, units)?,
        };
        if pressure > strength {
            return Err((key
                .fault("this pressure is above the concrete's strength, which no hoops give"))
            .hint("check the units"));
        }
        Ok(pressure)
    }

    /// The greatest extent of the core, or zero.
    pub fn core_size(&self, units: &Units) -> f64 {
        let sizes = self.core.into_iter().flatten().chain(self.core_diameter);
        sizes.map(|it| it.get(units)).fold(0.0, f64::max)
    }

    fn pressure_of_hoops(&self, key: &Key, units: &Units) -> Result<f64, InputError> {
        let missing = |name: &str| {
            key.fault(format!("the key `{name}` is missing"))
                .hint("describe the hoops, or give their effective `pressure`")
        };
        let length = |value: Option<Length>, name: &str| {
            value
                .ok_or_else(|| missing(name))?
                .positive(units, &key.join(name))
        };
        let (diameter, spacing) = (
            length(self.diameter, "diameter")?,
            length(self.spacing, "spacing")?,
        );
        let strength = self
            .yield_strength
            .ok_or_else(|| missing("yield_strength"))?;
        let force = FRAC_PI_4
            * diameter
            * diameter
            * strength.positive(units, &key.join("yield_strength"))?;
        let pressure = match (self.core, self.core_diameter, self.legs.unwrap_or([2; 2])) {
            (None, Some(_), _) if self.legs.is_none() => {
                of_round_hoops(force, spacing, length(self.core_diameter, "core_diameter")?)
            }
            (_, Some(_), _) => {
                return Err(key
                    .join("core_diameter")
                    .fault("a round core takes neither `core` nor `legs`")
                    .in_name());
            }
            (_, None, legs) if legs.iter().any(|&it| it < 2) => {
                return Err(key
                    .join("legs")
                    .fault("each side is held by two legs or more"));
            }
            (core, None, legs) => {
                let [first, second] = [0, 1].map(|side| length(core.map(|it| it[side]), "core"));
                of_links(force, spacing, [first?, second?], legs.map(f64::from))
            }
        };
        if pressure == 0.0 {
            return Err((key.fault("these hoops confine nothing, as the concrete arches out between them"))
                .hint("their `spacing` must be less than the core, and a long side needs cross-ties in `legs`"));
        }
        Ok(pressure)
    }
}
