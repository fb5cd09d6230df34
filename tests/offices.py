"""Sheets of other kinds than single elevations: ruled tables, sections alone, and a building frame."""

from itertools import accumulate, pairwise

from sheets import drawn

ROW = 300  # the height of a table's row of text


def table(sheet, rows, widths, heights=None):
    """A cell is a text, a function that draws in it, or "<" or "^" to join the cell left or above."""
    xs = [0, *accumulate(widths)]
    ys = [sheet.y - depth for depth in (0, *accumulate(heights or [ROW] * len(rows)))]
    sheet.box(0, ys[-1], xs[-1], ys[0], "notes")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if j and cell != "<":
                sheet.line([(xs[j], ys[i]), (xs[j], ys[i + 1])], "notes")
            if i and cell != "^":
                sheet.line([(xs[j], ys[i]), (xs[j + 1], ys[i])], "notes")
            across = 1 + _run("<", row[j + 1 :])
            down = 1 + _run("^", [below[j] for below in rows[i + 1 :]])
            middle = ((xs[j] + xs[j + across]) / 2, (ys[i] + ys[i + down]) / 2)
            if callable(cell):
                cell(sheet, middle)
            elif cell not in ("", "<", "^"):
                sheet.text(cell, middle, centred=True)
    sheet.y = ys[-1] - 10 * sheet.letter
    return sheet


def _run(sign, cells):
    return next((i for i, cell in enumerate(cells) if cell != sign), len(cells))


def cage(width, height, across, up):
    """A section at twice its size, with so many bars along its top and its side."""

    def draw(sheet, middle):
        x, y = middle
        sheet.box(x - width, y - height, x + width, y + height, "concrete")
        sheet.box(x - width + 60, y - height + 60, x + width - 60, y + height - 60, "stirrups")
        for i in range(across):
            for j in range(up):
                if i in (0, across - 1) or j in (0, up - 1):
                    shares = (2 * i / (across - 1) - 1, 2 * j / (up - 1) - 1)
                    sheet.dot((x + shares[0] * (width - 90), y + shares[1] * (height - 90)), 20)

    return draw


def section_alone(title, x=0, sheet=None, bars=("2%%c14", "3%%c18"), stirrups="%%c6a150"):
    """220×350, with two bars at the top and as many at the bottom as their callout says."""
    sheet = sheet or drawn(notes=None)
    sheet.box(x - 220, -350, x + 220, 350, "concrete")
    sheet.box(x - 160, -290, x + 160, 290, "stirrups")
    for y, count, text in zip(
        (260, -260), (2, int(bars[-1][0]) if len(bars) > 1 else 2), (*bars, ""), strict=False
    ):
        for i in range(count):
            sheet.dot((x - 130 + 260 * i / (count - 1), y), 18)
        if text:
            sheet.callout(text, "", "", (x + 130, y), (x + 400, 1.6 * y))
    sheet.callout(stirrups, "", "", (x + 160, 0), (x + 400, 60))
    sheet.dimension((x - 220, -350), (x + 220, -350), -650, scale=2)
    sheet.dimension((x - 220, -350), (x - 220, 350), x - 500, upright=True, scale=2)
    sheet.text(title, (x, -1000), 1.7, centred=True)
    return sheet


FACES = [(0, 400), (5400, 5800)]  # of the frame's columns
FLOORS = [(3000, 3500), (6500, 7000)]  # the soffit and the top of its beams


