//! Finds values that are possible, but more likely a slip.

use std::ops::RangeInclusive;

use crackel_input::Units;
use crackel_input::diagnostic::rounded;
use crackel_input::units::{LENGTH, Unit};
use crackel_mechanics::{Action, Drive, Model, Profile};

use super::file::File;
use super::key::{InputError, Key};
use super::usual_range::unusual;
use super::{bar_plausibility, joints, loads, materials};

// Each range runs from weak mortar or soft rock to ceramics, steel platens or fibre concrete.
// A slip by a thousand in a value that is usual for concrete falls outside it.
const YOUNG_GPA: RangeInclusive<f64> = 0.1..=2000.0;
const TENSILE_MPA: RangeInclusive<f64> = 0.01..=500.0;
const COMPRESSIVE_MPA: RangeInclusive<f64> = 0.2..=5000.0;
const FRACTURE_N_PER_M: RangeInclusive<f64> = 0.5..=40_000.0;
const CRUSHING_N_PER_MM: RangeInclusive<f64> = 1.0..=1000.0;
const DENSITY_KG_PER_M3: RangeInclusive<f64> = 50.0..=25_000.0;
const AGGREGATE_MM: RangeInclusive<f64> = 0.5..=300.0;
const BEDDING_MPA_PER_M: RangeInclusive<f64> = 0.5..=20_000.0;
const WATER_KG_PER_M3: RangeInclusive<f64> = 500.0..=3000.0;
const EXPANSION: RangeInclusive<f64> = 1e-7..=1e-4;

/// Beyond this the change is more likely a temperature in kelvin, and concrete no longer has its properties.
const HOTTEST: f64 = 200.0;

/// The cement paste alone shrinks by less.
const MOST_SHRINKAGE: f64 = 5e-3;

/// The depth of water over the size of the body. Metres for millimetres, or the reverse, fall outside it.
const DEPTH: RangeInclusive<f64> = 0.005..=100.0;

/// The roughest joints in rock reach about 75°.
const STEEPEST_FRICTION: f64 = 4.0;

/// Specimens are rarely deeper than they are wide, and a mesh in metres read as millimetres
/// makes them hundreds of times so.
const DEEPEST: f64 = 20.0;

/// A mesh in millimetres read as metres makes a specimen thousands of times as wide as it is thick.
const THINNEST: f64 = 2000.0;

/// Strains are taken as small, and concrete has parted long before a tenth of its size.
const LONGEST_STROKE: f64 = 0.1;

pub(super) fn find(file: &File, model: &Model, units: &Units) -> Vec<InputError> {
    let mut slips = Vec::new();
    for (name, table) in file.materials.iter() {
        let key = |property| materials::key(name).join(property);
        slips.extend([
            unusual(table.young, key("young"), YOUNG_GPA, "GPa", units),
            unusual(
                table.tensile_strength,
                key("tensile_strength"),
                TENSILE_MPA,
                "MPa",
                units,
            ),
            unusual(
                table.compressive_strength,
                key("compressive_strength"),
                COMPRESSIVE_MPA,
                "MPa",
                units,
            ),
            unusual(
                table.fracture_energy,
                key("fracture_energy"),
                FRACTURE_N_PER_M,
                "N/m",
                units,
            ),
            unusual(
                table.aggregate_size,
                key("aggregate_size"),
                AGGREGATE_MM,
                "mm",
                units,
            ),
            unusual(
                table.crushing_energy,
                key("crushing_energy"),
                CRUSHING_N_PER_MM,
                "N/mm",
                units,
            ),
            steep(table.friction, key("friction")),
            (table
                .expansion
                .filter(|it| it.0 != 0.0 && !EXPANSION.contains(&it.0)))
            .map(|it| {
                (key("expansion").fault(format!("an expansion of {} per kelvin is unusual", it.0)))
                    .hint("for concrete it is about 1e-5")
            }),
            unusual(
                table.density,
                key("density"),
                DENSITY_KG_PER_M3,
                "kg/m^3",
                units,
            ),
        ]);
    }
    slips.extend(bar_plausibility::find(file, units));
    for (name, table) in file.joints.iter() {
        let key = |property| joints::key(name).join(property);
        slips.extend([
            steep(Some(table.friction), key("friction")),
            unusual(
                table.tensile_strength,
                key("tensile_strength"),
                TENSILE_MPA,
                "MPa",
                units,
            ),
            unusual(
                table.fracture_energy,
                key("fracture_energy"),
                FRACTURE_N_PER_M,
                "N/m",
                units,
            ),
        ]);
    }
    for (index, table) in file.supports.iter().enumerate() {
        let key = |property| Key::new("supports").join(index).join(property);
        slips.push(steep(table.friction, key("friction")));
        slips.push(unusual(
            table.bedding,
            key("bedding"),
            BEDDING_MPA_PER_M,
            "MPa/m",
            units,
        ));
    }
    let [low, high] = model.mesh.bounds();
    let size = (high[0] - low[0]).max(high[1] - low[1]);
    let length = |value| format!("{} {}", rounded(value), units.length());
    for (name, table) in file.materials.iter() {
        let widest = table
            .confinement
            .as_ref()
            .map_or(0.0, |it| it.core_size(units));
        let room = (2.0 * size).max(model.thickness);
        slips.push((widest > room).then(|| {
            let message = format!(
                "this core is {} across, but the specimen only {}",
                length(widest),
                length(size)
            );
            materials::key(name)
                .join("confinement")
                .fault(message)
                .hint(format!("a bare number is in {}", units.length()))
        }));
    }
    // A thickness of one only asks for results per unit thickness, unless the body is absurdly small.
    let per_unit = model.thickness == 1.0 && size > units.convert(1e-3, Unit::si(LENGTH));
    if !per_unit
        && !model.is_axisymmetric()
        && !(size / THINNEST..=size * DEEPEST).contains(&model.thickness)
    {
        let message = format!(
            "the specimen is {} across, but {} thick",
            length(size),
            length(model.thickness)
        );
        let hint = "if the mesh is in another unit, say so under `[mesh]`, as in `unit = \"m\"`";
        slips.push(Some(
            Key::new("model")
                .join("thickness")
                .fault(message)
                .hint(hint),
        ));
    }
    for material in &model.materials {
        // A deck is some tens of times as wide as its web.
        let odd = material
            .thickness
            .filter(|it| !(0.005..=200.0).contains(&(it / model.thickness)));
        slips.push(odd.map(|own| {
            let message = format!(
                "this material is {} thick, but the model {}",
                length(own),
                length(model.thickness)
            );
            materials::key(&material.name)
                .join("thickness")
                .fault(message)
                .hint(format!("a bare number is in {}", units.length()))
        }));
    }
    for (index, (load, (name, table))) in model.loads.iter().zip(file.loads.iter()).enumerate() {
        let water = loads::key(name).join("water");
        let density = table.water.as_ref().and_then(|water| water.density);
        slips.push(unusual(
            density,
            water.join("density"),
            WATER_KG_PER_M3,
            "kg/m^3",
            units,
        ));
        let depth = model
            .water_level(index, 1.0)
            .zip(model.water_level(index, 0.0))
            .map(|(level, foot)| level - foot);
        slips.push(
            depth
                .filter(|&depth| depth > 0.0 && !DEPTH.contains(&(depth / size)))
                .map(|depth| {
                    let message = format!(
                        "the water is {} deep, on a body {} across",
                        length(depth),
                        length(size)
                    );
                    water.join("level").fault(message).hint(format!(
                        "the level is a y coordinate, and a bare number is in {}",
                        units.length()
                    ))
                }),
        );
        slips.push(gravity_twice(&load.action, &loads::key(name)));
        slips.push(unusual_strain(&load.action, &loads::key(name)));
        let stroke = stroke(&load.action);
        slips.push((stroke > LONGEST_STROKE * size).then(|| {
            let message = format!(
                "the load moves by {}, on a specimen only {} across",
                length(stroke),
                length(size)
            );
            loads::key(&load.name)
                .join("displacement")
                .fault(message)
                .hint("check the unit of this value and of the mesh")
        }));
    }
    slips.into_iter().flatten().collect()
}

