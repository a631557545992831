//! Reinforcement.

use crackel_laws::relaxation::Relaxation;
use crackel_laws::steel::{Bond, Steel};
use crackel_laws::tensor::{norm, sub};
use crackel_mesh::Point;
use std::f64::consts::TAU;

/// One bar, or several side by side through the thickness. The mesh need not follow it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bar {
    /// The name used in results and messages.
    pub name: String,
    /// The polyline. If its last point is its first, the bar is a closed hoop.
    pub path: Vec<Point>,
    /// The section of all its bars together.
    pub area: f64,
    /// The diameter of one.
    pub diameter: f64,
    /// What it is made of.
    pub steel: Steel,
    /// What holds it in the concrete.
    pub bond: Bond,
    /// Whether its start and its end cannot slip.
    pub anchored: [bool; 2],
    /// From the faces of the plane to its surface; `None` for its least cover in the plane. The codes' crack
    /// widths and the splitting of its cover use it.
    pub side_cover: Option<f64>,
    /// The stretches without bond, each between two distances from its start.
    pub sleeves: Vec<[f64; 2]>,
    /// For its start and its end, the end of an earlier bar that lies at the same point, and whose steel runs on into it.
    pub joined: [Option<BarEnd>; 2],
    /// Whether it is a strip that is glued on, and so is no dowel. Its `diameter` is then four times its thickness,
    /// which gives its bond the width of one face.
    pub is_strip: bool,
    /// How its stress fades as time passes. It needs a steel that ruptures.
    pub relaxation: Option<Relaxation>,
    /// Whether it runs along its path, or round the axis.
    pub course: Course,
}

/// How the bars that a [`Bar`] stands for run. All but the first need a body of revolution.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Course {
    /// Along the path, with the same section everywhere.
    #[default]
    Along,
    /// Along the path, and side by side at this spacing round the axis. The area is that of one.
    Spaced(f64),
    /// Round the axis, through the one point of the path.
    Ring,
    /// Round the axis, at this spacing along the path. The area is that of one. With earlier spaced bars of the same name
    /// and path, they are a square grid.
    Hoops(f64),
}

impl Bar {
    /// A single bar with free ends.
    pub fn new(
        name: impl Into<String>,
        path: Vec<Point>,
        diameter: f64,
        steel: Steel,
        bond: Bond,
    ) -> Self {
        Self {
            name: name.into(),
            path,
            area: std::f64::consts::FRAC_PI_4 * diameter * diameter,
            diameter,
            steel,
            bond,
            anchored: [false; 2],
            side_cover: None,
            sleeves: Vec::new(),
            joined: [None; 2],
            is_strip: false,
            relaxation: None,
            course: Course::Along,
        }
    }

    /// Whether it is a hoop, whose steel runs on from its last point through its first.
    #[doc(hidden)]
    pub fn is_closed(&self) -> bool {
        self.path.len() > 3 && self.path.first() == self.path.last()
    }

    /// The length of its path.
    #[doc(hidden)]
    pub fn length(&self) -> f64 {
        self.path
            .windows(2)
            .map(|leg| norm(sub(leg[1], leg[0])))
            .sum()
    }

    /// Whether its steel runs round the axis of a body of revolution, and so has neither ends nor slip.
    #[doc(hidden)]
    pub fn goes_round(&self) -> bool {
        matches!(self.course, Course::Ring | Course::Hoops(_))
    }

    /// The section of all its bars along the path, at a point of that. Near the axis, one bar is left.
    #[doc(hidden)]
    pub fn area_at(&self, point: Point) -> f64 {
        match self.course {
            Course::Spaced(spacing) => self.area * (TAU * point[0] / spacing).max(1.0),
            _ => self.area,
        }
    }

