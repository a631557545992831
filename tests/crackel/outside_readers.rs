//! Has programs that we did not write read our files. `scripts/test` installs them.

use std::path::Path;
use std::process::Command;

use crate::fixture::{Desk, Exit};

fn python(desk: &Desk, script: &str, arguments: &[&Path]) {
    let script = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/outside")
        .join(script);
    let output = Command::new("python3")
        .arg(script)
        .args(arguments)
        .current_dir(desk.path("."))
        .output();
    Exit::from(output.unwrap()).expect(0);
}

#[test]
#[ignore = "needs Python with the packages of tests/requirements.txt"]
fn vtk_and_meshio_read_the_series() {
    let desk = Desk::new();
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/cases");
    for mesh in ["panel-grid-12.5", "panel-tri-12"] {
        let mut run = desk.command(&format!("run --out {mesh} --set mesh.file=meshes/{mesh}.msh --set control.to=0.3 --set control.steps=12 --set output.every=4 --set title=<b>&\"é"));
        Exit::from(run.arg(cases.join("panel.toml")).output().unwrap()).expect(0);
        python(&desk, "read_series.py", &[Path::new(mesh)]);
    }
}

#[test]
#[ignore = "needs Python with the packages of tests/requirements.txt"]
fn the_schema_accepts_the_examples_and_refuses_slips() {
    let desk = Desk::new();
    let schema = desk.write("schema.json", desk.crackel("schema").expect(0).stdout);
    python(
        &desk,
        "check_schema.py",
        &[&schema, Path::new(env!("CARGO_MANIFEST_DIR"))],
    );
}
