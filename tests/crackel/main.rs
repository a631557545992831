//! Tests of the library and the program, as a user meets them.

mod bad_input;
mod encodings;
mod fixture;
mod hostile_input;
mod problem_api;
mod problem_file;
mod units;
