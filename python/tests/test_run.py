import csv
import os
import signal
import threading
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

import crackel


def test_the_bar_follows_its_closed_form(bar):
    result = bar.run()
    displacement, force = result.curve["displacement"], result.curve["force"]
    expected = np.interp(displacement, [0, 0.005, 2 * 0.1 / 3], [0, 600, 0])
    np.testing.assert_allclose(force, expected, atol=6)
    assert result.finished
    (crack,) = result.cracks
    np.testing.assert_allclose(crack.path[:, 0], 25, atol=0.1)
    assert crack.greatest_width == pytest.approx(0.1, rel=0.02)
    np.testing.assert_allclose(
        np.sort(result.segments.ends[..., 1].ravel()), [0, 10, 10, 20], atol=0.1
    )


def test_fields_are_those_of_uniform_tension(bar):
    result = bar.with_values({"control": {"steps": 1, "to": 0.025}}).run()
    fields = result.fields
    np.testing.assert_allclose(fields.displacements, fields.points * [5e-5, -1e-5], atol=1e-9)
    np.testing.assert_allclose(fields.principal_stresses, [[1.5, 0]] * 10, atol=1e-6)
    assert fields.materials.tolist() == [1, 1, 0, 1, 1] * 2


def test_a_folder_holds_the_same_curve(bar, tmp_path):
    result = bar.run(tmp_path)
    with open(tmp_path / "curve.csv") as file:
        assert [float(row["force"]) for row in csv.DictReader(file)] == list(result.curve["force"])


def test_a_run_that_finds_no_equilibrium_warns_and_keeps_its_steps(bar):
    bar["loads.pull"] = {"on": "right", "force": {"x": 1100}}
    with pytest.warns(crackel.CrackelWarning, match="no equilibrium"):
        result = bar.run()
    assert not result.finished
    assert result.summary["peak_force"] == pytest.approx(600, rel=0.05)


def test_progress_is_reported_and_an_event_stops_the_run(bar):
    seen, stop = [], threading.Event()

    def watch(progress):
        seen.append(progress)
        if progress.step == 5:
            stop.set()

    result = bar.run(progress=watch, stop=stop)
    assert result.summary["reason"] == "interrupted"
    assert 5 <= result.summary["steps"] <= 7
    assert [it.force for it in seen] == list(result.curve["force"])


def test_ctrl_c_is_raised_and_the_run_resumes(bar, tmp_path, request):
    # A shell starts background jobs with Ctrl-C ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))

    def press_ctrl_c(progress):
        if progress.step == 5:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        bar.run(tmp_path, progress=press_ctrl_c)
    seen = []
    resumed = bar.run(tmp_path, resume=True, progress=seen.append)
    assert 5 <= seen[0].step <= 7
    np.testing.assert_array_equal(resumed.curve["force"], bar.run().curve["force"])


def test_python_goes_on_during_a_run(bar, tmp_path):
    """Only this thread can end the run, which it could not do if the run held the GIL."""
    bar = bar.with_values({"control.steps": 1_000_000, "output.fields": False})
    stop, results = threading.Event(), []
    thread = threading.Thread(target=lambda: results.append(bar.run(tmp_path, stop=stop)))
    thread.start()
    curve = tmp_path / "curve.csv"
    while thread.is_alive() and not (curve.exists() and curve.stat().st_size > 1000):
        pass
    stop.set()
    thread.join()
    assert 0 < results[0].summary["steps"] < 1_000_000


def test_plots_and_the_notebook_show_the_result(bar, tmp_path):
    (tmp_path / "test.csv").write_text("u (mm),F (kN)\n0,0\n-0.005,-0.5\n-0.07,0\n")
    bar = bar.with_values({"title": "<b>$a$", "measured.file": tmp_path / "test.csv"})
    result = bar.run()
    figure = result.plot()
    figure.savefig(tmp_path / "result.png")
    computed, measured = figure.axes[0].lines
    np.testing.assert_array_equal(computed.get_ydata(), result.curve["force"])
    assert list(measured.get_ydata()) == [0, 500, 0]
    assert figure.axes[0].get_ylabel() == "Force (N)"
    assert figure.axes[1].collections[-1].get_array().max() == result.cracks[0].greatest_width
    cells = result.plot_field(result.fields.displacements[:, 0], magnification=10).collections[0]
    np.testing.assert_allclose(cells.get_array()[:5], [0, 0, 0.05, 0.1, 0.1], atol=1e-3)
    card = ElementTree.fromstring(result._repr_html_().replace("<br>", "<br/>"))
    assert card.find("p/b").text == "<b>$a$"


def test_a_fit_finds_the_values_of_the_closed_form(bar, tmp_path):
    (tmp_path / "test.csv").write_text(f"0,0\n0.005,600\n{0.2 / 3},0\n0.1,0\n")
    bar["materials.weak.tensile_strength"] = 2
    bar["materials.weak.fracture_energy"] = "70 N/m"
    runs = []
    fit = bar.fit(["ft", "Gf"], tmp_path / "test.csv", progress=runs.append)
    assert fit.parameters["ft"].value == pytest.approx(3, rel=0.02)
    assert fit.problem.number("materials.weak.fracture_energy") == pytest.approx(0.1, rel=0.02)
    assert runs[-1] == fit.summary["runs"]
    assert [line.get_label() for line in fit.plot().lines] == ["Start", "Fitted", "Measured"]
    assert "ft = " in fit._repr_html_()


def test_bars_and_crushing_reach_python_and_paraview(column, tmp_path):
    result = column.run(tmp_path)
    (bar,) = result.bars
    assert (bar.name, bar.distance[-1]) == ("<b>", pytest.approx(200))
    written = np.genfromtxt(tmp_path / "bars.csv", delimiter=",", names=True)
    np.testing.assert_array_equal(bar.stress, written["stress"])
    assert -300 < bar.stress.min() < -100
    assert result.summary["failure_mode"] == "crushing"
    assert len(result.plot_cracks().collections) >= 3

    stored = meshio.read(max((tmp_path / "fields").iterdir()))
    cells = {name: np.concatenate(blocks) for name, blocks in stored.cell_data.items()}
    means = (bar.stress[1:] + bar.stress[:-1]) / 2
    np.testing.assert_allclose(cells["bar_stress"][cells["bar"] == 1], means, rtol=1e-6)
    crushing = result.fields.crushing
    np.testing.assert_allclose(cells["crushing"][: len(crushing)], crushing, rtol=1e-6)
    assert crushing.max() > 1
