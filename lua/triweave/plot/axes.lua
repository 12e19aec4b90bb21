-- Flat axes: the frame, ticks and names of a map or a line plot, and the colour bar.
local page = require "triweave.plot.page"
local ticks = require "triweave.plot.ticks"

local axes = {}

local TICK, GAP = 3, 2.5
local PEN = { stroke = page.INK, width = 0.6 }
local FINE_PEN = { stroke = page.INK, width = 0.4 }
local GRID_PEN = { stroke = 0xE3E3E3, width = 0.5 }

---@class triweave.plot.Axis
---@field low number
---@field high number
---@field name string
---@field log? boolean the ends are logarithms
---@field whole? boolean ticks between integers would mean nothing

---@class triweave.plot.Axes
---@field area triweave.plot.Rectangle
---@field x triweave.plot.Axis
---@field y triweave.plot.Axis
---@field x_ticks triweave.plot.Ticks
---@field y_ticks triweave.plot.Ticks
local Axes = {}
Axes.__index = Axes

axes.BOTTOM_MARGIN, axes.TOP_MARGIN = 30, 5

---@param label string
---@return number
local function room_across(label)
  return math.max(page.text_width(label, page.TICK_SIZE) + 9, 28)
end

---@return number
local function room_down()
  return 21
end

---@param axis triweave.plot.Axis
---@param length number
---@param room fun(label: string): number
---@return triweave.plot.Ticks
local function ticks_of(axis, length, room)
  local unit = axis.whole and 0.999 * length / (axis.high - axis.low) or 0
  return (axis.log and ticks.logarithmic or ticks.linear)(axis.low, axis.high, length, function(label)
    return math.max(room(label), unit)
  end)
end

---@param axis triweave.plot.Axis
---@param length number
---@return triweave.plot.Ticks
function axes.upright_ticks(axis, length)
  return ticks_of(axis, length, room_down)
end

---The length of the longest label.
---@param marks triweave.plot.Ticks
---@return number
function axes.widest(marks)
  local widest = 0
  for _, label in ipairs(marks.labels) do
    widest = math.max(widest, page.text_width(label, page.TICK_SIZE))
  end
  return widest
end

