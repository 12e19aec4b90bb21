local meshes = require "support.meshes"
local tw = require "triweave"

local below = meshes.assert_below

local function random_spline(degree)
  local spline, draw = tw.spline(meshes.rough(12, 1), { degree = degree }), tw.random(2)
  for triangle = 1, spline.mesh.triangle_count do
    for i = 0, degree do
      for j = 0, degree - i do
        spline:set(triangle, 1, i, j, degree - i - j, draw())
      end
    end
  end
  return spline
end

describe("a split", function()
  local lopsided = {
    points = { S = { 1, 2, 4 }, T = { 4, 2, 1 } },
    triangles = { { "A", "B", "T" }, { "T", "S", "B" }, { "S", "B", "C" }, { "T", "S", "C" }, { "A", "T", "C" } },
  }

  it("leaves the surface as it was, and so does elevation", function()
    local whole = random_spline(3)
    for _, template in ipairs {
      lopsided,
      "none",
      "clough-tocher",
      "clough-tocher-incentre",
      "powell-sabin",
      "powell-sabin-12",
      "fan",
    } do
      local parts = whole:split(template)
      below(1e-13, meshes.distance(parts, whole))
      below(1e-13, meshes.distance(parts:elevate(5), whole))
    end
  end)

  it("gives pieces whose inner continuity conditions hold at every order", function()
    for _, template in ipairs { lopsided, "powell-sabin", "fan" } do
      local parts = random_spline(3):split(template)
      parts:apply(tw.step.triangle("residuals", function(t)
        t.worst = 0
        for order = 1, 3 do
          for _, residual in ipairs(t:continuity(order)) do
            t.worst = tw.max(t.worst, tw.abs(residual))
          end
        end
      end))
      below(1e-10, select(2, parts:field("triangle", "worst"):range()))
    end
  end)

  it("is refused with the reason if it does not tile", function()
    local S, SBC, SCA, SAB = { S = { 1, 1, 1 } }, { "S", "B", "C" }, { "S", "C", "A" }, { "S", "A", "B" }
    for reason, template in pairs {
      ["no triangle covers the segment A%-B"] = { points = S, triangles = { SBC, SCA } },
      ["triangles 1 and 4 overlap"] = { points = S, triangles = { SBC, SCA, SAB, { "A", "B", "C" } } },
      ["unknown point S"] = { triangles = { SBC } },
      ["no triangle uses point S"] = { points = S, triangles = { { "A", "B", "C" } } },
      ["outside the triangle"] = { points = { S = { 1, -1, 1 } }, triangles = { SBC, SCA, SAB } },
      ["has no area"] = { points = { S = { 0, 1, 1 } }, triangles = { SBC, SCA, SAB } },
      ["no neighbour across"] = {
        points = { S = { 1, 1, 1 }, T = { 4, 1, 1 } },
        triangles = { SBC, SCA, { "A", "B", "T" }, { "T", "B", "S" } },
      },
      ["on each of the three sides"] = {
        points = { D = { between = { "B", "C" }, at = "crossing" } },
        triangles = { { "A", "B", "D" }, { "A", "D", "C" } },
      },
    } do
      assert.error_matches(function()
        tw.split(template)
      end, reason)
    end
  end)

  it("names the triangle that a computed point falls outside of", function()
    local function circumcentre(t)
      local A, B, C = table.unpack(t.corners)
      local a, b, c = (B - C):dot(B - C), (C - A):dot(C - A), (A - B):dot(A - B)
      return a * (b + c - a), b * (c + a - b), c * (a + b - c)
    end
    local template = { points = { S = circumcentre }, triangles = tw.splits["clough-tocher"].triangles }
    local _, caught = pcall(tw.spline, tw.mesh { x = { 0, 4, 1 }, y = { 0, 0, 0.5 } }, { split = template })
    assert.matches("does not tile the triangle of rows", tostring(caught))
  end)
end)
