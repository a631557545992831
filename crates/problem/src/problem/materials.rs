//! `[materials.NAME]`.

use super::ageing::AgeingTable;
use super::confinement::ConfinementTable;
use super::heat::{HydrationTable, ThermalKeys};
use super::time_units::{Celsius, Conductivity, SpecificHeat};
use std::sync::Arc;

use crackel_findings::Filled;
use crackel_input::Units;
use crackel_input::diagnostic::{listing, rounded};
use crackel_input::units::{GRAVITY, LENGTH, Unit};
use crackel_mechanics::{
    Bilinear, Crushing, Exponential, Fracture, Hordijk, Interlock, Linear, Material, Softening,
    Table, with_fibres,
};
use crackel_mesh::Mesh;
use schemars::JsonSchema;
use serde::Deserialize;

use super::forms::{Named, OrList};
use super::fractile::Scatter;
use super::key::{InputError, Key};
use super::places::{Parts, Scope};
use super::presets::{self, Filler};
use super::quantity::{
    Density, Dimension, FractureEnergy, Length, Quantity, Stress, millimetre_and_megapascal,
};
use super::scatter::ScatterTable;
use super::temperature_units::Kelvin;

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct MaterialTable {
    /// The cells of this material. One material may leave it out, and takes all the other cells.
    pub regions: Option<Parts>,
    /// Their extent out of the plane, in place of the model's.
    pub thickness: Option<Length>,
    /// "concrete", or a class such as "C30/37". It fills the keys that are left out with the mean values of Model Code 2010.
    pub preset: Option<String>,
    /// Young's modulus. It is required without a preset.
    pub young: Option<Stress>,
    /// Poisson's ratio. It is required without a preset.
    poisson: Option<f64>,
    /// Mass per volume, for a `self_weight` load.
    pub density: Option<Density>,
    /// Strain per kelvin, for a `temperature` load and for heat that flows.
    pub expansion: Option<Kelvin<true>>,
    /// How far it has shrunk on its bonded bars before the run starts, as a strain. It does nothing without bars.
    #[schemars(range(min = 0, max = 0.002))]
    pub autogenous_shrinkage: Option<f64>,
    /// Turns on the growth of strength and stiffness, creep and shrinkage, by Model Code 2010. The other keys are those at 28 days.
    pub ageing: Option<AgeingTable>,
    /// Turns on the heat of hydration, and its flow.
    pub hydration: Option<HydrationTable>,
    /// Where heat flows, the temperature that it starts with, in °C. The default is the mean of the air.
    temperature: Option<Celsius>,
    /// Where heat flows, its conductivity in W/(m K). The default is 2.2.
    conductivity: Option<Conductivity>,
    /// Where heat flows, its specific heat in J/(kg K). The default is 1000.
    specific_heat: Option<SpecificHeat>,
    /// The stress at which a crack forms. Without it the material never cracks.
    pub tensile_strength: Option<Stress>,
    /// The work that separates a unit area.
    pub fracture_energy: Option<FractureEnergy>,
    /// The shape of the softening curve: a name, or a list of [opening, stress] points, which may rise again.
    softening: Option<OrList<Law, Vec<(Length, Stress)>>>,
    /// The residual strengths of a fibre concrete, by EN 14651. They give its softening curve a tail.
    pub fibres: Option<FibresTable>,
    /// The mean cylinder strength. Without a `crushing_energy`, compression beyond it only raises a warning.
    pub compressive_strength: Option<Stress>,
    /// The work after the peak that crushes a unit section. It turns on crushing, and needs `compressive_strength`.
    pub crushing_energy: Option<FractureEnergy>,
    /// The hoops that confine it, where the model does not have them as bars round an axis. It needs `crushing_energy`.
    pub confinement: Option<ConfinementTable>,
    /// The coefficient of friction between the faces of a crack that has shut. The default is 0.7.
    pub friction: Option<f64>,
    /// The size of the largest aggregate. It turns on aggregate interlock, and needs `compressive_strength`.
    pub aggregate_size: Option<Length>,
    /// A random field of tensile strength.
    strength_scatter: Option<ScatterTable>,
    /// For `crackel assess`: the 5 % fractile of its compressive strength, or else of its tensile one.
    characteristic_strength: Option<Stress>,
    /// The coefficient of variation of that strength, in place of `characteristic_strength`.
    variation: Option<f64>,
    /// The number of samples from which `variation` is known. The default is very many.
    samples: Option<usize>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "a table, as in { fR1 = 3.2, fR3 = 2.9 }"
)]
pub(super) struct FibresTable {
    /// The mean residual flexural strength at a mouth opening of 0.5 mm.
    #[serde(rename = "fR1")]
    pub first: Stress,
    /// That at 2.5 mm.
    #[serde(rename = "fR3")]
    pub third: Stress,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Law {
    /// The default without a preset, and the law of the paper.
    Exponential,
    /// A straight line.
    Linear,
    /// Petersson's two lines.
    Bilinear,
    /// The curve of Cornelissen, Hordijk and Reinhardt, which a preset takes.
    Hordijk,
}

/// Twice what the densest concretes reach.
const MOST_SHRINKAGE: f64 = 0.002;

pub(super) fn key(name: &str) -> Key {
    Key::new("materials").join(name)
}

impl MaterialTable {
    pub fn scatter(&self) -> Scatter {
        Scatter {
            characteristic: self.characteristic_strength,
            variation: self.variation,
            samples: self.samples,
        }
    }

