"""From a table with roles to a shop or a map."""
