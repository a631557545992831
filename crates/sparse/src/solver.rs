//! Three trees: the far field, and the wake and the tips of a zone around the active elements.
//!
//! With a zone, the whole far field is one cached Schur complement on the zone's outline.
//! Where that outline is too long to pay, the zone is the whole body. The far tree keeps its order for good, and the
//! others are ordered anew with each zone.
//! The wake is joined to the far field first, so that a change at the tips costs only their own outline.

use crate::dissection::Dissection;
use crate::front::{Front, scatter, scatter_add};
use crate::join::Join;
use crate::parallel::{both, keep_awake};
use crate::scratch::{Scratch, with_scratch};
use crate::tree::{Node, Tree};
use crate::{Change, Connectivity, Singular, System, reload, sweep};

const FAR: usize = 0;
const WAKE: usize = 1;
const TIPS: usize = 2;

/// Where an element lies, by how often it is expected to change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    /// Outside the zone.
    Condensed,
    /// In the zone, where changes are rare.
    RarelyChanging,
    /// In the zone, where they are frequent.
    OftenChanging,
}

/// The unknowns on the outline from which its product takes long enough, about 50 µs, to be worth a thread.
const PARALLEL_OUTLINE: usize = 400;

/// The active elements from which an iteration takes some milliseconds, and keeps a second thread busy.
const PARALLEL_ELEMENTS: usize = 300;

/// The factorisation.
#[derive(Debug)]
pub struct Solver {
    trees: [Tree; 3],
    /// Of the wake to the far field, and of the tips to both.
    joins: [Join; 2],
    regions: Vec<Region>,
    in_zone: Vec<bool>,
    /// The work of each far front before anything was changed.
    plain_work: Vec<f64>,
    surveyed: bool,
    active_nodes: [Vec<usize>; 3],
    condensed_nodes: [Vec<usize>; 3],
    active_elements: Vec<usize>,
    active_unknowns: Vec<usize>,
    top_border: Vec<u32>,
    recovered: Vec<(u32, f64)>,
}

impl Solver {
    /// Orders the elements and factorises, with all of them condensed.
    pub fn new(mesh: &impl Connectivity, system: &impl System) -> Result<Self, Singular> {
        let count = mesh.element_count();
        let tree = |count| Tree::new(Dissection::new(0..count, mesh));
        let mut solver = Self {
            trees: [tree(count), tree(0), tree(0)],
            joins: Default::default(),
            regions: vec![Region::Condensed; count],
            in_zone: vec![false; count],
            plain_work: Vec::new(),
            surveyed: false,
            active_nodes: Default::default(),
            condensed_nodes: Default::default(),
            active_elements: Vec::new(),
            active_unknowns: Vec::new(),
            top_border: Vec::new(),
            recovered: Vec::new(),
        };
        solver.factorise(system)?;
        solver.plain_work = solver.trees[FAR]
            .nodes
            .iter()
            .map(|node| node.front.work())
            .collect();
        Ok(solver)
    }

    fn tree_of(&self, element: usize) -> usize {
        self.regions[element] as usize
    }

    /// Whether the element's unknowns are kept up to date by [`Self::backward`].
    pub fn is_active(&self, element: usize) -> bool {
        self.trees[self.tree_of(element)].is_active(element)
    }

    /// Whether the element lies in the zone.
    pub fn in_zone(&self, element: usize) -> bool {
        self.in_zone[element]
    }

    /// Whether it lies in the zone's wake.
    pub fn in_wake(&self, element: usize) -> bool {
        self.regions[element] == Region::RarelyChanging
    }

    /// Activates elements, with the others of their leaves, and gives their unknowns their values.
    ///
    /// Nothing may have been marked since the last factorisation.
    pub fn activate(&mut self, elements: &[usize], solution: &mut [f64]) {
        for &element in elements {
            if !self.is_active(element) {
                let tree = &mut self.trees[self.tree_of(element)];
                tree.follow_to(element, solution);
                tree.activate(element);
                self.surveyed = false;
            }
        }
    }

    /// The multiply-adds of refactorising after changes to `elements`, if there is no zone.
    pub fn work_without_zone(&self, elements: &[usize]) -> f64 {
        let mut seen = vec![false; self.plain_work.len()];
        let mut work = 0.0;
        for &element in elements {
            let path = self.trees[FAR].dissection.path(element);
            let fresh = path.take_while(|&node| !std::mem::replace(&mut seen[node], true));
            work += fresh.map(|node| self.plain_work[node]).sum::<f64>();
        }
        work
    }

