//! Gmsh's MSH format, versions 2.2 and 4.1.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use super::raw::{RawCell, RawGroup, RawMesh};
use super::scanner::{Binary, Scanner};
use super::text;
use crate::{MeshError, limits};

type Result<T> = std::result::Result<T, MeshError>;

/// A dimension and a number. Gmsh numbers each dimension by itself.
type Tag = (usize, i64);

const DIMENSIONS: [&str; 4] = ["point", "curve", "surface", "volume"];

#[derive(Clone, Copy)]
struct ElementType {
    dimension: usize,
    corners: usize,
    nodes: usize,
}

struct Parser<'a> {
    input: Scanner<'a>,
    mesh: RawMesh,
    node_indices: HashMap<u64, usize>,
    names: BTreeMap<Tag, String>,
    entity_groups: HashMap<Tag, Vec<i64>>,
    groups: BTreeMap<Tag, RawGroup>,
    members: usize,
}

pub(super) fn parse(bytes: &[u8], file: &Path) -> Result<RawMesh> {
    let mut parser = Parser {
        input: Scanner::new(bytes, file),
        mesh: RawMesh::default(),
        node_indices: HashMap::new(),
        names: BTreeMap::new(),
        entity_groups: HashMap::new(),
        groups: BTreeMap::new(),
        members: 0,
    };
    parser.sections()?;
    Ok(parser.name_groups())
}

