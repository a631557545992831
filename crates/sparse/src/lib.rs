//! A multifrontal L D Lᵀ solver for finite-element systems in which few elements change.
//!
//! Elements start *condensed*: they live in cached Schur complements, and their inner unknowns
//! are computed only on request. The caller *activates* those that it wants to change or watch.
//! A factorisation or a solve then costs in proportion to the active part.
//!
//! This crate is a part of Crackel and has no stable interface of its own.
#![doc(hidden)]

mod dissection;
mod factor;
mod front;
mod join;
mod layout;
mod schur;
mod scratch;
mod solver;
mod sum;
mod sweep;
mod team;
mod tiles;
mod tree;

pub use solver::{Region, Solver};

/// A symmetric matrix, given as a sum over elements.
pub trait System: Sync {
    /// Appends the unknowns of an element. Only kept unknowns may repeat.
    fn unknowns(&self, element: usize, unknowns: &mut Vec<u32>);

    /// Appends the full matrix over those unknowns.
    fn matrix(&self, element: usize, matrix: &mut Vec<f64>);

    /// The number of elements that share an unknown, or `None` for one that is kept, not eliminated.
    fn valence(&self, unknown: u32) -> Option<u32>;
}

/// A circle around an element.
#[derive(Clone, Copy, Debug)]
pub struct Disc {
    /// The centre.
    pub centre: [f64; 2],
    /// The radius.
    pub radius: f64,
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
