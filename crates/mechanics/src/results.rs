//! What an analysis reports.

use crackel_mesh::Point;
use crackel_stepping::{Energy, Response, Row};
use serde::{Deserialize, Serialize};

use crate::signs::{Signs, Sway};

/// One row of the load curve.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The step's number; zero is the unloaded state.
    pub number: usize,
    /// The index of its stage.
    pub stage: usize,
    /// The load factor of that stage.
    pub factor: f64,
    /// The response of each load.
    pub loads: Vec<Response>,
    /// The reading of each gauge.
    pub gauges: Vec<f64>,
    /// The energy account.
    pub energy: Energy,
    /// The norm of the out-of-balance forces over the largest reaction norm so far.
    pub residual: f64,
    /// The linear solves that this step took.
    pub iterations: usize,
    /// Corner nodes, edge nodes, and one centre node for each cracked cell.
    pub nodes: usize,
    /// The number of cracked cells.
    pub cracked: usize,
    /// Whether the specimen snapped to a distant state in this step.
    pub jump: bool,
    /// The state of the bars and of the cracks that cross them, if there are bars.
    #[serde(default)]
    pub reinforced: Option<Reinforced>,
    /// The clock, in days.
    #[serde(default)]
    pub time: f64,
    /// How near it is to cracking, if the model has a clock.
    #[serde(default)]
    pub hardening: Option<Hardening>,
    /// The temperatures, if heat flows.
    #[serde(default)]
    pub heat: Option<Heat>,
    /// The radial cracks, in a body of revolution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub radial_cracks: Option<RadialCracks>,
    /// The angle in radians by which the outer part of a round slab has turned.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slab_rotation: Option<f64>,
    /// Those at the end of a stage, and at every step of a model with a clock.
    #[doc(hidden)]
    #[serde(default)]
    pub extremes: Option<Extremes>,
    /// N, V and M at each station of each diagram.
    #[doc(hidden)]
    #[serde(default)]
    pub diagrams: Vec<Vec<[f64; 3]>>,
    #[serde(default)]
    pub(crate) signs: Signs,
    #[serde(default)]
    pub(crate) sway: Sway,
}

impl Step {
    /// Its day, if the model has a clock.
    #[doc(hidden)]
    pub fn day(&self) -> Option<f64> {
        self.hardening.map(|_| self.time)
    }
}

/// The radial cracks of a body of revolution, where they are widest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RadialCracks {
    /// The width of each.
    pub width: f64,
    /// The place of that in the section.
    pub at: Point,
    /// Their number round the axis there.
    pub count: f64,
    /// The greatest radius that they reach.
    pub reach: f64,
}

/// The tension in a body whose strength changes with time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hardening {
    /// The greatest tension of any cell over its present strength. At one it starts to crack.
    pub stress_over_strength: f64,
    /// The middle of that cell.
    pub at: Point,
    /// Whether any crack has matured so far.
    pub has_cracked: bool,
}

/// Temperatures in °C, with those in the core and on the faces of a member that loses heat through these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Heat {
    /// The highest in the body.
    pub highest: f64,
    /// The greatest difference within one material. If any hydrates, only those count.
    pub difference: f64,
    /// The highest so far, which may have lain between two steps.
    pub highest_so_far: Record,
    /// The same for the difference.
    pub difference_so_far: Record,
}

/// The greatest value that something has had.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// That value.
    pub value: f64,
    /// The day on which it had it.
    pub day: f64,
    /// Where. For a difference, that is the warmer place.
    pub at: Point,
}

impl Record {
    /// A record from its three fields.
    pub fn new(value: f64, day: f64, at: Point) -> Self {
        Self { value, day, at }
    }
}

/// The stations along a member at which the forces through its sections are found.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Diagram {
    /// The name of the section whose cut slides along it, and the way that it goes.
    pub name: String,
    pub along: Point,
    pub stations: Vec<Point>,
}

impl Step {
    /// The step of a row, with nothing known of its mesh and its bars.
    pub(crate) fn of(row: &Row) -> Self {
        Self {
            number: row.number,
            stage: row.stage,
            factor: row.factor,
            loads: row.loads.clone(),
            gauges: row.gauges.clone(),
            energy: row.energy,
            residual: row.residual,
            iterations: row.iterations,
            jump: row.jump,
            time: row.time,
            ..Self::default()
        }
    }

