-- Reading pictures back: pixels by GDAL, and the places of values by the tick labels of the same picture as SVG.
local support = require "support"

local picture = {}

local Picture = {}
Picture.__index = Picture

-- The text elements of an SVG, with their places in pixels of a PNG of the given width.
function picture.texts(svg, width)
  local scale, texts = (width or 1) / tonumber(svg:match('viewBox="0 0 ([%d.]+)')), {}
  for x, y, size, anchor, text in
    svg:gmatch('<text transform="translate%((%S+) (%S+)%)[^>]- font%-size="(.-)" text%-anchor="(%a+)"[^>]*>(.-)</text>')
  do
    local value = tonumber(size) == 8 and tonumber((text:gsub("−", "-"))) or nil -- of a tick's label
    texts[#texts + 1] = { text = text, value = value, anchor = anchor, x = x * scale, y = (y - 0.36 * size) * scale }
  end
  return texts
end

-- Call draw(path) for a PNG and for an SVG, and read both.
function picture.of(draw)
  local png, svg = support.scratch("picture.png"), support.scratch("picture.svg")
  assert(draw(png))
  assert(draw(svg))
  local ppm = support.scratch("picture.ppm")
  assert(os.execute(("gdal_translate -q -of PNM %s %s"):format(support.quote(png), support.quote(ppm))))
  local width, height, bytes = support.read_file(ppm):match("^P6%s(%d+)%s(%d+)%s255%s(.*)")
  local self = { width = tonumber(width), height = tonumber(height), bytes = bytes, svg = support.read_file(svg) }
  self.texts = picture.texts(self.svg, self.width)
  return setmetatable(self, Picture)
end

function Picture:pixel(x, y)
  local at = 3 * (math.floor(y) * self.width + math.floor(x))
  return (string.unpack(">I3", self.bytes, at + 1))
end

-- The numbers among the texts that line up with the first one that has an anchor, and the map from values to pixels.
function Picture:axis(anchor, along, across)
  local found = {}
  for _, text in ipairs(self.texts) do
    if text.value and text.anchor == anchor and math.abs(text[across] - (found[1] or text)[across]) < 0.1 then
      found[#found + 1] = text
    elseif found[2] then
      break
    end
  end
  local first, last = found[1], found[#found]
  return function(value)
    return first[along] + (value - first.value) / (last.value - first.value) * (last[along] - first[along])
  end,
    found
end

-- The colour at a place of the first map.
function Picture:at(x, y)
  return self:pixel(self:axis("middle", "x", "y")(x), self:axis("end", "y", "x")(y))
end

-- The colour that the first colour bar gives a value.
function Picture:bar(value)
  local down, labels = self:axis("start", "y", "x")
  local point = self.width / tonumber(self.svg:match('viewBox="0 0 ([%d.]+)'))
  return self:pixel(labels[1].x - 10 * point, down(value))
end

function Picture:has(text)
  for _, item in ipairs(self.texts) do
    if item.text:find(text, 1, true) then
      return true
    end
  end
  return false
end

-- How many pixels are close to a colour.
function Picture:count(colour, tolerance)
  local count = 0
  for at = 1, #self.bytes, 3 do
    count = count + (picture.distance(string.unpack(">I3", self.bytes, at), colour) <= tolerance and 1 or 0)
  end
  return count
end

-- The greatest difference in red, green or blue.
function picture.distance(a, b)
  return math.max(
    math.abs((a >> 16) - (b >> 16)),
    math.abs((a >> 8 & 255) - (b >> 8 & 255)),
    math.abs((a & 255) - (b & 255))
  )
end

function picture.brightness(colour)
  return 0.3 * (colour >> 16) + 0.59 * (colour >> 8 & 255) + 0.11 * (colour & 255)
end

return picture
