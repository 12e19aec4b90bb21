local tw = require "triweave"

describe("a mesh", function()
  it("gives its parts by number", function()
    local mesh = assert(tw.mesh { x = { 0, 2, 0 }, y = { 0, 0, 1 } })
    assert.equal("mesh of 3 vertices and 1 triangle", tostring(mesh))
    assert.same({ 0, 2, 0, 1 }, { mesh:bounds() })
    assert.same({ 1, 0.25, 0.25, 0.5 }, { mesh:locate(0.5, 0.5) })
  end)
end)
