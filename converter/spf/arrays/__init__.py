"""Reads SPF with array code. Only a large text is worth the import of numpy, so callers import these files late.

What array code is not sure of, it leaves to its plain twin.
"""
