//! The front that joins a part that changes often to one that seldom does.

use crate::front::{Front, gather, scatter};
use crate::scratch::with_scratch;
use crate::{Change, Singular, System};

#[derive(Debug, Default)]
pub(crate) struct Join {
    pub front: Front,
    /// It outlasts a factorisation that fails.
    pub change: Option<Change>,
    /// The steady part's Schur complement in this front's order, and that order; empty once that part has changed.
    arranged: Vec<f64>,
    order: Vec<u32>,
}

impl Join {
    /// Notes what is pending in the two parts.
    pub fn mark(&mut self, changing: Option<Change>, steady: Option<Change>) {
        self.change = self.change.max(changing).max(steady);
        if steady.is_some() {
            self.order.clear();
        }
    }

    pub fn factorise(
        &mut self,
        system: &impl System,
        changing: &Front,
        steady: &Front,
    ) -> Result<(), Singular> {
        if self.change == Some(Change::Pattern) {
            self.front
                .layout
                .of_children(system, [&changing.layout, &steady.layout]);
        }
        if self.change.is_some() {
            if self.order != self.front.layout.unknowns {
                self.front
                    .arrange_second([changing, steady], &mut self.arranged);
                self.order.clone_from(&self.front.layout.unknowns);
            }
            self.front.factorise_arranged(changing, &self.arranged)?;
        }
        self.change = None;
        Ok(())
    }

    /// Does one half of a solve, in place.
    pub fn solve(&self, vector: &mut [f64], half: fn(&Front, &mut [f64])) {
        with_scratch(|scratch| {
            gather(&self.front.layout.unknowns, vector, &mut scratch.values);
            half(&self.front, &mut scratch.values);
            scatter(&self.front.layout.unknowns, &scratch.values, vector);
        });
    }
}
