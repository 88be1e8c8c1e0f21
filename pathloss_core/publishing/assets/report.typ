#let dark-blue = rgb("#1f3864")
#let horizontalrule = line(length: 100%)
#let note(body) = block(above: 0.6em, text(8.5pt, body))
#let checksums(body) = {
  set list(spacing: 0.6em, marker: none, body-indent: 0pt)
  show raw: set text(6.5pt)
  text(8.5pt, body)
}
#let cover(body) = block(stroke: 0.6pt, inset: 9pt, width: 100%, {
  set table(fill: none, stroke: none)
  show table.cell: set text(10.5pt, weight: "regular")
  show table.cell.where(x: 0): set text(weight: "bold")
  body
})
#let long-table(body) = {
  show figure: set block(breakable: true)
  body
}

#set document(title: [$title$])
#set page(
  paper: "a4",
  margin: 20mm,
  footer: context align(right, text(8.5pt)[
    $if(footer)$#[$footer$] #h(0.5em) · #h(0.5em)$endif$ Page #counter(page).display("1 of 1", both: true)
  ]),
)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, lang: "en", region: "GB")
#set text(ligatures: false) // so that copied text is the text that was typed
#set smartquote(enabled: false)
#set list(spacing: 0.8em)
#show heading: set text(fill: dark-blue)
#show heading: set block(above: 1.4em, below: 0.8em)
#show heading.where(level: 1): set text(13.5pt)
#show heading.where(level: 2): set text(11.5pt)
#show math.equation.where(block: true): set text(9.5pt)
#show math.equation.where(block: true): set block(spacing: 0.95em)
#show raw: set text(8pt)
#show raw.where(block: true): set block(fill: luma(244), inset: 6pt, width: 100%)

// Captions carry their own numbers, which are the same in every format.
#set figure(numbering: none, gap: 0.5em)
#show figure: set block(above: 1.3em, below: 1.1em)
#show figure.caption: it => block(width: 100%, sticky: it.kind == table, align(left, text(9.5pt, it.body)))
#show figure.where(kind: table): set figure.caption(position: top)
#set table(
  inset: (x: 4pt, y: 3pt),
  stroke: (_, y) => (bottom: 0.3pt + luma(180)),
  fill: (_, y) => if y == 0 { rgb("#e9edf3") },
)
#set table.hline(stroke: 0.5pt)
#show table.cell: set text(8.5pt)
#show table.cell: set par(leading: 0.45em)
#set table.cell(breakable: false)
#show table.cell.where(y: 0): set text(weight: "bold")

#block(below: 1em, text(19pt, weight: "bold", fill: dark-blue)[$title$])
$if(subtitle)$
#block(below: 1.2em, text(12pt)[$subtitle$])
$endif$

$body$
