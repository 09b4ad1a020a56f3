"""Reading a notebook file that another program has saved in its own way."""

import json
import warnings
from typing import Any

import nbformat
from nbconvert.exporters import NotebookExporter
from nbformat import NotebookNode


class UnreadableError(ValueError):
    """A submission cannot be given a mark. The message is the cause."""


class TolerantExporter(NotebookExporter):
    """Makes nbgrader open its files with `read_notebook`."""

    def from_file(self, file_stream: Any, resources: Any = None, **options: Any) -> Any:
        notebook = read_notebook(file_stream.buffer.read())
        return self.from_notebook_node(notebook, resources=resources, **options)


def read_notebook(content: bytes) -> NotebookNode:
    """Accept a byte-order mark, UTF-16, Windows's code page, and missing metadata."""
    if content.startswith(b"%PDF"):
        raise UnreadableError("the file is a PDF, not a notebook")
    try:
        try:
            data = json.loads(content)
        except UnicodeDecodeError:
            data = json.loads(content.decode("cp1252", errors="replace"))
        for part in [data, *data.get("cells", [])]:
            if not isinstance(part.get("metadata"), dict):
                part["metadata"] = {}
        for cell in data.get("cells", []):
            cell["source"] = "".join(cell.get("source") or "").encode(errors="replace").decode()
            if cell["cell_type"] == "code":
                cell.update(outputs=[], execution_count=None)
        with warnings.catch_warnings(action="ignore"):  # about missing cell ids, which do no harm
            return nbformat.reads(json.dumps(data), as_version=4)
    except Exception as error:
        cause = error.__cause__ or error
        raise UnreadableError(f"the file is not a valid notebook ({cause!s:.120})") from None