impl Parser<'_> {
    fn sections(&mut self) -> Result<()> {
        let mut version = None;
        loop {
            let word = self.input.word();
            if word.is_empty() {
                return Ok(());
            }
            // Gmsh's own section names are short; a long word is stray data.
            let Some(section) = word.strip_prefix(b"$").filter(|name| name.len() < 100) else {
                let found = text::quote(word);
                return Err(self
                    .input
                    .error(format!("expected a section such as $Nodes, found {found}")));
            };
            let end = [b"$End", section].concat();
            self.input.rest_of_line();
            match (section, version) {
                (b"MeshFormat", None) => version = Some(self.format()?),
                (b"PhysicalNames", _) => self.physical_names()?,
                (b"Entities", Some(4)) => self.entities()?,
                (b"Nodes", Some(2)) => self.nodes_v2(false)?,
                (b"ParametricNodes", Some(2)) => self.nodes_v2(true)?,
                (b"Nodes", Some(4)) => self.nodes_v4()?,
                (b"Elements", Some(2)) => self.elements_v2()?,
                (b"Elements", Some(4)) => self.elements_v4()?,
                (b"NOD" | b"Nodes" | b"Elements", None) => {
                    return Err(self
                        .input
                        .error("$MeshFormat is missing; save the mesh as MSH 4.1 or 2.2"));
                }
                (b"PartitionedEntities", _) => {
                    return Err(self
                        .input
                        .error("the mesh is partitioned; save it without partitions"));
                }
                _ if self.input.skip_past(&end) => continue,
                _ => {
                    let section = text::quote(word);
                    return Err(self
                        .input
                        .error(format!("the section {section} has no end")));
                }
            }
            self.input.expect(&String::from_utf8_lossy(&end))?;
        }
    }

    /// Returns the major version.
    fn format(&mut self) -> Result<u8> {
        let version = match self.input.word() {
            b"2" | b"2.0" | b"2.1" | b"2.2" => 2,
            b"4.1" => 4,
            other => {
                return Err(self.input.error(format!(
                    "MSH version {} is not supported; save the mesh as MSH 4.1 or 2.2",
                    text::quote(other)
                )));
            }
        };
        let binary = self.input.written::<u8>("0 for text or 1 for binary")? != 0;
        let size: u8 = self.input.written("the data size")?;
        if binary {
            if !matches!((version, size), (_, 8) | (4, 4)) {
                return Err(self
                    .input
                    .error(format!("a data size of {size} bytes is not supported")));
            }
            self.input.rest_of_line();
            let big_endian = match self.input.raw("the byte order")? {
                [1, 0, 0, 0] => false,
                [0, 0, 0, 1] => true,
                _ => {
                    return Err(self.input.error(
                        "the file claims to be binary, but lacks the mark of its byte order",
                    ));
                }
            };
            let wide = version == 4 && size == 8;
            self.input.binary = Some(Binary { big_endian, wide });
        }
        Ok(version)
    }

    fn dimension(&self, value: i64) -> Result<usize> {
        match value {
            0..=3 => Ok(value as usize),
            _ => Err(self
                .input
                .error(format!("expected a dimension from 0 to 3, found {value}"))),
        }
    }

    fn physical_names(&mut self) -> Result<()> {
        for _ in 0..self.input.written_count("names")? {
            let dimension = self.input.written("the dimension of a group")?;
            let dimension = self.dimension(dimension)?;
            let number = self.input.written("the number of a group")?;
            let name = match self.input.rest_of_line() {
                [b'"', name @ .., b'"'] | name => text::name(name, &mut self.mesh.notes),
            };
            if !name.is_empty() {
                self.names.insert((dimension, number), name);
            }
        }
        Ok(())
    }

    fn entities(&mut self) -> Result<()> {
        let mut counts = [0; 4];
        for count in &mut counts {
            *count = self.input.count("entities")?;
        }
        for (dimension, count) in counts.into_iter().enumerate() {
            for _ in 0..count {
                let entity = self.input.integer("the number of an entity")?;
                for _ in 0..if dimension == 0 { 3 } else { 6 } {
                    self.input.real("a coordinate")?;
                }
                let groups = self.integers("groups")?;
                self.entity_groups.insert((dimension, entity), groups);
                if dimension > 0 {
                    self.integers("bounding entities")?;
                }
            }
        }
        Ok(())
    }

    fn integers(&mut self, things: &str) -> Result<Vec<i64>> {
        let count = self.input.count(things)?;
        (0..count)
            .map(|_| self.input.integer("a whole number"))
            .collect()
    }

    fn node_id(&mut self) -> Result<()> {
        let id = self.input.id("the id of a node")?;
        if self
            .node_indices
            .insert(id, self.mesh.node_ids.len())
            .is_some()
        {
            return Err(self.input.error(format!("node {id} is defined twice")));
        }
        self.mesh.node_ids.push(id);
        Ok(())
    }

    fn node_position(&mut self) -> Result<()> {
        let mut position = [0.0; 3];
        for coordinate in &mut position {
            *coordinate = self.input.real("a coordinate")?;
            if !coordinate.is_finite() {
                return Err(self.input.error(format!("a coordinate is {coordinate}")));
            }
        }
        self.mesh.positions.push(position);
        Ok(())
    }

    fn skip_parameters(&mut self, count: usize) -> Result<()> {
        (0..count).try_for_each(|_| self.input.real("a parametric coordinate").map(drop))
    }

    fn nodes_v2(&mut self, parametric: bool) -> Result<()> {
        for _ in 0..self.input.written_count("nodes")? {
            self.node_id()?;
            self.node_position()?;
            if parametric {
                let dimension = self.input.integer("a dimension")?;
                self.input.integer("the number of an entity")?;
                // Nodes inside a volume have no parameters in this version.
                self.skip_parameters(self.dimension(dimension)? % 3)?;
            }
            self.input.end_record("a node")?;
        }
        Ok(())
    }

    /// Reads the head of a version 4 section and returns its number of blocks.
    fn blocks(&mut self, things: &str) -> Result<usize> {
        let blocks = self.input.count("blocks")?;
        self.input.count(things)?;
        self.input.id("the lowest id")?;
        self.input.id("the highest id")?;
        Ok(blocks)
    }

    fn entity(&mut self) -> Result<Tag> {
        let dimension = self.input.integer("the dimension of an entity")?;
        Ok((
            self.dimension(dimension)?,
            self.input.integer("the number of an entity")?,
        ))
    }

    fn nodes_v4(&mut self) -> Result<()> {
        for _ in 0..self.blocks("nodes")? {
            // Some writers count blocks that they then leave out, and Gmsh accepts that.
            if self.input.binary.is_none() && self.input.at_keyword() {
                break;
            }
            let (dimension, _) = self.entity()?;
            let parametric = self.input.integer("0 or 1")? != 0;
            let count = self.input.count("nodes")?;
            for _ in 0..count {
                self.node_id()?;
            }
            for _ in 0..count {
                self.node_position()?;
                self.skip_parameters(if parametric { dimension } else { 0 })?;
                self.input.end_record("a node")?;
            }
        }
        Ok(())
    }

    fn element_type(&mut self) -> Result<ElementType> {
        let code = self.input.integer("an element type")?;
        let (dimension, corners, nodes) = match code {
            15 => (0, 1, 1),
            1 => (1, 2, 2),
            8 => (1, 2, 3),
            2 => (2, 3, 3),
            9 => (2, 3, 6),
            3 => (2, 4, 4),
            16 => (2, 4, 8),
            10 => (2, 4, 9),
            _ => {
                let cause = match code {
                    4..=7 | 11..=14 | 17..=19 | 29..=33 | 92 | 93 => {
                        "is a solid; the mesh must be 2D"
                    }
                    20..=28 | 36..=66 => "is of third or higher order; mesh with order 1 or 2",
                    _ => "is not a point, line, triangle or quadrilateral of order 1 or 2",
                };
                return Err(self.input.error(format!("element type {code} {cause}")));
            }
        };
        Ok(ElementType {
            dimension,
            corners,
            nodes,
        })
    }

    fn elements_v2(&mut self) -> Result<()> {
        let mut left = self.input.written_count("elements")?;
        while left > 0 {
            if self.input.binary.is_some() {
                let kind = self.element_type()?;
                let count = self.input.count("elements")?;
                left = left.checked_sub(count).ok_or_else(|| {
                    self.input
                        .error("this block holds more elements than its section")
                })?;
                let tags = self.input.count("tags")?;
                for _ in 0..count {
                    let id = self.input.id("the id of an element")?;
                    self.element_v2(id, kind, tags)?;
                }
            } else {
                let id = self.input.id("the id of an element")?;
                let kind = self.element_type()?;
                let tags = self.input.id("the number of tags")?;
                self.element_v2(id, kind, tags as usize)?;
                left -= 1;
            }
        }
        Ok(())
    }

    fn element_v2(&mut self, id: u64, kind: ElementType, tags: usize) -> Result<()> {
        // The first tag is the group, or zero for none.
        let mut group = None;
        for _ in 0..tags {
            group.get_or_insert(self.input.integer("a tag")?);
        }
        self.element(id, kind, group.filter(|&number| number != 0).as_slice())
    }

    fn elements_v4(&mut self) -> Result<()> {
        for _ in 0..self.blocks("elements")? {
            let entity = self.entity()?;
            let kind = self.element_type()?;
            // Taken out, not copied: a file may hold many blocks of an entity with many groups.
            let groups = self.entity_groups.remove(&entity).unwrap_or_default();
            for _ in 0..self.input.count("elements")? {
                let id = self.input.id("the id of an element")?;
                self.element(id, kind, &groups)?;
            }
            self.entity_groups.insert(entity, groups);
        }
        Ok(())
    }

    fn element(&mut self, id: u64, kind: ElementType, groups: &[i64]) -> Result<()> {
        let mut nodes = [0; 9];
        for node in &mut nodes[..kind.nodes] {
            let node_id = self.input.id("the id of a node")?;
            *node = *self.node_indices.get(&node_id).ok_or_else(|| {
                self.input.error(format!(
                    "element {id} uses node {node_id}, which is not defined"
                ))
            })?;
        }
        self.input.end_record("an element")?;
        self.members += groups.len();
        if self.members > limits::GROUP_MEMBERS {
            let limit = limits::GROUP_MEMBERS;
            return Err(self
                .input
                .error(format!("the groups have more than {limit} members")));
        }
        for number in groups {
            // A minus sign only reverses the entity within its group.
            let group = self
                .groups
                .entry((kind.dimension, number.saturating_abs()))
                .or_default();
            match kind.dimension {
                0 => group.nodes.push(nodes[0]),
                1 => group.edges.push([nodes[0], nodes[1]]),
                _ => group.cells.push(self.mesh.cells.len()),
            }
        }
        if kind.dimension == 2 {
            self.mesh
                .cells
                .push(RawCell::new(id, kind.corners, &nodes[..kind.nodes]));
        }
        Ok(())
    }

    /// Gives each group a name of its own. Merging a curve and a surface that merely share a name or
    /// a number would silently support the whole surface, so only those that share both are merged.
    fn name_groups(mut self) -> RawMesh {
        if self.groups.is_empty() {
            for name in self.names.values() {
                let cause = format!(
                    "the file names the group {name:?}, but puts no element in it; Gmsh's \"save all\" drops the groups from MSH 2.2, so save without it, or as MSH 4.1"
                );
                self.mesh.names.unusable.push((name.clone(), cause));
            }
        }
        let mut by_name: BTreeMap<String, BTreeMap<usize, RawGroup>> = BTreeMap::new();
        for ((dimension, number), group) in self.groups {
            let name = self.names.get(&(dimension, number));
            let is_twin =
                |lower: &usize| name.is_some() && self.names.get(&(*lower, number)) == name;
            let dimension = (0..dimension).find(is_twin).unwrap_or(dimension);
            let name = name.cloned().unwrap_or_else(|| number.to_string());
            let merged = by_name
                .entry(name)
                .or_default()
                .entry(dimension)
                .or_default();
            merged.number.get_or_insert(number);
            merged.nodes.extend(group.nodes);
            merged.edges.extend(group.edges);
            merged.cells.extend(group.cells);
        }
        for (name, namesakes) in by_name {
            let shared = namesakes.len() > 1;
            let mut names = Vec::new();
            for (dimension, mut group) in namesakes {
                group.name = if shared {
                    format!("{} {name}", DIMENSIONS[dimension])
                } else {
                    name.clone()
                };
                names.push(format!("{:?}", group.name));
                self.mesh.groups.push(group);
            }
            if shared {
                let names = names.join(", ");
                self.mesh.notes.push(format!(
                    "several groups are called {name:?}; refer to them as {names}"
                ));
            }
        }
        self.mesh.groups.sort_by_key(|group| group.number);
        self.mesh
    }
}
