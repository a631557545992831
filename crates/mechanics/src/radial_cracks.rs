//! The distance between the radial cracks of a body of revolution, which turns their strain into a width.

use std::f64::consts::TAU;

use crackel_laws::tensor::{norm, sub};

use crate::domain::Domain;
use crate::{Bar, Bond, Course};

/// The concrete that a bar loads by bond lies within this many diameters of it each way, and Model Code 2010 takes the
/// bond as this many times the tensile strength.
const REACH: f64 = 2.5;
const BOND: f64 = 1.8;

/// The mean spacing of cracks is one and a half times the least.
const MEAN: f64 = 1.5;

/// The length over which the bond of hoops loads the concrete around them to its strength.
fn transfer_length(bar: &Bar) -> f64 {
    let depth = 2.0 * REACH * bar.diameter;
    let width = if let Course::Hoops(spacing) = bar.course {
        spacing
    } else {
        depth
    };
    depth * width / (BOND * 4.0 * bar.area / bar.diameter)
}

/// That in each cell. Cracks are as close as the nearest bonded hoops can make them, and merge with the distance from those.
pub(crate) fn spacings(domain: &Domain) -> Vec<f64> {
    let model = &domain.model;
    let hoops: Vec<_> = (domain.bar_mesh.nodes.iter())
        .map(|node| (node.at, &model.bars[node.bar]))
        .filter(|(_, bar)| bar.goes_round() && bar.bond != Bond::None)
        .map(|(at, bar)| (at, transfer_length(bar), REACH * bar.diameter))
        .collect();
    let spacing = |cell: usize| {
        let at = domain.shape(cell).centroid();
        let near_hoops = hoops
            .iter()
            .map(|&(hoop, transfer, cover)| MEAN * (transfer + norm(sub(at, hoop)).max(cover)));
        near_hoops.fold(TAU * at[0] / model.radial_cracks as f64, f64::min)
    };
    (0..domain.cell_count())
        .filter(|_| model.is_axisymmetric())
        .map(spacing)
        .collect()
}
