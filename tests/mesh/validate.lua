-- Checks of a mesh through its public methods. They are exact where coordinates are small whole numbers;
-- tests/c/mesh_test.c has the same checks for any coordinates.
local assert = require "luassert"

local validate = {}

function validate.doubled_area(mesh, a, b, c)
  local x, y = mesh.x, mesh.y
  return (x[b] - x[a]) * (y[c] - y[a]) - (y[b] - y[a]) * (x[c] - x[a])
end

-- Checks that the parts fit together; returns the area and the number of edges on the boundary.
function validate.structure(mesh)
  local area, open = 0, 0
  for t = 1, mesh.triangle_count do
    local corners = { mesh:triangle(t) }
    local doubled = validate.doubled_area(mesh, table.unpack(corners))
    assert(doubled > 0, "a triangle is not counter-clockwise")
    area = area + doubled / 2
    for i, e in ipairs { mesh:sides(t) } do
      local from, to = corners[i % 3 + 1], corners[(i + 1) % 3 + 1]
      local p, q, left, right = mesh:edge(e)
      assert(left == t and p == from and q == to or right == t and p == to and q == from, "a side is not its edge")
      open = open + (right and 0 or 1)
    end
  end
  assert.equal(3 * mesh.triangle_count + open, 2 * mesh.edge_count)
  return area, open
end

-- The triangles as triples of rows.
function validate.triangles(mesh)
  local list = {}
  for t = 1, mesh.triangle_count do
    local a, b, c = mesh:triangle(t)
    list[t] = { mesh.rows[a], mesh.rows[b], mesh.rows[c] }
  end
  return list
end

function validate.has_edge(mesh, row, other)
  for e = 1, mesh.edge_count do
    local p, q = mesh:edge(e)
    p, q = mesh.rows[p], mesh.rows[q]
    if p == row and q == other or p == other and q == row then
      return true
    end
  end
  return false
end

return validate
