"""Reads SPF with array code. Only a large text is worth the import of numpy, so callers import these files late.

Each function gives None where it is not sure of the text, and its plain twin then does the work.
"""
