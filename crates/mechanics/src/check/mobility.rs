//! Finds parts of the body that can move without straining.
//!
//! Cells joined by edges form one rigid part. Shared nodes and ties constrain the parts' motions;
//! a motion that all constraints allow is a mechanism.

use crackel_mesh::Point;

use crate::body::{Boundary, Role};
use crate::error::short;
use crate::specimen::Specimen;
use crate::tensor::{add_scaled, norm, scaled, sub, turned};
use crate::{ModelError, Subject};

/// The search is dense in the number of parts. A mesh in more pieces has nodes that were never merged.
const MOST_PARTS: usize = 300;

pub(super) fn check(specimen: &Specimen, boundary: &Boundary) -> Result<(), ModelError> {
    let model = &specimen.model;
    let (part_of, seeds) = parts(specimen);
    if seeds.len() > MOST_PARTS {
        let message = format!(
            "the mesh falls into {} pieces that share no edge; merge its duplicate nodes",
            seeds.len()
        );
        return Err(ModelError::new(Subject::Mesh, message));
    }
    let origins: Vec<Point> = seeds
        .iter()
        .map(|&cell| specimen.shape(cell).centre())
        .collect();
    // The unknowns are each part's two shifts and its turn times the diameter, then the global unknowns.
    let motion = |part: usize, node: usize, axis: usize| {
        let lever = turned(sub(model.mesh.nodes[node], origins[part]))[axis] / specimen.diameter;
        [(3 * part + axis, 1.0), (3 * part + 2, lever)]
    };
    let globals = 3 * seeds.len();
    let mut normal =
        vec![vec![0.0; globals + boundary.roles.len()]; globals + boundary.roles.len()];
    let mut constrain = |row: &[(usize, f64)]| {
        for (&(i, a), &(j, b)) in row.iter().flat_map(|a| row.iter().map(move |b| (a, b))) {
            normal[i][j] += a * b;
        }
    };
    for node in 0..model.mesh.nodes.len() {
        let mut parts = specimen.topology.cells_at(node).map(|cell| part_of[cell]);
        let Some(first) = parts.next() else { continue };
        for (other, axis) in parts
            .filter(|&other| other != first)
            .flat_map(|other| [(other, 0), (other, 1)])
        {
            constrain(
                &[
                    motion(first, node, axis),
                    motion(other, node, axis).map(|(i, weight)| (i, -weight)),
                ]
                .concat(),
            );
        }
        for axis in 0..2 {
            if let Some(terms) = boundary.terms(2 * node + axis) {
                let floating = terms
                    .iter()
                    .map(|&(global, weight)| (global - boundary.first, weight));
                let floating =
                    floating.filter(|&(g, _)| matches!(boundary.roles[g], Role::Floating { .. }));
                let row: Vec<_> = floating
                    .map(|(g, weight)| (globals + g, -weight))
                    .chain(motion(first, node, axis))
                    .collect();
                constrain(&row);
            }
        }
    }
    for (g, _) in boundary
        .roles
        .iter()
        .enumerate()
        .filter(|(_, role)| !matches!(role, Role::Floating { .. }))
    {
        constrain(&[(globals + g, 1.0)]);
    }
    let Some(mechanism) = mechanism(normal) else {
        return Ok(());
    };
    let amount = |part: usize| [0, 1, 2].map(|k| mechanism[3 * part + k]);
    let part = (0..seeds.len())
        .max_by(|&a, &b| norm(amount(a)).total_cmp(&norm(amount(b))))
        .unwrap_or(0);
    let who = if seeds.len() == 1 {
        "the body".into()
    } else {
        format!(
            "the part of the body with {}",
            model.describe_cell(seeds[part])
        )
    };
    let how = describe(amount(part), origins[part], specimen.diameter);
    Err(ModelError::new(
        Subject::Supports,
        format!("{who} is free to {how}; add a support that holds it"),
    ))
}

/// The part of each cell, and the first cell of each part.
fn parts(specimen: &Specimen) -> (Vec<usize>, Vec<usize>) {
    let (mut part_of, mut seeds, mut stack) = (
        vec![usize::MAX; specimen.cell_count()],
        Vec::new(),
        Vec::new(),
    );
    for seed in 0..specimen.cell_count() {
        if part_of[seed] == usize::MAX {
            stack.push(seed);
            while let Some(cell) = stack.pop() {
                if std::mem::replace(&mut part_of[cell], seeds.len()) == usize::MAX {
                    stack.extend(
                        specimen
                            .topology
                            .edge_neighbours(cell)
                            .filter(|&other| part_of[other] == usize::MAX),
                    );
                }
            }
            seeds.push(seed);
        }
    }
    (part_of, seeds)
}

/// A null vector of a positive semi-definite matrix, from the first pivot that vanishes.
fn mechanism(mut matrix: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let size = matrix.len();
    let scales: Vec<f64> = (0..size).map(|i| matrix[i][i].max(1.0)).collect();
    for k in 0..size {
        // Supports a millionth of the body apart do not stop it turning.
        if matrix[k][k] < 1e-12 * scales[k] {
            let mut vector = vec![0.0; size];
            vector[k] = 1.0;
            for i in (0..k).rev() {
                vector[i] =
                    -(i + 1..=k).map(|j| matrix[i][j] * vector[j]).sum::<f64>() / matrix[i][i];
            }
            return Some(vector);
        }
        let (done, rest) = matrix.split_at_mut(k + 1);
        for row in rest.iter_mut().filter(|row| row[k] != 0.0) {
            let scale = row[k] / done[k][k];
            row.iter_mut()
                .zip(&done[k])
                .for_each(|(value, pivot)| *value -= scale * pivot);
        }
    }
    None
}

fn describe([x, y, turn]: [f64; 3], origin: Point, diameter: f64) -> String {
    let shift = norm([x, y]);
    if turn.abs() > 1e-6 * shift {
        let pole = add_scaled(origin, diameter / turn, turned([x, y]));
        let [x, y] = pole.map(|value| {
            if value.abs() < 1e-9 * diameter {
                0.0
            } else {
                short(value)
            }
        });
        return format!("turn about the point ({x}, {y})");
    }
    match scaled([x, y], shift.recip()) {
        [_, y] if y.abs() < 1e-6 => "move in x".into(),
        [x, _] if x.abs() < 1e-6 => "move in y".into(),
        [x, y] => format!("move along ({}, {})", short(x), short(y)),
    }
}
