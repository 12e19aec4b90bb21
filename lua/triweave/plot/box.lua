-- The box of a 3D view, in parallel projection: its far walls, ticks and names.
local page = require "triweave.plot.page"
local ticks = require "triweave.plot.ticks"

local box = {}

local AXIS_PEN = { stroke = page.INK, width = 0.6 }
local GRID_PEN = { stroke = 0xD9D9D9, width = 0.45 }
local WALL_PEN = { fill = 0xF7F7F7, stroke = 0xC8C8C8, width = 0.5 }
local TICK = 3

---@class triweave.plot.Box
---@field axes triweave.plot.Axis[] x, y and z
---@field right number[] unit vector
---@field up number[] unit vector
---@field eye number[] unit vector towards the viewer
---@field sides number[] the box's lengths in points
---@field centre number[] its middle on the page
---@field ticks triweave.plot.Ticks[]
---@field lines number[][] the axes and their ticks
---@field texts { text: string, x: number, y: number, half: number?, style: triweave.plot.TextStyle }[]
---@field area triweave.plot.Rectangle around the box alone
---@field reach number[] left, top, right and bottom of the box and its texts
local Box = {}
Box.__index = Box

---A place in the box, each coordinate from 0 to 1, on the page.
---@param place number[]
---@return number x
---@return number y
function Box:project(place)
  local x, y = self.centre[1], self.centre[2]
  for i = 1, 3 do
    local offset = (place[i] - 0.5) * self.sides[i]
    x, y = x + self.right[i] * offset, y - self.up[i] * offset
  end
  return x, y
end

---@param axis integer
---@param value number
---@return number
function Box:fraction(axis, value)
  return (value - self.axes[axis].low) / (self.axes[axis].high - self.axes[axis].low)
end

---@param place number[]
---@param axis integer
---@param fraction number
---@return number[]
local function moved(place, axis, fraction)
  local result = { table.unpack(place) }
  result[axis] = fraction
  return result
end

---@param x number
---@param y number
---@param half_width number
---@param half_height number
function Box:include(x, y, half_width, half_height)
  local reach = self.reach
  reach[1], reach[2] = math.min(reach[1], x - half_width), math.min(reach[2], y - half_height)
  reach[3], reach[4] = math.max(reach[3], x + half_width), math.max(reach[4], y + half_height)
end

---Add a tick's label, unless one of another axis is in the way.
---@param text string
---@param x number
---@param y number
---@param half number of its length
function Box:add_label(text, x, y, half)
  for _, other in ipairs(self.texts) do
    if other.half and math.abs(other.y - y) < 7.5 and math.abs(other.x - x) < other.half + half + 5 then
      return
    end
  end
  table.insert(self.texts, { text = text, x = x, y = y, half = half, style = {} })
  self:include(x, y, half, 4)
end

---Lay out the axis along the box's edge through a corner.
---@param axis integer
---@param corner number[]
function Box:add_axis(axis, corner)
  local x0, y0 = self:project(moved(corner, axis, 0))
  local x1, y1 = self:project(moved(corner, axis, 1))
  local length = math.sqrt((x1 - x0) ^ 2 + (y1 - y0) ^ 2)
  if length < 12 then -- seen end on
    self.ticks[axis] = { values = {}, labels = {}, suffix = "" }
    return
  end
  local dx, dy = (x1 - x0) / length, (y1 - y0) / length
  local outwards = (y0 - self.centre[2]) * dx - (x0 - self.centre[1]) * dy >= 0 and 1 or -1
  local nx, ny = -dy * outwards, dx * outwards
  local marks = ticks.linear(self.axes[axis].low, self.axes[axis].high, length, function(label)
    return math.max(math.min((page.text_width(label, page.TICK_SIZE) + 10) / math.abs(dx), 13 / math.abs(dy)), 16)
  end)
  self.ticks[axis] = marks
  table.insert(self.lines, { x0, y0, x1, y1 })

  local depth = 0
  for i, value in ipairs(marks.values) do
    local x, y = self:project(moved(corner, axis, self:fraction(axis, value)))
    table.insert(self.lines, { x, y, x + TICK * nx, y + TICK * ny })
    -- The label's nearest corner or side touches the place just beyond the tick.
    local half = page.text_width(marks.labels[i], page.TICK_SIZE) / 2
    local across = (TICK + 2.5) * nx + half * math.max(-1, math.min(1, 2.2 * nx))
    local down = (TICK + 2.5) * ny + 3.5 * math.max(-1, math.min(1, 2.2 * ny))
    if half > 0 then
      self:add_label(marks.labels[i], x + across, y + down, half)
    end
    depth = math.max(depth, across * nx + down * ny + half * math.abs(nx) + 3.5 * math.abs(ny))
  end

  local name, room = self.axes[axis].name .. marks.suffix, length + 30
  local half = math.min(page.text_width(name, page.LABEL_SIZE), room) / 2
  local angle = half < 6 and 0 or math.abs(dx) < 1e-6 and math.pi / 2 or math.atan(-dy / dx)
  local x, y = (x0 + x1) / 2 + (depth + 8) * nx, (y0 + y1) / 2 + (depth + 8) * ny
  table.insert(
    self.texts,
    { text = name, x = x, y = y, style = { size = page.LABEL_SIZE, angle = angle, room = room } }
  )
  self:include(x, y, 5 + half * math.abs(math.cos(angle)), 5 + half * math.abs(math.sin(angle)))
