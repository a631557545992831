//! A model as the viewer draws it. The report and the live page both start from this.

use crackel_findings::describe;
use crackel_input::Units;
use crackel_mechanics::{Action, Measure, Model, Place, Subject};
use crackel_mesh::Point;
use crackel_plot::{colour, setup};
use serde_json::{Value, json};

use crate::arrays::packed_mesh;
use crate::units::Systems;

/// A bar, a support, a load, a joint, a gauge or a flaw.
struct Part {
    kind: &'static str,
    name: String,
    subject: Subject,
    edges: Vec<[usize; 2]>,
    paths: Vec<Vec<Point>>,
}

fn tag(subject: Subject) -> String {
    format!("{subject:?}")
}

fn parts(model: &Model) -> Vec<Part> {
    let part = |kind, name: &str, subject, on: Option<&Place>, paths| {
        let edges = on.map_or(Vec::new(), |on| match on.edges.is_empty() {
            true => on.nodes.iter().map(|&node| [node; 2]).collect(),
            false => on.edges.clone(),
        });
        Part {
            kind,
            name: name.to_owned(),
            subject,
            edges,
            paths,
        }
    };
    let (mut all, mut first) = (Vec::new(), 0);
    for bars in model.bars.chunk_by(|a, b| a.name == b.name) {
        all.push(part(
            "bar",
            &bars[0].name,
            Subject::Bar(first),
            None,
            bars.iter().map(|it| it.path.clone()).collect(),
        ));
        first += bars.len();
    }
    for (index, joint) in model.joints.iter().enumerate() {
        all.push(part(
            "joint",
            &joint.name,
            Subject::Joint(index),
            Some(&joint.on),
            Vec::new(),
        ));
    }
    for (index, support) in model.supports.iter().enumerate() {
        all.push(part(
            "support",
            "",
            Subject::Support(index),
            Some(&support.on),
            Vec::new(),
        ));
    }
    for (index, surface) in model.surfaces.iter().enumerate() {
        all.push(part(
            "surface",
            &surface.name,
            Subject::Surface(index),
            Some(&surface.on),
            Vec::new(),
        ));
    }
    for (index, load) in model
        .loads
        .iter()
        .enumerate()
        .filter(|it| it.1.action != Action::Idle)
    {
        let is_support = load.action.is_idle();
        all.push(part(
            if is_support { "support" } else { "load" },
            &load.name,
            Subject::Load(index),
            Some(&load.on),
            Vec::new(),
        ));
    }
    for (index, gauge) in model.gauges.iter().enumerate() {
        let (name, path) = match gauge.measure {
            Measure::Displacement { at, .. } | Measure::Temperature { at } => {
                (Some(&*gauge.name), [at; 2])
            }
            Measure::Opening { from, to, .. } => (Some(&*gauge.name), [from, to]),
            Measure::Section { cut, .. } => (gauge.name.strip_suffix("_N"), cut),
            _ => continue,
        };
        all.extend(name.map(|name| {
            part(
                "gauge",
                name,
                Subject::Gauge(index),
                None,
                vec![path.into()],
            )
        }));
    }
    for (index, flaw) in model.flaws.iter().enumerate() {
        all.push(part(
            "flaw",
            "",
            Subject::Flaw(index),
            None,
            vec![flaw.path.clone()],
        ));
    }
    all
}

/// The wet face of each reservoir, and the side of it on which the water stands.
fn water(model: &Model) -> Value {
    let outline = model.mesh.anticlockwise_outline();
    let loads = model
        .loads
        .iter()
        .enumerate()
        .filter(|it| matches!(it.1.action, Action::Water(_)));
    let reservoir = |(index, load): (usize, &crackel_mechanics::Load)| {
        let wet = outline
            .iter()
            .filter(|&&[a, b]| load.on.edges.contains(&crackel_mesh::edge(a, b)));
        let rise: f64 = wet
            .map(|&[a, b]| model.mesh.nodes[b][1] - model.mesh.nodes[a][1])
            .sum();
        json!({ "subject": tag(Subject::Load(index)), "load": index, "column": format!("{}_level", load.name), "edges": load.on.edges, "side": rise.signum() })
    };
    loads.map(reservoir).collect()
}

/// The colour of each material, by the rank of its area as in other figures.
pub(crate) fn material_colours(model: &Model) -> Vec<&'static str> {
    let mut areas = vec![0.0; model.materials.len()];
    for (cell, &material) in model.cell_materials.iter().enumerate() {
        areas[material] += model.mesh.cell_area(cell);
    }
    let rank = |own: usize| {
        let before = |&other: &usize| (areas[other], own) > (areas[own], other);
        (0..areas.len()).filter(before).count()
    };
    (0..areas.len()).map(rank).map(colour::material).collect()
}

/// The name and the yield strength of each bar, with a number for each copy.
fn bars(model: &Model) -> Value {
    let bars = model
        .bars
        .chunk_by(|a, b| a.name == b.name)
        .flat_map(|bars| {
            let is_a_grid = bars.iter().any(|it| it.course != bars[0].course);
bars.chunk_by(|a, b| a.course == b.course).flat_map(move |bars| {
    bars.iter().zip(1..).map(move |(bar, copy)| {
        let number = if bars.len() > 1 { format!(" {copy}") } else { String::new() };
        let way = if is_a_grid && bar.goes_round() { ", round the axis" } else { "" };
        json!({ "name": format!("{}{number}{way}", bar.name), "yield": bar.steel.yield_strength, "round": bar.goes_round() })
    })
})
});
    bars.collect()
}

/// `line_of` gives the line of the problem file that a part comes from, if that is known.
pub fn scene(model: &Model, units: &Units, line_of: impl Fn(Subject) -> Option<usize>) -> Value {
    let (symbols, described) = (setup::symbols(model), describe::by_subject(model, units));
    let part = |(index, it): (usize, Part)| {
        let label = format!("{} {}", it.kind, it.name);
        let own = symbols
            .key
            .iter()
            .find(|entry| entry.0 == label.trim())
            .map(|entry| entry.1);
        let label = if it.kind == "support" {
            "support"
        } else {
            label.trim()
        };
        json!({
            "key": index,
            "kind": it.kind,
            "label": label[..1].to_uppercase() + &label[1..],
            "subject": tag(it.subject),
            "line": line_of(it.subject),
            "words": described.iter().find(|entry| entry.0 == it.subject).map_or("", |entry| &entry.1[1]),
            "colour": own.unwrap_or(colour::MEASURED),
            "edges": it.edges,
            "paths": it.paths,
        })
    };
    let all = symbols.all.iter().map(|it| {
        json!({ "at": it.at, "pixel": it.pixel, "path": it.path, "colour": it.colour, "filled": it.filled, "subject": tag(it.subject) })
    });
    let materials = model
        .materials
        .iter()
        .zip(material_colours(model))
        .map(|(it, colour)| json!({ "name": it.name, "colour": colour }));
    let [low, high] = model.mesh.bounds();
    json!({
        "units": Systems::new(units, 0.0).data(),
        "origin": low,
        "size": (high[0] - low[0]).max(high[1] - low[1]),
        "mesh": packed_mesh(model, &[]),
        "materials": materials.collect::<Value>(),
        "parts": parts(model).into_iter().enumerate().map(part).collect::<Value>(),
        "symbols": { "all": all.collect::<Value>(), "scale": symbols.scale },
        "bars": bars(model),
        "water": water(model),
        "crushedColour": colour::CRUSHED,
        "widthColours": colour::WIDTHS,
    })
}