---The room that axes need to the left and to the right of an area of this size.
---@param x triweave.plot.Axis
---@param y triweave.plot.Axis
---@param width number
---@param height number
---@return number left
---@return number right
function axes.side_margins(x, y, width, height)
  local across, overhang = ticks_of(x, width, room_across), 0
  if across.values[1] then
    local beyond = (x.high - across.values[#across.values]) / (x.high - x.low) * width
    overhang = page.text_width(across.labels[#across.labels], page.TICK_SIZE) / 2 - beyond
  end
  return axes.widest(axes.upright_ticks(y, height)) + 23, math.max(overhang, 0) + 4
end

---Fit axes into a cell.
---@param x triweave.plot.Axis
---@param y triweave.plot.Axis
---@param cell triweave.plot.Rectangle
---@param aspect? number the area's width over its height; by default it fills the cell
---@return triweave.plot.Axes
function axes.new(x, y, cell, aspect)
  local free_height = math.max(cell.height - axes.TOP_MARGIN - axes.BOTTOM_MARGIN, 10)
  local width, height, left, right = cell.width, free_height, 0, 0
  for _ = 1, 3 do
    left, right = axes.side_margins(x, y, width, height)
    width = math.max(cell.width - left - right, 10)
    if aspect then
      width = math.min(width, free_height * aspect)
      height = width / aspect
    end
  end
  local area = {
    left = cell.left + (cell.width + left - right - width) / 2,
    top = cell.top + axes.TOP_MARGIN + (free_height - height) / 2,
    width = width,
    height = height,
  }
  local x_ticks, y_ticks = ticks_of(x, width, room_across), axes.upright_ticks(y, height)
  return setmetatable({ area = area, x = x, y = y, x_ticks = x_ticks, y_ticks = y_ticks }, Axes)
end

---@param x number
---@return number
function Axes:across(x)
  return self.area.left + (x - self.x.low) / (self.x.high - self.x.low) * self.area.width
end

---@param y number
---@return number
function Axes:down(y)
  return self.area.top + (self.y.high - y) / (self.y.high - self.y.low) * self.area.height
end

---@param sheet triweave.plot.Page
function Axes:draw_grid(sheet)
  local area = self.area
  for _, x in ipairs(self.x_ticks.values) do
    sheet.canvas:path({ self:across(x), area.top, self:across(x), area.top + area.height }, GRID_PEN)
  end
  for _, y in ipairs(self.y_ticks.values) do
    sheet.canvas:path({ area.left, self:down(y), area.left + area.width, self:down(y) }, GRID_PEN)
  end
end

---The style of a name beside an upright axis. A single letter reads better unturned.
---@param name string
---@param room number
---@return triweave.plot.TextStyle
local function upright(name, room)
  return { size = page.LABEL_SIZE, angle = utf8.len(name) == 1 and 0 or math.pi / 2, room = room }
end

---@param sheet triweave.plot.Page
function Axes:draw_frame(sheet)
  local area, canvas = self.area, sheet.canvas
  local left, bottom = area.left, area.top + area.height
  sheet:rectangle(area, PEN)
  for i, x in ipairs(self.x_ticks.values) do
    canvas:path({ self:across(x), bottom, self:across(x), bottom + TICK }, PEN)
    sheet:text(self.x_ticks.labels[i], self:across(x), bottom + TICK + GAP + 3.5, {})
  end
  for i, y in ipairs(self.y_ticks.values) do
    canvas:path({ left, self:down(y), left - TICK, self:down(y) }, PEN)
    sheet:text(self.y_ticks.labels[i], left - TICK - GAP, self:down(y), { align = 1 })
  end
  for _, x in ipairs(self.x_ticks.minor or {}) do
    canvas:path({ self:across(x), bottom, self:across(x), bottom + TICK / 2 }, FINE_PEN)
  end
  for _, y in ipairs(self.y_ticks.minor or {}) do
    canvas:path({ left, self:down(y), left - TICK / 2, self:down(y) }, FINE_PEN)
  end
  local style = { size = page.LABEL_SIZE, room = area.width + 30 }
  sheet:text(self.x.name .. self.x_ticks.suffix, left + area.width / 2, bottom + 22, style)
  style = upright(self.y.name .. self.y_ticks.suffix, area.height + 30)
  sheet:text(self.y.name .. self.y_ticks.suffix, left - axes.widest(self.y_ticks) - 15, bottom - area.height / 2, style)
end

local BAR_GAP, BAR_WIDTH, POINTER = 8, 9, 7

---The room that a colour bar of this height needs.
---@param scale triweave.plot.Scale
---@param height number
---@return number
function axes.bar_width(scale, height)
  return BAR_GAP + BAR_WIDTH + axes.widest(axes.upright_ticks(scale, height)) + 23
end

---Draw a colour bar. An end that some values pass is pointed.
---@param sheet triweave.plot.Page
---@param scale triweave.plot.Scale
---@param left number of its room
---@param top number
---@param height number
function axes.draw_bar(sheet, scale, left, top, height)
  left = left + BAR_GAP
  local canvas, right, middle = sheet.canvas, left + BAR_WIDTH, left + BAR_WIDTH / 2
  local marks = axes.upright_ticks(scale, height)
  local upper, lower = top + (scale.over and POINTER or 0), top + height - (scale.under and POINTER or 0)
  canvas:path(
    { left, upper + 0.5, left, upper, middle, top, right, upper, right, upper + 0.5 },
    { fill = scale.palette[256] }
  )
  canvas:path(
    { left, lower - 0.5, left, lower, middle, top + height, right, lower, right, lower - 0.5 },
    { fill = scale.palette[1] }
  )
  canvas:ramp(left, upper, BAR_WIDTH, lower - upper, scale)
  canvas:path(
    { left, upper, middle, top, right, upper, right, lower, middle, top + height, left, lower, left, upper },
    PEN
  )
  for i, value in ipairs(marks.values) do
    local y = lower + (value - scale.low) / (scale.high - scale.low) * (upper - lower)
    canvas:path({ right, y, right + TICK, y }, PEN)
    sheet:text(marks.labels[i], right + TICK + GAP, y, { align = 0 })
  end
  local style = upright(scale.name .. marks.suffix, height + 40)
  sheet:text(scale.name .. marks.suffix, right + axes.widest(marks) + 15, top + height / 2, style)
end

return axes
