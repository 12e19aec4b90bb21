-- The range of a colour scale, chosen so that a few extreme values cannot flatten the rest.
local draw = require "triweave.core_draw"
local palettes = require "triweave.plot.palettes"

local scales = {}

---What one panel has to show.
---@class triweave.plot.Spread
---@field name string for the colour bar
---@field palette string
---@field least number
---@field most number
---@field low number the range that it would choose
---@field high number
---@field signed? boolean zero belongs in the middle
---@field from_zero? boolean

---@class triweave.plot.Scale: triweave.plot.Axis
---@field palette integer[]
---@field under boolean some values are below the range
---@field over boolean

---A range that is more than rounding error.
---@param low number
---@param high number
---@return number low
---@return number high
function scales.widened(low, high)
  local size = math.max(math.abs(low), math.abs(high))
  if high - low > 1e-12 * size and size > 1e-290 then
    return low, high
  end
  local margin = size > 1e-290 and size / 10 or 1
  return low - margin, high + margin
end

---The range of heights. Outliers are found among the sites, where there are any: by area, one wild site of few would
---count for much, and a sharp summit for little.
---@param sample triweave.array spread evenly over the ground
---@param at_sites triweave.array?
---@return triweave.plot.Spread? spread nil if no value is finite
function scales.heights(sample, at_sites)
  local ground, sites = draw.ranked(sample), draw.ranked(at_sites or sample)
  if #ground == 0 and #sites == 0 then
    return nil
  end
  local least = math.min(ground[1] or math.huge, sites[1] or math.huge)
  local most = math.max(ground[#ground] or -math.huge, sites[#sites] or -math.huge)
  local spread = { name = "z", palette = "ocean", least = least, most = most, low = least, high = most }
  local ranked = #sites >= 8 and sites or ground
  local tail = at_sites and ranked == sites and math.max(#ranked // 100, 1) or #ranked // 400
  local low, high = ranked[1 + tail] or least, ranked[#ranked - tail] or most
  local span = high - low
  if span > 1e-9 * (most - least) then
    spread.low = least < low - 1.5 * span and low - span / 10 or least
    spread.high = most > high + 1.5 * span and high + span / 10 or most
  end
  return spread
end

---The range of errors, curvatures or jumps, by their size.
---@param sample triweave.array
---@param share number of the values that must be in range
---@param reach number how far beyond that share the range stretches to take in all of them
---@param noise number sizes up to this are rounding error, and count as zero
---@return triweave.plot.Spread
function scales.sizes(sample, share, reach, noise)
  local ranked, least, most = draw.ranked(sample, true), sample:range()
  local greatest, high = ranked[#ranked] or 0, 0
  if greatest > noise then
    -- Ground that is exactly level says nothing about the rest.
    local first = 1
    while ranked[first] <= math.max(1e-4 * noise, 1e-12 * ranked[math.ceil(0.999 * #ranked)]) do
      first = first + 1
    end
    local sizes = {}
    for i, fraction in ipairs { 0.75, 0.88, share } do
      sizes[i] = ranked[first + math.floor(fraction * (#ranked - first) + 0.5)]
    end
    -- The curvature of rough ground spans many powers of ten, and would leave most of the picture blank.
    high = math.max(noise, sizes[2], math.min(sizes[3], 12 * sizes[1]))
    high = greatest <= reach * high and greatest or high
  end
  return { name = "", palette = "balance", least = least, most = most, low = -high, high = high, signed = true }
end

---One scale for several panels.
---@param spreads triweave.plot.Spread[]
---@param range? number[] the user's choice
---@param palette? string the user's choice
---@return triweave.plot.Scale
function scales.shared(spreads, range, palette)
  local first, low, high = spreads[1], math.huge, -math.huge
  for _, spread in ipairs(spreads) do
    low, high = math.min(low, spread.low), math.max(high, spread.high)
  end
  if range then
    low, high = range[1], range[2]
  else
    low, high = scales.widened(low, high)
    low = first.from_zero and 0 or low
  end
  local scale = { name = first.name, palette = palettes.get(palette or first.palette), low = low, high = high }
  for _, spread in ipairs(spreads) do
    scale.under = scale.under or spread.least < low - 1e-6 * (high - low)
    scale.over = scale.over or spread.most > high + 1e-6 * (high - low)
  end
  return scale
end

return scales
