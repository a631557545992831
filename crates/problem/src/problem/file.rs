//! The problem file as it is written. Its doc comments become the descriptions in the JSON Schema.

use super::air::AirForm;
use super::heat::{self, SurfaceTable};
use super::time_units::Days;
use std::num::NonZeroUsize;

use crackel_findings::Filled;
use crackel_input::Units;
use schemars::JsonSchema;
use serde::Deserialize;

use super::assessment::AssessmentTable;
use super::bars::BarTable;
use super::combinations::CombinationTable;
use super::crack_widths::CrackWidthsTable;
use super::flaws::FlawTable;
use super::forms::{Named, OneOrMany};
use super::gauges::GaugeTable;
use super::geometry::GeometryTable;
use super::input_errors::InputErrors;
use super::joints::JointTable;
use super::key::Key;
use super::loads::LoadTable;
use super::materials::MaterialTable;
use super::measured::MeasuredTable;
use super::mesh::MeshTable;
use super::method::MethodTable;
use super::places::Coordinates;
use super::quantity::{Length, OfForce, OfLength, UnitName};
use super::stages::StageTable;
use super::supports::SupportTable;
use super::value::Value;

/// The newest version of the problem file that this program reads.
const FORMAT: i64 = 1;

/// A specimen, its materials, and the test that it undergoes.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(title = "Crackel problem file")]
pub(super) struct File {
    /// The version of this file's format.
    #[serde(rename = "format")]
    #[schemars(range(min = 1, max = FORMAT))]
    _format: Option<u64>,
    /// A title for the results.
    pub title: Option<String>,
    /// The units of bare numbers and of all results.
    pub units: UnitsTable,
    /// How the body extends out of the plane.
    pub model: ModelTable,
    /// The drawing of the specimen, in place of a mesh file.
    pub geometry: Option<GeometryTable>,
    /// A mesh file, or how to mesh the geometry.
    #[serde(default)]
    pub mesh: MeshTable,
    /// Names for places that are given by coordinates.
    #[serde(default)]
    pub groups: Named<Coordinates>,
    /// Cracks that exist before loading.
    #[serde(default)]
    pub flaws: Vec<FlawTable>,
    /// The materials, by name.
    pub materials: Named<MaterialTable>,
    /// Planes of weakness, by name.
    #[serde(default)]
    pub joints: Named<JointTable>,
    /// The reinforcement, by name.
    #[serde(default)]
    pub bars: Named<BarTable>,
    /// What holds the body.
    #[serde(default)]
    pub supports: Vec<SupportTable>,
    /// The loads, by name. The first gives the load curve. Where time passes, none is needed.
    #[serde(default)]
    pub loads: Named<LoadTable>,
    /// The temperature of the air at all surfaces that have none of their own.
    pub air: Option<AirForm>,
    /// The surfaces through which heat comes and goes, by name. All others are insulated.
    #[serde(default)]
    pub surfaces: Named<SurfaceTable>,
    /// Further quantities to record at each step, by name.
    #[serde(default)]
    pub gauges: Named<GaugeTable>,
    /// How a test of one stage is driven.
    pub control: Option<StageTable>,
    /// The stages of the test, in place of `control`.
    pub stages: Option<Vec<StageTable>>,
    /// The numerical scheme.
    #[serde(default)]
    pub method: MethodTable,
    /// A curve from a test, for the report, `crackel plot` and `crackel fit`.
    pub measured: Option<MeasuredTable>,
    /// The loads at which to give the widths of the cracks along the bars, and a limit.
    pub crack_widths: Option<CrackWidthsTable>,
    /// For `crackel assess`: the safety format and its factors.
    #[serde(default)]
    pub assessment: AssessmentTable,
    /// For `crackel assess`: the combinations of loads to check, by name.
    #[serde(default)]
    pub combinations: Named<CombinationTable>,
    /// What is written.
    #[serde(default)]
    pub output: OutputTable,
}

