//! The bond of a bar, from its kind and the concrete around it.

use crackel_input::Units;
use crackel_mechanics::{Bond, Material, Model, Ribs, Smooth};
use crackel_mesh::Point;
use schemars::JsonSchema;
use serde::Deserialize;

use super::forms::OrList;
use super::key::{InputError, Key};
use super::places::Scope;
use super::presets;
use super::quantity::{Length, Stress, millimetre_and_megapascal};

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum BondKind {
    /// Ribbed bars in good conditions, by Model Code 2010.
    Good,
    /// Ribbed bars in any other, as at the top of a deep pour.
    Poor,
    /// Hot rolled plain bars in good conditions.
    Plain,
    /// The same in any other.
    PlainPoor,
    /// Cold drawn plain wire in good conditions.
    Wire,
    /// The same in any other.
    WirePoor,
    /// Strand of seven wires in good conditions, by EN 1992-1-1.
    Strand,
    /// The same in any other.
    StrandPoor,
    /// No slip.
    Perfect,
    /// No bond.
    None,
}

/// What a bar lies in, at the middle of its path.
pub(super) struct Host {
    pub thickness: f64,
    /// Those of the nearest materials that have them.
    compressive_strength: Option<f64>,
    tensile_strength: Option<f64>,
}

impl Host {
    pub fn of(path: &[Point], model: &Model, scope: Scope) -> Self {
        let middle = [0, 1]
            .map(|axis| 0.5 * (path[(path.len() - 1) / 2][axis] + path[path.len() / 2][axis]));
        let mut distances = vec![f64::INFINITY; model.materials.len()];
        for (cell, &material) in scope.mesh.cells.iter().zip(&model.cell_materials) {
            let corners = cell.corners();
            let [x, y] = [0, 1].map(|axis| {
                corners
                    .iter()
                    .map(|&node| scope.mesh.nodes[node][axis] - middle[axis])
                    .sum::<f64>()
                    / corners.len() as f64
            });
            distances[material] = distances[material].min(x * x + y * y);
        }
        let nearest = |value: &dyn Fn(&Material) -> Option<f64>| {
            let present = distances
                .iter()
                .zip(&model.materials)
                .filter(|it| it.0.is_finite());
            let values =
                present.filter_map(|(distance, material)| Some((distance, value(material)?)));
            values.min_by(|a, b| a.0.total_cmp(b.0)).map(|it| it.1)
        };
        Self {
            thickness: match model.is_axisymmetric() {
                true => std::f64::consts::TAU * middle[0],
                false => nearest(&|it| Some(it.thickness.unwrap_or(model.thickness)))
                    .unwrap_or(model.thickness),
            },
            compressive_strength: nearest(&|it| it.compressive_strength),
            tensile_strength: nearest(&|it| Some(it.fracture.as_ref()?.tensile_strength)),
        }
    }
}

/// What a table says of its bond.
#[derive(Clone, Copy)]
pub(super) struct BondKeys<'a> {
    pub bond: Option<&'a OrList<BondKind, Vec<(Length, Stress)>>>,
    pub is_strip: bool,
    pub splits: bool,
}

/// The bond of a table's bar, which has this diameter and this total area.
pub(super) fn resolve(
    table: BondKeys,
    key: &Key,
    [diameter, area]: [f64; 2],
    host: &Host,
    units: &Units,
) -> Result<Bond, InputError> {
    let scales = millimetre_and_megapascal(units);
    let needs = |value: Option<f64>, of: &str, name: &str| {
        value.ok_or_else(|| {
            (key.fault(format!("the bond of {of} needs the concrete's `{name}`"))).hint(
                "give the material that or a `preset`, or give `bond` as a curve or as \"perfect\"",
            )
        })
    };
    let [compressive, tensile] = [
        (host.compressive_strength, "compressive_strength"),
        (host.tensile_strength, "tensile_strength"),
    ]
    .map(|(value, name)| move |of: &str| needs(value, of, name));
    let kind = match table.bond {
        Some(OrList::List(points)) => {
            let mut points: Vec<[f64; 2]> = points
                .iter()
                .map(|(slip, stress)| [slip.get(units), stress.get(units)])
                .collect();
            // A curve is often written from its first bend.
            if points.first().is_some_and(|first| first[0] > 0.0) {
                points.insert(0, [0.0; 2]);
            }
            return Ok(Bond::Curve(points));
        }
        Some(OrList::Single(kind)) => *kind,
        None if table.is_strip => {
            // A share beyond the whole face is of strips on both sides of a web.
            let share = (4.0 * area / (diameter * host.thickness)).min(1.0);
            return Ok(Bond::glued(tensile("a strip")?, share, scales));
        }
        None => BondKind::Good,
    };
    let good = matches!(
        kind,
        BondKind::Good | BondKind::Plain | BondKind::Wire | BondKind::Strand
    );
    Ok(match kind {
        BondKind::Perfect => Bond::Perfect,
        BondKind::None => Bond::None,
        BondKind::Good | BondKind::Poor => {
            let mut ribs = Ribs::new(good, compressive("ribbed bars")?, diameter, scales);
            ribs.splitting = ribs.splitting.filter(|_| table.splits);
            Bond::Ribbed(ribs)
        }
        BondKind::Plain | BondKind::PlainPoor => {
            Bond::Smooth(Smooth::plain(good, compressive("plain bars")?, scales))
        }
        BondKind::Wire | BondKind::WirePoor => {
            Bond::Smooth(Smooth::wire(good, compressive("wire")?, scales))
        }
        BondKind::Strand | BondKind::StrandPoor => {
            // The code takes this strength from the class, also for concrete that is kept from cracking.
            let by_class = host
                .compressive_strength
                .map(|it| scales[1] * presets::tensile_strength(it / scales[1]));
            Bond::Smooth(Smooth::strand(
                good,
                by_class.map_or_else(|| tensile("strand"), Ok)?,
                scales[0],
            ))
        }
    })
}