    pub(crate) fn row(&self) -> Row {
        Row {
            number: self.number,
            stage: self.stage,
            factor: self.factor,
            loads: self.loads.clone(),
            gauges: self.gauges.clone(),
            energy: self.energy,
            residual: self.residual,
            iterations: self.iterations,
            jump: self.jump,
            time: self.time,
        }
    }
}

/// The greatest displacement and the cracks of one state.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Extremes {
    /// That of the node which has moved farthest, and the place of that node.
    pub displacement: [f64; 2],
    pub at: Point,
    pub cracks: usize,
    pub crack_width: f64,
}

/// How a member has failed. It displays as a phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Mode {
    /// The bars flow, and the member still carries its load when the test ends.
    Yield,
    /// The main bars yield, and then the concrete crushes.
    YieldThenCrushing,
    /// The concrete crushes before the main bars yield.
    Crushing,
    /// It crushes beside or above a diagonal crack.
    CrushedStrut,
    /// A diagonal crack opens.
    DiagonalTension,
    /// Another crack opens, and no bar takes over its load.
    Cracking,
    /// A bar slips out.
    Anchorage,
    /// A bar ruptures.
    Rupture,
    /// A bar or a strip loses all its bond.
    Debonding,
    /// It gives way sideways, as its deflection adds to its moments faster than its strength can.
    Buckling,
    /// A column or a plate pushes a cone through a round slab.
    Punching,
    /// A round slab gives way in bending, with no such cone before that.
    Bending,
    /// A cone breaks out of another body of revolution, as around an anchor.
    Cone,
    /// Radial cracks split a body of revolution.
    Splitting,
}

impl std::fmt::Display for Mode {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Yield => "yield of the bars",
            Self::YieldThenCrushing => "yield and then crushing",
            Self::Crushing => "crushing",
            Self::CrushedStrut => "a crushed strut",
            Self::DiagonalTension => "diagonal tension",
            Self::Cracking => "cracking",
            Self::Anchorage => "loss of anchorage",
            Self::Rupture => "rupture of a bar",
            Self::Debonding => "debonding",
            Self::Buckling => "buckling",
            Self::Punching => "punching",
            Self::Bending => "bending",
            Self::Cone => "a cone that breaks out",
            Self::Splitting => "radial splitting",
        })
    }
}

/// The steel, and the cracks along the bar that carries most where one crosses it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reinforced {
    /// The greatest tension in any bar.
    pub steel_stress: f64,
    /// Whether a bar has yielded so far.
    pub yielded: bool,
    /// Whether one has ruptured.
    pub ruptured: bool,
    /// The number of main cracks along that bar.
    pub cracks: usize,
    /// Their mean distance; zero with fewer than two.
    pub spacing: f64,
    /// Their mean width at the bar.
    pub mean_width: f64,
    /// The greatest width at any bar.
    pub width_at_bars: f64,
    /// The greatest width of any crack that can be seen: anywhere in plane stress, and on the outline in plane strain.
    pub width_at_surface: f64,
    /// The widths by EN 1992-1-1:2004 and by Model Code 2010 under a short-term load, where their formulas apply.
    pub code_widths: Option<[f64; 2]>,
    /// What went into them.
    #[serde(default)]
    pub code_terms: Option<CodeTerms>,
}

/// The terms of EN 1992-1-1:2004, 7.3.4, by which its crack width can be checked by hand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CodeTerms {
    /// The stress of the steel at the crack. In a tendon it is the rise since decompression.
    pub steel_stress: f64,
    /// The cover of the bars.
    pub cover: f64,
    /// Their equivalent diameter.
    pub diameter: f64,
    /// The distance between them.
    pub bar_spacing: f64,
    /// Their area over the effective area of concrete in tension.
    pub ratio: f64,
    /// The greatest spacing of the cracks.
    pub crack_spacing: f64,
}

