-- Times tw.mesh on a file of sites. Prints the best seconds of several runs, the number of triangles and the total
-- length of the edges.
local tw = require "triweave"

local sites, runs = assert(tw.read(arg[1])), tonumber(arg[2])
tw.threads(tonumber(arg[3]))

local best = math.huge
for _ = 1, runs do
  local start = tw.clock()
  assert(tw.mesh(sites))
  best = math.min(best, tw.clock() - start)
  collectgarbage()
end

local mesh = assert(tw.mesh(sites))
local length, x, y = 0, mesh.x, mesh.y
for e = 1, mesh.edge_count do
  local p, q = mesh.handle:edge(e)
  length = length + math.sqrt((x[q] - x[p]) ^ 2 + (y[q] - y[p]) ^ 2)
end
print(("%.6f %d %.17g"):format(best, mesh.triangle_count, length))
