-- Hands the parts of a report to the functions of report.typ.

local LONGEST_UNBROKEN_TABLE = 12 -- rows
local MOST_CHARACTERS_UNBROKEN = 1400
local CHARACTERS_ACROSS = 120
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

-- A line that ends in a colon, or a short sentence before a table, stays with what follows.
local function announces(paragraph, following)
  local text = pandoc.utils.stringify(paragraph)
  local table_follows = following and following.t == "Div" and following.identifier:find("table")
  return #text < 240 and (table_follows or text:find(":$"))
end

local function set_blocks(document)
  local blocks, past_first_page = pandoc.Blocks({}), false
  for position, block in ipairs(document.blocks) do
    local class = block.t == "Div" and block.classes[1]
    local following = document.blocks[position + 1]
    if class == "item" and block.content[1].t == "Table" and is_long(block.content[1]) then
      blocks:extend(inside(("long-item(%q)"):format(block.identifier), block.content))
    elseif class == "item" then
      -- A heading may stay behind its item only if text follows it.
      local under_heading = #blocks > 0 and blocks[#blocks].t == "Header"
      local is_figure = block.content[1].t == "Figure"
      if is_figure and past_first_page and (not under_heading or (following and following.t == "Para")) then
        local place = #blocks + 1
        while place > 1 and blocks[place - 1].t == "Header" do place = place - 1 end
        blocks:insert(place, raw(("#cited(%q)"):format(block.identifier)))
      end
      blocks:extend(inside(("item(%q)"):format(block.identifier), block.content))
    elseif class == "contents" then
      past_first_page = true
      blocks:insert(raw("#contents()"))
    elseif block.t == "Para" and announces(block, following) then
      blocks:extend(inside("block(sticky: true)", { block }))
    elseif block.t == "Table" and not is_long(block) then
      blocks:extend(inside("block(breakable: false, width: 100%)", { block }))
    else
      if block.t == "Header" and block.classes:includes("new-page") then
        blocks:insert(raw("#before-annexes()"))
      end
      blocks:insert(block)
    end
  end
  document.blocks = blocks
  return document
end

-- A table whose longest words do not fit side by side is set smaller.
local function Table(table)
  local longest, rows = {}, pandoc.List(table.head.rows)
  for _, body in ipairs(table.bodies) do rows:extend(body.body) end
  for _, row in ipairs(rows) do
    for column, cell in ipairs(row.cells) do
      for word in pandoc.utils.stringify(cell.contents):gmatch("[^ ]+") do
        longest[column] = math.max(longest[column] or 0, math.min(utf8.len(word) or 0, 30))
      end
    end
  end
  local needed = 0
  for _, length in pairs(longest) do needed = needed + length + 2 end
  if needed > CHARACTERS_ACROSS then
    local share = math.max(CHARACTERS_ACROSS / needed, 0.4)
    local rules = ("#[#set table(inset: (x: %.2fpt, y: 2.7pt));#show table: set text(%.2fem)")
    return { raw(rules:format(4.5 * share, share)), table, raw("]") }
  end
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

return { { Pandoc = set_blocks }, { Div = Div, Header = Header, Span = Span, Str = Str, Table = Table } }