/// A point of a bar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BarPoint {
    /// The index of the bar.
    pub bar: usize,
    /// The index of the cell that it lies in.
    pub cell: usize,
    /// Its place.
    pub at: Point,
    /// Its distance along the bar from the start.
    pub distance: f64,
    /// The stress of the steel.
    pub stress: f64,
    /// The strain that goes with that stress.
    pub strain: f64,
    /// How far the steel has moved in the concrete, towards the bar's end.
    pub slip: f64,
    /// The shear stress on its surface, with the sign of the slip.
    pub bond_stress: f64,
}

/// A straight piece of crack inside one cell.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Segment {
    /// The index of the cell.
    pub cell: usize,
    /// The middle of the segment.
    pub centre: Point,
    /// Degrees from the x axis to the crack line, in `[0, 180)`.
    pub angle: f64,
    /// The length.
    pub length: f64,
    /// The displacement jump across the crack.
    pub opening: f64,
    /// The displacement jump along the crack: positive if the far face moves to the left, seen from either side.
    pub slip: f64,
    /// Whether it is part of an initial flaw.
    pub initial: bool,
}

impl Segment {
    /// The two end points.
    pub fn ends(&self) -> [Point; 2] {
        let (sin, cos) = self.angle.to_radians().sin_cos();
        [-0.5, 0.5].map(|side| {
            let reach = side * self.length;
            [self.centre[0] + reach * cos, self.centre[1] + reach * sin]
        })
    }
}

/// Segments joined into one crack.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Crack {
    /// The path, from the wider end.
    pub path: Vec<Point>,
    /// The whole width at each point of the path.
    pub widths: Vec<f64>,
    /// The slip at each point of the path.
    #[serde(default)]
    pub slips: Vec<f64>,
    /// The length of the path.
    pub length: f64,
    /// The largest of `widths`.
    pub greatest_width: f64,
    /// The largest of `slips`, without its sign.
    #[serde(default)]
    pub greatest_slip: f64,
    /// The indices of its cells.
    pub cells: Vec<usize>,
}

/// The state of the whole body.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Fields {
    /// The mesh's nodes, then the edge nodes in the order in which they were added.
    pub points: Vec<Point>,
    /// The displacement of each point.
    pub displacements: Vec<[f64; 2]>,
    /// For each cell, the index in `points` of the node on each of its edges, where there is one.
    pub edge_nodes: Vec<[Option<usize>; 4]>,
    /// The mean stress of each cell: xx, yy, xy.
    pub stresses: Vec<[f64; 3]>,
    /// The crack opening of each cell; zero where there is no crack.
    pub openings: Vec<f64>,
    /// The greatest compressive strain of each cell so far, over that at its peak: above one it is crushed. It is
    /// zero well within the linear range, and the list is empty if no material crushes.
    pub crushing: Vec<f64>,
    /// The greatest pressure of water or another fluid in a crack or a joint of each cell. The list is empty if no load can enter one.
    pub crack_pressures: Vec<f64>,
    /// The mean temperature of each cell. The list is empty if no heat flows.
    pub temperatures: Vec<f64>,
    /// The greatest tension of each cell over its present strength. The list is empty without a clock.
    pub stress_over_strength: Vec<f64>,
    /// For each cell, one if its material is there, and else zero. The list is empty if no part comes or goes.
    pub presence: Vec<f64>,
    /// The stress round the axis in each cell. The list is empty in a plane body.
    pub hoop_stresses: Vec<f64>,
    /// The width of each radial crack through a cell. The list is empty in a plane body.
    pub radial_widths: Vec<f64>,
}

/// The section of a member at the crack at which it fails.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CriticalSection {
    /// Its height, square to the main bars.
    pub height: f64,
    /// Whether it carries shear.
    pub is_in_shear: bool,
    /// Whether the crack is inclined too.
    #[serde(default)]
    pub is_diagonal: bool,
    /// The length of its shear span, in a straight member.
    pub shear_span: Option<f64>,
    /// Whether that is at most 2.1 effective depths.
    pub is_squat: bool,
    /// Whether stirrups cross its web.
    pub has_stirrups: bool,
    /// Whether fibres alone do.
    pub has_fibres: bool,
    /// The layers of bars along the member in the middle half of its height.
    pub inner_layers: usize,
}
