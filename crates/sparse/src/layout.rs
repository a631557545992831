//! Which unknowns a front has, and where those of its parts go.
//!
//! Unknowns stay in the order in which the parts bring them. Neighbours then stay neighbours all the way up
//! the tree, and a child's matrix is added in a few long runs.

use crate::System;
use crate::scratch::with_scratch;

/// Marks an unknown that the front does not have.
pub(crate) const ABSENT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(crate) struct Layout {
    /// The unknowns eliminated here, then the border that is passed on.
    pub unknowns: Vec<u32>,
    pub pivots: usize,
    /// How many of the elements below share each border unknown.
    shares: Vec<u32>,
    /// The position here of each unknown of each part (element or child), part after part.
    pub positions: Vec<u32>,
}

impl Layout {
    pub fn pivot_unknowns(&self) -> &[u32] {
        &self.unknowns[..self.pivots]
    }

    pub fn border(&self) -> &[u32] {
        &self.unknowns[self.pivots..]
    }

    pub fn of_elements(&mut self, system: &impl System, elements: impl Iterator<Item = usize>) {
        with_scratch(|scratch| {
            scratch.unknowns.clear();
            elements.for_each(|element| system.unknowns(element, &mut scratch.unknowns));
            self.arrange(system, scratch.unknowns.iter().map(|&unknown| (unknown, 1)));
        });
    }

    pub fn of_children(&mut self, system: &impl System, children: [&Self; 2]) {
        let parts = children.into_iter().flat_map(|child| {
            child
                .border()
                .iter()
                .copied()
                .zip(child.shares.iter().copied())
        });
        self.arrange(system, parts);
    }

    /// Takes each unknown of each part with the number of elements that bring it. One that no other element shares is a pivot.
    fn arrange(&mut self, system: &impl System, parts: impl Iterator<Item = (u32, u32)>) {
        with_scratch(|scratch| {
            let (places, found) = (&mut scratch.places, &mut scratch.found);
            found.clear();
            self.positions.clear();
            for (unknown, shares) in parts {
                if places.len() <= unknown as usize {
                    places.resize(unknown as usize + 1, ABSENT);
                }
                let place = &mut places[unknown as usize];
                if *place == ABSENT {
                    *place = found.len() as u32;
                    found.push((unknown, 0));
                }
                found[*place as usize].1 += shares;
                self.positions.push(unknown);
            }
            self.unknowns.clear();
            self.unknowns.reserve_exact(found.len());
            self.shares.clear();
            found.retain(|&(unknown, shares)| {
                let pivot = system.valence(unknown) == Some(shares);
                self.unknowns.extend(pivot.then_some(unknown));
                !pivot
            });
            self.pivots = self.unknowns.len();
            self.unknowns.extend(found.iter().map(|entry| entry.0));
            self.shares.extend(found.iter().map(|entry| entry.1));
            self.unknowns
                .iter()
                .zip(0..)
                .for_each(|(&unknown, place)| places[unknown as usize] = place);
            self.positions
                .iter_mut()
                .for_each(|position| *position = places[*position as usize]);
            self.unknowns
                .iter()
                .for_each(|&unknown| places[unknown as usize] = ABSENT);
        });
    }

    /// Gives back the room that it has grown beyond its needs.
    pub fn shrink(&mut self) {
        self.positions.shrink_to_fit();
        self.shares.shrink_to_fit();
    }

    /// The positions of the two children's borders.
    pub fn child_positions(&self, first: &Self) -> [&[u32]; 2] {
        self.positions.split_at(first.border().len()).into()
    }
}
