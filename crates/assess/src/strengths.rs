//! The problem with reduced strengths. Every value is written into it, so that no preset reads one as a mean.

use crackel_input::Diagnostic;
use crackel_input::diagnostic::significant;
use crackel_input::units::{Measurement, Unit};
use crackel_mechanics::Model;
use crackel_problem::{Part, Problem, Safety, Setting, Substance, Value};

use crate::record::Strengths;

/// The 5 % fractile of concrete's tensile strength over its mean, by Model Code 2010, eq. 5.1-4. Fibres scatter as much.
const TENSILE_FRACTILE: f64 = 0.7;

/// The strengths of the global format over the characteristic ones: 1.27/1.15 for steel, and 1.27/1.5 for concrete.
const GLOBAL_STEEL: f64 = 1.1;
const GLOBAL_CONCRETE: f64 = 0.85;

/// A value that differs between the runs.
pub(crate) struct Reduced {
    pub key: String,
    /// In `unit`.
    pub mean: f64,
    pub unit: &'static str,
    /// The reduced value over the mean, and the rule that gives that.
    pub factor: f64,
    pub rule: String,
}

/// The problem with what its presets stand for, in place of those and of all that only an assessment reads.
pub(crate) fn spelt_out(
    problem: &Problem,
    setting: &Setting,
    substances: &[Substance],
) -> Result<Problem, Diagnostic> {
    let mut plain = problem.clone();
    for filled in &setting.presets {
        let value: Value = match (&filled.choice, &*filled.unit) {
            (Some(word), _) => word.as_str().into(),
            (None, "") => filled.value.into(),
            (None, unit) => format!("{} {unit}", filled.value).into(),
        };
        plain.set(&filled.key, value)?;
    }
    for substance in substances {
        for name in ["preset", "characteristic_strength", "variation", "samples"] {
            plain.remove(&format!("{}.{name}", substance.key));
        }
    }
    for substance in substances
        .iter()
        .filter(|it| problem.get(&format!("{}.ageing", it.key)).is_some())
    {
        // The codes set the later gain against the loss of strength under a load that lasts.
        plain.set(&format!("{}.ageing.gains_strength", substance.key), false)?;
    }
    for key in ["assessment", "combinations", "measured"] {
        plain.remove(key);
    }
    Ok(plain)
}

