//! Writing a mesh as Gmsh MSH 4.1 text.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, BufWriter, Write};

use crate::vector::{bounds, midpoint};
use crate::{Edge, Mesh, Point, edge};

/// The elements of one dimension that belong to the same groups, which Gmsh calls an entity.
struct Entity {
    dimension: usize,
    groups: Vec<usize>,
    /// The id and the nodes of each element, by Gmsh's element type.
    blocks: BTreeMap<u8, Vec<(u64, Vec<usize>)>>,
}

/// The mesh in the terms of the format.
struct Writer<'a> {
    mesh: &'a Mesh,
    /// The corner nodes, then the mid nodes of a second-order mesh.
    points: Vec<Point>,
    middles: HashMap<Edge, usize>,
    entities: Vec<Entity>,
    last_id: u64,
}

impl Mesh {
    /// Writes the mesh as Gmsh MSH 4.1 text, with each group as a physical group.
    ///
    /// A mesh with curved edges is written in second order, the only way that the format holds them.
    /// A group that mixes separate nodes, edges and cells becomes a physical group for each kind, all
    /// with one name and number, which [`read`](crate::read) joins again.
    pub fn write_msh(&self, out: impl Write) -> io::Result<()> {
        let last_id = (0..self.cells.len())
            .map(|cell| self.cell_id(cell))
            .max()
            .unwrap_or(0);
        let mut writer = Writer {
            mesh: self,
            points: self.nodes.clone(),
            middles: HashMap::new(),
            entities: Vec::new(),
            last_id,
        };
        writer.add_middles();
        writer.add_entities();

        let mut out = BufWriter::new(out);
        writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
        writer.write_names(&mut out)?;
        writer.write_entities(&mut out)?;
        writer.write_nodes(&mut out)?;
        writer.write_elements(&mut out)?;
        out.flush()
    }
}

