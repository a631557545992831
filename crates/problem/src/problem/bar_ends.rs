//! What the ends of bars mean where they meet a held edge, or each other.

use std::collections::{BTreeMap, BTreeSet};

use super::bar_paths::TOUCHING;
use crackel_input::Units;
use crackel_input::diagnostic::rounded;
use crackel_mechanics::{Action, BarEnd, Drive, Model, Stiffness};
use crackel_mesh::{Edge, Point, edge};

use super::bars::{self, BarTable};
use super::file::File;
use super::key::InputError;

/// Directions whose cosine is above this are one: they differ by under 3°.
const PARALLEL: f64 = 0.999;

/// A bar whose cosine with the normal of an edge is below this runs along the edge, and not into it.
const GRAZING: f64 = 0.1;

fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn from_to(from: Point, to: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

fn unit(vector: Point) -> Point {
    vector.map(|it| it / dot(vector, vector).sqrt())
}

/// An edge that cannot move freely across itself.
struct HeldEdge {
    ends: [Point; 2],
    normal: Point,
    /// Whether it is held across and in no other way, which makes it a plane of symmetry.
    mirrors: bool,
}

impl HeldEdge {
    fn height_of(&self, point: Point) -> f64 {
        dot(from_to(self.ends[0], point), self.normal)
    }

    fn has(&self, point: Point, gap: f64) -> bool {
        let [from, to] = self.ends;
        let along = unit(from_to(from, to));
        self.height_of(point).abs() <= gap
            && dot(from_to(from, point), along) >= -gap
            && dot(from_to(point, to), along) >= -gap
    }
}

fn normal([from, to]: [Point; 2]) -> Point {
    unit([from[1] - to[1], to[0] - from[0]])
}

fn held_edges(model: &Model) -> BTreeMap<Edge, HeldEdge> {
    const AXES: [Point; 2] = [[1.0, 0.0], [0.0, 1.0]];
    let ends = |edge: Edge| edge.map(|node| model.mesh.nodes[node]);
    // The directions in which each edge is held, and whether that is by a support.
    let mut holds = BTreeMap::<Edge, Vec<(Point, bool)>>::new();
    for support in &model.supports {
        let rigid = (support.bearing).filter(|it| it.tension && it.stiffness == Stiffness::Rigid);
        for &[a, b] in &support.on.edges {
            let fixed = (0..2).filter(|&axis| support.fix[axis]).map(|it| AXES[it]);
            let slanted = rigid.map(|it| it.along.map_or_else(|| normal(ends([a, b])), unit));
            let held = fixed.chain(slanted).map(|along| (along, true));
            holds.entry(edge(a, b)).or_default().extend(held);
        }
    }
    // The axis of a body of revolution is a plane of symmetry too.
    if model.is_axisymmetric() {
        let axis = model.axis_radius();
        let outline = model.mesh.boundary_edges().into_iter();
        for [a, b] in outline.filter(|&it| ends(it).iter().all(|end| end[0] <= axis)) {
            holds.entry(edge(a, b)).or_default().push((AXES[0], true));
        }
    }
    for load in &model.loads {
        let moved = match &load.action {
            Action::Displacement(moves) => moves.map(|it| it.is_some()),
            Action::Platen(it) => it
                .drive
                .map(|it| matches!(it, Some(Drive::Displacement(_)))),
            _ => continue,
        };
        for &[a, b] in &load.on.edges {
            let held = (0..2)
                .filter(|&axis| moved[axis])
                .map(|it| (AXES[it], false));
            holds.entry(edge(a, b)).or_default().extend(held);
        }
    }
    let judged = holds.into_iter().filter_map(|(edge, held)| {
        let (ends, first) = (ends(edge), held.first()?.0);
        let normal = normal(ends);
        let is_one_way = held.iter().all(|it| dot(it.0, first).abs() > PARALLEL);
        let is_across = dot(first, normal).abs() > PARALLEL;
        let mirrors = is_one_way && is_across && held.iter().all(|it| it.1);
        let held = HeldEdge {
            ends,
            normal,
            mirrors,
        };
        (is_across || !is_one_way).then_some((edge, held))
    });
    judged.collect()
}

/// An end of a bar, and the direction in which the bar would go on.
fn tip(model: &Model, end: BarEnd) -> [Point; 2] {
    let path = &model.bars[end.bar].path;
    let [at, before] = match end.last {
        true => [path[path.len() - 1], path[path.len() - 2]],
        false => [path[0], path[1]],
    };
    [at, unit(from_to(before, at))]
}

struct Ends<'a> {
    file: &'a File,
    units: &'a Units,
    held: BTreeMap<Edge, HeldEdge>,
}

