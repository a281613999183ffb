// Sets the document tree that tracker/reporting/writers/pdf.py passes as JSON. Its strings are shown, never evaluated.
#let report = json(bytes(sys.inputs.report))
#let (ink, muted, rule, tint) = (rgb("#1c2733"), rgb("#5b6875"), rgb("#dbe1e7"), rgb("#f3f6f9"))
#let blue = rgb("#1f5a96")
#let colours = (good: rgb("#22764a"), bad: rgb("#b3261e"))
#let washes = (good: rgb("#eaf5ee"), bad: rgb("#fcedeb"))
#let fonts = json(bytes(sys.inputs.fonts))

#let styles = (
  bold: strong,
  italic: emph,
  sub: sub.with(typographic: false, size: 0.72em),
  sup: super.with(typographic: false, size: 0.72em),
  code: text.with(font: ("DejaVu Sans Mono", ..fonts)),
  good: text.with(fill: colours.good),
  bad: text.with(fill: colours.bad),
)

// An empty box lets a line break without adding a character to the text.
#let inline(runs) = [#for run in runs {
  run.styles.fold(run.pieces.map(text).join(box()), (body, style) => styles.at(style)(body))
}]

#let small(body) = text(size: 8pt, fill: muted, body)

#let set-table(node, gap) = block(above: gap, below: gap, breakable: not node.short, {
  if node.caption != () { block(sticky: true, below: 6pt, small(inline(node.caption))) }
  set text(size: node.size * 1pt)
  set par(leading: 0.55em)
  let signing = node.role == "signatures"
  let cell(it, body, tall: false) = {
    table.cell(align: if it.numeric { right } else { left }, breakable: tall, if it.bold { strong(body) } else { body })
  }
  let head = node.header.map(it => cell(it, inline(it.text)))
  table(
    columns: node.widths.map(width => width * 1fr),
    inset: (x, y) => (left: (report.padding + node.indents.at(x)) * 1pt, right: report.padding * 1pt,
      y: if signing and (y > 0 or head == ()) { 9pt } else { 4pt }),
    align: (_, y) => if y == 0 and head != () { bottom } else { top },
    fill: (_, y) => if y == 0 and head != () { tint },
    stroke: (_, y) => if signing { 0.5pt + muted } else {
      (bottom: 0.5pt + if y == 0 and head != () { muted } else { rule })
    },
    ..if head != () { (table.header(..head),) },
    ..node.rows.zip(node.tall).map(((row, tall)) => row.enumerate().map(((x, it)) => {
      cell(it, tall: tall, text(fill: if node.role == "facts" and x == 0 { muted } else { ink }, inline(it.text)))
    })).flatten(),
  )
})

#let set-headline(items) = block(above: 10pt, below: 12pt, breakable: false, grid(
  columns: (1fr,) * calc.min(items.len(), 5), gutter: 6pt, fill: tint, inset: 7pt,
  ..items.map(runs => {
    block(below: 6pt, text(size: 15pt, fill: blue, inline(runs.slice(0, calc.min(1, runs.len())))))
    small(inline(runs.slice(calc.min(1, runs.len()))))
  }),
))

#let set-heading(node) = if node.level == 1 {
  // A long title must not push the verdict off the first page.
  let long = node.text.map(run => run.pieces.sum().clusters().len()).sum(default: 0) > 56
  block(width: 100%, above: 8pt, below: 8pt, inset: (bottom: 8pt), stroke: (bottom: 1.5pt + blue),
    text(size: if long { 12pt } else { 15pt }, strong(inline(node.text))))
} else if node.number == "" {
  block(sticky: true, above: 12pt, below: 7pt, text(size: 10pt, strong(inline(node.text))))
} else {
  heading(level: node.level - 1, numbering: (..) => node.number, inline(node.text))
}

