//! The keywords that make nodes and elements from others.

use std::f64::consts::TAU;

use super::deck::{Element, SetKind};
use super::families::{Shape, corners};
use super::keyword::{Keyword, fields};
use super::origin::{Origin, Result};
use super::parser::Parser;
use super::space::{Rotation, Vector, between, cross, dot, length, points, step, unit};

fn shifted(id: u64, shift: i64, origin: &Origin) -> Result<u64> {
    let id = id.checked_add_signed(shift).filter(|&id| id > 0);
    id.ok_or_else(|| origin.error("this gives an id that is not positive"))
}

/// The number of increments from one id to another.
fn intervals([first, last]: [u64; 2], increment: i64, origin: &Origin) -> Result<i64> {
    let span = i128::from(last) - i128::from(first);
    let count = span
        .checked_div(increment.into())
        .filter(|&count| count > 0 && count * i128::from(increment) == span);
    let count = count.and_then(|count| i32::try_from(count).ok());
    count.map(i64::from).ok_or_else(|| {
        origin.error(format!(
            "steps of {increment} do not lead from node {first} to node {last}"
        ))
    })
}

/// The point at a fraction of the arc around a centre. Its radius goes evenly from that of one end to the other's.
fn on_arc(
    [from, to]: [Vector; 2],
    centre: Vector,
    normal: Vector,
    fraction: f64,
) -> Option<Vector> {
    let [first, last] = [from, to].map(|end| between(centre, end));
    let axis = unit(normal).or_else(|| unit(cross(first, last)))?;
    let angle = dot(cross(first, last), axis)
        .atan2(dot(first, last))
        .rem_euclid(TAU);
    let radius = length(first) + fraction * (length(last) - length(first));
    Some(
        Rotation {
            centre,
            axis,
            radians: fraction * angle,
        }
        .turn(step(centre, unit(first)?, radius)),
    )
}

impl Parser {
    /// Refuses at once what would pass the limits only after a long time.
    fn afford(&self, count: f64, origin: &Origin) -> Result<()> {
        self.budget
            .clone()
            .spend(count.min(1e12) as usize, 0, origin)
    }

    pub fn ngen(&mut self, keyword: &Keyword) -> Result<()> {
        let (kind, system) = (
            keyword.choice("line", &["l", "c", "p"])?,
            keyword.choice("system", &["rc", "c", "s"])?,
        );
        while let Some((line, origin)) = self.lines.data()? {
            let mut fields = fields(&line);
            let [first, last] =
                [(); 2].map(|()| origin.id(fields.next().unwrap_or_default(), "the id of a node"));
            let (ids, increment) = ([first?, last?], origin.whole(fields.next(), 1)?);
            let extra = origin.whole(fields.next(), 0)?;
            let [given, normal] = points(&origin.reals::<6>(fields)?);
            let extra = if extra > 0 {
                self.scope.position(extra as u64, &origin)?
            } else {
                self.global(given, system)
            };
            let [from, to] = [
                self.scope.position(ids[0], &origin)?,
                self.scope.position(ids[1], &origin)?,
            ];
            let count = intervals(ids, increment, &origin)?;
            self.afford(count as f64, &origin)?;
            for index in 0..=count {
                let (node, fraction) = (
                    shifted(ids[0], index * increment, &origin)?,
                    index as f64 / count as f64,
                );
                self.enrol((keyword, "nset"), SetKind::Nodes, node, &origin);
                if index == 0 || index == count {
                    continue;
                }
                let [straight, middle] =
                    [fraction, 0.5].map(|fraction| step(from, between(from, to), fraction));
                let position = match kind {
                    "c" => on_arc([from, to], extra, normal, fraction).ok_or_else(|| origin.error("the ends and the centre of this arc lie on a line, so it needs its normal"))?,
                    "p" => step(straight, between(middle, extra), 4.0 * fraction * (1.0 - fraction)),
                    _ => straight,
                };
                self.add_node(node, position, &origin)?;
            }
        }
        Ok(())
    }

