//! Supports, loads, gauges and the stages of a test.

use crackel_mesh::{Edge, Group, Point};

/// Where a support, load or gauge acts.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The nodes, those at the ends of `edges` included.
    pub nodes: Vec<usize>,
    /// The edges. Nodes added on them during the run belong to the place.
    pub edges: Vec<Edge>,
}

impl Place {
    /// Separate nodes.
    pub fn nodes(nodes: impl IntoIterator<Item = usize>) -> Self {
        Self {
            nodes: nodes.into_iter().collect(),
            edges: Vec::new(),
        }
    }

    /// Edges, with their nodes.
    pub fn edges(edges: impl IntoIterator<Item = Edge>) -> Self {
        let edges: Vec<Edge> = edges.into_iter().collect();
        let mut nodes = edges.concat();
        nodes.sort_unstable();
        nodes.dedup();
        Self { nodes, edges }
    }
}

impl From<&Group> for Place {
    fn from(group: &Group) -> Self {
        Self {
            nodes: group.nodes.clone(),
            edges: group.edges.clone(),
        }
    }
}

/// Holds a place still.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Support {
    /// Where.
    pub on: Place,
    /// Whether x and y are held.
    pub fix: [bool; 2],
}

impl Support {
    /// Holds `on` in x, y or both.
    pub fn new(on: Place, fix: [bool; 2]) -> Self {
        Self { on, fix }
    }
}

/// A load, given at a load factor of one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Load {
    /// The name used in results and messages.
    pub name: String,
    /// Where it acts; ignored by self-weight.
    pub on: Place,
    /// What it does.
    pub action: Action,
}

impl Load {
    /// A named load.
    pub fn new(name: impl Into<String>, on: Place, action: Action) -> Self {
        Self {
            name: name.into(),
            on,
            action,
        }
    }
}

/// What a load does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Moves every node by the same x and y. A direction that is `None` stays free.
    Displacement([Option<f64>; 2]),
    /// A total force, spread evenly along the edges or, without edges, shared among the nodes.
    Force([f64; 2]),
    /// A force per area on the edges.
    Traction([f64; 2]),
    /// A force per area that pushes on boundary edges along their normal.
    Pressure(f64),
    /// Each material's unit weight times this vector, usually `[0.0, -1.0]`.
    SelfWeight([f64; 2]),
    /// The nodes move as one rigid body.
    Platen(Platen),
}

/// A rigid platen or pin.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Platen {
    /// What drives it in x and in y. In a direction that is `None` the nodes slide freely on it.
    pub drive: [Option<Drive>; 2],
    /// Whether it turns freely about its pivot.
    pub rotates: bool,
    /// The point that is driven; `None` for the middle of its place.
    pub pivot: Option<Point>,
}

impl Platen {
    /// A platen with its pivot in the middle of its place.
    pub fn new(drive: [Option<Drive>; 2], rotates: bool) -> Self {
        Self {
            drive,
            rotates,
            pivot: None,
        }
    }
}

/// What moves a platen in one direction.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Drive {
    /// A displacement; zero holds it.
    Displacement(f64),
    /// A force; zero lets it float.
    Force(f64),
}

/// A quantity recorded at each step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gauge {
    /// The name used in results and messages.
    pub name: String,
    /// What it reads.
    pub measure: Measure,
}

impl Gauge {
    /// A named gauge.
    pub fn new(name: impl Into<String>, measure: Measure) -> Self {
        Self {
            name: name.into(),
            measure,
        }
    }
}

/// What a gauge reads. Points may lie anywhere in the body, and directions need not be unit vectors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Measure {
    /// The displacement of a point along a direction.
    Displacement {
        /// The point.
        at: Point,
        /// The direction.
        along: [f64; 2],
    },
    /// The displacement of `to` less that of `from`, as for a crack mouth opening.
    Opening {
        /// The first point.
        from: Point,
        /// The second point.
        to: Point,
        /// The direction; `None` for that from the first point to the second.
        along: Option<[f64; 2]>,
    },
    /// The force that supports and driven displacements exert on a place.
    Reaction {
        /// The place.
        on: Place,
        /// The direction.
        along: [f64; 2],
    },
}

/// A part of the test in which some loads change in proportion while the others are held.
///
/// The stage's load factor starts at zero and adds to what earlier stages left.
/// A load does not act, and does not hold its nodes, before the first stage that names it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// The indices of the loads that change.
    pub loads: Vec<usize>,
    /// What sets their factor.
    pub control: Control,
    /// The number of equal steps. Under arc-length control, or with `adaptive`, it sets the usual step size.
    pub steps: usize,
    /// Whether steps shorten where the curve bends and lengthen where it is straight.
    pub adaptive: bool,
    /// Ends the stage once the force of its first load falls below this fraction of its peak.
    pub stop_at_peak_fraction: Option<f64>,
    /// Ends the stage once a crack is this wide.
    pub stop_at_crack_width: Option<f64>,
}

impl Stage {
    /// Raises the factor of `loads` from zero to one in equal steps.
    pub fn new(loads: Vec<usize>, steps: usize) -> Self {
        Self {
            loads,
            control: Control::Factor { history: vec![1.0] },
            steps,
            adaptive: false,
            stop_at_peak_fraction: None,
            stop_at_crack_width: None,
        }
    }
}

/// What sets the load factor in a stage.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Control {
    /// The factor itself is prescribed.
    Factor {
        /// The values that it passes through in turn, after zero.
        history: Vec<f64>,
    },
    /// The factor follows from the reading of a displacement or opening gauge.
    Gauge {
        /// The index of the gauge.
        gauge: usize,
        /// The readings that it passes through in turn, counted from the start of the stage.
        history: Vec<f64>,
    },
    /// The factor rises towards one, and follows from the dissipated energy while cracks grow.
    /// This traces snap-back.
    ArcLength,
}
