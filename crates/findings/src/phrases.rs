//! What the terminal, the report and Python all say of a summary, so that they say the same.

use crate::life::on_day;
use crackel_adapt::SCATTER;
use crackel_input::diagnostic::significant;
use crackel_mechanics::Mode;

use crate::widths::WIDTH_SCATTER;
use crate::{CrackWidths, LoadState, Mark, StageState, Status, Summary};

/// The digits of a figure whose last one is about as large as its relative error. They are two or three.
#[doc(hidden)]
pub fn digits(value: f64, error: f64) -> usize {
    let decade = |it: f64| it.abs().log10().floor();
    2 + usize::from(decade(value) - decade(value * error) >= 2.0)
}

/// A number of cracks in words. In a body of revolution they go round the axis, and it may have radial ones of some width too.
#[doc(hidden)]
pub fn cracks_in_words(count: usize, radial_width: Option<f64>) -> String {
    let plural = if count == 1 { "" } else { "s" };
    match (count, radial_width) {
        (0, Some(width)) if width > 0.0 => "radial cracks".to_owned(),
        (0, _) => "no cracks".to_owned(),
        (_, Some(width)) if width > 0.0 => {
            format!("{count} crack{plural} round the axis and radial ones")
        }
        (_, Some(_)) => format!("{count} crack{plural} round the axis"),
        (_, None) => format!("{count} crack{plural}"),
    }
}

#[doc(hidden)]
impl Summary {
    /// The digits that the error of a force supports.
    pub fn force_digits(&self, force: f64) -> usize {
        let error = self.resistance_error.or(self.peak_error);
        digits(force, error.unwrap_or(SCATTER))
    }

    /// The same for the resistance.
    pub fn resistance_digits(&self, force: f64) -> usize {
        if self.brittle_shear {
            2
        } else {
            self.force_digits(force)
        }
    }

