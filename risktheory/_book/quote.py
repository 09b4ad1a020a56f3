"""Let the prose of a page quote computed numbers."""

from myst_nb import glue


def quote(**texts: str) -> None:
    """Make each text available to the page as {glue:text}`name`."""
    for name, text in texts.items():
        glue(name, text.replace("-", "−"), display=False)
