-- Rounds of steps that stop at the last sound surface.
local errors = require "triweave.base.errors"
local warnings = require "triweave.base.warnings"

---@param spline triweave.spline
---@param rounds integer
---@param action fun(round: integer)
local function iterate(spline, rounds, action)
  spline.history, spline.diverged = {}, nil
  for number = 1, rounds do
    local round = { number = number, moved = 0 }
    spline.round = round
    action(number)
    spline.round = nil
    spline.history[number] = round.moved
  end
end

return iterate
