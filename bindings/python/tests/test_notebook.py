from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook


def outputs(notebook, **options):
    NotebookClient(notebook, timeout=120, **options).execute()
    return [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]


def test_the_example_notebook():
    path = Path(__file__).parents[1] / "examples" / "tour.ipynb"
    shown = [item.get("data", {}) for cell in outputs(nbformat.read(path, 4)) for item in cell]
    assert any("\\frac{6}" in data.get("text/latex", "") for data in shown)
    assert any("<svg" in data.get("image/svg+xml", "") for data in shown)
    assert any("<table>" in data.get("text/html", "") for data in shown)


def test_cells_share_their_names():
    cells = [
        "%load_ext dfq\nfrom dfq import x, D\nA = x*D\nprimes = [5]",
        "%%dfq\nB := A + x(x + 1):\nn := len(primes)\ntwice(a) := 2a",
        "assert B == x*D + x**2 + x and n == 1 and twice(4) == 8\nprimes.append(7)\nn = 10",
        "%%dfq\nassert(len(primes) == 2 and n == 10)\nbefore := 3\n1 + nothing",
        "assert before == 3\ndel n",
        "%%dfq\nn",
        '%%dfq\n[{label: "<script>"}]',
    ]
    results = outputs(new_notebook(cells=[*map(new_code_cell, cells)]), allow_errors=True)
    assert [results[index] for index in (0, 1, 2, 4)] == [[]] * 4
    assert "3 | 1 + nothing" in results[3][0].traceback
    assert "unknown name `n`" in results[5][0].evalue
    assert "&lt;script&gt;" in results[6][0].data["text/html"]


def test_cells_take_their_text_as_it_is():
    cells = [
        "%load_ext dfq\nfrom dfq import x, D\n"
        "from passagemath_modules import QQ, vector\nv = vector(QQ, [1, 2])\n"
        "class Odd:\n    def tolist(self): raise RuntimeError\nodd = Odd()",
        "%dfq L := ode(diff(y(x), x$2) + y(x)):",
        "%%dfq a := sum(v) # odd\nb := a + 1",
        "assert L == D**2 + 1 and (a, b) == (3, 4)",
    ]
    assert outputs(new_notebook(cells=[*map(new_code_cell, cells)])) == [[]] * 4
