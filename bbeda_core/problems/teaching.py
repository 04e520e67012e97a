"""Old names, kept until their importers have moved."""

from bbeda_core.problems.catalog import teaching_instances

examples = teaching_instances