    pub fn nfill(&mut self, keyword: &Keyword) -> Result<()> {
        if keyword.has("singular") || keyword.has("twostep") {
            return Err(unsupported(keyword, " with singular or two step"));
        }
        let bias = keyword
            .get("bias")
            .map_or(Ok(1.0), |bias| keyword.origin.real(bias))?;
        while let Some((line, origin)) = self.lines.data()? {
            let mut fields = fields(&line);
            let [first, last] = [(); 2]
                .map(|()| self.ids(fields.next().unwrap_or_default(), SetKind::Nodes, &origin));
            let (count, increment) = (
                origin.whole(fields.next(), 0)?,
                origin.whole(fields.next(), 1)?,
            );
            let (first, last) = (first?, last?);
            if count < 1 || bias <= 0.0 {
                return Err(origin.error("the number of intervals and the bias must be positive"));
            }
            self.afford(count as f64 * first.len() as f64, &origin)?;
            // Each interval is the one before it over the bias.
            let reach = |index: i64| {
                if bias == 1.0 {
                    index as f64
                } else {
                    1.0 - bias.powf(-index as f64)
                }
            };
            for (first, last) in first.into_iter().zip(last) {
                let [from, to] = [
                    self.scope.position(first, &origin)?,
                    self.scope.position(last, &origin)?,
                ];
                self.enrol((keyword, "nset"), SetKind::Nodes, first, &origin);
                for index in 1..count {
                    let node = shifted(first, index * increment, &origin)?;
                    self.add_node(
                        node,
                        step(from, between(from, to), reach(index) / reach(count)),
                        &origin,
                    )?;
                    self.enrol((keyword, "nset"), SetKind::Nodes, node, &origin);
                }
                self.enrol((keyword, "nset"), SetKind::Nodes, last, &origin);
            }
        }
        Ok(())
    }

    pub fn ncopy(&mut self, keyword: &Keyword) -> Result<()> {
        let origin = &keyword.origin;
        if keyword.has("pole") {
            return Err(unsupported(keyword, " with pole"));
        }
        let change = origin.whole(Some(keyword.require("changenumber")?), 0)?;
        let (nodes, copies) = (
            self.ids(keyword.require("oldset")?, SetKind::Nodes, origin)?,
            origin.whole(keyword.get("multiple"), 1)?,
        );
        self.afford(copies as f64 * nodes.len() as f64, origin)?;
        let copy: Box<dyn Fn(Vector, f64) -> Vector> = if keyword.has("reflect") {
            let foot = self.mirror(keyword)?;
            Box::new(move |point, _| step(point, between(point, foot(point)), 2.0))
        } else {
            let placement = self.placement()?;
            // The translation is made once, and the rotation once more for each copy.
            Box::new(move |point, times| {
                let point = step(point, placement.translation, 1.0);
                placement.rotation.map_or(point, |once| {
                    Rotation {
                        radians: times * once.radians,
                        ..once
                    }
                    .turn(point)
                })
            })
        };
        for times in 1..=copies {
            for &node in &nodes {
                let new = shifted(node, times * change, origin)?;
                self.add_node(
                    new,
                    copy(self.scope.position(node, origin)?, times as f64),
                    origin,
                )?;
                self.enrol((keyword, "newset"), SetKind::Nodes, new, origin);
            }
        }
        Ok(())
    }

