//! A tree of fronts that refactorises only the branches that changed.

use crate::dissection::Dissection;
use crate::front::{Front, scatter};
use crate::parallel::both;
use crate::prefetch::prefetch;
use crate::scratch::with_scratch;
use crate::{Change, Singular, System};

/// Inactive subtrees of fewer elements keep no inner Schur complements:
/// those take most of the memory and are quick to compute again.
const FORGETFUL_SIZE: usize = 512;

/// Larger subtrees that are at rest keep those of one level, where each has about this part of all elements. Each level
/// takes as much memory as any other, and the rest are computed again only when a crack comes near.
const KEPT_PART: usize = 16;

/// Subtrees of fewer elements are not worth a second thread.
pub(crate) const PARALLEL_SIZE: usize = 96;

#[derive(Debug)]
pub(crate) struct Node {
    pub front: Front,
    /// The vector of a solve, over the front's unknowns.
    pub values: Vec<f64>,
    change: Option<Change>,
    forgotten: bool,
    /// Whether it has changed since it was last found at rest.
    touched: bool,
    /// Whether the caller handles an element below it one by one.
    pub active: bool,
}

impl Node {
    /// Frees the Schur complements of its children, unless they are worth keeping for a subtree with so many
    /// of all elements.
    fn forget_inner(&self, [elements, all]: [usize; 2], children: [&mut Self; 2]) {
        let kept = (all / KEPT_PART).max(FORGETFUL_SIZE);
        let keeps =
            elements >= FORGETFUL_SIZE && (self.touched || (kept..2 * kept).contains(&elements));
        for child in children.into_iter().filter(|_| !self.active) {
            child.front.layout.shrink();
            if !keeps {
                child.front.schur = Default::default();
                child.forgotten = true;
            }
        }
    }
}

#[derive(Debug)]
pub(crate) struct Tree {
    pub dissection: Dissection,
    pub nodes: Vec<Node>,
}

impl Tree {
    pub fn new(dissection: Dissection) -> Self {
        let node = || Node {
            front: Front::default(),
            values: Vec::new(),
            change: Some(Change::Pattern),
            forgotten: false,
            touched: false,
            active: false,
        };
        let nodes = std::iter::repeat_with(node)
            .take(dissection.branches.len())
            .collect();
        Self { dissection, nodes }
    }

    pub fn top(&self) -> &Front {
        &self.nodes[0].front
    }

    pub fn pending(&self) -> Option<Change> {
        self.nodes[0].change
    }

    pub fn mark(&mut self, element: usize, change: Change) {
        for node in self.dissection.path(element) {
            if self.nodes[node].change >= Some(change) {
                break;
            }
            (self.nodes[node].change, self.nodes[node].touched) = (Some(change), true);
        }
    }

    pub fn mark_all(&mut self, change: Change) {
        for node in &mut self.nodes {
            (node.change, node.touched) = (node.change.max(Some(change)), true);
        }
    }

    pub fn is_active(&self, element: usize) -> bool {
        self.nodes[self.dissection.leaf_of(element)].active
    }

    pub fn activate(&mut self, element: usize) {
        for node in self.dissection.path(element) {
            if std::mem::replace(&mut self.nodes[node].active, true) {
                break;
            }
        }
        // The siblings of the path need their Schur complements back.
        self.mark(element, Change::Values);
    }

    /// Gives the unknowns of an element's leaf their values in `vector`, from those of active nodes.
    pub fn follow_to(&self, element: usize, vector: &mut [f64]) {
        let path: Vec<usize> = self
            .dissection
            .path(element)
            .take_while(|&n| !self.nodes[n].active)
            .collect();
        with_scratch(|scratch| {
            for &node in path.iter().rev() {
                let front = &self.nodes[node].front;
                front.follow(|u| vector[u], &mut scratch.values);
                scatter(&front.layout.unknowns, &scratch.values, vector);
            }
        });
    }

    /// Lists the active nodes, parents first, and the inactive subtrees that hang from them.
    pub fn survey(&self, node: usize, active: &mut Vec<usize>, condensed: &mut Vec<usize>) {
        if !self.nodes[node].active {
            condensed.push(node);
            return;
        }
        active.push(node);
        for child in self.dissection.children(node).into_iter().flatten() {
            self.survey(child, active, condensed);
        }
    }

    /// Brings the fronts up to date, leaving out the elements that `skip` flags.
    pub fn factorise(
        &mut self,
        system: &impl System,
        skip: Option<&[bool]>,
    ) -> Result<(), Singular> {
        refresh(&self.dissection, &mut self.nodes, 0, system, skip)
    }
}

/// `nodes` is the subtree whose root has the index `node` in the dissection.
fn refresh(
    dissection: &Dissection,
    nodes: &mut [Node],
    node: usize,
    system: &impl System,
    skip: Option<&[bool]>,
) -> Result<(), Singular> {
    if nodes[0].change.is_none() && !nodes[0].forgotten {
        rest(dissection, nodes, node);
        return Ok(());
    }
    let (this, below) = nodes.split_first_mut().expect("a subtree has a root");
    let elements = dissection.elements_of(node);
    let pattern = this.change == Some(Change::Pattern);
    if let Some([first, second]) = dissection.children(node) {
        let (left, right) = below.split_at_mut(second - first);
        let parallel =
            elements.len() > PARALLEL_SIZE && left[0].change.is_some() && right[0].change.is_some();
        let (a, b) = both(
            parallel,
            || refresh(dissection, left, first, system, skip),
            || refresh(dissection, right, second, system, skip),
        );
        a.and(b)?;
        let children = [&left[0].front, &right[0].front];
        children.iter().for_each(|it| prefetch(&it.schur.tiles));
        if pattern {
            this.front
                .layout
                .of_children(system, children.map(|child| &child.layout));
        }
        this.front.factorise_join(children)?;
        this.forget_inner(
            [elements.len(), dissection.elements.len()],
            [&mut left[0], &mut right[0]],
        );
    } else {
        let members = elements
            .iter()
            .copied()
            .filter(|&e| skip.is_none_or(|skip| !skip[e]));
        if pattern {
            this.front.layout.of_elements(system, members.clone());
        }
        this.front.factorise_leaf(system, members)?;
    }
    this.change = None;
    this.forgotten = false;
    Ok(())
}

/// Frees memory in an inactive subtree that the changes beside it have left behind. `nodes` is as in [`refresh`].
fn rest(dissection: &Dissection, nodes: &mut [Node], node: usize) {
    let (this, below) = nodes.split_first_mut().expect("a subtree has a root");
    // The top of a tree is looked at in every factorisation, which says nothing of where the changes are.
    if node == 0 || this.active || !std::mem::take(&mut this.touched) {
        return;
    }
    if let Some([first, second]) = dissection.children(node) {
        let (left, right) = below.split_at_mut(second - first);
        rest(dissection, left, first);
        rest(dissection, right, second);
        this.forget_inner(
            [
                dissection.elements_of(node).len(),
                dissection.elements.len(),
            ],
            [&mut left[0], &mut right[0]],
        );
    }
}
