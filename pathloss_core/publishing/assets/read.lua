-- Reads what a notebook holds in other languages, and makes every link and picture safe to write.

local JUPYTER = "markdown+lists_without_preceding_blankline+autolink_bare_uris-smart-citations"
  .. "-yaml_metadata_block-pandoc_title_block-raw_attribute-auto_identifiers-implicit_figures"
  .. "-blank_before_blockquote-blank_before_header-fancy_lists-example_lists-subscript-superscript"
  .. "-fenced_divs-bracketed_spans-simple_tables-multiline_tables-latex_macros"
  .. "-footnotes-inline_notes"
local HTML = "html-native_divs-native_spans-auto_identifiers"

local function holds_html(blocks)
  local found = false
  local function look(raw) found = found or raw.format == "html" end
  blocks:walk({ RawInline = look, RawBlock = look })
  return found
end

local function is_environment(raw)
  return raw.format == "tex" and raw.text:find("^\\begin{")
end

-- Pandoc would fetch what a frame shows.
local function read_html(page, extensions)
  local unframed = page:gsub("<(/?)[iI][fF][rR][aA][mM][eE]", "<%1span")
  return pandoc.read(unframed, HTML .. extensions).blocks
end

local function read_jupyter(text)
  local blocks = pandoc.read(text, JUPYTER).blocks:walk({
    RawBlock = function(raw)
      if is_environment(raw) then return pandoc.Para(pandoc.Math("DisplayMath", raw.text)) end
      if raw.format == "tex" then return pandoc.Para(raw.text) end
    end,
    RawInline = function(raw)
      if is_environment(raw) then return pandoc.Math("DisplayMath", raw.text) end
      if raw.format == "tex" then return pandoc.Inlines(raw.text) end
    end,
  })
  if not holds_html(blocks) then return blocks end
  -- Tags and Markdown nest in each other, so both go through HTML.
  local page = pandoc.write(pandoc.Pandoc(blocks), "html", { html_math_method = "mathjax" })
  return read_html(page, "+tex_math_single_backslash")
end

local function read_foreign(block)
  local language = block.attributes.read
  if not language then return nil end
  local readable, blocks = pcall(function()
    if language == "jupyter" then return read_jupyter(block.text) end
    if language == "latex" and block.text:find("^%s*%$\\displaystyle.*%$%s*$") then
      local formula = block.text:match("\\displaystyle(.*)%$")
      return pandoc.Blocks(pandoc.Para(pandoc.Math("DisplayMath", formula)))
    end
    if language == "html" then return read_html(block.text, "") end
    return pandoc.read(block.text, "latex-auto_identifiers").blocks
  end)
  if not readable or (#blocks == 0 and language == "latex") then
    return pandoc.CodeBlock(block.text)
  end
  -- Their own identifiers and classes could be taken for ours.
  local function bare(element)
    element.attr = pandoc.Attr()
    return element
  end
  local function content(element) return element.content end
  local function in_brackets(note)
    return pandoc.Inlines(" (") .. pandoc.utils.blocks_to_inlines(note.content) .. pandoc.Inlines(")")
  end
  return blocks:walk({
    Div = content, Span = content, Note = in_brackets,
    Header = bare, Table = bare, CodeBlock = bare, Figure = bare, Link = bare,
  })
end

-- MathJax knows some commands that pandoc does not.
local function plain_tex(math)
  math.text = math.text
    :gsub("\\tag%*?(%b{})", function(tag) return "\\qquad\\text{(" .. tag:sub(2, -2) .. ")}" end)
    :gsub("{\\rm%f[^%a]%s*", "\\mathrm{")
    :gsub("{\\bf%f[^%a]%s*", "\\mathbf{")
    :gsub("\\label%b{}", "")
  return math
end

local function checked_picture(image)
  local remote = image.src:find("^%a[%w+.-]+://") or image.src:find("^//")
  if image.src:find("^data:") or (not remote and pcall(pandoc.mediabag.fetch, image.src)) then
    return nil
  end
  local reason = remote and "is not fetched from the network" or "was not found"
  pandoc.log.warn("the picture " .. image.src .. " " .. reason)
  return pandoc.Emph("[Picture: " .. image.src .. "]")
end

local function number_references(div)
  if not div.classes:includes("references") then return nil end
  for number, entry in ipairs(div.content[1].content) do
    local label = pandoc.Span("[" .. number .. "]", { class = "label" })
    local line = pandoc.Para(pandoc.Inlines({ label, pandoc.Space() }) .. entry[1].content)
    div.content[number] = pandoc.Div(line, { id = "reference-" .. number })
  end
  return div
end

-- A link without a target becomes its text.
local function resolve_links(document)
  local targets, numbers = {}, {}
  document:walk({
    Div = function(div) targets[div.identifier] = div.identifier end,
    Header = function(header)
      local in_jupyter = pandoc.utils.stringify(header):gsub(" ", "-"):lower()
      targets[in_jupyter] = targets[in_jupyter] or header.identifier
      targets[header.identifier] = header.identifier
      numbers[header.identifier] = header.attributes.number
    end,
  })
  return document:walk({
    Link = function(link)
      if link.target == "" or link.target:lower():find("^%s*javascript:") then return link.content end
      if link.target:sub(1, 1) ~= "#" then return nil end
      local target = targets[link.target:sub(2):lower()]
      if not target or target == "" then return link.content end
      link.target = "#" .. target
      -- In a combined document, a report's annex has become a numbered section.
      if numbers[target] and pandoc.utils.stringify(link):find("^Annex %u$") then
        link.content = pandoc.Inlines("Section " .. numbers[target])
      end
      return link
    end,
  })
end

return {
  { CodeBlock = read_foreign },
  { Math = plain_tex, Image = checked_picture, Div = number_references },
  { Pandoc = resolve_links },
}
