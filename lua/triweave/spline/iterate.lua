-- Rounds of steps that stop at the last sound surface.
--
-- How far a round moves a surface tells how far from settled that surface was. So the soundest surface is the one
-- before the round that moved least.
local errors = require "triweave.base.errors"
local warnings = require "triweave.base.warnings"

-- Movement may grow by this factor before it counts as divergence; below this share of the values it is rounding.
local GROWTH, NOISE = 2, 1e-12

---@class triweave.Watch
---@field sound triweave.Store
---@field sound_round integer after which it stood
---@field least number movement so far
---@field spread number of the ordinates
---@field noise number
---@field edits integer
local Watch = {}
Watch.__index = Watch

---@param store triweave.Store taken over
---@param round integer
function Watch:keep(store, round)
  self:__close()
  self.sound, self.sound_round = store, round
end

---Judge from here on, as at the start or after a script has changed an ordinate by hand.
---@param store triweave.Store
---@param round integer
function Watch:restart(store, round)
  local low, high = math.huge, -math.huge
  for _, name in ipairs(store.layout.columns) do
    if store.columns[name] then
      local least, greatest = store.columns[name]:range()
      low, high = math.min(low, least), math.max(high, greatest)
    end
  end
  self:keep(store:copy(), round)
  self.least, self.spread, self.noise, self.edits = math.huge, high - low, NOISE * math.max(-low, high), store.edits
end

---@param moved number
---@return string? cause if the round is unsound
function Watch:objection(moved)
  if moved <= self.noise then
    return nil
  elseif moved > GROWTH * self.least then
    return ("its movement grew from %.3g to %.3g"):format(self.least, moved)
  elseif moved > self.spread and self.spread > self.noise then
    return ("it moved an ordinate by %.3g, though all of them spanned only %.3g"):format(moved, self.spread)
  end
end

function Watch:__close()
  if self.sound then
    self.sound:__close()
  end
end

---@param spline triweave.spline
---@param rounds integer
---@param action fun(round: integer)
local function iterate(spline, rounds, action)
  local store = spline.store
  local watch <close> = setmetatable({}, Watch)
  spline.history, spline.diverged = {}, nil
  watch:restart(store, 0)
  for number = 1, rounds do
    local before <close> = store:copy()
    local round, outer = { number = number, moved = 0 }, spline.round
    spline.round = round
    local ok, caught = pcall(action, number)
    spline.round, spline.history[number] = outer, round.moved
    local kind, message = errors.classify(caught)
    if not ok and kind ~= "failure" then
      error(caught, 0)
    end

    local edited = store.edits ~= watch.edits
    local cause = not ok and message:gsub("^.-:%d+: ", "") or not edited and watch:objection(round.moved)
    if cause then
      spline:changed()
      store:__close()
      store:adopt(watch.sound, "")
      spline.diverged = number
      local kept = watch.sound_round > 0 and "after round " .. watch.sound_round or "before round 1"
      return warnings.warn(
        "the iteration diverges in round %d: %s; keeping the last sound surface, from %s",
        number,
        cause,
        kept
      )
    elseif edited then
      watch:restart(store, number)
    elseif round.moved <= math.max(watch.least, watch.noise) then
      watch.least = round.moved
      watch:keep(before:copy(), number - 1)
    end
  end
end

return iterate