    pub fn thermal_keys(&self) -> ThermalKeys<'_> {
        ThermalKeys {
            hydration: self.hydration.as_ref(),
            temperature: self.temperature,
            conductivity: self.conductivity,
            specific_heat: self.specific_heat,
            density: self.density,
        }
    }

    /// Gives the keys that are left out the values of the preset, if there is one.
    pub fn fill(
        &mut self,
        name: &str,
        (units, has_bars): (&Units, bool),
        list: &mut Vec<Filled>,
    ) -> Result<(), InputError> {
        let (key, Some(preset)) = (key(name), &self.preset) else {
            return Ok(());
        };
        let mut filler = Filler {
            key: key.clone(),
            list,
        };
        let blamed = key.join(if self.compressive_strength.is_some() {
            "compressive_strength"
        } else {
            "preset"
        });
        if let Some(strength) = presets::class_strength(preset, &key.join("preset"))? {
            filler.quantity(
                "compressive_strength",
                &mut self.compressive_strength,
                strength,
                "MPa",
            );
        }
        let strength = self.compressive_strength.ok_or_else(|| {
            (blamed.fault("this preset needs the mean `compressive_strength`"))
                .hint("add it, or name a class such as \"C30/37\"")
        })?;
        let [young, tensile, energy] = presets::concrete(strength.get_in(units, "MPa"), &blamed)?;
        filler.quantity("young", &mut self.young, young, "MPa");
        filler.fill(("poisson", &mut self.poisson), (0.2, ""), |it| it);
        if !matches!(self.softening, Some(OrList::List(_))) {
            filler.quantity(
                "tensile_strength",
                &mut self.tensile_strength,
                tensile,
                "MPa",
            );
            filler.quantity("fracture_energy", &mut self.fracture_energy, energy, "N/m");
            // It was measured on concrete, and the Dutch guideline RTD 1016 takes it with these values.
            filler.choice(
                ("softening", &mut self.softening),
                "hordijk",
                OrList::Single(Law::Hordijk),
            );
        }
        // Nakamura and Higai (2001).
        let crushing = 8.8 * strength.get_in(units, "MPa").sqrt();
        filler.quantity(
            "crushing_energy",
            &mut self.crushing_energy,
            crushing,
            "N/mm",
        );
        filler.quantity("aggregate_size", &mut self.aggregate_size, 16.0, "mm");
        filler.quantity("density", &mut self.density, 2400.0, "kg/m^3");
        filler.fill(("expansion", &mut self.expansion), (1e-5, "/K"), Kelvin);
        // With `ageing`, that follows from the day on which the run starts.
        if has_bars && self.ageing.is_none() {
            let shrinkage = presets::basic_shrinkage(strength.get_in(units, "MPa"));
            filler.fill(
                ("autogenous_shrinkage", &mut self.autogenous_shrinkage),
                (shrinkage, ""),
                |it| it,
            );
        }
        Ok(())
    }

