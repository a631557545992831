//! What an input file defines, before it is put together.

use std::collections::BTreeMap;

use super::families::Shape;
use super::keyword::plain;
use super::origin::{Origin, Result};
use super::space::{Placement, Vector};
use crate::limits;

/// A part, an instance, or what the file defines outside both. Each numbers its nodes by itself.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub name: String,
    pub nodes: BTreeMap<u64, Vector>,
    pub elements: BTreeMap<u64, Element>,
    /// By name in lower case, and kind.
    pub sets: BTreeMap<(String, SetKind), Set>,
    pub placement: Placement,
}

#[derive(Clone)]
pub(super) struct Element {
    pub shape: Shape,
    pub nodes: Vec<u64>,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SetKind {
    Nodes,
    Surface,
    Elements,
}

#[derive(Clone, Default)]
pub(super) struct Set {
    pub name: String,
    pub members: Vec<Members>,
    /// What is done to the members once they are known.
    pub filters: Vec<Filter>,
    /// Whether its nodes keep the order in which they were given.
    pub unsorted: bool,
    /// Why it can be no group.
    pub flaw: Option<String>,
}

#[derive(Clone)]
pub(super) enum Filter {
    Within(Vec<Members>),
    Without(Vec<Members>),
    /// Keeps the faces that have a node between two corners.
    Crop([Vector; 2]),
}

/// A run of ids. They are looked up at the end, as a set may come before its nodes.
#[derive(Clone)]
pub(super) struct Members {
    /// The instance that they belong to; `None` for the scope of the set.
    pub instance: Option<usize>,
    pub first: u64,
    pub last: u64,
    pub step: u64,
    pub meaning: Meaning,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meaning {
    Node,
    Element,
    NodesOfElement,
    /// One edge of an element, counted from zero; `None` for its edges on the boundary.
    Face(Option<usize>),
}

impl SetKind {
    pub fn meaning(self) -> Meaning {
        if self == Self::Nodes {
            Meaning::Node
        } else {
            Meaning::Element
        }
    }
}

impl Scope {
    /// The set of this name, which is new and empty if there was none.
    pub fn set(&mut self, name: &str, kind: SetKind) -> &mut Set {
        let new = || Set {
            name: name.to_owned(),
            ..Set::default()
        };
        self.sets
            .entry((name.to_lowercase(), kind))
            .or_insert_with(new)
    }

    /// Blanks in a name count only where they tell two sets apart.
    pub fn find_set(&self, name: &str, kind: SetKind) -> Option<&Set> {
        let alike = || {
            self.sets
                .iter()
                .find(|(key, _)| key.1 == kind && plain(&key.0) == plain(name))
        };
        self.sets
            .get(&(name.to_lowercase(), kind))
            .or_else(|| Some(alike()?.1))
    }

    pub fn position(&self, node: u64, origin: &Origin) -> Result<Vector> {
        let missing = || origin.error(format!("node {node} is not defined before this line"));
        self.nodes.get(&node).copied().ok_or_else(missing)
    }
}

impl Members {
    pub fn one(instance: Option<usize>, id: u64, meaning: Meaning, origin: &Origin) -> Self {
        Self {
            instance,
            first: id,
            last: id,
            step: 1,
            meaning,
            origin: origin.clone(),
        }
    }

    /// Runs with the same key are the same.
    pub fn key(&self) -> (Option<usize>, u64, u64, u64, Meaning) {
        (
            self.instance,
            self.first,
            self.last,
            self.step,
            self.meaning,
        )
    }

    /// Those of its ids that a table has, with their entries.
    pub fn among<'a, T>(
        &self,
        table: &'a BTreeMap<u64, T>,
        budget: &mut Budget,
    ) -> Result<Vec<(u64, &'a T)>> {
        let range = table.range(self.first..=self.last);
        budget.spend(0, range.clone().count(), &self.origin)?;
        let found = range.filter(|(id, _)| (*id - self.first).is_multiple_of(self.step));
        Ok(found.map(|(&id, entry)| (id, entry)).collect())
    }
}

/// Counts what a file makes us hold. Instances and sets of sets can multiply a short file.
#[derive(Clone, Default)]
pub(super) struct Budget {
    pub entities: usize,
    pub members: usize,
}

impl Budget {
    pub fn spend(&mut self, entities: usize, members: usize, origin: &Origin) -> Result<()> {
        self.entities += entities;
        self.members += members;
        if self.entities > 2 * limits::FILE_ENTITIES {
            return Err(origin.error(format!(
                "there are more than {} nodes or elements",
                limits::FILE_ENTITIES
            )));
        }
        if self.members > limits::GROUP_MEMBERS {
            return Err(origin.error(format!(
                "the sets have more than {} members",
                limits::GROUP_MEMBERS
            )));
        }
        Ok(())
    }
}
