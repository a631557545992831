//! `[bars.NAME]`.

use super::ageing::{self, RelaxationChoice};
use std::borrow::Cow;
use std::f64::consts::FRAC_PI_4;
use std::fmt;

use crackel_findings::Filled;
use crackel_input::Units;
use crackel_input::diagnostic::rounded;
use crackel_mechanics::{Bar, Course, Model, Steel};
use crackel_mesh::Point;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};

use super::bar_groups::{self, GroupName};
use super::bar_paths::{RepeatTable, TOUCHING, arc, close};
use super::bond::{self, BondKeys, BondKind, Host};
use super::drawing;
use super::forms::OrList;
use super::fractile::Scatter;
use super::key::{InputError, Key};
use super::mat::MatTable;
use super::places::Scope;
use super::presets::{self, Filler};
use super::quantity::{Area, Length, Strain, Stress, point};

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct BarTable {
    /// The points of a polyline.
    line: Option<Vec<[Length; 2]>>,
    /// The start of an arc, a point on it, and its end, in place of `line`.
    arc: Option<[[Length; 2]; 3]>,
    /// In a body of revolution, the radius and the height of one bar round the axis, in place of `line`.
    ring: Option<[Length; 2]>,
    /// In a body of revolution, makes a `line` with a `spacing` a square grid: as much steel goes round the axis.
    #[serde(default)]
    two_way: bool,
    /// Bars in two directions that fill a region, in place of `line`.
    pub mat: Option<MatTable>,
    /// The layer of the drawing on which each line is a bar, in place of `line`.
    layer: Option<String>,
    /// A curve or a set of truss elements in the mesh file, in place of `line`.
    pub group: Option<GroupName>,
    /// Copies in a row, such as stirrups.
    repeat: Option<RepeatTable>,
    /// The diameter of one bar.
    pub diameter: Option<Length>,
    /// A strip that is glued to the surface, in place of `diameter`.
    pub strip: Option<StripTable>,
    /// How many lie side by side through the thickness, or round the axis. The default is 1.
    count: Option<f64>,
    /// The distance between them through the thickness, or round the axis, in place of `count`.
    pub spacing: Option<Length>,
    /// Their total section, in place of `count`.
    pub area: Option<Area>,
    /// From the faces of the plane to the bars, for splitting and for the codes' crack widths in a wall. The default is their least cover in the plane.
    pub side_cover: Option<Length>,
    /// A grade such as "B500B". It fills the keys of the steel that are left out with mean values.
    preset: Option<String>,
    /// Young's modulus. The default is 200 GPa.
    pub young: Option<Stress>,
    /// Without it the bars stay elastic.
    pub yield_strength: Option<Stress>,
    /// The stress at which they rupture. With a `yield_strength` it needs an `ultimate_strain`; without, they are elastic up to there.
    pub tensile_strength: Option<Stress>,
    /// The strain at which they rupture, such as 0.05.
    pub ultimate_strain: Option<Strain>,
    /// For `crackel assess`: the 5 % fractile of its yield strength, or else of its tensile one.
    characteristic_strength: Option<Stress>,
    /// The coefficient of variation of that strength, in place of `characteristic_strength`.
    variation: Option<f64>,
    /// The number of samples from which `variation` is known. The default is very many.
    samples: Option<usize>,
    /// A kind of bond, or a list of [slip, stress] points. The default is "good", or what a strand's preset or a strip takes.
    pub bond: Option<OrList<BondKind, Vec<(Length, Stress)>>>,
    /// How it relaxes as time passes. The default is "none", or "low" with a strand's preset.
    relaxation: Option<RelaxationChoice>,
    /// The fraction that it loses in 1000 hours, by its certificate, such as 0.02.
    relaxation_loss: Option<f64>,
    /// Whether ribbed bars can split their cover near a free end. The default is true.
    pub splits: Option<bool>,
    /// Stretches without bond, each as two distances from the start: [[0, 6000]].
    unbonded: Option<Vec<[Length; 2]>>,
    /// Where they cannot slip: true for both ends, "start", "end", or false for neither. By default only a plane of symmetry holds an end.
    anchored: Option<Anchored>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "a table, as in { width = 100, thickness = 1.2 }"
)]
pub(super) struct StripTable {
    /// Its extent out of the plane.
    pub width: Length,
    /// Its extent in the plane, of all its layers.
    pub thickness: Length,
}

#[derive(Clone, Copy, Debug, Default)]
struct Anchored([bool; 2]);

pub(super) fn key(name: &str) -> Key {
    Key::new("bars").join(name)
}

impl BarTable {
    pub fn scatter(&self) -> Scatter {
        Scatter {
            characteristic: self.characteristic_strength,
            variation: self.variation,
            samples: self.samples,
        }
    }

