//! The cracks that cross the bars: their spacing and their widths, beside those of the codes.

use crackel_mesh::Point;

use super::Analysis;
use crate::specimen::Specimen;
use crate::tensor::{add_scaled, cross, dot, norm, sub, turned, unit};
use crate::{BarPoint, Bond, Crack, Plane, Reinforced};

/// A crack narrower than this part of the widest on its bar is one of the small ones that bond makes between the main
/// cracks, which no count of cracks on a test includes.
const MINOR: f64 = 0.25;

/// Where a crack crosses a bar.
#[derive(Clone, Copy)]
struct Crossing {
    point: BarPoint,
    along: Point,
    crack: usize,
    width: f64,
}

/// The parts of two straight lines at which they meet, if they do.
fn meeting([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<[f64; 2]> {
    let parts =
        [sub(d, c), sub(b, a)].map(|other| cross(sub(c, a), other) / cross(sub(b, a), sub(d, c)));
    parts
        .iter()
        .all(|part| (0.0..1.0).contains(part))
        .then_some(parts)
}

/// The lowest and the highest x, and the same for y.
fn bounds(path: &[Point]) -> [[f64; 2]; 2] {
    [0, 1].map(|axis| {
        let widen = |[low, high]: [f64; 2], at: &Point| [low.min(at[axis]), high.max(at[axis])];
        path.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
    })
}

fn crossings(points: &[BarPoint], cracks: &[Crack]) -> Vec<Crossing> {
    let mut found = Vec::new();
    let boxes: Vec<_> = cracks.iter().map(|crack| bounds(&crack.path)).collect();
    for pair in points.windows(2).filter(|pair| pair[0].bar == pair[1].bar) {
        let own = bounds(&[pair[0].at, pair[1].at]);
        let overlaps = |other: &[[f64; 2]; 2]| {
            (own.iter().zip(other)).all(|(own, other)| own[0] <= other[1] && other[0] <= own[1])
        };
        for (index, crack) in cracks
            .iter()
            .enumerate()
            .filter(|it| overlaps(&boxes[it.0]))
        {
            for (leg, widths) in crack.path.windows(2).zip(crack.widths.windows(2)) {
                found.extend(meeting([pair[0].at, pair[1].at], [leg[0], leg[1]]).map(
                    |[part, on_leg]| Crossing {
                        point: BarPoint {
                            at: add_scaled(pair[0].at, part, sub(pair[1].at, pair[0].at)),
                            distance: pair[0].distance
                                + part * (pair[1].distance - pair[0].distance),
                            stress: pair[0].stress.max(pair[1].stress),
                            ..pair[0]
                        },
                        along: unit(sub(pair[1].at, pair[0].at)),
                        crack: index,
                        width: widths[0] + on_leg * (widths[1] - widths[0]),
                    },
                ));
            }
        }
    }
    found
}

impl Analysis {
    pub(super) fn reinforced(&self, points: &[BarPoint], cracks: &[Crack]) -> Option<Reinforced> {
        let bars = &self.specimen.model.bars;
        let [yielded, ruptured] = self.engine.stabilised()?.steel_damage();
        let all = crossings(points, cracks);
        let surface: Vec<f64> = cracks
            .iter()
            .map(|crack| self.width_at_surface(crack))
            .collect();
        let mut state = Reinforced {
            steel_stress: points.iter().map(|point| point.stress).fold(0.0, f64::max),
            yielded,
            ruptured,
            width_at_bars: all.iter().map(|it| it.width).fold(0.0, f64::max),
            width_at_surface: surface.iter().copied().fold(0.0, f64::max),
            ..Reinforced::default()
        };
        let force = |it: &&Crossing| it.point.stress * bars[it.point.bar].area;
        let Some(&most) = all.iter().max_by(|a, b| force(a).total_cmp(&force(b))) else {
            return Some(state);
        };
        let mut main: Vec<Crossing> = all
            .iter()
            .copied()
            .filter(|it| it.point.bar == most.point.bar)
            .collect();
        // A crack that winds along the bar counts once.
        main.sort_by(|a, b| a.crack.cmp(&b.crack).then(b.width.total_cmp(&a.width)));
        main.dedup_by_key(|it| it.crack);
        let widest = main.iter().map(|it| it.width).fold(0.0, f64::max);
        main.retain(|it| it.width > MINOR * widest);
        let distances = || main.iter().map(|it| it.point.distance);
        state.cracks = main.len();
        state.mean_width = main.iter().map(|it| it.width).sum::<f64>() / main.len().max(1) as f64;
        if main.len() > 1 {
            state.spacing = (distances().fold(0.0, f64::max)
                - distances().fold(f64::INFINITY, f64::min))
                / (main.len() - 1) as f64;
        }
        let crack = &cracks[most.crack];
        let across = cross(
            sub(crack.path[0], crack.path[crack.path.len() - 1]),
            most.along,
        )
        .abs();
        let severed = if self
            .ends_on_outline(crack)
            .filter(|&width| width > 0.0)
            .count()
            == 2
        {
            across
        } else {
            0.0
        };
        state.code_widths = code_widths(&self.specimen, most, severed).filter(|_| !yielded);
        Some(state)
    }

    /// The widths at those ends of a crack that lie on the outline.
    fn ends_on_outline<'a>(&'a self, crack: &'a Crack) -> impl Iterator<Item = f64> + 'a {
        let (topology, nodes) = (&self.specimen.topology, &self.specimen.model.mesh.nodes);
        let is_outer = move |point: Point| {
            let edges = crack.cells.iter().flat_map(|&cell| topology.edges_of(cell));
            edges.filter(|&edge| topology.is_outer(edge)).any(|edge| {
                let [a, b] = topology.edges[edge].map(|node| sub(nodes[node], point));
                // Within a tenth of the edge, which allows for its curve.
                dot(a, b) <= 0.0 && cross(a, b).abs() < 0.1 * dot(sub(b, a), sub(b, a))
            })
        };
        let ends = [0, crack.path.len() - 1].into_iter();
        ends.filter(move |&end| is_outer(crack.path[end]))
            .map(|end| crack.widths[end])
    }

    fn width_at_surface(&self, crack: &Crack) -> f64 {
        match self.model().plane {
            // All of a plate lies on its two faces.
            Plane::Stress => crack.greatest_width,
            Plane::Strain => self.ends_on_outline(crack).fold(0.0, f64::max),
        }
    }
}

/// The widths of EN 1992-1-1:2004, 7.3.4, and of Model Code 2010, 7.6.4.4, in the section across a bar at a crack.
/// The section is in tension if the crack has `severed` most of its depth, and otherwise in bending.
fn code_widths(specimen: &Specimen, crossing: Crossing, severed: f64) -> Option<[f64; 2]> {
    let (model, point) = (&specimen.model, crossing.point);
    let (bar, concrete) = (&model.bars[point.bar], specimen.material(point.cell));
    let strength = concrete
        .fracture
        .as_ref()
        .filter(|_| matches!(bar.bond, Bond::Ribbed(_)) && point.stress > 0.0)?
        .tensile_strength;
    let cut = [-1.0, 1.0]
        .map(|sense| add_scaled(point.at, sense * specimen.diameter, turned(crossing.along)));
    let offset = |line: [Point; 2]| Some((2.0 * meeting(cut, line)?[0] - 1.0) * specimen.diameter);
    let outline = specimen.topology.outline(&model.mesh).into_iter();
    let faces: Vec<f64> = outline
        .filter_map(|edge| offset(edge.map(|node| model.mesh.nodes[node])))
        .collect();
    let [behind, ahead] = [-1.0, 1.0].map(|sense| {
        faces
            .iter()
            .map(|it| sense * it)
            .filter(|&it| it >= 0.0)
            .fold(f64::INFINITY, f64::min)
    });
    let (height, sense) = (behind + ahead, if behind < ahead { 1.0 } else { -1.0 });
    let is_through = severed > 0.5 * height;
    // Each bar that runs the same way, by its distance from the nearer face.
    let parallel = model
        .bars
        .iter()
        .flat_map(|other| other.path.windows(2).map(move |leg| (other, leg)));
    let parallel =
        parallel.filter(|(_, leg)| cross(unit(sub(leg[1], leg[0])), crossing.along).abs() < 0.2);
    let layers = parallel.filter_map(|(other, leg)| {
        Some((
            behind.min(ahead) + sense * offset([leg[0], leg[1]])?,
            other.area,
        ))
    });
    let layers: Vec<(f64, f64)> = layers
        .filter(|it| it.0 > 0.0 && it.0 < 0.501 * height)
        .collect();
    // A bar in the middle of a tie serves both faces.
    let served = |&(at, area): &(f64, f64)| {
        if at > 0.499 * height {
            0.5 * area
        } else {
            area
        }
    };
    let area: f64 = layers.iter().map(served).sum();
    let (centroid, modular) = (
        layers.iter().map(|it| it.0 * served(it)).sum::<f64>() / area,
        bar.steel.young / concrete.young,
    );
    let ratio = modular * area / (model.thickness * (height - centroid));
    let compressed = (height - centroid) * ((ratio * ratio + 2.0 * ratio).sqrt() - ratio);
    let depth = (2.5 * centroid).min(if is_through {
        0.5 * height
    } else {
        (height - compressed) / 3.0
    });
    let ratio = area / (model.thickness * depth);
    let cover = layers.iter().map(|it| it.0).fold(f64::INFINITY, f64::min) - 0.5 * bar.diameter;
    let relieved = point.stress - 0.6 * strength * (1.0 + modular * ratio) / ratio;
    let strain = relieved.max(0.6 * point.stress) / bar.steel.young;
    let widths = [
        (3.4 * cover + if is_through { 0.34 } else { 0.17 } * bar.diameter / ratio) * strain,
        2.0 * (cover + bar.diameter / (7.2 * ratio)) * relieved.max(0.4 * point.stress)
            / bar.steel.young,
    ];
    norm(widths).is_finite().then_some(widths)
}
