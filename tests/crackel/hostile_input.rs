//! No text makes the reader panic, overflow its stack, or point outside the file.

use crackel::{Diagnostic, Problem, Value};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::fixture::{BAR, assert_contains, bar, on_bar_mesh, seeded};

#[test]
fn deep_nesting_is_refused() {
    for depth in [40, 100_000] {
        let texts = [
            format!("a = {}{}", "[".repeat(depth), "]".repeat(depth)),
            format!("a = {}1{}", "{ a = ".repeat(depth), "}".repeat(depth)),
            format!("{}a = 1", "a.".repeat(depth)),
            format!("[{}a]", "a.".repeat(depth)),
        ];
        for text in texts {
            assert_contains(Problem::parse(&text).unwrap_err(), "nested at most 32 deep");
        }
    }
    // Each dotted key and the nesting itself stay within what the TOML parser allows.
    let key = ["a"; 70].join(".");
    let text = format!(
        "a = {}1{}",
        format!("{{ {key} = ").repeat(70),
        "}".repeat(70)
    );
    assert_contains(Problem::parse(&text).unwrap_err(), "nested at most 32 deep");
}

fn is_well_formed(error: &Diagnostic) -> bool {
    !error.message.is_empty()
        && error
            .span
            .as_ref()
            .is_none_or(|span| span.text.get(span.bytes.clone()).is_some())
}

const PIECES: [&str; 16] = [
    "\"", "'", "[", "]", "{", "}", "=", ",", ".", "\n", "#", "-", "é", "²", "1e308", "\\",
];

const KEYS: [&str; 19] = [
    "units.length",
    "model.thickness",
    "mesh.unit",
    "materials.weak.regions",
    "materials.weak.softening",
    "materials.weak.density",
    "materials.weak.strength_scatter",
    "supports",
    "supports.0.on",
    "supports.0.pivot",
    "loads.pull.on",
    "loads.pull.displacement",
    "loads.pull.platen",
    "gauges.g.opening",
    "gauges.g.along",
    "control.to",
    "control.loads",
    "stages",
    "output.every",
];

const VALUES: [&str; 18] = [
    "0",
    "-1",
    "1e308",
    "1e-320",
    "inf",
    "9223372036854775807",
    "''",
    "'1e308 Gm'",
    "'Gm^9/um^8'",
    "rotating",
    "[]",
    "{}",
    "[{}]",
    "[[0, 0], [0, 0]]",
    "[[0, 1e308], [1e308, 0]]",
    "{ x = [1e308, -1e308] }",
    "{ line = [] }",
    "{ variation = 1, length = 1e-320 }",
];

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn damaged_text_gives_a_model_or_a_diagnostic(edits in prop::collection::vec((any::<Index>(), 0..4usize, select(&PIECES[..])), 1..4)) {
        let mut text: Vec<char> = BAR.chars().collect();
        for (at, length, piece) in edits {
            let at = at.index(text.len());
            text.splice(at..(at + length).min(text.len()), piece.chars());
        }
        if let Err(error) = on_bar_mesh(&String::from_iter(text)).and_then(|problem| problem.model()) {
            prop_assert!(is_well_formed(&error), "{error:?}");
        }
    }

    #[test]
    fn extreme_values_give_a_model_or_a_diagnostic(changes in prop::collection::vec((select(&KEYS[..]), select(&VALUES[..])), 1..3)) {
        let mut problem = bar(&[]);
        let changed = changes.into_iter().try_for_each(|(key, value)| problem.set(key, Value::parse(value)));
        if let Err(error) = changed.and_then(|()| problem.model()) {
            prop_assert!(is_well_formed(&error) && error.key.is_some(), "{error:?}");
        }
    }
}