    /// Puts each element in its region, and makes `active` the active elements.
    ///
    /// The zone must hold every active element.
    /// The caller's solution must be complete, as after [`Self::recover`].
    pub fn set_zone(
        &mut self,
        mesh: &impl Connectivity,
        regions: Vec<Region>,
        active: impl Iterator<Item = usize>,
    ) {
        let zone: Vec<bool> = regions
            .iter()
            .map(|&region| region != Region::Condensed)
            .collect();
        for (element, _) in zone
            .iter()
            .zip(&self.in_zone)
            .enumerate()
            .filter(|(_, (a, b))| a != b)
        {
            self.trees[FAR].mark(element, Change::Pattern);
        }
        for tree in [WAKE, TIPS] {
            let members = (0..zone.len()).filter(|&element| regions[element] as usize == tree);
            self.trees[tree] = Tree::new(Dissection::new(members, mesh));
        }
        (self.in_zone, self.regions) = (zone, regions);
        for element in active {
            self.trees[self.tree_of(element)].activate(element);
        }
        self.surveyed = false;
    }

    /// Records a change to an active element.
    pub fn mark(&mut self, element: usize, change: Change) {
        self.trees[self.tree_of(element)].mark(element, change);
        self.surveyed &= change == Change::Values;
    }

    /// Makes the next factorisation a complete one.
    pub fn mark_all(&mut self) {
        (self.trees.iter_mut()).for_each(|tree| tree.mark_all(Change::Values));
    }

    /// Whether nothing has been marked or activated since the last factorisation.
    pub fn is_current(&self) -> bool {
        self.surveyed && self.trees.iter().all(|tree| tree.pending().is_none())
    }

    /// Whether the lists of what is active will stay as they are in the next factorisation.
    pub fn is_surveyed(&self) -> bool {
        self.surveyed
    }

    /// Refactorises what was marked.
    pub fn factorise(&mut self, system: &impl System) -> Result<(), Singular> {
        if self.active_elements.len() > PARALLEL_ELEMENTS {
            keep_awake();
        }
        let ([far, wake, tips], [rest, root]) = (&mut self.trees, &mut self.joins);
        rest.mark(wake.pending(), far.pending());
        root.mark(tips.pending(), rest.change);
        far.factorise(system, Some(&self.in_zone))?;
        wake.factorise(system, None)?;
        tips.factorise(system, None)?;
        rest.factorise(system, wake.top(), far.top())?;
        root.factorise(system, tips.top(), &rest.front)?;
        if !std::mem::replace(&mut self.surveyed, true) {
            self.survey();
        }
        Ok(())
    }

    /// Takes new rows of some kept unknowns, the `loads`, from all elements that have them, active or not.
    /// The result is that of a new factorisation, bit for bit.
    ///
    /// Nothing may have been marked since the last factorisation, and no element may have one of the loads twice.
    pub fn reload(&mut self, system: &impl System, loads: &[u32]) {
        let [far, wake, tips] = [FAR, WAKE, TIPS].map(|index| {
            let (tree, skip) = (
                &mut self.trees[index],
                (index == FAR).then_some(&self.in_zone[..]),
            );
            reload::sweep((&tree.dissection, &mut tree.nodes, 0), system, skip, loads)
        });
        let [rest, root] = &mut self.joins;
        let steady = rest
            .front
            .reload_join(self.trees[WAKE].top(), [wake, far], loads);
        root.front
            .reload_join(self.trees[TIPS].top(), [tips, steady], loads);
    }

    fn survey(&mut self) {
        self.active_elements.clear();
        self.active_unknowns.clear();
        let joined = self
            .joins
            .iter()
            .flat_map(|join| join.front.layout.pivot_unknowns());
        self.active_unknowns.extend(joined.map(|&u| u as usize));
        for (index, tree) in self.trees.iter().enumerate() {
            let (active, condensed) = (
                &mut self.active_nodes[index],
                &mut self.condensed_nodes[index],
            );
            active.clear();
            condensed.clear();
            tree.survey(0, active, condensed);
            for &node in active.iter() {
                let front = &tree.nodes[node].front;
                self.active_unknowns
                    .extend(front.layout.pivot_unknowns().iter().map(|&u| u as usize));
                if tree.dissection.children(node).is_none() {
                    self.active_elements
                        .extend(tree.dissection.elements_of(node));
                }
            }
        }
    }

