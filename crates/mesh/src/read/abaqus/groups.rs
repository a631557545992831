//! Turns sets into groups, and names them.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::assemble::{Assembly, Indices, Placed};
use super::deck::{Budget, Filter, Meaning, Members, Scope, Set, SetKind};
use super::origin::Result;
use crate::Edge;
use crate::read::raw::{RawCell, RawGroup, RawMesh};

/// The sets of one scope that share a name.
type Namesakes = Vec<(SetKind, RawGroup)>;

struct Grouper {
    mesh: RawMesh,
    indices: Vec<Indices>,
    /// The other ends of the boundary edges at each corner node.
    boundary: HashMap<usize, Vec<usize>>,
    /// The nodes of cells that are not corners.
    middles: HashSet<usize>,
    budget: Budget,
}

/// The last of the `scopes` is the outer one.
pub(super) fn add(assembly: Assembly, scopes: &[&Scope], budget: Budget) -> Result<RawMesh> {
    let boundary = boundary(&assembly.mesh.cells);
    let middles = assembly
        .mesh
        .cells
        .iter()
        .flat_map(|cell| cell.middles.iter().chain(&cell.centre))
        .copied()
        .collect();
    let (mut grouper, outer) = (
        Grouper {
            mesh: assembly.mesh,
            indices: assembly.indices,
            boundary,
            middles,
            budget,
        },
        scopes.len() - 1,
    );
    // For each name in lower case, its groups in each scope that has it.
    let mut by_name: BTreeMap<String, BTreeMap<usize, Namesakes>> = BTreeMap::new();
    for (index, scope) in scopes.iter().enumerate() {
        for ((_, kind), set) in &scope.sets {
            match grouper.group(set, index)? {
                Ok(group) => by_name
                    .entry(set.name.to_lowercase())
                    .or_default()
                    .entry(index)
                    .or_default()
                    .push((*kind, group)),
                Err(flaw) => grouper
                    .mesh
                    .names
                    .unusable
                    .push((set.name.clone(), format!("the set {:?} {flaw}", set.name))),
            }
        }
    }
    for in_scopes in by_name.into_values() {
        let mut named: Vec<(usize, Vec<RawGroup>)> = in_scopes
            .into_iter()
            .map(|(scope, sets)| (scope, grouper.tell_apart(sets)))
            .collect();
        // CAE repeats a part's set in the assembly.
        if matches!(&named[..], [(_, first), (scope, second)] if *scope == outer && first == second)
        {
            named.pop();
        }
        let shared = named.len() > 1;
        for (scope, groups) in named {
            for mut group in groups {
                let qualified = format!("{}.{}", scopes[scope].name, group.name);
                if scope < outer && shared {
                    group.name = qualified;
                } else if scope < outer {
                    grouper
                        .mesh
                        .names
                        .aliases
                        .push((qualified, group.name.clone()));
                }
                grouper.mesh.groups.push(group);
            }
        }
    }
    Ok(grouper.mesh)
}

/// Several layers of elements may lie on the same nodes.
fn boundary(cells: &[RawCell]) -> HashMap<usize, Vec<usize>> {
    let mut seen = HashSet::with_capacity(cells.len());
    let mut edges: Vec<Edge> = cells
        .iter()
        .filter(|cell| seen.insert(cell.key()))
        .flat_map(RawCell::edges)
        .collect();
    edges.sort_unstable();
    let mut boundary: HashMap<usize, Vec<usize>> = HashMap::new();
    for run in edges.chunk_by(|a, b| a == b) {
        if let [[a, b]] = *run {
            boundary.entry(a).or_default().push(b);
        }
    }
    boundary
}

impl Grouper {
    fn boundary_from(&self, node: usize) -> &[usize] {
        self.boundary.get(&node).map_or(&[], Vec::as_slice)
    }

    /// Adds what a run names to a group, and says whether that was anything. A range may have gaps.
    fn gather(&mut self, run: &Members, own_scope: usize, group: &mut RawGroup) -> Result<bool> {
        let indices = &self.indices[run.instance.unwrap_or(own_scope)];
        if run.meaning == Meaning::Node {
            let nodes = run.among(&indices.nodes, &mut self.budget)?;
            group.nodes.extend(nodes.iter().map(|it| it.1));
            return Ok(!nodes.is_empty());
        }
        let elements = run.among(&indices.elements, &mut self.budget)?;
        for &(_, &element) in &elements {
            match (element, run.meaning) {
                (Placed::Nothing, _) => {}
                (Placed::Line(ends), _) => group.edges.push(ends),
                (Placed::Cell(cell), Meaning::NodesOfElement) => {
                    group.nodes.extend(&self.mesh.cells[cell].corners)
                }
                (Placed::Cell(cell), Meaning::Face(Some(side))) => {
                    group.edges.extend(self.mesh.cells[cell].side(side))
                }
                (Placed::Cell(cell), Meaning::Face(None)) => {
                    group.edges.extend(
                        self.mesh.cells[cell]
                            .edges()
                            .filter(|[a, b]| self.boundary_from(*a).contains(b)),
                    );
                }
                (Placed::Cell(cell), _) => group.cells.push(cell),
            }
        }
        Ok(!elements.is_empty())
    }

