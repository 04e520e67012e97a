"""The Learn page: a package for each chapter, and the modules that chapters share."""
