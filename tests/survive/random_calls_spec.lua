local shell = require "support.shell"
local support = require "support"

describe("the public functions, called with random arguments,", function()
  for seed = 1, 3 do
    it("neither crash, hang nor keep memory, from seed " .. seed, function()
      local folder = shell.folder { ["calls.lua"] = support.read_file "tests/survive/random_calls.lua" }
      local status, output = shell.run(folder, ("timeout 600 triweave calls.lua %d 10000"):format(seed))
      assert.equal(0, status, output)
      local returned, bytes = output:match "(%d+)\t(%d+)\n$"
      assert.is_true(tonumber(returned) > 500)
      -- What stays is the compiler's small sample mesh.
      assert.is_true(tonumber(bytes) < 50000, bytes)
    end)
  end
end)
