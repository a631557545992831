//! The warnings that only the whole run gives cause for.

use std::ops::RangeInclusive;

use crackel_input::diagnostic::{rounded, significant};
use crackel_mechanics::{Diagonal, Reading, Step};

use crate::notice::Notice;

pub(crate) const ARCH: &str = "arch";
pub(crate) const AWAITS_BARS: &str = "awaits_bars";
pub(crate) const BENDING_MESH: &str = "bending_mesh";
pub(crate) const FIBRES: &str = "fibres";
pub(crate) const PUNCHING: &str = "punching";
pub(crate) const UNCHECKED_SLAB: &str = "unchecked_slab";
pub(crate) const SHEAR_MESH: &str = "shear_mesh";
pub(crate) const SHEAR_SPAN: &str = "shear_span";
pub(crate) const UNSETTLED: &str = "unsettled";
pub(crate) const WIDTHS: &str = "crack_widths";

/// The shear spans, over the effective depth, that are deep by less than the error of their measurement.
const NEARLY_SLENDER: RangeInclusive<f64> = 1.96..=2.1;

/// No member is in service under less than this part of its peak. A slip between N and kN gives a tenth as much.
const LEAST_SERVICE: f64 = 0.01;

const IN_SHEAR: &str = "fibres alone hold the web, and are taken to lie across a crack as well as in the notched test beam; in members they seldom do, and tests in shear have carried three quarters of such a prediction on average, and under half at worst";

/// A run as it was read, and the unit of its forces.
pub(crate) struct Hindsight<'a> {
    pub reading: &'a Reading,
    pub steps: &'a [Step],
    pub unit: &'a str,
    /// The name of the load that it is read by, if there are several.
    pub load: Option<&'a str>,
}

impl Hindsight<'_> {
    fn force(&self, step: usize) -> f64 {
        self.steps[step].loads[self.reading.load].force.abs()
    }

    fn in_words(&self, step: usize) -> String {
        format!("{} {}", significant(self.force(step), 3), self.unit)
    }

    pub fn notices(&self) -> impl Iterator<Item = Notice> {
        let diagonal = self.reading.diagonal.filter(|it| !it.has_stirrups);
        let cone = self
            .reading
            .cone_cells
            .map(|cells| (self.reading.peak, cells));
        let coarse = (diagonal.map(|it| (it.step, it.cells)).or(cone))
            .and_then(coarse_for_shear)
            .or_else(|| self.coarse_for_bending());
        [
            diagonal.and_then(|it| self.arch(it)),
            self.awaits_bars(),
            self.fibres(),
            self.punching(),
            self.unchecked_slab(),
            coarse,
        ]
        .into_iter()
        .flatten()
    }

    fn arch(&self, crack: Diagonal) -> Option<Notice> {
        let peak = Some(self.reading.peak).filter(|&peak| peak > crack.step)?;
        let (stage, carried) = (self.steps[crack.step].stage, self.in_words(peak));
        let when = match stage == self.steps[peak].stage {
            true => format!("under {}", self.in_words(crack.step)),
            false => format!("in stage {}", stage + 1),
        };
        if crack.gives_way {
            let message = format!(
                "the member gave way at a diagonal crack {when}, and an arch then carried {carried}; a slender member without stirrups seldom survives that, so its resistance ends there"
            );
            return Some(Notice::new(ARCH, crack.step, message));
        }
        let ratio = crack.span_ratio.filter(|it| NEARLY_SLENDER.contains(it))?;
        let message = format!(
            "with a shear span of {ratio:.2} effective depths the member only just counts as deep; its {carried} rest on an arch, and if it were a little longer its resistance would end at the diagonal crack {when}"
        );
        Some(Notice::new(SHEAR_SPAN, crack.step, message))
    }

    fn punching(&self) -> Option<Notice> {
        let step = self.reading.punching_limit?.step;
        let message = format!(
            "the resistance ends where the slab's shear and rotation meet the criterion of punching in Model Code 2010; the model carries on to {}, but it does not resolve how the concrete at the column splits, and tests have failed at under half of such a peak",
            self.in_words(self.reading.peak)
        );
        Some(Notice::new(PUNCHING, step, message))
    }

    fn unchecked_slab(&self) -> Option<Notice> {
        let message = "the criterion of punching in Model Code 2010 bounds only a slab on a column at the axis, with an `aggregate_size`, and with shear steel or fibres only at twice its value; without it, tests have failed at under half of the model's load, so check punching by a code";
        (self.reading.is_unchecked_slab)
            .then(|| Notice::new(UNCHECKED_SLAB, self.reading.peak, message.into()))
    }

    fn fibres(&self) -> Option<Notice> {
        let diagonal = self
            .reading
            .diagonal
            .filter(|it| it.relies_on_fibres)
            .map(|it| it.step);
        let failure = self
            .reading
            .resistance
            .filter(|_| self.reading.section.is_some_and(|it| it.has_fibres));
        Some(Notice::new(FIBRES, diagonal.or(failure)?, IN_SHEAR.into()))
    }

    fn awaits_bars(&self) -> Option<Notice> {
        self.reading.awaits_bars.then(|| {
            let message = format!(
                "the load fell from {} as the concrete cracked, and the run ended before the bars had taken over; drive it further to find the resistance",
                self.in_words(self.reading.peak)
            );
            Notice::new(AWAITS_BARS, self.reading.peak, message)
        })
    }

    /// The compression zone of a hinge is about an eighth of the depth, and needs a cell of its own.
    fn coarse_for_bending(&self) -> Option<Notice> {
        let cells = self
            .reading
            .hinge_cells
            .filter(|cells| cells.round() < 8.0)?;
        let message = format!(
            "the bars yield where the mesh has only {cells:.0} cells over the depth, so the load may be a tenth too high, and vary as much with the steps; use 16 or more"
        );
        Some(Notice::new(BENDING_MESH, self.reading.peak, message))
    }

    /// The warning for a force at which widths were asked for, and which was `reached` or not.
    pub fn on_widths(&self, force: f64, reached: bool) -> Option<Notice> {
        let (asked, last) = (rounded(force), self.steps.len() - 1);
        let message = if !reached {
            format!(
                "the load{} never reaches {asked} {}, so there are no crack widths for that",
                self.load.map_or(String::new(), |it| format!(" `{it}`")),
                self.unit
            )
        } else if force < LEAST_SERVICE * self.force(self.reading.peak) {
            format!(
                "crack widths are asked for under {asked} {}, but the member carries {}; check the unit",
                self.unit,
                self.in_words(self.reading.peak)
            )
        } else {
            return None;
        };
        Some(Notice::new(WIDTHS, last, message))
    }
}

/// Shear is validated with sixteen cells over the depth, and the cells of such a mesh scatter by an eighth.
fn coarse_for_shear((step, cells): (usize, f64)) -> Option<Notice> {
    (cells.round() < 14.0).then(|| {
        let message = format!("a diagonal crack has formed where the member is only {cells:.0} cells deep, so its shear strength may be far too high; use 16 or more");
        Notice::new(SHEAR_MESH, step, message)
    })
}
