//! The outlines, lines and points on the layers of a DXF drawing.
//!
//! This crate is a part of Crackel and has no stable interface of its own.
#![doc(hidden)]

mod chain;
mod entities;
mod file;
mod join;
mod layer;
mod smooth;
mod spline;

pub use chain::{Chain, Leg, Point};
pub use file::{Drawing, MOST_MEBIBYTES};
pub use join::Joined;
pub use layer::Layer;
