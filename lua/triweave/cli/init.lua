-- The program: chooses what to run, and turns its outcome into one line and an exit status.
local errors = require "triweave.base.errors"
local process = require "triweave.core_process"

local cli = {}

---@param words string[]
---@return integer? status
local function dispatch(words)
  local script = require "triweave.cli.script"
  if words[1] == "-e" then
    return script.run_code(words, 2)
  end
  return script.run_file(words, 1)
end

---Run the program. From stock Lua: `os.exit(require("triweave.cli").main(arg), true)`.
---@param words string[] the arguments from 1, and the program's name at 0
---@return integer status 0 done, 1 bad data or a failed check, 2 wrong usage
function cli.main(words)
  process.catch_signals()
  local signal, ok, result = process.guard(dispatch, words)
  if signal then
    process.end_by_signal(signal)
  end
  local written, cause = process.flush_output()
  if not ok then
    local kind, message = errors.classify(result)
    io.stderr:write("triweave: ", message, "\n")
    return kind == "misuse" and 2 or 1
  elseif not written then
    io.stderr:write("triweave: cannot write to standard output: ", cause, "\n")
    return 1
  end
  return result or 0
end

return cli
