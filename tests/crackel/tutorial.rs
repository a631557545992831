//! Follows `docs/tutorial.md`, and holds it to the figures that it gives.

use crate::fixture::{Desk, assert_contains, assert_near};

#[test]
fn the_tutorial_works_as_it_is_written() {
    let page = include_str!("../../docs/tutorial.md");
    let blocks = page.split("```toml").skip(1);
    let problem: String = blocks.filter_map(|it| it.split("```").next()).collect();
    let desk = Desk::new();
    desk.write("duct.toml", problem);
    for command in page
        .lines()
        .filter_map(|it| it.strip_prefix("    crackel "))
    {
        desk.crackel(&command.replace('"', "")).expect(0);
    }
    let peak = |folder| {
        let summary = desk.json(&format!("{folder}/summary.json"));
        summary["peak_force"].as_f64().unwrap()
    };
    assert_near(peak("duct.results"), 7800.0, 0.03);
    assert_near(peak("triangles"), peak("duct.results"), 0.02);
    assert_near(peak("solid"), 8800.0, 0.03);
    assert_contains(desk.read("compare.svg"), "Triangles");
}

#[test]
fn the_reinforced_tutorial_shows_its_template_and_the_reference_resolves() {
    let blocks = |page: &'static str| {
        page.split("```toml\n")
            .skip(1)
            .map(|it| it.split("```").next().unwrap())
    };
    let desk = Desk::new();
    desk.crackel("new beam-reinforced").expect(0);
    let template = desk.read("beam-reinforced.toml");
    assert_contains(
        &template,
        blocks(include_str!("../../docs/tutorial-reinforced.md"))
            .next()
            .unwrap(),
    );
    assert_contains(
        desk.crackel("check beam-reinforced.toml --out beam.svg")
            .expect(0)
            .stdout,
        "ready to run",
    );
    assert_contains(desk.read("beam.svg"), "bar stirrups");
    for block in blocks(include_str!("../../docs/reinforcement.md")) {
        let mut problem = crackel::Problem::parse(&template).unwrap();
        let crackel::Value::Table(sections) = crackel::Problem::parse(block).unwrap().to_value()
        else {
            panic!()
        };
        sections
            .into_iter()
            .for_each(|(name, value)| problem.set(&name, value).unwrap());
        assert_eq!(problem.check().err(), None, "{block}");
    }
}
