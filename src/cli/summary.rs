//! The result of a run in a few lines, the most important first.

use crackel_mechanics::Record;
use std::path::Path;

use crackel_findings::{CrackWidths, LoadState, Mark, StageState, Status, Summary, Verdict};
use crackel_findings::{cracks_in_words, digits, on_day};
use crackel_input::diagnostic::{rounded, significant};
use crackel_input::units::Unit;

use super::print;

pub(super) fn describe(summary: &Summary, several_loads: bool, folder: &Path) -> String {
    let words = Words {
        summary,
        several_loads,
    };
    let distrust = (summary.distrust()).map(|it| format!("NOT TO BE TRUSTED: {}", it.message));
    let lines = (words.verdict().into_iter())
        .chain(words.heat())
        .chain(words.marks())
        .chain(words.states())
        .chain(words.widths())
        .chain(words.revolution())
        .chain(words.wreck())
        .chain(words.mesh())
        .chain(summary.measured.iter().map(|it| line("measured", it)))
        .chain([line("results", &folder.display().to_string())]);
    let presets = (!summary.presets.is_empty()).then(|| print::presets(&summary.presets));
    let all = distrust.into_iter().chain([words.heading()]).chain(lines);
    Vec::from_iter(all.chain(presets)).join("\n")
}

fn line(name: &str, text: &str) -> String {
    format!("  {name:<11}{}", print::plain(text))
}

fn doubt(state: &StageState) -> &'static str {
    if state.trusted {
        ""
    } else {
        "; IN DOUBT by its energy account"
    }
}

fn counted(count: usize, [one, several]: [&str; 2]) -> String {
    format!("{count} {}", if count == 1 { one } else { several })
}

struct Words<'a> {
    summary: &'a Summary,
    several_loads: bool,
}