impl Writer<'_> {
    fn add_middles(&mut self) {
        let mesh = self.mesh;
        for ends in mesh
            .cells
            .iter()
            .flat_map(|cell| cell.edges())
            .filter(|_| !mesh.curved_edges.is_empty())
        {
            self.middles.entry(ends).or_insert_with(|| {
                let straight = midpoint(mesh.nodes[ends[0]], mesh.nodes[ends[1]]);
                self.points
                    .push(mesh.curved_edges.get(&ends).copied().unwrap_or(straight));
                self.points.len() - 1
            });
        }
    }

    fn add_entities(&mut self) {
        let mesh = self.mesh;
        let mut node_groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        let mut edge_groups: BTreeMap<Edge, Vec<usize>> = BTreeMap::new();
        let mut cell_groups = vec![Vec::new(); mesh.cells.len()];
        for (index, group) in mesh.groups.iter().enumerate() {
            let implied = crate::Group::new(
                "",
                mesh,
                Vec::new(),
                group.edges.clone(),
                group.cells.clone(),
            )
            .nodes;
            for &node in group
                .nodes
                .iter()
                .filter(|node| implied.binary_search(node).is_err())
            {
                node_groups.entry(node).or_default().push(index + 1);
            }
            for &[a, b] in &group.edges {
                edge_groups.entry(edge(a, b)).or_default().push(index + 1);
            }
            group
                .cells
                .iter()
                .for_each(|&cell| cell_groups[cell].push(index + 1));
        }
        // Some readers refuse a file in which only some elements have a group.
        if !mesh.groups.is_empty() {
            cell_groups
                .iter_mut()
                .filter(|groups| groups.is_empty())
                .for_each(|groups| groups.push(mesh.groups.len() + 1));
        }

        let mut known = HashMap::new();
        for (node, groups) in node_groups {
            // A point entity is one point.
            known.clear();
            self.add_element(&mut known, 0, groups, None, &[node]);
        }
        for (ends, groups) in edge_groups {
            self.add_element(&mut known, 1, groups, None, &ends);
        }
        for (cell, groups) in cell_groups.into_iter().enumerate() {
            self.add_element(
                &mut known,
                2,
                groups,
                Some(mesh.cell_id(cell)),
                mesh.cells[cell].corners(),
            );
        }
    }

    fn add_element(
        &mut self,
        known: &mut HashMap<(usize, Vec<usize>), usize>,
        dimension: usize,
        groups: Vec<usize>,
        id: Option<u64>,
        corners: &[usize],
    ) {
        let edges = if dimension == 2 {
            corners.len()
        } else {
            dimension
        };
        let middles = (0..edges).filter_map(|i| {
            self.middles
                .get(&edge(corners[i], corners[(i + 1) % corners.len()]))
        });
        let nodes: Vec<usize> = corners.iter().chain(middles).copied().collect();
        let element_type = match (dimension, nodes.len()) {
            (0, _) => 15,
            (1, 2) => 1,
            (1, _) => 8,
            (_, 3) => 2,
            (_, 4) => 3,
            (_, 6) => 9,
            _ => 16,
        };
        let id = id.unwrap_or_else(|| {
            self.last_id = self.last_id.wrapping_add(1);
            self.last_id
        });
        let entity = *known.entry((dimension, groups.clone())).or_insert_with(|| {
            self.entities.push(Entity {
                dimension,
                groups,
                blocks: BTreeMap::new(),
            });
            self.entities.len() - 1
        });
        self.entities[entity]
            .blocks
            .entry(element_type)
            .or_default()
            .push((id, nodes));
    }

    fn write_names(&self, out: &mut impl Write) -> io::Result<()> {
        let mut names = BTreeMap::new();
        for entity in &self.entities {
            for (&number, group) in entity
                .groups
                .iter()
                .filter_map(|number| Some((number, self.mesh.groups.get(number - 1)?)))
            {
                // The format has no way to escape these.
                names.insert(
                    (entity.dimension, number),
                    group.name.replace('"', "'").replace(char::is_control, " "),
                );
            }
        }
        writeln!(out, "$PhysicalNames\n{}", names.len())?;
        for ((dimension, number), name) in names {
            writeln!(out, "{dimension} {number} \"{name}\"")?;
        }
        writeln!(out, "$EndPhysicalNames")
    }

    fn write_entities(&self, out: &mut impl Write) -> io::Result<()> {
        let [points, curves, surfaces] = [0, 1, 2].map(|dimension| {
            self.entities
                .iter()
                .filter(|entity| entity.dimension == dimension)
                .count()
        });
        writeln!(out, "$Entities\n{points} {curves} {surfaces} 0")?;
        for (tag, entity) in (1..).zip(&self.entities) {
            let nodes = entity
                .blocks
                .values()
                .flatten()
                .flat_map(|element| &element.1);
            let corners = bounds(nodes.map(|&node| self.points[node]));
            write!(out, "{tag}")?;
            for [x, y] in &corners[..if entity.dimension == 0 { 1 } else { 2 }] {
                write!(out, " {x:?} {y:?} 0")?;
            }
            write!(out, " {}", entity.groups.len())?;
            entity
                .groups
                .iter()
                .try_for_each(|number| write!(out, " {number}"))?;
            writeln!(out, "{}", if entity.dimension == 0 { "" } else { " 0" })?;
        }
        writeln!(out, "$EndEntities")
    }

    /// All nodes go in one block, which is given to the last surface.
    fn write_nodes(&self, out: &mut impl Write) -> io::Result<()> {
        let count = self.points.len();
        writeln!(
            out,
            "$Nodes\n1 {count} 1 {count}\n2 {} 0 {count}",
            self.entities.len()
        )?;
        (1..=count).try_for_each(|id| writeln!(out, "{id}"))?;
        self.points
            .iter()
            .try_for_each(|[x, y]| writeln!(out, "{x:?} {y:?} 0"))?;
        writeln!(out, "$EndNodes")
    }

    fn write_elements(&self, out: &mut impl Write) -> io::Result<()> {
        let blocks = || {
            self.entities
                .iter()
                .flat_map(|entity| entity.blocks.values())
        };
        let ids = || blocks().flatten().map(|element| element.0);
        let (lowest, highest) = (ids().min().unwrap_or(0), ids().max().unwrap_or(0));
        writeln!(
            out,
            "$Elements\n{} {} {lowest} {highest}",
            blocks().count(),
            ids().count()
        )?;
        for (tag, entity) in (1..).zip(&self.entities) {
            for (element_type, elements) in &entity.blocks {
                writeln!(
                    out,
                    "{} {tag} {element_type} {}",
                    entity.dimension,
                    elements.len()
                )?;
                for (id, nodes) in elements {
                    write!(out, "{id}")?;
                    nodes
                        .iter()
                        .try_for_each(|node| write!(out, " {}", node + 1))?;
                    writeln!(out)?;
                }
            }
        }
        writeln!(out, "$EndElements")
    }
}
