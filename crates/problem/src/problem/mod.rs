//! The problem file. Its text is parsed into plain values, these are read into one table type for
//! each section, and the tables are resolved against the mesh into a model.

mod ageing;
mod air;
mod assessment;
mod bar_ends;
mod bar_groups;
mod bar_paths;
mod bar_plausibility;
mod bars;
mod bond;
mod cgroup;
mod characteristic;
mod combinations;
mod confinement;
mod crack_widths;
mod de;
mod document;
mod drawing;
mod drawing_file;
mod embedded_places;
mod equivalence;
mod file;
mod flaws;
mod forms;
mod fractile;
mod gauges;
mod geometry;
mod groups;
mod hash;
mod heat;
mod input_errors;
mod joints;
mod key;
mod life;
mod loads;
mod mat;
mod materials;
mod measured;
mod memory;
mod mesh;
mod method;
mod nesting;
mod paths;
mod places;
mod platens;
mod plausibility;
mod presets;
mod profiles;
mod quantity;
mod resolve;
mod resolved_mesh;
mod scatter;
mod setting;
mod stages;
mod supports;
mod temperature_units;
mod time_units;
mod usual_range;
mod value;
mod water;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::drawing_file::DrawingFile;
use crackel_adapt::{Grading, Passes};
use crackel_findings::quantities::Quantities;
use crackel_input::units::Measurement;
use crackel_input::{Details, Diagnostic, Measured, Units, text};
use crackel_mechanics::{Model, ModelError, Subject};
use crackel_mesh::Mesh;
use toml_edit::DocumentMut;

pub use self::assessment::{Safety, SafetyFormat};
pub use self::characteristic::{Part, Substance};
pub use self::combinations::{Combination, LimitState, Term};
pub use self::key::OpenOutline;
pub use self::setting::Setting;
pub use self::value::Value;

use self::file::{File, UnitsTable};
use self::input_errors::InputErrors;
use self::key::{InputError, Key};
use self::nesting::MOST_LEVELS;

/// The largest problem file. An outline of 100,000 points takes 3 MiB.
const MOST_MEBIBYTES: u64 = 16;

/// A specimen and its test, as a problem file describes them.
///
/// Loading checks only the syntax. Keys and values are checked when the problem is used, so that
/// any of them can be changed first.
#[derive(Clone, Debug)]
pub struct Problem {
    document: DocumentMut,
    /// The text as it was loaded, in which diagnostics find their lines.
    source: Arc<str>,
    path: Option<PathBuf>,
    folder: PathBuf,
    /// The keys whose values no longer come from `source`.
    changed: Vec<Key>,
    mesh: Option<Arc<Mesh>>,
    /// The sizes that earlier passes have settled on, in place of new passes.
    settled: Option<Arc<Grading>>,
    encoding_doubt: Option<Diagnostic>,
    has_mats_of_format_2: bool,
    drawing_file: DrawingFile,
}

