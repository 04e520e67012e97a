"""The manual: the README and docs/, inside the app."""

from pages.parts.layout import start_page
from pages.parts.manual.view import show_manual

start_page()
show_manual()
