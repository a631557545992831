//! Reading and changing a problem from a program.

use crackel::{Problem, Value};
use proptest::prelude::*;

use crate::fixture::{BAR, assert_contains, bar, seeded};

#[test]
fn a_change_keeps_every_other_byte_of_the_file() {
    let mut problem = bar(&[]);
    assert_eq!(problem.to_toml(), BAR);
    problem.set_number("materials.weak.young", 31500.0).unwrap();
    problem.set("supports.1.on.y", 20).unwrap();
    let expected = BAR
        .replace("\"30 GPa\"", "\"31.5 GPa\"")
        .replace("y = 0 }", "y = 20 }");
    assert_eq!(problem.to_toml(), expected);
}

#[test]
fn values_are_read_by_dotted_key() {
    let problem = bar(&["'a.b=c'.d=1"]);
    assert_eq!(problem.get("supports[0].fix"), Some(vec!["x"].into()));
    assert_eq!(problem.get("\"a.b=c\".d"), Some(1.into()));
    assert_eq!(problem.get("supports.2"), None);
    assert_eq!(problem.number("materials.weak.fracture_energy"), Ok(0.1));
    assert_contains(
        problem.number("materials.weak.density").unwrap_err(),
        "no key",
    );
    assert_eq!(
        (problem.title(), problem.units().unwrap().stress()),
        ("Bar".into(), "N/mm²".into())
    );
}

#[test]
fn an_assigned_value_is_toml_or_else_a_string() {
    for (text, value) in [
        ("50", Value::Integer(50)),
        ("1e-3", Value::Float(0.001)),
        ("false", Value::Boolean(false)),
        ("\"50\"", "50".into()),
        ("[1, 2]", vec![1, 2].into()),
        ("25 GPa", "25 GPa".into()),
        ("/data/a=b.msh", "/data/a=b.msh".into()),
        (r"C:\data\a.msh", r"C:\data\a.msh".into()),
        ("", "".into()),
    ] {
        assert_eq!(bar(&[&format!("title={text}")]).get("title"), Some(value));
    }
}

#[test]
fn a_refused_assignment_changes_nothing() {
    for (assignment, cause) in [
        ("control.steps", "not KEY=VALUE"),
        ("control..steps=1", "not KEY=VALUE"),
        ("control.steps.more=1", "single value"),
        ("supports.2.on=1", "a list of 2"),
        ("supports.on=1", "count from zero"),
        ("supports.0=1", "expected a table"),
        (&format!("{}a=1", "a.".repeat(40)), "nested at most 32"),
    ] {
        let mut problem = bar(&[]);
        assert_contains(problem.assign(assignment).unwrap_err(), cause);
        assert_eq!(problem.to_toml(), BAR);
    }
}

fn tables() -> impl Strategy<Value = Value> {
    let table = |values: BoxedStrategy<Value>| {
        let entries = prop::collection::btree_map("[ab.\" é]{0,2}", values, 0..4);
        entries.prop_map(|entries| Value::Table(entries.into_iter().collect()))
    };
    let leaves = prop_oneof![
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        prop::num::f64::NORMAL.prop_map(Value::from),
        "[a'\"\\\\\n\r#é]{0,4}".prop_map(Value::from),
    ];
    let values = leaves.prop_recursive(4, 24, 3, move |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..3).prop_map(Value::List),
            table(inner)
        ]
    });
    table(values.boxed())
}

proptest! {
    #![proptest_config(seeded(300))]

    /// The order matters too, since the first load gives the curve.
    #[test]
    fn named_tables_survive_being_written_and_read(first in tables(), second in tables(), third in tables()) {
        let loads = Value::Table(vec![("z".into(), first), ("a".into(), second)]);
        let mut problem = Problem::from_value(&Value::Table(vec![("loads".into(), loads)])).unwrap();
        problem.set("loads.m", third).unwrap();
        let read = Problem::parse(&problem.to_toml()).unwrap();
        let Some(Value::Table(loads)) = read.get("loads") else { panic!() };
        prop_assert_eq!(loads.iter().map(|(name, _)| name.as_str()).collect::<String>(), "zam");
        prop_assert_eq!(read.to_value(), problem.to_value());
    }
}

#[test]
fn a_new_table_follows_those_before_it_however_the_file_is_laid_out() {
    for text in [
        "[loads.a]\nx = 1\n",
        "loads.a.x = 1\n",
        "[loads]\na = { x = 1 }\n",
        "[loads]\na.x = 1\n",
        "loads = { a = { x = 1 } }\n",
        "[loads.a]\n[b]\n[loads.a.x]\n",
    ] {
        for (key, value) in [
            ("loads.new.x", "1"),
            ("loads.new", "{ x = 1 }"),
            ("loads.a", "{ x = 2 }"),
            ("loads.a.stop.x", "1"),
        ] {
            let mut problem = Problem::parse(&format!("{text}[loads2.z]\n")).unwrap();
            problem.set(key, Value::parse(value)).unwrap();
            let read = Problem::parse(&problem.to_toml()).unwrap();
            assert_eq!(read.get(key), Some(Value::parse(value)));
            let Some(Value::Table(loads)) = read.get("loads") else {
                panic!()
            };
            assert_eq!(loads[0].0, "a", "{}", problem.to_toml());
        }
    }
}

#[test]
fn replacing_the_first_load_keeps_it_first_in_the_written_file() {
    let mut problem =
        Problem::parse("[model]\n\n# The jack\n[loads.a]\nx = 1\n\n[loads.b]\nx = 1\n").unwrap();
    problem.assign("loads.a={ y = 2 }").unwrap();
    assert_eq!(
        problem.to_toml(),
        "[model]\n\n# The jack\n[loads.a]\ny = 2\n\n[loads.b]\nx = 1\n"
    );
}
