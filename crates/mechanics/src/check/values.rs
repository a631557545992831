//! Ranges and indices, checked before anything relies on them.

use super::loading::{check_joint, check_load, check_support};
use super::ranges::{Checked, blame, check_place, finite, positive, require};
use crate::{
    Action, Control, Fracture, Material, Measure, Model, ModelError, Scheme, Stage, Subject,
};

/// Unknowns are counted in 32 bits; this is far beyond what memory allows.
const MOST_CELLS: usize = 100_000_000;

/// Far beyond any use, and small enough for steps to be counted exactly in floating point.
const MOST_STEPS: usize = 10_000_000;

pub(super) fn check(model: &Model) -> Result<(), ModelError> {
    blame(Subject::Mesh, "the mesh".into(), check_mesh(model))?;
    blame(Subject::Model, "the model".into(), check_whole(model))?;
    for (index, material) in model.materials.iter().enumerate() {
        blame(
            Subject::Material(index),
            format!("material `{}`", material.name),
            check_material(material),
        )?;
    }
    for (index, bar) in model.bars.iter().enumerate() {
        blame(
            Subject::Bar(index),
            format!("bar `{}`", bar.name),
            super::bars::check(model, index),
        )?;
    }
    for (index, support) in model.supports.iter().enumerate() {
        blame(
            Subject::Support(index),
            model.describe_support(index),
            check_support(model, support),
        )?;
    }
    for (index, joint) in model.joints.iter().enumerate() {
        let fracture = || joint.fracture.as_ref().map_or(Ok(()), check_fracture);
        blame(
            Subject::Joint(index),
            format!("joint `{}`", joint.name),
            check_joint(model, joint).and_then(|()| fracture()),
        )?;
    }
    for (index, load) in model.loads.iter().enumerate() {
        blame(
            Subject::Load(index),
            format!("load `{}`", load.name),
            check_load(model, load),
        )?;
    }
    for (index, gauge) in model.gauges.iter().enumerate() {
        let known = gauge
            .bar_ends
            .iter()
            .flatten()
            .all(|end| end.bar < model.bars.len());
        blame(
            Subject::Gauge(index),
            format!("gauge `{}`", gauge.name),
            require(known, "names a bar that the model does not have"),
        )?;
        if let Measure::Reaction { on, .. } = &gauge.measure {
            blame(
                Subject::Gauge(index),
                format!("gauge `{}`", gauge.name),
                check_place(model, on),
            )?;
        }
    }
    for (index, stage) in model.stages.iter().enumerate() {
        blame(
            Subject::Stage(index),
            format!("stage {}", index + 1),
            check_stage(model, stage),
        )?;
    }
    match beyond_the_paper(model).filter(|_| model.method.scheme == Scheme::Published) {
        Some((subject, what)) => Err(ModelError::new(
            subject,
            format!("{what} the stabilised scheme"),
        )),
        None => Ok(()),
    }
}

/// The first thing in a model that the published scheme lacks.
fn beyond_the_paper(model: &Model) -> Option<(Subject, &'static str)> {
    let interlock = (model.materials.iter()).position(|material| material.interlock.is_some());
    let crushing = (model.materials.iter()).position(|material| material.crushing.is_some());
    let rises = |fracture: &Fracture| fracture.softening.rises();
    let rising = (model.materials.iter()).position(|it| it.fracture.as_ref().is_some_and(rises));
    let lifting =
        (model.supports.iter()).position(|support| support.bearing.is_some_and(|it| !it.tension));
    let load = model
        .loads
        .iter()
        .enumerate()
        .find_map(|(index, load)| match &load.action {
            Action::Temperature(_) | Action::Shrinkage(_) => {
                Some((Subject::Load(index), "temperature and shrinkage need"))
            }
            Action::Water(water) if water.in_cracks => {
                Some((Subject::Load(index), "water in cracks needs"))
            }
            _ if load.in_cracks => Some((Subject::Load(index), "a pressure in cracks needs")),
            _ => None,
        });
    (interlock.map(|index| (Subject::Material(index), "aggregate interlock needs")))
        .or(crushing.map(|index| (Subject::Material(index), "crushing needs")))
        .or(model
            .flaws
            .first()
            .map(|_| (Subject::Flaw(0), "initial flaws need")))
        .or(model
            .joints
            .first()
            .map(|_| (Subject::Joint(0), "joints need")))
        .or(lifting.map(|index| (Subject::Support(index), "a support that cannot pull needs")))
        .or(model.bars.first().map(|_| (Subject::Bar(0), "bars need")))
        .or(load)
        .or(rising.map(|index| {
            (
                Subject::Material(index),
                "a softening curve that rises needs",
            )
        }))
        .or(model
            .second_order
            .then_some((Subject::Model, "second order needs")))
        .or(model
            .evolves()
            .then_some((Subject::Model, "time, and parts that come and go, need")))
}

fn check_mesh(model: &Model) -> Checked {
    let mesh = &model.mesh;
    require(!mesh.cells.is_empty(), "has no elements")?;
    require(
        mesh.cells.len().max(mesh.nodes.len()) <= MOST_CELLS,
        "has more than 100 million elements or nodes",
    )?;
    finite(
        mesh.nodes
            .iter()
            .chain(mesh.curved_edges.values())
            .flatten()
            .copied(),
    )?;
    let named = mesh
        .cells
        .iter()
        .flat_map(|cell| cell.corners())
        .chain(mesh.curved_edges.keys().flatten());
    require(
        named.into_iter().all(|&node| node < mesh.nodes.len()),
        "names a node that it does not have",
    )
}

