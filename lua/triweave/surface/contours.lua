-- Contour lines, as polylines and as GeoJSON.
local arguments = require "triweave.base.arguments"
local core = require "triweave.core"
local cover = require "triweave.surface.cover"
local errors = require "triweave.base.errors"

local contours = {}

local OPTIONS = { tolerance = "finite", extent = "table" }
local MAX_LEVELS, CARRIER_CELLS = 100000, 64

-- As shares of the longer side of the region.
local DEFAULT_TOLERANCE, LEAST_TOLERANCE = 1e-5, 1e-12

---@param levels any
---@return number[] distinct in the order given
local function check_levels(levels)
  arguments.check(levels, "number|array|table", 1, "contours")
  local distinct, seen = {}, {}
  for _, level in ipairs(arguments.array(type(levels) == "number" and { levels } or levels, 1, "contours")) do
    if not arguments.is(level, "finite") then
      arguments.bad(1, "contours", "a level must be finite, not %s", level)
    end
    distinct[#distinct + 1] = not seen[level] and level or nil
    seen[level] = true
  end
  if #distinct > MAX_LEVELS then
    arguments.bad(1, "contours", "%d levels are more than %d", #distinct, MAX_LEVELS)
  end
  return distinct
end

---@param self triweave.surface
---@param options table
---@return number
local function choose_tolerance(self, options)
  local x0, x1, y0, y1 = table.unpack(options.extent or { self:bounds() })
  local size = math.max(x1 - x0, y1 - y0)
  local least = LEAST_TOLERANCE * size + 1e-15 * math.max(-x0, x1, -y0, y1)
  if options.tolerance and options.tolerance < least then
    errors.misuse("the tolerance of these contours must be at least %.1g, not %g", 1.5 * least, options.tolerance)
  end
  return options.tolerance or math.max(DEFAULT_TOLERANCE * size, least)
end

---@param self triweave.surface
---@param levels number[]
---@param options table
---@return table<number, triweave.Contour[]> lines by level
local function trace(self, levels, options)
  local covered, carrier = cover(self, options.extent, CARRIER_CELLS, true)
  local tolerance, lines = choose_tolerance(self, options), {}
  for _, level in ipairs(levels) do
    lines[level] = {}
  end
  -- The lowest ground is bounded only from above, so a level without lines gets a second try.
  for _, traces_above in ipairs { false, true } do
    local wanted = {}
    for _, level in ipairs(levels) do
      wanted[#wanted + 1] = #lines[level] == 0 and level or nil
    end
    table.sort(wanted)
    if #wanted > 0 then
      local found, message =
        core.surface_contours(covered:handle(), carrier and carrier.handle, core.array(wanted), tolerance, traces_above)
      for _, line in ipairs((errors.need(found, message))) do
        table.insert(lines[line.level], line)
      end
    end
  end
  return lines
end

---### surface:contours
---The contour lines at a level or a list of levels, as a list of `{ level, x, y, closed }` in the levels' order. Each
---line is whole: it is closed, and ends with its first point, or it runs from boundary to boundary. Higher ground is on
---its left. Flat ground exactly at a level is outlined. The result is nil and a message if there are too many points.
---
---- `tolerance`: how far a line may stray from the true one between its points, which lie on the level; by default
---  1e-5 of the longer side of the bounds.
---- `extent`: limits the lines to `{ x0, x1, y0, y1 }`.
---```lua
---for _, line in ipairs(tw.fn("x^2 + y^2"):contours({ 0.25, 1 }, { extent = { -2, 2, -2, 2 } })) do
---  print(line.level, line.closed, #line.x, line.x[1], line.y[1])
---end
---```
---@param self triweave.surface
---@param levels number|number[]|triweave.array
---@param options table?
---@return triweave.Contour[]? lines
---@return string? message
function contours.contours(self, levels, options)
  levels = check_levels(levels)
  local by_level, message = errors.attempt(trace, self, levels, arguments.options(options, OPTIONS, 2, "contours"))
  if not by_level then
    return nil, message
  end
  local lines = {}
  for _, level in ipairs(levels) do
    table.move(by_level[level], 1, #by_level[level], #lines + 1, lines)
  end
  return lines
end

local FEATURE = '\n{"type":"Feature","properties":{"level":%s},"geometry":{"type":"MultiLineString","coordinates":['

---Write a GeoJSON feature of lines for each level, also for one that has none. Fails through `errors.fail`.
---@param path string
---@param self triweave.surface
---@param levels number[]
---@param options table? as for `contours`
---@return number[] empty the levels that have no line
function contours.write_geojson(path, self, levels, options)
  levels = check_levels(levels)
  local by_level, empty = trace(self, levels, arguments.options(options, OPTIONS, 4, "write_geojson")), {}
  require("triweave.io.output").save(path, function(file)
    file:write('{"type":"FeatureCollection","features":[')
    for i, level in ipairs(levels) do
      file:write(i > 1 and "," or "", FEATURE:format(core.number_text(level)))
      for j, line in ipairs(by_level[level]) do
        file:write(j > 1 and ",\n" or "\n", core.coordinates_text(line.x, line.y))
      end
      file:write("]}}")
      empty[#empty + 1] = #by_level[level] == 0 and level or nil
    end
    file:write("\n]}\n")
  end)
  return empty
end

return contours