fn steep(friction: Option<f64>, key: Key) -> Option<InputError> {
    let friction = friction.filter(|&friction| friction > STEEPEST_FRICTION)?;
    Some(
        (key.fault(format!(
            "a coefficient of friction of {friction} is unusual"
        )))
        .hint("give the tangent of the angle of friction, not the angle"),
    )
}

fn gravity_twice(action: &Action, key: &Key) -> Option<InputError> {
    // In metres, centimetres, millimetres, feet and inches per second squared. Many round the first to ten.
    const GRAVITIES: [f64; 5] = [9.81, 981.0, 9810.0, 32.17, 386.1];
    let &Action::SelfWeight([x, y]) = action else {
        return None;
    };
    GRAVITIES.iter().any(|gravity| (x.hypot(y) / gravity - 1.0).abs() < 0.03).then(|| {
        let message = format!("the unit of `self_weight` is g, so this is {} times the weight; `y = -1` is likely meant", rounded(x.hypot(y)));
        key.join("self_weight").fault(message)
    })
}

fn unusual_strain(action: &Action, key: &Key) -> Option<InputError> {
    let find = |profile: &Profile, is_odd: fn(f64) -> bool| {
        profile
            .stations
            .iter()
            .map(|it| it[1])
            .find(|&value| is_odd(value))
    };
    match action {
        Action::Temperature(profile) => {
            find(profile, |change| change.abs() > HOTTEST).map(|change| {
                (key.join("temperature")
                    .fault(format!("a change of {change} K is unusual")))
                .hint("give the change of temperature, not the temperature")
            })
        }
        Action::Shrinkage(profile) => {
            find(profile, |strain| !(0.0..=MOST_SHRINKAGE).contains(&strain)).map(|strain| {
                let hint = if strain < 0.0 {
                    "a shortening is positive, so this one swells"
                } else {
                    "a bare number is a strain; 0.4 mm/m is 4e-4"
                };
                key.join("shrinkage")
                    .fault(format!("a shrinkage of {strain} is unusual"))
                    .hint(hint)
            })
        }
        _ => None,
    }
}

fn stroke(action: &Action) -> f64 {
    let [x, y] = match action {
        Action::Displacement(vector) => vector.map(Option::unwrap_or_default),
        Action::Platen(platen) => platen.drive.map(|drive| match drive {
            Some(Drive::Displacement(value)) => value,
            _ => 0.0,
        }),
        Action::Spreader(spreader) if matches!(spreader.drive, Drive::Displacement(_)) => {
            spreader.along
        }
        _ => [0.0; 2],
    };
    x.hypot(y)
}
