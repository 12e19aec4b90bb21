-- Shell commands that call the program, each run in a folder of its own.
local support = require "support"

local shell = {}

function shell.output(command)
  local pipe = assert(io.popen(command))
  local text = pipe:read("a")
  local _, how, code = pipe:close()
  return text, how == "exit" and code or 128 + code
end

local function absolute(path)
  return (shell.output("realpath " .. support.quote(path)):gsub("\n$", ""))
end

shell.root, shell.build = absolute("."), absolute(support.build)

local count = 0

-- A new folder with a copy of examples/ and the given files, by name.
function shell.folder(files)
  count = count + 1
  local name = "folder" .. count
  local folder = support.scratch(name)
  assert(os.execute(("mkdir %s && cp -r examples %s"):format(support.quote(folder), support.quote(folder))))
  for file, content in pairs(files or {}) do
    support.scratch(name .. "/" .. file, content)
  end
  return folder
end

-- Run a bash command in a folder, with `triweave` on the path and no browser at hand. Returns its exit status, and
-- what it wrote to both streams.
function shell.run(folder, command)
  local line = 'cd %s && env -u DISPLAY -u WAYLAND_DISPLAY -u BROWSER PATH=%s:"$PATH" '
    .. "timeout 120 bash -c %s 2>&1 </dev/null"
  local text, status =
    shell.output(line:format(support.quote(folder), support.quote(shell.build), support.quote(command)))
  return status, text
end

return shell
