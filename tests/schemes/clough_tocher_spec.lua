local meshes = require "support.meshes"
local support = require "support"
local tw = require "triweave"

local below = meshes.assert_below
local SITES = "tests/golden/clough-tocher-sites.csv"

local FAMILY = {
  normal = { scheme = "clough-tocher", cross = "normal" },
  centroids = { scheme = "clough-tocher", cross = "centroids" },
  ["cubic-precision"] = { scheme = "cubic-precision" },
  kashyap = { scheme = "kashyap", rounds = 3 },
  ["fang-mann"] = { scheme = "fang-mann", rounds = 3 },
}

local function build(sites, options, more)
  for key, value in pairs(options) do
    more[key] = value
  end
  local _, surface, message = support.warnings(tw.interpolate, sites, more)
  return assert(surface, message)
end

local function reference_error(surface, column)
  local found, expected = {}, {}
  for i, row in ipairs(support.golden "clough-tocher-values.csv") do
    found[i], expected[i] = surface(row.x, row.y), row[column]
  end
  return meshes.difference(found, expected)
end

local function has_no_hull_edge(mesh)
  return function(triangle)
    for _, edge in ipairs { mesh:sides(triangle) } do
      if not select(4, mesh:edge(edge)) then
        return false
      end
    end
    return true
  end
end

describe("the Clough-Tocher family", function()
  for name, options in pairs(FAMILY) do
    it(name .. " matches the reference values", function()
      below(1e-11, reference_error(build(tw.read(SITES), options, {}), name))
    end)

    it(name .. " interpolates, is C1 and reproduces quadratics on random meshes", function()
      for seed = 1, 5 do
        local sites, quadratic = meshes.rough(40, seed), tw.fn(meshes.polynomial(2, seed))
        local surface = build(sites, options, {})
        assert.equal(0, meshes.difference(surface(sites.x, sites.y), sites.z))
        below(1e-9, meshes.difference(surface:gradient(sites.x, sites.y), sites.zx))
        below(1e-8, surface:jump(1).max)
        below(1e-10, meshes.distance(build(sites, options, { sample = quadratic }), quadratic))
      end
    end)

    it(name .. " gives the same bits for any thread count and row order, and scales with z", function()
      local sites, reversed, tiny = meshes.rough(4000, 1), {}, { z = {} }
      for column, values in pairs(sites) do
        reversed[column] = {}
        for i, value in ipairs(values) do
          reversed[column][#values + 1 - i] = value
        end
      end
      local surface = build(sites, options, { threads = 1 })
      assert.equal(0, meshes.distance(surface, build(reversed, options, { threads = 3 })))

      sites = meshes.jittered(6, 0.1, 1)
      sites.z, tiny.x, tiny.y = tw.fn("F1")(sites.x, sites.y), sites.x, sites.y
      tiny.z = tw.fn("1e-9 * F1")(sites.x, sites.y)
      surface = build(sites, options, {})
      local x, y = meshes.places(surface.mesh, 2)
      local scaled = build(tiny, options, {})(x, y)
      for i, z in ipairs(surface(x, y)) do
        assert.near(z, 1e9 * scaled[i], 1e-9)
      end
    end)
  end

  it("equals SciPy with cross=centroids and global gradients", function()
    below(1e-6, reference_error(build(tw.read(SITES), FAMILY.centroids, { gradients = "global" }), "scipy"))
  end)

  it("reproduces cubics with cross=given, from a formula or from a script", function()
    local sites, cubic = support.random_sites(30, 1), tw.fn(meshes.polynomial(3, 1))
    local given = { scheme = "clough-tocher", cross = "given" }
    below(1e-12, meshes.distance(build(sites, given, { sample = cubic }), cubic))
    sites.z, sites.zx, sites.zy = cubic(sites.x, sites.y), cubic:gradient(sites.x, sites.y)
    local function derivative(x, y, nx, ny)
      local zx, zy = cubic:gradient(x, y)
      return nx * zx + ny * zy
    end
    below(1e-12, meshes.distance(build(sites, given, { derivative = derivative }), cubic))
    assert.matches("cross=given needs", select(2, pcall(tw.interpolate, sites, given)))
  end)

  it("reproduces cubics with cubic-precision, except beside the hull", function()
    local cubic = tw.fn(meshes.polynomial(3, 2))
    local surface = build(support.random_sites(50, 2), FAMILY["cubic-precision"], { sample = cubic })
    below(1e-12, meshes.distance(surface, cubic, has_no_hull_edge(surface.mesh)))
    assert.is_true(meshes.distance(surface, cubic) > 1e-6)
  end)
end)

describe("fang-mann", function()
  it("halves its movement each round on a regular grid, and gains little from exterior fairing alone", function()
    local mesh = tw.grid_mesh(7, 7, { extent = { -0.25, 1.25, -0.25, 1.25 }, diagonal = "falling" })
    local full = build(mesh, { scheme = "fang-mann" }, { sample = "F1" })
    local exterior = build(mesh, { scheme = "fang-mann", fairing = "exterior" }, { sample = "F1" })
    assert.is_nil(full.diverged)
    assert.near(0.5, full.history[10] / full.history[9], 0.05)
    assert.near(14.4, full:curvature_jump(), 0.05)
    assert.is_true(exterior:curvature_jump() > full:curvature_jump())
    below(1e-12, exterior:jump(1).max)
  end)

  it("keeps a sound surface, and says so, when it diverges", function()
    for seed = 1, 5 do
      local sites = support.random_sites(80, seed)
      local messages, surface = support.warnings(tw.interpolate, sites, { scheme = "fang-mann", sample = "F1" })
      assert.matches("diverges.*last sound surface", messages[1])
      assert.is_number(surface.diverged)
      below(0.5, surface:error(tw.fn "F1").max)
    end
  end)
end)

describe("powell-sabin", function()
  it("interpolates, is C1 and reproduces quadratics on meshes with slivers", function()
    for seed = 1, 5 do
      local sites, quadratic = meshes.slivers(40, seed), tw.fn(meshes.polynomial(2, seed))
      local surface = build(sites, { scheme = "powell-sabin" }, { sample = "F1" })
      assert.equal(0, meshes.difference(surface(sites.x, sites.y), tw.fn("F1")(sites.x, sites.y)))
      below(1e-10, meshes.kink(surface))
      below(1e-10, meshes.distance(build(sites, { scheme = "powell-sabin" }, { sample = quadratic }), quadratic))
    end
  end)
end)
