"""Run the notebooks and store their outputs, and redraw the README's picture."""

import base64
import io
import os
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image
from statsmodels.datasets import nile

import unitroot_models as ur

HERE = Path(__file__).parent


def compressed(png):
    """Return a picture with a small palette, which is about a third of the size."""
    buffer = io.BytesIO()
    picture = Image.open(io.BytesIO(png)).convert("RGB").quantize(48, Image.Quantize.FASTOCTREE)
    picture.save(buffer, "png", optimize=True)
    return buffer.getvalue()


def store(path):
    notebook = nbformat.read(path, 4)
    NotebookClient(notebook, record_timing=False, resources={"metadata": {"path": HERE}}).execute()
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        if "image/png" in (data := output.get("data", {})):
            png = compressed(base64.b64decode(data["image/png"]))
            data["image/png"] = base64.b64encode(png).decode()
        if output.get("name") == "stderr":  # a warning opens with the path of a temporary file
            output["text"] = "UnitRootWarning" + output["text"].partition("UnitRootWarning")[2]
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ.pop("MPLBACKEND", None)  # under another backend the kernels would show no pictures
    for path in sorted(HERE.glob("*.ipynb")):
        store(path)
    flow, buffer = nile.load_pandas().data.set_index("year")["volume"], io.BytesIO()
    ur.analyze(flow).plot().savefig(buffer, dpi=100)
    (HERE.parent / "docs" / "nile.png").write_bytes(compressed(buffer.getvalue()))
