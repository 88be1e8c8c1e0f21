#let dark-blue = rgb("#1f3864")
#let pale-blue = rgb("#e9edf3")
#let margin = 20mm
#let longest-without-contents = 6 // pages

#let horizontalrule = line(length: 100%, stroke: 0.5pt)
#let divider() = horizontalrule
#let numbered(number) = [#number#h(0.35em) ]
#let note(body) = block(above: 0.5em, text(8pt, body))
#let findings(body) = block(fill: pale-blue.lighten(45%), inset: 7pt, width: 100%, body)
#let references(body) = {
  set text(9pt)
  set par(hanging-indent: 1.7em, justify: false)
  set block(spacing: 0.65em)
  body
}
#let checksums(body) = {
  set list(spacing: 0.5em, marker: none, body-indent: 0pt)
  set par(justify: false)
  show raw: set text(6pt)
  text(8pt, body)
}
#let cover(body) = block(stroke: 0.6pt, inset: 8pt, width: 100%, {
  set table(fill: none, stroke: none)
  show table.cell: set text(10pt, weight: "regular")
  show table.cell.where(x: 0): set text(weight: "bold")
  body
})

// An item stands where it is cited. pdf.py reads the marks, and sets `float` or `lower-by` for a
// figure that would leave a gap at the foot of a page.
#let mark(name, what) = context [#metadata(
  (name, what, here().page(), (297mm - margin - here().position().y).pt()),
)<mark>]
#let cited(name) = block(height: 0pt, above: 0pt, below: 0.9em, mark(name, "cited"))
#let anchor(name) = [#mark(name, "start")#metadata(none)#label(name)]
#let item(name, float: false, lower-by: 0pt, body) = {
  let whole = block(breakable: false, width: 100%, spacing: 1.1em, {
    show image: it => if lower-by == 0pt { it } else {
      layout(room => scale(100% * (1 - lower-by / measure(it, ..room).height), reflow: true, it))
    }
    show figure: set block(spacing: 0pt)
    anchor(name)
    body
    place(bottom, mark(name, "end"))
  })
  if float { place(top, float: true, clearance: 1.3em, whole) } else { whole }
}
#let long-item(name, body) = block(width: 100%, spacing: 1.1em, {
  show figure: set block(spacing: 0pt)
  show figure.caption: it => block(width: 100%, sticky: true, anchor(name) + it)
  body
})

// The annexes begin a page, unless that would leave a few lines alone on one.
#let before-annexes() = {
  block(height: 0pt, spacing: 0pt)[#metadata(none)<body-end>]
  context if query(<body-end>).any(end => end.location().position().y > 85mm) { pagebreak(weak: true) }
}

#let contents() = context if counter(page).final().first() > longest-without-contents {
  let entries = query(heading).filter(each => each.level <= 2)
  let depth = if entries.len() > 44 { 1 } else { 2 }
  let entries = entries.filter(each => each.level <= depth)
  let entry(each) = block(spacing: 0.5em, pad(left: (each.level - 1) * 1.2em, link(each.location(), {
    set text(9pt, fill: black)
    set par(justify: false, leading: 0.4em)
    each.body
    box(width: 1fr, inset: (x: 3pt), repeat(gap: 2pt)[.])
    str(each.location().page())
  })))
  let half = calc.ceil(entries.len() / 2)
  block(breakable: false, above: 1.3em, below: 1.5em, {
    block(below: 0.7em, text(12.5pt, weight: "bold", fill: dark-blue)[Contents])
    let halves = (entries.slice(0, half), entries.slice(half))
    grid(columns: (1fr, 1fr), gutter: 2em, ..halves.map(each => each.map(entry).join()))
  })
}

#set document(title: sys.inputs.title, description: sys.inputs.description, keywords: sys.inputs.maker)
#set page(
  paper: "a4",
  margin: (x: margin, top: 18mm, bottom: margin),
  footer: context align(right, text(8pt)[
    $if(footer)$#[$footer$] #h(0.5em) · #h(0.5em)$endif$ Page #counter(page).display("1 of 1", both: true)
  ]),
)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10pt, lang: "en", region: "GB")
#set text(ligatures: false, hyphenate: false) // so that copied text is the text that was typed
#set smartquote(enabled: false)
#set par(leading: 0.55em, spacing: 0.9em)
#set list(spacing: 0.7em)
#set enum(spacing: 0.7em)
#show regex("[−+]?\\d[\\d.,]* (%|(dB[mi]?|[kMG]Hz|k?m)\\b)"): box // a number stays with its unit
#show link: set text(fill: rgb("#1a4f9c"))
#show heading: set text(10pt, fill: dark-blue)
#show heading: set block(above: 1.25em, below: 0.65em)
#show heading.where(level: 1): set text(12.5pt)
#show heading.where(level: 2): set text(11pt)
#show math.equation.where(block: true): set text(9pt)
#show math.equation.where(block: true): set block(spacing: 0.8em)
#show raw: set text(7.5pt)
#show raw.where(block: true): set block(fill: luma(244), inset: 5pt, width: 100%)

// Captions carry their own numbers, which are the same in every format.
#set figure(numbering: none, gap: 0.45em)
#show figure: set block(spacing: 1.1em)
#show figure.where(kind: table): set block(breakable: true)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: it => block(width: 100%, sticky: it.kind == table, align(left, text(9pt, it.body)))
#set table(
  inset: (x: 4.5pt, y: 2.7pt),
  stroke: (_, y) => (bottom: 0.3pt + luma(190)),
  fill: (_, y) => if y == 0 { pale-blue },
)
#set table.hline(stroke: 0.5pt)
#show table: set text(0.85em)
#show table.cell: set par(leading: 0.4em)
#set table.cell(breakable: false)
#show table.cell.where(y: 0): set text(weight: "bold")

#block(below: 0.9em, text(17pt, weight: "bold", fill: dark-blue)[$title$])
$if(subtitle)$
#block(below: 1.1em, text(11.5pt)[$subtitle$])
$endif$

$body$
#place({
  mark("", "end")
  context for each in query(heading.where(level: 1)).filter(each => each.has("label")) {
    [#metadata((str(each.label), "start", each.location().page(), 0))<mark>]
  }
})
