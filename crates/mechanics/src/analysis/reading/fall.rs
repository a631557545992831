//! What has happened between a peak and a later step. It is read from where the work went, and from the cracks that grew.

use crate::Step;

#[derive(Clone, Copy)]
pub(in crate::analysis) struct Fall<'a> {
    pub from: &'a Step,
    pub to: &'a Step,
}

impl Fall<'_> {
    fn grown(self, fraction: fn(&Step) -> f64) -> f64 {
        fraction(self.to) - fraction(self.from)
    }

    pub fn crushing(self) -> f64 {
        self.grown(|it| it.energy.crushing)
    }

    pub fn bond(self) -> f64 {
        self.grown(|it| it.energy.bond)
    }

    pub fn steel(self) -> f64 {
        self.grown(|it| it.energy.steel)
    }

    pub fn friction(self) -> f64 {
        self.grown(|it| it.energy.friction)
    }

    /// Whether its sway has done more work than the material has taken.
    pub fn sways(self) -> bool {
        self.grown(|it| it.energy.second_order) > self.grown(|it| it.energy.fracture).max(0.0)
            && self.to.sway.work > 0.1
    }

    /// The work on the faces of cracks, with their friction.
    pub fn cracking(self) -> f64 {
        self.grown(|it| it.energy.fracture) - self.crushing() - self.bond() - self.steel()
    }

    /// Whether the change of a few cells, and no crack, has taken the work. A coarse cell at a sharp corner does that as it gets its nodes.
    pub fn is_of_the_mesh(self) -> bool {
        self.grown(|it| it.energy.stabilisation) > self.grown(|it| it.energy.fracture).max(0.0)
    }

    pub fn opens_diagonally(self) -> bool {
        self.grown(|it| it.signs.diagonal_width) > self.grown(|it| it.signs.bending_width).max(0.0)
    }

    /// Whether bond has taken the most work, and the free end of a bar has moved with the cracks.
    pub fn slips_out(self) -> bool {
        let opened = self.grown(|it| it.signs.diagonal_width.max(it.signs.bending_width));
        self.bond() > self.crushing().max(self.cracking()).max(self.steel())
            && self.grown(|it| it.signs.end_slip) > 0.25 * opened.abs()
    }

    /// Whether bars have yet to take over from concrete that has only cracked, when a `share` of the peak is left.
    /// They have if the load would pass the peak before those across the widest crack were used up.
    pub fn may_be_made_up(self, share: f64) -> bool {
        let opening = self.cracking() - self.friction() + self.bond() + self.steel();
        self.to.signs.bar_use.is_some_and(|used| share > used)
            && opening > self.friction() + self.crushing()
            && self.crushing() < self.cracking()
            && !self.slips_out()
            && !self.sways()
            && !self.to.has_lost_a_bar()
    }
}

impl Step {
    /// Whether a bar has ruptured or debonded.
    pub(super) fn has_lost_a_bar(&self) -> bool {
        self.signs.debonded || self.reinforced.is_some_and(|it| it.ruptured)
    }
}
