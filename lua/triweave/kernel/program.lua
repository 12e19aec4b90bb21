-- From expressions to the machine's code.
local core = require "triweave.core"
local errors = require "triweave.base.errors"
local graph = require "triweave.kernel.graph"

local program = {}

-- In the order of tw_operation in src/kernel/program.h.
local OPERATIONS = "constant input add sub mul div pow min max atan2 select neg abs sqrt exp log sin cos tan asin acos "
  .. "sinh cosh tanh"
local CODES, count = {}, 0
for name in OPERATIONS:gmatch("%w+") do
  CODES[name], count = count, count + 1
end

---@alias triweave.Program { code: triweave.array, outputs: triweave.array }

---@param roots triweave.value[]
---@param inputs? triweave.Access[] those of other programs, which this one shares and extends
---@param place? string the script's line to blame for a missing value
---@return triweave.Program program with an output per root
---@return triweave.Access[] inputs
function program.compile(roots, inputs, place)
  inputs = inputs or {}
  local code, length, numbers, input_numbers = {}, 0, {}, {}
  for i, input in ipairs(inputs) do
    input_numbers[input] = i - 1
  end

  ---@param op string
  ---@param a number
  ---@param b? integer
  ---@param c? integer
  ---@return integer instruction its number, from 0
  local function emit(op, a, b, c)
    code[length + 1], code[length + 2], code[length + 3], code[length + 4] = CODES[op], a, b or 0, c or 0
    length = length + 4
    return length // 4 - 1
  end

  ---@param value? triweave.value
  ---@return integer? instruction
  local function number_of(value)
    local key = type(value) == "number" and graph.key(value) or value
    if value and not numbers[key] then
      numbers[key] = emit("constant", value)
    end
    return numbers[key]
  end

  for _, node in ipairs(graph.order(roots)) do
    if node.op == "missing" then
      errors.misuse_at(place or errors.caller(), "%s", node.complaint)
    elseif node.op == "mark" then
      numbers[node] = number_of(node[1])
    elseif node.op == "input" then
      if not input_numbers[node.access] then
        input_numbers[node.access] = #inputs
        inputs[#inputs + 1] = node.access
      end
      numbers[node] = emit("input", input_numbers[node.access])
    else
      numbers[node] = emit(node.op, number_of(node[1]), number_of(node[2]), number_of(node[3]))
    end
  end
  local outputs = {}
  for i, root in ipairs(roots) do
    outputs[i] = number_of(root)
  end
  return { code = core.array(code), outputs = core.array(outputs) }, inputs
end

---The description of a shape that programs evaluate, without its inputs' columns.
---@param jet triweave.value[] z, zx, zy, zxx, zxy, zyy
---@return table description
---@return triweave.Access[] inputs
function program.compile_jet(jet)
  local description, inputs = { kind = "program" }, {}
  description.value = program.compile({ jet[1] }, inputs)
  description.gradient = program.compile({ jet[1], jet[2], jet[3] }, inputs)
  description.hessian = program.compile(jet, inputs)
  return description, inputs
end

return program