/// Anchors the bars that end on a plane of symmetry, and joins those that meet end to end. It returns the warnings about ends whose meaning is open.
pub(super) fn settle(file: &File, model: &mut Model, units: &Units) -> Vec<InputError> {
    if model.bars.is_empty() {
        return Vec::new();
    }
    let ends = Ends {
        file,
        units,
        held: held_edges(model),
    };
    ends.run_mats_on(model);
    let (mut doubts, mut loose) = (BTreeMap::new(), Vec::new());
    for end in ends.unstated(model) {
        let ([at, onward], bar) = (tip(model, end), &model.bars[end.bar]);
        let is_met = |it: &&HeldEdge| {
            it.has(at, TOUCHING * bar.diameter) && dot(it.normal, onward).abs() > GRAZING
        };
        let mirrors = ends.held.values().filter(is_met).map(|it| it.mirrors).max();
        // A bar that is pulled by its other end may be half of a tie, or be meant to come out.
        let is_pulled = is_named(model, BarEnd::new(end.bar, !end.last));
        match mirrors {
            Some(true) if !is_pulled => model.bars[end.bar].anchored[usize::from(end.last)] = true,
            Some(_) => {
                let doubt = ends.doubt(
                    model,
                    end,
                    "on an edge that is held, but its steel is loose there",
                );
                let hint = "write `anchored = true` if it is held there or runs on, and `anchored = false` if it is loose";
                doubts.entry(bar.name.clone()).or_insert(doubt.hint(hint));
            }
            None => loose.push(end),
        }
    }
    let mut joined = BTreeSet::new();
    for (a, b) in butting(model, &loose)
        .into_iter()
        .filter(|(a, b)| a.bar != b.bar)
    {
        let [earlier, later] = if a.bar < b.bar { [a, b] } else { [b, a] };
        if [a, b]
            .iter()
            .all(|end| !joined.contains(&(end.bar, end.last)))
        {
            joined.extend([a, b].map(|end| (end.bar, end.last)));
            let (at, bar) = (tip(model, earlier)[0], &mut model.bars[later.bar]);
            let index = if later.last { bar.path.len() - 1 } else { 0 };
            (bar.path[index], bar.joined[usize::from(later.last)]) = (at, Some(earlier));
        }
    }
    doubts.into_values().collect()
}

/// Whether a support, a load or a gauge acts on the steel of an end.
fn is_named(model: &Model, end: BarEnd) -> bool {
    let supports = model.supports.iter().map(|it| &it.on);
    let mut places = supports.chain(model.loads.iter().map(|it| &it.on));
    places.any(|it| it.bar_ends.contains(&end))
        || (model.gauges.iter()).any(|it| it.bar_ends.contains(&Some(end)))
}

