//! Where a piece of a divided cell cracks again. That is how cracks branch, meet and cross.

use crackel_laws::tensor::{Frame, dot, dyad, principal_stresses, sub, turned, unit};

use super::constants::TRANSITION_RATIO;
use super::faces::CrackInitialState;
use super::mature::Mature;
use super::young::YoungCracks;
use crate::body::Body;
use crate::body::cut::Cut;
use crate::cracking::search::SAFE;

/// A further crack, from a side of a divided cell to the crack that it has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub cut: Cut,
    pub side: usize,
    pub initial: CrackInitialState,
    /// The tension across it, over the strength.
    pub load: f64,
}

/// The branch of a divided cell that is most in tension, if any is loaded beyond `threshold`. Its hoop has
/// `weakened` it by a fraction.
pub(super) fn find(
    young: &YoungCracks,
    body: &Body,
    mature: &Mature,
    weakened: f64,
    threshold: f64,
) -> Option<Branch> {
    let cell = mature.cell;
    let (domain, pieces) = (body.domain(), body.pieces(cell)?);
    let (strength, displacements) = (
        domain.cohesion(cell)?.strength,
        pieces.gather(&body.solution),
    );
    let mut best: Option<Branch> = None;
    for piece in &pieces.list {
        let strain = piece.strain(&displacements);
        let stress = domain.elasticity(cell).stress(strain);
        let tension = principal_stresses(stress)[0];
        if tension < SAFE * strength {
            continue;
        }
        let strength = strength * (1.0 - domain.weakening(cell, || strain).max(weakened));
        let tension = tension / strength;
        if tension <= threshold {
            continue;
        }
        // Behind a tip the tension along a crack often passes the strength a little, and is soon gone again.
        // That calls for no branch. The face of a flaw has no such tension, and is where cracks start.
        let urgent = mature.is_flaw() || TRANSITION_RATIO * TRANSITION_RATIO * tension > 1.0;
        let patience = if urgent { 1.0 } else { TRANSITION_RATIO.sqrt() };
        let (shape, [first, last]) = (domain.shape(cell), piece.between);
        let along = turned(Frame::principal(strain).0.normal());
        let sides = (1..shape.sides).map(|step| (first + step) % shape.sides);
        for side in sides.take_while(|&side| side != last) {
            let [a, b] = shape.side(side);
            let fraction = match domain.topology.across(cell, side) {
                Some((other, its_side)) => match body.pieces(other) {
                    Some(beyond) => {
                        beyond.cut.crossings[its_side].map_or(0.5, |fraction| 1.0 - fraction)
                    }
                    // A thin piece's stress is unsure, so the whole cell beside it must crack first.
                    None if young.holds_together(other, unit(sub(b, a)), patience) => continue,
                    None => 0.5,
                },
                None => 0.5,
            };
            let Some(cut) = pieces.cut.with_branch(&shape, side, fraction, along) else {
                continue;
            };
            let normal = unit(turned(sub(
                cut.point(&shape, side),
                cut.far_end(&shape, side),
            )));
            let load = dot(stress, dyad(normal, normal)) / strength;
            if load > best.map_or(threshold, |best| best.load) {
                let initial = CrackInitialState::shut(normal, None);
                best = Some(Branch {
                    cut,
                    side,
                    initial,
                    load,
                });
            }
        }
    }
    best
}
