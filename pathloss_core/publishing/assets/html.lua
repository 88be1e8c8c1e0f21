-- Section numbers, and the navigation that report.html shows beside the text.

local entries, has_formulas = pandoc.List(), false

function Header(header)
  if header.attributes.number then
    local number = pandoc.Span(header.attributes.number, { class = "number" })
    header.content = pandoc.Inlines({ number, pandoc.Space() }) .. header.content
    header.attributes.number = nil
  end
  if header.level <= 2 and header.identifier ~= "" then
    local text = header.content:walk({ Link = function(link) return link.content end })
    local class = "level-" .. header.level
    entries:insert(pandoc.Plain(pandoc.Link(text, "#" .. header.identifier, "", { class = class })))
  end
  header.level = math.min(header.level + 1, 6) -- the title is the page's only h1
  return header
end

function Div(div)
  if div.classes:includes("contents") then return {} end
end

-- A wide table scrolls by itself, so that the page fits a narrow screen.
function Table(table) return pandoc.Div(table, { class = "scrolls" }) end

-- Browsers put no space round the name of a function.
function Math(formula)
  has_formulas = true
  formula.text = formula.text:gsub("\\log%f[^%a_]", "\\,\\log\\,")
  return formula
end

function Pandoc(document)
  document.meta.formulas = has_formulas
  if #entries > 2 then document.meta.navigation = pandoc.Blocks(pandoc.BulletList(entries)) end
  return document
end
