-- DATA MODULE: prints the seconds of one round in Lua and in C, and the share of ordinates on which they disagree.
local tw = require "triweave"

local by_hand = assert(package.loadlib(arg[2], "fang_mann_round"))
local start = assert(tw.interpolate(assert(tw.read(arg[1])), { scheme = "cubic-precision", sample = "F1" })):elevate(4)
local fair_edge, smooth = tw.schemes["fang-mann"].steps.fair_edge, tw.schemes["clough-tocher"].steps.smooth
tw.threads(1)

local spline, ours, theirs, disagreeing = start:copy(), math.huge, math.huge, 0
for _ = 1, 4 do
  local before = spline:copy()
  local pending = by_hand(before:shape())
  before:changed()
  before.store:__close()

  local began = os.clock()
  spline:apply(fair_edge)
  spline:apply(smooth)
  ours = math.min(ours, os.clock() - began)

  local seconds, share = pending(spline:shape())
  theirs, disagreeing = math.min(theirs, seconds), math.max(disagreeing, share)
end
print(ours, theirs, disagreeing)
