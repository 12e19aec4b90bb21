-- Reads a fuzz input as edits to the content of a sound .tws file. Changed bytes seldom leave its tree readable, and
-- this way every input reaches the checks of meshes and shapes.
local arguments = require "triweave.base.arguments"
local container = require "triweave.io.container"
local tw = require "triweave"

local NUMBERS = { 0, 1, 2, 3, 4, 7, -1, 0.5, 33, 2 ^ 31, 1e308, -1e308, 1e-320, 1 / 0, 0 / 0 }
local OTHERS = { false, true, "edge1", "corner3", "triangle", "argument3", "right edge1", "program", "extend" }

-- Every place in a tree, and those that hold arrays, each as its table and key.
local function list_places(tree, all, arrays)
  for _, name in ipairs(arguments.keys(tree)) do
    local key = math.tointeger(tonumber(name) or 0.5) or name
    all[#all + 1] = { tree, key }
    arrays[#arrays + 1] = type(tree[key]) == "userdata" and all[#all] or nil
    if type(tree[key]) == "table" then
      list_places(tree[key], all, arrays)
    end
  end
  return all, arrays
end

return function(bytes, path)
  local root = container.read(("tests/io/version-1/%s.tws"):format(#bytes % 8 == 7 and "blend" or "spline"))
  root.surfaces = { root.surfaces[(bytes:byte(-1) or 0) % #root.surfaces + 1] }
  root.meshes, root.surfaces[1].mesh = { root.meshes[root.surfaces[1].mesh] }, 1
  local all, arrays = list_places(root, {}, {})
  for at = 1, math.min(#bytes - 4, 20), 5 do
    local place, item, choice = string.unpack("<I2I2B", bytes, at)
    local places = choice < 160 and arrays or all
    local tree, key = table.unpack(places[place % #places + 1])
    if places == arrays and type(tree[key]) == "userdata" and #tree[key] > 0 then
      tree[key][item % #tree[key] + 1] = NUMBERS[choice % #NUMBERS + 1]
    else
      local values = { NUMBERS[item % #NUMBERS + 1], OTHERS[item % #OTHERS + 1], tw.array(item % 20, 1), {} }
      tree[key] = values[choice % (type(key) == "string" and 5 or 4) + 1] -- the fifth removes a field
    end
  end
  container.write(path, root)
end
