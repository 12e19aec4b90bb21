-- Seeded sites of several kinds, and ways to compare surfaces on them.
local support = require "support"
local tw = require "triweave"

local meshes = {}

-- Random sites, a third of which lie a hair off the line between two others, or next to another.
function meshes.slivers(count, seed)
  local sites, draw = support.random_sites(count, seed), tw.random(seed + 1000)
  for i = 3, count, 3 do
    local along = i % 2 == 0 and draw() or 1e-4 * (1 + draw())
    sites.x[i] = sites.x[i - 1] + along * (sites.x[i - 2] - sites.x[i - 1]) + 1e-5 * (draw() - 0.5)
    sites.y[i] = sites.y[i - 1] + along * (sites.y[i - 2] - sites.y[i - 1]) + 1e-5 * (draw() - 0.5)
  end
  return sites
end

-- A square grid whose sites are moved by up to `jitter` cells.
function meshes.jittered(side, jitter, seed)
  local sites, draw = { x = {}, y = {} }, tw.random(seed)
  for i = 0, side * side - 1 do
    sites.x[i + 1] = (i % side + jitter * (draw() - 0.5)) / (side - 1)
    sites.y[i + 1] = (i // side + jitter * (draw() - 0.5)) / (side - 1)
  end
  return sites
end

-- Sites with random values and derivatives.
function meshes.rough(count, seed)
  local sites, draw = support.random_sites(count, seed), tw.random(seed + 2000)
  for _, name in ipairs { "z", "zx", "zy", "zxx", "zxy", "zyy" } do
    sites[name] = {}
    for i = 1, count do
      sites[name][i] = 2 * draw() - 1
    end
  end
  return sites
end

-- The text of a polynomial with every term up to a degree.
function meshes.polynomial(degree, seed)
  local terms, draw = {}, tw.random(seed)
  for i = 0, degree do
    for j = 0, degree - i do
      terms[#terms + 1] = ("%.3f * x^%d * y^%d"):format(0.5 + draw(), i, j)
    end
  end
  return table.concat(terms, " - ")
end

-- Random places in the triangles that `wanted` accepts, by default all.
function meshes.places(mesh, each, wanted)
  local x, y, draw = {}, {}, tw.random(5)
  for triangle = 1, mesh.triangle_count do
    for _ = 1, (not wanted or wanted(triangle)) and each or 0 do
      local a, b, c = mesh:triangle(triangle)
      local u, v, w = draw() + 0.01, draw() + 0.01, draw() + 0.01
      x[#x + 1] = (u * mesh.x[a] + v * mesh.x[b] + w * mesh.x[c]) / (u + v + w)
      y[#x] = (u * mesh.y[a] + v * mesh.y[b] + w * mesh.y[c]) / (u + v + w)
    end
  end
  return x, y
end

-- The largest difference between two sequences; infinite if either has a NaN or they are empty.
function meshes.difference(these, those)
  local largest = #these == 0 and math.huge or 0
  for i = 1, #these do
    local difference = math.abs(these[i] - those[i])
    largest = math.max(largest, difference == difference and difference or math.huge)
  end
  return largest
end

-- The largest difference between two surfaces, at random places of the first one's mesh.
function meshes.distance(surface, other, wanted)
  local x, y = meshes.places(surface.mesh, 4, wanted)
  return meshes.difference(surface(x, y), other(x, y))
end

-- The largest jump in slope times the height over which it is formed: what a C1 join is off by, in ordinates.
-- Rounding makes it the machine's epsilon times the worst ratio of two lengths in a triangle, so up to 1e-10 of the
-- values on `meshes.slivers`.
function meshes.kink(surface)
  local edges, products = require("triweave.surface.measures").edge_jumps(surface, 1), {}
  for i, jump in ipairs(edges.jump) do
    products[i] = jump * edges.height[i]
  end
  return meshes.difference(products, tw.array(#products))
end

function meshes.assert_below(limit, value, what)
  assert(value <= limit, ("%s: %g is not within %g"):format(what or "value", value, limit))
end

return meshes
