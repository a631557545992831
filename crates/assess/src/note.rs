//! `note.html`: the calculation note, which a checker can follow by hand. It has no scripts, and needs no other file.

use std::path::Path;

use crackel_findings::{Verdict, describe};
use crackel_input::Diagnostic;
use crackel_input::diagnostic::rounded;
use crackel_input::units::Unit;
use crackel_plot::svg::escape;
use crackel_plot::{Chart, Figure, Pattern, Series, setup};
use crackel_results::stored::Stored;

use crate::plan::Plan;
use crate::record::{Assessed, RunRecord, Strengths, UltimateCheck};
use crate::words::{DISCLAIMER, of_state, of_verdict};

const STYLE: &str = include_str!("note.css");

/// All cells are text.
fn table<const N: usize>(heads: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let row = |tag: &str, cells: [&str; N]| {
        format!(
            "<tr>{}</tr>\n",
            cells
                .map(|it| format!("<{tag}>{}</{tag}>", escape(it)))
                .concat()
        )
    };
    let heads = if heads == [""; N] {
        String::new()
    } else {
        row("th", heads)
    };
    let rows: String = rows
        .into_iter()
        .map(|it| row("td", it.each_ref().map(String::as_str)))
        .collect();
    format!("<table>{heads}{rows}</table>\n")
}

struct Note<'a> {
    plan: &'a Plan<'a>,
    assessed: &'a Assessed,
    folder: &'a Path,
}

pub(crate) fn html(plan: &Plan, assessed: &Assessed, folder: &Path) -> Result<String, Diagnostic> {
    let (note, title) = (
        Note {
            plan,
            assessed,
            folder,
        },
        escape(&assessed.title),
    );
    let class = match assessed.verdict {
        _ if !assessed.refusals.is_empty() => "failed",
        Some(Verdict::Met) => "met",
        Some(_) => "failed",
        None => "plain",
    };
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}: calculation note</title><style>{STYLE}</style>\n<main><p class=\"kicker\">Calculation note</p><h1>{title}</h1>\n\
         <p>Nonlinear analysis by Crackel {}, with {} after fib Model Code 2010, 7.11.3.</p><p class=\"disclaimer\">{DISCLAIMER}</p>\n\
         <section class=\"{class}\" id=\"result\"><h2>Result</h2>{}</section>\n",
        escape(&assessed.version),
        assessed.format_name(),
        table(
            ["", ""],
            assessed.lines().into_iter().map(<[String; 2]>::from)
        ),
    );
    if !assessed.warnings.is_empty() {
        let items: String = assessed
            .warnings
            .iter()
            .map(|it| format!("<li>{}</li>", escape(&it.message)))
            .collect();
        page += &format!(
            "<section class=\"warnings\"><h2>To be checked</h2><ul>{items}</ul></section>\n"
        );
    }
    page += &(note.structure() + &note.strengths() + &note.combinations());
    for check in &assessed.ultimate {
        page += &note.ultimate(check)?;
    }
    page += &(note.service()? + &note.run_warnings());
    Ok(page
        + &format!(
            "<h2>The problem file</h2><pre>{}</pre></main></html>\n",
            escape(&plan.problem.to_toml())
        ))
}

