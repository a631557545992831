//! Seeded bodies of revolution, for the soak test.

use crackel_mechanics::Model;
use crackel_problem::Problem;

use crate::Fault;
use crate::dice::Dice;

/// The keys of a body in N and mm, without its concrete and its control, and the size of its cells.
type Keys = (String, f64);

fn slab(dice: &mut Dice) -> Keys {
    let (height, column) = (dice.between(100.0, 250.0), dice.between(0.5, 1.2));
    let [rim, depth, column] = [dice.between(3.0, 4.5), 0.82, column].map(|it| it * height);
    let spacing = 113.1 / (depth * dice.between(0.004, 0.02));
    let keys = format!(
        "geometry.outline = {{ x = [0, {rim}], y = [0, {height}] }}
        supports = [{{ on = {{ x = [{}, {rim}], y = {height} }}, fix = 'y', platen = 'rotating' }}]
        bars.top = {{ line = [[0, {depth}], [{}, {depth}]], diameter = 12, spacing = {spacing}, two_way = true, preset = 'B500B', anchored = true }}
        loads.column = {{ on = {{ x = [0, {column}], y = 0 }}, displacement = {{ y = {} }} }}",
        0.85 * rim,
        0.98 * rim,
        0.012 * rim,
    );
    (keys, height / 8.0)
}

fn anchor(dice: &mut Dice) -> Keys {
    let depth = dice.between(60.0, 300.0);
    let [shaft, head, seat, foot, ring, rim] =
        [0.07, dice.between(0.17, 0.3), -1.08, -1.6, 1.8, 2.2].map(|it| it * depth);
    let keys = format!(
        "geometry.outline.corners = [[0, {foot}], [{rim}, {foot}], [{rim}, 0], [{shaft}, 0], [{shaft}, -{depth}], [{head}, -{depth}], [{head}, {seat}], [0, {seat}]]
        mesh.refine = {{ line = [[{shaft}, -{depth}], [{head}, -{depth}], [{head}, {seat}]], size = {} }}
        supports = [{{ on = {{ x = [{ring}, {rim}], y = 0 }}, fix = 'y' }}]
        loads.head = {{ on = {{ x = [{shaft}, {head}], y = -{depth} }}, displacement = {{ x = 0, y = {} }} }}",
        depth / 50.0,
        0.2 + 0.003 * depth,
    );
    (keys, depth / 10.0)
}

/// A mandrel widens it, until its hoops yield if it has any.
fn pipe(dice: &mut Dice) -> Keys {
    let (bore, wall) = (dice.between(100.0, 600.0), dice.between(50.0, 150.0));
    let (outside, middle) = (bore + wall, bore + wall * dice.between(0.3, 0.7));
    let hoops = format!(
        "bars.hoops = {{ ring = [{middle}, 40], repeat = {{ count = 3, step = [0, 80] }}, diameter = {}, preset = 'B500B' }}",
        dice.between(6.0, 14.0)
    );
    let keys = format!(
        "geometry.outline = {{ x = [{bore}, {outside}], y = [0, 240] }}
        supports = [{{ on = {{ y = 0 }}, fix = 'y' }}]
        loads.mandrel = {{ on = {{ x = {bore} }}, displacement = {{ x = {} }} }}
        {}",
        0.004 * bore,
        dice.pick(&["", &hoops, &hoops]),
    );
    (keys, wall / 5.0)
}

fn confined_cylinder(dice: &mut Dice) -> Keys {
    let keys = format!(
        "geometry.outline = {{ x = [0, 100], y = [0, 200] }}
        supports = [{{ on = {{ y = 0 }}, fix = 'y' }}]
        bars.hoops = {{ ring = [92, 20], repeat = {{ count = 5, step = [0, 40] }}, diameter = {}, preset = 'B500C' }}
        loads.plate = {{ on = {{ x = [0, {}], y = 200 }}, displacement = {{ x = 0, y = -2 }} }}",
        dice.between(4.0, 10.0),
        dice.pick(&[60, 100]),
    );
    (keys, 14.0)
}

/// The body of a seed, and its description.
pub(crate) fn random_body_of_revolution(seed: u64) -> Result<(Model, String), Fault> {
    type Kind = (&'static str, fn(&mut Dice) -> Keys);
    const KINDS: [Kind; 4] = [
        ("Slab", slab),
        ("Anchor", anchor),
        ("Pipe", pipe),
        ("Confined cylinder", confined_cylinder),
    ];
    let mut dice = Dice::new(seed);
    let (name, draw) = dice.pick(&KINDS);
    let (keys, size) = draw(&mut dice);
    let (strength, cells) = (
        dice.between(22.0, 70.0).round(),
        dice.pick(&["quads", "triangles", "grid"]),
    );
    let control = dice.pick(&[
        "stop.peak_fraction = 0.7",
        "stop.peak_fraction = 0.7, arc_length = true",
        "to = [0.3, 0.1, 0.6]",
    ]);
    let problem = Problem::parse(&format!(
        "units = {{ length = 'mm', force = 'N' }}
        model.plane = 'axisymmetric'
        materials.concrete = {{ preset = 'concrete', compressive_strength = {strength} }}
        mesh.size = {size}
        mesh.cells = '{cells}'
        mesh.seed = {seed}
        control = {{ steps = 60, {control} }}
        {keys}"
    ))?;
    Ok((
        problem.model()?,
        format!("{name} of revolution, fc {strength}, {cells}, {control}"),
    ))
}