    /// The volume of the steel that a `length` of the path stands for, around a point.
    pub(crate) fn volume_at(&self, point: Point, length: f64) -> f64 {
        match self.course {
            Course::Ring => self.area * TAU * point[0],
            Course::Hoops(spacing) => self.area * TAU * point[0] * length / spacing,
            _ => self.area_at(point) * length,
        }
    }

    /// The volume of all its steel.
    pub(crate) fn volume(&self) -> f64 {
        let legs = self.path.windows(2);
        match self.course {
            Course::Ring => self.volume_at(self.path[0], 0.0),
            _ => legs
                .map(|leg| {
                    self.volume_at(
                        [0.5 * (leg[0][0] + leg[1][0]), 0.0],
                        norm(sub(leg[1], leg[0])),
                    )
                })
                .sum(),
        }
    }

    /// How many lie side by side at a point.
    pub(crate) fn count_at(&self, point: Point) -> f64 {
        self.area_at(point) / (std::f64::consts::FRAC_PI_4 * self.diameter * self.diameter)
    }

    /// The same in a plane body.
    pub(crate) fn count(&self) -> f64 {
        self.count_at([0.0; 2])
    }

    /// The part of a stretch, between two distances from its start, that lies in no sleeve.
    pub(crate) fn bonded_share(&self, [from, to]: [f64; 2]) -> f64 {
        let sleeved = self
            .sleeves
            .iter()
            .map(|it| it[1].clamp(from, to) - it[0].clamp(from, to));
        let share = 1.0 - sleeved.sum::<f64>() / (to - from);
        if share > 1e-9 { share } else { 0.0 }
    }

    /// Whether a sleeve reaches its end, where a jack would pull, while the rest is grouted.
    #[doc(hidden)]
    pub fn is_ground_anchor(&self) -> bool {
        let is_free_length = |it: &[f64; 2]| it[1] > (1.0 - 1e-3) * self.length();
        self.sleeves.iter().any(is_free_length)
            && self.sleeves.iter().all(|it| it[0] > 0.0)
            && self.bond != Bond::None
    }

    /// Whether its start, which is zero, or its end cannot slip. On a hoop the two are one.
    pub(crate) fn is_anchored(&self, end: usize) -> bool {
        self.anchored[end] || (self.is_closed() && self.anchored[1 - end])
    }
}

/// An end of a bar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BarEnd {
    /// The index of the bar.
    pub bar: usize,
    /// Whether it is the last point of its path, rather than the first.
    pub last: bool,
}

impl BarEnd {
    /// An end from its two fields.
    pub fn new(bar: usize, last: bool) -> Self {
        Self { bar, last }
    }
}

/// A load that stresses bars against the concrete.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prestress {
    /// The indices of the bars.
    pub bars: Vec<usize>,
    /// The stress on the bed before they are released, or that at the jack.
    pub stress: f64,
    /// Whether a jack pulls their last ends while they lie loose in their ducts. After the last stage that raises
    /// it they are anchored, and their bond acts. What a later stage takes off is a loss.
    pub post_tensioned: bool,
    /// What post-tension loses at once.
    pub duct: Duct,
}

/// The friction of a tendon in its duct and the slip of its wedges, as in EN 1992-1-1, 5.10.5. The default has neither.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Duct {
    /// The coefficient of friction.
    pub friction: f64,
    /// The unintended turn per length, in radians.
    pub wobble: f64,
    /// How far the tendon draws in as a jack lets go.
    pub wedge_slip: f64,
    /// Whether its start and its end are jacked. Of two, the end comes first.
    pub jacks: [bool; 2],
}

impl Default for Duct {
    fn default() -> Self {
        Self {
            friction: 0.0,
            wobble: 0.0,
            wedge_slip: 0.0,
            jacks: [false, true],
        }
    }
}

impl Prestress {
    /// Pretension, which the load factor releases into the concrete.
    pub fn new(bars: Vec<usize>, stress: f64) -> Self {
        Self {
            bars,
            stress,
            post_tensioned: false,
            duct: Duct::default(),
        }
    }
}