    /// The faults of the values that are wrong each by itself.
    pub fn out_of_range(&self, name: &str, units: &Units) -> impl Iterator<Item = InputError> {
        fn negative<D: Dimension>(
            value: Option<Quantity<D>>,
            units: &Units,
            key: Key,
        ) -> Option<InputError> {
            value?.positive(units, &key).err()
        }
        let key = |property| key(name).join(property);
        let poisson = self
            .poisson
            .filter(|&poisson| poisson <= -1.0 || poisson >= 0.5);
        let faults = [
            negative(self.young, units, key("young")),
            self.thickness.filter(|it| it.get(units) <= 0.0).map(|_| {
                key("thickness")
                    .fault("the thickness must be positive")
                    .alone()
            }),
            negative(
                self.fibres.map(|it| it.first),
                units,
                key("fibres").join("fR1"),
            ),
            negative(
                self.fibres.map(|it| it.third),
                units,
                key("fibres").join("fR3"),
            ),
            poisson.map(|_| {
                key("poisson")
                    .fault("Poisson's ratio must lie above -1 and below 0.5")
                    .alone()
            }),
            negative(self.density, units, key("density")),
            (self.autogenous_shrinkage)
                .filter(|strain| !(0.0..=MOST_SHRINKAGE).contains(strain))
                .map(|_| {
                    key("autogenous_shrinkage")
                        .fault(format!(
                            "the shrinkage must lie between 0 and {MOST_SHRINKAGE}"
                        ))
                        .hint("it is a strain, such as 1e-4")
                }),
            negative(self.tensile_strength, units, key("tensile_strength")),
            negative(self.fracture_energy, units, key("fracture_energy")),
            negative(
                self.compressive_strength,
                units,
                key("compressive_strength"),
            ),
            negative(self.crushing_energy, units, key("crushing_energy")),
            negative(self.aggregate_size, units, key("aggregate_size")),
        ];
        faults.into_iter().flatten()
    }

    pub fn resolve(&self, name: &str, units: &Units) -> Result<Material, InputError> {
        let key = key(name);
        let missing = |name: &str| {
            key.fault(format!("the key `{name}` is missing"))
                .hint("give it, or a `preset` such as \"C30/37\"")
        };
        let young = self
            .young
            .ok_or_else(|| missing("young"))?
            .positive(units, &key.join("young"))?;
        let poisson = self.poisson.ok_or_else(|| missing("poisson"))?;
        self.out_of_range(name, units).next().map_or(Ok(()), Err)?;
        let mut material = Material::elastic(name, young, poisson);
        if let Some(density) = self.density {
            let gravity = units.convert(GRAVITY, Unit::si(LENGTH));
            material.unit_weight = gravity * density.positive(units, &key.join("density"))?;
        }
        if let Some(strength) = self.compressive_strength {
            material.compressive_strength =
                Some(strength.positive(units, &key.join("compressive_strength"))?);
        }
        if let Some(energy) = self.crushing_energy {
            let key = key.join("crushing_energy");
            let strength = material.compressive_strength.ok_or_else(|| {
                (key.fault("crushing needs the material's `compressive_strength`"))
                    .hint("give the mean cylinder strength, such as \"38 MPa\"")
            })?;
            let scales = millimetre_and_megapascal(units);
            material.crushing = Some(Crushing::new(
                energy.positive(units, &key)?,
                strength,
                scales,
            ));
        }
        if let Some(table) = &self.confinement {
            let key = key.join("confinement");
            let crushing = material.crushing.as_mut().ok_or_else(|| {
                (key.fault("confinement acts on crushing, which this material does not have"))
                    .hint("give a `preset`, or the `crushing_energy`")
            })?;
            crushing.confining_pressure =
                table.pressure(&key, units, material.compressive_strength.unwrap_or(0.0))?;
        }
        material.expansion = self.expansion.map(|it| it.0);
        if let Some(table) = &self.ageing {
            let key = key.join("ageing");
            if material.compressive_strength.is_none() {
                return Err(key
                    .fault("ageing needs the material's `compressive_strength`")
                    .hint("give the mean cylinder strength at 28 days, or a `preset`"));
            }
            material.ageing = Some(table.resolve(&key, units)?);
        }
        material.autogenous_shrinkage = self.autogenous_shrinkage.unwrap_or(0.0);
        material.thickness = self.thickness.map(|it| it.get(units));
        material.fracture = self.fracture(units, &key)?;
        self.add_fibres(&mut material, units, &key.join("fibres"))?;
        self.describe_faces(&mut material, units, &key)?;
        Ok(material)
    }

