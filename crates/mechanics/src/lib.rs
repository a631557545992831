//! Cracking elements, cohesive laws and step control. No files and no printing.

mod analysis;
mod anchorage;
mod bar_mesh;
mod bisection;
mod body;
mod check;
mod condition;
mod cracking;
mod cross_section;
mod dense;
mod domain;
mod duct;
mod eigenstrain;
mod element;
mod error;
mod heat;
mod life;
mod model;
mod published;
mod radial_cracks;
mod reservoir;
mod results;
mod shape;
mod signs;
mod stabilised;
mod system;
#[cfg(test)]
mod testing;
mod thickness;
mod tie;
mod topology;

pub use analysis::{Analysis, Checkpoint};
#[doc(hidden)]
pub use analysis::{Diagonal, PunchingLimit, Reading, headline};
pub use crackel_laws::ageing::{Ageing, Cement, Drying};
#[doc(hidden)]
pub use crackel_laws::confinement;
#[doc(hidden)]
pub use crackel_laws::fibres::with_fibres;
pub use crackel_laws::heat::{Hydration, Thermal};
pub use crackel_laws::material::{Crushing, Fracture, Interlock, Material, Plane};
pub use crackel_laws::relaxation::{Relaxation, RelaxationClass};
pub use crackel_laws::softening::{Bilinear, Exponential, Hordijk, Linear, Softening, Table};
pub use crackel_laws::steel::{Bond, Ribs, Smooth, Steel};
pub use crackel_stepping::{Control, Energy, Numerics, Response, Stage};
pub use error::{ModelError, Stop, Subject, Warning};
pub use model::{
    Action, Air, Alteration, Bar, BarEnd, Bearing, Course, Drive, Duct, Enrichment, Flaw, FlawKind,
    Gauge, Joint, Load, Measure, Method, Model, Part, Place, Platen, Prestress, Profile, Scheme,
    SectionForce, Spreader, Stiffness, Support, Surface, Water,
};
pub use results::{
    BarPoint, CodeTerms, Crack, CriticalSection, Diagram, Extremes, Fields, Hardening, Heat, Mode,
    RadialCracks, Record, Reinforced, Segment, Step,
};
