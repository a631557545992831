//! What a run does, and never does, to its folder.

use crackel::{Problem, Run};

use crate::fixture::{Desk, assert_contains};

#[test]
fn fields_are_written_every_so_many_steps_and_at_the_last() {
    let desk = Desk::new();
    desk.crackel("run bar.toml --out out --set output.every=8")
        .expect(0);
    let expected = ["0000", "0008", "0016", "0020"].map(|step| format!("step-{step}.vtu"));
    assert_eq!(desk.files("out/fields"), expected.clone().into());
    let index = desk.read("out/results.pvd");
    let listed: Vec<&str> = index
        .split("file=\"fields/")
        .skip(1)
        .map(|rest| &rest[..13])
        .collect();
    assert_eq!(listed, expected);
}

#[test]
fn a_new_run_removes_its_own_stale_files_and_no_others() {
    let desk = Desk::new();
    desk.crackel("run bar.toml --out out").expect(0);
    let mine = ["fields/view.pvsm", "notes.txt"];
    for name in mine {
        desk.write(&format!("out/{name}"), "mine");
    }
    desk.crackel("run bar.toml --out out --set output.fields=false")
        .expect(0);
    let expected = [
        "cracks.csv",
        "cracks.json",
        "curve.csv",
        "plot.json",
        "summary.json",
        mine[0],
        mine[1],
    ];
    assert_eq!(desk.files("out"), expected.map(String::from).into());

    // The name was Crackel's once, but this file is not.
    desk.write("out/results.pvd", "mine");
    assert_contains(
        desk.crackel("run bar.toml --out out").expect(2).stderr,
        "`results.pvd`, which Crackel did not write",
    );
    assert_eq!(desk.files("out").len(), expected.len() + 1);
}

#[test]
fn a_file_of_the_users_is_not_overwritten() {
    for name in ["curve.csv", "fields/step-0003.vtu"] {
        let desk = Desk::new();
        desk.write(name, "measured");
        assert_contains(desk.crackel("run bar.toml --out .").expect(2).stderr, name);
        assert_eq!(
            (desk.read(name).as_str(), desk.files(".").len()),
            ("measured", 3)
        );
    }
}

#[test]
fn a_tampered_list_of_files_deletes_nothing() {
    let desk = Desk::new();
    desk.write("out/notes.txt", "mine");
    desk.write(
        "out/.crackel-files",
        "notes.txt\n../bar.msh\nfields/../../bar.toml\n",
    );
    desk.crackel("run bar.toml --out out").expect(0);
    assert!(
        ["out/notes.txt", "bar.msh", "bar.toml"]
            .iter()
            .all(|name| desk.path(name).exists())
    );
}

#[test]
fn a_folder_that_cannot_be_made_is_refused() {
    let exit = Desk::new()
        .crackel("run bar.toml --out bar.msh/out")
        .expect(2);
    assert_contains(&exit.stderr, "cannot write results here");
    assert_contains(&exit.stderr, "bar.msh/out");
}

#[cfg(unix)]
#[test]
fn a_folder_without_permission_to_write_is_refused() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;
    use std::process::Command;

    let desk = Desk::new();
    fs::create_dir(desk.path("out")).unwrap();
    for (name, mode) in [
        (".", 0o755),
        ("bar.toml", 0o644),
        ("bar.msh", 0o644),
        ("out", 0o555),
    ] {
        fs::set_permissions(desk.path(name), Permissions::from_mode(mode)).unwrap();
    }
    let built = env!("CARGO_BIN_EXE_crackel");
    let mut program = Command::new(built);
    // Root may write anywhere, so another user runs it, from a place that this user can reach.
    if fs::metadata(desk.path("out")).unwrap().uid() == 0 {
        // A copy made in this process could still be open in another test's child, and so not run.
        let mut copy = Command::new("install");
        assert!(
            copy.arg(built)
                .arg(desk.path("crackel"))
                .status()
                .unwrap()
                .success()
        );
        program = Command::new(desk.path("crackel"));
        program.uid(65534);
    }
    program
        .args(["run", "bar.toml", "--out", "out"])
        .current_dir(desk.path("."));
    let exit = crate::fixture::Exit::from(program.output().unwrap()).expect(2);
    assert_contains(exit.stderr, "cannot write results here: Permission denied");
}

#[test]
fn results_appear_as_the_run_goes_and_a_second_run_is_kept_out() {
    let desk = Desk::new();
    desk.crackel("run bar.toml --out out").expect(0);
    let problem = Problem::load(desk.path("bar.toml")).unwrap();
    let mut looked = false;
    let run = Run::new(&problem)
        .folder(desk.path("out"))
        .on_step(|analysis| {
            if analysis.steps().len() == 11 {
                assert_eq!(desk.column("out/curve.csv", "step").len(), 11);
                assert!(desk.path("out/fields/step-0002.vtu").exists());
                assert!(
                    !desk.path("out/fields/step-0020.vtu").exists()
                        && !desk.path("out/summary.json").exists()
                );
                assert_contains(
                    desk.crackel("run bar.toml --out out").expect(2).stderr,
                    "another run is writing",
                );
                looked = true;
            }
        });
    run.start().unwrap();
    assert!(looked);
}

#[test]
fn markup_and_formulas_stay_text() {
    let desk = Desk::new();
    let mut problem = Problem::load(desk.path("bar.toml")).unwrap();
    problem.set("title", "\"/><b>&\u{7}").unwrap();
    problem
        .assign("gauges.'=SUM(1,\"2\")'.opening=[[20, 0], [30, 0]]")
        .unwrap();
    Run::new(&problem).folder(desk.path("out")).start().unwrap();
    assert_contains(
        desk.read("out/curve.csv"),
        "force,\"'=SUM(1,\"\"2\"\")\",stage",
    );
    for name in ["out/results.pvd", "out/fields/step-0001.vtu"] {
        assert_contains(
            desk.read(name),
            " title=\"&#34;/&#62;&#60;b&#62;&#38;\u{fffd}\" ",
        );
    }
    assert_eq!(desk.json("out/summary.json")["title"], "\"/><b>&\u{7}");
}
