//! What a body of revolution cannot have, and what only it can.

use super::ranges::{Checked, blame, positive, require};
use crate::domain::Domain;
use crate::error::short;
use crate::{Action, Bar, Course, Load, Measure, Model, ModelError, Scheme, Subject, Warning};

pub(super) fn check(model: &Model) -> Result<(), ModelError> {
    for (index, bar) in model.bars.iter().enumerate() {
        blame(
            Subject::Bar(index),
            format!("bar `{}`", bar.name),
            check_bar(model, index, bar),
        )?;
    }
    if !model.is_axisymmetric() {
        return Ok(());
    }
    let nodes = &model.mesh.nodes;
    let axis = model.axis_radius();
    let innermost = (0..nodes.len()).min_by(|&a, &b| nodes[a][0].total_cmp(&nodes[b][0]));
    if let Some(node) = innermost.filter(|&it| nodes[it][0] < -axis) {
        let message = format!(
            "{} has a negative radius; in a body of revolution x is the radius, so draw only the half to the right of x = 0",
            model.describe_node(node)
        );
        return Err(ModelError::new(Subject::Mesh, message));
    }
    blame(
        Subject::Model,
        "a body of revolution".into(),
        check_whole(model),
    )?;
    for (index, material) in model.materials.iter().enumerate() {
        let checked = require(
            material.thickness.is_none(),
            "has a thickness, but a body of revolution has none",
        );
        blame(
            Subject::Material(index),
            format!("material `{}`", material.name),
            checked,
        )?;
    }
    for (index, load) in model.loads.iter().enumerate() {
        blame(
            Subject::Load(index),
            format!("load `{}`", load.name),
            check_load(model, load, axis),
        )?;
    }
    for (index, gauge) in model.gauges.iter().enumerate() {
        let checked = require(
            !matches!(gauge.measure, Measure::Section { .. }),
            "is a section, which a body of revolution does not have; read a reaction instead",
        );
        blame(
            Subject::Gauge(index),
            format!("gauge `{}`", gauge.name),
            checked,
        )?;
    }
    Ok(())
}

fn check_whole(model: &Model) -> Checked {
    require(
        !model.second_order,
        "cannot have `second_order`: a shell buckles in waves round its axis, which its section does not show",
    )?;
    require(
        model.method.scheme != Scheme::Published,
        "needs the stabilised scheme",
    )?;
    require(model.radial_cracks > 0, "needs at least one radial crack")
}

fn check_bar(model: &Model, index: usize, bar: &Bar) -> Checked {
    require(
        model.is_axisymmetric() || bar.course == Course::Along,
        "goes round an axis, but the model is no body of revolution",
    )?;
    if let Course::Spaced(spacing) | Course::Hoops(spacing) = bar.course {
        positive(spacing, "spacing")?;
    }
    if !bar.goes_round() {
        return Ok(());
    }
    require(
        bar.course != Course::Ring || bar.path.len() == 1,
        "is a ring, and so needs one point",
    )?;
    let radius = bar
        .path
        .iter()
        .map(|it| it[0])
        .fold(f64::NEG_INFINITY, f64::max);
    require(
        radius > bar.diameter,
        &format!(
            "goes round the axis at a radius of {}, which must be more than its diameter",
            short(radius)
        ),
    )?;
    require(
        bar.sleeves.is_empty(),
        "goes round the axis, and so can have no stretch without bond",
    )?;
    let places =
        (model.supports.iter().map(|it| &it.on)).chain(model.loads.iter().map(|it| &it.on));
    let mut named = (places.flat_map(|it| &it.bar_ends))
        .chain(
            model
                .gauges
                .iter()
                .flat_map(|it| it.bar_ends.iter().flatten()),
        )
        .chain(model.bars.iter().flat_map(|it| it.joined.iter().flatten()));
    require(
        named.all(|it| it.bar != index),
        "goes round the axis, and so has no end to hold, load or read",
    )
}

/// A point within a `gap` of the axis lies on it.
fn check_load(model: &Model, load: &Load, gap: f64) -> Checked {
    match &load.action {
        Action::SelfWeight([x, _]) => require(*x == 0.0, "is a sideways weight, but a body of revolution can be loaded only alike all round; let it act along y"),
        Action::LineLoad(_) => Err("is a line load, which a body of revolution does not have; give a `traction`, a `pressure`, or the `force` on the whole ring".into()),
        Action::Prestress(it) => require(
            !it.post_tensioned || it.bars.iter().all(|&bar| model.bars[bar].course == Course::Along),
            "jacks bars that go round the axis or are spaced round it; leave out `post_tensioned`, and give the stress that is left after friction",
        ),
        Action::Force(_) | Action::Traction(_) | Action::Pressure(_) | Action::VaryingPressure(_) | Action::VaryingTraction(_) | Action::Water(_) => require(
            load.on.edges.is_empty() || load.on.edges.iter().flatten().any(|&node| model.mesh.nodes[node][0] > gap),
            "acts on the axis, which has no area",
        ),
        _ => Ok(()),
    }
}

/// Rings confine the concrete by themselves, so hoops that its material states as well would count twice.
pub(super) fn twice_confined(domain: &Domain) -> Option<Warning> {
    let mut hoops = domain.bar_mesh.nodes.iter().filter(|it| it.goes_round);
    let node = hoops.find(|it| {
        domain
            .material(it.cell)
            .crushing
            .is_some_and(|it| it.confining_pressure > 0.0)
    })?;
    Some(Warning {
        code: "confinement".into(),
        step: 0,
        message: format!(
            "material `{}` states its `confinement`, and bar `{}` confines it too; if these are the same hoops they count twice, so leave one out",
            domain.material(node.cell).name,
            domain.model.bars[node.bar].name
        ),
    })
}