impl File {
    /// Fills in what presets stand for, and lists it.
    pub fn fill(&mut self, units: &Units, faults: &mut InputErrors) -> Vec<Filled> {
        let mut filled = Vec::new();
        let (has_bars, has_clock) = (
            self.bars.len() > 0,
            self.stage_tables().any(|it| it.1.day.is_some()),
        );
        for (name, table) in self.materials.iter_mut() {
            faults.take_as_incomplete(table.fill(name, (units, has_bars), &mut filled));
        }
        for (name, table) in self.bars.iter_mut() {
            faults.take_as_incomplete(table.fill(name, (units, has_clock), &mut filled));
        }
        filled
    }

    /// The stages that are written, each with its key.
    pub fn stage_tables(&self) -> impl Iterator<Item = (Key, &StageTable)> {
        let stages = self
            .stages
            .iter()
            .flatten()
            .enumerate()
            .map(|(index, it)| (Key::new("stages").join(index), it));
        self.control
            .iter()
            .map(|it| (Key::new("control"), it))
            .chain(stages)
    }

    /// Each `air`, with its key.
    pub fn airs(&mut self) -> impl Iterator<Item = (Key, &mut AirForm)> {
        let own = self
            .surfaces
            .iter_mut()
            .filter_map(|(name, it)| Some((heat::key(name).join("air"), it.air.as_mut()?)));
        self.air
            .iter_mut()
            .map(|it| (Key::new("air"), it))
            .chain(own)
    }

    /// Reads what can be read. `None` if that is too little to go on with.
    pub fn read(root: &Value, faults: &mut InputErrors) -> Option<Self> {
        // The version comes first, since a newer file would otherwise fail on its new keys.
        let key = Key::new("format");
        faults.take(match root.child("format") {
            None | Some(Value::Integer(1..=FORMAT)) => Ok(()),
            Some(Value::Integer(newer)) if *newer > FORMAT => Err(key
                .fault(format!("the file has format {newer}, but this version of Crackel reads only up to format {FORMAT}"))
                .hint("install a newer Crackel")),
            Some(_) => Err(key.fault("unknown format").hint(format!("write `format = {FORMAT}`"))),
        })?;
        faults.read(root)
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct UnitsTable {
    /// Such as "mm", "m" or "in".
    length: UnitName<OfLength>,
    /// Such as "N", "kN" or "lbf".
    force: UnitName<OfForce>,
}

impl UnitsTable {
    pub fn resolve(&self) -> Units {
        Units::new(self.length.0.clone(), self.force.0.clone())
    }
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct ModelTable {
    /// What happens out of the plane.
    pub plane: PlaneChoice,
    /// The extent out of the plane, where a material has none of its own. A body of revolution has none.
    pub thickness: Option<Length>,
    /// The least number of radial cracks round a body of revolution. Hoops bring more. The default is 3.
    pub radial_cracks: Option<NonZeroUsize>,
    /// Finds equilibrium on the deformed shape, so that slender members can buckle.
    #[serde(default)]
    pub second_order: bool,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum PlaneChoice {
    /// No stress, as in a thin plate.
    Stress,
    /// No strain, as in a long body.
    Strain,
    /// The body goes round the y axis, and x is the radius.
    Axisymmetric,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct OutputTable {
    /// Whether to write the ParaView series and the report.
    pub fields: bool,
    /// Write the fields at every so many steps. The last step is always written.
    pub every: NonZeroUsize,
    /// The days on which to give the deflection and the widths of the cracks.
    pub(super) days: Option<OneOrMany<Days>>,
}

impl OutputTable {
    /// Whether the fields of a step are written even if it is not the last.
    pub fn stores(&self, step: usize) -> bool {
        self.fields && step % self.every == 0
    }
}

impl Default for OutputTable {
    fn default() -> Self {
        Self {
            fields: true,
            every: NonZeroUsize::MIN,
            days: None,
        }
    }
}
