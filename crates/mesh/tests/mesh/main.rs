//! Tests of the crate as its users see it.

mod aggregates;
mod defects;
mod geometry_errors;
mod mesher;
mod msh;
mod select;
mod support;
mod write;