    pub fn is_strand(&self) -> bool {
        let grade = self
            .preset
            .as_deref()
            .map(|it| presets::grade(it, &Key::default()));
        grade.is_some_and(|it| it.is_ok_and(|it| it.is_strand))
    }

    /// Gives the keys that are left out the values of the preset, if there is one.
    pub fn fill(
        &mut self,
        name: &str,
        (units, has_clock): (&Units, bool),
        list: &mut Vec<Filled>,
    ) -> Result<(), InputError> {
        let Some(preset) = &self.preset else {
            return Ok(());
        };
        let grade = presets::grade(preset, &key(name).join("preset"))?;
        let mut filler = Filler {
            key: key(name),
            list,
        };
        filler.quantity("young", &mut self.young, grade.young, "MPa");
        filler.quantity(
            "yield_strength",
            &mut self.yield_strength,
            grade.yield_strength,
            "MPa",
        );
        let strength = self
            .yield_strength
            .map_or(0.0, |it| it.get_in(units, "MPa"));
        filler.quantity(
            "tensile_strength",
            &mut self.tensile_strength,
            grade.hardening * strength,
            "MPa",
        );
        filler.fill(
            ("ultimate_strain", &mut self.ultimate_strain),
            (grade.ultimate_strain, ""),
            |it| Strain::of(it, "m/m"),
        );
        if grade.is_strand && has_clock {
            filler.choice(
                ("relaxation", &mut self.relaxation),
                "low",
                RelaxationChoice::Low,
            );
        }
        if grade.is_strand {
            filler.choice(
                ("bond", &mut self.bond),
                "strand",
                OrList::Single(BondKind::Strand),
            );
        }
        Ok(())
    }

    /// Whether the file says that both ends are loose.
    pub fn is_said_to_be_loose(&self) -> bool {
        self.anchored.is_some_and(|it| it.0 == [false; 2])
    }

    /// The slips and stresses of its bond, if that is a curve.
    pub fn bond_curve(&self) -> &[(Length, Stress)] {
        match &self.bond {
            Some(OrList::List(points)) => points,
            _ => &[],
        }
    }

    /// `model` has its materials.
    pub fn resolve(&self, name: &str, model: &Model, scope: Scope) -> Result<Vec<Bar>, InputError> {
        let (key, units) = (key(name), scope.units);
        let ([diameter, one], steel) = (self.section(&key, units)?, self.steel(&key, units)?);
        let side_cover = (self.side_cover)
            .map(|it| it.positive(units, &key.join("side_cover")))
            .transpose()?;
        let (mut bars, course) = (Vec::new(), self.course(&key, model, units)?);
        for mut path in self.paths(&key, scope)? {
            close(&mut path, TOUCHING * diameter);
            let host = Host::of(&path, model, scope);
            if side_cover.is_some_and(|it| 2.0 * it + diameter > host.thickness) {
                return Err((key.join("side_cover"))
                    .fault("the thickness leaves no room for a bar with this cover"));
            }
            let area = match course {
                Course::Spaced(spacing) => self.area(&key, one, spacing, units)?,
                _ => self.area(&key, one, host.thickness, units)?,
            };
            let mut bar = Bar::new(
                name,
                path,
                diameter,
                steel,
                bond::resolve(
                    BondKeys {
                        bond: self.bond.as_ref(),
                        is_strip: self.strip.is_some(),
                        splits: self.splits != Some(false),
                    },
                    &key,
                    [diameter, area],
                    &host,
                    units,
                )?,
            );
            (bar.area, bar.anchored) = (area, self.anchored.unwrap_or_default().0);
            (bar.side_cover, bar.is_strip) = (side_cover, self.strip.is_some());
            bar.sleeves = self.sleeves(&key.join("unbonded"), bar.length(), units)?;
            bar.relaxation = ageing::relaxation(self.relaxation, self.relaxation_loss);
            bar.course = course;
            bars.push(bar);
        }
        if let (Course::Spaced(spacing), true) = (course, self.two_way) {
            for mut hoops in bars.clone() {
                (hoops.course, hoops.anchored, hoops.sleeves) =
                    (Course::Hoops(spacing), [false; 2], Vec::new());
                bars.push(hoops);
            }
        }
        Ok(bars)
    }

