//! What keeps the concrete around a ribbed bar from splitting: its cover, its distance from other bars, and links.

use std::collections::BTreeMap;

use crackel_laws::tensor::{add_scaled, cross, dot, norm, sub, turned, unit};
use crackel_mesh::{CellFinder, Point};

use crate::bar_mesh::Node;
use crate::domain::Domain;

/// The ranges in which eq. 6.1-19 holds: of the least cover in diameters, of the greatest over that, and of Ktr.
const COVERS: [f64; 2] = [0.5, 3.5];
const MOST_RATIO: f64 = 5.0;
const MOST_LINKS: f64 = 0.05;

/// The factor of the least cover without links: the fourth root of a half.
pub(super) const LEAST: f64 = 0.84;

/// With this many diameters of cover all round, a bar pulls out and does not split, by 6.1.1.1.
const CONFINED: f64 = 5.0;

/// A link confines the bar half way to the next, and at most this many diameters each way.
const LINK_SPREAD: f64 = 12.5;

/// The bracket of eq. 6.1-19 at a node.
pub(super) struct Confinement {
    pub factor: f64,
    pub has_links: bool,
}

/// The clear distances around the bars at a node.
struct Covers {
    in_plane: f64,
    side: f64,
    /// Half of that between two bars.
    between: f64,
}

/// A bar that crosses another, at a distance along that.
struct Link {
    distance: f64,
    area: f64,
    legs: f64,
}

pub(super) struct Surroundings<'a> {
    pub domain: &'a Domain,
    finder: CellFinder,
    /// For each cell, the nodes of the bars whose next pieces lie in it.
    pieces: BTreeMap<usize, Vec<usize>>,
}

impl<'a> Surroundings<'a> {
    pub fn new(domain: &'a Domain) -> Self {
        let mut pieces = BTreeMap::<usize, Vec<usize>>::new();
        for embedded in &domain.bar_mesh.embedded {
            pieces
                .entry(embedded.cell)
                .or_default()
                .extend(&embedded.nodes);
        }
        Self {
            domain,
            finder: CellFinder::new(&domain.model.mesh),
            pieces,
        }
    }

    fn cells_near(&self, at: Point, reach: f64) -> Vec<usize> {
        self.finder
            .near([-reach, reach].map(|it| at.map(|coordinate| coordinate + it)))
    }

    /// The pieces of other bars near a node, each as its first node and its vector.
    fn pieces_near(&self, node: &Node, reach: f64) -> impl Iterator<Item = (&Node, Point)> {
        let (bar_mesh, own) = (&self.domain.bar_mesh, node.bar);
        let cells = self.cells_near(node.at, reach).into_iter();
        let nodes = cells.flat_map(|cell| self.pieces.get(&cell)).flatten();
        nodes
            .filter_map(|&it| Some((&bar_mesh.nodes[it], bar_mesh.piece(it)?)))
            .filter(move |it| it.0.bar != own)
    }

    /// The least cover of a node in the plane. A face that runs through the bar is a cut, such as a plane of symmetry.
    fn cover_in_plane(&self, node: &Node, diameter: f64) -> f64 {
        let (topology, nodes, across) = (
            &self.domain.topology,
            &self.domain.model.mesh.nodes,
            turned(unit(node.along)),
        );
        let cells = self
            .cells_near(node.at, (CONFINED + 0.5) * diameter)
            .into_iter();
        let faces = cells
            .flat_map(|cell| topology.edges_of(cell))
            .filter(|&edge| topology.is_outer(edge));
        let covers = faces.filter_map(|edge| {
            let [a, b] = topology.edges[edge].map(|end| sub(nodes[end], node.at));
            let [fraction, distance] =
                [across, sub(b, a)].map(|it| cross(a, it) / cross(across, sub(b, a)));
            (-1e-6..=1.0 + 1e-6)
                .contains(&fraction)
                .then_some(distance.abs() - 0.5 * diameter)
        });
        covers
            .filter(|&cover| cover > 0.0)
            .fold(f64::INFINITY, f64::min)
    }

    /// The bars in one layer share the thickness. Those of a lap lie in pairs, and all others evenly.
    fn covers(&self, node: &Node) -> Covers {
        let bars = &self.domain.model.bars;
        let (bar, along) = (&bars[node.bar], unit(node.along));
        let beside = self
            .pieces_near(node, bar.diameter)
            .filter(|&(other, piece)| {
                let (offset, width) = (
                    sub(node.at, other.at),
                    0.5 * (bar.diameter + bars[other.bar].diameter),
                );
                cross(along, unit(piece)).abs() < 0.1
                    && cross(unit(piece), offset).abs() < 0.99 * width
                    && (0.0..=dot(piece, piece)).contains(&dot(offset, piece))
            });
        let mut others: Vec<usize> = beside.map(|it| it.0.bar).collect();
        others.sort_unstable();
        others.dedup();
        let span = |index: usize| {
            let path = &bars[index].path;
            let [a, b] = [path[0], path[path.len() - 1]].map(|end| dot(end, along));
            [a.min(b), a.max(b)]
        };
        let (mut width, mut groups, own) = (
            bar.count_at(node.at) * bar.diameter,
            bar.count_at(node.at),
            span(node.bar),
        );
        for other in others {
            let (count, theirs) = (bars[other].count_at(node.at), span(other));
            let is_lapped = (theirs[0] - own[0]) * (theirs[1] - own[1]) > 0.0;
            width += count * bars[other].diameter;
            groups = if is_lapped {
                groups.max(count)
            } else {
                groups + count
            };
        }
        let (clear, in_plane) = (
            self.domain.thickness(node.cell) - width,
            self.cover_in_plane(node, bar.diameter),
        );
        let even = 0.5 * clear / groups;
        if groups < 1.5 {
            return Covers {
                in_plane,
                side: bar.side_cover.unwrap_or(even),
                between: even,
            };
        }
        let side = bar.side_cover.unwrap_or(in_plane.min(even));
        Covers {
            in_plane,
            side,
            between: (0.5 * clear - side) / (groups - 1.0),
        }
    }

