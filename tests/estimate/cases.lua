-- Meshes and measures that the estimators' specs share.
local support = require "tests.support"
local tw = require "triweave"

local cases = {}

cases.COLUMNS = { "zx", "zy", "zxx", "zxy", "zyy" }

-- A mesh of the sites that `place(i, draw)` gives.
function cases.mesh(count, place, options)
  local draw, sites = tw.random(count), { x = {}, y = {} }
  for i = 1, count do
    sites.x[i], sites.y[i] = place(i, draw)
  end
  return assert(tw.mesh(sites, options))
end

function cases.random_mesh(count, seed)
  return assert(tw.mesh(support.random_sites(count, seed)))
end

function cases.sample(mesh, f)
  local z = {}
  for v = 1, mesh.vertex_count do
    z[v] = f(mesh.x[v], mesh.y[v])
  end
  return z
end

function cases.estimate(mesh, f, gradients)
  return assert(tw.estimate(mesh, cases.sample(mesh, f), { gradients = gradients, order = 2 }))
end

-- The largest difference from the derivatives that `exact(x, y, vertex)` returns; NaN if there is one.
function cases.worst(mesh, found, exact)
  local worst = 0
  for v = 1, mesh.vertex_count do
    for column, value in ipairs { exact(mesh.x[v], mesh.y[v], v) } do
      local miss = math.abs(found[cases.COLUMNS[column]][v] - value)
      worst = (miss > worst or miss ~= miss) and miss or worst
    end
  end
  return worst
end

function cases.wave(x, y)
  return math.sin(3 * x + 2 * y)
end

return cases
