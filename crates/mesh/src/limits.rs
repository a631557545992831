//! Limits on size and nesting. They lie far above real use, and turn a damaged file or a slipped
//! decimal point into an error before it exhausts the machine.

/// The largest mesh file, included files counted in: 4 GiB.
pub const FILE_BYTES: u64 = 4 << 30;

/// The most nodes, and the most elements, in a file.
pub const FILE_ENTITIES: usize = 50_000_000;

/// The most members of all groups together: each node and element in four groups.
pub const GROUP_MEMBERS: usize = 4 * FILE_ENTITIES;