    /// The active elements, as of the last factorisation.
    pub fn active_elements(&self) -> &[usize] {
        &self.active_elements
    }

    /// The unknowns that solves read and write, apart from the kept ones.
    pub fn active_unknowns(&self) -> &[usize] {
        &self.active_unknowns
    }

    /// An entry of the Schur complement on the kept unknowns.
    pub fn kept_entry(&self, row: u32, column: u32) -> f64 {
        let root = &self.joins[1].front;
        let kept = root.layout.border();
        match [row, column].map(|unknown| kept.iter().position(|&other| other == unknown)) {
            [Some(i), Some(j)] => root.schur.entry(kept.len(), [i, j]),
            _ => 0.0,
        }
    }

    /// The first half of a solve. It leaves the condensed right-hand side on the kept unknowns.
    pub fn forward(&mut self, vector: &mut [f64]) {
        for tree in &mut self.trees {
            sweep::up(&tree.dissection, &mut tree.nodes, 0, vector);
            if let top @ Node { active: true, .. } = &tree.nodes[0] {
                scatter_add(
                    top.front.layout.border(),
                    &top.values[top.front.layout.pivots..],
                    vector,
                );
            }
        }
        self.joins
            .iter()
            .for_each(|join| join.solve(vector, Front::forward));
    }

    /// The second half of a solve, once the caller has put the values of the kept unknowns in `vector`.
    pub fn backward(&mut self, vector: &mut [f64]) {
        self.joins
            .iter()
            .rev()
            .for_each(|join| join.solve(vector, Front::backward));
        for index in [FAR, WAKE, TIPS] {
            let tree = &mut self.trees[index];
            self.top_border.clear();
            self.top_border.extend(tree.top().layout.border());
            sweep::down(
                &tree.dissection,
                &mut tree.nodes,
                0,
                (vector, &self.top_border),
            );
            self.scatter_pivots(index, vector);
        }
    }

    fn scatter_pivots(&self, tree: usize, vector: &mut [f64]) {
        for node in self.active_nodes[tree]
            .iter()
            .map(|&node| &self.trees[tree].nodes[node])
        {
            scatter(node.front.layout.pivot_unknowns(), &node.values, vector);
        }
    }

    /// Adds the matrix of all condensed elements, times `input`, to `output`.
    pub fn add_condensed_product(&self, input: &[f64], output: &mut [f64]) {
        let fronts = |trees: &'static [usize]| {
            trees.iter().flat_map(move |&tree| {
                self.condensed_nodes[tree]
                    .iter()
                    .map(move |&node| &self.trees[tree].nodes[node].front)
            })
        };
        let multiply = |trees, scratch: &mut Scratch| {
            scratch.products.clear();
            for front in fronts(trees) {
                front.multiply(input, &mut scratch.values, &mut scratch.products);
            }
        };
        let halves: [&[usize]; 2] = [&[FAR], &[WAKE, TIPS]];
        with_scratch(|far| {
            with_scratch(|zone| {
                both(
                    self.trees[FAR].top().layout.border().len() > PARALLEL_OUTLINE,
                    || multiply(halves[0], far),
                    || multiply(halves[1], zone),
                );
                for (trees, mut products) in halves
                    .into_iter()
                    .zip([far.products.as_slice(), &zone.products])
                {
                    for border in fronts(trees).map(|front| front.layout.border()) {
                        scatter_add(border, products, output);
                        products = &products[border.len()..];
                    }
                }
            })
        });
    }

    /// Completes a solution: computes the unknowns inside the condensed parts from the active ones.
    pub fn recover(&mut self, solution: &mut [f64]) {
        for tree in &self.trees {
            let layout = &tree.top().layout;
            let mut stack = vec![0.0; layout.pivots];
            stack.extend(layout.border().iter().map(|&u| solution[u as usize]));
            sweep::recover(tree, 0, solution, &mut stack, &mut self.recovered);
            (self.recovered.drain(..))
                .for_each(|(unknown, value)| solution[unknown as usize] = value);
        }
    }
}
