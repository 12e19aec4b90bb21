local shell = require "support.shell"
local support = require "support"

describe("precompiled modules", function()
  -- A copy of the program and its library, in the layout of the build tree.
  local function copy()
    local folder = shell.folder()
    local script = "cp -rL %s/{triweave,lua,lib} . && ./triweave %s/scripts/lib/precompile.lua lib/triweave/precompiled"
    assert.same({ 0, "" }, { shell.run(folder, script:format(support.quote(shell.build), support.quote(shell.root))) })
    return folder
  end

  -- Without the searcher for Lua source, only compiled code can be found.
  local COMPILED_ONLY = "./triweave -e 'table.remove(package.searchers, 3)"
    .. " print(require [[triweave.base.wrap]]([[a]], 0))'"

  it("are used until their source changes", function()
    local folder = copy()
    assert.same({ 0, "a\n" }, { shell.run(folder, COMPILED_ONLY) })
    shell.run(folder, "sed -i 's/return wrapped/return [[bcd]]/' lua/triweave/base/wrap.lua")
    assert.equal(1, (shell.run(folder, COMPILED_ONLY)))
    assert.same(
      { 0, "bcd\n" },
      { shell.run(folder, "./triweave -e 'print(require [[triweave.base.wrap]]([[a]], 0))'") }
    )
  end)

  it("are passed over when their file is cut short", function()
    local script = "truncate -s 5000 lib/triweave/precompiled; ./triweave -e 'print(1)'"
    assert.same({ 0, "1\n" }, { shell.run(copy(), script) })
  end)
end)
