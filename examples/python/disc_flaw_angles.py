"""Turns the flaw in a Brazilian disc, and shows how its strength and its cracks change.

    python examples/python/disc_flaw_angles.py

It writes disc-flaw-angles.study/ in the current folder, with the table and a picture.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import crackel

FOLDER = Path("disc-flaw-angles.study")
ANGLES = range(0, 91, 15)

disc = crackel.load(Path(__file__).parents[1] / "disc-flaw.toml")
# The mesh does not know of the flaw, so every angle can have the same one.
disc["mesh"] = {"size": 5, "refine": {"x": [-20, 20], "size": 1.4}}
result = crackel.Study.sweep(disc, {"flaws.0.angle": ANGLES}).run(FOLDER)

radius = disc.number("geometry.outline.diameter") / 2
section = np.pi * radius * disc.number("model.thickness")
intact_peak = section * disc.number("materials.rock.tensile_strength")
strengths = result.table["peak_force"] / intact_peak
for angle, strength in zip(ANGLES, strengths, strict=True):
    print(f"{angle:3d}°  {strength:.3f} of the intact peak")

figure, axes = plt.subplot_mosaic(
    [["peaks"] * len(ANGLES), list(ANGLES)], height_ratios=[2.4, 1], layout="constrained"
)
axes["peaks"].plot(ANGLES, strengths, "o-")
axes["peaks"].set(xlabel="Angle of the flaw from x (°)", ylabel="Peak over that of the intact disc")
axes["peaks"].set(xticks=ANGLES, xlim=(-7.5, 97.5), ylim=(0, None))
for angle, sample in zip(ANGLES, result.samples, strict=True):
    ax = axes[angle]
    ax.add_patch(plt.Circle((0, 0), radius, facecolor="#eef0f3", edgecolor="#222831"))
    for crack in sample.cracks:
        ax.plot(*crack.path.T, color="#be2642", linewidth=1)
    tip = disc.number("flaws.0.length") / 2 * np.exp(1j * np.radians(angle))
    ax.plot([-tip.real, tip.real], [-tip.imag, tip.imag], color="#222831", linewidth=2)
    ax.set_aspect("equal")
    ax.set_axis_off()
figure.savefig(FOLDER / "strengths.png", dpi=150)