impl Note<'_> {
    fn structure(&self) -> String {
        let Plan { model, setting, .. } = self.plan;
        let sketch = setup::sketch("", setting.units.length(), model);
        let (body, test) = (
            describe::body(model, &setting.units),
            describe::test(model, &setting.units),
        );
        format!(
            "<h2>The structure</h2><figure>{sketch}</figure>{}<p>All forces are those of {}.</p>",
            table(["", ""], body.into_iter().chain(test)),
            match model.is_axisymmetric() {
                true => "the whole ring",
                false =>
                    "the part that is modelled: half of the whole, if it ends on a plane of symmetry",
            }
        )
    }

    fn strengths(&self) -> String {
        let name = Strengths::of(self.assessed.format).name();
        let rows = self.plan.reductions.iter().map(|it| {
            [
                it.key.clone(),
                rounded(it.mean),
                rounded(it.mean * it.factor),
                it.unit.into(),
                it.rule.clone(),
            ]
        });
        let safety = &self.plan.setting.safety;
        let others = self
            .plan
            .setting
            .presets
            .iter()
            .filter(|it| self.plan.reductions.iter().all(|own| own.key != it.key));
        let others: Vec<String> = others.map(ToString::to_string).collect();
        format!(
            "<h2>The values in each run</h2>{}<p>The relations are those of Model Code 2010, 5.1. The reliability index is β = {}, with αR = {}.</p>{}",
            table(
                [
                    "Key",
                    "Mean",
                    &(name[..1].to_uppercase() + &name[1..]),
                    "Unit",
                    "Rule"
                ],
                rows
            ),
            safety.reliability_index,
            safety.sensitivity,
            if others.is_empty() {
                String::new()
            } else {
                format!(
                    "<p class=\"quiet\">The same in all runs: {}.</p>",
                    escape(&others.join("; "))
                )
            },
        )
    }

    fn combinations(&self) -> String {
        let (model, combinations) = (&self.plan.model, &self.plan.setting.combinations);
        if combinations.is_empty() {
            return "<h2>The loads</h2><p>The problem has no design loads. Its own test is run, and the resistances are forces of the load that it drives.</p>".into();
        }
        let rows = combinations.iter().flat_map(|combination| {
            combination
                .terms
                .iter()
                .enumerate()
                .map(move |(index, term)| {
                    [
                        if index == 0 {
                            format!(
                                "{} ({})",
                                combination.name,
                                of_state(combination.limit_state)
                            )
                        } else {
                            String::new()
                        },
                        model.loads[term.load].name.clone(),
                        if term.is_permanent {
                            "permanent"
                        } else {
                            "variable"
                        }
                        .into(),
                        rounded(term.partial_factor),
                        rounded(term.combination_factor),
                        rounded(term.factor()),
                        if term.is_raised { "raised" } else { "held" }.into(),
                    ]
                })
        });
        format!(
            "<h2>The combinations</h2>{}<p>They follow EN 1990, eq. 6.10 and 6.14 to 6.16. The loads that are raised rise in proportion until the structure fails.</p>",
            table(
                [
                    "Combination",
                    "Load",
                    "Class",
                    "γ",
                    "ψ",
                    "Factor",
                    "To failure"
                ],
                rows
            )
        )
    }

    fn runs(&self, combination: Option<&str>) -> Vec<&RunRecord> {
        self.assessed
            .runs
            .iter()
            .filter(|it| it.combination.as_deref() == combination)
            .collect()
    }

    fn ultimate(&self, check: &UltimateCheck) -> Result<String, Diagnostic> {
        let (runs, unit) = (
            self.runs(check.combination.as_deref()),
            &self.assessed.force_unit,
        );
        let rows = runs.iter().map(|run| {
            let manner = [
                run.failure_mode.map(|it| format!("by {it}")),
                run.failure_kind.map(|it| format!("kind: {it}")),
            ];
            [
                run.folder.clone(),
                run.resistance
                    .map_or(String::new(), |it| format!("{} {unit}", rounded(it))),
                run.load_factor.map_or(String::new(), rounded),
                run.fault
                    .clone()
                    .unwrap_or_else(|| manner.into_iter().flatten().collect::<Vec<_>>().join("; ")),
            ]
        });
        let lines = check.calculation.iter().map(|it| {
            [
                it.symbol.clone(),
                it.formula.clone(),
                format!(
                    "{} {}",
                    rounded(it.value),
                    if it.is_force { unit } else { "" }
                ),
                it.source.clone(),
            ]
        });
        let calculation = match check.calculation.is_empty() {
            true => "<p><b>These runs give no design resistance.</b></p>".into(),
            false => table(["", "Formula", "Value", "Source"], lines),
        };
        Ok(format!(
            "<h2>The resistance{}</h2>{}{calculation}{}",
            check
                .combination
                .as_ref()
                .map_or(String::new(), |it| format!(" under {}", escape(it))),
            table(
                [
                    "Run",
                    &format!("Resistance, as `{}`", check.load),
                    if check.combination.is_some() {
                        "Times the design loads"
                    } else {
                        ""
                    },
                    "Failure"
                ],
                rows
            ),
            self.figure(&runs, Some(check))?,
        ))
    }

    fn service(&self) -> Result<String, Diagnostic> {
        let mut text = String::new();
        let megapascal =
            Unit::parse("MPa").map_or(1.0, |it| self.plan.setting.units.convert(1.0, it));
        for check in &self.assessed.service {
            let figures = [
                ("Widest crack", check.crack_width),
                ("Deflection", check.deflection),
            ];
            let rows = figures.into_iter().filter_map(|(name, it)| {
                let it = it?;
                Some([
                    name.into(),
                    self.assessed.motion(it.value, 3),
                    format!("{:.0} %", 100.0 * it.error),
                    it.limit
                        .map_or(String::new(), |it| self.assessed.motion(it, 3)),
                    it.verdict.map_or("", of_verdict).into(),
                ])
            });
            let steel = check.steel_stress.map(|it| {
                [
                    "Steel stress".into(),
                    format!("{:.0} MPa", it / megapascal),
                    String::new(),
                    String::new(),
                    String::new(),
                ]
            });
            text += &format!(
                "<h2>Service under {}</h2>{}<p>These are mean predictions, {}. A limit is met if it holds with the error added.</p>{}",
                escape(&check.combination),
                match check.deflection {
                    Some(_) => table(
                        ["", "Value", "Error", "Limit", "Verdict"],
                        rows.chain(steel)
                    ),
                    None => format!("<p><b>{}</b></p>", escape(&self.assessed.of_service(check))),
                },
                check.term(),
                self.figure(&self.runs(Some(&check.combination)), None)?,
            );
        }
        Ok(text)
    }

    /// The curves of some runs with the levels of their check, and the cracks on the problem's own mesh.
    fn figure(
        &self,
        runs: &[&RunRecord],
        check: Option<&UltimateCheck>,
    ) -> Result<String, Diagnostic> {
        let stored: Vec<Stored> = runs
            .iter()
            .map(|it| Stored::read(&self.folder.join(&it.folder)))
            .collect::<Result<_, _>>()?;
        let (mut page, first) = (String::new(), &stored[0]);
        if let Some(check) = check {
            let [x, y] = first.plot.axes();
            let (mut chart, mut reach) = (
                Chart::new(first.plot.axis_label(x), first.plot.axis_label(y)),
                [0.0_f64; 2],
            );
            for (run, stored) in runs.iter().zip(&stored) {
                let [x, y] = [
                    stored.column(x, &first.units)?,
                    stored.column(y, &first.units)?,
                ];
                reach = x
                    .iter()
                    .fold(reach, |[low, high], &it| [low.min(it), high.max(it)]);
                chart = chart.series(Series::line(
                    &run.folder,
                    x.into_iter().zip(y).map(<[f64; 2]>::from),
                ));
            }
            for (name, level) in [
                ("Design resistance", check.design_resistance),
                ("Design load", check.design_load),
            ] {
                chart = level.into_iter().fold(chart, |chart, level| {
                    chart.series(Series::line(name, reach.map(|x| [x, level])).dashed())
                });
            }
            page += &format!("<figure>{}</figure>", Figure::new().chart(chart).to_svg());
        }
        for (run, stored) in runs.iter().zip(&stored).filter(|it| it.0.mesh == 0) {
            let pattern = Pattern::new(stored.plot.silhouette.clone(), stored.units.length())
                .title(format!("Cracks at the end of {}", run.folder))
                .bars(stored.plot.bars.clone())
                .crushed(stored.plot.crushed.clone())
                .segments(stored.segments.iter().filter(|it| it.initial))
                .cracks(&stored.cracks);
            page += &format!(
                "<figure class=\"cracks\">{}</figure>",
                Figure::new().pattern(pattern).to_svg()
            );
        }
        Ok(page)
    }

    fn run_warnings(&self) -> String {
        let rows = self.assessed.runs.iter().flat_map(|run| {
            run.warnings
                .iter()
                .map(|it| [run.folder.clone(), it.code.clone(), it.message.clone()])
        });
        match rows.collect::<Vec<_>>() {
            rows if rows.is_empty() => {
                "<h2>The warnings of the runs</h2><p>There are none.</p>".into()
            }
            rows => format!(
                "<h2>The warnings of the runs</h2>{}",
                table(["Run", "Code", "Warning"], rows)
            ),
        }
    }
}
