//! From the file as it is written to the model that is analysed.

use crackel_input::Units;
use crackel_mechanics::{Model, Plane, Subject};
use crackel_mesh::Mesh;

use super::file::{File, PlaneChoice};
use super::key::{Fault, Key};
use super::places::Scope;
use super::presets::Filled;
use super::setting::Setting;
use super::specimen::Specimen;
use super::supports::Hold;
use super::{bars, crack_widths, flaws, gauges, joints, loads, materials, slips, stages};
use crate::columns::Columns;

pub(super) fn resolve(
    file: &File,
    specimen: Specimen,
    title: String,
    units: Units,
    presets: Vec<Filled>,
) -> Result<(Model, Setting), Fault> {
    let scope = Scope {
        mesh: &specimen.mesh,
        units: &units,
        bars: &[],
    };
    let mut origins = vec![
        (Subject::Model, Key::new("model")),
        (Subject::Mesh, Key::new("mesh")),
        (Subject::Supports, Key::new("supports")),
    ];
    let plane = match file.model.plane {
        PlaneChoice::Stress => Plane::Stress,
        PlaneChoice::Strain => Plane::Strain,
    };
    let thickness = file
        .model
        .thickness
        .positive(&units, &Key::new("model").join("thickness"))?;

    let mut materials = Vec::new();
    for (name, table) in file.materials.iter() {
        origins.push((Subject::Material(materials.len()), materials::key(name)));
        materials.push(table.resolve(name, &units)?);
    }
    let Some(first_material) = materials.first().cloned() else {
        return Err(Key::new("materials").fault("the problem has no material"));
    };
    let cell_materials = materials::assign(&file.materials, scope)?;
    let strength_factors = materials::strength_factors(&file.materials, &cell_materials, scope)?;

    let mut model = Model::new(Mesh::default(), plane, thickness, first_material);
    model.materials = materials;
    model.cell_materials = cell_materials;
    model.strength_factors = strength_factors;
    model.joints = joints::resolve(&file.joints, scope)?;
    origins.extend(
        (file.joints.names().enumerate())
            .map(|(index, name)| (Subject::Joint(index), joints::key(name))),
    );
    origins.extend(
        (0..specimen.flaws.len())
            .map(|index| (Subject::Flaw(index), Key::new("flaws").join(index))),
    );

    let mut laid = Vec::new();
    for (name, table) in file.bars.iter() {
        laid.extend(table.resolve(name, &model, scope)?);
    }
    origins.extend(
        (laid.iter().enumerate()).map(|(index, bar)| (Subject::Bar(index), bars::key(&bar.name))),
    );
    let scope = Scope {
        bars: &laid,
        ..scope
    };

    for (name, table) in file.loads.iter() {
        origins.push((Subject::Load(model.loads.len()), loads::key(name)));
        model.loads.push(table.resolve(name, &model, scope)?);
    }
    if model.loads.is_empty() {
        return Err(Key::new("loads").fault("the problem has no load"));
    }
    for (name, table) in file.gauges.iter() {
        origins.push((Subject::Gauge(model.gauges.len()), gauges::key(name)));
        model.gauges.push(table.resolve(name, scope)?);
    }
    let holds = file.supports.iter().enumerate().map(|(index, table)| {
        let key = Key::new("supports").join(index);
        Ok((table.resolve(&key, scope)?, key))
    });
    let holds: Vec<(Hold, Key)> = holds.collect::<Result<_, Fault>>()?;
    (model.mesh, model.flaws, model.bars) = (specimen.mesh, specimen.flaws, laid);

    for (key, stage) in stages::resolve((&file.control, &file.stages), &model, &units)? {
        origins.push((Subject::Stage(model.stages.len()), key));
        model.stages.push(stage);
    }
    for (hold, key) in holds {
        match hold {
            Hold::Plain(supports) => {
                for support in supports {
                    origins.push((Subject::Support(model.supports.len()), key.clone()));
                    model.supports.push(support);
                }
            }
            Hold::Rocking(platen) => {
                origins.push((Subject::Load(model.loads.len()), key));
                // Every load is in some stage, so there is a first one; a platen holds from then on.
                model.stages[0].loads.push(model.loads.len());
                model.loads.push(platen);
            }
        }
    }
    let columns = Columns::new(&model, file.loads.len()).map_err(|clash| {
        let key = if file.gauges.names().any(|name| name == clash) {
            gauges::key(&clash)
        } else {
            Key::new("loads")
        };
        key.fault(format!("the curve would have two columns named `{clash}`"))
            .hint("choose another name")
            .in_name()
    })?;
    model.method = file.method.resolve()?;
    let slips = slips::find(file, &model, &units);
    let flaws_outside = flaws::partly_outside(&model, &units);
    let crack_widths = crack_widths::resolve(file.crack_widths.as_ref(), &model, &units)?;
    let output = file.output.clone();
    Ok((
        model,
        Setting {
            title,
            units,
            output,
            columns,
            notes: specimen.notes,
            presets,
            crack_widths,
            measured: None,
            measured_doubts: Vec::new(),
            slips,
            flaws_outside,
            origins,
        },
    ))
}
