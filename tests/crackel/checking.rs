//! `crackel check`, and the commands that serve editors and shells.

use crate::fixture::{BAR, Desk, assert_contains, bar, bar_mesh};

#[test]
fn a_sound_problem_passes_and_nothing_is_written() {
    let desk = Desk::new();
    let exit = desk.crackel("check bar.toml").expect(0);
    assert_eq!(
        (exit.stdout.as_str(), exit.stderr.as_str()),
        ("Bar: ready to run\n", "")
    );
    assert_eq!(desk.files(".").len(), 2);
}

#[test]
fn check_and_run_show_the_line_behind_a_fault_of_the_model() {
    let desk = Desk::new();
    for (right, wrong, place, says) in [
        (
            "fix = [\"y\"]",
            "fix = [\"x\"]",
            "faulty.toml:24:1",
            "free to",
        ),
        (
            "on = \"right\"",
            "on = \"left\"",
            "faulty.toml:32:1",
            "support",
        ),
        (
            "[control]",
            "[gauges.off]\nopening = [[0, 0], [99, 0]]\n[control]",
            "faulty.toml:36:1",
            "outside",
        ),
    ] {
        desk.write("faulty.toml", BAR.replace(right, wrong));
        let checked = desk.crackel("check faulty.toml").expect(2).stderr;
        assert_contains(&checked, place);
        assert_contains(&checked, says);
        assert_eq!(desk.crackel("run faulty.toml").expect(2).stderr, checked);
    }
}

#[test]
fn slips_of_units_are_warned_of() {
    for (change, key, says) in [
        (
            "materials.sound.young=30",
            "materials.sound.young",
            "did you mean \"30 GPa\"?",
        ),
        (
            "materials.sound.young=30e9",
            "materials.sound.young",
            "3e7 GPa",
        ),
        (
            "materials.weak.fracture_energy=100",
            "materials.weak.fracture_energy",
            "did you mean \"100 N/m\"?",
        ),
        (
            "materials.weak.tensile_strength=3 mPa",
            "materials.weak.tensile_strength",
            "letter case",
        ),
        (
            "materials.weak.density=2400",
            "materials.weak.density",
            "did you mean \"2400 kg/m^3\"?",
        ),
        (
            "model.thickness=10 m",
            "model.thickness",
            "50 mm across, but 10000 mm thick",
        ),
        (
            "loads.pull.displacement.x=0.1 m",
            "loads.pull.displacement",
            "moves by 100 mm",
        ),
    ] {
        let warnings = bar(&[change]).check().unwrap();
        let slips: Vec<_> = warnings
            .iter()
            .filter(|warning| warning.warning.as_deref() == Some("unit_slip"))
            .collect();
        assert_eq!(slips.len(), 1, "{warnings:?}");
        assert_eq!(slips[0].key.as_deref(), Some(key));
        assert_contains(slips[0], says);
    }
    assert_eq!(bar(&["model.thickness=1"]).check(), Ok(Vec::new()));
}

#[test]
fn a_flaw_that_leaves_the_body_is_warned_of_or_refused() {
    let check =
        |line: &str| bar(&[&format!("flaws=[{{ line = {line}, faces = 'open' }}]")]).check();
    for inside in ["[[25, 0], [25, 10]]", "[[20, 0], [30, 10], [30, 20]]"] {
        assert_eq!(check(inside), Ok(Vec::new()));
    }
    for (line, says) in [
        ("[[25, -4], [25, 10]]", "14 mm long, but 4 mm"),
        ("[[20, 23], [20, -2]]", "25 mm long, but 5 mm"),
        ("[[15, 8], [25, 8], [25, 23]]", "25 mm long, but 3 mm"),
    ] {
        let warnings = check(line).unwrap();
        assert_eq!(warnings[0].warning.as_deref(), Some("flaw_outside"));
        assert_contains(&warnings[0], says);
    }
    let mostly_outside = check("[[25, 10], [25, 90]]").unwrap_err();
    assert_contains(mostly_outside, "outside the body");
}

