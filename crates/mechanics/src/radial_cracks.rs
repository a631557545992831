//! The distance between the radial cracks of a body of revolution, which turns their strain into a width.
//!
//! Near hoops it is the greatest spacing of Model Code 2010, 7.6.4.4, so that the width is that of the widest crack.

use std::f64::consts::TAU;

use crackel_laws::tensor::{add_scaled, norm, sub};
use crackel_mesh::{Point, distance_to_segment};

use crate::Bond;
use crate::bar_mesh::Node;
use crate::domain::Domain;

/// The concrete that bond loads reaches from a face to 2.5 times the depth of the bars, and so this many depths beyond them.
const REACH: f64 = 1.5;

/// In cells too coarse to show that, and for bars on the surface, it reaches this many diameters each way.
const LEAST_REACH: f64 = 2.5;

/// The mean bond stress over the tensile strength.
const BOND: f64 = 1.8;

/// One ring, or the hoops along a short piece.
struct Hoop<'a> {
    node: &'a Node,
    /// From the nearest face to its centre.
    depth: f64,
}

fn bonded_hoops(domain: &Domain) -> Vec<Hoop<'_>> {
    let (mesh, axis) = (&domain.model.mesh, domain.model.axis_radius());
    let outline = domain
        .topology
        .outline(mesh)
        .into_iter()
        .map(|edge| edge.map(|node| mesh.nodes[node]));
    let faces: Vec<[Point; 2]> = outline.filter(|it| it[0][0].max(it[1][0]) > axis).collect();
    let nodes = domain.bar_mesh.nodes.iter();
    let bonded = nodes.filter(|it| it.goes_round && domain.model.bars[it.bar].bond != Bond::None);
    let depth = |node: &Node| {
        faces
            .iter()
            .map(|&face| distance_to_segment(face, node.at))
            .fold(f64::INFINITY, f64::min)
    };
    bonded
        .map(|node| Hoop {
            node,
            depth: depth(node),
        })
        .collect()
}

/// For each bar, the length over which its bond loads the concrete around it to its strength. That has no end if its steel
/// gives way first, for then the first crack stays the only one.
fn transfer_lengths(domain: &Domain, hoops: &[Hoop], centres: &[Point]) -> Vec<f64> {
    let bars = &domain.model.bars;
    // The volume of that concrete, and the same times its strength.
    let mut sums = vec![[0.0; 2]; bars.len()];
    for (cell, &centre) in centres.iter().enumerate() {
        let apart = hoops.iter().map(|it| (it, norm(sub(centre, it.node.at))));
        let Some((hoop, apart)) = apart.min_by(|a, b| a.1.total_cmp(&b.1)) else {
            break;
        };
        let reach = (REACH * hoop.depth).max(LEAST_REACH * bars[hoop.node.bar].diameter);
        let share = (0.5 + (reach - apart) / domain.shape(cell).size()).clamp(0.0, 1.0);
        let strength = domain
            .cohesion(cell)
            .map_or(0.0, |it| it.strength - it.bridging());
        sums[hoop.node.bar] = add_scaled(
            sums[hoop.node.bar],
            share * domain.volume(cell),
            [1.0, strength],
        );
    }
    // Copies share theirs, as a coarse cell may hold several.
    let length = |index: usize| {
        let (bar, copies) = (
            &bars[index],
            (0..bars.len())
                .filter(|&it| bars[it].goes_round() && bars[it].name == bars[index].name),
        );
        let [concrete, cracking, steel] = copies.fold([0.0; 3], |sum, it| {
            add_scaled(sum, 1.0, [sums[it][0], sums[it][1], bars[it].volume()])
        });
        let strength = bar.steel.yield_strength.unwrap_or(bar.steel.strength());
        if steel * strength < cracking {
            f64::INFINITY
        } else {
            bar.diameter * concrete / (4.0 * BOND * steel)
        }
    };
    (0..bars.len()).map(length).collect()
}

/// That in each cell. Cracks are as close as the nearest hoops can make them, and merge with the distance from those.
pub(crate) fn spacings(domain: &Domain) -> Vec<f64> {
    let model = &domain.model;
    if !model.is_axisymmetric() {
        return Vec::new();
    }
    let centres: Vec<Point> = (0..domain.cell_count())
        .map(|cell| domain.shape(cell).centroid())
        .collect();
    let hoops = bonded_hoops(domain);
    let transfers = transfer_lengths(domain, &hoops, &centres);
    let least = model.axis_radius();
    let spacing = |&centre: &Point| {
        let near = |hoop: &Hoop| {
            let cover = norm(sub(centre, hoop.node.at)).max(hoop.depth)
                - 0.5 * model.bars[hoop.node.bar].diameter;
            2.0 * (transfers[hoop.node.bar] + cover.max(0.0))
        };
        hoops
            .iter()
            .map(near)
            .fold(TAU * centre[0] / model.radial_cracks as f64, f64::min)
            .max(least)
    };
    centres.iter().map(spacing).collect()
}
