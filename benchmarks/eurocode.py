"""The design resistance of a measured beam, wall or slab by EN 1992-1-1:2004, as a shear in N."""

import math

from measured_members import Test


def _shear(test: Test, section: tuple[float, float], span: float, steel: list[float]) -> float:
    """6.2.2 and 6.2.3. `steel` has the ratio of the main bars, and ρw fyd of the stirrups."""
    (width, depth), (ratio, stirrups) = section, steel
    strength = test("fc") - 8
    size = min(2, 1 + math.sqrt(200 / depth))
    bare = max(
        0.12 * size * (100 * min(ratio, 0.02) * strength) ** (1 / 3),
        0.035 * size**1.5 * math.sqrt(strength),
    )
    strut = 0.6 * (1 - strength / 250) * strength / 1.5
    # A load near its support counts for less.
    share = min(1, max(0.25, span / (2 * depth)))
    slopes = (1 + step / 20 for step in range(31))
    truss = max(0.9 * min(stirrups * it, strut / (it + 1 / it)) for it in slopes)
    return width * depth * max(min(bare / share, 0.5 * strut), truss)


def design_shear(test: Test) -> float:
    """Measured strengths count as means: fck is 8 MPa less, and fyk 1/1.1 of it."""
    design = 1 / (1.1 * 1.15)
    if test.is_slab:
        # 6.4.4 has the stress of a beam without stirrups, on the perimeter at 2 d.
        perimeter = 2 * math.pi * (test.column_radius + 2 * test("d"))
        return _shear(test, (perimeter, test("d")), math.inf, [test("rho"), 0])
    if not test.is_wall:
        plates = (test("plate_load") + test("plate_support")) / 2
        steel = [test("rho"), test("rho_v") * test("fyv") * design]
        return _shear(test, (test("b"), test("d")), test.shear_span - plates, steel)
    length, width, end = test("length"), test("t"), test("end_length")
    chord = test("rho_end") * end * test("end_t")
    web = test("rho_v") * width * (length - 2 * end) * test("fyv") * design
    pressed = web + 1000 * test("N")
    zone = pressed / (0.8 * (test("fc") - 8) / 1.5 * max(width, test("end_t")))
    moment = chord * test("fy_end") * design * (length - end) + pressed * (length - zone) / 2
    steel = [chord / (0.8 * length * width), test("rho_h") * test("fyh") * design]
    shear = _shear(test, (width, 0.8 * length), test("load_height"), steel)
    return min(shear, moment / test("load_height"))