impl Words<'_> {
    fn force(&self, force: f64) -> String {
        let figure = significant(force, self.summary.force_digits(force));
        format!("{figure} {}", self.summary.force_unit)
    }

    /// A force of the load that the run is read by. That of a pressure is only a sum over its face.
    fn amount(&self, force: f64, digits: usize) -> String {
        let sum = format!("{} {}", significant(force, digits), self.summary.force_unit);
        match self.summary.pressure_of(force) {
            Some(pressure) => format!("{} ({sum} over its face)", self.stress(pressure)),
            None => sum,
        }
    }

    fn length(&self, length: f64, digits: usize) -> String {
        format!(
            "{} {}",
            significant(length, digits),
            self.summary.length_unit
        )
    }

    /// Nobody reads a stress in kN/mm², so metric ones are in MPa.
    fn stress(&self, stress: f64) -> String {
        let own = format!("{}/{}²", self.summary.force_unit, self.summary.length_unit);
        let units = Unit::parse(&own).ok().zip(Unit::parse("MPa").ok());
        let factor = units.map(|(from, to)| from.convert(1.0, to));
        match factor.filter(|it| (it.log10() - it.log10().round()).abs() < 1e-9) {
            Some(factor) => format!("{} MPa", significant(factor * stress, 3)),
            None => format!("{} {own}", significant(stress, 3)),
        }
    }

    fn heading(&self) -> String {
        let summary = self.summary;
        let ending = match summary.status {
            Status::Finished => "finished",
            _ if summary.collapse => "stopped by collapse",
            _ => "stopped",
        };
        let (title, steps) = (
            print::plain(&summary.title),
            counted(summary.steps, ["step", "steps"]),
        );
        format!(
            "{title}: {ending} after {steps} in {:.2} s",
            summary.seconds
        )
    }

    fn level(&self, level: Option<f64>) -> String {
        level.map_or(String::new(), |it| {
            format!(", with the water at y = {}", self.length(it, 4))
        })
    }

    fn whose(&self) -> String {
        match self.several_loads {
            true => format!(", of `{}`", self.summary.peak_load),
            false => String::new(),
        }
    }

    fn verdict(&self) -> Vec<String> {
        let summary = self.summary;
        let resistance = summary.resistance.map(|force| {
            let factor = (summary.resistance_factor).map_or(String::new(), |it| {
                format!(
                    ", at a load factor of {}",
                    significant(it, summary.resistance_digits(it))
                )
            });
            let moment = summary.resistance_at.and_then(|it| summary.moment_of(it));
            let limit = match (summary.rests_on_limit_point(), moment) {
                (true, Some(moment)) => format!(": it gives way at a diagonal crack {moment}"),
                (true, None) => format!("{factor}, where it gives way at a diagonal crack"),
                _ => factor,
            };
            let about = if summary.brittle_shear && force != 0.0 {
                "about "
            } else {
                ""
            };
            let load = about.to_owned() + &self.amount(force, summary.resistance_digits(force));
            line(
                "resistance",
                &format!("{load}{}{limit}; {}", self.whose(), summary.proviso()),
            )
        });
        let then = if summary.rests_on_limit_point() {
            "of the arch, "
        } else {
            ""
        };
        let failure = match (summary.manner_of_failure(), summary.lack_of_resistance()) {
            (Some(manner), Some(lack)) => Some(format!("{manner}; {lack}")),
            (Some(manner), None) => Some(format!("{then}{manner}")),
            (None, Some(lack)) if summary.collapse => Some(lack.to_owned()),
            (None, lack) => lack.map(|lack| format!("none: {lack}")),
        };
        let peak = summary.has_peak().then(|| {
            let level = self.level(summary.peak_level);
            let (force, at) = (
                self.amount(summary.peak_force, summary.force_digits(summary.peak_force)),
                self.length(summary.peak_displacement, 3),
            );
            line("peak", &format!("{force} at {at}{}{level}", self.whose()))
        });
        let lines = [resistance, failure.map(|it| line("failure", &it)), peak];
        lines.into_iter().flatten().collect()
    }

    /// The temperatures of a run through time, and how near it has come to cracking.
    fn heat(&self) -> impl Iterator<Item = String> {
        let summary = self.summary;
        let place =
            |it: Record| format!("{}, at ({})", on_day(it.day), it.at.map(rounded).join(", "));
        let heat = (summary
            .highest_temperature
            .zip(summary.temperature_difference))
        .map(|(highest, difference)| {
            let text = format!(
                "up to {:.1} °C {}; a difference of up to {:.1} K {}",
                highest.value,
                place(highest),
                difference.value,
                on_day(difference.day)
            );
            line("heat", &text)
        });
        let tension = summary
            .stress_over_strength
            .filter(|it| it.value >= 0.005)
            .map(|it| match summary.first_crack_day {
                Some(day) => format!(
                    "reaches the strength {}; the first crack has opened {}",
                    place(it),
                    on_day(day)
                ),
                None if it.value > 0.995 => format!(
                    "reaches the strength {}, but no crack opens beyond a hair",
                    place(it)
                ),
                None => format!("up to {:.2} of the strength {}", it.value, place(it)),
            });
        heat.into_iter()
            .chain(tension.map(|it| line("tension", &it)))
    }

    /// The ends of the stages in which something has happened, and the days that the problem names.
    fn states(&self) -> Vec<String> {
        let (summary, mut lines) = (self.summary, Vec::new());
        let stages = summary
            .sound_stages()
            .iter()
            .filter(|it| !it.loads.is_empty() || it.stage > 1);
        lines.extend(stages.map(|it| (it.step, Vec::from(self.stage(it)))));
        for state in summary
            .days
            .iter()
            .filter(|it| summary.stages.iter().all(|end| end.step != it.step))
        {
            let day = format!("day {}", rounded(state.day.unwrap_or_default()));
            lines.push((
                state.step,
                vec![line(&day, &(self.figures(state) + doubt(state)))],
            ));
        }
        lines.sort_by_key(|it| it.0);
        lines.into_iter().flat_map(|it| it.1).collect()
    }

    fn marks(&self) -> impl Iterator<Item = String> {
        let summary = self.summary;
        let place = |mark: Mark| {
            let by_force = || {
                format!(
                    "{} at {}{}",
                    self.amount(mark.force, summary.force_digits(mark.force)),
                    self.length(mark.displacement, 3),
                    self.level(mark.level)
                )
            };
            summary.moment_of(mark).unwrap_or_else(by_force)
        };
        let marks = [
            // The line on tension has the day of a crack that no load has caused.
            (
                "cracking",
                summary
                    .first_crack
                    .filter(|it| summary.day_of(*it).is_none()),
            ),
            ("diagonal", summary.diagonal_crack),
            ("debonding", summary.first_debonding),
            ("yield", summary.first_yield),
            ("rupture", summary.first_rupture),
        ];
        let mut marks =
            Vec::from_iter(marks.into_iter().filter_map(|(name, it)| Some((name, it?))));
        marks.sort_by_key(|it| it.1.step);
        let span = (summary.shear_span_ratio)
            .map(|it| format!(", in a shear span of {} d", significant(it, 3)));
        marks.into_iter().map(move |(name, mark)| {
            let span = span.as_deref().filter(|_| name == "diagonal");
            line(name, &(place(mark) + span.unwrap_or_default()))
        })
    }

    fn load(&self, load: &LoadState) -> String {
        let amount = match (load.level, load.pressure, load.force) {
            (Some(level), ..) => format!("up to y = {}", self.length(level, 4)),
            (_, Some(pressure), _) => self.stress(pressure),
            (.., Some(force)) => self.force(force),
            _ => format!("× {}", significant(load.factor, 3)),
        };
        format!("`{}` {amount}", load.name)
    }

    fn cracks(&self, count: usize, width: f64, radial_width: Option<f64>) -> String {
        let cracks = cracks_in_words(count, radial_width);
        match width {
            0.0 if count == 0 => cracks,
            0.0 => format!("{cracks}, shut"),
            _ => format!(
                "{cracks}, up to {} wide",
                self.length(width, self.summary.width_digits(width))
            ),
        }
    }

    /// What a body of revolution shows beyond its section.
    fn revolution(&self) -> impl Iterator<Item = String> {
        let summary = self.summary;
        let moment = if summary.resistance.is_some() {
            "at the resistance"
        } else {
            "at the end"
        };
        let rotation = summary.slab_rotation.map(|it| {
            line(
                "rotation",
                &format!("{} rad in the outer slab, {moment}", significant(it, 2)),
            )
        });
        let radial = summary.radial_cracks.filter(|it| it.width > 0.0).map(|it| {
        let text = format!(
            "at the end, widest at ({}): about {} round the axis by the rule for their spacing, each {} wide; they reach out to a radius of {}",
            it.at.map(|it| significant(it, 3)).join(", "),
            it.count,
            self.length(it.width, 2),
            self.length(it.reach, 3)
        );
        line("radial", &text)
    });
        let hoop = summary.hoop_stresses.map(|[least, most]| {
            line(
                "hoop",
                &format!(
                    "the concrete's stress round the axis is from {} to {} at the end",
                    self.stress(least),
                    self.stress(most)
                ),
            )
        });
        rotation.into_iter().chain(hoop).chain(radial)
    }

    fn stage(&self, state: &StageState) -> [String; 2] {
        let loads = Vec::from_iter(state.loads.iter().map(|it| self.load(it))).join(", ");
        let factor = state
            .loads
            .iter()
            .any(|it| it.driven && it.level.is_none())
            .then(|| format!(" at a load factor of {}", significant(state.factor, 3)));
        let day = state.day.map(|it| format!(" {}", on_day(it)));
        let moment = String::from_iter(day.into_iter().chain(factor));
        let changes = (state.changes.as_ref()).map_or(String::new(), |it| format!("{it}; "));
        let heading = match (moment.is_empty(), loads.is_empty()) {
            (true, true) => "ends with no load".to_owned(),
            (true, false) => format!("ends with {loads}"),
            (false, true) => format!("ends{moment}"),
            (false, false) => format!("ends{moment}: {loads}"),
        };
        [
            line(
                &format!("stage {}", state.stage),
                &(changes + &heading + doubt(state)),
            ),
            line("", &self.figures(state)),
        ]
    }

    fn figures(&self, state: &StageState) -> String {
        let [x, y] = state.at.map(rounded);
        let steel = (state.steel_stress).map_or(String::new(), |it| {
            format!("; steel up to {}", self.stress(it))
        });
        let deflection = if state.deflection > 0.0 {
            format!(
                "deflection {} {}, at ({x}, {y})",
                self.length(state.deflection, 3),
                state.direction()
            )
        } else {
            "no deflection".to_owned()
        };
        format!(
            "{deflection}{steel}; {}",
            self.cracks(
                state.cracks,
                state.greatest_crack_width,
                state.radial_crack_width
            )
        )
    }

    fn widths(&self) -> impl Iterator<Item = String> {
        let summary = self.summary;
        let told =
            (summary.crack_widths.iter()).filter(|it| it.state.cracks > 0 || it.limit.is_some());
        told.map(|widths| {
            let place = summary.moment_of_widths(widths);
            let place = place.unwrap_or_else(|| {
                format!("under {}{}", self.amount(widths.force, 3), self.whose())
            });
            line(
                "widths",
                &format!("{place}: {}", self.widths_in_words(widths)),
            )
        })
    }

    fn widths_in_words(&self, widths: &CrackWidths) -> String {
        let state = widths.state;
        // A width that is beyond its limit must not read as that limit.
        let figure = |width: f64| {
            let reads_as = |limit: f64, digits: usize| {
                width > limit && significant(width, digits) == significant(limit, digits)
            };
            let mut counts = digits(width, widths.error.unwrap_or(1.0))..6;
            let count =
                counts.find(|&count| !widths.limit.is_some_and(|limit| reads_as(limit, count)));
            significant(width, count.unwrap_or(6))
        };
        let mut text = format!(
            "{} {} at the surface and {} at the bars",
            figure(state.width_at_surface),
            self.summary.length_unit,
            figure(state.width_at_bars)
        );
        if let Some((limit, verdict)) = widths.limit.map(rounded).zip(widths.judged()) {
            text += &match (verdict, widths.error) {
                (Verdict::Met, _) => format!(", within the limit of {limit}"),
                (Verdict::Exceeded, _) => format!(", BEYOND the limit of {limit}"),
                (_, Some(error)) => format!(
                    ", TOO CLOSE to the limit of {limit} to tell, with an error of {:.0} %",
                    100.0 * error
                ),
                _ => format!(", IN DOUBT against the limit of {limit}"),
            };
        }
        if let Some([eurocode, _]) = state.code_widths {
            text += &format!("; EC2 gives {}", significant(eurocode, 2));
            text.extend(
                (state.code_terms).map(|it| format!(" for {}", self.stress(it.steel_stress))),
            );
        }
        text
    }

    /// The last state, where no stage has told it.
    fn wreck(&self) -> Option<String> {
        let summary = self.summary;
        let is_told = (summary.sound_stages().last()).is_some_and(|it| it.step == summary.steps);
        let cracks = self.cracks(
            summary.cracks,
            summary.greatest_crack_width,
            summary.radial_cracks.map(|it| it.width),
        );
        let work = significant(summary.external_work, 3);
        let text = format!(
            "{cracks}; work {work} {}·{}",
            summary.force_unit, summary.length_unit
        );
        (!is_told).then(|| line("at the end", &text))
    }

    fn mesh(&self) -> Option<String> {
        let count = Some(self.summary.passes.len()).filter(|&count| count > 0)?;
        let errors = (self.summary.mesh_errors()).map(|(name, error)| {
            format!(", {name} within about {} %", significant(100.0 * error, 2))
        });
        let passes = counted(count, ["pass", "passes"]);
        let text = format!(
            "{} cells after {passes}{}",
            self.summary.cells,
            String::from_iter(errors)
        );
        Some(line("mesh", &text))
    }
}
