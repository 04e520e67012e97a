"""Table 3's instances, which the user brings in OR-Library's flowshop1.txt."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from bbeda_core.errors import BBEDAError
from bbeda_core.problem import catalog, library
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.loading import find_instance
from bbeda_core.problem.readers import open_document
from pages.parts import text
from pages.parts.visitor import hosting, visitor

_LARGEST_FILE = 200_000  # The real one has 86 kB, and is read in a moment.
_BROUGHT = "benchmarks"


def benchmark(name: str) -> Instance | None:
    """The catalog's instance of that name, from wherever the visitor has its matrix."""
    entry = catalog.entries()[name]
    held = [find_instance(name), *_brought().values(), *visitor().uploads.values()]
    found = next((one for one in held if one and one.fingerprint == entry.fingerprint), None)
    return found and replace(found, name=entry.name)


def ask_for_reeves() -> None:
    kept = "for this visit" if hosting().shared else "in your library, so once is enough"
    st.info(
        "Reeves's instances are not shipped. They come in `flowshop1.txt` from J. E. Beasley's "
        f"OR-Library. Give that file here: they are kept {kept}.",
        icon=":material/upload_file:",
    )
    upload = st.file_uploader(
        "flowshop1.txt", key="flowshop1", label_visibility="collapsed", max_upload_size=1
    )
    if upload:
        with text.errors_shown():
            if not _keep(_benchmarks_in(upload.getvalue())):
                raise BBEDAError(f"{upload.name[:80]} does not hold the missing instances.")
            st.rerun()


def _benchmarks_in(data: bytes) -> list[Instance]:
    if len(data) > _LARGEST_FILE:
        raise BBEDAError("This file is far larger than flowshop1.txt, which has 86 kB.")
    document, found = open_document(data, "flowshop1"), []
    for index in range(1, len(document.names) + 1):
        with suppress(BBEDAError):
            instance = document.read(index).instance
            if (entry := catalog.identify(instance)) and not entry.shipped:
                found.append(replace(instance, name=entry.name, notices=()))
    return found


def _keep(instances: list[Instance]) -> bool:
    """Whether any was new."""
    new = [instance for instance in instances if not benchmark(instance.name.lower())]
    for instance in new:
        _brought()[instance.name] = instance if hosting().shared else library.add(instance)
    return bool(new)


def _brought() -> dict[str, Instance]:
    """At most the catalog's 31 small matrices, so they need not count as uploads."""
    return visitor().store.setdefault(_BROUGHT, {})
