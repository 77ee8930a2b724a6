"""Draws ifcj's times beside the peer's, as SVG."""

from html import escape

_LEFT, _BARS, _TOP, _ROW = 150, 470, 56, 40
_OURS, _PEER = "#1764c0", "#b4bcc6"


def draw_chart(title: str, bars: list[tuple[str, float, float]]) -> str:
    """Each bar is a job's title, ifcj's seconds and the peer's."""
    scale = _BARS / max(max(ours, peer) for _, ours, peer in bars)
    width, height = _LEFT + _BARS + 70, _TOP + _ROW * len(bars) + 8
    shapes = [f'<rect width="{width}" height="{height}" fill="#fff"/>', _text(12, 24, title, 'font-weight="bold"')]
    for x, colour, name in (width - 190, _OURS, "ifcj"), (width - 120, _PEER, "IfcOpenShell"):
        shapes += [f'<rect x="{x}" y="13" width="12" height="12" fill="{colour}"/>', _text(x + 18, 24, name)]
    for row, (job, ours, peer) in enumerate(bars):
        top = _TOP + _ROW * row - 10
        shapes.append(_text(_LEFT - 10, top + 20, job, 'text-anchor="end"'))
        for y, time, colour, more in (top, ours, _OURS, f" ({peer / ours:.1f}× as fast)"), (top + 16, peer, _PEER, ""):
            shapes.append(f'<rect x="{_LEFT}" y="{y}" width="{time * scale:.1f}" height="14" fill="{colour}"/>')
            shapes.append(_text(round(_LEFT + time * scale + 6), y + 12, f"{time:.1f}{more}"))
    frame = f'viewBox="0 0 {width} {height}" width="{width}" font-family="sans-serif" font-size="13" fill="#1b1f24"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {frame} role="img">', *shapes, "</svg>\n"])


def _text(x: int, y: int, text: str, attributes: str = "") -> str:
    return f'<text x="{x}" y="{y}" {attributes}>{escape(text)}</text>'
