//! Tests of the library and the program, as a user meets them.

mod anchorages;
mod assessing;
mod bad_input;
mod bar_faults;
mod bars;
mod block;
mod checking;
mod compatibility;
mod confinement;
mod control;
mod crushing;
mod cycles;
mod encodings;
mod faults;
mod fibres;
mod file_faults;
mod fitting;
mod fixture;
mod folder;
mod geometry;
mod hardening;
mod hostile_input;
mod joints;
mod loading_faults;
mod loads;
mod meaning;
mod members;
mod outside_readers;
mod passes;
mod plotting;
mod prestress;
mod problem_api;
mod problem_file;
mod report;
mod resuming;
mod revolution;
mod running;
mod second_order;
mod sections;
mod starting;
mod supports;
mod time;
mod tutorial;
mod units;
mod validation;
mod verdicts;
mod water;

#[rustfmt::skip]
#[path = "../released/9f3fb61.rs"]
mod released_9f3fb61;

#[rustfmt::skip]
#[path = "../released/34d002a.rs"]
mod released_34d002a;
