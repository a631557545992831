//! `crackel plot`.

use std::fs;

use resvg::usvg::roxmltree::Document;

use crate::fixture::{BAR, Desk, assert_contains};

/// The texts of a picture, as an XML parser finds them.
fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap().to_owned()).collect()
}

/// The outline of the first curve in a colour.
fn curve<'a>(svg: &'a str, colour: &str) -> &'a str {
    let line = svg.lines().find(|line| line.contains(colour)).unwrap();
    line.split('"').nth(1).unwrap()
}

#[test]
fn draws_a_run_without_fields_as_svg_and_png() {
    let desk = Desk::new();
    desk.write("test.csv", "u,min,max\n0,0,0\n0.01,500,700\n0.1,10,60\n");
    desk.crackel("run bar.toml --set output.fields=false --set measured.file=test.csv")
        .expect(0);
    desk.crackel("plot bar.results --title <b>&").expect(0);
    let shown = texts(&desk.read("bar-plot.svg"));
    for text in ["<b>&", "Force (N)", "Measured", "Crack width (mm)", "10 mm"] {
        assert!(shown.iter().any(|it| it == text), "{text} in {shown:?}");
    }
    desk.crackel("plot bar.results --only curve --x step --y external_work --out work.svg")
        .expect(0);
    let shown = texts(&desk.read("work.svg")).join("|");
    assert!(shown.contains("Step|External work (N·mm)") && !shown.contains("Measured"));
    desk.crackel("plot bar.results --only cracks --out cracks.PNG")
        .expect(0);
    assert!(
        fs::read(desk.path("cracks.PNG"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

#[test]
fn runs_in_other_units_are_laid_over_each_other_in_those_of_the_first() {
    let desk = Desk::new();
    let in_kilonewtons = BAR.replace("\"N\" }", "\"kN\" }").replace("30000", "30");
    desk.write("other.toml", in_kilonewtons);
    desk.crackel("run bar.toml").expect(0);
    desk.crackel("run other.toml").expect(0);
    desk.crackel("plot bar.results other.results").expect(0);
    let svg = desk.read("bar-plot.svg");
    assert_eq!(curve(&svg, "#0072b2"), curve(&svg, "#d55e00"));
    assert_contains(texts(&svg).join("|"), "bar|other");
}

#[test]
fn what_cannot_be_drawn_is_named() {
    let desk = Desk::new();
    desk.crackel("run bar.toml --out out").expect(0);
    desk.write("notes.csv", "cast on,Monday\n");
    for (arguments, message) in [
        ("elsewhere", "there is no summary.json"),
        ("out --out a.pdf", "must end in .svg or .png"),
        ("out --y forse", "did you mean `force`?"),
        ("out out --label one", "one `--label` for each folder"),
        (
            "out --measured notes.csv",
            "no rows with two or more numbers",
        ),
    ] {
        let exit = desk.crackel(&format!("plot {arguments}")).expect(2);
        assert_contains(exit.stderr, message);
    }
    desk.write("out/cracks.json", "{\"format\": 2}");
    assert_contains(desk.crackel("plot out").expect(2).stderr, "newer Crackel");
}
