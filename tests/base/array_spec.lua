local tw = require "triweave"

describe("an array", function()
  it("is a sequence of fixed length", function()
    local array = tw.array { 3, 1, 2 }
    assert.same({ 3, 3, 2 }, { #array, array[1], array[3] })
    assert.is_nil(array[4])
    assert.error_matches(function()
      array[4] = 1
    end, "4 is not from 1 to 3")
  end)

  it("is not changed through its copy", function()
    local original = tw.array(2, 7)
    local copy = tw.array(original)
    copy[1] = 0
    assert.same({ 7, 0 }, { original[1], copy[1] })
  end)

  it("leaves NaN out of its range", function()
    assert.same({ -1, 4, 1 }, { tw.array({ 4, 0 / 0, -1 }):range() })
  end)

  it("picks only positions that exist", function()
    local array = tw.array { 10, 20 }
    assert.equal(20, array:pick(tw.array { 2 })[1])
    assert.error_matches(function()
      array:pick(tw.array { 1.5 })
    end, "no position 1.5")
  end)

  it("refuses use after closing", function()
    local array = tw.array(1)
    array:close()
    array:close()
    assert.error_matches(function()
      return #array
    end, "array is closed")
  end)
end)
