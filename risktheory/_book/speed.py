"""Settings that shorten the build, and for which Sphinx and MyST-NB have no option."""

import gc
from functools import partial

import nbclient
import zmq
from jupyter_cache.executors import utils as executors
from sphinx import builders
from sphinx.application import Sphinx
from sphinx_proof.domain import ProofDomain
from traitlets.config import Config


def allow_parallel_build(app: Sphinx) -> None:
    """Three extensions have nothing to merge between processes, but do not say so."""
    for name in ("sphinx-mathjax-offline", "sphinx_multitoc_numbering"):
        if extension := app.extensions.get(name):
            extension.parallel_read_safe = extension.parallel_write_safe = True
    ProofDomain.merge_domaindata = lambda *_: None
    # Sphinx's own batches are so large that a core would stand idle for minutes at the end.
    builders.make_chunks = lambda pages, _: [pages[i : i + 4] for i in range(0, len(pages), 4)]  # type: ignore[assignment,misc]


def trim_overheads() -> None:
    """Collect garbage less often, and do not wait for a finished kernel to tidy up."""
    gc.set_threshold(100_000)  # a page's tree has thousands of nodes, and none is garbage
    config = Config()
    if zmq.has("curve"):  # or every kernel warns that its connection is not encrypted
        config.KernelManager.transport_encryption = "auto"
    executors.executenb = partial(nbclient.execute, config=config, shutdown_kernel="immediate")
