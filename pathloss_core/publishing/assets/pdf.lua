-- Hands the parts of a report to the functions of report.typ.

local LONGEST_UNBROKEN_TABLE = 12 -- rows
local MOST_CHARACTERS_UNBROKEN = 1400
local styled = { note = true, checksums = true, cover = true, findings = true, references = true }

local function raw(text) return pandoc.RawBlock("typst", text) end

local function inside(call, blocks)
  return pandoc.Blocks(raw("#" .. call .. "[")) .. pandoc.Blocks(blocks) .. { raw("]") }
end

local function is_long(table)
  local rows = 0
  for _, body in ipairs(table.bodies) do rows = rows + #body.body end
  return rows > LONGEST_UNBROKEN_TABLE or #pandoc.utils.stringify(table) > MOST_CHARACTERS_UNBROKEN
end

local function set_item(div, may_float)
  local first = div.content[1]
  if first.t == "Table" and is_long(first) then
    return inside(("long-item(<%s>)"):format(div.identifier), div.content)
  end
  return inside(("item(%q, may-float: %s)"):format(div.identifier, may_float), div.content)
end

local function set_blocks(document)
  local blocks, past_first_page = pandoc.Blocks({}), false
  for position, block in ipairs(document.blocks) do
    local class = block.classes and block.classes[1]
    if block.t == "Div" and class == "item" then
      blocks:extend(set_item(block, past_first_page and document.blocks[position - 1].t ~= "Header"))
    elseif block.t == "Div" and class == "contents" then
      past_first_page = true
      blocks:insert(raw("#contents()"))
    elseif block.t == "Table" and not is_long(block) then
      blocks:extend(inside("block(breakable: false)", { block }))
    else
      if block.t == "Header" and block.classes:includes("new-page") then
        blocks:insert(raw("#pagebreak(weak: true)"))
      end
      blocks:insert(block)
    end
  end
  document.blocks = blocks
  return document
end

local function Div(div)
  if styled[div.classes[1]] then return inside(div.classes[1], div.content) end
end

local function Header(header)
  if header.attributes.number then
    header.content:insert(1, pandoc.RawInline("typst", ("#numbered(%q);"):format(header.attributes.number)))
    return header
  end
end

local function Span(span)
  if span.classes:includes("label") and span.content[1].text:find("^%a") then
    return pandoc.Strong(span.content)
  end
end

-- Typst has shorthands for dashes, dots and soft hyphens, which a string literal turns off.
local function Str(word)
  if word.text:find("%-[-?]") or word.text:find("%.%.%.") then
    return pandoc.RawInline("typst", '#"' .. word.text:gsub('[\\"]', "\\%0") .. '";')
  end
end

return { { Pandoc = set_blocks }, { Div = Div, Header = Header, Span = Span, Str = Str } }
