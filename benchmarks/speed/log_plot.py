"""A plot on logarithmic axes, as SVG."""

import math

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 760, 460, 75, 25, 20, 55
COLOURS = "#0072b2", "#009e73", "#d55e00", "#cc79a7"


def _axis(values, start, end):
    """The decades that hold the values, and the function that places one."""
    first, last = math.floor(math.log10(min(values))), math.ceil(math.log10(max(values) * 2))
    decades = [10.0**power for power in range(first, last + 1)]
    return (
        decades,
        lambda value: start + (end - start) * (math.log10(value) - first) / (last - first),
    )


def _text(x, y, words, more=""):
    return f'<text x="{x:.0f}" y="{y:.0f}" {more}>{words}</text>'


def log_plot(lines, x_label, y_label, note):
    """`lines` maps each name to its labelled points, `{label: (x, y)}`."""
    points = [point for line in lines.values() for point in line.values()]
    right, bottom = WIDTH - RIGHT, HEIGHT - BOTTOM
    columns, across = _axis([x for x, _ in points], LEFT, right)
    rows, up = _axis([y for _, y in points], bottom, TOP)
    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for x in columns:
        parts.append(f'<path d="M{across(x):.0f} {TOP}V{bottom}" stroke="#ddd"/>')
        parts.append(_text(across(x), bottom + 18, f"{x:g}", 'text-anchor="middle"'))
    for y in rows:
        parts.append(f'<path d="M{LEFT} {up(y):.0f}H{right}" stroke="#ddd"/>')
        parts.append(_text(LEFT - 6, up(y) + 4, f"{y:g}", 'text-anchor="end"'))
    parts.append(_text((LEFT + right) / 2, HEIGHT - 12, x_label, 'text-anchor="middle"'))
    turned = 'text-anchor="middle" transform="rotate(-90)"'
    parts.append(_text(-(TOP + bottom) / 2, 18, y_label, turned))

    for count, ((name, line), colour) in enumerate(zip(lines.items(), COLOURS, strict=False)):
        placed = {label: (across(x), up(y)) for label, (x, y) in line.items()}
        path = " ".join(f"{x:.0f},{y:.0f}" for x, y in placed.values())
        parts.append(f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>')
        for label, (x, y) in placed.items():
            parts.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="4" fill="{colour}"/>')
            parts.append(_text(x + 7, y - 6, label, f'fill="{colour}" font-size="11"'))
        parts.append(
            _text(right - 8, bottom - 84 + 18 * count, name, f'fill="{colour}" text-anchor="end"')
        )
    parts.append(_text(right - 8, bottom - 10, note, 'text-anchor="end" font-size="11"'))
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}"'
    return "\n".join([f'{opening} font-family="sans-serif" font-size="13">', *parts, "</svg>\n"])
