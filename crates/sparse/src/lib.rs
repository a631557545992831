//! A multifrontal L D Lᵀ solver for finite-element systems in which few elements change.
//!
//! Elements start *condensed*: they live in cached Schur complements, and their inner unknowns
//! are computed only on request. The caller *activates* those that it wants to change or watch.
//! A factorisation or a solve then costs in proportion to the active part.
//! A load is the row of a *kept* unknown. It can be replaced anywhere, for the cost of a forward sweep.
//!
//! This crate is a part of Crackel and has no stable interface of its own.
#![doc(hidden)]

mod arithmetic;
mod dissection;
mod factor;
mod front;
mod frontal;
mod join;
mod layout;
mod parallel;
mod prefetch;
mod reload;
mod schur;
mod scratch;
mod solver;
mod sweep;
mod tiles;
mod tree;

pub use solver::{Region, Solver};

/// A symmetric matrix, given as a sum over elements.
pub trait System: Sync {
    /// Appends the unknowns of an element. Only kept unknowns may repeat.
    fn unknowns(&self, element: usize, unknowns: &mut Vec<u32>);

    /// The full matrix over those unknowns. One that is not kept can be written into `scratch`, which is empty.
    fn matrix<'a>(&'a self, element: usize, scratch: &'a mut Vec<f64>) -> &'a [f64];

    /// The number of elements that share an unknown, or `None` for one that is kept, not eliminated.
    fn valence(&self, unknown: u32) -> Option<u32>;
}

/// What the elements are ordered by. It may be rough, since it decides only the cost.
pub trait Connectivity {
    /// The number of elements.
    fn element_count(&self) -> usize;

    /// Three numbers by which a body may be cut in two: x and y of the element, and one that tells apart elements
    /// which lie in the same place.
    fn keys(&self, element: usize) -> [f64; 3];

    /// Calls `visit` with each site of an element, such as a node, and with the number of unknowns there.
    fn sites(&self, element: usize, visit: impl FnMut(usize, u32));
}

/// What changed in an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// Its matrix.
    Values,
    /// Its unknowns too.
    Pattern,
}

/// A pivot was zero or not finite.
#[derive(Clone, Copy, Debug)]
pub struct Singular;
