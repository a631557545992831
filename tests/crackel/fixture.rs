//! A small specimen that runs in a moment.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use crackel::mechanics::Model;
use crackel::{Diagnostic, Problem};
use tempfile::TempDir;

/// A bar of 50 × 20 × 10 mm in tension, which parts in the weaker cells at its middle.
pub const BAR: &str = r#"format = 1
title = "Bar"
units = { length = "mm", force = "N" }

[model]
plane = "stress"
thickness = 10

[mesh]
file = "bar.msh"

[materials.weak]
regions = ["middle"]
young = "30 GPa" # as measured
poisson = 0.2
tensile_strength = "3 MPa"
fracture_energy = "100 N/m"

[materials.sound]
regions = ["ends"]
young = 30000
poisson = 0.2

[[supports]]
on = "left"
fix = ["x"]

[[supports]]
on = { x = 0, y = 0 }
fix = ["y"]

[loads.pull]
on = "right"
displacement = { x = 0.1 }

[control]
steps = 20
"#;

/// The bar's mesh of 5 × 2 squares, with its coordinates times `scale`. The cells have the ids 101 to 110.
pub fn bar_mesh(scale: f64) -> String {
    let mut text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n".to_owned();
    text += "1 1 \"left\"\n1 2 \"right\"\n2 3 \"middle\"\n2 4 \"ends\"\n$EndPhysicalNames\n$Nodes\n18\n";
    let node = |column: u32, row: u32| 1 + 3 * column + row;
    for (column, row) in (0..6).flat_map(|column| (0..3).map(move |row| (column, row))) {
        let [x, y] = [column, row].map(|index| f64::from(10 * index) * scale);
        writeln!(text, "{} {x} {y} 0", node(column, row)).unwrap();
    }
    text += "$EndNodes\n$Elements\n14\n";
    for row in 0..2 {
        for (group, column) in [(1, 0), (2, 5)] {
            let (from, to) = (node(column, row), node(column, row + 1));
            writeln!(text, "{} 1 2 {group} {group} {from} {to}", 2 * row + group).unwrap();
        }
    }
    for (column, row) in (0..5).flat_map(|column| (0..2).map(move |row| (column, row))) {
        let (id, group, first) = (
            101 + 2 * column + row,
            if column == 2 { 3 } else { 4 },
            node(column, row),
        );
        writeln!(
            text,
            "{id} 3 2 {group} {group} {first} {} {} {}",
            first + 3,
            first + 4,
            first + 1
        )
        .unwrap();
    }
    text + "$EndElements\n"
}

/// A problem on the bar's mesh, in memory.
pub fn on_bar_mesh(text: &str) -> Result<Problem, Diagnostic> {
    let mesh = crackel::mesh::read_bytes(bar_mesh(1.0).as_bytes(), "bar.msh")
        .unwrap()
        .mesh;
    Ok(Problem::parse(text)?.with_mesh(mesh))
}

/// The bar with some values changed, as by `--set`.
pub fn bar(assignments: &[&str]) -> Problem {
    let mut problem = on_bar_mesh(BAR).unwrap();
    assignments
        .iter()
        .for_each(|assignment| problem.assign(assignment).unwrap());
    problem
}

pub fn bar_model(assignments: &[&str]) -> Model {
    bar(assignments).model().unwrap()
}

/// A temporary folder with `bar.toml` and `bar.msh` in it.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("bar.toml", BAR);
        desk.write("bar.msh", bar_mesh(1.0));
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs(),
        "found {found}, expected {expected}"
    );
}

#[track_caller]
pub fn assert_contains(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}

/// Proptest's settings: the same cases on every run, and no files left behind.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

/// How a call of the program ended.
pub struct Exit {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Exit {
    #[track_caller]
    pub fn expect(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }
}

impl From<Output> for Exit {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Desk {
    /// The program in this folder, with arguments that are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_crackel"));
        command
            .current_dir(self.0.path())
            .args(arguments.split(' '));
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn crackel(&self, arguments: &str) -> Exit {
        self.command(arguments).output().unwrap().into()
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// A column of a CSV file that has no quoted names.
    pub fn column(&self, file: &str, name: &str) -> Vec<f64> {
        let text = self.read(file);
        let mut rows = text.lines().map(|row| row.split(','));
        let index = rows
            .next()
            .unwrap()
            .position(|heading| heading == name)
            .unwrap();
        rows.map(|mut row| row.nth(index).unwrap().parse().unwrap())
            .collect()
    }

    /// The names of all files in and below a folder, but for the hidden list of them.
    pub fn files(&self, folder: &str) -> BTreeSet<String> {
        let mut files = BTreeSet::new();
        for entry in fs::read_dir(self.path(folder)).unwrap().map(Result::unwrap) {
            let name = entry.file_name().into_string().unwrap();
            if entry.path().is_dir() {
                files.extend(
                    self.files(&format!("{folder}/{name}"))
                        .iter()
                        .map(|inner| format!("{name}/{inner}")),
                );
            } else if name != ".crackel-files" {
                files.insert(name);
            }
        }
        files
    }
}
