"""What Tune and Compare share: starting, following, resuming and keeping a visitor's studies."""

from pages.parts.studies.keeping import check_size, current
from pages.parts.studies.launcher import launcher
from pages.parts.studies.running import runners, start
from pages.parts.studies.study_list import show_study_list
from pages.parts.studies.viewer import viewer

__all__ = ["check_size", "current", "launcher", "runners", "show_study_list", "start", "viewer"]