    fn course(&self, key: &Key, model: &Model, units: &Units) -> Result<Course, InputError> {
        let round = [("ring", self.ring.is_some()), ("two_way", self.two_way)];
        let Some((name, _)) = round.into_iter().find(|it| it.1) else {
            let spacing = self.spacing.filter(|_| model.is_axisymmetric());
            return spacing.map_or(Ok(Course::Along), |it| {
                Ok(Course::Spaced(it.positive(units, &key.join("spacing"))?))
            });
        };
        let refuse = |name: &str, cause: &str, hint: &str| {
            Err(key.join(name).fault(cause).hint(hint).in_name())
        };
        match (self.ring, self.spacing) {
            _ if !model.is_axisymmetric() => refuse(
                name,
                &format!("`{name}` needs a body of revolution"),
                "write `plane = \"axisymmetric\"` in `model`; a plane model takes a `line` or a `mat`",
            ),
            (Some(_), _) if self.two_way => refuse(
                "two_way",
                "a ring goes one way",
                "for a square grid, give a `line` and its `spacing`",
            ),
            (Some(_), Some(_)) => refuse(
                "spacing",
                "a ring has no `spacing`",
                "for a row of rings, write `repeat = { count = 5, step = [0, 100] }`",
            ),
            (Some(_), None) if self.anchored.is_some() => {
                refuse("anchored", "a ring has no ends", "leave it out")
            }
            (Some(_), None) => Ok(Course::Ring),
            (None, Some(spacing)) => Ok(Course::Spaced(
                spacing.positive(units, &key.join("spacing"))?,
            )),
            (None, None) => refuse(
                "two_way",
                "a square grid needs its `spacing`",
                "give that in place of `count` or `area`",
            ),
        }
    }

    /// The diameter and the area of one. A strip counts as the round bar that has as much surface for its area.
    fn section(&self, key: &Key, units: &Units) -> Result<[f64; 2], InputError> {
        match (self.diameter, self.strip) {
            (Some(diameter), None) => {
                let diameter = diameter.positive(units, &key.join("diameter"))?;
                Ok([diameter, FRAC_PI_4 * diameter * diameter])
            }
            (None, Some(StripTable { width, thickness })) => {
                let thickness = thickness.positive(units, &key.join("strip").join("thickness"))?;
                Ok([
                    4.0 * thickness,
                    thickness * width.positive(units, &key.join("strip").join("width"))?,
                ])
            }
            (Some(_), Some(_)) => Err(key
                .join("strip")
                .fault("a bar takes `diameter` or `strip`, not both")
                .in_name()),
            (None, None) => Err(key.fault("the key `diameter` is missing")),
        }
    }

    /// The section of all that lie side by side in a `thickness`, given that of `one`.
    fn area(&self, key: &Key, one: f64, thickness: f64, units: &Units) -> Result<f64, InputError> {
        match (self.count, self.spacing, self.area) {
            (Some(count), None, None) if count <= 0.0 => Err(key.join("count").fault("the count must be positive")),
            (count, None, None) => Ok(count.unwrap_or(1.0) * one),
            (None, Some(spacing), None) => Ok(thickness / spacing.positive(units, &key.join("spacing"))? * one),
            (None, None, Some(area)) => area.positive(units, &key.join("area")),
            (Some(_), None, Some(_)) => Err((key.join("area").fault("a bar takes `count` or `area`, not both"))
                .hint("`area` is the total of all its bars")
                .in_name()),
            (_, Some(_), _) => Err((key.join("spacing").fault("`spacing` stands in place of `count` and `area`"))
                .hint("it is the distance through the thickness; for a row of bars in the plane, use `repeat`")
                .in_name()),
        }
    }

    fn sleeves(&self, key: &Key, length: f64, units: &Units) -> Result<Vec<[f64; 2]>, InputError> {
        let mut sleeves = Vec::new();
        for (index, ends) in self.unbonded.iter().flatten().enumerate() {
            let [a, b] = point(ends, units);
            // A length that was typed may be off in its fourth digit.
            if a.min(b) < 0.0 || a.max(b) > 1.001 * length {
                let cause = format!(
                    "this stretch lies beyond the bar, which is {} {} long",
                    rounded(length),
                    units.length()
                );
                return Err(key
                    .join(index)
                    .fault(cause)
                    .hint("give distances along the bar, from its start"));
            }
            sleeves.push([a.min(b), a.max(b)]);
        }
        sleeves.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Ok(sleeves)
    }

