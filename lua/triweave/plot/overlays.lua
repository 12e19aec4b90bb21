-- What can lie over any view: the mesh, the sites, marked points, and the bounds.
local core = require "triweave.core"
local draw = require "triweave.core_draw"
local subject = require "triweave.plot.subject"

local overlays = {}

local ALARM = 0xE8331C
local BOUND_PEN = { stroke = 0x5B6678, width = 0.4, opacity = 0.75 }
local LATTICE_CELLS = 12

overlays.MARK_PEN = { stroke = ALARM, width = 1.1 }

---What the drawing of one panel has at hand.
---@class triweave.plot.Stage
---@field sheet triweave.plot.Page
---@field scene triweave.scene
---@field area triweave.plot.Rectangle
---@field flat boolean a map
---@field box number[] x0, x1, y0, y1, z0, z1
---@field camera triweave.Camera
---@field ring_radius number of the rings around marked points
---@field subject triweave.plot.Subject
---@field handle? triweave.surface_handle of the subject's surface
---@field scale? triweave.plot.Scale

---The usual distance on the page between some points that are spread over the ground.
---@param stage triweave.plot.Stage
---@param count integer
---@return number
function overlays.spacing(stage, count)
  return math.sqrt((stage.flat and 0.8 or 0.4) * stage.area.width * stage.area.height / math.max(count, 1))
end

---@param stage triweave.plot.Stage
---@param opacity number
---@param widest number
function overlays.mesh(stage, opacity, widest)
  local shown = stage.subject
  if shown.sites then
    local width = math.min(widest, overlays.spacing(stage, #shown.sites.x) / 16)
    local style = { stroke = 0x1A1A1A, width = width, opacity = opacity, surface = stage.handle }
    stage.scene:marks(draw.edges(shown.surface.mesh.handle, shown.window), style)
  end
end

---@param stage triweave.plot.Stage
---@param sites triweave.Marks?
function overlays.sites(stage, sites)
  if sites then
    local radius = math.min(1.6, overlays.spacing(stage, #sites.x) / 6)
    local rim = radius > 1 and 0xFFFFFF or nil
    stage.scene:marks(
      sites,
      { fill = 0x111111, stroke = rim, width = radius / 4, radius = radius, surface = stage.handle }
    )
  end
end

---Ring some points.
---@param stage triweave.plot.Stage
---@param points triweave.Marks
---@param radius number
function overlays.rings(stage, points, radius)
  local style = { stroke = ALARM, width = math.min(1.1, radius / 3), radius = radius, surface = stage.handle }
  stage.scene:marks(points, style)
  style.behind, style.opacity = true, 0.45
  stage.scene:marks(points, style)
end

---Make a paint show where the surface is beyond a bound.
---@param paint triweave.Paint
---@param shown triweave.plot.Subject
function overlays.add_alarm(paint, shown)
  paint.min, paint.max = shown.min and shown.min:handle(), shown.max and shown.max:handle()
  paint.alarm, paint.slack = ALARM, 1e-12 * math.max(math.abs(shown.heights.least), math.abs(shown.heights.most))
end

---What the key says of the bounds, and the heights that a box needs to show them. A bound that is far from the surface
---is left out, wholly or in part, so that it does not squash the surface.
---@param shown triweave.plot.Subject
---@param flat boolean
---@param bottom number of the box without them
---@param top number
---@return triweave.plot.KeyEntry[] key
---@return number least
---@return number most
function overlays.survey_bounds(shown, flat, bottom, top)
  local key, least, most = {}, bottom, top
  local reach, extent = 0.6 * (most - least), shown.window.extent
  for name, sign in pairs { min = -1, max = 1 } do
    local bound = shown[name] and shown[name]:handle()
    if bound then
      local low, high = subject.survey({ surface = bound, coat = "height" }, extent):range()
      if high >= bottom - reach and low <= top + reach then
        least = math.min(least, math.max(low, bottom - reach))
        most = math.max(most, math.min(high, top + reach))
        key.sheet = not flat and { text = "bound", line = { stroke = BOUND_PEN.stroke } } or nil
      end
      low, high =
        subject.survey({ surface = shown.surface:handle(), reference = bound, coat = "error" }, extent):range()
      if math.max(sign * low, sign * high) > 1e-12 * math.max(math.abs(least), math.abs(most)) then
        key.alarm = { text = "beyond the bound", dot = { fill = ALARM } }
      end
    end
  end
  return { key.sheet or key.alarm, key.sheet and key.alarm }, least, most
end

---The bounds as translucent layers.
---@param shown triweave.plot.Subject
---@return triweave.Paint[]
function overlays.bound_sheets(shown)
  local sheets = {}
  for _, bound in ipairs { shown.min or shown.max, shown.min and shown.max } do
    local sheet = { surface = bound:handle(), coat = "plain", colour = 0xAEBBD0, light = 0.7, clipped = true }
    sheet.opacity = bound == shown.min and 0.4 or 0.16
    sheets[#sheets + 1] = sheet
  end
  return sheets
end

---Lines across the bounds, which show their shape.
---@param stage triweave.plot.Stage
function overlays.bound_lattices(stage)
  local shown, box, steps = stage.subject, stage.box, 240
  for _, bound in ipairs { shown.min or shown.max, shown.min and shown.max } do
    local cells, x, y = bound == shown.min and LATTICE_CELLS or LATTICE_CELLS // 3, {}, {}
    for line = 0, 2 * cells + 1 do
      for step = 0, steps + 1 do
        local u, v = line // 2 / cells, step <= steps and step / steps or 0 / 0
        x[#x + 1] = box[1] + (box[2] - box[1]) * (line % 2 == 0 and u or v)
        y[#y + 1] = box[3] + (box[4] - box[3]) * (line % 2 == 0 and v or u)
      end
    end
    local lattice = { x = core.array(x), y = core.array(y), joined = true }
    lattice.z = bound(lattice.x, lattice.y)
    local surface_z, near = shown.surface(lattice.x, lattice.y), 0.004 * (box[6] - box[5])
    for i, z in ipairs(lattice.z) do
      -- Where the surface lies on the bound, a line would seem to belong to the surface.
      if z < box[5] or z > box[6] or math.abs(z - surface_z[i]) < near then
        lattice.z[i] = 0 / 0
      end
    end
    stage.scene:marks(lattice, BOUND_PEN)
  end
end

return overlays
