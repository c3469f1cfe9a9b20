"""The model language, models, projects and the library."""
