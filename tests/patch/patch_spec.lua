local support = require "support"
local tw = require "triweave"

local CORNERS = { { 0.3, -0.2 }, { 2.1, 0.4 }, { 0.8, 1.7 } }

local function random_patch(degree, seed, dimension)
  local draw = tw.random(seed)
  return tw.patch {
    degree = degree,
    corners = CORNERS,
    ordinates = function()
      return dimension and { draw(), draw(), draw() } or draw()
    end,
  }
end

local function same_values(expected, actual, tolerance)
  for _, place in ipairs { { 1, 0.5 }, { 0.9, 1.1 }, { 0.6, 0.1 } } do
    assert.near(expected(place[1], place[2]), actual(place[1], place[2]), tolerance or 1e-12)
  end
end

describe("a patch", function()
  local cubic = tw.patch { corners = CORNERS, power = { { 1 }, { 2, -1 }, { 0, 3, 0 }, { 1, 0, 0, -2 } } }
  local function f(x, y)
    return 1 + 2 * x - y + 3 * x * y + x ^ 3 - 2 * y ^ 3
  end

  it("is the Bernstein sum of its ordinates", function()
    local p, u, v, w = tw.patch { 1, 2, 3, 4, 5, 7 }, 0.2, 0.3, 0.5
    local sum = u * u + 4 * u * v + 6 * u * w + 4 * v * v + 10 * v * w + 7 * w * w
    assert.near(sum, p(u, v, w), 1e-14)
    assert.near(sum, p(v, w), 1e-14)
    assert.near(sum, p { 2, 3, 5 }, 1e-14)
    assert.equal(5, p:get(0, 1, 1))
  end)

  it("prints as its net", function()
    assert.equal("patch of degree 1 on (0, 0) (1, 0) (0, 1)\n  1\n2   3", tostring(tw.patch { 1, 2, 3 }))
  end)

  it("converts from and to the power basis", function()
    same_values(f, cubic)
    assert.near(3, cubic:power()[3][2], 1e-12)
    assert.near(-2, cubic:power()[4][4], 1e-12)
    local p = random_patch(6, 1)
    same_values(p, tw.patch { power = p:power { 1, 1 }, origin = { 1, 1 }, corners = CORNERS })
  end)

  it("has the derivatives of its polynomial", function()
    local x, y = 0.7, 0.4
    local zx, zy = cubic:gradient(x, y)
    assert.near(2 + 3 * y + 3 * x * x, zx, 1e-12)
    assert.near(-1 + 3 * x - 6 * y * y, zy, 1e-12)
    assert.near(2 * zx - zy, cubic:derivative { 2, -1 }(x, y), 1e-12)
    assert.near(1.8 * zx + 0.6 * zy, cubic:derivative { -1, 1, 0 }(x, y), 1e-12)
    for n, actual in ipairs { cubic:hessian(x, y) } do
      assert.near(({ 6 * x, 3, -12 * y })[n], actual, 1e-12)
    end
    assert.equal(0, tw.patch({ 4 }):derivative({ 1, 0 }, { 0, 1 })(x, y))
  end)

  it("has the normal and curvature of a paraboloid, as a graph and when moved in space", function()
    local graph = tw.patch { corners = CORNERS, power = { { 0 }, { 0, 0 }, { 1, 0, 1 } } }
    local x, y = tw.patch { 0, 1, 0 }, tw.patch { 0, 0, 1 }
    local turned = x * { 0, 0.6, 0.8 } + y * { 0, -0.8, 0.6 } + graph * { 1, 0, 0 } + { 5, 6, 7 }
    for _, p in ipairs { graph, turned } do
      local gaussian, mean = p:curvature(0.5, 0)
      assert.near(1, gaussian, 1e-12)
      assert.near(3 / 2 ^ 1.5, mean, 1e-12)
    end
    assert.near(-0.5 ^ 0.5, graph:normal(0.5, 0)[1], 1e-12)
    assert.near(1, turned:normal(0, 0)[1], 1e-12)
    assert.same({ nil, "the patch has no tangent plane there" }, { tw.patch({ { 1, 2, 3 } }):normal(0, 0) })
  end)

  it("has a symmetric blossom, and intermediates that end in its value", function()
    local a, b, c = { 1, 0 }, { 0.2, 0.9 }, { 1, 2, 3 }
    assert.near(cubic:blossom(a, b, c), cubic:blossom(c, a):blossom(b), 1e-12)
    assert.near(cubic:get(1, 0, 2), cubic:blossom(CORNERS[3], CORNERS[1], CORNERS[3]), 1e-12)
    local levels = cubic:casteljau(b)
    assert.equal(3, #levels)
    assert.near(f(0.2, 0.9), levels[3]:get(0, 0, 0), 1e-12)
  end)

  it("keeps its values when elevated, restricted or subdivided", function()
    for _, degree in ipairs { 0, 1, 4 } do
      local p = random_patch(degree, degree)
      same_values(p, p:elevate(32))
      same_values(p, p:restrict { { 0, 0 }, { 0, 2 }, { 2, 1 } }, 1e-11)
      local sum = 0
      for _, piece in ipairs(p:subdivide(2, 3, 4)) do
        same_values(p, piece, 1e-10)
        sum = sum + piece:integral()
      end
      assert.near(p:integral(), sum, 1e-13)
    end
    assert.equal(2, #cubic:subdivide(0, 1, 1))
    assert.near(1 / 24, tw.patch({ power = { { 0 }, { 0, 0 }, { 0, 1, 0 } } }):integral(), 1e-15)
  end)

  it("splits by every shipped template into pieces that cover it", function()
    for _, split in pairs(tw.splits) do
      local pieces, sum = cubic:split(split), 0
      assert.equal(#split.triangles, #pieces)
      for _, piece in ipairs(pieces) do
        same_values(f, piece, 1e-10)
        sum = sum + piece:integral()
      end
      assert.near(cubic:integral(), sum, 1e-13)
    end
    local right = tw.patch { 1, corners = { { 0, 0 }, { 4, 0 }, { 0, 3 } } }
    assert.near(1, right:split("powell-sabin")[1].corners[1][2], 1e-15)
  end)

  it("tells where a computed split point has left the triangle", function()
    local function drifting(t)
      return 1, 1, 2 - t.corners[2].x
    end
    local pieces, message = cubic:split { points = { S = drifting }, triangles = tw.splits["clough-tocher"].triangles }
    assert.is_nil(pieces)
    assert.matches("piece 3 flat or folded", message)
  end)

  it("gives its edges as curves", function()
    local curve = cubic:edge(2)
    assert.near(cubic(0.3, 0, 0.7), curve(0.3), 1e-12)
    assert.near(cubic:derivative { 1, 0, -1 }(0.3, 0, 0.7), curve:derivative()(0.3), 1e-12)
    assert.equal("curve of degree 2: 4  5  7", tostring(tw.patch({ 1, 2, 3, 4, 5, 7 }):edge(1)))
  end)

  it("does arithmetic, also across degrees and triangles", function()
    local p, q = random_patch(4, 2), tw.patch { 1, 2, 3, 4, 5, 7 }
    same_values(function(x, y)
      return 2 - p(x, y) * q(x, y) / 4 + -q(x, y) ^ 3
    end, 2 - p * q / 4 + -q ^ 3, 1e-10)
    local a, b = random_patch(2, 3, 3), random_patch(3, 4, 3)
    local u, v = a(1, 0.5), b(1, 0.5)
    assert.near(u[1] * v[1] + u[2] * v[2] + u[3] * v[3], a:dot(b)(1, 0.5), 1e-13)
    assert.near(u[3] * v[1] - u[1] * v[3], a:cross(b)(1, 0.5)[2], 1e-13)
  end)

  it("extends across each side with just the smoothness asked for", function()
    for _, p in ipairs { random_patch(5, 5), random_patch(5, 6, 3) } do
      for side = 1, 3 do
        local beyond = { 0.7, 0.7, 0.7 }
        beyond[side] = -0.6
        for order = 0, 4 do
          local q = p:extend(side, beyond, order)
          assert.equal(order, p:smoothness(q))
          assert.equal(order, q:restrict({ q.corners[2], q.corners[1], q.corners[3] }):elevate():smoothness(p))
        end
        assert.equal(math.huge, p:smoothness(p:extend(side, beyond)))
      end
    end
  end)

  it("states the conditions of a join", function()
    local left = tw.patch { 1, 2, 3 }
    local right = tw.patch { 9, 3, 2, corners = { { 1, 1 }, { 0, 1 }, { 1, 0 } } }
    assert.equal("- L(1,0,0) + L(0,1,0) + L(0,0,1) - R(1,0,0) = -5", tostring(left:continuity(right, 1)[1]))
    assert.equal(-1, left:smoothness(right + 1))
  end)

  it("shares nothing with the patches made from it", function()
    local p = tw.patch { 1, 2, 3 }
    for _, q in ipairs { p:elevate(1), p + 0, p:coordinate(1), p:subdivide(1, 0, 0)[1], p:blossom() } do
      q:set(1, 0, 0, 9)
    end
    assert.same({ 1, 2, 3 }, p:ordinates())
  end)

  it("tessellates into triangles that face as its normals do", function()
    for _, corners in ipairs { CORNERS, { CORNERS[2], CORNERS[1], CORNERS[3] } } do
      local points, triangles = cubic:restrict(corners):tessellate(5)
      assert.equal(25, #triangles)
      for _, triangle in ipairs(triangles) do
        local a, b, c = points[triangle[1]], points[triangle[2]], points[triangle[3]]
        assert.near(f(a[1], a[2]), a[3], 1e-12)
        assert.is_true((b[1] - a[1]) * (c[2] - a[2]) > (c[1] - a[1]) * (b[2] - a[2]))
      end
    end
  end)

  it("exports in space", function()
    local path = support.scratch("patch.obj")
    assert(tw.patch({ { 1, 0, 0 }, { 0, 2, 0 }, { 0, 0, 3 } }):export(path, { density = 2 }))
    local text = "\n" .. support.read_file(path)
    assert.matches("\nv 0 1 1.5\n", text)
    assert.equal(4, select(2, text:gsub("\nf ", "")))
  end)

  it("explains misuse at the caller's line", function()
    local environment = { tw = tw, p = cubic }
    for code, cause in pairs {
      ["tw.patch { 1, 2 }"] = "2 ordinates do not make a triangle",
      ["tw.patch { degree = 1e9 }"] = "degree 1000000000 is not from 0 to 32",
      ["tw.patch { 1, 0 / 0, 3 }"] = "ordinate 2 is neither",
      ["tw.patch { 1, { 1, 2 }, 3 }"] = "ordinate 2 has 2 coordinates",
      ["tw.patch { 1, corners = { { 0, 0 }, { 1, 1 }, { 2, 2 } } }"] = "on one line",
      ["tw.patch { power = { { 1 }, { 2 } } }"] = "row 2 of 'power'",
      ["tw.patch { degre = 2 }"] = "unknown option 'degre'",
      ["p(1)"] = "a place is",
      ["p(1, -1, 0)"] = "a direction, not a place",
      ["p:derivative { 1, 1, 1 }"] = "a direction is",
      ["p:get(1, 1, 2)"] = "is not the degree",
      ["p.coordinate(1)"] = "write patch:coordinate",
      ["p ^ 11"] = "degree 33",
      ["p + 'a'"] = "a patch and a string",
      ["p:elevate(2)"] = "2 is not from 3 to 32",
      ["p:subdivide(9, 9)"] = "outside the triangle",
      ["p:extend(1, { 1, 1, 1 })"] = "beyond side 1",
      ["p:continuity(p, 1)"] = "share two corners, not 3",
    } do
      local ok, message = pcall(load("local _ = " .. code, "=script", "t", environment))
      assert.is_false(ok, code)
      assert.matches("^script:1: ", message)
      assert.matches(cause, message, 1, true)
    end
  end)
end)
