"""What ifcj's web pages have in common. Each holds its own style and script, and may run no other."""

from base64 import b64encode
from hashlib import sha256
from pathlib import Path


def with_base_style(style: str) -> str:
    """A page's own style, after the colours, the type and the summary that all pages share."""
    return f"{(Path(__file__).with_name('page') / 'base.css').read_text(encoding='utf-8')}\n{style}"


def source_hash(source: str) -> str:
    """How a Content-Security-Policy names an inline style or script."""
    return "sha256-" + b64encode(sha256(source.encode()).digest()).decode()
