//! The tension that a bar can anchor between each of its pieces and a free end.
//!
//! Ribs push the concrete off their bar in a ring, which a plane model cannot see. So the stress of a ribbed bar is
//! limited by eq. 6.1-19 of Model Code 2010, beside its bond. That of a strand is limited by its length of anchorage.

mod confinement;
pub(crate) mod stations;

use crackel_laws::tensor::{cross, dot, norm, unit};

use crate::domain::Domain;
use crate::{Action, BarEnd, Bond, Model, Prestress, Ribs, Smooth};
use confinement::Surroundings;
use stations::{Anchorage, Splitting, Station};

/// The power of the anchored length in eq. 6.1-19.
const LENGTH_POWER: f64 = 0.55;

/// A hook or a bend anchors as much as this many diameters of straight bar, by eq. 6.1-24.
const HOOK: f64 = 15.0;

/// A bar has a hook once it has turned by 80° within a few diameters.
const HOOK_TURN: f64 = 1.4;
const HOOK_DIAMETERS: f64 = 12.0;

fn prestress(model: &Model, bar: usize) -> impl Iterator<Item = &Prestress> {
    model
        .loads
        .iter()
        .filter_map(move |load| match &load.action {
            Action::Prestress(it) if it.bars.contains(&bar) => Some(it),
            _ => None,
        })
}

/// Whether nothing but bond holds an end.
fn is_free(model: &Model, end: BarEnd, joined: &[BarEnd]) -> bool {
    let (bar, side) = (&model.bars[end.bar], usize::from(end.last));
    let mut places =
        (model.supports.iter().map(|it| &it.on)).chain(model.loads.iter().map(|it| &it.on));
    let is_jacked = prestress(model, end.bar).any(|it| it.post_tensioned)
        && (end.last || !bar.is_ground_anchor());
    !(bar.is_anchored(side)
        || bar.is_closed()
        || bar.goes_round()
        || bar.joined[side].is_some()
        || joined.contains(&end)
        || is_jacked
        || places.any(|it| it.bar_ends.contains(&end)))
}

pub(crate) fn find(domain: &Domain) -> Vec<Anchorage> {
    let (model, mut anchorages, mut surroundings) = (&domain.model, Vec::new(), None);
    let joined: Vec<BarEnd> = model
        .bars
        .iter()
        .flat_map(|bar| bar.joined)
        .flatten()
        .collect();
    for (index, bar) in model.bars.iter().enumerate() {
        let ends = [false, true].map(|last| BarEnd::new(index, last));
        let free = ends.map(|end| is_free(model, end, &joined));
        for end in ends.into_iter().filter(|end| free[usize::from(end.last)]) {
            let mut stations = bare_stations(domain, end, free == [true; 2]);
            match &bar.bond {
                Bond::Ribbed(ribs) if ribs.splitting.is_some() => {
                    let around = surroundings.get_or_insert_with(|| Surroundings::new(domain));
                    limit_by_splitting(&mut stations, end, ribs, around);
                }
                Bond::Smooth(smooth) if smooth.flexural_strength.is_some() => {
                    let released = prestress(model, index).map(|it| it.stress).sum();
                    limit_as_strand(&mut stations, smooth, released);
                }
                _ => continue,
            }
            if let Some(last) = stations
                .iter()
                .rposition(|it| it.limit < bar.steel.strength())
            {
                stations.truncate(last + 1);
                anchorages.push(Anchorage { end, stations });
            }
        }
    }
    anchorages
}

/// The stations from an end on, with no limits yet. If the other end `is_free_too`, each has its half of the bar.
fn bare_stations(domain: &Domain, end: BarEnd, is_free_too: bool) -> Vec<Station> {
    let (bar_mesh, bar) = (&domain.bar_mesh, &domain.model.bars[end.bar]);
    let (nodes, half) = (bar_mesh.bars[end.bar].clone(), 0.5 * bar.length());
    let pieces = (nodes.start..nodes.end - 1)
        .filter(|&piece| !is_free_too || (bar_mesh.nodes[piece].distance >= half) == end.last);
    let mut stations: Vec<Station> = pieces
        .map(|piece| {
            let node = piece + usize::from(end.last);
            Station {
                node,
                piece,
                grip: bar_mesh.nodes[node].length * bar_mesh.bonded_share(bar, node) / bar.diameter,
                limit: f64::INFINITY,
                basic_limit: 0.0,
                splitting: None,
            }
        })
        .collect();
    if end.last {
        stations.reverse();
    }
    stations
}

fn limit_as_strand(stations: &mut [Station], bond: &Smooth, prestress: f64) {
    let (transmission, mut length) = (prestress / (4.0 * bond.strength), 0.0);
    for station in stations {
        length += station.grip;
        station.limit = prestress
            + 4.0
                * bond.flexural_strength.unwrap_or(bond.strength)
                * (length - transmission).max(0.0);
    }
}

fn limit_by_splitting(
    stations: &mut Vec<Station>,
    end: BarEnd,
    ribs: &Ribs,
    around: &Surroundings,
) {
    let (domain, basic) = (around.domain, ribs.splitting.unwrap_or(f64::INFINITY));
    let (bar_mesh, bar) = (&domain.bar_mesh, &domain.model.bars[end.bar]);
    // A bar may run through several concretes, and each splits by its own strength.
    let of_concrete = |station: &Station| {
        let own = domain
            .material(bar_mesh.nodes[station.node].cell)
            .compressive_strength;
        own.map_or(1.0, |it| (it / ribs.concrete_strength).powf(0.25))
    };
    let least = confinement::LEAST
        * stations
            .iter()
            .map(of_concrete)
            .fold(f64::INFINITY, f64::min);
    // Beyond this length, in diameters, even the least cover anchors the steel.
    let (enough, mut length) = (
        (bar.steel.strength() / (least * basic)).powf(LENGTH_POWER.recip()),
        0.0,
    );
    stations.retain(|station| {
        length += station.grip;
        length - station.grip < enough
    });
    let nodes: Vec<usize> = stations.iter().map(|it| it.node).collect();
    let confinements = around.confinements(&nodes, ribs.link_reach);
    let (mut length, mut weighted, mut pulled_out, mut turns) = (0.0, 0.0, 0.0, Vec::new());
    let (mut heading, mut hook, mut concrete) = (None, 0.0, 0.0);
    for (station, confinement) in stations.iter_mut().zip(confinements) {
        let (piece, distance) = (
            bar_mesh.piece(station.piece).unwrap_or_default(),
            bar_mesh.nodes[station.node].distance,
        );
        let before = heading.replace(unit(piece)).unwrap_or(unit(piece));
        turns.retain(|&(at, _): &(f64, f64)| {
            (distance - at).abs() <= (HOOK_DIAMETERS * bar.diameter).max(norm(piece))
        });
        turns.push((distance, cross(before, piece).atan2(dot(before, piece))));
        if turns.iter().map(|it| it.1).sum::<f64>().abs() > HOOK_TURN {
            hook = HOOK;
        }
        match confinement {
            Some(it) => {
                let share = station.grip * of_concrete(station);
                (length, concrete) = (length + station.grip, concrete + share);
                weighted += share * it.factor;
                station.splitting = Some(Splitting::new(ribs, it.has_links));
            }
            None => pulled_out += 4.0 * ribs.peak * station.grip,
        }
        if length > 0.0 {
            station.basic_limit = basic * (length + hook).powf(LENGTH_POWER) * concrete / length;
            station.limit = station.basic_limit * weighted / concrete + pulled_out;
        }
    }
}
