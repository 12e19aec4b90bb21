-- The region that a measure, a contour or an export covers, and the triangles that the engine works on there.
local core = require "triweave.core"
local errors = require "triweave.base.errors"
local grid = require "triweave.surface.grid"
local mesh = require "triweave.mesh"
local surface = require "triweave.surface"

---The part of a ring on one side of an upright or level line (Sutherland and Hodgman 1974).
---@param ring { x: number[], y: number[] }
---@param axis "x"|"y"
---@param limit number
---@param sign integer 1 keeps what is above the limit, -1 what is below
---@return { x: number[], y: number[] }
local function cut_ring(ring, axis, limit, sign)
  local other = axis == "x" and "y" or "x"
  local u, v, kept_u, kept_v = ring[axis], ring[other], {}, {}
  for i = 1, #u do
    local j = i % #u + 1
    local from, to = sign * (u[i] - limit), sign * (u[j] - limit)
    if from >= 0 then
      kept_u[#kept_u + 1], kept_v[#kept_v + 1] = u[i], v[i]
    end
    if from > 0 and to < 0 or from < 0 and to > 0 then
      kept_u[#kept_u + 1], kept_v[#kept_v + 1] = limit, v[i] + from / (from - to) * (v[j] - v[i])
    end
  end
  return { [axis] = kept_u, [other] = kept_v }
end

---@param self triweave.surface
---@param extent number[]
---@return triweave.surface cut the same surface, with no values outside the extent
local function cut_to_extent(self, extent)
  local x0, x1, y0, y1 = table.unpack(extent)
  local domain, rings = {}, {}
  for key, value in pairs(self.domain or {}) do
    domain[key] = value
  end
  for _, ring in ipairs(domain.outline or { { x = { x0, x1, x1, x0 }, y = { y0, y0, y1, y1 } } }) do
    ring = cut_ring(cut_ring(cut_ring(cut_ring(ring, "x", x0, 1), "x", x1, -1), "y", y0, 1), "y", y1, -1)
    rings[#rings + 1] = #ring.x >= 3 and ring or nil
  end
  if #rings == 0 then
    errors.fail("the extent lies outside the outline")
  end
  domain.outline = rings
  return surface.with_domain(self, domain)
end

---The sites and a grid over the bounds, triangulated together: as fine as the data, wherever there are any.
---@param self triweave.surface
---@param cells integer
---@return table mesh
local function sites_and_grid(self, cells)
  local scale, sites, nodes = self.domain.scale or { 1, 1 }, self.mesh, cells + 1
  local across, up = grid.axes(grid.layout(self, { size = nodes }))
  local x, y = core.array(nodes * nodes + #sites.x), core.array(nodes * nodes + #sites.x)
  for i = 0, nodes * nodes - 1 do
    x[i + 1], y[i + 1] = across[i % nodes + 1], up[i // nodes + 1]
  end
  for i = 1, #sites.x do
    x[nodes * nodes + i], y[nodes * nodes + i] = sites.x[i] * scale[1], sites.y[i] * scale[2]
  end
  return (errors.need(mesh.new { x = x, y = y }))
end

---A surface on a mesh covers that mesh, unless it is extended and an outline or an extent says how far. That one
---and a formula need a carrier: a mesh that stands in for their own.
---@param self triweave.surface
---@param extent number[]? as the user gave it
---@param cells integer along each side of a carrier
---@param follows_sites boolean? whether a carrier must be as fine as the surface's own mesh
---@return triweave.surface covered the surface, cut to the extent
---@return table? carrier
local function cover(self, extent, cells, follows_sites)
  local domain = self.domain or {}
  if extent then
    extent = grid.extent(self, extent)
    if extent[1] == extent[2] or extent[3] == extent[4] then
      errors.misuse("the extent has no area")
    elseif self.mesh or domain.outline then
      self, extent = cut_to_extent(self, extent), nil
      domain = self.domain
    end
  end
  if self.mesh and not (domain.outside == "extend" and domain.outline) then
    return self, nil
  elseif self.mesh and follows_sites then
    return self, sites_and_grid(self, cells)
  end
  return self, (errors.need(mesh.grid(cells + 1, cells + 1, { extent = extent or { self:bounds() } })))
end

return cover
