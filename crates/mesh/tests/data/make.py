"""Writes one small mesh in each form that Gmsh has: a 4 x 2 rectangle with a half disc on its right."""

import gmsh

gmsh.initialize()
geo = gmsh.model.geo
for x, y in [(0, 0), (4, 0), (5, 1), (4, 2), (0, 2), (4, 1)]:
    geo.addPoint(x, y, 0, 1.2)
bottom, joint, top, left = (geo.addLine(a, b) for a, b in [(1, 2), (2, 4), (4, 5), (5, 1)])
arcs = [geo.addCircleArc(2, 6, 3), geo.addCircleArc(3, 6, 4)]
block = geo.addPlaneSurface([geo.addCurveLoop([bottom, joint, top, left])])
nose = geo.addPlaneSurface([geo.addCurveLoop([*arcs, -joint])])
geo.mesh.setRecombine(2, block)
geo.synchronize()
for dimension, entities, name in [
    (0, [3], "tip"),
    (1, [left], "left"),
    (2, [block, nose], "all"),
    (2, [nose], "nose"),
]:
    gmsh.model.addPhysicalGroup(dimension, entities, name=name)
gmsh.model.mesh.generate(2)
for order in (1, 2):
    gmsh.model.mesh.setOrder(order)
    for version in (2.2, 4.1):
        for binary, form in enumerate(["text", "binary"]):
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.option.setNumber("Mesh.Binary", binary)
            gmsh.option.setNumber("Mesh.SaveParametric", order == 2)
            gmsh.write(f"order{order}-{version}-{form}.msh")
gmsh.option.setNumber("Mesh.SecondOrderIncomplete", 1)
gmsh.option.setNumber("Mesh.SaveGroupsOfNodes", 1)
gmsh.model.mesh.setOrder(1)
gmsh.model.mesh.setOrder(2)
gmsh.write("order2.inp")
