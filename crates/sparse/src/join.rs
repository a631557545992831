//! The front that joins a part that changes often to one that seldom does.

use crate::front::{Front, gather, scatter};
use crate::scratch::with_scratch;
use crate::{Change, Singular, System};

#[derive(Debug, Default)]
pub(crate) struct Join {
    pub front: Front,
    /// It outlasts a factorisation that fails.
    pub change: Option<Change>,
}

impl Join {
    /// Notes what is pending in the two parts.
    pub fn mark(&mut self, changing: Option<Change>, steady: Option<Change>) {
        self.change = self.change.max(changing).max(steady);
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
            self.front.factorise_join([changing, steady])?;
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