    /// What must be said beside the resistance.
    pub fn proviso(&self) -> &'static str {
        if self.rests_on_rotation() {
            return "it is Model Code 2010's limit at the slab's rotation, and no safety factor is in it";
        }
        match self.brittle_shear || self.failure_mode == Some(Mode::Punching) {
            true => "other steps or meshes move it by about a tenth, and no safety factor is in it",
            false => "no safety factor is in it",
        }
    }

    /// The pressure that a force of the `peak_load` stands for, if that is an even pressure.
    pub fn pressure_of(&self, force: f64) -> Option<f64> {
        let loads = self.stages.iter().flat_map(|it| &it.loads);
        let mut own = loads.filter(|it| it.name == self.peak_load && it.force != Some(0.0));
        own.find_map(|it| Some(force * it.pressure? / it.force?))
    }

    /// The stage whose end has the most of a figure, or the last if the member has failed.
    pub fn stage_with_most(&self, figure: fn(&StageState) -> f64) -> Option<&StageState> {
        let most = self
            .stages
            .iter()
            .max_by(|a, b| figure(a).total_cmp(&figure(b)));
        if self.resistance.is_some() {
            self.stages.last()
        } else {
            most
        }
    }

    /// The digits that the error of a crack's width supports.
    pub fn width_digits(&self, width: f64) -> usize {
        digits(width, self.crack_width_error.unwrap_or(WIDTH_SCATTER))
    }

    /// Whether the peak is a figure in its own right: the member has failed, or the load was greater before the end.
    pub fn has_peak(&self) -> bool {
        let was_greater = self.stages.iter().all(|it| it.step != self.peak_step);
        self.stages.is_empty()
            || self.failure_load.is_some()
            || (self.is_read_by_a_force() && was_greater && self.peak_force != 0.0)
    }

    fn is_read_by_a_force(&self) -> bool {
        let mut loads = self.stages.iter().flat_map(|it| &it.loads);
        loads.any(|it| it.name == self.peak_load && it.force.is_some())
    }

    /// The states that tell something: all of them, but for the wreck after a failure.
    pub fn sound_stages(&self) -> &[StageState] {
        let failed = self.resistance_at.map_or(usize::MAX, |it| it.step);
        &self.stages[..self.stages.partition_point(|it| it.step < failed)]
    }

    /// Where a mark lies, if its stage does not drive a force that could name it.
    pub fn moment_of(&self, mark: Mark) -> Option<String> {
        if mark.step == 0 {
            return Some("before any load, as the concrete shrank on its bars".into());
        }
        let state = self.stages.iter().find(|it| it.stage == mark.stage)?;
        let driven = || state.loads.iter().filter(|it| it.driven);
        let names = Vec::from_iter(driven().map(|it| format!("`{}`", it.name))).join(" and ");
        let factor = significant(mark.factor, 3);
        if driven().next().is_none() {
            return Some(
                self.day_of(mark)
                    .map_or(format!("in stage {}", mark.stage), on_day),
            );
        }
        // A multiple of a depth would be read as one of the load, which grows faster.
        let load = match mark.level.filter(|_| driven().count() == 1) {
            Some(level) => format!(
                "with {names} up to y = {} {}",
                significant(level, 4),
                self.length_unit
            ),
            None => format!("at {factor} times {names}"),
        };
        (!driven().any(|it| it.name == self.peak_load && it.force.is_some()))
            .then(|| format!("in stage {}, {load}", mark.stage))
    }

    /// The same for crack widths.
    pub fn moment_of_widths(&self, widths: &CrackWidths) -> Option<String> {
        let state = self.stages.iter().find(|it| it.step >= widths.step)?;
        if let Some(day) = widths.day.filter(|_| state.passes_time(self)) {
            return Some(on_day(day));
        }
        let is_named =
            |it: &LoadState| it.driven && it.name == self.peak_load && it.force.is_some();
        let is_unloaded =
            widths.force.abs() < 0.01 * self.peak_force.abs() && state.step == widths.step;
        (is_unloaded || !state.loads.iter().any(is_named)).then(|| {
            match state.step == widths.step {
                true => format!("at the end of stage {}", state.stage),
                false => format!("in step {}", widths.step),
            }
        })
    }

    /// The day of a mark that no load has caused, and that is told by its day.
    #[doc(hidden)]
    pub fn day_of(&self, mark: Mark) -> Option<f64> {
        let state = self.stages.iter().find(|it| it.stage == mark.stage)?;
        mark.day
            .filter(|_| mark.step > 0 && state.loads.iter().all(|it| !it.driven))
    }

    /// What is to be said in place of a resistance, if there is none.
    pub fn lack_of_resistance(&self) -> Option<&'static str> {
        Some(match self.status {
            _ if self.resistance.is_some() || self.failure_load.is_some() => return None,
            _ if self.collapse || self.failure_mode.is_some() => {
                "it failed while no load was being raised, so its resistance is not known"
            }
            Status::Stopped => {
                "the run stopped before the member failed, so it has no failure load"
            }
            _ if self.warns_of(crate::afterthoughts::AWAITS_BARS) => {
                "the run ended before the bars had taken over, so its resistance is not known"
            }
            _ => "it does not fail in this run, so its resistance is not known",
        })
    }

    /// How it fails, as "by diagonal tension, at crack 1".
    pub fn manner_of_failure(&self) -> Option<String> {
        let crack = (self.critical_crack).map_or(String::new(), |it| format!(", at crack {it}"));
        Some(format!("by {}{crack}", self.failure_mode?))
    }

    /// Whether the resistance is a limit point below the peak of an arch.
    pub fn rests_on_limit_point(&self) -> bool {
        (self.resistance_at.zip(self.diagonal_crack))
            .is_some_and(|(at, crack)| at.step == crack.step)
            && self.warns_of(crate::afterthoughts::ARCH)
    }

    /// Whether the resistance is the criterion of punching, below what the model carries.
    pub fn rests_on_rotation(&self) -> bool {
        self.warns_of(crate::afterthoughts::PUNCHING)
    }

    /// The estimates of the mesh's error that there are, each with the name of its figure.
    pub fn mesh_errors(&self) -> impl Iterator<Item = (&'static str, f64)> {
        // A force that is prescribed is the same on every mesh, and that of an imposed strain is not told.
        let is_response = self.is_read_by_a_force()
            && (self.passes.iter()).any(|it| (it.peak_force / self.peak_force - 1.0).abs() > 1e-6);
        let is_peak = self.resistance.is_some_and(|it| it == self.peak_force);
        [
            ("resistance", self.resistance_error.filter(|_| !is_peak)),
            ("peak", self.peak_error.filter(|_| self.has_peak())),
            (
                "force",
                self.peak_error.filter(|_| !self.has_peak() && is_response),
            ),
            (
                "deflection",
                self.deflection_error.filter(|_| self.resistance.is_none()),
            ),
            ("widest crack", self.crack_width_error),
        ]
        .into_iter()
        .filter_map(|(name, error)| Some((name, error?)))
    }

    fn warns_of(&self, code: &str) -> bool {
        self.warnings.iter().any(|notice| notice.code == code)
    }
}

#[doc(hidden)]
impl StageState {
    /// Whether time passes in its stage.
    pub fn passes_time(&self, summary: &Summary) -> bool {
        let before = summary.stages.iter().find(|it| it.stage + 1 == self.stage);
        before.is_some_and(|it| it.day < self.day)
    }

    /// The way in which the deflection points. It slants if its greater part is under nineteen twentieths of it.
    pub fn direction(&self) -> String {
        let axis = usize::from(self.displacement[1].abs() >= self.displacement[0].abs());
        let way = |axis: usize| {
            [["to the left", "to the right"], ["down", "up"]][axis]
                [usize::from(self.displacement[axis] > 0.0)]
        };
        match self.displacement[axis].abs() < 0.95 * self.deflection {
            true => format!("{} and {}", way(axis), way(1 - axis)),
            false => way(axis).into(),
        }
    }
}