def frame(marks=(), **style):
    """KHUNG K2: one bay and two storeys, with no marks but those given for its columns.

    Beams are 220×500, with 2Ø18 over 3Ø20. Columns are 300×400, with 6Ø22, and ties through the joints.
    """
    sheet = drawn(notes=None, **style)
    for number, (left, right) in enumerate(FACES):
        _frame_column(sheet, left, right, outside=(left, right)[number])
    for (left, _), mark in zip(FACES, marks, strict=False):
        sheet.text(mark, (left - 400, 1500))
    for soffit, top in FLOORS:
        _frame_beam(sheet, soffit, top)
    sheet.text("KHUNG K2", (2900, -1500), 2, centred=True)
    sheet.section(
        "1", (9000, 5500), 220, 500, [("1", 2, 18, True, 2), ("2", 3, 20, False, 3)], (8, 200, "3", 25)
    )
    sheet.section(
        "2", (9000, 1500), 400, 300, [("4", 3, 22, True, 3), ("4", 3, 22, False, 3)], (6, 150, "5", 25)
    )
    return sheet


def _frame_column(sheet, left, right, outside):
    h, inside = sheet.letter, left + right - outside
    out = 1 if outside == right else -1
    sheet.line([(outside, -500), (outside, FLOORS[-1][1])], "concrete")
    sheet.line([(left - 400, 0), (right + 400, 0)], "concrete")
    for x in (left + 45, right - 45):
        sheet.line([(x, -450), (x, FLOORS[-1][1] - 30)], "bars")
    for level in range(100, FLOORS[-1][1] - 50, 150):
        sheet.line([(left + 28, level), (right - 28, level)], "stirrups")
    for base, (soffit, _) in zip((0, FLOORS[0][1]), FLOORS, strict=True):
        sheet.line([(inside, base), (inside, soffit)], "concrete")
        ends = [(outside + out * 6 * h, level) for level in (base, soffit)]
        sheet.dimension(*ends, outside + out * 8 * h, upright=True, text="%%c6a150")
        sheet.dimension(*ends, outside + out * 11 * h, upright=True)
        sheet.callout("6%%c22", "", "4", (right - 45, base + 1000), (right + 2 * h, base + 1100))
        for x in (left - 3 * h, right + h):
            sheet.line([(x, base + 1900), (x + 2 * h, base + 1900)], "notes")
            sheet.text("2", (x + 0.6 * h, base + 1900 + 0.4 * h))


def _frame_beam(sheet, soffit, top):
    h, (_, start), (end, far) = sheet.letter, *FACES
    sheet.line([(start, soffit), (end, soffit)], "concrete")
    sheet.line([(0, top), (far, top)] if top == FLOORS[-1][1] else [(start, top), (end, top)], "concrete")
    sheet.line([(80, top - 300), (80, top - 43), (far - 80, top - 43), (far - 80, top - 300)], "bars")
    sheet.line([(100, soffit + 43), (far - 100, soffit + 43)], "bars")
    sheet.callout("2%%c18", "", "1", (2000, top - 43), (2000, top + 3 * h))
    sheet.callout("3%%c20", "", "2", (3500, soffit + 43), (3500, soffit - 2.6 * h))
    for (low, high), spacing in zip(
        pairwise([start, start + 1250, end - 1250, end]), (100, 200, 100), strict=True
    ):
        for x in range(low + 50, high, spacing):
            sheet.line([(x, soffit + 28), (x, top - 28)], "stirrups")
        ends = [(x, soffit - 5 * h) for x in (low, high)]
        sheet.dimension(*ends, soffit - 7 * h, text=f"%%c8a{spacing}")
        sheet.dimension(*ends, soffit - 10 * h)
    for level in (top + h, soffit - 3 * h):
        sheet.line([(2900, level), (2900, level + 2 * h)], "notes")
        sheet.text("1", (2900 + 0.4 * h, level + 0.5 * h))


def stated(member):
    """Its size, its stirrups as (Ø, spacing), and its bars as (role, count, Ø)."""
    zones = {(zone["diameter"], zone["spacing"]) for zone in member["stirrup_zones"]}
    bars = [
        (b["role"], b["count"], b["diameter"]) for b in member["bars"] if b["role"] not in ("stirrup", "link")
    ]
    return member["b"], member["h"], sorted(zones), sorted(bars)
