//! Nested dissection: the elements are halved again and again, each time where the halves share the fewest unknowns.
//!
//! A cut is sought along each of a few orders of the elements. On cracked beams that gives as little work as METIS
//! does, and two fifths less than a cut at the median.

use std::ops::Range;

use crate::Connectivity;

/// A leaf has at most this many unknowns. Smaller leaves save arithmetic, and larger ones save calls.
const LEAF_UNKNOWNS: u32 = 48;

/// Either half has at least this fraction of the whole. That leaves room to pass between cracks, and keeps the tree low.
const LEAST_HALF: f64 = 0.3;

/// A node of the tree. Nodes are stored parent first, then the left subtree, then the right.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    /// Its part of [`Dissection::elements`].
    pub span: Range<usize>,
    /// The number of nodes in its left subtree; zero for a leaf.
    pub left_size: usize,
    pub parent: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Dissection {
    pub branches: Vec<Branch>,
    pub elements: Vec<usize>,
    /// The leaf of each element of the whole system.
    leaf_of: Vec<u32>,
}

impl Dissection {
    pub fn new(elements: impl Iterator<Item = usize>, mesh: &impl Connectivity) -> Self {
        let elements: Vec<usize> = elements.collect();
        let count = elements.len();
        let mut dissection = Self {
            branches: Vec::new(),
            elements: Vec::with_capacity(count),
            leaf_of: vec![u32::MAX; elements.iter().max().map_or(0, |last| last + 1)],
        };
        dissection.add(&mut Graph::new(elements, mesh), 0..count, None);
        dissection
    }

    pub fn children(&self, node: usize) -> Option<[usize; 2]> {
        let left_size = self.branches[node].left_size;
        (left_size > 0).then_some([node + 1, node + 1 + left_size])
    }

    pub fn elements_of(&self, node: usize) -> &[usize] {
        &self.elements[self.branches[node].span.clone()]
    }

    pub fn leaf_of(&self, element: usize) -> usize {
        self.leaf_of[element] as usize
    }

    /// The leaf of an element, then its ancestors.
    pub fn path(&self, element: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(self.leaf_of(element)), |&node| {
            self.branches[node].parent
        })
    }

    fn add(&mut self, graph: &mut Graph, span: Range<usize>, parent: Option<usize>) {
        let node = self.branches.len();
        self.branches.push(Branch {
            span: span.clone(),
            left_size: 0,
            parent,
        });
        let Some(middle) = graph.bisect(span.clone()) else {
            for &item in &graph.orders[0][span] {
                let element = graph.elements[item as usize];
                self.elements.push(element);
                self.leaf_of[element] = node as u32;
            }
            return;
        };
        self.add(graph, span.start..middle, Some(node));
        self.branches[node].left_size = self.branches.len() - node - 1;
        self.add(graph, middle..span.end, Some(node));
    }
}

/// The unknowns that the same elements share, such as those of one node.
#[derive(Clone, Copy, Default)]
struct Site {
    unknowns: u32,
    /// How many elements of the span at hand have it, and how many of those a sweep has passed.
    shares: u32,
    passed: u32,
}

/// The elements to be ordered, counted as items from zero, and their sites.
struct Graph {
    elements: Vec<usize>,
    starts: Vec<u32>,
    item_sites: Vec<u32>,
    sites: Vec<Site>,
    /// The items along each key that tells any apart. Each subtree has the same span in all of these.
    orders: Vec<Vec<u32>>,
    is_left: Vec<bool>,
    right: Vec<u32>,
}

impl Graph {
    fn new(elements: Vec<usize>, mesh: &impl Connectivity) -> Self {
        let (mut starts, mut item_sites, mut sites) = (vec![0], Vec::new(), Vec::new());
        for &element in &elements {
            mesh.sites(element, |site, unknowns| {
                if sites.len() <= site {
                    sites.resize(site + 1, Site::default());
                }
                sites[site].unknowns = unknowns;
                item_sites.push(site as u32);
            });
            starts.push(item_sites.len() as u32);
        }
        let keys: Vec<[f64; 3]> = elements.iter().map(|&it| mesh.keys(it)).collect();
        let differs = |&key: &usize| key == 0 || keys.iter().any(|it| it[key] != keys[0][key]);
        let order = |key: usize| {
            let mut items: Vec<(f64, u32)> = keys.iter().map(|it| it[key]).zip(0..).collect();
            items.sort_by(|a, b| a.0.total_cmp(&b.0));
            items.iter().map(|item| item.1).collect()
        };
        Self {
            orders: (0..3).filter(differs).map(order).collect(),
            is_left: vec![false; elements.len()],
            right: Vec::new(),
            elements,
            starts,
            item_sites,
            sites,
        }
    }

    /// Does something with each site of an item.
    fn visit(&mut self, item: u32, mut visit: impl FnMut(&mut Site)) {
        let [first, end] = [item, item + 1].map(|item| self.starts[item as usize] as usize);
        for &site in &self.item_sites[first..end] {
            visit(&mut self.sites[site as usize]);
        }
    }

    /// Moves one half of a span to its front, and returns where the other starts. A leaf has no halves.
    fn bisect(&mut self, span: Range<usize>) -> Option<usize> {
        let (mut distinct, mut weight) = (0, 0);
        for index in span.clone() {
            self.visit(self.orders[0][index], |site| {
                distinct += u32::from(site.shares == 0) * site.unknowns;
                weight += site.unknowns;
                site.shares += 1;
            });
        }
        let is_leaf = distinct <= LEAF_UNKNOWNS || span.len() < 2;
        let cuts = (0..self.orders.len()).filter(|_| !is_leaf);
        let best = cuts
            .map(|order| (self.sweep(order, span.clone(), weight), order))
            .min_by(|a, b| a.0.0.total_cmp(&b.0.0));
        for index in span.clone() {
            self.visit(self.orders[0][index], |site| site.shares = 0);
        }
        let ((_, middle), chosen) = best?;
        for index in span.clone() {
            self.is_left[self.orders[chosen][index] as usize] = index < middle;
        }
        for order in &mut self.orders {
            let mut next = span.start;
            for index in span.clone() {
                let item = order[index];
                if self.is_left[item as usize] {
                    order[next] = item;
                    next += 1;
                } else {
                    self.right.push(item);
                }
            }
            order[middle..span.end].copy_from_slice(&self.right);
            self.right.clear();
        }
        Some(middle)
    }

    /// The cost and the place of the best cut along one order. `whole` is the sum of the items' unknowns.
    fn sweep(&mut self, order: usize, span: Range<usize>, whole: u32) -> (f64, usize) {
        let mut best = (f64::INFINITY, span.start + span.len() / 2);
        let (mut shared, mut weight) = (0, 0);
        for index in span.clone() {
            self.visit(self.orders[order][index], |site| {
                shared += u32::from(site.passed == 0) * site.unknowns;
                weight += site.unknowns;
                site.passed += 1;
                if site.passed == site.shares {
                    shared -= site.unknowns;
                    site.passed = 0;
                }
            });
            let left = f64::from(weight) / f64::from(whole);
            if (LEAST_HALF..=1.0 - LEAST_HALF).contains(&left) {
                // In a plane, the outline of a part grows with the root of its size.
                let cost = f64::from(shared).powi(2) / (left * (1.0 - left));
                if cost < best.0 {
                    best = (cost, index + 1);
                }
            }
        }
        best
    }
}
