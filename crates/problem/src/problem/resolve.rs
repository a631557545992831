//! From the file as it is written to the model that is analysed. Each table is judged, unless it rests on one at fault.

use crackel_findings::Filled;
use crackel_findings::columns::Columns;
use crackel_input::Units;
use crackel_mechanics::{Bar, Load, Material, Model, Plane, Subject, headline};
use crackel_mesh::Mesh;

use super::file::{File, PlaneChoice};
use super::input_errors::InputErrors;
use super::key::Key;
use super::places::Scope;
use super::resolved_mesh::ResolvedMesh;
use super::setting::Setting;
use super::supports::Hold;
use super::{
    bar_ends, bars, characteristic, combinations, crack_widths, flaws, gauges, heat, joints, life,
    loads, materials, memory, plausibility, stages,
};

struct Resolver<'a> {
    file: &'a File,
    units: &'a Units,
    faults: &'a mut InputErrors,
    /// The key behind each part of the model.
    origins: Vec<(Subject, Key)>,
}

/// `None` if there are faults. Without a `resolved`, only what needs no mesh is judged.
pub(super) fn resolve(
    file: &File,
    resolved: Option<ResolvedMesh>,
    (title, units, presets): (String, Units, Vec<Filled>),
    faults: &mut InputErrors,
) -> Option<(Model, Setting)> {
    let origins = [
        (Subject::Model, "model"),
        (Subject::Mesh, "mesh"),
        (Subject::Supports, "supports"),
    ];
    let origins = origins
        .map(|(subject, key)| (subject, Key::new(key)))
        .into();
    let mut resolver = Resolver {
        file,
        units: &units,
        faults,
        origins,
    };
    let mut model = resolver.substance();
    let Some(resolved) = resolved else {
        resolver.judge_stages();
        return None;
    };
    let scope = Scope {
        mesh: &resolved.mesh,
        units: &units,
        bars: &[],
        layers: resolved.layers.as_ref(),
    };
    resolver.fill_body(&mut model, scope);
    let laid = resolver.bars(&model, scope);
    let holds = resolver.places(
        &mut model,
        Scope {
            bars: &laid,
            ..scope
        },
    );
    resolver.surfaces(&mut model, scope);
    let ResolvedMesh {
        mesh,
        flaws,
        mut notes,
        layers,
        goals,
    } = resolved;
    for group in file
        .bars
        .iter()
        .filter_map(|it| mesh.group(&it.1.group.as_ref()?.name()))
    {
        // Its lines have not been left out after all, and bars need nothing to embed them.
        let own = format!("lines of group {:?}", group.name);
        let is_of_trusses = |note: &str| {
            note.rsplit_once(": ").is_some_and(|(_, names)| {
                let is_known = |name: &str| {
                    name.starts_with("T2D") || name.eq_ignore_ascii_case("*Embedded Element")
                };
                names.split(", ").all(is_known)
            })
        };
        notes.retain(|note| !note.contains(&own) && !is_of_trusses(note));
    }
    notes.extend(
        layers
            .into_iter()
            .flat_map(|layers| layers.notes.into_inner()),
    );
    notes.extend(
        resolver
            .faults
            .take(memory::judge(mesh.cells.len() as f64))
            .flatten(),
    );
    for (key, flaw) in flaws {
        resolver
            .origins
            .push((Subject::Flaw(model.flaws.len()), key));
        model.flaws.push(flaw);
    }
    (model.mesh, model.bars) = (mesh, laid);
    if !resolver.faults.found.is_empty() {
        resolver.judge_stages();
        return None;
    }
    resolver.stages(&mut model, holds)?;
    resolver
        .faults
        .take(life::complete(file, &mut model, &units))?;
    let Resolver { origins, .. } = resolver;
    let columns = faults.take(
        Columns::new(&model, file.loads.len().max(1)).map_err(|clash| {
            let gauge = model
                .gauges
                .iter()
                .rposition(|it| it.name == clash)
                .map(Subject::Gauge);
            let key = (origins.iter().find(|it| Some(it.0) == gauge))
                .map_or(Key::new("loads"), |it| it.1.clone());
            key.fault(format!("the curve would have two columns named `{clash}`"))
                .hint("choose another name")
                .in_name()
        }),
    );
    let crack_widths = faults.take(crack_widths::resolve(
        file.crack_widths.as_ref(),
        &model,
        &units,
    ))?;
    let driven = headline::load(&model, model.stages.len() - 1);
    model.wanted_forces = crack_widths
        .forces
        .iter()
        .map(|&force| (driven, force))
        .collect();
    let substances = faults.take(characteristic::resolve(file, &model, &units));
    let safety = faults.take(file.assessment.resolve())?;
    let combinations =
        combinations::resolve((&file.combinations, &file.loads), &model, &safety, &units);
    let setting = Setting {
        combinations: faults.take(combinations)?,
        safety,
        substances: substances?,
        bar_ends: bar_ends::settle(file, &mut model, &units),
        title,
        output: file.output.clone(),
        columns: columns?,
        notes,
        presets,
        crack_widths,
        measured: None,
        air_doubts: Vec::new(),
        goals,
        slips: plausibility::find(file, &model, &units),
        flaws_outside: flaws::partly_outside(&model, &origins, &units),
        origins,
        units,
    };
    Some((model, setting))
}

