//! The limit that a slab's rotation puts on its shear, by Model Code 2010, 7.3.5, at its level IV.
//!
//! The cells do not resolve how the thin compression zone at a column splits, and so the model can carry twice what a test
//! does. Its rotation is sound, however. The code's criterion needs no more than that.

use crackel_laws::tensor::{add_scaled, dot, sub, unit};

use super::crossings::stretches;
use super::envelope::Envelope;
use super::member::{Member, runs_along};
use super::section::Section;
use crate::analysis::structure::Structure;
use crate::signs::Punching;
use crate::{BarPoint, Step};

/// What shear steel can raise the resistance by before the struts at the column crush: ksys, for steel that is not specified.
const WITH_SHEAR_STEEL: f64 = 2.0;

/// Where a slab meets the criterion: a fraction of the way from one step to the next.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct PunchingLimit {
    pub step: usize,
    pub fraction: f64,
}

/// The shear stress on the control perimeter over √fc, in MPa, for a rotation times a depth and an aggregate in mm.
fn strength_factor(opening: f64, aggregate: f64) -> f64 {
    let roughness = (32.0 / (16.0 + aggregate)).max(0.75);
    (1.5 + 0.9 * roughness * opening).recip().min(0.6)
}

impl Structure {
    /// The radius of the narrowest support or load that covers the axis.
    fn column_radius(&self) -> Option<f64> {
        let model = self.model();
        let loads = model
            .loads
            .iter()
            .filter(|it| it.action.is_external() || it.action.is_idle());
        let places = (model.supports.iter().map(|it| &it.on)).chain(loads.map(|it| &it.on));
        let axis = model.axis_radius();
        let radii = places.filter_map(|place| {
            let radii = place.nodes.iter().map(|&node| model.mesh.nodes[node][0]);
            let is_on_axis = |radius: f64| radius <= axis;
            let greatest = radii.clone().fold(0.0, f64::max);
            // A support along the axis is no column.
            (radii.clone().any(is_on_axis) && (!is_on_axis(greatest) || place.nodes.len() == 1))
                .then_some(greatest)
        });
        radii.min_by(f64::total_cmp)
    }

    /// The effective depth at a radius, and a cell of the slab there.
    fn depth_at(&self, radius: f64, points: &[BarPoint]) -> Option<(f64, usize)> {
        let (model, member) = (self.model(), Member::of(self.model())?);
        let main = points
            .iter()
            .filter(|it| member.is_main(it.bar) && !model.bars[it.bar].goes_round());
        let bar = main
            .filter(|it| it.at[0] > radius)
            .min_by(|a, b| a.at[0].total_cmp(&b.at[0]))?;
        let section = Section::through(&self.domain, bar.at, [1.0, 0.0], points)?;
        Some((section.depth.max(section.height - section.depth), bar.cell))
    }

    /// The mean shear between two radii. It is the work of the stresses on a deflection that rises by one across them.
    fn shear_between(&self, [inner, outer]: [f64; 2]) -> f64 {
        let (domain, mesh) = (&self.domain, &self.model().mesh);
        let rise =
            |node: &usize| ((mesh.nodes[*node][0] - inner) / (outer - inner)).clamp(0.0, 1.0);
        let work = |cell: usize| {
            let (volume, gradients) = domain.mean_gradients(cell);
            let corners = mesh.cells[cell].corners().iter().zip(gradients);
            let slope = corners.fold([0.0; 2], |sum, (node, gradient)| {
                add_scaled(sum, rise(node), gradient)
            });
            let [_, yy, xy] = self.stress(cell);
            volume * dot([xy, yy], slope)
        };
        let is_between = |cell: &usize| {
            let corners = mesh.cells[*cell].corners();
            corners.iter().any(|it| rise(it) != rise(&corners[0]))
        };
        (0..domain.cell_count())
            .filter(is_between)
            .map(work)
            .sum::<f64>()
            .abs()
    }

    /// How near a slab with this `rotation` is to the criterion; `None` if it has no column, or its concrete no strength and aggregate.
    pub(super) fn punching(&self, rotation: f64, points: &[BarPoint]) -> Option<Punching> {
        let column = self.column_radius()?;
        let (depth, cell) =
            self.depth_at(column + 0.5 * self.depth_at(column, points)?.0, points)?;
        let (material, bars) = (self.domain.material(cell), &self.model().bars);
        let units = material.interlock?;
        let strength =
            material.compressive_strength? * self.domain.condition(cell).strengths.compressive;
        let factor = strength_factor(
            rotation * depth / units.millimetre,
            units.aggregate_size / units.millimetre,
        );
        let resistance = factor
            * (strength * units.megapascal).sqrt()
            * std::f64::consts::TAU
            * (column + 0.5 * depth)
            * depth;
        let is_shear_steel = |[from, to]: [&BarPoint; 2]| {
            !bars[from.bar].goes_round()
                && (column..column + depth).contains(&from.at[0])
                && !runs_along(unit(sub(to.at, from.at)), [1.0, 0.0])
        };
        let is_bare =
            !stretches(points).any(is_shear_steel) && self.domain.cohesion(cell)?.bridging() == 0.0;
        let resistance = resistance * if is_bare { 1.0 } else { WITH_SHEAR_STEEL };
        Some(Punching {
            utilisation: self.shear_between([column, column + depth]) / resistance,
            is_bare,
        })
    }

    /// The first step beyond the criterion.
    pub(super) fn punched_step(&self) -> Option<&Step> {
        self.steps
            .iter()
            .find(|it| it.signs.punching.is_some_and(|it| it.utilisation >= 1.0))
    }

    /// Where a load has been greatest up to the criterion, if it was being driven when that was passed in a step.
    pub(super) fn punching_limit(
        &self,
        envelope: &Envelope,
        beyond: &Step,
    ) -> Option<PunchingLimit> {
        let before = &self.steps[beyond
            .number
            .checked_sub(1)
            .filter(|_| envelope.has(beyond.number))?];
        let [from, to] =
            [before, beyond].map(|it| it.signs.punching.map_or(0.0, |it| it.utilisation));
        let fraction = (1.0 - from) / (to - from);
        let force =
            envelope.force(before) + fraction * (envelope.force(beyond) - envelope.force(before));
        Some(
            match envelope
                .highest_up_to(before.number)
                .filter(|it| envelope.force(it) >= force)
            {
                Some(top) => PunchingLimit {
                    step: top.number,
                    fraction: 0.0,
                },
                None => PunchingLimit {
                    step: before.number,
                    fraction,
                },
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::strength_factor;

    #[test]
    fn the_factor_is_that_of_the_code() {
        assert_eq!(strength_factor(0.0, 16.0), 0.6);
        assert!((strength_factor(0.01 * 200.0, 16.0) - 1.0 / 3.3).abs() < 1e-12);
        assert!((strength_factor(0.01 * 200.0, 32.0) - 1.0 / 2.85).abs() < 1e-12);
    }
}
