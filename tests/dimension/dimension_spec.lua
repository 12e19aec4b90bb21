local support = require "support"
local tw = require "triweave"

local function dimension(mesh, split, degree, smoothness)
  local notes, count, points =
    support.warnings(tw.dimension, mesh, { split = split, degree = degree, smoothness = smoothness })
  return count, points, table.concat(notes, "\n")
end

local MORGAN_SCOTT = { { 4, 5, 6 }, { 1, 2, 6 }, { 2, 3, 4 }, { 3, 1, 5 }, { 1, 6, 5 }, { 2, 4, 6 }, { 3, 5, 4 } }

-- The outer triangle, and the inner corner opposite each of its corners.
local function morgan_scott(near, far, nudge, offset)
  local x, y = { 0, 1, 0, far + (nudge or 0), near, far }, { 0, 0, 1, far, far, near }
  for i = 1, offset and 6 or 0 do
    x[i] = tonumber(("%.1f"):format(x[i] + offset))
  end
  return assert(tw.mesh({ x = x, y = y }, { triangles = MORGAN_SCOTT }))
end

describe("the dimension", function()
  local triangle = tw.mesh { x = { 0, 1, 0.3 }, y = { 0, 0.1, 0.8 } }

  it("is that of the macro-elements, on random and regular meshes", function()
    for _, mesh in ipairs { tw.mesh(support.random_sites(40, 1)), tw.grid_mesh(4, 6), triangle } do
      local V, E, T = mesh.vertex_count, mesh.edge_count, mesh.triangle_count
      assert.equal(3 * V + E, (dimension(mesh, "clough-tocher", 3, 1)))
      assert.equal(3 * V, (dimension(mesh, "powell-sabin", 2, 1)))
      assert.equal(3 * V + E, (dimension(mesh, "powell-sabin-12", 2, 1)))
      assert.equal(V + 2 * E + T, (dimension(mesh, "none", 3, 0)))
      assert.equal(10, (dimension(mesh, "powell-sabin", 3, 7)))
    end
    assert.equal(21, (dimension(triangle, "clough-tocher", 4, 1)))
    assert.equal(33, (dimension(triangle, "fan", 5, 2)))
  end)

  it("agrees with the formula of Morgan and Scott for C1 quintics, singular vertex included", function()
    local function quintics(mesh)
      local inner_edges = 3 * mesh.triangle_count - mesh.edge_count
      local inner_vertices = mesh.vertex_count - (mesh.edge_count - inner_edges)
      return 21 + 10 * inner_edges - 18 * inner_vertices
    end
    local mesh = tw.mesh(support.random_sites(200, 2))
    assert.equal(quintics(mesh), (dimension(mesh, "none", 5, 1)))
    local crossed = tw.mesh { x = { 0, 0.6, 0.6, 0, 0.3 }, y = { 0.1, 0.1, 0.7, 0.7, 0.4 } }
    assert.equal(quintics(crossed) + 1, (dimension(crossed, "none", 5, 1)))
  end)

  it("sees the symmetry of the Morgan-Scott mesh in decimals, fractions and binary, and its least loss", function()
    for _, inner in ipairs { { 0.2, 0.4 }, { 1 / 7, 3 / 7 }, { 0.25, 0.375 } } do
      assert.equal(7, (dimension(morgan_scott(inner[1], inner[2]), "none", 2, 1)))
      for _, nudge in ipairs { 0.01, 1e-13, 2 ^ -54 } do
        assert.equal(6, (dimension(morgan_scott(inner[1], inner[2], nudge), "none", 2, 1)))
      end
    end
    assert.equal(7, (dimension(morgan_scott(0.2, 0.4, 0, 4500000.1), "none", 2, 1)))
  end)

  it("says what it assumed, and nothing otherwise", function()
    assert.matches("exact decimals, such as 0%.", select(3, dimension(morgan_scott(0.2, 0.4), "none", 2, 1)))
    assert.matches("fractions, such as %d/7", select(3, dimension(morgan_scott(1 / 7, 3 / 7), "none", 2, 1)))
    local dyadic = morgan_scott(0.25, 0.375)
    assert.matches("split point S", select(3, dimension(dyadic, "powell-sabin", 2, 1)))
    assert.equal("", select(3, dimension(dyadic, "powell-sabin-12", 2, 1)))
  end)

  it("keeps to the doubles where decimals would flatten a triangle", function()
    local sites = { x = { 0, 0.1, 0.3, 0 }, y = { 0, 0.7, 2.1, 3 } }
    local mesh = assert(tw.mesh(sites, { triangles = { { 1, 2, 3 } } }))
    local count, _, notes = dimension(mesh, "clough-tocher", 3, 1)
    assert.equal(12, count)
    assert.matches("binary values", notes)
  end)

  it("cuts slivers at their incentres, but not where centroids miss an edge", function()
    local sites = { x = { 0.5 }, y = { 9 } }
    for i = 1, 12 do
      sites.x[i + 1], sites.y[i + 1] = 0.1 * i, 0.1 * i / 3
    end
    assert.equal(39, (dimension(tw.mesh(sites), "powell-sabin", 2, 1)))
    local shipped = tw.splits["powell-sabin"]
    local points = { S = { 1, 1, 1 }, D = shipped.points.D, E = shipped.points.E, F = shipped.points.F }
    local dart = tw.mesh({ x = { 0, 1, 9, 9 }, y = { 0, 0, 1, -1 } }, { triangles = { { 1, 2, 3 }, { 2, 1, 4 } } })
    assert.matches(
      "misses the edge",
      (select(2, dimension(dart, { points = points, triangles = shipped.triangles }, 2, 1)))
    )
  end)

  it("does not depend on the scale", function()
    for _, scale in ipairs { 2 ^ -100, 2 ^ 100 } do
      local sites = support.random_sites(8, 3)
      for i = 1, 8 do
        sites.x[i], sites.y[i] = sites.x[i] * scale, sites.y[i] * scale
      end
      assert.equal(24, (dimension(tw.mesh(sites), "powell-sabin", 2, 1)))
    end
  end)

  it("takes a user's template with points on the sides", function()
    local thirds = {
      S = { 1, 1, 1 },
      D = { 0, 2, 1 },
      E = { 0, 1, 2 },
      F = { 1, 0, 2 },
      G = { 2, 0, 1 },
      H = { 2, 1, 0 },
      I = { 1, 2, 0 },
    }
    local pieces = {}
    for p, q in ("BD DE EC CF FG GA AH HI IB"):gmatch("(%u)(%u)") do
      pieces[#pieces + 1] = { "S", p, q }
    end
    local mesh = tw.mesh(support.random_sites(9, 4))
    local split = { points = thirds, triangles = pieces }
    assert.equal(mesh.vertex_count + 2 * mesh.edge_count + mesh.triangle_count, (dimension(mesh, split, 1, 0)))
    assert.equal(6, (dimension(mesh, split, 2, 2)))
  end)

  it("comes with the classic determining set of the Clough-Tocher element", function()
    local mesh = tw.mesh(support.random_sites(12, 5))
    local _, points = dimension(mesh, "clough-tocher", 3, 1)
    local kinds = { [3] = 0, [2] = 0, [1] = 0 }
    for _, point in ipairs(points) do
      local nearest = math.max(point.j, point.k)
      kinds[nearest] = kinds[nearest] + 1
      local t, u, v, w = mesh:locate(point.x, point.y)
      if nearest == 1 then
        assert.same({ point.triangle, 1, 1, 1 }, { t, point.i, point.j, point.k })
        assert.near(1 / 9, ({ u, v, w })[point.piece], 1e-12)
      end
    end
    assert.same({ [3] = 12, [2] = 24, [1] = mesh.edge_count }, kinds)
  end)

  it("refuses what has no answer or is too large", function()
    local mesh = tw.grid_mesh(30, 30)
    assert.matches("does not cut all sides alike", (select(2, dimension(mesh, "fan", 3, 1))))
    assert.matches("may have 1000000", (select(2, dimension(mesh, "powell-sabin-12", 32, 0))))
    assert.matches("may have 4000000", (select(2, dimension(mesh, "none", 30, 20))))
    assert.error_matches(function()
      tw.dimension(mesh, { degree = 33, smoothness = 1 })
    end, "'degree' must be given, from 1 to 32")
  end)

  it("frees all and raises when memory runs out", function()
    local core = require "triweave.core"
    local failures, remaining = 0, 0
    while remaining == 0 do
      local before = core.bytes_in_use()
      collectgarbage("stop")
      core.fail_allocation(failures + 1)
      local ok, result = pcall(core.modular_free_columns, 7, { 0, 0, 0 }, { 2, 2 }, { 1, 2, 1, 3 }, { 1, 2, 3, 4 })
      remaining, failures = core.fail_allocation(0), failures + 1
      assert.is_true(core.bytes_in_use() <= before)
      collectgarbage("restart")
      assert.same(remaining == 0 and { false, "not enough memory" } or { true, 1 }, { ok, ok and #result or result })
    end
    assert.is_true(failures > 5)
  end)
end)

describe("triweave dimension", function()
  local sites = support.scratch("morgan-scott.csv", "x,y\n0,0\n1,0\n0,1\n0.4,0.4\n0.2,0.4\n0.4,0.2\n")
  local triangles = support.scratch("morgan-scott-mesh.csv", "a,b,c\n4,5,6\n1,2,6\n2,3,4\n3,1,5\n1,6,5\n2,4,6\n3,5,4\n")

  it("prints the number alone, and writes the determining set", function()
    local set = support.scratch("determining.csv")
    local status, output, notes =
      support.run { "dimension", sites, "--triangles", triangles, "--degree", 2, "--smoothness", 1, "-o", set }
    assert.same({ 0, "7\n" }, { status, output })
    assert.matches("decimals", notes)
    assert.equal(8, select(2, support.read_file(set):gsub("\n", "")))
  end)

  it("takes a split from a file, and refuses an unknown one", function()
    local split = support.scratch("split.lua", 'return require("triweave").splits["powell-sabin"]')
    assert.equal(
      "18\n",
      select(2, support.run { "dimension", sites, "--split", split, "--degree", 2, "--smoothness", 1 })
    )
    assert.equal(2, (support.run { "dimension", sites, "--split", "half", "--degree", 2, "--smoothness", 1 }))
  end)
end)
