//! Writing the result folder as a run goes.

pub(crate) mod folder;
pub(crate) mod tables;

use std::fs::File;
use std::io::Write;

use crackel_mechanics::Analysis;

use self::folder::Folder;
use crate::problem::Setting;
use crate::{Error, Outcome};

/// Writes a run's steps into its folder.
pub(crate) struct Writer<'a> {
    folder: &'a Folder,
    setting: &'a Setting,
    curve: File,
    /// The steps that the curve holds.
    written: usize,
}

impl<'a> Writer<'a> {
    pub fn start(folder: &'a Folder, setting: &'a Setting) -> Result<Self, Error> {
        folder.clear(|_| false)?;
        let mut curve = folder.create(folder::CURVE)?;
        curve
            .write_all(tables::header(&setting.columns.names).as_bytes())
            .map_err(folder.failure(folder::CURVE))?;
        Ok(Self {
            folder,
            setting,
            curve,
            written: 0,
        })
    }

    /// Writes the step that the analysis has just reached.
    pub fn record(&mut self, analysis: &Analysis) -> Result<(), Error> {
        let mut rows = String::new();
        for step in &analysis.steps()[self.written..] {
            tables::push_row(&mut rows, self.setting.columns.row(step));
        }
        self.written = analysis.steps().len();
        self.curve
            .write_all(rows.as_bytes())
            .map_err(self.folder.failure(folder::CURVE))
    }

    pub fn finish(self, outcome: &Outcome) -> Result<(), Error> {
        let mesh = &outcome.analysis.model().mesh;
        let segments = tables::segments(mesh, &outcome.analysis.segments(), &outcome.cracks);
        self.folder.write(folder::SEGMENTS, segments.as_bytes())?;
        self.folder.write(
            folder::CRACKS,
            tables::cracks(mesh, &outcome.cracks).as_bytes(),
        )?;
        self.folder.write(
            folder::SUMMARY,
            tables::summary(&outcome.summary).as_bytes(),
        )
    }
}