impl Problem {
    /// Reads a problem file. Paths in it are relative to its folder.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let path = path.as_ref();
        let text = text::read(path, MOST_MEBIBYTES)?;
        let mut problem = Self::parse_as(&text.content, path)
            .map_err(|error| text::blame_encoding(error, text.doubt.as_ref()))?;
        problem.encoding_doubt = text.doubt;
        Ok(problem)
    }

    /// Reads the text of a problem file. Paths in it are relative to the current folder.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let source = text::tidy(text);
        let problem = Self::new(document::parse(&source)?, &source);
        within_nesting_limit(&problem.to_value(), 0)?;
        Ok(problem)
    }

    /// Reads a text that is being edited, as if it stood in a file.
    #[doc(hidden)]
    pub fn parse_as(text: &str, path: &Path) -> Result<Self, Diagnostic> {
        let mut problem = Self::parse(text).map_err(|error| error.in_file(path))?;
        problem.folder = path.parent().unwrap_or(Path::new("")).to_owned();
        problem.path = Some(path.to_owned());
        Ok(problem)
    }

    /// Takes a table with the keys of a problem file.
    pub fn from_value(table: &Value) -> Result<Self, Diagnostic> {
        within_nesting_limit(table, 0)?;
        match table {
            Value::Table(entries) => Ok(Self::new(document::from_entries(entries), "")),
            _ => Err(Diagnostic::new("a problem is a table of keys and values")),
        }
    }

    fn new(document: DocumentMut, source: &str) -> Self {
        Self {
            document,
            source: source.into(),
            path: None,
            folder: PathBuf::new(),
            changed: Vec::new(),
            mesh: None,
            settled: None,
            encoding_doubt: None,
            has_mats_of_format_2: false,
            drawing_file: DrawingFile::default(),
        }
    }

    /// The same problem on a mesh in memory, which takes the place of its own.
    #[must_use]
    pub fn with_mesh(mut self, mesh: impl Into<Arc<Mesh>>) -> Self {
        self.mesh = Some(mesh.into());
        self
    }

    /// The same problem, with the sizes of cells on which a run of it has ended. It makes no passes of its own.
    #[doc(hidden)]
    #[must_use]
    pub fn settled_as(mut self, passes: &Passes) -> Self {
        self.settled = passes.grading.clone().map(Arc::new);
        self
    }

    /// The same problem, which reads its drawing only once. It must not be changed.
    #[doc(hidden)]
    #[must_use]
    pub fn for_one_run(&self) -> Self {
        Self {
            drawing_file: DrawingFile::for_one_run(),
            ..self.clone()
        }
    }

    /// The same problem, with its mats laid as a checkpoint of format 2 has them.
    #[doc(hidden)]
    #[must_use]
    pub fn with_mats_of_format_2(mut self) -> Self {
        self.has_mats_of_format_2 = true;
        self
    }

    /// The same problem, with its paths relative to `folder`.
    #[must_use]
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folder = folder.into();
        self
    }

    /// The folder to which the problem's paths are relative.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The title, or else the name of the file without its extension.
    pub fn title(&self) -> String {
        match (
            self.get("title"),
            self.path.as_deref().and_then(Path::file_stem),
        ) {
            (Some(Value::Text(title)), _) => title,
            (_, stem) => stem.unwrap_or_default().to_string_lossy().into_owned(),
        }
    }

    /// The units of bare numbers and of results.
    pub fn units(&self) -> Result<Units, Diagnostic> {
        let table = match self.get("units") {
            Some(table) => de::read::<UnitsTable>(&table).map_err(|fault| fault.under("units")),
            None => Err(serde::de::Error::missing_field("units")),
        };
        Ok(table.map_err(|fault| self.diagnose(fault))?.resolve())
    }

    /// The value of a dotted key, such as `materials.concrete.young` or `stages.0.steps`.
    pub fn get(&self, key: &str) -> Option<Value> {
        let root = self.to_value();
        Key::parse(key)?
            .parts()
            .iter()
            .try_fold(&root, |value, part| value.child(part))
            .cloned()
    }

    /// The value of a key as a number in the problem's units, whether or not it has its own.
    pub fn number(&self, key: &str) -> Result<f64, Diagnostic> {
        let path = parse_key(key)?;
        let fault = |message: &str| self.diagnose(path.fault(message));
        match self.get(key) {
            Some(Value::Integer(number)) => Ok(number as f64),
            Some(Value::Float(number)) => Ok(number),
            Some(Value::Text(text)) => {
                let written = Measurement::parse(&text).map_err(|cause| fault(&cause))?;
                Ok(self.units()?.convert(written.number, written.unit))
            }
            Some(_) => Err(fault("the value is not a number")),
            None => Err(fault(&format!("the problem has no key `{path}`"))),
        }
    }

    /// Replaces or adds the value of a dotted key.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<(), Diagnostic> {
        let (key, value) = (parse_key(key)?, value.into());
        within_nesting_limit(&value, key.parts().len())?;
        let mut document = self.document.clone();
        document::set(&mut document, &key, &value).map_err(|fault| self.diagnose(fault))?;
        self.document = document;
        self.note_change(key);
        Ok(())
    }

    /// Sets a number that is given in the problem's units. A value that had its own unit keeps it.
    pub fn set_number(&mut self, key: &str, number: f64) -> Result<(), Diagnostic> {
        if let Some(Value::Text(text)) = self.get(key)
            && let Ok(Measurement { symbol, unit, .. }) = Measurement::parse(&text)
        {
            let number = self.units()?.of(unit.powers).convert(number, unit);
            return self.set(key, format!("{number} {symbol}"));
        }
        self.set(key, number)
    }

    /// Applies `KEY=VALUE` as `--set` does: the value is read as TOML, and otherwise as a string.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Diagnostic> {
        // A quoted part of the key may hold an equals sign of its own.
        let mut splits = assignment
            .match_indices('=')
            .take(MOST_LEVELS)
            .map(|(at, _)| (&assignment[..at], &assignment[at + 1..]));
        match splits.find(|(key, _)| Key::parse(key).is_some()) {
            Some((key, value)) => self.set(key, Value::parse(value)),
            None => Err(Diagnostic::new(format!("`{assignment}` is not KEY=VALUE"))
                .with_hint("write it as in `control.steps=50`")),
        }
    }

    /// Removes a key, and says whether it was there.
    pub fn remove(&mut self, key: &str) -> bool {
        let Some(key) = Key::parse(key).filter(|key| document::remove(&mut self.document, key))
        else {
            return false;
        };
        // The later items of a list move up, away from their lines.
        let is_item = key
            .parts()
            .last()
            .is_some_and(|part| part.parse::<usize>().is_ok());
        self.note_change(if is_item { key.parent() } else { key });
        true
    }

    fn note_change(&mut self, key: Key) {
        if !self.changed.contains(&key) {
            self.changed.push(key);
        }
    }

    /// The whole problem as one table.
    pub fn to_value(&self) -> Value {
        Value::from_table(self.document.as_table())
    }

    /// The text of the problem file, with its comments and with every change.
    pub fn to_toml(&self) -> String {
        self.document.to_string()
    }

    /// Reads or generates the mesh alone, in the problem's units. If it chooses itself, this is that of the first pass.
    pub fn mesh(&self) -> Result<Mesh, Diagnostic> {
        self.mesh_or_faults()
            .map_err(|faults| self.diagnose_all(faults))
    }

    fn mesh_or_faults(&self) -> Result<Mesh, InputErrors> {
        let mut faults = InputErrors::default();
        let file = File::read(&self.to_value(), &mut faults)
            .filter(|_| faults.found.is_empty())
            .ok_or(faults)?;
        Ok(resolved_mesh::resolve(
            &file,
            &file.units.resolve(),
            (&self.folder, &self.drawing_file),
            self.mesh.as_deref(),
            (None, self.settled.as_deref()),
        )?
        .mesh)
    }

    /// The outline in the drawing that keeps the problem from being meshed, if it is one that does not close.
    #[doc(hidden)]
    pub fn open_outline(&self) -> Option<OpenOutline> {
        self.mesh_or_faults()
            .err()?
            .found
            .into_iter()
            .find_map(|fault| fault.outline)
            .map(|it| *it)
    }

    /// Reads the mesh, and resolves every name and unit. The mesh is as in [`Self::mesh`].
    pub fn model(&self) -> Result<Model, Diagnostic> {
        self.resolve().map(|(model, _)| model)
    }

    /// The JSON Schema of the problem file.
    pub fn schema() -> String {
        // Draft 7 is the newest that the TOML plug-ins of editors understand.
        let generator = schemars::generate::SchemaSettings::draft07().into_generator();
        format!("{:#}", generator.into_root_schema_for::<File>().as_value())
    }

    /// Reads the curve that `[measured]` names, if there is one.
    pub fn measured(&self) -> Result<Option<Measured>, Diagnostic> {
        Ok(self.resolve()?.1.measured.map(|read| read.curve))
    }

    #[doc(hidden)]
    pub fn resolve(&self) -> Result<(Model, Setting), Diagnostic> {
        self.resolve_on(None)
    }

    /// Resolves the problem on the mesh that a checkpoint has kept, if there is one.
    #[doc(hidden)]
    pub fn resolve_on(&self, kept: Option<&Mesh>) -> Result<(Model, Setting), Diagnostic> {
        self.resolve_graded(kept, self.settled.as_deref())
    }

    pub(crate) fn resolve_graded(
        &self,
        kept: Option<&Mesh>,
        grading: Option<&Grading>,
    ) -> Result<(Model, Setting), Diagnostic> {
        let mut faults = InputErrors::default();
        let mut file = File::read(&self.to_value(), &mut faults);
        let mut air_doubts = Vec::new();
        for (key, air) in file.iter_mut().flat_map(File::airs) {
            air_doubts.extend(
                faults
                    .take(air.load(&key, &self.folder))
                    .transpose()?
                    .unwrap_or_default(),
            );
        }
        let resolved = file.and_then(|mut file| {
            let units = file.units.resolve();
            let presets = file.fill(&units, &mut faults);
            for mat in file.bars.iter_mut().filter_map(|it| it.1.mat.as_mut()) {
                mat.as_in_format_2 = self.has_mats_of_format_2;
            }
            let is_drawn = !faults.touch(&["geometry", "mesh", "groups", "flaws"]);
            let resolved = is_drawn.then(|| {
                if self.mesh.is_none() {
                    resolved_mesh::check_memory(&file, &units)?;
                }
                resolved_mesh::resolve(
                    &file,
                    &units,
                    (&self.folder, &self.drawing_file),
                    self.mesh.as_deref(),
                    (kept, grading),
                )
            });
            let resolved = resolved.and_then(|resolved| faults.take(resolved));
            let title = file.title.clone().unwrap_or_else(|| self.title());
            let resolved = resolve::resolve(&file, resolved, (title, units, presets), &mut faults);
            if let Some(table) = &file.measured {
                faults.take(table.path(&self.folder));
            }
            Some((resolved?, file))
        });
        let Some(((model, mut setting), file)) = resolved.filter(|_| faults.found.is_empty())
        else {
            return Err(self.diagnose_all(faults));
        };
        setting.air_doubts = air_doubts;
        setting.goals = setting.goals.filter(|_| self.settled.is_none());
        if let Some(table) = &file.measured {
            let path = table
                .path(&self.folder)
                .map_err(|fault| self.diagnose(fault))?;
            let reading = table.reading(&Quantities::new(&model, &setting.columns));
            let reading = reading.map_err(|fault| self.diagnose(fault))?;
            setting.measured = Some(crackel_input::measured::read(
                &path,
                &reading,
                &setting.units,
            )?);
        }
        Ok((model, setting))
    }

    /// Tells this problem, on the mesh of its model, from any other.
    #[doc(hidden)]
    pub fn input_hash(&self, model: &Model) -> String {
        // All passes are one run.
        let has_passes =
            self.mesh.is_none() && self.get("mesh.size").or(self.get("mesh.file")).is_none();
        let mesh = if has_passes {
            &Mesh::default()
        } else {
            &model.mesh
        };
        // The air may have come from a file too.
        let airs = model
            .surfaces
            .iter()
            .flat_map(|it| it.air.points.as_flattened());
        let mut files = self.drawing();
        files.extend(airs.flat_map(|it| it.to_le_bytes()));
        hash::of(&self.to_value(), mesh, &files)
    }

    /// The content of the drawing's file, if there is one.
    fn drawing(&self) -> Vec<u8> {
        let Some(Value::Text(path)) = self.get("geometry.file") else {
            return Vec::new();
        };
        self.drawing_file
            .bytes(&paths::beside(&self.folder, Path::new(&path)))
    }

    /// Whether this problem, with its model, has the values of the one that had this text and this hash.
    #[doc(hidden)]
    pub fn has_values_of(&self, text: &str, input_hash: &str, model: &Model) -> bool {
        let (
            Ok(units),
            Ok(Self {
                document, source, ..
            }),
        ) = (self.units(), Self::parse(text))
        else {
            return false;
        };
        let mut other = Self {
            document,
            source,
            ..self.clone()
        };
        let agree = |other: &Self, passes: fn(&str) -> bool| {
            equivalence::plain(&self.to_value(), &units, passes)
                == equivalence::plain(&other.to_value(), &units, passes)
        };
        if other.input_hash(model) != input_hash
            || !agree(&other, |section| {
                !equivalence::IN_THE_MODEL.contains(&section)
            })
        {
            return false;
        }
        agree(&other, |_| true) || {
            other.remove("measured");
            other
                .resolve_on(Some(&model.mesh))
                .is_ok_and(|(other, _)| equivalence::digest(&other) == equivalence::digest(model))
        }
    }

    /// The warnings that the file and its mesh give rise to.
    #[doc(hidden)]
    pub fn doubts(&self, setting: &Setting) -> Vec<Diagnostic> {
        let notes = setting
            .notes
            .iter()
            .map(|note| Diagnostic::new(note).into_warning("mesh"));
        let slips = setting
            .slips
            .iter()
            .map(|slip| self.diagnose(slip.clone()).into_warning("unit_slip"));
        let flaws = (setting.flaws_outside.iter())
            .map(|fault| self.diagnose(fault.clone()).into_warning("flaw_outside"));
        let ends = (setting.bar_ends.iter())
            .map(|fault| self.diagnose(fault.clone()).into_warning("bar_end"));
        self.encoding_doubt
            .iter()
            .cloned()
            .chain(notes)
            .chain(slips)
            .chain(flaws)
            .chain(ends)
            .chain(setting.air_doubts.clone())
            .chain(setting.measured.iter().flat_map(|read| read.doubts.clone()))
            .collect()
    }

    /// All that has a strength. It is an error if any of it has no characteristic value.
    #[doc(hidden)]
    pub fn substances(&self, setting: &Setting) -> Result<Vec<Substance>, Diagnostic> {
        let mut faults = InputErrors::default();
        let known = setting
            .substances
            .iter()
            .filter_map(|it| faults.take(it.clone()));
        let known: Vec<Substance> = known.collect();
        if known.is_empty() && faults.found.is_empty() {
            faults.take::<()>(Err(Key::new("materials").fault(
                "nothing here has a strength, so there is no resistance to assess",
            )));
        }
        if faults.found.is_empty() {
            Ok(known)
        } else {
            Err(self.diagnose_all(faults))
        }
    }

    /// The line of the text that a part of the model comes from.
    #[doc(hidden)]
    pub fn line_of(&self, setting: &Setting, subject: Subject) -> Option<usize> {
        let (_, key) = setting.origins.iter().find(|it| it.0 == subject)?;
        Some(document::locate(&self.source, key, true)?.line)
    }

    /// Ties an error of the model to the line that caused it.
    #[doc(hidden)]
    pub fn locate_error(&self, setting: &Setting, error: &ModelError) -> Diagnostic {
        self.diagnose(setting.locate_error(error))
    }

    /// The first fault in the file, with the others.
    fn diagnose_all(&self, faults: InputErrors) -> Diagnostic {
        let mut all: Vec<Diagnostic> = faults
            .found
            .into_iter()
            .map(|fault| self.diagnose(fault))
            .collect();
        all.sort_by_key(|it| it.span.as_ref().map(|span| span.line));
        let mut all = all.into_iter();
        all.next()
            .expect("nothing is given up without a fault")
            .with_others(all)
    }

    /// Finds the line of a fault, unless its value was set from outside the file.
    fn diagnose(&self, fault: InputError) -> Diagnostic {
        let InputError {
            key,
            message,
            hint,
            in_name,
            ..
        } = fault;
        let from_outside = self.changed.iter().any(|changed| key.is_within(changed));
        let span = (!from_outside).then(|| document::locate(&self.source, &key, in_name));
        let key = (!key.parts().is_empty()).then(|| key.to_string());
        let mut details = Details::default();
        (details.message, details.hint, details.key) = (message, hint, key);
        (details.file, details.span) = (self.path.clone(), span.flatten());
        text::blame_encoding(details.into(), self.encoding_doubt.as_ref())
    }
}

fn parse_key(key: &str) -> Result<Key, Diagnostic> {
    Key::parse(key).ok_or_else(|| {
        Diagnostic::new(format!("`{key}` is not a dotted key"))
            .with_hint("write it as in `materials.concrete.young`")
    })
}

fn within_nesting_limit(value: &Value, depth: usize) -> Result<(), Diagnostic> {
    if depth > MOST_LEVELS || value.is_deeper_than(MOST_LEVELS - depth) {
        return Err(nesting::too_deep());
    }
    Ok(())
}
