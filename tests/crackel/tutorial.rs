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
