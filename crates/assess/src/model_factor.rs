//! The factor for the uncertainty of the model, from its scores on measured tests.

use crackel_findings::{FailureKind, Summary};
use crackel_input::Units;
use crackel_input::diagnostic::significant;
use crackel_input::units::{LENGTH, Unit};
use crackel_problem::Safety;

/// The least coefficient of variation that a resistance is given: that of steel whose mean is 1.1 times its 5 % fractile.
pub(crate) const LEAST_VARIATION: f64 = 0.058;

/// Model Code 2010's factor for a validated model, which EN 1992-1-1:2023 keeps for bending. The partial factors include it.
pub(crate) const IN_BENDING: f64 = 1.06;

/// That of EN 1992-1-1:2023, annex F, for a model that has not been calibrated.
const UNCALIBRATED: f64 = 1.3;

/// Model Code 2010 takes 0.76 of its mean anchorage, over 1.5. This is what the least variation leaves of that.
const OF_BOND: f64 = 1.65;

/// A hinge under 8 cells deep carries up to this much too much.
const COARSE_HINGE: f64 = 1.1;

/// Test over prediction for one kind of failure, as `benchmarks/measured_tests.py` gives it.
struct Score {
    kind: FailureKind,
    tests: usize,
    mean: f64,
    variation: f64,
    /// The heights of the sections that they cover, in metres.
    heights: [f64; 2],
}

const fn score(
    kind: FailureKind,
    tests: usize,
    mean: f64,
    variation: f64,
    heights: [f64; 2],
) -> Score {
    Score {
        kind,
        tests,
        mean,
        variation,
        heights,
    }
}

const SCORES: [Score; 6] = [
    // The few beams of a metre are overrated by an eighth against the rest, so the score does not cover them.
    score(
        FailureKind::ShearWithoutStirrups,
        100,
        1.11,
        0.123,
        [0.19, 0.75],
    ),
    score(
        FailureKind::ShearWithStirrups,
        23,
        0.92,
        0.128,
        [0.22, 1.91],
    ),
    score(FailureKind::ShearWithFibres, 30, 0.75, 0.245, [0.24, 1.59]),
    score(FailureKind::DeepBeam, 39, 1.04, 0.165, [0.32, 1.91]),
    score(FailureKind::Wall, 40, 0.86, 0.132, [0.9, 2.7]),
    score(FailureKind::Punching, 111, 1.19, 0.156, [0.08, 0.35]),
];

/// The same slabs by the model's own peak, which is all that there is where the criterion of punching does not bound it.
const UNCHECKED_SLABS: Score = score(FailureKind::Punching, 111, 0.84, 0.237, [0.08, 0.35]);

#[derive(Clone)]
pub(crate) struct ModelFactor {
    pub value: f64,
    pub formula: String,
    pub source: String,
    /// Whether it is a code's value for want of tests.
    pub is_cautious: bool,
}

impl Score {
    /// The scatters of the model and of the strengths add up as squares, so neither is taken as the minor one. The factor
    /// is what that adds to the least resistance factor, and so is on the safe side for any other.
    fn factor(&self, safety: &Safety) -> ModelFactor {
        let Self {
            kind,
            tests,
            mean,
            variation,
            ..
        } = self;
        let distance = safety.distance();
        let added = variation.hypot(LEAST_VARIATION) - LEAST_VARIATION;
        ModelFactor {
            value: (distance * added).exp() / mean,
            formula: format!(
                "exp({} × (√({variation}² + {LEAST_VARIATION}²) − {LEAST_VARIATION})) / {mean}",
                significant(distance, 3)
            ),
            source: format!("Crackel's score on {tests} tests of {kind}"),
            is_cautious: false,
        }
    }
}

/// The factor for the failure that a run has shown.
pub(crate) fn of(summary: &Summary, safety: &Safety, units: &Units) -> ModelFactor {
    let plain = |value: f64, source: String, is_cautious| ModelFactor {
        value,
        formula: String::new(),
        source,
        is_cautious,
    };
    if let Some(value) = safety.model_factor {
        return plain(value, "as given by `assessment.model_factor`".into(), false);
    }
    let of_code = |value: f64| value.powf(safety.severity());
    let cautious = |reason: String| {
        plain(
            of_code(UNCALIBRATED),
            format!("the cautious value of EN 1992-1-1:2023, annex F, since {reason}"),
            true,
        )
    };
    let warns_of = |code: &str| summary.warnings.iter().any(|it| it.code == code);
    let kind = summary.failure_kind.unwrap_or(FailureKind::Other);
    let unchecked =
        (kind == FailureKind::Punching && warns_of("unchecked_slab")).then_some(&UNCHECKED_SLABS);
    let Some(score) = unchecked.or_else(|| SCORES.iter().find(|it| it.kind == kind)) else {
        let source = "Model Code 2010, 7.11.3, for a model that is validated in bending";
        return match kind {
            FailureKind::Yielding if warns_of("bending_mesh") => plain(
                COARSE_HINGE * of_code(IN_BENDING),
                format!("{source}, times {COARSE_HINGE} for a coarse mesh"),
                true,
            ),
            FailureKind::Yielding => plain(of_code(IN_BENDING), source.into(), false),
            FailureKind::Bond => plain(
                of_code(OF_BOND),
                "the margin of Model Code 2010, 6.1.3, since no tests cover a failure of bond"
                    .into(),
                true,
            ),
            _ => cautious("no tests cover this kind of failure".into()),
        };
    };
    let metre = units.convert(1.0, Unit::si(LENGTH));
    let ([low, high], height) = (
        score.heights,
        summary.critical_section.map_or(0.0, |it| it.height / metre),
    );
    let gap = if warns_of("shear_mesh") {
        "the mesh is coarser than those of the tests".to_owned()
    } else if !(0.999 * low..=1.001 * high).contains(&height) {
        format!(
            "the tests of {kind} cover sections {low} to {high} m deep, and this one has {} m",
            significant(height, 3)
        )
    } else {
        let own = score.factor(safety);
        return ModelFactor {
            value: own.value.max(1.0),
            ..own
        };
    };
    let (own, other) = (score.factor(safety), cautious(gap.clone()));
    match own.value > other.value {
        true => ModelFactor {
            source: format!(
                "{}, which is above the code's cautious value; but {gap}",
                own.source
            ),
            is_cautious: true,
            ..own
        },
        false => other,
    }
}
