-- Colour maps. Each is a curve through a few colours of Oklab (Ottosson 2020), a space whose distances match what the
-- eye sees, and its 256 colours lie at equal distances along that curve. Lightness runs one way from the low end, or
-- from the middle of a diverging map, so that pictures survive printing in grey.
local palettes = {}

local SIZE = 256

-- Lightness, chroma and hue in degrees.
local CURVES = {
  ocean = {
    { 0.39, 0.125, 288 },
    { 0.49, 0.130, 262 },
    { 0.59, 0.103, 228 },
    { 0.68, 0.108, 188 },
    { 0.77, 0.140, 152 },
    { 0.86, 0.150, 122 },
    { 0.95, 0.125, 102 },
  },
  ember = {
    { 0.93, 0.055, 92 },
    { 0.81, 0.130, 68 },
    { 0.68, 0.170, 36 },
    { 0.54, 0.185, 2 },
    { 0.39, 0.155, 325 },
    { 0.22, 0.085, 295 },
  },
  grey = { { 0.22, 0, 0 }, { 0.94, 0, 0 } },
}

-- The two arms of the diverging map, from the middle outwards, alike in lightness.
local COLD = { { 0.962, 0, 225 }, { 0.83, 0.065, 232 }, { 0.67, 0.11, 243 }, { 0.51, 0.135, 255 }, { 0.34, 0.11, 266 } }
local WARM = { { 0.962, 0, 62 }, { 0.83, 0.08, 52 }, { 0.67, 0.145, 38 }, { 0.51, 0.165, 26 }, { 0.34, 0.12, 14 } }

palettes.names = { "ocean", "ember", "balance", "grey" }

---@param linear number
---@return integer
local function to_byte(linear)
  linear = math.min(math.max(linear, 0), 1)
  return math.floor(0.5 + 255 * (linear < 0.0031308 and 12.92 * linear or 1.055 * linear ^ (1 / 2.4) - 0.055))
end

---@param lightness number
---@param a number
---@param b number
---@return integer colour as 0xRRGGBB
local function from_oklab(lightness, a, b)
  local long = (lightness + 0.3963377774 * a + 0.2158037573 * b) ^ 3
  local medium = (lightness - 0.1055613458 * a - 0.0638541728 * b) ^ 3
  local short = (lightness - 0.0894841775 * a - 1.2914855480 * b) ^ 3
  return to_byte(4.0767416621 * long - 3.3077115913 * medium + 0.2309699292 * short) << 16
    | to_byte(-1.2684380046 * long + 2.6097574011 * medium - 0.3413193965 * short) << 8
    | to_byte(-0.0041960863 * long - 0.7034186147 * medium + 1.7076147010 * short)
end

---The Oklab colour on a Catmull-Rom curve through the knots, at a place from 1 to their number.
---@param knots number[][]
---@param place number
---@return number lightness
---@return number a
---@return number b
local function along(knots, place)
  local first = math.min(math.floor(place), #knots - 1)
  local t, parts = place - first, {}
  for part = 1, 3 do
    local p, q = knots[first][part], knots[first + 1][part]
    if part == 3 then
      q = p + (q - p + 180) % 360 - 180
    end
    local before = knots[first - 1] and (p - knots[first - 1][part] + 180) % 360 - 180 or q - p
    local after = knots[first + 2] and (knots[first + 2][part] - q + 180) % 360 - 180 or q - p
    parts[part] = p + t * (q - p) + t * (1 - t) * ((1 - t) * (before - (q - p)) - t * (after - (q - p))) / 2
  end
  return parts[1], parts[2] * math.cos(math.rad(parts[3])), parts[2] * math.sin(math.rad(parts[3]))
end

---@param knots number[][]
---@param count integer
---@return integer[] colours at equal distances
local function spread(knots, count)
  local steps, lengths = 200, { [0] = 0 }
  local lightness, a, b = along(knots, 1)
  for i = 1, steps do
    local next_lightness, next_a, next_b = along(knots, 1 + (#knots - 1) * i / steps)
    lengths[i] = lengths[i - 1] + math.sqrt((next_lightness - lightness) ^ 2 + (next_a - a) ^ 2 + (next_b - b) ^ 2)
    lightness, a, b = next_lightness, next_a, next_b
  end
  local colours, step = {}, 1
  for i = 1, count do
    local length = lengths[steps] * (i - 1) / (count - 1)
    while step < steps and lengths[step] < length do
      step = step + 1
    end
    local place = step - (lengths[step] - length) / (lengths[step] - lengths[step - 1])
    colours[i] = from_oklab(along(knots, 1 + (#knots - 1) * math.max(place, 0) / steps))
  end
  return colours
end

---@return integer[]
local function diverging()
  local half = SIZE // 2
  local cold, colours = spread(COLD, half), table.move(spread(WARM, half), 1, half, half + 1, {})
  for i = 1, half do
    colours[i] = cold[half + 1 - i]
  end
  return colours
end

local made = {}

---@param name string one of `palettes.names`
---@return integer[] colours 256 of them as 0xRRGGBB, from the low end
function palettes.get(name)
  made[name] = made[name] or name == "balance" and diverging() or spread(CURVES[name], SIZE)
  return made[name]
end

return palettes