/// The pairs among some ends at which one bar goes on where another stops.
fn butting(model: &Model, ends: &[BarEnd]) -> Vec<(BarEnd, BarEnd)> {
    let mut tips: Vec<_> = ends.iter().map(|&end| (tip(model, end), end)).collect();
    tips.sort_by(|a, b| a.0[0][0].total_cmp(&b.0[0][0]));
    let mut pairs = Vec::new();
    for (index, &([at, onward], end)) in tips.iter().enumerate() {
        let gap = TOUCHING * model.bars[end.bar].diameter;
        let mut near = (tips[index + 1..].iter()).take_while(|it| it.0[0][0] - at[0] <= gap);
        let met = near.find(|it| (it.0[0][1] - at[1]).abs() <= gap && dot(it.0[1], onward) < -0.5);
        pairs.extend(met.map(|other| (end, other.1)));
    }
    pairs
}

impl Ends<'_> {
    fn table(&self, name: &str) -> Option<&BarTable> {
        let mut tables = self.file.bars.iter();
        tables.find(|it| it.0 == name).map(|it| it.1)
    }

    /// The ends of which the file says nothing.
    fn unstated(&self, model: &Model) -> Vec<BarEnd> {
        let jacked = model.loads.iter().flat_map(|load| match &load.action {
            Action::Prestress(it) if it.post_tensioned => it.bars.as_slice(),
            _ => &[],
        });
        let jacked: BTreeSet<usize> = jacked.copied().collect();
        let open = (0..model.bars.len()).filter(|index| {
            let bar = &model.bars[*index];
            let is_loose = self
                .table(&bar.name)
                .is_some_and(BarTable::is_said_to_be_loose);
            !(is_loose || bar.goes_round() || bar.is_closed() || jacked.contains(index))
        });
        open.flat_map(|bar| [false, true].map(|last| BarEnd::new(bar, last)))
            .filter(|end| !model.bars[end.bar].anchored[usize::from(end.last)])
            .filter(|&end| !is_named(model, end))
            .collect()
    }

    /// A plane of symmetry is no face, so a mat needs no cover there. A bearing under part of a side is none.
    fn run_mats_on(&self, model: &mut Model) {
        let cover_of = |name: &str| {
            let mat = self.table(name)?.mat.as_ref()?;
            (!mat.as_in_format_2).then(|| mat.cover.get(self.units))
        };
        if model.bars.iter().all(|bar| cover_of(&bar.name).is_none()) {
            return;
        }
        let mut faces = model.mesh.boundary_edges();
        faces.retain(|&[a, b]| !self.held.get(&edge(a, b)).is_some_and(|it| it.mirrors));
        let faces = Vec::from_iter(faces.iter().map(|it| it.map(|node| model.mesh.nodes[node])));
        let is_whole_side = |plane: &&HeldEdge| {
            let [from, to] = plane.ends;
            let gap = 1e-3 * dot(from_to(from, to), from_to(from, to)).sqrt();
            let lies_in =
                |face: &[Point; 2]| face.iter().all(|&it| plane.height_of(it).abs() < gap);
            plane.mirrors && !faces.iter().any(lies_in)
        };
        let planes: Vec<&HeldEdge> = self.held.values().filter(is_whole_side).collect();
        for index in 0..model.bars.len() {
            let Some(cover) = cover_of(&model.bars[index].name) else {
                continue;
            };
            for last in [false, true] {
                let [at, onward] = tip(model, BarEnd::new(index, last));
                let reached = planes.iter().find_map(|plane| {
                    let way = -plane.height_of(at) / dot(plane.normal, onward);
                    let there = [0, 1].map(|axis| at[axis] + way * onward[axis]);
                    let is_near = way > 0.0 && plane.height_of(at).abs() <= 1.001 * cover;
                    (is_near && plane.has(there, 1e-6 * cover)).then_some(there)
                });
                model.bars[index].path[usize::from(last)] = reached.unwrap_or(at);
            }
        }
    }

    fn doubt(&self, model: &Model, end: BarEnd, place: &str) -> InputError {
        let ([x, y], name) = (tip(model, end)[0].map(rounded), &model.bars[end.bar].name);
        (bars::key(name).fault(format!("a bar ends at ({x}, {y}), {place}"))).in_name()
    }
}
