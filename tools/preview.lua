-- The parts of Quarto's Markdown that the book uses: numbered references, callouts and links.

local names = { eq = "Equation", fig = "Figure", tbl = "Table" }
local counts, numbers = { eq = 0, fig = 0, tbl = 0 }, {}

local function html(text)
  return pandoc.RawBlock("html", text)
end

local function number(label)
  local kind = label:match("^%a+")
  counts[kind] = counts[kind] + 1
  numbers[label] = counts[kind]
  return counts[kind]
end

local function name(label)
  return names[label:match("^%a+")] .. "\u{a0}" .. numbers[label]
end

local function number_equations(inlines)
  for i = #inlines, 1, -1 do
    local at = inlines[i + 1] and inlines[i + 1].t == "Space" and i + 2 or i + 1
    local label = inlines[at] and inlines[at].t == "Str" and inlines[at].text:match("^{#(eq%-.*)}$")
    if label and inlines[i].t == "Math" and inlines[i].mathtype == "DisplayMath" then
      inlines[i] = pandoc.Span(inlines[i], { id = label, class = "equation" })
      inlines:remove(at)
    end
  end
  return inlines
end

local function tag_equation(span)
  if span.classes:includes("equation") then
    span.content:insert(pandoc.Span("(" .. number(span.identifier) .. ")"))
    return span
  end
end

local function float(div)
  local label = div.identifier
  if not (label:match("^fig%-") or label:match("^tbl%-")) then
    return nil
  end
  number(label)
  local text = #div.content > 1 and div.content:remove().content or pandoc.Inlines({})
  local body = div.content:walk({
    Image = function(image)
      image.caption = pandoc.utils.stringify(text)
      return image
    end,
  })
  local caption = pandoc.Plain(pandoc.Inlines({ pandoc.Strong(name(label) .. ":"), " " }) .. text)
  return pandoc.Figure(body, { caption }, { id = label })
end

local function number_table(block)
  if block.identifier:match("^tbl%-") then
    number(block.identifier)
    block.caption.long[1].content:insert(1, pandoc.Strong(name(block.identifier) .. ": "))
    return block
  end
end

local function callout(div)
  local class = div.classes[1] or ""
  if class ~= "folded" and not class:match("^callout%-") then
    return nil
  end
  local title = div.attributes.title or class:gsub("^callout%-(%a)", string.upper)
  local heading = pandoc.read(title).blocks[1].content
  if class == "folded" or div.attributes.collapse == "true" then
    local start = { html('<details class="' .. class .. '"><summary>'), pandoc.Plain(heading) }
    return pandoc.Blocks(start) .. { html("</summary>") } .. div.content .. { html("</details>") }
  end
  div.content:insert(1, pandoc.Div(pandoc.Plain(heading), { class = "callout-title" }))
  div.attributes = {}
  return div
end

-- As in a Quarto website, a label is known only on its own page.
local function reference(cite)
  if not names[cite.citations[1].id:match("^(%a+)%-")] then
    return nil
  end
  local links = pandoc.Inlines({})
  for i, citation in ipairs(cite.citations) do
    local label = citation.id
    links:extend(i > 1 and { ", " } or {})
    links:insert(pandoc.Link(numbers[label] and name(label) or "?@" .. label, "#" .. label))
  end
  return links
end

local function link(anchor)
  local folder, stem, suffix, fragment = anchor.target:match("^([^:#]-)([^/:#]+)%.(%a+)(#?.*)$")
  if suffix == "ipynb" or suffix == "qmd" then
    anchor.attributes.source = folder .. stem .. "." .. suffix
    anchor.target = folder .. stem:lower():gsub("^%d+%w*_", "") .. ".html" .. fragment
    return anchor
  end
end

local function references_heading(document)
  local cited, placed = false, false
  document.blocks:walk({
    Cite = function() cited = true end,
    Div = function(div) placed = placed or div.identifier == "refs" end,
  })
  if cited and not placed then
    document.blocks:insert(pandoc.Header(2, "References", { id = "references" }))
  end
  return document
end

return {
  { Inlines = number_equations },
  { Span = tag_equation, Div = float, Table = number_table },
  { Div = callout },
  { Cite = reference, Link = link, Pandoc = references_heading },
}
