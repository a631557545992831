//! Predicts how concrete and rock crack, with the Adaptive Cracking Elements Method.
//!
//! A [`Problem`] describes a specimen and its test, and a [`Run`] of it gives an [`Outcome`].
//! To do without the problem file, or to bring a softening law of your own, build a
//! [`mechanics::Model`] and step a [`mechanics::Analysis`] yourself.
//!
//! This pulls a block of concrete apart, and touches no file:
//!
//! ```
//! use crackel::Problem;
//! use crackel::mesh::{Cell, Mesh};
//!
//! let corners = vec![[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]];
//! let mesh = Mesh::new(corners, vec![Cell::Quad([0, 1, 2, 3])]);
//!
//! let mut problem = Problem::parse(
//!     r#"
//!     units = { length = "mm", force = "N" }
//!     model = { plane = "stress", thickness = 10 }
//!     supports = [{ on = { x = 0 }, fix = "x" }, { on = { x = 0, y = 0 }, fix = "y" }]
//!
//!     [materials.concrete]
//!     young = "30 GPa"
//!     poisson = 0.2
//!     tensile_strength = "3 MPa"
//!     fracture_energy = "100 N/m"
//!
//!     [loads.pull]
//!     on = { x = 10 }
//!     displacement = { x = 0.1 }
//!     "#,
//! )?
//! .with_mesh(mesh);
//! problem.set("materials.concrete.softening", "linear")?;
//!
//! let outcome = problem.run()?;
//! // 3 MPa and 100 N/m, on a section of 100 mm².
//! assert!((outcome.summary.peak_force - 300.0).abs() < 3.0);
//! assert!((outcome.summary.fracture_energy - 10.0).abs() < 0.1);
//! assert_eq!(outcome.curve.column("force").unwrap().len(), 101);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod cli;
mod curve;
mod diagnostic;
mod error;
pub mod fit;
mod measured;
mod output;
pub mod plot;
mod problem;
mod quantities;
mod report;
mod run;
mod summary;
mod text;
mod units;
mod validate;

pub use crackel_mechanics as mechanics;
pub use crackel_mesh as mesh;
pub use curve::Curve;
pub use diagnostic::{Details, Diagnostic, Span};
pub use error::Error;
pub use measured::Measured;
pub use problem::{Problem, Value};
pub use run::{Outcome, Run};
pub use summary::{Notice, Status, Summary};
pub use units::Units;
