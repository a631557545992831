//! One step as a VTK unstructured grid: the cells, then a line for each crack segment, then those of the bars.

mod arrays;
mod grid;
mod read;
mod state;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use read::decode;
pub(crate) use write::Vtu;