    /// The bars that cross some nodes of one bar steeply, or end on it, by their distances.
    fn links(&self, nodes: &[usize]) -> Vec<Link> {
        let (bars, mut found) = (&self.domain.model.bars, BTreeMap::new());
        for node in nodes.iter().map(|&node| &self.domain.bar_mesh.nodes[node]) {
            let (along, diameter) = (unit(node.along), bars[node.bar].diameter);
            for (other, piece) in self.pieces_near(node, node.length + diameter) {
                let fraction = cross(along, sub(node.at, other.at)) / cross(along, piece);
                let offset = dot(sub(add_scaled(other.at, fraction, piece), node.at), along);
                let beyond = (fraction - fraction.clamp(0.0, 1.0)).abs() * norm(piece);
                let link = &bars[other.bar];
                if dot(along, unit(piece)).powi(2) < 0.6
                    && beyond <= 0.5 * (diameter + link.diameter)
                    && offset.abs() <= node.length
                {
                    let (distance, area, legs) = (node.distance + offset, link.area, link.count());
                    // Each bar counts once, from whichever node it is seen.
                    found.insert(
                        other.bar,
                        Link {
                            distance,
                            area,
                            legs,
                        },
                    );
                }
            }
        }
        let mut links: Vec<Link> = found.into_values().collect();
        links.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        links
    }

    /// That of each of some nodes of one bar; `None` where its cover cannot split.
    pub fn confinements(&self, nodes: &[usize], link_reach: f64) -> Vec<Option<Confinement>> {
        let links = self.links(nodes);
        let of_node = |&index: &usize| {
            let node = &self.domain.bar_mesh.nodes[index];
            self.domain.cohesion(node.cell)?;
            let (bar, covers) = (&self.domain.model.bars[node.bar], self.covers(node));
            let least = covers.in_plane.min(covers.side).min(covers.between) / bar.diameter;
            if least >= CONFINED {
                return None;
            }
            let least = least.clamp(COVERS[0], COVERS[1]);
            let ratio =
                (covers.side.max(covers.between) / (least * bar.diameter)).clamp(1.0, MOST_RATIO);
            let span = self.domain.thickness(node.cell) - 2.0 * covers.side - bar.diameter;
            let by_links = link_at(&links, node.distance, LINK_SPREAD * bar.diameter).map_or(
                0.0,
                |(link, spacing)| {
                    let density = link.area / (bar.count_at(node.at) * bar.diameter * spacing);
                    let in_corner = f64::from(covers.in_plane < CONFINED * bar.diameter)
                        * near_legs(bar.count_at(node.at), link.legs, span, link_reach);
                    // Figure 6.1-3: km.
                    let elsewhere = if 2.0 * covers.between > 8.0 * least * bar.diameter {
                        6.0
                    } else {
                        0.0
                    };
                    (in_corner * 12.0 + (1.0 - in_corner) * elsewhere) * density.min(MOST_LINKS)
                },
            );
            Some(Confinement {
                factor: least.powf(0.25) * ratio.powf(0.1) + by_links,
                has_links: by_links > 0.0,
            })
        };
        nodes.iter().map(of_node).collect()
    }
}

/// The link that confines a place, and the length that it serves.
fn link_at(links: &[Link], distance: f64, most: f64) -> Option<(&Link, f64)> {
    let off = |index: &usize| (links[*index].distance - distance).abs();
    let nearest = (0..links.len()).min_by(|a, b| off(a).total_cmp(&off(b)))?;
    let half_way = |other: Option<usize>| {
        Some((0.5 * (links.get(other?)?.distance - links[nearest].distance).abs()).min(most))
    };
    let [back, on] = [nearest.checked_sub(1), Some(nearest + 1)].map(half_way);
    let [back, on] = [back.or(on), on.or(back)].map(|it| it.unwrap_or(most));
    (-back..=on)
        .contains(&(distance - links[nearest].distance))
        .then_some((&links[nearest], back + on))
}

/// The fraction of some bars that are within `reach` of a leg, if both are spread evenly over a `span`.
fn near_legs(bars: f64, legs: f64, span: f64, reach: f64) -> f64 {
    // More than this are as good as a continuum.
    let [bars, legs] = [bars, legs].map(|it| it.round().clamp(1.0, 1000.0) as u32);
    let places = |count: u32| {
        (0..count).map(move |it| {
            span * if count > 1 {
                f64::from(it) / f64::from(count - 1)
            } else {
                0.5
            }
        })
    };
    let near = places(bars).filter(|bar| places(legs).any(|leg| (leg - bar).abs() <= reach));
    near.count() as f64 / f64::from(bars)
}
