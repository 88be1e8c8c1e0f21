-- Word's styles and fields. Captions are SEQ fields, and references to them REF fields.
-- word/ replaces the marks <contents/> and <new-page/>.

local styles = { note = "Table Note", checksums = "Checksum", references = "Bibliography" }
local bookmarks = {}

local function raw(xml) return pandoc.RawInline("openxml", xml) end

local function run(content) return "<w:r>" .. content .. "</w:r>" end

local function text(words) return run('<w:t xml:space="preserve">' .. words .. "</w:t>") end

local function field(instruction, value)
  local function mark(kind) return run('<w:fldChar w:fldCharType="' .. kind .. '"/>') end
  local code = run('<w:instrText xml:space="preserve"> ' .. instruction .. " </w:instrText>")
  return mark("begin") .. code .. mark("separate") .. text(value) .. mark("end")
end

local function numbered(shown)
  local kind, number = shown:match("^(%a*)%D*(%d+)")
  if kind == "" then return text("[") .. field("SEQ Reference \\* ARABIC", number) .. text("]") end
  return text(kind .. " ") .. field("SEQ " .. kind .. " \\* ARABIC", number)
end

-- Bookmarks differ between reports, so that text from several can be pasted into one document.
local function mark_labels(document)
  local digest = pandoc.utils.sha1(pandoc.utils.stringify(document.blocks))
  local series, count, target = tonumber(digest:sub(1, 6), 16) % 90000 + 10000, 0, nil
  return document:walk({
    traverse = "topdown",
    Div = function(div)
      if div.identifier ~= "" then target = "#" .. div.identifier end
    end,
    Span = function(span)
      if not span.classes:includes("label") then return nil end
      count = count + 1
      local name, shown = ("_Ref%d%04d"):format(series, count), pandoc.utils.stringify(span)
      if target then bookmarks[target], target = { name = name, shown = shown }, nil end
      local start = ('<w:bookmarkStart w:id="%d" w:name="%s"/>'):format(100000 + count, name)
      return raw(start .. numbered(shown) .. ('<w:bookmarkEnd w:id="%d"/>'):format(100000 + count))
    end,
  })
end

local function Link(link)
  local bookmark = bookmarks[link.target]
  if bookmark and pandoc.utils.stringify(link) == bookmark.shown then
    return raw(field("REF " .. bookmark.name .. " \\h", bookmark.shown))
  end
end

local function Header(header)
  if header.attributes.number then
    header.content:insert(1, raw(text(header.attributes.number) .. run("<w:tab/>")))
  end
  if header.classes:includes("new-page") then header.content:insert(1, raw("<new-page/>")) end
  return header
end

local function Div(div)
  local class = div.classes[1]
  if class == "contents" then return pandoc.RawBlock("openxml", "<contents/>") end
  if not styles[class] then return nil end
  div.attributes["custom-style"] = styles[class]
  -- A list would bring its own style and indent.
  return div:walk({
    BulletList = function(list)
      return list.content:map(function(item) return pandoc.Para(item[1].content) end)
    end,
  })
end

return { { Pandoc = mark_labels }, { Link = Link, Header = Header, Div = Div } }