    /// What takes a point to the nearest one of the point, the line or the plane that it is reflected in.
    fn mirror(&mut self, keyword: &Keyword) -> Result<Box<dyn Fn(Vector) -> Vector>> {
        let [mut a, mut b, mut c] = [[0.0; 3]; 3];
        if let Some((line, origin)) = self.lines.data()? {
            [a, b] = points(&origin.reals::<6>(fields(&line))?);
        }
        if let Some((line, origin)) = self.lines.data()? {
            c = origin.reals(fields(&line))?;
        }
        let direction = |vector| {
            unit(vector).ok_or_else(|| {
                keyword
                    .origin
                    .error("the points of this reflection coincide or lie on a line")
            })
        };
        Ok(
            match keyword.choice("reflect", &["line", "mirror", "point"])? {
                "point" => Box::new(move |_| a),
                "line" => {
                    let along = direction(between(a, b))?;
                    Box::new(move |point| step(a, along, dot(between(a, point), along)))
                }
                _ => {
                    let normal = direction(cross(between(a, b), between(a, c)))?;
                    Box::new(move |point| step(point, normal, dot(between(point, a), normal)))
                }
            },
        )
    }

    fn copy_of(&self, id: u64, shift: i64, origin: &Origin) -> Result<Element> {
        let missing = || origin.error(format!("element {id} is not defined before this line"));
        let master = self.scope.elements.get(&id).ok_or_else(missing)?;
        let nodes = master
            .nodes
            .iter()
            .map(|&node| shifted(node, shift, origin))
            .collect::<Result<_>>()?;
        Ok(Element {
            shape: master.shape,
            nodes,
            origin: origin.clone(),
        })
    }

    pub fn elgen(&mut self, keyword: &Keyword) -> Result<()> {
        while let Some((line, origin)) = self.lines.data()? {
            let mut fields = fields(&line);
            let master = origin.id(fields.next().unwrap_or_default(), "the id of an element")?;
            // For a row, for the rows and for the layers: their count, and the increments of nodes and of elements.
            let mut levels = [[1; 3]; 3];
            for number in levels.as_flattened_mut() {
                *number = origin.whole(fields.next(), 1)?;
            }
            let counts = levels.map(|level| level[0].max(1));
            self.afford(counts.iter().map(|&count| count as f64).product(), &origin)?;
            for index in 0..counts.iter().product() {
                let places = [
                    index % counts[0],
                    index / counts[0] % counts[1],
                    index / (counts[0] * counts[1]),
                ];
                let [nodes, elements] =
                    [1, 2].map(|of| (0..3).map(|level| places[level] * levels[level][of]).sum());
                let id = shifted(master, elements, &origin)?;
                self.enrol((keyword, "elset"), SetKind::Elements, id, &origin);
                if index > 0 {
                    self.add_element(id, self.copy_of(master, nodes, &origin)?)?;
                }
            }
        }
        Ok(())
    }

    pub fn elcopy(&mut self, keyword: &Keyword) -> Result<()> {
        let origin = &keyword.origin;
        let [elements, nodes] =
            ["elementshift", "shiftnodes"].map(|key| origin.whole(Some(keyword.require(key)?), 0));
        let (elements, nodes) = (elements?, nodes?);
        for old in self.ids(keyword.require("oldset")?, SetKind::Elements, origin)? {
            let (id, mut copy) = (
                shifted(old, elements, origin)?,
                self.copy_of(old, nodes, origin)?,
            );
            if keyword.has("reflect") && copy.shape == Shape::Cell {
                let count = corners(copy.nodes.len());
                copy.nodes[1..count].reverse();
                copy.nodes
                    .get_mut(count..2 * count)
                    .into_iter()
                    .for_each(<[u64]>::reverse);
                self.remark("the faces of reflected copies may be numbered otherwise than in Abaqus, so look at any surface on them; they come from", &keyword.written);
            }
            self.add_element(id, copy)?;
            self.enrol((keyword, "newset"), SetKind::Elements, id, origin);
        }
        Ok(())
    }
}

/// To pass over such a keyword would silently give another mesh.
pub(super) fn unsupported(keyword: &Keyword, detail: &str) -> crate::MeshError {
    keyword.origin.error(format!(
        "{}{detail} is not supported; import the file into Abaqus/CAE and write it again, which lists every node and element",
        keyword.written
    ))
}
