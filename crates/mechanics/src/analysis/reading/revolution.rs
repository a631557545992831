//! What a body of revolution shows beyond its section: radial cracks, the rotation of a slab, and their failures.

use crackel_laws::tensor::{norm, sub};

use super::member::{Member, runs_along};
use crate::analysis::structure::Structure;
use crate::{BarPoint, Crack, Mode, Model, RadialCracks, Reinforced, Step};

/// A crack within 10° of the radius or of the axis is no cone. This is the sine of that.
const CONICAL: f64 = 0.17;

/// The volume by which a crack has opened all round the axis.
fn open_volume(crack: &Crack) -> f64 {
    let legs = crack.path.windows(2).zip(crack.widths.windows(2));
    let volume = |(at, widths): (&[[f64; 2]], &[f64])| {
        0.5 * norm(sub(at[1], at[0]))
            * (widths[0] + widths[1])
            * std::f64::consts::PI
            * (at[0][0] + at[1][0])
    };
    legs.map(volume).sum()
}

/// The index of the crack that has opened by the greatest volume. A short one at a corner may be wider.
pub(super) fn most_open(cracks: &[Crack]) -> Option<usize> {
    (0..cracks.len()).max_by(|&a, &b| open_volume(&cracks[a]).total_cmp(&open_volume(&cracks[b])))
}

impl Model {
    /// Whether it is a body of revolution whose main bars run along the radius.
    #[doc(hidden)]
    pub fn is_a_round_slab(&self) -> bool {
        let member = Member::of(self).filter(|_| self.is_axisymmetric());
        member.is_some_and(|it| !it.is_curved && runs_along(it.axis_at([0.0; 2]), [1.0, 0.0]))
    }
}

impl Structure {
    /// The cells with open radial cracks, and their widths.
    fn radial_widths(&self) -> impl Iterator<Item = (usize, f64)> {
        let cells = (0..self.domain.radial_spacings.len()).filter(|&it| self.domain.has(it));
        cells
            .map(|cell| (cell, self.hoop(cell)[1]))
            .filter(|it| it.1 > 0.0)
    }

    /// How many radial cracks a cell has round the axis.
    pub(in crate::analysis) fn radial_count(&self, cell: usize) -> f64 {
        self.domain.thickness(cell) / self.domain.radial_spacings[cell]
    }

    /// `None` in a plane body. They have no width before it cracks.
    pub(in crate::analysis) fn radial_cracks(&self) -> Option<RadialCracks> {
        let mut found = RadialCracks::default();
        for (cell, width) in self.radial_widths() {
            let at = self.centre(cell);
            if width > found.width {
                (found.width, found.at, found.count) = (width, at, self.radial_count(cell).round());
            }
            found.reach = found.reach.max(at[0]);
        }
        self.model().is_axisymmetric().then_some(found)
    }

    pub(in crate::analysis) fn radial_width(&self) -> f64 {
        self.radial_widths().map(|it| it.1).fold(0.0, f64::max)
    }

