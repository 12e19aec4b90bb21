-- A convergence study: how fast each scheme's greatest error falls as a grid is refined.
local tw = require "triweave"

local formula = tw.fn "F1"
local series = {}

print(("%-16s %6s %10s %6s"):format("scheme", "h", "error", "order"))
for _, scheme in ipairs { "linear", "clough-tocher", "powell-sabin", "cubic-precision" } do
  local h, errors = {}, {}
  for level, cells in ipairs { 8, 16, 32, 64 } do
    local surface = assert(tw.interpolate(tw.grid_mesh(cells + 1, cells + 1), { scheme = scheme, sample = formula }))
    -- The middle of the square, since some schemes lose an order at the hull.
    h[level], errors[level] = 1 / cells, surface:error(formula, { extent = { 0.15, 0.85, 0.15, 0.85 } }).max
    local order = level > 1 and ("%.2f"):format(math.log(errors[level - 1] / errors[level], 2)) or "-"
    print(("%-16s %6s %10.2e %6s"):format(scheme, "1/" .. cells, errors[level], order))
  end
  series[#series + 1] = { x = h, y = errors, name = scheme }
end

local options = { log = "xy", slopes = { 2, 3, 4 }, x_label = "h", y_label = "greatest error" }
print("wrote " .. assert(tw.line_plot(series, "convergence.png", options)))
