-- Table 1 of X. Fang and S. Mann (2018), "A Quartic Clough-Tocher Interpolant", computed beside the printed figures.
--
-- The paper samples Franke's F1, with exact gradients, at a 5 x 5 grid on the unit square, and leaves the rest unsaid.
-- This set-up comes closest: one more ring of samples, cells cut from top left to bottom right, and ten rounds.
local tw = require "triweave"

local franke = tw.fn "F1"
local mesh = tw.grid_mesh(7, 7, { extent = { -1 / 4, 5 / 4, -1 / 4, 5 / 4 }, diagonal = "falling" })
local unit_square = { size = { 101, 101 }, extent = { 0, 1, 0, 1 } }

local rows = {
  { scheme = "cubic-precision", paper = { rms = 0.0172, max = 0.0754 } },
  { scheme = "kashyap", rounds = 10, paper = { rms = 0.0166, max = 0.0752 } },
  { scheme = "fang-mann", rounds = 10, paper = { rms = 0.0170, max = 0.0690 } },
}

print(("%-16s %10s %11s %10s %11s"):format("scheme", "RMS here", "RMS, paper", "max here", "max, paper"))
for _, row in ipairs(rows) do
  local surface = assert(tw.interpolate(mesh, { sample = franke, scheme = row.scheme, rounds = row.rounds }))
  local here = surface:error(franke, unit_square)
  print(("%-16s %10.6f %11.4f %10.6f %11.4f"):format(row.scheme, here.rms, row.paper.rms, here.max, row.paper.max))
end