/// The values of a problem that is [`spelt_out`], at some `strengths`.
pub(crate) fn reductions(
    (problem, model): (&Problem, &Model),
    substances: &[Substance],
    strengths: Strengths,
    safety: &Safety,
) -> Result<Vec<Reduced>, Diagnostic> {
    let (units, mut all) = (problem.units()?, Vec::new());
    for Substance {
        key,
        part,
        ratio,
        basis,
    } in substances
    {
        let is_steel =
            matches!(part, Part::Bar(bar) if model.bars[*bar].steel.yield_strength.is_some());
        let (level, words) = match (strengths, is_steel) {
            (Strengths::Global, true) => (GLOBAL_STEEL, format!(", times {GLOBAL_STEEL}")),
            (Strengths::Global, false) => (GLOBAL_CONCRETE, format!(", times {GLOBAL_CONCRETE}")),
            (Strengths::Design, true) => (
                safety.steel_factor.recip(),
                format!(", over γs = {}", significant(safety.steel_factor, 3)),
            ),
            (Strengths::Design, false) => (
                safety.concrete_factor.recip(),
                format!(", over γc = {}", significant(safety.concrete_factor, 3)),
            ),
            _ => (1.0, String::new()),
        };
        let (own, rule) = (ratio * level, format!("{basis}{words}"));
        let mut add =
            |name: &str, unit: &'static str, implied: Option<f64>, factor: f64, rule: &str| {
                let key = format!("{key}.{name}");
                let one = Unit::parse(unit).map_or(1.0, |it| units.convert(1.0, it));
                all.extend(problem.number(&key).ok().or(implied).map(|mean| Reduced {
                    key,
                    mean: mean / one,
                    unit,
                    factor,
                    rule: rule.into(),
                }));
            };
        match *part {
            Part::Material(index) => {
                let material = &model.materials[index];
                let fracture = material.fracture.as_ref();
                let is_a_list = matches!(
                    problem.get(&format!("{key}.softening")),
                    Some(Value::List(_))
                );
                let is_concrete = material.compressive_strength.is_some();
                let fractile = TENSILE_FRACTILE.min(ratio.powf(2.0 / 3.0));
                let (tensile, tensile_rule) = match is_concrete {
                    true => (
                        fractile * level,
                        format!("the mean times {}{words}", significant(fractile, 3)),
                    ),
                    false => (own, rule.clone()),
                };
                add("compressive_strength", "MPa", None, own, &rule);
                add(
                    "tensile_strength",
                    "MPa",
                    fracture.map(|it| it.tensile_strength),
                    tensile,
                    &tensile_rule,
                );
                // Hoops that a material states count as ordinary bars.
                let hoops = match strengths {
                    Strengths::Global => GLOBAL_STEEL,
                    Strengths::Design => safety.steel_factor.recip(),
                    _ => 1.0,
                } / GLOBAL_STEEL;
                for name in ["confinement.yield_strength", "confinement.pressure"] {
                    add(
                        name,
                        "MPa",
                        None,
                        hoops,
                        "as the yield strength of ordinary bars",
                    );
                }
                add("fibres.fR1", "MPa", None, tensile, &tensile_rule);
                add("fibres.fR3", "MPa", None, tensile, &tensile_rule);
                let (energy, energy_rule) = match is_concrete && !is_a_list {
                    true => (own.powf(0.18), "as the strength to the power 0.18"),
                    false => (tensile, "as the tensile strength"),
                };
                add(
                    "fracture_energy",
                    "N/m",
                    fracture.map(|it| it.fracture_energy),
                    energy,
                    energy_rule,
                );
                add(
                    "crushing_energy",
                    "N/mm",
                    None,
                    own.sqrt(),
                    "as the root of the strength",
                );
                add(
                    "young",
                    "MPa",
                    None,
                    own.cbrt(),
                    "as the cube root of the strength",
                );
            }
            Part::Bar(_) if is_steel => {
                add("yield_strength", "MPa", None, own, &rule);
                add(
                    "tensile_strength",
                    "MPa",
                    None,
                    own,
                    "as the yield strength",
                );
            }
            Part::Bar(_) => {
                for name in ["yield_strength", "tensile_strength"] {
                    add(name, "MPa", None, own, &rule);
                }
                add("ultimate_strain", "", None, own, "as the strength");
            }
            Part::Joint(_) => {
                add("friction", "", None, own, &rule);
                add("tensile_strength", "MPa", None, own, &rule);
                add("fracture_energy", "N/m", None, own, "as the strength");
            }
        }
    }
    Ok(all)
}

pub(crate) fn reduced(problem: &Problem, reductions: &[Reduced]) -> Result<Problem, Diagnostic> {
    let mut problem = problem.clone();
    for it in reductions {
        let value = it.mean * it.factor;
        problem.set(
            &it.key,
            match it.unit {
                "" => Value::from(value),
                unit => format!("{} {unit}", significant(value, 6)).into(),
            },
        )?;
    }
    Ok(problem)
}

/// All the numbers in a value, with or without their units, times a factor.
pub(crate) fn scaled(value: &Value, factor: f64) -> Value {
    let product = |number: f64| {
        significant(number * factor, 10)
            .parse()
            .unwrap_or(number * factor)
    };
    match value {
        Value::Integer(number) => Value::Float(product(*number as f64)),
        Value::Float(number) => Value::Float(product(*number)),
        Value::Text(text) => match Measurement::parse(text) {
            Ok(it) => format!("{} {}", product(it.number), it.symbol).into(),
            // A temperature has units of its own.
            Err(_) => {
                let end = text
                    .find(|it: char| !(it.is_ascii_digit() || "+-.eE ".contains(it)))
                    .unwrap_or(text.len());
                let number = text[..end].trim().parse().unwrap_or(f64::NAN);
                format!("{} {}", product(number), &text[end..]).into()
            }
        },
        Value::List(items) => Value::List(items.iter().map(|it| scaled(it, factor)).collect()),
        Value::Table(entries) => Value::Table(
            entries
                .iter()
                .map(|(key, it)| (key.clone(), scaled(it, factor)))
                .collect(),
        ),
        _ => value.clone(),
    }
}
