-- A figure: panels in rows and columns, with titles, colour bars and a key, written to a file.
local axes = require "triweave.plot.axes"
local errors = require "triweave.base.errors"
local known = require "triweave.plot.options"
local output = require "triweave.io.output"
local page = require "triweave.plot.page"

local figure = {}

local MARGIN, GUTTER, TITLE_HEIGHT, KEY_HEIGHT = 6, 6, 17, 16

-- Pixels to a point where no size is given, and the longest side that this may lead to.
local RESOLUTION, LONGEST_SIDE = 10 / 3, 3200

---@class triweave.plot.Panel
---@field width number that it would like, in points
---@field height number
---@field title? string
---@field scale? triweave.plot.Scale for a colour bar; neighbours in a row that have the same one share the bar
---@field key? triweave.plot.KeyEntry[]
---@field draw fun(sheet: triweave.plot.Page, cell: triweave.plot.Rectangle): triweave.plot.Drawn

---@class triweave.plot.Drawn
---@field area triweave.plot.Rectangle which the title stands over
---@field bar? triweave.plot.Rectangle which the colour bar stands beside; by default the area

---@class triweave.plot.KeyEntry
---@field text string
---@field line? triweave.Pen
---@field dot? triweave.Pen

---@class triweave.plot.Grid
---@field columns integer
---@field widths number[] per column
---@field bars number[] per column, the room for colour bars after it
---@field heights number[] per row
---@field titles number[] per row, the room for titles

---@param list number[]
---@return number
local function sum(list)
  local total = 0
  for _, value in ipairs(list) do
    total = total + value
  end
  return total
end

---@param panels triweave.plot.Panel[]
---@param i integer
---@param columns integer
---@return triweave.plot.Scale?
local function bar_after(panels, i, columns)
  local following = i % columns > 0 and panels[i + 1]
  return not (following and following.scale == panels[i].scale) and panels[i].scale or nil
end

---@param panels triweave.plot.Panel[]
---@param columns integer
---@return triweave.plot.Grid
local function measure(panels, columns)
  local grid = { columns = columns, widths = {}, bars = {}, heights = {}, titles = {} }
  for i, panel in ipairs(panels) do
    local row, column, scale = (i - 1) // columns + 1, (i - 1) % columns + 1, bar_after(panels, i, columns)
    grid.widths[column] = math.max(grid.widths[column] or 0, panel.width)
    grid.bars[column] = math.max(grid.bars[column] or 0, scale and axes.bar_width(scale, panel.height) or 0)
    grid.heights[row] = math.max(grid.heights[row] or 0, panel.height)
    grid.titles[row] = math.max(grid.titles[row] or 0, (panel.title or "") ~= "" and TITLE_HEIGHT or 0)
  end
  return grid
end