    /// The points of the hoops, each with the width of the radial cracks that cross it.
    fn cracked_hoops<'a>(
        &'a self,
        points: &'a [BarPoint],
    ) -> impl Iterator<Item = (&'a BarPoint, f64)> {
        let hoops = points
            .iter()
            .filter(|it| self.model().bars[it.bar].goes_round());
        hoops
            .map(|it| (it, self.hoop(it.cell)[1]))
            .filter(|it| it.1 > 0.0)
    }

    pub(super) fn has_cracked_to_a_hoop(&self, points: &[BarPoint]) -> bool {
        self.cracked_hoops(points).next().is_some()
    }

    /// Counts the radial cracks among those of a reinforced member. They are its main ones if they are the widest at the bars.
    pub(super) fn add_radial_cracks(&self, points: &[BarPoint], state: &mut Reinforced) {
        let topology = &self.domain.topology;
        let outer = self
            .radial_widths()
            .filter(|it| topology.edges_of(it.0).any(|edge| topology.is_outer(edge)));
        state.width_at_surface = outer.map(|it| it.1).fold(state.width_at_surface, f64::max);
        let widest = self
            .cracked_hoops(points)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((point, width)) = widest.filter(|it| it.1 > state.width_at_bars) {
            (state.cracks, state.spacing) = (
                self.radial_count(point.cell).round() as usize,
                self.domain.radial_spacings[point.cell],
            );
            (state.mean_width, state.width_at_bars) = (width, width);
        }
    }

    /// The force in the hoops over their strength, if radial cracks open more than any other. Each counts by how far it is opened.
    pub(super) fn hoop_use(&self, points: &[BarPoint], cracks: &[Crack]) -> Option<f64> {
        let (mut work, mut capacity) = (0.0, 0.0);
        for (point, width) in self.cracked_hoops(points) {
            let bar = &self.model().bars[point.bar];
            work += width * bar.area * point.stress.max(0.0);
            capacity += width * bar.area * bar.steel.strength();
        }
        (capacity > 0.0 && self.opens_radially(cracks)).then_some(work / capacity)
    }

    /// Whether the radial cracks have a greater volume than those in the section.
    pub(super) fn opens_radially(&self, cracks: &[Crack]) -> bool {
        let radial = self.radial_widths().map(|(cell, width)| {
            width / self.domain.radial_spacings[cell] * self.domain.volume(cell)
        });
        self.model().is_axisymmetric()
            && radial.sum::<f64>() > cracks.iter().map(open_volume).sum::<f64>()
    }

    /// That of a slab, which half of its volume has or exceeds. The outer part turns as one, and has most of the volume.
    pub(in crate::analysis) fn slab_rotation(&self) -> Option<f64> {
        let (domain, body) = (&self.domain, &self.system.body);
        let cells = (0..domain.cell_count()).filter(|&it| domain.has(it));
        let turn = |cell: usize| {
            let row = body.rotation_row(cell).into_iter();
            let rotation: f64 = row
                .map(|(unknown, weight)| weight * body.solution[unknown as usize])
                .sum();
            (
                rotation.abs(),
                domain.model.mesh.cell_area(cell) * self.centre(cell)[0],
            )
        };
        let mut turns: Vec<(f64, f64)> = self
            .model()
            .is_a_round_slab()
            .then(|| cells.map(turn).collect())?;
        turns.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = 0.5 * turns.iter().map(|it| it.1).sum::<f64>();
        turns.into_iter().find_map(|(rotation, volume)| {
            left -= volume;
            (left <= 0.0).then_some(rotation)
        })
    }

    /// The name that a failure has in a body of revolution, from that in its section. It was `shown` in a step, and the
    /// steel may have become a mechanism first.
    pub(super) fn round_mode(
        &self,
        mode: Mode,
        shown: &Step,
        is_a_mechanism: bool,
        cracks: &[Crack],
    ) -> Mode {
        let is_a_cone = |crack: &Crack| {
            let chord = sub(crack.path[crack.path.len() - 1], crack.path[0]);
            chord.iter().all(|it| it.abs() > CONICAL * norm(chord))
        };
        let has_a_cone = shown.signs.diagonal_width > 0.0 || self.widest_diagonal(cracks).is_some();
        match (mode, self.model().is_a_round_slab()) {
            (Mode::Rupture | Mode::Anchorage | Mode::Debonding, _) => mode,
            (Mode::Yield, true) => Mode::Bending,
            (Mode::DiagonalTension | Mode::CrushedStrut, true) if !is_a_mechanism => Mode::Punching,
            (_, true) if has_a_cone && !is_a_mechanism => Mode::Punching,
            (Mode::Crushing, _) => mode,
            (_, true) => Mode::Bending,
            (Mode::Cracking, _) if self.opens_radially(cracks) => Mode::Splitting,
            (Mode::Cracking, _) if most_open(cracks).is_some_and(|it| is_a_cone(&cracks[it])) => {
                Mode::Cone
            }
            _ => mode,
        }
    }
}
