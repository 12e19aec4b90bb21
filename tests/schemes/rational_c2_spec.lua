local meshes = require "support.meshes"
local support = require "support"
local tw = require "triweave"

local below = meshes.assert_below
local TRIANGLE = { x = { 0, 2, 0.5 }, y = { 0.25, 0, 1.5 } }
local F = tw.fn "sin(x + 2*y) + exp(x*y/2)"
local KNOTS = { thirds = "1/3,2/3", uneven = { 1 / 4, 5 / 8, 3 / 8, 3 / 4, 1 / 2, 7 / 8 } }

local function build(sites, formula, options)
  options.scheme, options.sample = "rational-c2", formula
  return assert(tw.interpolate(sites, options))
end

local function jet(surface, x, y)
  local zx, zy = surface:gradient(x, y)
  return { surface(x, y), zx, zy, surface:hessian(x, y) }
end

-- The value and the first two derivatives along the normal, at s along the edge opposite corner i.
local function across(surface, i, s)
  local j, k = i % 3 + 1, (i + 1) % 3 + 1
  local nx, ny = TRIANGLE.y[k] - TRIANGLE.y[j], TRIANGLE.x[j] - TRIANGLE.x[k]
  local z = jet(surface, TRIANGLE.x[j] - s * ny, TRIANGLE.y[j] + s * nx)
  return z[1], z[2] * nx + z[3] * ny, z[4] * nx ^ 2 + 2 * z[5] * nx * ny + z[6] * ny ^ 2
end

local function edge_data(surface, i)
  return {
    select(2, across(surface, i, 1 / 2)),
    select(3, across(surface, i, 1 / 3)),
    (select(3, across(surface, i, 2 / 3))),
  }
end

describe("rational-c2", function()
  it("matches every reference value", function()
    local built, rows = {}, support.golden "rational-c2.csv"
    assert.is_true(#rows > 100)
    for _, row in ipairs(rows) do
      local key = table.concat({ row.variant, row.knots, row.rule, row.operator }, " ")
      local options = { variant = row.variant, knots = KNOTS[row.knots], rule = row.rule, operator = row.operator }
      built[key] = built[key] or build(TRIANGLE, F, options)
      local expected = { row.value, row.dx, row.dy, row.dxx, row.dxy, row.dyy }
      below(1e-11, meshes.difference(jet(built[key], row.x, row.y), expected), key)
    end
  end)

  it("matches the vertex data, and the edge data but opposite a partial interpolant's corner", function()
    for operator, corner in pairs { blend = 0, s0 = 1, s1 = 2, s2 = 3 } do
      local surface = build(TRIANGLE, F, { operator = operator, knots = KNOTS.uneven })
      for i, x in ipairs(TRIANGLE.x) do
        below(1e-11, meshes.difference(jet(surface, x, TRIANGLE.y[i]), jet(F, x, TRIANGLE.y[i])), operator)
        assert.equal(i ~= corner, meshes.difference(edge_data(surface, i), edge_data(F, i)) < 1e-10)
      end
    end
  end)

  it("has polynomials of the stated degrees along an edge", function()
    for variant, degrees in pairs { full = { 5, 4, 3 }, condensed = { 5, 3, 1 } } do
      local surface = build(TRIANGLE, F, { variant = variant })
      for order, degree in ipairs(degrees) do
        local values = {}
        for n = 1, degree + 2 do
          values[n] = select(order, across(surface, 1, n / 8))
        end
        for pass = 1, degree + 1 do
          assert.is_true(math.abs(values[1]) > 1e-7)
          for n = 1, degree + 2 - pass do
            values[n] = values[n + 1] - values[n]
          end
        end
        below(1e-10, math.abs(values[1]), variant)
      end
    end
  end)

  it("is C2 across mesh edges, whatever the knots and the rule", function()
    for seed, rule in ipairs { "mean", "knot1", "knot2" } do
      local sites = meshes.jittered(5, 0.6, seed)
      for _, variant in ipairs { "full", "condensed" } do
        local surface = build(sites, "F1", { variant = variant, rule = rule, knots = KNOTS.uneven })
        below(1e-6, math.max(surface:jump(0).max, surface:jump(1).max, surface:jump(2).max), rule)
      end
    end
  end)

  it("is C2 across its split lines, but not C3", function()
    local surface = build(TRIANGLE, F, {})
    local x, y, h = 0.5 * (2 * 2 + 0.5) / 3, 0.25 + 0.5 * (1.5 / 3 - 0.25), 1e-6
    local here, over, under = jet(surface, x, y), jet(surface, x, y + h), jet(surface, x, y - h)
    below(1e-3, meshes.difference(over, under))
    assert.is_true(math.abs((over[6] - here[6]) - (here[6] - under[6])) / h > 1e-2)
  end)

  it("is C2 from values alone", function()
    for _, variant in ipairs { "full", "condensed" } do
      local data = assert(tw.read "examples/hills.csv")
      local _, surface = support.warnings(tw.interpolate, data, { scheme = "rational-c2", variant = variant })
      below(1e-12, meshes.difference(surface(data.x, data.y), data.z))
      below(1e-5, surface:jump(2).max)
    end
  end)

  it("reproduces quintics when full and cubics when condensed, and no more", function()
    local sites = meshes.jittered(3, 0.5, 4)
    for variant, degree in pairs { full = 5, condensed = 3 } do
      local kept, lost = tw.fn(meshes.polynomial(degree, 1)), tw.fn(meshes.polynomial(degree + 1, 1))
      below(1e-12, meshes.distance(build(sites, kept, { variant = variant }), kept), variant)
      assert.is_true(meshes.distance(build(sites, lost, { variant = variant }), lost) > 1e-7)
    end
  end)

  it("turns knot1 into knot2 in a mirror, and leaves the mean as it is", function()
    local mirrored, image = { x = TRIANGLE.y, y = TRIANGLE.x }, "sin(y + 2*x) + exp(x*y/2)"
    for rule, other in pairs { knot1 = "knot2", mean = "mean" } do
      assert.near(
        build(TRIANGLE, F, { rule = rule })(0.8, 0.6),
        build(mirrored, image, { rule = other })(0.6, 0.8),
        1e-13
      )
    end
    assert.is_not.near(
      build(TRIANGLE, F, { rule = "knot1" })(0.8, 0.6),
      build(TRIANGLE, F, { rule = "knot2" })(0.8, 0.6),
      1e-6
    )
  end)

  it("commutes with similarities but not with a stretch", function()
    local plain = build(TRIANGLE, F, {})(0.8, 0.6)
    local turned = build({ x = { -0.5, 0, -3 }, y = { 0, 4, 1 } }, "sin(y/2 - x) + exp(-x*y/8)", {})
    local stretched = build({ x = { 0, 6, 1.5 }, y = TRIANGLE.y }, "sin(x/3 + 2*y) + exp(x*y/6)", {})
    assert.near(plain, turned(-1.2, 1.6), 1e-13)
    assert.is_not.near(plain, stretched(2.4, 0.6), 1e-6)
  end)

  it("refuses knots that are out of order", function()
    for _, knots in ipairs { "0.5,0.4", "0,0.5", "0.5", { 0.2, 0.4, 0.6 }, { 0.2, 0 / 0 } } do
      assert.matches(
        "knots must",
        select(2, pcall(tw.interpolate, TRIANGLE, { scheme = "rational-c2", sample = F, knots = knots }))
      )
    end
  end)
end)
