//! The cells that initial flaws cross.

use std::collections::BTreeMap;

use crackel_mesh::Point;

use crate::specimen::Specimen;
use crate::tensor::{add_scaled, norm, scaled, sub, turned};
use crate::{Flaw, FlawKind, ModelError, Subject};

/// The piece of a flaw inside one cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub kind: FlawKind,
    pub normal: Point,
    pub centre: Point,
    pub length: f64,
}

/// The cut of each crossed cell. Where flaws meet in a cell, the longer piece stands for both.
pub(crate) fn cut_cells(specimen: &Specimen) -> Result<BTreeMap<usize, Cut>, ModelError> {
    let mut cuts: BTreeMap<usize, Cut> = BTreeMap::new();
    for (index, flaw) in specimen.model.flaws.iter().enumerate() {
        let pieces = trace(specimen, flaw).map_err(|cause| {
            ModelError::new(Subject::Flaw(index), format!("flaw {} {cause}", index + 1))
        })?;
        for (cell, cut) in pieces {
            if cuts
                .get(&cell)
                .is_none_or(|other| other.length < cut.length)
            {
                cuts.insert(cell, cut);
            }
        }
    }
    Ok(cuts)
}

fn trace(specimen: &Specimen, flaw: &Flaw) -> Result<Vec<(usize, Cut)>, &'static str> {
    if !flaw.path.iter().flatten().all(|value| value.is_finite()) {
        return Err("has a point that is not a finite number");
    }
    if matches!(flaw.kind, FlawKind::Closed { friction } if !(friction >= 0.0 && friction.is_finite()))
    {
        return Err("needs a friction coefficient of zero or more");
    }
    let legs = flaw
        .path
        .windows(2)
        .map(|leg| (leg[0], sub(leg[1], leg[0])));
    let legs: Vec<(Point, Point)> = legs.filter(|leg| norm(leg.1) > 0.0).collect();
    if legs.is_empty() {
        return Err("needs two different points");
    }
    let (mut pieces, mut inside) = (Vec::new(), 0.0);
    for cell in 0..specimen.cell_count() {
        let shape = specimen.shape(cell);
        let (mut chord, mut moment, mut length) = ([0.0; 2], [0.0; 2], 0.0);
        for &(start, leg) in &legs {
            // A flaw drawn along mesh lines falls to one side of them.
            let start = add_scaled(start, 1e-7, turned(leg));
            let Some([enter, leave]) = shape.clip(start, leg) else {
                continue;
            };
            let (enter, leave) = (enter.max(0.0), leave.min(1.0));
            if enter < leave {
                let piece = (leave - enter) * norm(leg);
                chord = add_scaled(chord, leave - enter, leg);
                moment = add_scaled(moment, piece, add_scaled(start, 0.5 * (enter + leave), leg));
                length += piece;
            }
        }
        inside += length;
        if norm(chord) > 0.0 {
            let (along, centre) = (
                scaled(chord, norm(chord).recip()),
                scaled(moment, length.recip()),
            );
            // A cell is cut through or not at all, so a tip goes to the nearer of its two edges.
            if shape
                .clip(centre, along)
                .is_some_and(|[enter, leave]| length >= 0.5 * (leave - enter))
            {
                pieces.push((
                    cell,
                    Cut {
                        kind: flaw.kind,
                        normal: turned(along),
                        centre,
                        length,
                    },
                ));
            }
        }
    }
    // An edge flaw is often drawn from a little outside; one that is mostly outside is a slip.
    if inside < 0.5 * legs.iter().map(|leg| norm(leg.1)).sum::<f64>() {
        return Err("lies outside the body for more than half its length");
    }
    if pieces.is_empty() {
        return Err("is shorter than the elements around it; refine the mesh there");
    }
    Ok(pieces)
}
