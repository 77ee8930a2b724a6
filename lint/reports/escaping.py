"""The reports' escaping."""

from ifcj.model.escaping import json_bytes, log_text, xml_text

__all__ = ["json_bytes", "log_text", "xml_text"]
