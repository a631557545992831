import pickle
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest
from conftest import EXAMPLES, grid

import crackel


def test_values_are_read_and_changed_by_dotted_keys(panel):
    assert panel["materials.concrete.young"] == "25.85 GPa"
    assert panel.number("materials.concrete.young") == 25850
    changed = panel.with_values({"control.steps": np.int64(7), "supports.0.fix": ("x",)})
    assert (changed["control.steps"], changed["supports"][0]["fix"]) == (7, ["x"])
    assert panel["control.steps"] == 15
    del changed["title"]
    assert "title" not in changed
    assert pickle.loads(pickle.dumps(changed)).title == "panel"
    assert "# Without a tensile strength" in changed.to_toml()
    with pytest.raises(KeyError):
        changed["title"]


def test_errors_carry_the_message_of_the_program(tmp_path, bar):
    path = tmp_path / "slip.toml"
    path.write_text((EXAMPLES / "cases/panel.toml").read_text().replace("poisson", "poison", 1))
    with pytest.raises(crackel.InputError, match=r"(?s)slip.toml, line 15.*mean `poisson`"):
        crackel.load(path).run()
    with pytest.raises(crackel.InputError, match="free to"):
        bar.with_values({"supports": []}).check()
    with pytest.raises(TypeError, match="no NoneType"):
        bar["title"] = None
    endless = []
    endless.append(endless)
    with pytest.raises(crackel.InputError, match="nested"):
        bar["title"] = endless


@pytest.mark.parametrize(
    ("cells", "groups", "message"),
    [
        ([[0, 1, 9]], {}, "a cell refers to node 9"),
        ([[0, 1, -1]], {}, "a cell refers to node -1"),
        ([[0, 1, 1.5]], {}, "whole numbers"),
        ([[0, 1]], {}, "three or four corners"),
        ([[0, 1, 2]], {"a": crackel.Group(cells=[1])}, "the group `a` refers to cell 1"),
    ],
)
def test_faulty_arrays_are_named(bar, cells, groups, message):
    with pytest.raises(crackel.InputError, match=message):
        bar.with_mesh(crackel.Mesh([[0, 0], [1, 0], [0, 1]], cells, groups)).check()


def test_clockwise_cells_and_groups_of_nodes_give_the_same_run(bar):
    mesh = grid(5, 2, 50, 20)
    turned = bar.with_mesh(crackel.Mesh(mesh.nodes, mesh.cells[:, ::-1], mesh.groups))
    assert len(turned.mesh().groups["left"].edges) == 2
    np.testing.assert_allclose(turned.run().curve["force"], bar.run().curve["force"], atol=0.1)


def test_arrays_may_lie_at_any_address(bar):
    mesh = grid(5, 2, 50, 20)
    mesh.nodes = np.frombuffer(b"." + mesh.nodes.tobytes(), offset=1).reshape(-1, 2)
    assert not mesh.nodes.flags.aligned
    np.testing.assert_array_equal(bar.with_mesh(mesh).mesh().nodes, mesh.nodes)


def test_the_package_provides_the_command(tmp_path):
    command = Path(sysconfig.get_path("scripts")) / "crackel"
    arguments = [EXAMPLES / "cases/panel.toml", "--set", "control={steps=2,to=0.01}"]
    subprocess.run([command, "run", *arguments], cwd=tmp_path, check=True)
    assert (tmp_path / "panel.results/report.html").exists()
    assert subprocess.run([sys.executable, "-m", "crackel", "run", "none.toml"]).returncode == 2
