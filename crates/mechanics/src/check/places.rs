//! Whether loads, bearings and joints lie where they can act.

use crate::error::short;
use crate::specimen::Specimen;
use crate::{Action, Load, ModelError, Place, Subject, Warning};

pub(super) fn check(specimen: &Specimen) -> Result<(), ModelError> {
    let model = &specimen.model;
    let blame = |subject: Subject, name: String, checked: Result<(), String>| {
        checked.map_err(|cause| ModelError::new(subject, format!("{name} {cause}")))
    };
    for (index, load) in model.loads.iter().enumerate() {
        blame(
            Subject::Load(index),
            format!("load `{}`", load.name),
            check_load(specimen, load),
        )?;
    }
    for (index, support) in model
        .supports
        .iter()
        .enumerate()
        .filter(|it| it.1.bearing.is_some())
    {
        blame(
            Subject::Support(index),
            model.describe_support(index),
            on_the_mesh(specimen, &support.on),
        )?;
    }
    for (index, joint) in model.joints.iter().enumerate() {
        blame(
            Subject::Joint(index),
            format!("joint `{}`", joint.name),
            on_the_mesh(specimen, &joint.on),
        )?;
    }
    Ok(())
}

fn between(specimen: &Specimen, [a, b]: [usize; 2]) -> String {
    format!(
        "from {} to {}",
        specimen.model.describe_node(a),
        specimen.model.describe_node(b)
    )
}

fn on_the_mesh(specimen: &Specimen, place: &Place) -> Result<(), String> {
    let topology = &specimen.topology;
    if let Some(&node) = place
        .nodes
        .iter()
        .find(|&&node| topology.cells_at(node).len() == 0)
    {
        return Err(format!(
            "acts on {}, which belongs to no element",
            specimen.model.describe_node(node)
        ));
    }
    match place
        .edges
        .iter()
        .find(|&&edge| topology.find_edge(edge).is_none())
    {
        Some(&edge) => Err(format!(
            "acts on a line {} that is no edge of an element",
            between(specimen, edge)
        )),
        None => Ok(()),
    }
}

fn check_load(specimen: &Specimen, load: &Load) -> Result<(), String> {
    let topology = &specimen.topology;
    let inner = |place| {
        specimen
            .edges(place)
            .filter(|&edge| !topology.is_outer(edge))
    };
    let describe = |edge: usize| between(specimen, topology.edges[edge]);
    on_the_mesh(specimen, &load.on)?;
    if let Action::Pressure(_) | Action::VaryingPressure(_) | Action::Water(_) = load.action
        && let Some(edge) = inner(&load.on).next()
    {
        return Err(format!(
            "is a pressure, but the edge {} is inside the body",
            describe(edge)
        ));
    }
    match &load.action {
        Action::Spreader(spreader) => {
            (spreader.shares.iter()).try_for_each(|share| on_the_mesh(specimen, &share.0))
        }
        Action::Water(water) => {
            on_the_mesh(specimen, &water.uplift)?;
            let joints: Vec<usize> = (specimen.model.joints.iter())
                .flat_map(|joint| specimen.edges(&joint.on))
                .collect();
            match inner(&water.uplift).find(|edge| !joints.contains(edge)) {
                Some(edge) => Err(format!(
                    "has uplift on the edge {}, which is inside the body and no joint",
                    describe(edge)
                )),
                None => Ok(()),
            }
        }
        _ => Ok(()),
    }
}

/// A warning for each water load whose level is not above the foot of its face.
pub(super) fn dry_faces(specimen: &Specimen) -> impl Iterator<Item = Warning> + '_ {
    let model = &specimen.model;
    model.loads.iter().filter_map(|load| {
        let Action::Water(water) = &load.action else {
            return None;
        };
        let foot = load.on.nodes.iter().map(|&node| model.mesh.nodes[node][1]).fold(f64::INFINITY, f64::min);
        (water.level <= foot).then(|| Warning {
            code: "water_level".into(),
            step: 0,
            message: format!(
                "the water level of load `{}` is y = {}, below its wet face, which starts at y = {}; the load does nothing",
                load.name, short(water.level), short(foot),
            ),
        })
    })
}
