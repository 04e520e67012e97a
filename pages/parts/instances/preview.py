"""One instance with its facts and its times, and what can be done with it."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bbeda_core.export.tables import times_table
from bbeda_core.figures.times import times_map
from bbeda_core.files import safe_filename
from bbeda_core.problem import catalog, library
from bbeda_core.problem.instance import Instance
from bbeda_core.problem.listing import bound
from pages.parts import text
from pages.parts.chart import chart
from pages.parts.downloads import table_download
from pages.parts.holdings import findable
from pages.parts.notices import errors_notified
from pages.parts.registry import same_instance
from pages.parts.setting import change_setting, open_run_page
from pages.parts.visitor import hosting, visitor

TAB_KEY, EDIT_TAB, SEQUENCE_TAB = "tab", "Edit", "Try a sequence"


def halves() -> tuple[DeltaGenerator, DeltaGenerator]:
    """Where an instance comes from, and its preview."""
    return st.columns(2, gap="medium")


def preview(instance: Instance, editable: bool = True) -> None:
    with st.container(gap="xsmall"):
        st.markdown(f"**{text.plain(instance.name)}** · {_facts(instance)}")
        with st.container(horizontal=True, gap="xsmall"):
            if st.button(
                "Open on the Run page", icon=":material/play_arrow:", type="primary", key="use"
            ):
                with text.errors_shown():
                    open_run_page(instance=findable(instance))
            for tab in (SEQUENCE_TAB, EDIT_TAB) if editable else (SEQUENCE_TAB,):
                st.button(tab, key=f"to-{tab}", on_click=_take_to, args=(tab, instance))
            filename = f"{safe_filename(instance.name)}.csv"
            table_download("CSV", partial(times_table, instance), filename, key="times-csv")
            _keeping(instance)
        chart(
            times_map(instance, height=430),
            "times",
            filename=f"{safe_filename(instance.name)}-times",
            view=instance.fingerprint,
            screen_share=0.6,
        )


def _facts(instance: Instance) -> str:
    facts = [text.size_of(instance)]
    entry = catalog.identify(instance)
    if entry and entry.name != instance.name:
        facts.append(f"the matrix of **{entry.name}**")
    if instance.best_known is not None:
        known = "optimum" if instance.proven_optimal else "best known"
        facts.append(f"{known} {instance.best_known}")
    if not instance.proven_optimal:
        facts.append(f"lower bound {bound(instance):.15g}")
    return ", ".join(facts)


def _keeping(instance: Instance) -> None:
    """Only the host may write to the library. What the catalog lists needs no keeping."""
    entry = catalog.identify(instance)
    if entry and entry.name == instance.name:
        return
    uploaded = _is_among(instance, visitor().uploads.get(instance.name))
    kept = not hosting().shared and _is_among(instance, library.find(instance.name))
    if not (kept or hosting().shared):
        st.button(
            "Keep",
            icon=":material/bookmark_add:",
            help="Adds it to your library, where the app, the command line and Python find it by "
            "name. Otherwise it is gone when the app ends.",
            key="keep",
            on_click=_keep,
            args=(instance,),
        )
    if kept or uploaded:
        with st.popover("Remove"):
            label = "Remove it from your library" if kept else "Forget it"
            st.button(label, key="remove", on_click=_remove, args=(instance.name, kept))


def _is_among(instance: Instance, held: Instance | None) -> bool:
    return held is not None and same_instance(held, instance)


def _take_to(tab: str, instance: Instance) -> None:
    with errors_notified():
        change_setting(instance=findable(instance))
        st.session_state[TAB_KEY] = tab


def _keep(instance: Instance) -> None:
    with errors_notified():
        kept = library.add(instance)
        if _is_among(kept, visitor().uploads.get(kept.name)):
            del visitor().uploads[kept.name]
        message = text.plain(f"Kept in your library as {kept.name}.")
        st.toast(message, icon=":material/bookmark_added:")


def _remove(name: str, from_library: bool) -> None:
    with errors_notified():
        if from_library:
            library.remove(name)
        else:
            visitor().uploads.pop(name, None)
