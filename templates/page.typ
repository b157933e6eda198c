// Sets the documents that arrive as JSON. Their text is only ever shown, never evaluated.
#let data = json(bytes(sys.inputs.data))
#let (paper, width, height) = if data.paper == "a4" { ("a4", 170mm, 245mm) } else { ("us-letter", 175mm, 228mm) }
#let fills = (wrong: rgb("#fdeaea"), carried: rgb("#fff6dd"), conflict: rgb("#fdeaea"))
#let rule = 0.4pt + luma(110)

#set document(title: data.documents.at(0).title, date: none)
#set page(paper: paper, margin: (x: 20mm, top: 24mm, bottom: 20mm))
#set text(font: "Libertinus Serif", size: 11pt)
#show heading: set block(above: 1.3em, below: 0.7em)

#let mono(body, size: 0.82em) = text(font: "DejaVu Sans Mono", size: size, hyphenate: false, body)

#let prose(spans) = for span in spans {
  if span.style == "code" { mono(span.text) }
  else if span.style == "strong" { strong(span.text) }
  else if span.style == "emphasis" { emph(span.text) }
  else if span.style == "link" { link(span.target, underline(span.text)) }
  else { span.text }
}

#let marked(cell, gap: linebreak()) = {
  cell.text.replace("  ", "\u{a0}\u{a0}")
  if cell.sign != "" { text(fill: rgb("#a31515"), weight: "bold", " " + cell.sign) }
  if cell.note != none { gap + text(fill: rgb("#0b5a2a"), underline(cell.note)) }
}

#let lines(cells) = cells.map(cell => marked(cell, gap: " ")).join(linebreak())

#let show-grid(it) = {
  let ruled = it.kind == "table"
  // The type shrinks until the table fits; beyond that, cells wrap.
  let size = calc.max(7pt, calc.min(9pt, width / (it.width * 0.61)))
  let body = table(
    columns: if it.blank { (1fr,) * it.header.len() } else { it.header.len() },
    inset: (x: 0.55em, y: if it.blank { 0.75em } else { 0.42em }),
    align: (x, _) => if ruled { center + horizon } else if x == it.right { right } else { left },
    stroke: (_, y) => if ruled { rule } else { (bottom: if y == 0 { 0.7pt } else { 0.3pt + luma(200) }) },
    table.header(
      ..it.groups.map(((title, span)) => table.cell(colspan: span, fill: luma(240), strong(title))),
      ..it.header.map(title => table.cell(fill: luma(240), strong(title))),
    ),
    ..it.rows.flatten().map(cell => table.cell(fill: fills.at(cell.flag, default: none), breakable: false, marked(cell))),
  )
  block(breakable: it.rows.len() > 22, if it.kind in ("table", "steps") { mono(body, size: size) } else { body })
}

#let show-states(it) = {
  let columns = calc.max(1, calc.min(4, calc.floor(width / (it.width * 4.9pt + 18pt))))
  let state(it) = block(stroke: rule, inset: 5pt, width: 100%, breakable: it.items.len() > 25, spacing: 0pt, {
    set block(spacing: 4pt)
    block(strong(lines(it.title)))
    block(lines(it.items.slice(0, it.kernel)))
    if it.kernel < it.items.len() { block(fill: luma(240), width: 100%, outset: (x: 4pt, y: 2pt), lines(it.items.slice(it.kernel))) }
    if it.transitions.len() > 0 { block(above: 6pt, text(fill: luma(70), lines(it.transitions))) }
  })
  set par(leading: 0.45em)
  mono(size: 8pt, grid(columns: (1fr,) * columns, gutter: 5pt, ..it.states.map(state)))
}

#let show-picture(it) = {
  let (across, down) = it.size.map(length => length * 0.72pt)
  let upright = calc.min(1, width / across, height * 0.92 / down)
  let turned = calc.min(1, height / across, width * 0.92 / down)
  let picture(scale) = align(center, image(bytes(it.svg), format: "svg", width: across * scale))
  if upright < 0.6 and turned > upright * 1.2 { page(flipped: true, picture(turned)) } else { picture(upright) }
}

#let show-block(it) = {
  if it.type == "heading" { heading(level: it.level - 1, it.text + h(1fr) + text(size: 10pt, weight: "regular", it.aside)) }
  else if it.type == "paragraph" { block(sticky: true, prose(it.text)) }
  else if it.type == "hint" { block(sticky: true, text(size: 9.5pt, fill: luma(60), prose(it.text))) }
  else if it.type == "callout" { block(stroke: (left: 2pt + rgb("#1f4e79")), inset: (left: 8pt, y: 3pt), prose(it.text)) }
  else if it.type == "list" { (if it.ordered { enum } else { list })(..it.items.map(prose)) }
  else if it.type == "lines" { block(inset: (left: 1em), mono(lines(it.lines))) }
  else if it.type == "productions" {
    let cells = it.rows.map(((label, head, body)) => ("(" + label + ")", head, "→ " + body)).flatten()
    block(inset: (left: 1em), breakable: it.rows.len() > 15, mono(grid(columns: 3, align: (right, left, left), column-gutter: 0.7em, row-gutter: 0.6em, ..cells)))
  }
  else if it.type == "grid" { show-grid(it) }
  else if it.type == "states" { show-states(it) }
  else if it.type == "picture" { show-picture(it) }
  else if it.type == "room" {
    table(columns: 1fr, rows: 8mm, align: bottom, stroke: (x: none, top: none, bottom: 0.3pt + luma(160)), ..range(it.count).map(row => mono(it.lines.at(row, default: ""))))
  }
}

#for (number, it) in data.documents.enumerate() {
  // Each student starts on the front of a leaf, so that printing on both sides keeps them apart.
  if number > 0 { pagebreak(to: "odd") }
  set text(lang: it.language)
  set page(header: text(size: 9pt, it.student_name + "  " + mono(it.student_id) + h(1fr) + context counter(page).display()))
  counter(page).update(1)
  block(below: 0.8em, text(size: 19pt, weight: "bold", it.title))
  if it.details.len() > 0 { block(it.details.join("  ·  ")) }
  line(length: 100%, stroke: 0.8pt)
  for part in it.blocks { show-block(part) }
}