#[test]
fn a_mesh_in_metres_is_noticed_and_the_summary_keeps_the_warning() {
    let desk = Desk::new();
    desk.write("bar.msh", bar_mesh(1e-3));
    let exit = desk
        .crackel("run bar.toml --set loads.pull.displacement.x=1e-6")
        .expect(0);
    assert_contains(&exit.stderr, "warning: the specimen is 0.05 mm across");
    assert_contains(&exit.stderr, "unit = \"m\"");
    assert_eq!(
        desk.json("bar.results/summary.json")["warnings"][0]["code"],
        "unit_slip"
    );
}

#[test]
fn nodes_that_were_not_merged_are_warned_of() {
    let desk = Desk::new();
    let mesh = bar_mesh(1.0)
        .replace("$Nodes\n18\n", "$Nodes\n19\n19 10 0 0\n")
        .replace(" 4 7 8 5\n", " 19 7 8 5\n");
    desk.write("bar.msh", mesh);
    let exit = desk.crackel("check bar.toml").expect(0);
    assert_contains(exit.stderr, "at (10, 0)");
    assert_contains(exit.stdout, "1 warning");
}

#[test]
fn a_code_page_is_read_with_a_warning_that_shows_the_line() {
    let desk = Desk::new();
    let text = BAR.replace("100 N/m", "100 J/m²").replace('\n', "\r\n");
    let latin: Vec<u8> = text.chars().map(|character| character as u8).collect();
    let problem = crackel::Problem::load(desk.write("bar.toml", latin)).unwrap();
    assert_eq!(problem.number("materials.weak.fracture_energy"), Ok(0.1));
    let warnings = problem.check().unwrap();
    assert_contains(&warnings[0], "Windows-1252");
    let span = warnings[0].span.as_ref().unwrap();
    assert_eq!((span.line, &span.text[span.bytes.clone()]), (17, "²"));
}

#[test]
fn a_terminal_is_not_driven_by_a_title_or_a_name() {
    let desk = Desk::new();
    desk.write("bar.toml", BAR.replace("Bar", r"\u001b[2J"));
    desk.write("bar.msh", bar_mesh(1.0).replace("left", "\u{1b}[2J"));
    let refused = desk.crackel("check bar.toml").expect(2).stderr;
    let passed = desk
        .crackel("check bar.toml --set supports.0.on=1")
        .expect(0)
        .stdout;
    for text in [refused, passed] {
        assert!(text.contains("[2J") && !text.contains('\u{1b}'), "{text}");
    }
}

#[test]
fn the_schema_describes_the_keys_and_forbids_others() {
    let schema: serde_json::Value =
        serde_json::from_str(&Desk::new().crackel("schema").expect(0).stdout).unwrap();
    assert_eq!(schema["additionalProperties"], false);
    assert_contains(
        &schema["definitions"]["MaterialTable"]["properties"]["young"]["description"],
        "Young's modulus",
    );
}

#[test]
fn completions_know_the_options() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert_contains(
            desk.crackel(&format!("completions {shell}"))
                .expect(0)
                .stdout,
            "checkpoint-every",
        );
    }
}

#[test]
fn the_loads_are_listed_and_drawn_on_request_even_if_the_body_is_loose() {
    let desk = Desk::new();
    let checked = desk
        .crackel("check bar.toml --out test.svg --set loads.'<p>'={on='right',pressure=2}")
        .expect(0);
    assert_contains(
        checked.stdout,
        "load <p>: a pressure of 2 N/mm², in all 400 N to the left",
    );
    assert_contains(
        std::fs::read_to_string(desk.path("test.svg")).unwrap(),
        ">load &lt;p&gt;<",
    );
    desk.crackel("check bar.toml --out loose.svg --set supports.1.fix=x")
        .expect(2);
    assert!(desk.path("loose.svg").exists());
}
