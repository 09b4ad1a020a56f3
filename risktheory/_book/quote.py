"""Let the prose of a page quote computed numbers."""

from IPython.display import display

_HIDDEN = "application/papermill.record/"  # marks an output that is stored, but not shown


def quote(**texts: str) -> None:
    """Make each text available to the page as {glue:text}`name`.

    The outputs are those of ``myst_nb.glue``, whose imports would cost every page two seconds.
    """
    for name, text in texts.items():
        display(
            {f"{_HIDDEN}text/plain": repr(text.replace("-", "−"))},
            raw=True,
            metadata={"scrapbook": {"name": name, "mime_prefix": _HIDDEN}},
        )
