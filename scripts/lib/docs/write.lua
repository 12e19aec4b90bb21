-- write.lua pages|system FOLDER: writes the generated parts of the docs, or the manual page and bash completion.
package.path = arg[0]:gsub("write%.lua$", "?.lua;") .. package.path
local output = require "triweave.io.output"

local what, folder = ...
if what == "system" then
  output.save(folder .. "/triweave.1", require "manual"())
  output.save(folder .. "/triweave.bash", require "completion"())
else
  local page <close> = assert(io.open("docs/command-line.md"))
  output.save(folder .. "/command-line.md", require "commands"(page:read("a")))
  output.save(folder .. "/reference.md", require "reference"())
end
