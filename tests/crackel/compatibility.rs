//! What each format wrote is still read, and what it promised is still written.

use std::fs;
use std::path::Path;

use crate::fixture::{Desk, assert_contains, assert_near};

/// A desk with a copy of the samples of a format.
fn stored(format: u32) -> Desk {
    let (desk, root) = (
        Desk::new(),
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/format-{format}")),
    );
    let mut pending = vec![root.clone()];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(
                fs::read_dir(path)
                    .unwrap()
                    .map(|entry| entry.unwrap().path()),
            );
        } else {
            desk.write(
                path.strip_prefix(&root).unwrap().to_str().unwrap(),
                fs::read(&path).unwrap(),
            );
        }
    }
    desk
}

#[test]
fn a_stored_problem_gives_every_column_and_key_of_its_stored_result() {
    let desk = stored(1);
    desk.crackel("run bar.toml --out new").expect(0);
    for file in ["curve.csv", "cracks.csv"] {
        let (old, new) = (
            desk.read(&format!("finished/{file}")),
            format!("new/{file}"),
        );
        for name in old.lines().next().unwrap().split(',') {
            assert!(!desk.column(&new, name).is_empty());
        }
    }
    let [old, new] = ["finished", "new"].map(|folder| desk.json(&format!("{folder}/summary.json")));
    for key in old.as_object().unwrap().keys() {
        assert!(new.get(key).is_some(), "{key}");
    }
    for name in ["displacement", "force", "gap", "held"] {
        let last = |folder| {
            *desk
                .column(&format!("{folder}/curve.csv"), name)
                .last()
                .unwrap()
        };
        assert_near(last("new"), last("finished"), 0.01);
    }
}

#[test]
fn a_stored_result_is_known_as_that_of_its_problem_and_can_be_plotted() {
    let desk = stored(1);
    assert_contains(
        desk.crackel("run bar.toml --out finished --resume")
            .expect(0)
            .stderr,
        "already finished",
    );
    desk.crackel("plot finished --out figure.svg").expect(0);
    assert_contains(desk.read("figure.svg"), "<svg");
}

#[test]
fn stored_checkpoints_of_both_schemes_are_resumed() {
    let desk = stored(1);
    for (folder, changes) in [
        ("interrupted", ""),
        (
            "interrupted-published",
            " --set method.scheme=published --set output.fields=false",
        ),
    ] {
        desk.crackel(&format!("run bar.toml --out whole{changes}"))
            .expect(0);
        let exit = desk
            .crackel(&format!("run bar.toml --out {folder} --resume{changes}"))
            .expect(0);
        assert_contains(exit.stderr, "after step 7");
        assert_eq!(
            desk.read(&format!("{folder}/curve.csv")).lines().count(),
            19
        );
        let [resumed, whole] = [folder, "whole"].map(|folder| {
            desk.json(&format!("{folder}/summary.json"))["external_work"]
                .as_f64()
                .unwrap()
        });
        assert_near(resumed, whole, 0.01);
    }
}

#[test]
fn a_stored_checkpoint_with_its_mesh_and_a_sliding_crack_is_resumed() {
    let desk = stored(2);
    let stopped = desk.json("interrupted/summary.json");
    let exit = desk.crackel("run block.toml --out interrupted --resume");
    assert_contains(exit.expect(0).stderr, "after step 17");
    let resumed = desk.json("interrupted/summary.json");
    assert_eq!(resumed["input_hash"], stopped["input_hash"]);
    let figure = |name: &str| resumed[name].as_f64().unwrap();
    assert_near(figure("greatest_crack_width"), 0.3, 0.1);
    assert_near(figure("greatest_crack_slip"), 0.2, 0.1);
}

#[test]
fn a_stored_result_with_bars_prestress_crushing_and_passes_is_known_and_can_be_plotted() {
    let desk = stored(2);
    let exit = desk.crackel("run girder.toml --out girder-finished --resume");
    let exit = exit.expect(0);
    assert_contains(exit.stderr, "already finished");
    for figure in ["41 kN", "13.7 kN", "0.098 mm", "2 passes"] {
        assert_contains(&exit.stdout, figure);
    }
    desk.crackel("plot girder-finished --out figure.svg")
        .expect(0);
    assert_contains(desk.read("figure.svg"), "<svg");
}

#[test]
fn a_stored_checkpoint_in_the_second_pass_of_that_problem_ends_as_its_result_did() {
    let desk = stored(2);
    let exit = desk.crackel("run girder.toml --out girder-interrupted --resume");
    assert_contains(exit.expect(0).stderr, "after step 17");
    let folders = ["girder-interrupted", "girder-finished"];
    let [resumed, whole] = folders.map(|folder| desk.json(&format!("{folder}/summary.json")));
    assert_eq!(resumed["passes"][0]["cells"], whole["passes"][0]["cells"]);
    assert_eq!(resumed["cells"], whole["cells"]);
    for part in ["/first_crack", "/first_yield", "/crack_widths/0"] {
        for (key, old) in whole.pointer(part).unwrap().as_object().unwrap() {
            assert_eq!(&resumed.pointer(part).unwrap()[key], old, "{part} {key}");
        }
    }
    let [new, old] = folders.map(|folder| format!("{folder}/curve.csv"));
    for name in desk.read(&old).lines().next().unwrap().split(',') {
        assert_eq!(desk.column(&new, name)[..18], desk.column(&old, name)[..18]);
    }
    for (name, tolerance) in [
        ("force", 0.02),
        ("steel_work", 0.05),
        // That release had no permanent strain, and so counted less as crushing.
        ("external_work", 0.02),
    ] {
        let [new, old] = [&new, &old].map(|file| *desk.column(file, name).last().unwrap());
        assert_near(new, old, tolerance);
    }
}

#[test]
fn a_stored_checkpoint_under_arc_length_with_a_tolerance_of_its_own_is_resumed() {
    let desk = stored(3);
    let exit = desk.crackel("run beam.toml --out interrupted --resume");
    assert_contains(exit.expect(0).stderr, "after step 18");
    let summary = desk.json("interrupted/summary.json");
    assert_near(summary["peak_force"].as_f64().unwrap(), 39.65, 0.1);
    let displacements = desk.column("interrupted/curve.csv", "displacement");
    assert_near(*displacements.last().unwrap(), 1.5, 1e-9);
}

#[test]
fn a_stored_checkpoint_whose_water_was_a_sum_of_levels_ends_as_its_release_did() {
    let desk = stored(2);
    let exit = desk.crackel("run weir.toml --out weir-interrupted --resume");
    assert_contains(exit.expect(0).stderr, "after step 37");
    for (name, released) in [
        ("lake_force", 57.341),
        ("lake_displacement", 0.35113),
        ("tail_displacement", -0.019770),
        ("ice_force", 4.5715),
        ("external_work", 11.427),
    ] {
        let column = desk.column("weir-interrupted/curve.csv", name);
        assert_near(*column.last().unwrap(), released, 1e-3);
    }
}
