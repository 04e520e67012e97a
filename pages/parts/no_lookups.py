"""Keeps Streamlit from contacting anything."""

from streamlit import net_util


def forbid_lookups() -> None:
    """It would ask the internet for our address when a page of another origin connects."""
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