---@param panels triweave.plot.Panel[]
---@return triweave.plot.KeyEntry[]
local function gather_key(panels)
  local entries, seen = {}, {}
  for _, panel in ipairs(panels) do
    for _, entry in ipairs(panel.key or {}) do
      entries[#entries + 1] = not seen[entry.text] and entry or nil
      seen[entry.text] = true
    end
  end
  return entries
end

---@param sheet triweave.plot.Page
---@param entries triweave.plot.KeyEntry[]
---@param width number of the page
---@param y number
local function draw_key(sheet, entries, width, y)
  local lengths, signs = {}, {}
  for i, entry in ipairs(entries) do
    lengths[i], signs[i] = page.text_width(entry.text, page.TICK_SIZE), (entry.line or entry.dot) and 16 or 0
  end
  local fixed = sum(signs) + 10 * (#entries - 1)
  local squeeze = math.min(1, math.max(width - 2 * MARGIN - fixed, 10) / sum(lengths))
  local x = (width - fixed - squeeze * sum(lengths)) / 2
  for i, entry in ipairs(entries) do
    if entry.line then
      sheet.canvas:path({ x, y, x + 12, y }, entry.line)
    elseif entry.dot then
      sheet.canvas:circle(x + 9, y, 2.8, entry.dot)
    end
    sheet:text(entry.text, x + signs[i], y, { align = 0, room = squeeze * lengths[i] })
    x = x + signs[i] + squeeze * lengths[i] + 10
  end
end

---@param sheet triweave.plot.Page
---@param panels triweave.plot.Panel[]
---@param grid triweave.plot.Grid
---@param top number
local function draw_panels(sheet, panels, grid, top)
  local left, titles, highest = MARGIN, {}, math.huge
  for i, panel in ipairs(panels) do
    local row, column = (i - 1) // grid.columns + 1, (i - 1) % grid.columns + 1
    local cell = { left = left, top = top + grid.titles[row], width = grid.widths[column], height = grid.heights[row] }
    local drawn, scale = panel.draw(sheet, cell), bar_after(panels, i, grid.columns)
    local area, bar = drawn.area, drawn.bar or drawn.area
    local middle = area.left + area.width / 2
    local room = 2 * math.min(middle - cell.left, cell.left + cell.width + grid.bars[column] - middle)
    titles[column], highest = { text = panel.title or "", x = middle, room = room }, math.min(highest, area.top)
    if scale then
      local height = math.max(bar.height, math.min(cell.height - 8, 70))
      local bar_top = math.max(bar.top + (bar.height - height) / 2, cell.top + 4)
      axes.draw_bar(sheet, scale, bar.left + bar.width + 3, bar_top, height)
    end
    left = left + cell.width + grid.bars[column] + GUTTER
    if column == grid.columns or i == #panels then
      for _, title in ipairs(titles) do
        sheet:text(title.text, title.x, highest - 11, { size = page.TITLE_SIZE, room = title.room })
      end
      left, top, titles, highest = MARGIN, cell.top + cell.height + GUTTER, {}, math.huge
    end
  end
end

---The format that a path's extension names, or nil.
---@param path string
---@return "png"|"svg"|"pdf"|"html"|nil
function figure.format(path)
  return ({ png = "png", svg = "svg", pdf = "pdf", html = "html", htm = "html" })[output.extension(path)]
end

---Draw panels and write the file, whole or not at all.
---@param panels triweave.plot.Panel[]
---@param path string
---@param options { columns: integer?, title: string?, size: integer[]? }
function figure.write(panels, path, options)
  local file <close> = output.open(path)
  local grid, key = measure(panels, math.min(options.columns or 1, #panels)), gather_key(panels)
  local heading = (options.title or "") ~= "" and TITLE_HEIGHT + 3 or 0
  local width = 2 * MARGIN + sum(grid.widths) + sum(grid.bars) + GUTTER * (#grid.widths - 1)
  local height = 2 * MARGIN + sum(grid.heights) + sum(grid.titles) + GUTTER * (#grid.heights - 1)
  height = height + heading + (key[1] and KEY_HEIGHT or 0)

  local size = { table.unpack(options.size or {}) }
  local scale = size[1] and size[1] / width or math.min(RESOLUTION, LONGEST_SIDE / math.max(width, height))
  size = { size[1] or math.ceil(width * scale), size[2] or math.min(math.ceil(height * scale), known.LONGEST_SIDE) }
  -- The panels take up what a given size leaves over.
  scale = math.min(size[1] / width, size[2] / height)
  for column = 1, #grid.widths do
    grid.widths[column] = grid.widths[column] + (size[1] / scale - width) / #grid.widths
  end
  for row = 1, #grid.heights do
    grid.heights[row] = grid.heights[row] + (size[2] / scale - height) / #grid.heights
  end
  width, height = size[1] / scale, size[2] / scale

  local sheet <close> = page.new(figure.format(path) --[[@as "png"]], size[1], size[2], scale)
  sheet:text(options.title or "", width / 2, MARGIN + 7, { size = page.TITLE_SIZE + 1, room = width - 2 * MARGIN })
  draw_panels(sheet, panels, grid, MARGIN + heading)
  draw_key(sheet, key, width, height - MARGIN - 5)
  errors.need(file:write(sheet:finish()))
  errors.need(file:commit())
end

return figure