end

---@param proportions number[]
---@param zoom number
function Box:arrange(proportions, zoom)
  self.sides = { zoom * proportions[1], zoom * proportions[2], zoom * proportions[3] }
  self.ticks, self.lines, self.texts, self.reach = {}, {}, {}, { math.huge, math.huge, -math.huge, -math.huge }
  for corner = 0, 7 do
    local x, y = self:project { corner & 1, corner >> 1 & 1, corner >> 2 }
    self:include(x, y, 0, 0)
  end
  local left, top, right, bottom = table.unpack(self.reach)
  self.area = { left = left, top = top, width = right - left, height = bottom - top }
  local near = { self.eye[1] > 0 and 1 or 0, self.eye[2] > 0 and 1 or 0, self.eye[3] >= 0 and 0 or 1 }
  self:add_axis(1, near)
  self:add_axis(2, near)
  self:add_axis(3, { self.right[1] > 0 and 0 or 1, self.right[2] > 0 and 0 or 1, 0 })
end

---@param sheet triweave.plot.Page
function Box:draw_walls(sheet)
  for normal = 1, 3 do
    local first, second = normal % 3 + 1, (normal + 1) % 3 + 1
    local origin, outline = moved({ 0, 0, 0 }, normal, self.eye[normal] >= 0 and 0 or 1), {}
    for i, corner in ipairs { 0, 1, 3, 2, 0 } do
      outline[2 * i - 1], outline[2 * i] = self:project(moved(moved(origin, first, corner & 1), second, corner >> 1))
    end
    sheet.canvas:path(outline, WALL_PEN)
    for _, pair in ipairs { { first, second }, { second, first } } do
      for _, value in ipairs(self.ticks[pair[1]].values) do
        local start = moved(origin, pair[1], self:fraction(pair[1], value))
        local x, y = self:project(start)
        sheet.canvas:path({ x, y, self:project(moved(start, pair[2], 1)) }, GRID_PEN)
      end
    end
  end
end

---@param sheet triweave.plot.Page
function Box:draw(sheet)
  self:draw_walls(sheet)
  for _, line in ipairs(self.lines) do
    sheet.canvas:path(line, AXIS_PEN)
  end
  for _, item in ipairs(self.texts) do
    sheet:text(item.text, item.x, item.y, item.style)
  end
end

---Fit a box, with its texts, into a cell.
---@param axes triweave.plot.Axis[] x, y and z
---@param proportions number[] of the box's sides, the longest about 1
---@param camera number[] azimuth and elevation in degrees
---@param cell triweave.plot.Rectangle
---@return triweave.plot.Box
function box.new(axes, proportions, camera, cell)
  local azimuth, elevation = math.rad(camera[1] % 360), math.rad(camera[2])
  local cos, sin, level, rise = math.cos(azimuth), math.sin(azimuth), math.cos(elevation), math.sin(elevation)
  local self = setmetatable({
    axes = axes,
    right = { -sin, cos, 0 },
    up = { -cos * rise, -sin * rise, level },
    eye = { cos * level, sin * level, rise },
    centre = { 0, 0 },
  }, Box)
  local zoom = 0.7 * math.min(cell.width, cell.height)
  for _ = 1, 3 do
    self:arrange(proportions, zoom)
    local reach, area = self.reach, self.area
    local free_width = math.max(cell.width - 8 - (reach[3] - reach[1] - area.width), 10)
    local free_height = math.max(cell.height - 4 - (reach[4] - reach[2] - area.height), 10)
    zoom = zoom * math.min(free_width / area.width, free_height / area.height)
  end
  self:arrange(proportions, zoom)
  local left, top, right, bottom = table.unpack(self.reach)
  self.centre = { cell.left + (cell.width - left - right) / 2, cell.top + (cell.height - top - bottom) / 2 }
  self:arrange(proportions, zoom)
  return self
end

return box
