"""The home page: watch one run."""

from pages.parts.frame import start_page

start_page("Run")
