local support = require "support"
local tw = require "triweave"

local function area(mesh)
  return assert(tw.interpolate(mesh, { scheme = "linear", sample = 1 })):integral()
end

local function assert_same_domain(mesh, vertices)
  local coarse = assert(tw.remesh(mesh, vertices))
  assert.near(1, area(coarse) / area(mesh), 1e-9)
  for triangle = 1, mesh.triangle_count do
    local vertex = mesh:triangle(triangle)
    assert.is_not_nil(coarse:locate(mesh.x[vertex], mesh.y[vertex]))
  end
  return coarse
end

describe("tw.remesh", function()
  it("has about the vertices asked for, and holds every site, also far from the origin", function()
    for seed, shift in ipairs { 0, 5e6 } do
      local sites = support.random_sites(3000, seed)
      for i = 1, 3000 do
        sites.x[i], sites.y[i] = shift + 100 * sites.x[i], shift + 30 * (sites.y[i] + sites.x[i])
      end
      assert.near(400, assert_same_domain(tw.mesh(sites), 400).vertex_count, 100)
    end
  end)

  it("drops the sites along straight sides", function()
    assert.is_true(assert_same_domain(tw.grid_mesh(200, 50), 16).vertex_count < 50)
  end)

  it("keeps holes and islands", function()
    local sites, kept = support.random_sites(3000, 5), { x = {}, y = {} }
    for i = 1, 3000 do
      local radius = math.sqrt((sites.x[i] - 0.5) ^ 2 + (sites.y[i] - 0.5) ^ 2)
      if radius < 0.1 or radius > 0.3 then
        table.insert(kept.x, sites.x[i])
        table.insert(kept.y, sites.y[i])
      end
    end
    local _, mesh = support.warnings(tw.mesh, kept, { max_edge = 0.06 })
    assert.is_nil(assert_same_domain(mesh, 200):locate(0.5, 0.7))
  end)
end)
