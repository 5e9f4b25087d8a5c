-- Line breaks and accents that browsers get wrong, and the numbers of captions.

local LONGEST_UNBROKEN_CODE = 32 -- characters that fit across a phone

local function unbroken(inlines)
  return pandoc.Span(inlines, { class = "unbroken" })
end

local function is_atom(inline)
  return (inline.t == "Math" and inline.mathtype == "InlineMath")
    or (inline.t == "Str" and inline.text:find("^%d%d%d%d%-%d%d%-%d%d$"))
    or (inline.t == "Code" and #inline.text <= LONGEST_UNBROKEN_CODE)
end

-- Keep a formula, a date or a short piece of code on one line with the punctuation beside it.
local function glue(inlines)
  local result, i = pandoc.Inlines({}), 1
  while i <= #inlines do
    if is_atom(inlines[i]) then
      local group = pandoc.Inlines({ inlines[i] })
      if #result > 0 and result[#result].t == "Str" then
        group:insert(1, result:remove())
      end
      if inlines[i + 1] and inlines[i + 1].t == "Str" then
        i = i + 1
        group:insert(inlines[i])
      end
      result:insert(unbroken(group))
    else
      result:insert(inlines[i])
    end
    i = i + 1
  end
  return result
end

local function html(inline)
  local options = { html_math_method = "mathml", wrap_text = "none" }
  return pandoc.write(pandoc.Pandoc(pandoc.Plain(inline)), "html", options)
end

-- Longer code may break at its spaces, but not inside a flag such as --window.
local function keep_flags(code)
  if #code.text > LONGEST_UNBROKEN_CODE and code.text:find(" %-") then
    local text = html(code):gsub(" (%-[%w-]+)", ' <span class="unbroken">%1</span>')
    return pandoc.RawInline("html", text)
  end
end

-- Pandoc's hat is a combining character, which Chromium flattens into a bar.
local function raise_hats(math)
  if math.text:find("hat") then
    local text = html(math):gsub("<mo[^>]*>\u{302}</mo>", '<mo class="hat">\u{2c6}</mo>')
    return pandoc.RawInline("html", text)
  end
end

-- "Figure 3.1", which cannot be mistaken for the paper's Figure 1.
local function number_by_chapter(document)
  local chapter = document.meta["chapter-number"]
  return chapter and document:walk({
    Inlines = function(words)
      local kind = #words > 2 and words[2].text == "\u{a0}" and words[1].text
      if kind == "Figure" or kind == "Table" then
        words:insert(3, pandoc.Str(pandoc.utils.stringify(chapter) .. "."))
        return words
      end
    end,
  })
end

return { { Pandoc = number_by_chapter }, { Inlines = glue }, { Code = keep_flags, Math = raise_hats } }
