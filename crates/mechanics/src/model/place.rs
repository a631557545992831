//! Places on the mesh.

use crackel_mesh::{Edge, Group};

use super::bars::BarEnd;

/// Where a support, load or gauge acts.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The nodes, those at the ends of `edges` included.
    pub nodes: Vec<usize>,
    /// The edges. Nodes added on them during the run belong to the place.
    pub edges: Vec<Edge>,
    /// Ends of bars. What acts there acts on the steel.
    pub bar_ends: Vec<BarEnd>,
}

impl Place {
    /// Separate nodes.
    pub fn nodes(nodes: impl IntoIterator<Item = usize>) -> Self {
        Self {
            nodes: nodes.into_iter().collect(),
            ..Self::default()
        }
    }

    /// Edges, with their nodes.
    pub fn edges(edges: impl IntoIterator<Item = Edge>) -> Self {
        let edges: Vec<Edge> = edges.into_iter().collect();
        let mut nodes = edges.concat();
        nodes.sort_unstable();
        nodes.dedup();
        Self {
            nodes,
            edges,
            bar_ends: Vec::new(),
        }
    }
}

impl From<&Group> for Place {
    fn from(group: &Group) -> Self {
        Self {
            nodes: group.nodes.clone(),
            edges: group.edges.clone(),
            bar_ends: Vec::new(),
        }
    }
}
