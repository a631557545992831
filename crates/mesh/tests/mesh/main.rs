//! Tests of the crate as its users see it.

mod abaqus;
mod abaqus_syntax;
mod aggregates;
mod damaged_files;
mod defects;
mod geometry_errors;
mod mesher;
mod msh;
mod select;
mod support;
mod write;