fn check_whole(model: &Model) -> Checked {
    let cells = model.mesh.cells.len();
    positive(model.thickness, "thickness")?;
    require(
        model.cell_materials.len() == cells,
        "needs one material for each element",
    )?;
    require(
        model
            .cell_materials
            .iter()
            .all(|&material| material < model.materials.len()),
        "gives an element a material that it does not have",
    )?;
    require(
        [0, cells].contains(&model.strength_factors.len()),
        "needs a strength factor for each element, or none",
    )?;
    model
        .strength_factors
        .iter()
        .try_for_each(|&factor| positive(factor, "strength factor"))?;
    for (name, tolerance, range) in { model.method.numerics }.tolerances() {
        let (least, most) = range.clone().into_inner();
        let cause = format!("needs a tolerance `{name}` from {least} to {most}");
        require(range.contains(tolerance), &cause)?;
    }
    let mut wanted = model.wanted_forces.iter();
    require(
        wanted.all(|it| it.0 < model.loads.len()),
        "wants a force of a load that it does not have",
    )?;
    require(!model.loads.is_empty(), "has no load")?;
    require(!model.stages.is_empty(), "has no stage")
}

fn check_material(material: &Material) -> Checked {
    positive(material.young, "Young's modulus")?;
    (material.thickness).map_or(Ok(()), |it| positive(it, "thickness"))?;
    require(
        material.poisson > -1.0 && material.poisson < 0.5,
        "needs a Poisson's ratio above -1 and below 0.5",
    )?;
    finite([material.unit_weight])?;
    require(material.unit_weight >= 0.0, "has a negative weight")?;
    material.compressive_strength.map_or(Ok(()), |strength| {
        positive(strength, "compressive strength")
    })?;
    require(
        (0.0..=1e30).contains(&material.friction),
        "needs a friction coefficient of zero or more",
    )?;
    if let Some(crushing) = material.crushing {
        require(
            material.compressive_strength.is_some(),
            "needs a compressive strength if it is to crush",
        )?;
        positive(crushing.energy, "crushing energy")?;
        positive(crushing.peak_strain, "strain at the peak")?;
        positive(crushing.length, "length of crushing")?;
        finite([crushing.confining_pressure])?;
        require(
            crushing.confining_pressure >= 0.0,
            "has a negative confining pressure",
        )?;
    }
    if let Some(interlock) = material.interlock {
        require(
            material.compressive_strength.is_some(),
            "needs a compressive strength for its interlock",
        )?;
        positive(interlock.aggregate_size, "aggregate size")?;
        positive(interlock.millimetre, "value for a millimetre")?;
        positive(interlock.megapascal, "value for a megapascal")?;
    }
    finite(material.expansion)?;
    finite([material.autogenous_shrinkage])?;
    material.fracture.as_ref().map_or(Ok(()), check_fracture)
}

fn check_fracture(fracture: &Fracture) -> Checked {
    positive(fracture.tensile_strength, "tensile strength")?;
    positive(fracture.fracture_energy, "fracture energy")?;
    let tractions: Vec<f64> = (0..=200)
        .map(|i| fracture.softening.traction(0.05 * f64::from(i)))
        .collect();
    require(
        (tractions[0] - 1.0).abs() < 1e-6 && tractions.iter().all(|&it| it > -1e-12),
        "needs a softening curve that starts at one and is never negative",
    )?;
    require(
        fracture.softening.rises() || tractions.windows(2).all(|pair| pair[1] <= pair[0] + 1e-12),
        "needs a softening curve that never rises, or that says so",
    )
}

fn check_stage(model: &Model, stage: &Stage) -> Checked {
    require(
        stage.loads.iter().all(|&load| load < model.loads.len()),
        "names a load that the model does not have",
    )?;
    require(
        (1..=MOST_STEPS).contains(&stage.steps),
        "needs from 1 to 10 million steps",
    )?;
    require(
        stage
            .stop_at_peak_fraction
            .is_none_or(|fraction| fraction > 0.0 && fraction < 1.0),
        "needs a fraction of the peak between 0 and 1",
    )?;
    stage
        .stop_at_crack_width
        .map_or(Ok(()), |width| positive(width, "crack width to stop at"))?;
    if let Control::Factor { history } | Control::Gauge { history, .. } = &stage.control {
        finite(history.iter().copied())?;
        require(
            history.iter().any(|&value| value != 0.0),
            "has a history that never leaves zero",
        )?;
    }
    match stage.control {
        Control::Gauge { gauge, .. } => {
            let gauge = model
                .gauges
                .get(gauge)
                .ok_or("names a gauge that the model does not have")?;
            require(
                !matches!(
                    gauge.measure,
                    Measure::Reaction { .. }
                        | Measure::Section { .. }
                        | Measure::Temperature { .. }
                ),
                "can be controlled by a displacement or an opening, but not by a reaction, a section's force or a temperature",
            )
        }
        Control::ArcLength => require(
            model.method.scheme == Scheme::Stabilised,
            "has arc-length control, which needs the stabilised scheme",
        ),
        _ => Ok(()),
    }
}