#let set-block(node, on-cover: false, nested: false) = {
  let inner(blocks, cover: on-cover) = blocks.map(set-block.with(on-cover: cover, nested: true))
  let kind = node.at("is")
  if kind == "heading" { set-heading(node) }
  else if kind == "paragraph" {
    let body = inline(node.text)
    if node.role == "kind" { par(text(size: 11pt, fill: blue, strong(body))) }
    else if node.role == "byline" { par(text(fill: muted, body)) }
    else if node.role == "remark" { par(small(body)) }
    else { par(body) }
  }
  else if kind == "list" { (if node.ordered { enum } else { list })(..node.items.map(inline)) }
  else if kind == "headline" { set-headline(node.items) }
  else if kind == "table" { set-table(node, if on-cover { 7pt } else { 13pt }) }
  else if kind == "figure" {
    block(breakable: false, above: 8pt, below: 8pt, {
      image(node.file, width: node.width * 1pt, alt: node.alt)
      if node.caption != () { block(above: 4pt, small(inline(node.caption))) }
    })
  }
  else if kind == "panels" { grid(columns: (1fr, 1fr), gutter: 12pt, ..inner(node.blocks)) }
  else if kind == "callout" and node.verdict == "" {
    block(width: 100%, inset: 8pt, fill: rgb("#fdf8ee"), stroke: (left: 2pt + rgb("#c98a1b")), {
      set text(size: 8.3pt)
      for (place, part) in inner(node.blocks).enumerate() { block(sticky: place == 0 and node.blocks.len() > 1, part) }
    })
  }
  else if kind == "callout" {
    let colour = colours.at(node.verdict)
    block(width: 100%, above: 10pt, below: 10pt, inset: 9pt, fill: washes.at(node.verdict), stroke: (left: 5pt + colour),
      for (place, part) in inner(node.blocks).enumerate() {
        if place == 0 { text(size: 13pt, fill: colour, part) } else { part }
      })
  }
  else if kind == "cover" {
    set par(spacing: 0.85em)
    inner(node.blocks, cover: true).join()
    if not nested { pagebreak(weak: true) }
  }
  else if kind == "letterhead" {
    let (left-side, right-side) = node.sides.map(side => inner(side).join())
    block(below: 10pt, grid(columns: node.shares.map(share => share * 1fr), align: (left, right), left-side, right-side))
  }
  else if kind == "annexes" {
    if not nested { pagebreak(weak: true) }
    block(sticky: true, text(size: 14pt, fill: blue, strong(inline(node.text))))
  }
  else if kind == "contents" {
    block(sticky: true, above: 20pt, below: 12pt, text(size: 13pt, strong(inline(node.text))))
    outline(title: none, indent: 22pt)
    let parts = report.parts
    if not nested and parts.len() == 1 and parts.first().blocks.any(it => it.at("is") == "cover") { pagebreak(weak: true) }
  }
}

#set document(title: report.title, date: datetime(year: 1970, month: 1, day: 1, hour: 0, minute: 0, second: 0)
  + duration(seconds: report.recorded))
// Ligatures and hyphens would change the text that a reader copies or searches for.
#set text(font: fonts, size: 9pt, fill: ink, lang: report.language, ligatures: false, hyphenate: false, overhang: false)
#set par(leading: 0.68em, spacing: 1.05em)
#set list(indent: 4pt, spacing: 0.8em)
#set enum(indent: 4pt, spacing: 0.8em)
#set page(paper: "a4", margin: (x: report.margin * 1pt, top: 44pt, bottom: 56pt), footer: context {
  set text(size: 7.5pt, fill: muted)
  let numbers = (page: here().page(), pages: counter(page).final().first())
  let paging = report.paging.enumerate().map(((at, word)) => if calc.odd(at) { str(numbers.at(word)) } else { word })
  grid(columns: (1fr, auto), column-gutter: 16pt, inset: (top: 6pt), grid.hline(stroke: 0.5pt + rule),
    inline(report.stamp), paging.join())
})
#show heading: it => block(sticky: true, above: if it.level == 1 { 22pt } else { 16pt }, below: 9pt, {
  set text(size: if it.level == 1 { 13pt } else { 10.5pt })
  grid(columns: 2, column-gutter: 9pt, text(fill: blue, (it.numbering)()), it.body)
})
#show outline.entry: it => link(it.element.location(), it.indented(text(fill: blue, it.prefix()), it.inner(), gap: 10pt))
#show outline.entry.where(level: 1): set block(above: 7pt)
#set outline.entry(fill: text(fill: muted, repeat(gap: 2pt)[.]))

#for part in report.parts {
  page(flipped: part.flipped, for (node, leads) in part.blocks.zip(part.lead-ins) {
    if leads { block(sticky: true, above: 9pt, set-block(node)) } else { set-block(node) }
  })
}
