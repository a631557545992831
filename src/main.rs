//! The `crackel` program.

fn main() -> std::process::ExitCode {
    crackel::cli::main(std::env::args_os()).into()
}
