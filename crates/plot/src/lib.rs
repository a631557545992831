//! Figures fit for a paper: curves and crack patterns, as SVG or PNG.

mod axis;
mod chart;
#[doc(hidden)]
pub mod colour;
mod figure;
mod legend;
mod pattern;
#[cfg(feature = "png")]
mod png;
mod revolved;
#[doc(hidden)]
pub mod setup;
mod silhouette;
#[doc(hidden)]
pub mod svg;

pub use chart::Chart;
pub use crackel_curves::Series;
pub use figure::{Figure, save_svg};
pub use pattern::Pattern;
#[doc(hidden)]
pub use revolved::RadialTrace;
pub use silhouette::Silhouette;
#[doc(hidden)]
pub use silhouette::sides;
