"""Making nbgrader's gradebook quick to open, and patient when other processes write to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any
from unittest.mock import patch

import nbgrader
from alembic.script import ScriptDirectory
from sqlalchemy import create_engine


@contextmanager
def shared_engine() -> Iterator[None]:
    """Let every Gradebook that is opened in this block use one engine for each database.

    nbgrader opens the gradebook ten times for a notebook, and with a new engine it would compile
    each query anew. To start a gradebook it would run ``alembic``, which may not be on the PATH.
    """
    with patch.multiple("nbgrader.api", create_engine=_engine, get_alembic_version=_schema_version):
        yield


@lru_cache(maxsize=1)
def _engine(url: str, **options: Any) -> Any:
    patience = {"timeout": 600} if url.startswith("sqlite") else {}
    return create_engine(url, connect_args=patience, **options)


def _schema_version() -> str | None:
    return ScriptDirectory(str(Path(nbgrader.__file__).with_name("alembic"))).get_current_head()
