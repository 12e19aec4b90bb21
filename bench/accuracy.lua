-- For accuracy.py: FOLDER COUNT CANDIDATE... evaluates each candidate's surface through N-sites.npy at N-points.npy,
-- and writes the columns to N-values.npy. A candidate is options such as "scheme=kashyap gradients=global".
local tw = require "triweave"

local folder, count = arg[1], tonumber(arg[2])
tw.on_warning(function() end)

---@param candidate string
---@return table
local function options_of(candidate)
  local options = {}
  for key, value in candidate:gmatch("(%w+)=(%S+)") do
    options[key] = value
  end
  return options
end

for part = 0, count - 1 do
  local sites = assert(tw.read(("%s/%d-sites.npy"):format(folder, part)))
  local points = assert(tw.read(("%s/%d-points.npy"):format(folder, part)))
  local values, names = {}, {}
  for i = 1, #arg - 2 do
    names[i] = "candidate" .. i
    values[names[i]] = assert(tw.interpolate(sites, options_of(arg[i + 2])))(points.x, points.y)
  end
  assert(tw.write(("%s/%d-values.npy"):format(folder, part), values, { columns = names }))
end
