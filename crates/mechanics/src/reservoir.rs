//! Where water or another fluid reaches, and its pressure at each load factor.

use std::collections::{BTreeSet, HashMap};

use crackel_laws::tensor::{cross, dot, norm, sub};
use crackel_mesh::{Point, distance_to_segment};

use crate::domain::Domain;
use crate::{Action, Profile};

/// What lies below the foot of the face gets its head while the water rises through this fraction of its depth.
/// All at once, it would be a jump of the load that no control could follow.
pub(crate) const FIRST_WATER: f64 = 0.05;

/// A dry stretch of outline is a notch if it is this many times as long as its mouth is wide.
const SLOT: f64 = 4.0;

#[derive(Clone, Debug)]
pub(crate) struct Reservoir {
    pub load: usize,
    pub in_cracks: bool,
    unit_weight: f64,
    /// The pressure at a load factor of one of a fluid that has no surface, as in a borehole.
    pumped: Option<Profile>,
    /// The lowest and the highest y of the wet face, and the depth at a load factor of one.
    foot: f64,
    top: f64,
    depth: f64,
    /// The edges of the wet face, and those of the notches that the water enters.
    pub face: Vec<usize>,
    pub notches: Vec<usize>,
    /// The edges under uplift, and their two ends: that at the water first.
    pub base: Vec<usize>,
    heel_and_toe: [Point; 2],
}

impl Reservoir {
    /// `None` for a load that is not water, or whose water does not reach its face.
    pub fn new(domain: &Domain, load: usize) -> Option<Self> {
        let (model, on) = (&domain.model, &domain.model.loads[load].on);
        let Action::Water(water) = &model.loads[load].action else {
            return None;
        };
        let wet = || on.nodes.iter().map(|&node| model.mesh.nodes[node]);
        let foot = model.water_level(load, 0.0)?;
        let face: Vec<usize> = domain.edges(on).collect();
        let base = || {
            water
                .uplift
                .nodes
                .iter()
                .map(|&node| model.mesh.nodes[node])
        };
        let reach = |point: &Point| {
            wet()
                .map(|other| norm(sub(other, *point)))
                .fold(f64::INFINITY, f64::min)
        };
        let heel = base()
            .min_by(|a, b| reach(a).total_cmp(&reach(b)))
            .unwrap_or_default();
        let toe = base().max_by(|a, b| norm(sub(*a, heel)).total_cmp(&norm(sub(*b, heel))));
        (water.level > foot).then(|| Self {
            load,
            in_cracks: water.in_cracks,
            unit_weight: water.unit_weight,
            pumped: None,
            foot,
            top: wet().map(|point| point[1]).fold(foot, f64::max),
            depth: water.level - foot,
            notches: if water.in_cracks {
                notches(domain, &face)
            } else {
                Vec::new()
            },
            face,
            base: domain.edges(&water.uplift).collect(),
            heel_and_toe: [heel, toe.unwrap_or_default()],
        })
    }

    /// A `pressure` that enters the cracks.
    pub fn pumped(domain: &Domain, load: usize, pressure: Profile) -> Self {
        let face: Vec<usize> = domain.edges(&domain.model.loads[load].on).collect();
        Self {
            load,
            in_cracks: true,
            unit_weight: 0.0,
            pumped: Some(pressure),
            foot: 0.0,
            top: 0.0,
            depth: 0.0,
            notches: notches(domain, &face),
            face,
            base: Vec::new(),
            heel_and_toe: Default::default(),
        }
    }

    /// The load factor at which the whole face is wet.
    pub fn brim(&self) -> f64 {
        (self.top - self.foot) / self.depth
    }

    /// A profile with a kink at the surface.
    pub fn surface(&self, factor: f64) -> Profile {
        Profile::new([0.0, 1.0], vec![[self.foot + factor * self.depth, 0.0]])
    }

    /// The pressure at a point, and its rate with the load factor.
    pub fn pressure(&self, point: Point, factor: f64) -> [f64; 2] {
        if let Some(pressure) = &self.pumped {
            return [factor, 1.0].map(|it| it * pressure.at(point));
        }
        let below = self.foot - point[1];
        // What lies below the foot of the face gets its head as the first water comes, and none before.
        let [head, rate] = if below > 0.0 && factor < FIRST_WATER {
            [factor, 1.0].map(|it| it * (self.depth + below / FIRST_WATER))
        } else {
            [factor * self.depth + below, self.depth]
        };
        if head < 0.0 {
            return [0.0; 2];
        }
        [head, rate].map(|it| self.unit_weight * it)
    }

    /// The same for the uplift at a point of the base.
    pub fn uplift(&self, point: Point, factor: f64) -> [f64; 2] {
        let [heel, toe] = self.heel_and_toe;
        let base = sub(heel, toe);
        let share = (dot(sub(point, toe), base) / dot(base, base)).clamp(0.0, 1.0);
        self.pressure(heel, factor).map(|it| share * it)
    }

    /// Whether a point lies within `reach` of the base.
    pub fn lifts(&self, domain: &Domain, point: Point, reach: f64) -> bool {
        self.base.iter().any(|&edge| {
            let ends = domain.topology.edges[edge].map(|node| domain.model.mesh.nodes[node]);
            distance_to_segment(ends, point) <= reach
        })
    }
}

/// The edges of the slots whose mouths lie in a face.
fn notches(domain: &Domain, face: &[usize]) -> Vec<usize> {
    let (mesh, topology) = (&domain.model.mesh, &domain.topology);
    let next: HashMap<usize, usize> = topology
        .outline(mesh)
        .into_iter()
        .map(|[from, to]| (from, to))
        .collect();
    let directed = || face.iter().map(|&edge| topology.directed(mesh, edge));
    let starts: BTreeSet<usize> = directed().map(|[from, _]| from).collect();
    let mut found = Vec::new();
    for [_, first] in directed() {
        let (mut node, mut edges, mut length, mut area) = (first, Vec::new(), 0.0, 0.0);
        while let Some(&to) = next
            .get(&node)
            .filter(|_| !starts.contains(&node) && edges.len() < next.len())
        {
            let [a, b] = [node, to].map(|node| sub(mesh.nodes[node], mesh.nodes[first]));
            (length, area) = (length + norm(sub(b, a)), area + 0.5 * cross(a, b));
            edges.extend(topology.find_edge([node, to]));
            node = to;
        }
        // The outline runs clockwise around a void. A seam has no area.
        let mouth = norm(sub(mesh.nodes[node], mesh.nodes[first]));
        if starts.contains(&node) && length > SLOT * mouth && area <= 1e-9 * length * length {
            found.append(&mut edges);
        }
    }
    found
}
