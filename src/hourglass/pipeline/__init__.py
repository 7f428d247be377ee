"""The workflow's stages, settings and tables."""
