-- What Markdown cannot say about layout, for each output format.

local page_break = {
  docx = pandoc.RawBlock("openxml", '<w:p><w:r><w:br w:type="page"/></w:r></w:p>'),
  typst = pandoc.RawBlock("typst", "#pagebreak(weak: true)"),
}
local word_styles = { note = "Table Note", checksums = "Checksum" }
local longest_unbroken_table = 16

function Header(header)
  if header.classes:includes("annex") and page_break[FORMAT] then
    return { page_break[FORMAT], header }
  end
end

function Div(div)
  local class = div.classes[1]
  if FORMAT == "docx" and word_styles[class] then
    div.attributes["custom-style"] = word_styles[class]
    -- A list would bring its own style and indent.
    return div:walk({
      BulletList = function(list)
        return list.content:map(function(item) return pandoc.Para(item[1].content) end)
      end,
    })
  elseif FORMAT == "typst" and (word_styles[class] or class == "cover") then
    div.content:insert(1, pandoc.RawBlock("typst", "#" .. class .. "["))
    div.content:insert(pandoc.RawBlock("typst", "]"))
    return div.content
  end
end

function Table(table)
  if FORMAT == "typst" and table.bodies[1] and #table.bodies[1].body > longest_unbroken_table then
    return { pandoc.RawBlock("typst", "#long-table["), table, pandoc.RawBlock("typst", "]") }
  end
end

-- Typst has shorthands for dashes, dots and soft hyphens, which a string literal turns off.
function Str(word)
  if FORMAT == "typst" and (word.text:find("%-[-?]") or word.text:find("%.%.%.")) then
    return pandoc.RawInline("typst", '#"' .. word.text:gsub('[\\"]', "\\%0") .. '";')
  end
end

-- Browsers put no space round the name of a function.
function Math(math)
  if FORMAT == "html" then
    math.text = math.text:gsub("\\log%f[^%a_]", "\\,\\log\\,")
    return math
  end
end
