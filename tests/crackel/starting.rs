//! `crackel new` and `crackel mesh`.

use std::fs;
use std::process::Command;

use crackel::Problem;

use crate::fixture::{BAR, Desk, assert_contains};

/// The exit status, and all that was printed.
fn crackel(desk: &Desk, arguments: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_crackel"))
        .current_dir(desk.path(""))
        .args(arguments)
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[test]
fn every_example_is_offered_and_meshes_without_a_warning() {
    let desk = Desk::new();
    let (_, listing) = crackel(&desk, &["new"]);
    let names: Vec<&str> = listing
        .lines()
        .map(|line| line.split(' ').nth(2).unwrap())
        .collect();
    assert!(names.contains(&"panel"));
    for name in names {
        assert_eq!(crackel(&desk, &["new", name]).0, 0);
        let (status, said) = crackel(&desk, &["mesh", &format!("{name}.toml")]);
        assert!(status == 0 && !said.contains("warning"), "{said}");
        let made = Problem::load(desk.path(&format!("{name}.toml")))
            .unwrap()
            .mesh()
            .unwrap();
        let written = crackel::mesh::read(desk.path(&format!("{name}.mesh.msh")))
            .unwrap()
            .mesh;
        assert_eq!(
            (written.nodes, written.curved_edges),
            (made.nodes, made.curved_edges)
        );
    }
}

#[test]
fn neither_command_replaces_a_users_file() {
    let desk = Desk::new();
    for arguments in [
        ["new", "beam", "--out", "bar.toml"],
        ["mesh", "bar.toml", "--out", "bar.msh"],
    ] {
        let before = fs::read(desk.path(arguments[3])).unwrap();
        let (status, said) = crackel(&desk, &arguments);
        assert_eq!(
            (status, fs::read(desk.path(arguments[3])).unwrap()),
            (2, before)
        );
        assert_contains(said, "left as it is");
    }
    for _ in 0..2 {
        assert_eq!(crackel(&desk, &["mesh", "bar.toml"]).0, 0);
    }
}

#[test]
fn the_picture_names_its_parts_and_keeps_markup_as_text() {
    let desk = Desk::new();
    let arguments = [
        "mesh",
        "bar.toml",
        "--set",
        "title=<b>&",
        "--set",
        "groups.'</text>'={ y = 0 }",
        "--out",
        "a.svg",
        "--out",
        "a.png",
    ];
    assert_eq!(crackel(&desk, &arguments).0, 0);
    let picture = fs::read_to_string(desk.path("a.svg")).unwrap();
    for text in [
        ">&lt;b&gt;&amp;<",
        ">group &lt;/text&gt;<",
        ">load pull<",
        ">weak<",
    ] {
        assert_contains(&picture, text);
    }
    assert!(
        fs::read(desk.path("a.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

#[test]
fn a_mesh_is_drawn_even_when_a_load_misses_it() {
    let desk = Desk::new();
    desk.write("bar.toml", BAR.replace("\"right\"", "\"top\""));
    let (status, said) = crackel(&desk, &["mesh", "bar.toml"]);
    assert_eq!(status, 2);
    assert_contains(said, "no group `top`");
    assert_contains(
        fs::read_to_string(desk.path("bar.mesh.svg")).unwrap(),
        ">group right<",
    );
}
