-- Driving the solver: the choice of a preconditioner, the iterations, and the conditions' multipliers.
local errors = require "triweave.base.errors"

local converge = {}

-- With the solver "auto", a factorisation serves up to this many unknowns, and once this many iterations gain no digit.
local FEW_UNKNOWNS, PATIENCE = 5000, 60

-- The conditions' weight, in typical stiffnesses of the other terms: at first, its growth when they are slow, at most.
local FIRST_PULL, PULL_GROWTH, MOST_PULL = 0x1p16, 0x1p7, 0x1p44

-- How well a condition must hold, and beyond which rounding is all that is left; relative to the largest ordinate.
local ACCEPTED, ROUNDING = 1e-10, 1e-15

---@class triweave.GlobalRun
---@field solver triweave.solver
---@field sizes triweave.GlobalSizes
---@field declaration table
---@field weight number of the terms that are not at points
---@field iterations integer so far
---@field error number
---@field show fun(report: table) for whoever watches

---@param run triweave.GlobalRun
---@param longest? number
local function iterate(run, longest)
  run.error, run.iterations = errors.need(run.solver:iterate(longest)), run.iterations + 1
  run.show { iteration = run.iterations, error = run.error }
end

---@param run triweave.GlobalRun
---@param most? integer iterations in all, if fewer than the declaration allows
---@return boolean converged
local function descend(run, most)
  local declaration = run.declaration
  while run.error > declaration.tolerance and run.iterations < math.min(most or math.huge, declaration.iterations) do
    iterate(run)
  end
  return run.error <= declaration.tolerance
end

---@param run triweave.GlobalRun
---@param direct boolean
---@param pull? number the weight of the conditions
local function prepare(run, direct, pull)
  run.error = errors.need(run.solver:prepare(direct, run.weight, 1, pull or 0))
end

---Minimise where there are no conditions.
---@param run triweave.GlobalRun
---@param method "auto"|"direct"|"iterative"
---@return boolean converged
function converge.freely(run, method)
  local direct = method == "direct" or method == "auto" and run.sizes.unknowns <= FEW_UNKNOWNS
  prepare(run, direct)
  while method == "auto" and not direct do
    local before = run.error
    if descend(run, run.iterations + PATIENCE) or run.iterations >= run.declaration.iterations then
      break
    elseif run.error > before / 10 then
      direct = true
      prepare(run, direct)
    end
  end
  return descend(run)
end

---Minimise with the conditions as heavy terms, and shift those by their multipliers until they hold.
---@param run triweave.GlobalRun
---@param size fun(): number of the largest ordinate
---@return boolean converged
function converge.with_conditions(run, size)
  local solver, pull, before = run.solver, FIRST_PULL, math.huge
  local _, stiffness = solver:scales(run.weight)
  prepare(run, true, pull * stiffness)
  while descend(run) and run.iterations < run.declaration.iterations do
    local violation
    run.error, violation = errors.need(solver:enforce())
    local scale, slow = size(), violation > before / 4
    if violation <= (slow and ACCEPTED or ROUNDING) * scale then
      return descend(run)
    elseif slow and pull < MOST_PULL then
      pull, violation = pull * PULL_GROWTH, math.huge
      prepare(run, true, pull * stiffness)
    elseif violation > 0.99 * before then
      errors.fail("the conditions in 'keep' contradict each other or what is not free; one misses by %.3g", violation)
    end
    -- What the conditions still lack may be far below the tolerance of the terms.
    before = violation
    iterate(run, 1)
  end
  return false
end

return converge