    fn add_fibres(
        &self,
        material: &mut Material,
        units: &Units,
        key: &Key,
    ) -> Result<(), InputError> {
        let Some(FibresTable { first, third }) = self.fibres else {
            return Ok(());
        };
        if matches!(self.softening, Some(OrList::List(_))) {
            return Err(key
                .fault("a material takes `fibres` or a list for `softening`, not both")
                .in_name());
        }
        let fracture = material.fracture.as_mut().ok_or_else(|| {
            (key.fault("fibres need a matrix that cracks")).hint("give a `preset`, or the `tensile_strength` and `fracture_energy` without the fibres")
        })?;
        let table = with_fibres(
            fracture,
            material.young,
            [first.get(units), third.get(units)],
            millimetre_and_megapascal(units)[0],
        )
        .map_err(|cause| key.fault(cause))?;
        fracture.fracture_energy = table.fracture_energy();
        fracture.softening = Arc::new(table);
        Ok(())
    }

    fn describe_faces(
        &self,
        material: &mut Material,
        units: &Units,
        key: &Key,
    ) -> Result<(), InputError> {
        let given = [
            ("friction", self.friction.is_some()),
            ("aggregate_size", self.aggregate_size.is_some()),
        ];
        if let Some((name, _)) = given
            .into_iter()
            .find(|&(_, given)| given && material.fracture.is_none())
        {
            return Err(key
                .join(name)
                .fault(format!("`{name}` acts in cracks, but this material has no `tensile_strength`, and never cracks"))
                .hint("a flaw takes its own `friction`"));
        }
        material.friction = self.friction.unwrap_or(material.friction);
        if !(material.friction >= 0.0 && material.friction.is_finite()) {
            return Err(key
                .join("friction")
                .fault("the coefficient of friction must be zero or more"));
        }
        if let Some(size) = self.aggregate_size {
            let key = key.join("aggregate_size");
            if material.compressive_strength.is_none() {
                return Err(key
                    .fault("aggregate interlock needs the material's `compressive_strength`")
                    .hint("give the mean cylinder strength, such as \"38 MPa\""));
            }
            let [millimetre, megapascal] = millimetre_and_megapascal(units);
            material.interlock = Some(Interlock::new(
                size.positive(units, &key)?,
                millimetre,
                megapascal,
            ));
        }
        Ok(())
    }

    fn fracture(&self, units: &Units, key: &Key) -> Result<Option<Fracture>, InputError> {
        let strength = self
            .tensile_strength
            .map(|value| value.positive(units, &key.join("tensile_strength")));
        let energy = self
            .fracture_energy
            .map(|value| value.positive(units, &key.join("fracture_energy")));
        let (mut strength, mut energy) = (strength.transpose()?, energy.transpose()?);
        let softening: Arc<dyn Softening> = match &self.softening {
            None | Some(OrList::Single(Law::Exponential)) => Arc::new(Exponential),
            Some(OrList::Single(Law::Linear)) => Arc::new(Linear),
            Some(OrList::Single(Law::Bilinear)) => Arc::new(Bilinear),
            Some(OrList::Single(Law::Hordijk)) => Arc::new(Hordijk),
            Some(OrList::List(points)) => {
                let points: Vec<_> = points
                    .iter()
                    .map(|(opening, stress)| [opening.get(units), stress.get(units)])
                    .collect();
                let table =
                    Table::new(&points).map_err(|cause| key.join("softening").fault(cause))?;
                strength.get_or_insert(table.tensile_strength());
                energy.get_or_insert(table.fracture_energy());
                Arc::new(table)
            }
        };
        match (strength, energy) {
            (Some(strength), Some(energy)) => {
                let mut fracture = Fracture::new(strength, energy);
                fracture.softening = softening;
                Ok(Some(fracture))
            }
            (Some(_), None) => Err(key
                .fault("a material with a `tensile_strength` needs a `fracture_energy` too")
                .hint("for concrete it is about \"100 N/m\"")),
            (None, None) if self.softening.is_none() && self.strength_scatter.is_none() => Ok(None),
            (None, _) => Err(key
                .fault("this material has properties of cracking, but no `tensile_strength`")
                .hint("add it, or remove `fracture_energy`, `softening` and `strength_scatter` so that it never cracks")),
        }
    }
}