    fn paths(&self, key: &Key, scope: Scope) -> Result<Vec<Vec<Point>>, InputError> {
        const FORMS: &str = "a bar takes one of `line`, `arc`, `ring`, `mat`, `layer` and `group`";
        let is_typed = self.line.is_some() || self.arc.is_some() || self.mat.is_some();
        if let Some(ring) = &self.ring {
            if is_typed || self.layer.is_some() || self.group.is_some() {
                return Err(key.fault(FORMS));
            }
            return self.copies(vec![point(ring, scope.units)], key, scope.units);
        }
        let found = match (&self.layer, &self.group) {
            (None, None) => None,
            (Some(layer), None) if !is_typed => {
                let at = key.join("layer");
                Some(drawing::required(scope.layers, &at)?.paths(layer, &at)?)
            }
            (None, Some(group)) if !is_typed => {
                Some(bar_groups::paths(group, &key.join("group"), scope)?)
            }
            _ => return Err(key.fault(FORMS)),
        };
        if let Some(paths) = found {
            let copies = paths
                .into_iter()
                .map(|path| self.copies(path, key, scope.units));
            return Ok(copies.collect::<Result<Vec<_>, _>>()?.concat());
        }
        let mut path: Vec<Point> = match (&self.line, &self.arc, &self.mat, &self.repeat) {
            (Some(line), None, None, _) => line.iter().map(|at| point(at, scope.units)).collect(),
            (None, Some(points), None, _) => {
                arc(points.map(|at| point(&at, scope.units)), &key.join("arc"))?
            }
            (None, None, Some(mat), None) => return mat.paths(&key.join("mat"), scope),
            (None, None, Some(_), Some(_)) => {
                return Err(key
                    .join("repeat")
                    .fault("a mat repeats by its `spacing`")
                    .in_name());
            }
            _ => return Err(key.fault(FORMS)),
        };
        path.dedup();
        if path.len() < 2 {
            return Err(key
                .join("line")
                .fault("the bar has no length")
                .hint("give two different points or more"));
        }
        self.copies(path, key, scope.units)
    }

    fn copies(
        &self,
        path: Vec<Point>,
        key: &Key,
        units: &Units,
    ) -> Result<Vec<Vec<Point>>, InputError> {
        match &self.repeat {
            Some(repeat) => repeat.copies(&path, units, &key.join("repeat")),
            None => Ok(vec![path]),
        }
    }

    fn steel(&self, key: &Key, units: &Units) -> Result<Steel, InputError> {
        let young = self.young.unwrap_or(Stress::of(200.0, "GPa"));
        let mut steel = Steel::elastic(young.positive(units, &key.join("young"))?);
        steel.yield_strength = (self
            .yield_strength
            .map(|it| it.positive(units, &key.join("yield_strength"))))
        .transpose()?;
        let strength = (self
            .tensile_strength
            .map(|it| it.positive(units, &key.join("tensile_strength"))))
        .transpose()?;
        let (strain, young) = (self.ultimate_strain.map(|it| it.get(units)), steel.young);
        // Data sheets round the three values of a brittle bar each by itself.
        let is_elastic =
            |stress: f64| strain.is_none_or(|strain| (strain * young / stress - 1.0).abs() < 0.25);
        steel.rupture = match (steel.yield_strength, strength, strain) {
            (_, None, None) => None,
            (None, None, Some(_)) => {
                return Err(key.join("ultimate_strain").fault(
                    "a bar that ruptures needs a `yield_strength` or a `tensile_strength`",
                ));
            }
            (yielding, Some(stress), _)
                if yielding.is_none_or(|it| it == stress) && is_elastic(stress) =>
            {
                steel.yield_strength = None;
                Some([stress / young, stress])
            }
            (None, Some(stress), _) => {
                let cause = format!(
                    "without a `yield_strength` the bar is elastic until it breaks, at a strain of {}",
                    rounded(stress / young)
                );
                return Err((key.join("ultimate_strain").fault(cause))
                    .hint("give the `yield_strength`, or leave this out"));
            }
            (Some(_), Some(_), None) => {
                return Err((key
                    .join("tensile_strength")
                    .fault("a `tensile_strength` beyond the yield needs an `ultimate_strain`"))
                .hint("for usual bars it is about 0.05"));
            }
            (Some(yielding), strength, Some(strain)) => {
                Some([strain, strength.unwrap_or(yielding)])
            }
        };
        Ok(steel)
    }
}

impl<'de> Deserialize<'de> for Anchored {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::default())
    }
}

impl Visitor<'_> for Anchored {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("true, false, \"start\" or \"end\"")
    }

    fn visit_bool<E: de::Error>(self, both: bool) -> Result<Self, E> {
        Ok(Self([both; 2]))
    }

    fn visit_str<E: de::Error>(self, end: &str) -> Result<Self, E> {
        match end {
            "start" | "end" => Ok(Self([end == "start", end == "end"])),
            _ => Err(E::invalid_value(de::Unexpected::Str(end), &self)),
        }
    }
}

impl JsonSchema for Anchored {
    fn schema_name() -> Cow<'static, str> {
        "Anchored".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "enum": [true, false, "start", "end"] })
    }
}
