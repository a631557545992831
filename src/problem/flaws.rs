//! `[[flaws]]`.

use crackel_mechanics::{Flaw, FlawKind};
use crackel_mesh::Point;
use schemars::JsonSchema;
use serde::Deserialize;

use super::key::{Fault, Key};
use super::quantity::{Length, point};
use crate::units::Units;

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct FlawTable {
    /// The points of a polyline.
    line: Option<Vec<[Length; 2]>>,
    /// The middle of a straight flaw, in place of `line`.
    centre: Option<[Length; 2]>,
    /// The length of a straight flaw.
    length: Option<Length>,
    /// The angle of a straight flaw, in degrees anticlockwise from x.
    angle: Option<f64>,
    /// How its faces interact.
    faces: Faces,
    /// The coefficient of friction between closed faces.
    #[schemars(range(min = 0))]
    friction: Option<f64>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Faces {
    /// They never touch, as in a saw cut.
    Open,
    /// They carry compression and friction, as in a joint.
    Closed,
}

pub(super) fn resolve(tables: &[FlawTable], units: &Units) -> Result<Vec<Flaw>, Fault> {
    let flaw = |(index, table): (usize, &FlawTable)| {
        let key = Key::new("flaws").join(index);
        Ok(Flaw::new(table.path(units, &key)?, table.kind(&key)?))
    };
    tables.iter().enumerate().map(flaw).collect()
}

impl FlawTable {
    fn path(&self, units: &Units, key: &Key) -> Result<Vec<Point>, Fault> {
        match (&self.line, self.centre, self.length, self.angle) {
            (Some(line), None, None, None) => {
                let mut path: Vec<Point> = line.iter().map(|at| point(at, units)).collect();
                path.dedup();
                if path.len() < 2 {
                    return Err(key
                        .join("line")
                        .fault("a flaw needs at least two different points"));
                }
                Ok(path)
            }
            (None, Some(centre), Some(length), Some(angle)) => {
                let [x, y] = point(&centre, units);
                let half = 0.5 * length.positive(units, &key.join("length"))?;
                let (sine, cosine) = angle.to_radians().sin_cos();
                Ok([-half, half]
                    .map(|along| [x + along * cosine, y + along * sine])
                    .into())
            }
            _ => Err(key.fault("a flaw takes either `line`, or `centre`, `length` and `angle`")),
        }
    }

    fn kind(&self, key: &Key) -> Result<FlawKind, Fault> {
        let friction_key = key.join("friction");
        match (self.faces, self.friction) {
            (Faces::Open, None) => Ok(FlawKind::Open),
            (Faces::Closed, Some(friction)) if friction >= 0.0 => Ok(FlawKind::Closed { friction }),
            (Faces::Closed, Some(_)) => Err(friction_key.fault("friction cannot be negative")),
            (Faces::Closed, None) => Err(key
                .join("faces")
                .fault("closed faces need `friction`")
                .hint("add it, as in `friction = 0.6`")),
            (Faces::Open, Some(_)) => Err(friction_key
                .fault("open faces never touch, and have no friction")
                .hint("write `faces = \"closed\"`")
                .in_name()),
        }
    }
}
