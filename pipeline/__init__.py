"""Lossless conversion between IFC and ifcJSON, and a linter for both."""
