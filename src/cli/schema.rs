//! `crackel schema`.

use clap::Args;

use super::{FINISHED, print};
use crate::{Error, Problem};

/// Print the JSON Schema of the problem file, for editors
#[derive(Args)]
pub(super) struct Arguments {}

impl Arguments {
    pub fn execute(self) -> Result<u8, Error> {
        print::result(&Problem::schema())?;
        Ok(FINISHED)
    }
}
