"""Run files, stored problems and the instance library, with their older versions."""
