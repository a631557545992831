//! Figures fit for a paper: curves and crack patterns, as SVG or PNG.
//!
//! ```
//! use crackel::plot::{Chart, Figure, Series};
//!
//! let chart = Chart::new("Displacement (mm)", "Force (kN)")
//!     .series(Series::line("Computed", [[0.0, 0.0], [0.2, 7.5], [1.0, 0.4]]));
//! let svg = Figure::new().chart(chart).to_svg();
//! assert!(svg.contains("Force (kN)"));
//! ```

mod axis;
mod chart;
pub(crate) mod colour;
mod figure;
mod legend;
mod pattern;
mod png;
pub(crate) mod setup;
mod silhouette;
pub(crate) mod svg;

pub use chart::{Chart, Series};
pub use figure::{Figure, save_svg};
pub use pattern::Pattern;
pub use silhouette::Silhouette;
pub(crate) use silhouette::sides;
