//! The groups of a generated mesh.

use std::collections::{BTreeMap, HashSet};

use super::boundary::Boundary;
use crate::geometry::Layout;
use crate::{Edge, Geometry, GeometryError, Group, Mesh, Part};

fn named_cutouts(geometry: &Geometry) -> impl Iterator<Item = (Part, &str)> {
    let holes = geometry
        .holes
        .iter()
        .enumerate()
        .map(|(i, hole)| (Part::Hole(i), hole));
    let notches = geometry
        .notches
        .iter()
        .enumerate()
        .map(|(i, notch)| (Part::Notch(i), notch));
    holes
        .chain(notches)
        .filter_map(|(part, cutout)| Some((part, cutout.name.as_deref()?)))
}

/// Regions may share a name, and so may cut-outs, but no name may mean both cells and edges.
pub(super) fn refuse_repeated_names(geometry: &Geometry) -> Result<(), GeometryError> {
    let mut taken = HashSet::from([&*geometry.region]);
    taken.extend(
        geometry
            .regions
            .iter()
            .chain(&geometry.inclusions)
            .map(|region| &*region.name),
    );
    for mix in &geometry.aggregates {
        taken.extend(mix.rim.iter().map(|rim| &*rim.name).chain([&*mix.name]));
    }
    let repeated = |part: Part, name: &str| {
        Err(part.error(format!("is called {name:?}, but that name is taken")))
    };
    if let Some((part, name)) = named_cutouts(geometry).find(|(_, name)| taken.contains(name)) {
        return repeated(part, name);
    }
    taken.extend(named_cutouts(geometry).map(|(_, name)| name));
    match geometry
        .groups
        .iter()
        .enumerate()
        .find(|(_, (name, _))| !taken.insert(name))
    {
        Some((index, (name, _))) => repeated(Part::Group(index), name),
        None => Ok(()),
    }
}

/// `regions` holds the region of each cell.
pub(super) fn add(
    mesh: &mut Mesh,
    geometry: &Geometry,
    layout: &Layout,
    boundary: &Boundary,
    regions: &[usize],
) -> Result<(), GeometryError> {
    let mut region_cells = vec![Vec::new(); layout.region_names.len()];
    for (cell, &region) in regions.iter().enumerate() {
        region_cells[region].push(cell);
    }
    for (name, cells) in layout.region_names.iter().zip(region_cells) {
        mesh.groups
            .push(Group::new(name, mesh, Vec::new(), Vec::new(), cells));
    }

    let mut cutout_edges: BTreeMap<&str, Vec<Edge>> = BTreeMap::new();
    for (part, name) in named_cutouts(geometry) {
        let own = boundary
            .segments
            .iter()
            .filter(|segment| layout.pieces[segment.piece].cutouts.contains(&part));
        cutout_edges
            .entry(name)
            .or_default()
            .extend(own.map(|segment| segment.ends));
    }
    for (name, edges) in cutout_edges {
        mesh.groups
            .push(Group::new(name, mesh, Vec::new(), edges, Vec::new()));
    }

    for (index, ((name, _), selection)) in
        geometry.groups.iter().zip(&layout.selections).enumerate()
    {
        let group = mesh
            .select(name, selection)
            .map_err(|cause| Part::Group(index).because(cause))?;
        mesh.groups.push(group);
    }
    Ok(())
}
