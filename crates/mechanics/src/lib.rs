//! Cracking elements, cohesive laws and step control. No files and no printing.

mod analysis;
mod balance;
mod body;
mod check;
mod cracking;
mod element;
mod error;
mod imposed;
mod law;
mod model;
mod published;
mod reservoir;
mod results;
mod shape;
mod specimen;
mod stabilised;
mod tensor;
#[cfg(test)]
mod testing;
mod topology;

pub use analysis::{Analysis, Checkpoint};
pub use error::{ModelError, Stop, Subject, Warning};
pub use law::{Bilinear, Exponential, Hordijk, Linear, Softening, Table};
pub use model::{
    Action, Bearing, Control, Drive, Enrichment, Flaw, FlawKind, Fracture, Gauge, Interlock, Joint,
    Load, Material, Measure, Method, Model, Place, Plane, Platen, Profile, Scheme, Spreader, Stage,
    Stiffness, Support, Water,
};
pub use results::{Crack, Energy, Fields, Response, Segment, Step};
