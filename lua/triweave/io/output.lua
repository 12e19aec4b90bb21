-- Files that are written whole or not at all. Everything here fails through `errors.fail`.
local core = require "triweave.core"
local errors = require "triweave.base.errors"

local output = {}

---Open a file for a `<close>` variable. It takes the place of an earlier one only at `commit`.
---@param path string or "-" for standard output
---@return triweave.output
function output.open(path)
  return (errors.need(core.output_open(path)))
end

---Write a whole file from a string, or by a function that is given the open file.
---@param path string
---@param content string|fun(file: triweave.output)
---@return true
function output.save(path, content)
  local file <close> = output.open(path)
  if type(content) == "string" then
    file:write(content)
  else
    content(file)
  end
  return (errors.need(file:commit()))
end

---A path's extension in lower case, without the dot.
---@param path string
---@return string?
function output.extension(path)
  local extension = path:match("%.([0-9A-Za-z]+)$")
  return extension and require("triweave.io.words").lower(extension)
end

return output
