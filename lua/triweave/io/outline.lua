-- The rings of an outline: from GeoJSON, from a table with an empty line between rings, or from a script.
local arguments = require "triweave.base.arguments"
local core = require "triweave.core"
local errors = require "triweave.base.errors"
local source = require "triweave.io.source"
local tables = require "triweave.io.tables"

local outline = {}

local MAX_GEOJSON = 64 << 20

---@alias triweave.Ring { x: triweave.array, y: triweave.array }

---A checked ring, without a last corner that repeats the first.
---@param x number[]
---@param y number[]
---@param place string for messages
---@return triweave.Ring
local function new_ring(x, y, place)
  for i = 1, #x do
    if x[i] * 0 ~= 0 or y[i] * 0 ~= 0 then
      errors.fail("%s: corner %d is not finite", place, i)
    end
  end
  if #x > 1 and x[1] == x[#x] and y[1] == y[#y] then
    x[#x], y[#y] = nil, nil
  end
  if #x < 3 then
    errors.fail("%s has fewer than three corners", place)
  end
  return { x = core.array(x), y = core.array(y) }
end

---@param positions any a list of { x, y }
---@param place string
---@return triweave.Ring
local function ring_of_positions(positions, place)
  local x, y = {}, {}
  for i, position in ipairs(type(positions) == "table" and positions or {}) do
    if type(position) ~= "table" or type(position[1]) ~= "number" or type(position[2]) ~= "number" then
      errors.fail("%s: corner %d is not a pair of numbers", place, i)
    end
    x[i], y[i] = position[1], position[2]
  end
  return new_ring(x, y, place)
end

---@param list any
---@param name string
---@return table
local function members(list, name)
  return type(list) == "table" and list or errors.fail("%s is not valid GeoJSON: a list is missing", name)
end

---Points and lines enclose nothing, and are passed over.
---@param object any
---@param name string
---@param rings triweave.Ring[]
local function collect_polygons(object, name, rings)
  local kind = type(object) == "table" and object.type
  if kind == "Feature" then
    collect_polygons(object.geometry, name, rings)
  elseif kind == "FeatureCollection" or kind == "GeometryCollection" then
    for _, member in ipairs(members(object.features or object.geometries, name)) do
      collect_polygons(member, name, rings)
    end
  elseif kind == "Polygon" or kind == "MultiPolygon" then
    local coordinates = members(object.coordinates, name)
    for _, polygon in ipairs(kind == "Polygon" and { coordinates } or coordinates) do
      for _, positions in ipairs(members(polygon, name)) do
        rings[#rings + 1] = ring_of_positions(positions, ("%s, ring %d"):format(name, #rings + 1))
      end
    end
  end
end

---@param input triweave.input
---@param name string
---@return triweave.Ring[]
local function from_geojson(input, name)
  if errors.need(input:bytes(MAX_GEOJSON, 1)) ~= "" then
    errors.fail("%s is larger than the limit of %d MiB for GeoJSON", name, MAX_GEOJSON >> 20)
  end
  errors.need(input:decode())
  local text, rings = errors.need(input:bytes(0, errors.need(input:size()))), {}
  collect_polygons(require("triweave.io.json").decode(text, name), name, rings)
  return rings[1] and rings or errors.fail("%s has no Polygon or MultiPolygon", name)
end

---A row of NaN separates rings too, as in MATLAB and in .npy arrays.
---@param input triweave.input
---@param name string
---@return triweave.Ring[]
local function from_table(input, name)
  local points = tables.points_of(input, name, nil, true)
  local rings, x, y, first = {}, {}, {}, 1
  for row = 1, #points.x + 1 do
    local px, py = points.x[row], points.y[row]
    local separates = not px or px ~= px and py ~= py
    if #x > 0 and (separates or points.parts and points.parts[row] ~= points.parts[row - 1]) then
      rings[#rings + 1], x, y = new_ring(x, y, ("%s, the ring from row %d"):format(name, first)), {}, {}
    end
    if not separates then
      first, x[#x + 1], y[#y + 1] = #x == 0 and row or first, px, py
    end
  end
  return rings[1] and rings or errors.fail("%s has no ring", name)
end

---@param ring any columns x and y, or a list of { x, y }
---@param place string
---@return triweave.Ring
local function from_script(ring, place)
  if type(ring) ~= "table" or not ring.x then
    return ring_of_positions(ring, place)
  elseif not (arguments.is(ring.x, "array|table") and arguments.is(ring.y, "array|table") and #ring.x == #ring.y) then
    errors.misuse("%s needs x and y of the same length", place)
  end
  local positions = {}
  for i = 1, #ring.x do
    positions[i] = { ring.x[i], ring.y[i] }
  end
  return ring_of_positions(positions, place)
end

---The rings in a file, or a checked copy of one ring or of a list of them. Fails through `errors.fail`.
---@param given string|table
---@return triweave.Ring[]
function outline.read(given)
  if type(given) == "string" then
    local input <close> = source.input(given)
    local is_json = errors.need(input:bytes(0, 4096)):find("^[\0 \t\r\n\187\191\239\254\255]*[{[][\0 \t\r\n]*[^A-Za-z]")
    return (is_json and from_geojson or from_table)(input, source.name(given))
  end
  local single = given.x or type(given[1]) == "table" and type(given[1][1]) == "number"
  local rings = {}
  for i, ring in ipairs(single and { given } or given) do
    rings[i] = from_script(ring, ("ring %d of the outline"):format(i))
  end
  return rings[1] and rings or errors.misuse("the outline has no ring")
end

return outline
