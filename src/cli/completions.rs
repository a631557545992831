//! `crackel completions`.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{FINISHED, Program, print};
use crate::Error;

/// Print the script that lets a shell complete commands and options
#[derive(Args)]
pub(super) struct Arguments {
    /// The shell
    shell: Shell,
}

impl Arguments {
    pub fn execute(self) -> Result<u8, Error> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Program::command(), "crackel", &mut script);
        print::result(&String::from_utf8_lossy(&script))?;
        Ok(FINISHED)
    }
}
