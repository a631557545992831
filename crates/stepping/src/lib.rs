//! Load stepping: the stages of a test, their control, the clock and the energy account.
//!
//! It knows no mesh and no dimension. It sees a structure only through [`Discretisation`]: a few global unknowns with
//! their work conjugates, and an implicit solve under one control equation. [`Stepper::advance`] is the loop.
//!
//! This crate is a part of Crackel. What is stable of it is re-exported there.
#![allow(missing_docs)]

mod account;
mod control;
mod discretisation;
mod equation;
mod events;
mod globals;
mod increment;
mod judge;
mod monitor;
mod numerics;
mod program;
mod roles;
mod row;
mod state;
mod stepper;
mod stop_rule;
mod work;

pub use control::Controller;
pub use discretisation::{Attempt, Discretisation, Ending, Failure, Outcome, Predictor, Solved};
pub use equation::ControlEquation;
pub use globals::{Globals, Loading};
pub use numerics::Numerics;
pub use program::{Control, Program, Stage};
pub use roles::{Role, Term, Varying};
pub use row::{Energy, Response, Row};
pub use state::{Converged, State};
pub use stepper::Stepper;
pub use work::{InternalWork, PathWork};