impl Resolver<'_> {
    /// The model without its mesh. A material at fault has a stand-in, so that the others keep their places.
    fn substance(&mut self) -> Model {
        let (file, units) = (self.file, self.units);
        let plane = match file.model.plane {
            PlaneChoice::Stress => Plane::Stress,
            PlaneChoice::Strain => Plane::Strain,
            PlaneChoice::Axisymmetric => Plane::Axisymmetric,
        };
        let (key, is_round) = (Key::new("model"), plane == Plane::Axisymmetric);
        let thickness = self.faults.take(match (file.model.thickness, is_round) {
            (Some(thickness), false) => thickness.positive(units, &key.join("thickness")),
            (None, true) => Ok(1.0),
            (None, false) => Err(key.fault("the key `thickness` is missing")),
            (Some(_), true) => Err((key
                .join("thickness")
                .fault("a body of revolution has no thickness"))
            .hint("leave it out; x is the radius, and forces are those on the whole ring")
            .in_name()),
        });
        if file.model.radial_cracks.is_some() && !is_round {
            let fault = key
                .join("radial_cracks")
                .fault("only a body of revolution has radial cracks");
            self.faults.take::<()>(Err(fault.in_name()));
        }
        let mut model = Model::new(
            Mesh::default(),
            plane,
            thickness.unwrap_or(1.0),
            Material::elastic("", 1.0, 0.0),
        );
        model.materials.clear();
        model.second_order = file.model.second_order;
        model.radial_cracks = file
            .model
            .radial_cracks
            .map_or(model.radial_cracks, Into::into);
        for (name, table) in file.materials.iter() {
            self.origins.push((
                Subject::Material(model.materials.len()),
                materials::key(name),
            ));
            table
                .out_of_range(name, units)
                .for_each(|fault| _ = self.faults.take::<()>(Err(fault)));
            let material = self.faults.take(table.resolve(name, units));
            model
                .materials
                .push(material.unwrap_or_else(|| Material::elastic(name, 1.0, 0.0)));
        }
        for (section, noun, count) in [
            ("materials", "material", file.materials.len()),
            (
                "loads",
                "load",
                file.loads.len() + file.stage_tables().filter(|it| it.1.is_of_life()).count(),
            ),
        ] {
            if count == 0 {
                self.faults.take::<()>(Err(
                    Key::new(section).fault(format!("the problem has no {noun}"))
                ));
            }
        }
        model.method = self.faults.take(file.method.resolve()).unwrap_or_default();
        model
    }

    fn fill_body(&mut self, model: &mut Model, scope: Scope) {
        let file = self.file;
        if !self.faults.lost_entry(&["materials"]) && !model.materials.is_empty() {
            model.cell_materials = self
                .faults
                .take(materials::assign(&file.materials, scope))
                .unwrap_or_default();
        }
        model.strength_factors = self
            .faults
            .take(materials::strength_factors(
                &file.materials,
                &model.cell_materials,
                scope,
            ))
            .unwrap_or_default();
        model.joints = self
            .faults
            .take(joints::resolve(&file.joints, scope))
            .unwrap_or_default();
        let names = file.joints.names().enumerate();
        self.origins
            .extend(names.map(|(index, name)| (Subject::Joint(index), joints::key(name))));
    }

    fn bars(&mut self, model: &Model, scope: Scope) -> Vec<Bar> {
        let mut laid = Vec::new();
        // Bond is found from the concrete.
        for (name, table) in self
            .file
            .bars
            .iter()
            .take(if self.faults.touch(&["materials"]) {
                0
            } else {
                usize::MAX
            })
        {
            laid.extend(
                self.faults
                    .take(table.resolve(name, model, scope))
                    .unwrap_or_default(),
            );
        }
        self.origins.extend(
            laid.iter()
                .enumerate()
                .map(|(index, bar)| (Subject::Bar(index), bars::key(&bar.name))),
        );
        laid
    }

    /// Adds the loads and the gauges, and returns the supports.
    fn places(&mut self, model: &mut Model, scope: Scope) -> Vec<(Hold, Key)> {
        let file = self.file;
        // The ends of bars that could not be laid would be missed as places.
        let lacks_bars = file
            .bars
            .names()
            .any(|name| scope.bars.iter().all(|bar| bar.name != name))
            || self.faults.lost_entry(&["bars"]);
        let is_about_bars = |message: &str| {
            lacks_bars
                && [".start`", ".end`", "no bar `"]
                    .iter()
                    .any(|it| message.contains(it))
        };
        let mut faults = Vec::new();
        let has_substance = !self.faults.touch(&["materials", "joints"]);
        for (name, table) in file
            .loads
            .iter()
            .filter(|(_, table)| has_substance || table.water.is_none())
        {
            self.origins
                .push((Subject::Load(model.loads.len()), loads::key(name)));
            let load = table.resolve(name, model, scope).and_then(|load| {
                has_substance
                    .then(|| table.check_materials(&load, model))
                    .transpose()?;
                Ok(load)
            });
            model.loads.extend(load.map_err(|fault| faults.push(fault)));
        }
        for (name, table) in file.gauges.iter() {
            let own = table
                .resolve(name, scope)
                .map_err(|fault| faults.push(fault));
            for gauge in own.unwrap_or_default() {
                self.origins
                    .push((Subject::Gauge(model.gauges.len()), gauges::key(name)));
                model.gauges.push(gauge);
            }
        }
        let mut holds = Vec::new();
        // Where one was dropped, the others are no longer at their keys.
        for (index, table) in file
            .supports
            .iter()
            .enumerate()
            .filter(|_| !self.faults.lost_entry(&["supports"]))
        {
            let key = Key::new("supports").join(index);
            holds.extend(
                table
                    .resolve(&key, scope)
                    .map(|hold| (hold, key))
                    .map_err(|fault| faults.push(fault)),
            );
        }
        for fault in faults
            .into_iter()
            .filter(|fault| !is_about_bars(&fault.message))
        {
            self.faults.take::<()>(Err(fault));
        }
        holds
    }

    fn surfaces(&mut self, model: &mut Model, scope: Scope) {
        let days = || {
            self.file
                .stage_tables()
                .map(|it| it.1.day.map_or(0.0, |day| day.0))
        };
        let days = [
            days().next().unwrap_or(0.0),
            days().fold(f64::MIN, f64::max).max(0.0),
        ];
        for (name, table) in self.file.surfaces.iter() {
            self.origins
                .push((Subject::Surface(model.surfaces.len()), heat::key(name)));
            model.surfaces.extend(self.faults.take(table.resolve(
                name,
                self.file.air.as_ref(),
                days,
                scope,
            )));
        }
    }

    /// Finds the faults that stages have whatever their loads and gauges are.
    fn judge_stages(&mut self) {
        if !self.faults.lost_entry(&["loads", "gauges", "stages"]) {
            let [loads, gauges] = [
                Vec::from_iter(self.file.loads.names()),
                Vec::from_iter(self.file.gauges.names()),
            ];
            for fault in stages::faults(
                (&self.file.control, &self.file.stages),
                &loads,
                &gauges,
                self.units,
            ) {
                self.faults.take::<()>(Err(fault));
            }
        }
    }

    fn stages(&mut self, model: &mut Model, holds: Vec<(Hold, Key)>) -> Option<()> {
        self.judge_stages();
        for (key, stage) in self.faults.take(stages::resolve(
            (&self.file.control, &self.file.stages),
            model,
            self.units,
        ))? {
            self.origins.push((Subject::Stage(model.stages.len()), key));
            model.stages.push(stage);
        }
        if model.loads.is_empty() {
            model.loads.push(Load::idle());
        }
        for (hold, key) in holds {
            match hold {
                Hold::Plain(supports) => {
                    for support in supports {
                        self.origins
                            .push((Subject::Support(model.supports.len()), key.clone()));
                        model.supports.push(support);
                    }
                }
                Hold::Rocking(platen) => {
                    self.origins.push((Subject::Load(model.loads.len()), key));
                    // Every load is in some stage, so there is a first one; a platen holds from then on.
                    model.stages[0].loads.push(model.loads.len());
                    model.loads.push(platen);
                }
            }
        }
        Some(())
    }
}
