//! Studies that set Crackel's figures beside references, and the soak test.
//!
//! This crate serves `crackel`, and has no stable interface of its own.

#![expect(missing_docs, reason = "only what `crackel` re-exports is for users")]

mod cases;
mod control;
mod dice;
mod fault;
mod findings;
mod lives;
mod members;
mod meshes;
mod paper;
mod random;
mod revolution;
mod soak;
mod specimens;
mod strips;
mod structures;
mod trial;

pub use cases::Cases;
pub use fault::Fault;
pub use findings::Findings;
pub use soak::soak;

pub struct Study {
    pub name: &'static str,
    pub summary: &'static str,
    pub run: fn(Cases) -> Result<Findings, Fault>,
}

macro_rules! studies {
    ($($name:literal, $run:path, $summary:literal;)*) => {
        &[$(Study { name: $name, summary: $summary, run: $run }),*]
    };
}

pub const STUDIES: &[Study] = studies! {
    "meshes", meshes::standard, "The panel and the beam on 13 stored meshes";
    "fresh", meshes::fresh, "The same on generated meshes: turned, jittered, mixed and graded";
    "steps", meshes::steps, "The same in 50 and 400 steps";
    "scales", meshes::scales, "Ten times the size, and five times the brittleness";
    "strips", strips::energy, "Strips in tension, at any angle to their meshes";
    "widths", strips::widths, "Crack widths against gauges across the crack";
    "structures", structures::structures, "A dam and a wall under dead load, on four meshes each";
    "snap-back", control::snap_back, "A long bar against its closed form";
    "controls", control::controls, "One beam by displacement, by its mouth opening and by arc length";
    "cycles", control::cycles, "Unloading, closing and reloading";
    "size-effect", control::size_effect, "Beams of five sizes, and Bažant's law";
    "panel", paper::panel, "The paper's L-panel: three meshes, four levels of enrichment";
    "disc", paper::disc, "The paper's Brazilian disc, intact and with a flaw";
    "aggregates", paper::aggregates, "The paper's beam with aggregates";
    "tests", paper::further_tests, "Grégoire's beam, an off-centre notch, and a double-notched panel";
};
