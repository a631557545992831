//! What a run has found: its summary, its curve and its warnings, and the words for them.
//!
//! This crate is a part of Crackel. What is stable of it is re-exported there.

mod afterthoughts;
mod classify;
#[doc(hidden)]
pub mod columns;
mod context;
mod curve;
#[doc(hidden)]
pub mod describe;
mod failure_kind;
mod filled;
mod life;
mod mark;
mod notice;
mod outcome;
mod phrases;
#[doc(hidden)]
pub mod quantities;
mod stages;
mod summarise;
mod summary;
mod widths;

pub use crackel_adapt::Pass;
pub use curve::Curve;
pub use failure_kind::FailureKind;
pub use filled::Filled;
pub use mark::Mark;
pub use notice::Notice;
pub use outcome::Outcome;
pub use stages::{LoadState, StageState};
pub use summary::{Status, Summary};
pub use widths::{CrackWidths, Verdict};
#[doc(hidden)]
pub use {
    context::Context,
    life::on_day,
    phrases::{cracks_in_words, digits},
    summary::FORMAT,
    widths::{Request, WIDTH_SCATTER},
};
