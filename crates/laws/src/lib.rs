//! The constitutive laws. Each gives stresses from strains and a history at one point, and knows no mesh.
//!
//! This crate is a part of Crackel. What is stable of it is re-exported there.
#![allow(missing_docs)]

pub mod ageing;
pub mod bar_springs;
pub mod bulk;
pub mod cohesion;
pub mod confinement;
pub mod creep;
pub mod crushing;
pub mod elasticity;
pub mod fibres;
pub mod heat;
pub mod hoop;
pub mod interlock;
pub mod material;
pub mod relaxation;
pub mod softening;
pub mod steel;
pub mod tensor;
