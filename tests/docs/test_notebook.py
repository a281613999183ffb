import nbformat
from nbclient import NotebookClient

from tests.support import ROOT


def test_the_manuals_notebook_runs_in_a_real_kernel_and_shows_tables_and_charts(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "guides" / "notebook.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    imported, campaign, fit, tests, means, figure, on_axes = (
        cell.outputs[-1].data for cell in notebook.cells if cell.cell_type == "code"
    )
    assert "added=10, passed=7, failed=3" in imported["text/plain"]
    assert "<img" in campaign["text/html"]
    assert len(fit["text/plain"]) < 250
    assert tests["text/html"].count("<tr>") == 11
    assert "7.2" in means["text/plain"]
    assert "image/png" in figure
    assert "image/png" in on_axes
