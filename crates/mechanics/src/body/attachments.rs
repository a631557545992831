//! Matrices that are no cell's own, such as a bedding's. Each is assembled with one cell, its host.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

/// Tells the attachments of a cell apart, and gives their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tag {
    /// One of the boundary's links.
    Link(usize),
    /// One of the boundary's forces on the ends of bars.
    End(usize),
    /// The bars in the cell.
    Bars,
    /// A stretch of facing edges.
    Notch(usize),
    /// The compression that the cell has lost.
    Crushing,
    /// The water in the cell's cracks.
    Water,
}

#[derive(Clone, Debug)]
pub(crate) struct Attachment {
    /// They may be those of edge nodes that the body does not have yet.
    pub unknowns: Vec<u32>,
    pub matrix: Vec<f64>,
    /// Whether the matrix gives its forces. If not, some part does.
    pub linear: bool,
}

impl Attachment {
    /// One vector times the matrix times another, each given by its value for an unknown.
    pub fn product(&self, left: impl Fn(usize) -> f64, right: impl Fn(usize) -> f64) -> f64 {
        let rows = self
            .unknowns
            .iter()
            .zip(self.matrix.chunks_exact(self.unknowns.len()));
        rows.map(|(&row, entries)| {
            let terms = self.unknowns.iter().zip(entries);
            left(row as usize)
                * terms
                    .map(|(&column, entry)| entry * right(column as usize))
                    .sum::<f64>()
        })
        .sum()
    }
}

#[derive(Debug, Default)]
pub(super) struct Attachments {
    all: BTreeMap<(usize, Tag), Attachment>,
    /// Whether each cell has ever been a host, and of a linear one. Those after the last host are left out.
    hosts: Vec<[bool; 2]>,
    /// For each unknown, the cells that have it only through an attachment.
    guests: FxHashMap<u32, Vec<usize>>,
}

impl Attachments {
    pub fn of(&self, cell: usize) -> impl Iterator<Item = &Attachment> {
        let hosts = self.hosts.get(cell).is_some_and(|hosts| hosts[0]);
        let range = hosts.then(|| self.all.range((cell, Tag::Link(0))..=(cell, Tag::Water)));
        range.into_iter().flatten().map(|entry| entry.1)
    }

    pub fn linear(&self, cell: usize) -> impl Iterator<Item = &Attachment> {
        let hosts = self.hosts.get(cell).is_some_and(|hosts| hosts[1]);
        let all = hosts.then(|| self.of(cell));
        all.into_iter().flatten().filter(|it| it.linear)
    }

    pub fn all(&self) -> impl Iterator<Item = ((usize, Tag), &Attachment)> {
        self.all.iter().map(|(&key, attachment)| (key, attachment))
    }

    pub fn guests(&self, unknown: u32) -> &[usize] {
        if self.guests.is_empty() {
            return &[];
        }
        self.guests.get(&unknown).map_or(&[], Vec::as_slice)
    }

    /// Adds, replaces or removes one. If that changes the host's unknowns, it returns those that are or were foreign
    /// to it.
    pub fn set(
        &mut self,
        (cell, tag): (usize, Tag),
        new: Option<Attachment>,
        is_foreign: impl Fn(u32) -> bool,
    ) -> Option<Vec<u32>> {
        if let (Some(old), Some(new)) = (self.all.get_mut(&(cell, tag)), &new)
            && old.unknowns == new.unknowns
        {
            old.matrix.clone_from(&new.matrix);
            return None;
        }
        let foreign = |this: &Self| {
            let unknowns = this.of(cell).flat_map(|it| it.unknowns.iter().copied());
            let mut foreign: Vec<u32> = unknowns.filter(|&unknown| is_foreign(unknown)).collect();
            foreign.sort_unstable();
            foreign.dedup();
            foreign
        };
        let before = foreign(self);
        self.hosts
            .resize(self.hosts.len().max(cell + 1), [false; 2]);
        self.hosts[cell] = [
            true,
            self.hosts[cell][1] || new.as_ref().is_some_and(|it| it.linear),
        ];
        match new {
            Some(new) => self.all.insert((cell, tag), new),
            None => self.all.remove(&(cell, tag)),
        };
        let after = foreign(self);
        for unknown in &before {
            self.guests
                .entry(*unknown)
                .or_default()
                .retain(|&host| host != cell);
        }
        after
            .iter()
            .for_each(|&unknown| self.guests.entry(unknown).or_default().push(cell));
        Some([before, after].concat())
    }
}