    fn filter(&mut self, filter: &Filter, own_scope: usize, group: &mut RawGroup) -> Result<()> {
        match filter {
            Filter::Within(members) | Filter::Without(members) => {
                let (mut other, stays) = (RawGroup::default(), matches!(filter, Filter::Within(_)));
                for run in members {
                    self.gather(run, own_scope, &mut other)?;
                }
                other.sort();
                group
                    .nodes
                    .retain(|node| other.nodes.binary_search(node).is_ok() == stays);
                group
                    .edges
                    .retain(|ends| other.edges.binary_search(ends).is_ok() == stays);
                group
                    .cells
                    .retain(|cell| other.cells.binary_search(cell).is_ok() == stays);
            }
            Filter::Crop([low, high]) => {
                let inside = |node: &usize| {
                    (0..2).all(|axis| {
                        (low[axis]..=high[axis]).contains(&self.mesh.positions[*node][axis])
                    })
                };
                group.nodes.retain(inside);
                group.edges.retain(|ends| ends.iter().any(inside));
                group
                    .cells
                    .retain(|&cell| self.mesh.cells[cell].corners.iter().any(inside));
            }
        }
        Ok(())
    }

    /// The group of a set, or why it has none. A deck may hold many sets that nobody asks for.
    fn group(
        &mut self,
        set: &Set,
        own_scope: usize,
    ) -> Result<std::result::Result<RawGroup, String>> {
        let mut group = RawGroup {
            name: set.name.clone(),
            ..RawGroup::default()
        };
        if let Some(flaw) = &set.flaw {
            return Ok(Err(flaw.clone()));
        }
        for run in &set.members {
            if !self.gather(run, own_scope, &mut group)? {
                let what = if run.meaning == Meaning::Node {
                    "node"
                } else {
                    "element"
                };
                let flaw = format!(
                    "holds {what} {} in line {}, which is not defined",
                    run.first, run.origin.line
                );
                self.mesh.notes.push(format!(
                    "the set {:?} was left out, since it {flaw}",
                    set.name
                ));
                return Ok(Err(flaw));
            }
        }
        for filter in &set.filters {
            self.filter(filter, own_scope, &mut group)?;
        }
        group.sort();
        for &node in &group.nodes {
            let held = self
                .boundary_from(node)
                .iter()
                .filter(|other| group.nodes.binary_search(other).is_ok());
            group.edges.extend(held.map(|&other| [node, other]));
        }
        group.sort();
        let is_empty = group.nodes.is_empty() && group.edges.is_empty() && group.cells.is_empty();
        Ok(if is_empty {
            Err("holds no node, edge or cell of the mesh".into())
        } else {
            Ok(group)
        })
    }

    /// Names the node set, the surface and the element set of one name, in this order.
    ///
    /// For a face, CAE writes both sets with the same nodes, which make one group. For an edge, its
    /// element set holds the cells along that edge, and a support must not spread to those.
    fn tell_apart(&self, sets: Namesakes) -> Vec<RawGroup> {
        let mut groups: Vec<RawGroup> = Vec::new();
        for (kind, mut group) in sets {
            if let Some(first) = groups.first_mut() {
                let corners = group
                    .cells
                    .iter()
                    .flat_map(|&cell| &self.mesh.cells[cell].corners);
                let nodes: HashSet<&usize> = corners
                    .chain(group.edges.as_flattened())
                    .chain(&group.nodes)
                    .collect();
                if nodes
                    .iter()
                    .all(|node| first.nodes.binary_search(node).is_ok())
                    && first
                        .nodes
                        .iter()
                        .all(|node| nodes.contains(node) || self.middles.contains(node))
                {
                    first.cells.append(&mut group.cells);
                    first.edges.append(&mut group.edges);
                    continue;
                }
                group.name = format!(
                    "{} {}",
                    if kind == SetKind::Surface {
                        "surface"
                    } else {
                        "elset"
                    },
                    group.name
                );
            }
            groups.push(group);
        }
        groups
    }
}
