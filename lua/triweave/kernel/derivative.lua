-- Exact derivatives of expressions.
local graph = require "triweave.kernel.graph"

local make = graph.make
local derivative = {}

-- For f = op(a), the factor of the chain rule.
local SLOPES = {
  neg = function()
    return -1
  end,
  mark = function()
    return 1
  end,
  abs = function(_, a)
    return make("select", a, -1, make("select", -a, 1, 0))
  end,
  sqrt = function(f)
    return 0.5 / f
  end,
  exp = function(f)
    return f
  end,
  log = function(_, a)
    return 1 / a
  end,
  sin = function(_, a)
    return make("cos", a)
  end,
  cos = function(_, a)
    return -make("sin", a)
  end,
  tan = function(f)
    return 1 + f * f
  end,
  asin = function(_, a)
    return 1 / make("sqrt", 1 - a * a)
  end,
  acos = function(_, a)
    return -1 / make("sqrt", 1 - a * a)
  end,
  sinh = function(_, a)
    return make("cosh", a)
  end,
  cosh = function(_, a)
    return make("sinh", a)
  end,
  tanh = function(f)
    return 1 - f * f
  end,
}

-- For f = op(a, b, c), its derivative from those of the operands.
local RULES = {
  add = function(_, _, _, da, db)
    return da + db
  end,
  sub = function(_, _, _, da, db)
    return da - db
  end,
  mul = function(_, a, b, da, db)
    return da * b + a * db
  end,
  div = function(f, _, b, da, db)
    return (da - f * db) / b
  end,
  pow = function(f, a, b, da, db)
    return b * a ^ (b - 1) * da + (db == 0 and 0 or f * make("log", a) * db)
  end,
  min = function(_, a, b, da, db)
    return make("select", a - b, da, db)
  end,
  max = function(_, a, b, da, db)
    return make("select", b - a, da, db)
  end,
  atan2 = function(_, a, b, da, db)
    return (b * da - a * db) / (a * a + b * b)
  end,
  select = function(_, a, _, _, db, dc)
    return make("select", a, db, dc)
  end,
}

---The derivatives of some values, given those of the nodes that vary.
---@param roots triweave.value[]
---@param rates table<triweave.expression, triweave.value>
---@return triweave.value[]
function derivative.of(roots, rates)
  local found = setmetatable({}, { __index = rates })
  local order = graph.order(roots, function(node)
    return rates[node]
  end)
  for _, node in ipairs(order) do
    local da, db, dc = found[node[1]] or 0, found[node[2]] or 0, found[node[3]] or 0
    if not rates[node] and (da ~= 0 or db ~= 0 or dc ~= 0) then
      local slope = SLOPES[node.op]
      found[node] = slope and slope(node, node[1]) * da or RULES[node.op](node, node[1], node[2], da, db, dc)
    end
  end
  local results = {}
  for i, root in ipairs(roots) do
    results[i] = found[root] or 0
  end
  return results
end

---A value with its derivatives: z, zx, zy, zxx, zxy, zyy.
---@param z triweave.value
---@param along_x table<triweave.expression, triweave.value> the constant rates of the varying nodes
---@param along_y table<triweave.expression, triweave.value>
---@return triweave.value[]
function derivative.jet(z, along_x, along_y)
  local zx, zy = derivative.of({ z }, along_x)[1], derivative.of({ z }, along_y)[1]
  local zxy, zyy = table.unpack(derivative.of({ zx, zy }, along_y))
  return { z, zx, zy, derivative.of({ zx }, along_x)[1], zxy, zyy }
end

return derivative
