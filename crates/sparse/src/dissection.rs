//! Nested dissection of elements by their positions.

use std::ops::Range;

use crate::Disc;

/// Smaller leaves save arithmetic, larger ones save calls. From 4 to 16 the time is the same within a tenth.
const LEAF_SIZE: usize = 8;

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
    pub leaf_of: Vec<usize>,
}

impl Dissection {
    pub fn new(elements: impl Iterator<Item = usize>, discs: &[Disc]) -> Self {
        let mut items: Vec<(Disc, usize)> = elements.map(|e| (discs[e], e)).collect();
        let mut dissection = Self {
            branches: Vec::new(),
            elements: Vec::with_capacity(items.len()),
            leaf_of: vec![usize::MAX; discs.len()],
        };
        dissection.add(&mut items, None);
        dissection
    }

    pub fn children(&self, node: usize) -> Option<[usize; 2]> {
        let left_size = self.branches[node].left_size;
        (left_size > 0).then_some([node + 1, node + 1 + left_size])
    }

    pub fn elements_of(&self, node: usize) -> &[usize] {
        &self.elements[self.branches[node].span.clone()]
    }

    /// The leaf of an element, then its ancestors.
    pub fn path(&self, element: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(self.leaf_of[element]), |&node| {
            self.branches[node].parent
        })
    }

    fn add(&mut self, items: &mut [(Disc, usize)], parent: Option<usize>) {
        let (node, start) = (self.branches.len(), self.elements.len());
        self.branches.push(Branch {
            span: start..start + items.len(),
            left_size: 0,
            parent,
        });
        if items.len() <= LEAF_SIZE {
            for &(_, element) in items.iter() {
                self.elements.push(element);
                self.leaf_of[element] = node;
            }
            return;
        }
        let count = bisect(items);
        let (left, right) = items.split_at_mut(count);
        self.add(left, Some(node));
        self.branches[node].left_size = self.branches.len() - node - 1;
        self.add(right, Some(node));
    }
}

/// Moves one half to the front and returns its size, cutting along the axis that crosses fewer elements.
fn bisect(items: &mut [(Disc, usize)]) -> usize {
    let middle = items.len() / 2;
    let [x, y] = [0, 1].map(|axis| {
        items.select_nth_unstable_by(middle, |a, b| a.0.centre[axis].total_cmp(&b.0.centre[axis]));
        // Cutting just beside the median keeps a grid's row together in spite of rounding.
        let median = items[middle].0;
        let cut = median.centre[axis] - 1e-3 * median.radius;
        let crossed = items
            .iter()
            .filter(|(disc, _)| (disc.centre[axis] - cut).abs() < 0.7 * disc.radius);
        (crossed.count(), axis, cut)
    });
    let (_, axis, cut) = if x.0 <= y.0 { x } else { y };
    let mut count = 0;
    for index in 0..items.len() {
        if items[index].0.centre[axis] < cut {
            items.swap(count, index);
            count += 1;
        }
    }
    // A lopsided cut, as among coincident elements, would make the tree deep.
    if 5 * count < items.len() {
        middle
    } else {
        count
    }
}
