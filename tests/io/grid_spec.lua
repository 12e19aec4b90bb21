local files = require "tests.support.files"
local json = require "triweave.io.json"
local support = require "tests.support"
local tw = require "triweave"
local write_grid = require("triweave.io.write_grid").write_grid

-- The plane z = u + 10 v over a triangle, with u and v counted from a corner in UTM coordinates.
local EAST, NORTH = 500000, 4100000
local function plane(name, factor)
  local data = { x = { EAST, EAST + 40, EAST }, y = { NORTH, NORTH, NORTH + 20 }, z = { 0, 40 * factor, 200 * factor } }
  local surface = assert(tw.interpolate(data, { scheme = "linear" }))
  surface.name = name
  return surface
end

local function info(path)
  local text = files.shell("gdalinfo -json %s 2>&1", path)
  return json.decode(text, text)
end

local function value_at(path, u, v)
  return (files.shell("gdallocationinfo -valonly -geoloc %s %s %s", path, EAST + u, NORTH + v))
end

describe("write_grid", function()
  local surface = plane("height", 1)

  it("puts a GeoTIFF where GDAL finds it, a named band for each surface", function()
    local path = support.scratch("plane.tif")
    assert(write_grid({ surface, plane("<a&b>", 2) }, path, { size = { 5, 5 }, epsg = 32633 }))
    local found = info(path)
    assert.same({ EAST - 5, 10, 0, NORTH + 22.5, 0, -5 }, found.geoTransform)
    assert.matches("UTM zone 33N", found.coordinateSystem.wkt)
    assert.same(
      { "height", "<a&b>", "NaN" },
      { found.bands[1].description, found.bands[2].description, found.bands[1].noDataValue }
    )
    assert.equal("60\n120\n", value_at(path, 14, 3))
    assert.equal("nan\nnan\n", value_at(path, 40, 20))
  end)

  it("tells geographic systems from projected ones", function()
    local path = support.scratch("system.tif")
    for code, kind in pairs { [4326] = "GEOG", [7844] = "GEOG", [4087] = "PROJ" } do
      assert(tw.fn("x"):write_grid(path, { size = 2, epsg = code }))
      assert.matches("^" .. kind .. "CRS.*" .. code, info(path).coordinateSystem.wkt)
    end
    assert.matches("in degrees", select(2, surface:write_grid(path, { epsg = 4326 })))
  end)

  it("puts an ESRI ASCII grid there too, and warns of cells that are not square", function()
    local path = support.scratch("plane.asc")
    assert(surface:write_grid(path, { cell = 5 }))
    assert.same({ EAST - 2.5, 5, 0, NORTH + 22.5, 0, -5 }, info(path).geoTransform)
    assert.same({ "60\n", "-9999\n" }, { value_at(path, 11, 6), value_at(path, 40, 20) })
    assert.matches("not square", support.warnings(surface.write_grid, surface, path, { size = 5 })[1])
    assert.equal("60\n", value_at(path, 14, 3))
  end)

  it("writes CSV, with nodata, and warns if a value equals it", function()
    local path = support.scratch("plane.csv")
    assert.matches(
      "also marks no data",
      support.warnings(surface.write_grid, surface, path, { size = 2, nodata = 40 })[1]
    )
    local rows = "500000,4100000,0\n500040,4100000,40\n500000,4100020,200\n500040,4100020,40\n"
    assert.equal("x,y,height\n" .. rows, support.read_file(path))
  end)

  it("keeps the rows in order over several strips", function()
    local size, extent = { 1100, 1001 }, { EAST, EAST + 1099, NORTH, NORTH + 1000 }
    local surfaces = { tw.fn("y - 4100000"), tw.fn("x - 500000") }
    local npy, tif = support.scratch("strips.npy"), support.scratch("strips.tif")
    assert(write_grid(surfaces, npy, { size = size, extent = extent }))
    assert(write_grid(surfaces, tif, { size = size, extent = extent }))
    local bytes = support.read_file(npy)
    assert.matches("'shape': (2, 1001, 1100)", bytes:sub(1, 128), 1, true)
    assert.equal(128 + 2 * 1001 * 1100 * 8, #bytes)
    for row = 0, 1000, 50 do
      assert.near(row, string.unpack("<d", bytes, 129 + 8 * (row * 1100 + 7)), 1e-6)
      assert.near(7, string.unpack("<d", bytes, 129 + 8 * ((1001 + row) * 1100 + 7)), 1e-6)
    end
    assert.same({ "3\n7\n", "998\n7\n" }, { value_at(tif, 7, 3), value_at(tif, 7, 998) })
  end)

  it("sends a GeoTIFF down a pipe", function()
    local path = support.scratch("piped.tif")
    assert(tw.fn("x"):write_grid(path))
    local _, piped = support.run { "-e", "tw.fn('x'):write_grid('-', { format = 'tif' })" }
    assert.is_true(piped == support.read_file(path))
  end)

  it("refuses what it cannot write, at once", function()
    for cause, call in pairs {
      ["past the limit"] = { surface, "a.npy", { size = 100000 } },
      ["ends in"] = { surface, "a.doc" },
      ["only a GeoTIFF"] = { surface, "a.asc", { epsg = 4326 } },
      ["one value column"] = { { surface, surface }, "a.asc" },
    } do
      assert.error_matches(function()
        write_grid(table.unpack(call))
      end, cause)
    end
  end)
end)