/// The index of each cell's material.
pub(super) fn assign(
    tables: &Named<MaterialTable>,
    scope: Scope,
) -> Result<Vec<usize>, InputError> {
    let names: Vec<&str> = tables.names().collect();
    let mut owners: Vec<Option<usize>> = vec![None; scope.mesh.cells.len()];
    let mut takes_rest = None;
    for (index, (name, table)) in tables.iter().enumerate() {
        let Some(regions) = &table.regions else {
            if let Some(other) = takes_rest.replace(index) {
                let message = format!("neither `{}` nor `{name}` says where it lies", names[other]);
                return Err(key(name)
                    .fault(message)
                    .hint("give `regions` to all materials but one"));
            }
            continue;
        };
        for (key, part) in regions.keyed(&key(name).join("regions")) {
            for cell in scope.cells(part, &key)? {
                if let Some(other) = owners[cell].replace(index).filter(|&other| other != index) {
                    let (cell, other) = (describe(scope.mesh, cell), names[other]);
                    return Err(key
                        .fault(format!("{cell} has two materials, `{other}` and `{name}`"))
                        .hint("a material without `regions` takes just the cells that the others leave"));
                }
            }
        }
    }
    let assigned: Option<Vec<usize>> = owners.iter().map(|owner| owner.or(takes_rest)).collect();
    assigned.ok_or_else(|| without_material(scope.mesh, &owners))
}

fn without_material(mesh: &Mesh, owners: &[Option<usize>]) -> InputError {
    let bare: Vec<usize> = (0..owners.len())
        .filter(|&cell| owners[cell].is_none())
        .collect();
    let groups = mesh
        .groups
        .iter()
        .filter(|group| group.cells.iter().any(|&cell| owners[cell].is_none()));
    let hint = match listing(groups.map(|group| group.name.as_str())) {
        names if names.is_empty() => {
            "leave out the `regions` of one material, and it takes them".to_owned()
        }
        names => format!("they lie in {names}; add that to the `regions` of a material"),
    };
    let (count, first) = (bare.len(), describe(mesh, bare[0]));
    Key::new("materials")
        .fault(format!(
            "{count} of {} cells have no material, such as {first}",
            owners.len()
        ))
        .hint(hint)
}

fn describe(mesh: &Mesh, cell: usize) -> String {
    let [x, y] = middle(mesh, cell).map(rounded);
    format!("cell {} at ({x}, {y})", mesh.cell_id(cell))
}

fn middle(mesh: &Mesh, cell: usize) -> [f64; 2] {
    let corners = mesh.cells[cell].corners();
    [0, 1].map(|axis| {
        corners
            .iter()
            .map(|&node| mesh.nodes[node][axis])
            .sum::<f64>()
            / corners.len() as f64
    })
}

/// The factor on each cell's tensile strength, or nothing where no material has scatter.
pub(super) fn strength_factors(
    tables: &Named<MaterialTable>,
    cell_materials: &[usize],
    scope: Scope,
) -> Result<Vec<f64>, InputError> {
    let mut factors = Vec::new();
    for (index, (name, table)) in tables.iter().enumerate() {
        let Some(scatter) = &table.strength_scatter else {
            continue;
        };
        let field = scatter.resolve(scope.units, &key(name).join("strength_scatter"))?;
        factors.resize(cell_materials.len(), 1.0);
        for cell in (0..factors.len()).filter(|&cell| cell_materials[cell] == index) {
            factors[cell] = field.at(middle(scope.mesh, cell));
        }
    }
    Ok(factors)
}
