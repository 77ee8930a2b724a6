"""The version of ifcj."""

VERSION = "0.1.0"
